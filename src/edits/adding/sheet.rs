//! A group of new records under one comment, with those that people change at its top.

use crate::edits::{Draft, rewrite};
use crate::ifc::{representations, units};
use crate::model::{Instance, View};
use crate::schema::{AttrName, TypeName, names::*};
use crate::text::words;
use foldhash::HashSet;
use glam::{DVec2, DVec3};
use std::fmt::{self, Display};

/// A reference to a record, new or old.
#[derive(Clone, Copy, PartialEq)]
pub struct Id(pub u64);

impl Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "#{}", self.0)
    }
}

pub type Values<'v> = [(AttrName, &'v dyn Display)];

pub struct Sheet<'d, 'a> {
    pub draft: &'d mut Draft<'a>,
    /// The model's length unit in metres.
    pub unit: f64,
    leading: Vec<String>,
    rest: Vec<String>,
    body_context: Option<Id>,
}

impl<'d, 'a> Sheet<'d, 'a> {
    pub fn new(draft: &'d mut Draft<'a>) -> Sheet<'d, 'a> {
        let view = draft.view();
        let unit = match units::of_project(&view, "LENGTHUNIT") {
            None => 1.0,
            Some(unit) => units::in_si(unit).unwrap_or_else(|| {
                draft.refuse(format!("the size of the length unit {unit} is unknown"));
                1.0
            }),
        };
        Sheet { draft, unit, leading: Vec::new(), rest: Vec::new(), body_context: None }
    }

    /// Puts the records at the end of the data. `title` is plain ASCII.
    pub fn finish(self, title: &str) {
        let writer = self.draft.writer();
        writer.add_line(String::new());
        writer.add_line(format!("/* {title} */"));
        for line in self.leading.into_iter().chain(self.rest) {
            writer.add_line(line);
        }
    }

    /// As `finish`, with the unit of lengths in the comment.
    pub fn finish_with_unit(mut self, title: &str) {
        let view = self.draft.view();
        // Shapes that are there already may be in any unit, so only the first can settle it.
        if let Some(project) = view.first(IfcProject)
            && project.get(UnitsInContext).is_unset()
            && !representations::exist(&view)
        {
            let metre = self.record(IfcSIUnit, &[(UnitType, &".LENGTHUNIT."), (Name, &".METRE.")]);
            let units = self.record(IfcUnitAssignment, &[(Units, &rewrite::list([metre.0]))]);
            self.draft.set(project, UnitsInContext, &units.to_string());
        }
        let symbol = units::of_project(&view, "LENGTHUNIT").and_then(units::symbol).unwrap_or("m".to_owned());
        let is_plain = symbol.chars().all(|c| c.is_ascii_alphabetic() || c == ' ');
        let unit = if is_plain { &symbol } else { "that of the project" };
        self.finish(&format!("{title}. Unit of length: {unit}"));
    }

    pub fn record(&mut self, entity: TypeName, values: &Values) -> Id {
        let texts = Vec::from_iter(values.iter().map(|(name, value)| (*name, value.to_string())));
        let values = Vec::from_iter(texts.iter().map(|(name, text)| (*name, text.as_str())));
        let id = self.draft.writer().record(entity, &values);
        self.take_lines();
        Id(id)
    }

    /// Takes over what has been written through the draft.
    pub fn take_lines(&mut self) {
        self.rest.extend(self.draft.writer().take_lines());
    }

    /// Moves the last record to the top, and says what its values are. The comment stands within the record, so that
    /// it is removed and copied with it.
    pub fn explain_last(&mut self, explanation: &str) {
        let Some(line) = self.rest.pop() else { return };
        let record = line.strip_suffix(';').unwrap_or(&line);
        self.leading.push(format!("{record} /* {explanation} */;"));
    }

    /// Moves the last record to the top.
    pub fn lead_with_last(&mut self) {
        self.leading.extend(self.rest.pop());
    }

    pub fn explained(&mut self, explanation: &str, entity: TypeName, values: &Values) -> Id {
        let id = self.record(entity, values);
        self.explain_last(explanation);
        id
    }

    /// A length in the model's unit.
    pub fn metres(&self, metres: f64) -> f64 {
        metres / self.unit
    }

    /// A length in the model's unit as a real, to a tenth of a millimetre or better.
    pub fn length(&self, length: f64) -> String {
        let decimals = (self.unit.log10() + 4.0 - 1e-9).ceil().clamp(0.0, 15.0);
        real(length, decimals as usize)
    }

    pub fn point(&mut self, point: DVec3) -> Id {
        let coordinates = tuple(point.to_array().map(|length| self.length(length)));
        self.record(IfcCartesianPoint, &[(Coordinates, &coordinates)])
    }

    pub fn direction(&mut self, direction: DVec3) -> Id {
        let ratios = tuple(direction.to_array().map(|ratio| real(ratio, 9)));
        self.record(IfcDirection, &[(DirectionRatios, &ratios)])
    }

    /// A placement at a new point. `turn` gives its z and x axes.
    pub fn placement(&mut self, base: Option<Id>, location: Id, turn: Option<[Id; 2]>) -> Id {
        let axes = self.axes(location, turn);
        let base = base.map_or("$".to_owned(), |base| base.to_string());
        self.record(IfcLocalPlacement, &[(PlacementRelTo, &base), (RelativePlacement, &axes)])
    }

    pub fn axes(&mut self, location: Id, turn: Option<[Id; 2]>) -> Id {
        match turn {
            Some([z, x]) => self.record(IfcAxis2Placement3D, &[(Location, &location), (Axis, &z), (RefDirection, &x)]),
            None => self.record(IfcAxis2Placement3D, &[(Location, &location)]),
        }
    }

    /// A rectangle around the point `middle`.
    pub fn rectangle(&mut self, size: DVec2, middle: Id) -> Id {
        let position = self.record(IfcAxis2Placement2D, &[(Location, &middle)]);
        let (x, y) = (self.length(size.x), self.length(size.y));
        let values: &Values = &[(Position, &position), (XDim, &x), (YDim, &y)];
        self.record(IfcRectangleProfileDef, values)
    }

    pub fn plane_point(&mut self, point: DVec2) -> Id {
        let coordinates = tuple(point.to_array().map(|length| self.length(length)));
        self.record(IfcCartesianPoint, &[(Coordinates, &coordinates)])
    }

    pub fn extrusion(&mut self, profile: Id, position: Id, along: DVec3, depth: f64) -> Id {
        let (along, depth) = (self.direction(along), self.length(depth));
        let values: &Values =
            &[(SweptArea, &profile), (Position, &position), (ExtrudedDirection, &along), (Depth, &depth)];
        self.record(IfcExtrudedAreaSolid, values)
    }

    /// A product's shape with one solid as its Body. `kind` is its RepresentationType.
    pub fn shape(&mut self, solid: Id, kind: &str) -> Id {
        let context = self.body_context.unwrap_or_else(|| self.find_or_make_body_context());
        self.body_context = Some(context);
        let values: &Values = &[
            (ContextOfItems, &context),
            (RepresentationIdentifier, &"'Body'"),
            (RepresentationType, &format!("'{kind}'")),
            (Items, &rewrite::list([solid.0])),
        ];
        let body = self.record(IfcShapeRepresentation, values);
        self.record(IfcProductDefinitionShape, &[(Representations, &rewrite::list([body.0]))])
    }

    fn find_or_make_body_context(&mut self) -> Id {
        let view = self.draft.view();
        let found = representations::context_for_bodies(&view, ()).and_then(|id| view.instance(id));
        if let Some(context) = found.filter(|context| context.is(IfcGeometricRepresentationSubContext)) {
            return Id(context.id());
        }
        let parent = found.map_or_else(|| self.model_context(), |context| Id(context.id()));
        self.body_subcontext(parent)
    }

    /// Writes a context for three-dimensional shapes, and lists it in the project.
    pub fn model_context(&mut self) -> Id {
        let origin = self.point(DVec3::ZERO);
        let world = self.axes(origin, None);
        let values: &Values = &[
            (ContextType, &"'Model'"),
            (CoordinateSpaceDimension, &3),
            (Precision, &real(self.metres(1e-5), 12)),
            (WorldCoordinateSystem, &world),
        ];
        let context = self.record(IfcGeometricRepresentationContext, values);
        if let Some(project) = self.draft.view().first(IfcProject) {
            self.draft.add_members(project, RepresentationContexts, [context.0]);
        }
        context
    }

    pub fn body_subcontext(&mut self, parent: Id) -> Id {
        let values: &Values = &[
            (ContextIdentifier, &"'Body'"),
            (ContextType, &"'Model'"),
            (ParentContext, &parent),
            (TargetView, &".MODEL_VIEW."),
        ];
        self.record(IfcGeometricRepresentationSubContext, values)
    }
}

pub fn real(number: f64, decimals: usize) -> String {
    // With a decimal at least, only zeros after the point are trimmed.
    let text = format!("{number:.*}", decimals.max(1));
    match text.trim_end_matches('0') {
        "-0." => "0.".to_owned(),
        trimmed => trimmed.to_owned(),
    }
}

fn tuple<const N: usize>(numbers: [String; N]) -> String {
    format!("({})", numbers.join(","))
}

pub fn placement_of(object: Instance) -> Option<Id> {
    Some(Id(object.get(ObjectPlacement).instance()?.id()))
}

/// Such as `Wall 3`, which no instance of the entity is called yet.
pub fn fresh_name(view: &View, entity: TypeName) -> String {
    let noun = match entity {
        IfcBuildingStorey => "storey".to_owned(),
        IfcOpeningElement => "opening".to_owned(),
        _ => words::spaced(entity.as_str()),
    };
    let noun = noun[..1].to_uppercase() + &noun[1..];
    let taken = HashSet::from_iter(view.all(entity).filter_map(|it| it.get(Name).text()));
    let mut number = view.all(entity).count() + 1;
    while taken.contains(format!("{noun} {number}").as_str()) {
        number += 1;
    }
    format!("{noun} {number}")
}
