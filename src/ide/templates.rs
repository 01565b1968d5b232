//! Records and files to start from.

use crate::edits::defaults::{self, Setting, Usual};
use crate::edits::{Writer, header_lines, sample_in};
use crate::ifc::usual;
use crate::model::{Instance, View};
use crate::schema::{Attribute, Entity, Schema, Type, names::*};

/// Text with places to fill in, which a client without snippets gets as plain text.
#[derive(Default)]
pub struct Template {
    pub plain: String,
    pub snippet: String,
    stops: usize,
}

fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}")
}

impl Template {
    pub fn text(mut self, text: &str) -> Template {
        self.plain += text;
        self.snippet += &escaped(text);
        self
    }

    pub fn has_stops(&self) -> bool {
        self.stops > 0
    }

    pub fn stop(mut self, placeholder: &str) -> Template {
        self.stops += 1;
        self.plain += placeholder;
        self.snippet += &format!("${{{}:{}}}", self.stops, escaped(placeholder));
        self
    }

    /// A value of the type, with a stop on the part to replace. Where none can be made up it is `$`, which the
    /// checks then name as missing.
    pub fn value(self, ty: &'static Type, label: &str, setting: Setting) -> Template {
        let text = placeholder(ty, label, setting);
        if ty.is(IfcGloballyUniqueId) { self.text(&text) } else { self.stop_within(&text) }
    }

    /// The stop leaves out the apostrophes or parentheses around a value.
    fn stop_within(self, value: &str) -> Template {
        if !value.starts_with(['\'', '(']) {
            return self.stop(value);
        }
        self.text(&value[..1]).stop(&value[1..value.len() - 1]).text(&value[value.len() - 1..])
    }

    /// `IFCWALL(...)` with a stop for each attribute that is required or usual. With a view, a reference that only one
    /// instance would fit is filled in.
    pub fn record(self, schema: &Schema, entity: &Entity, setting: Setting, view: Option<&View>) -> Template {
        let mut template = self.text(entity.name.keyword()).text("(");
        for (index, attribute) in entity.attributes.iter().enumerate() {
            if index > 0 {
                template = template.text(",");
            }
            let usual = defaults::of(schema, entity.name, attribute.name);
            let is_wanted = attribute.is_required()
                || has_usual_name(entity, attribute)
                || usual.is_some_and(|usual| usual.is_always_given() || usual == Usual::Open);
            template = match (attribute.derived, is_wanted) {
                (true, _) => template.text("*"),
                (false, false) => template.text("$"),
                (false, true) => template.attribute(attribute, usual, setting, view),
            };
        }
        template.text(")")
    }

    fn attribute(self, attribute: &Attribute, usual: Option<Usual>, setting: Setting, view: Option<&View>) -> Template {
        let ty = attribute.ty.get();
        if let Some(text) = usual.and_then(|usual| setting.text(usual)) {
            return self.stop_within(&text);
        }
        let is_flat = matches!(usual, Some(Usual::Flat | Usual::Outline));
        let only = view.filter(|_| attribute.is_required()).and_then(|view| only_fitting_instance(view, ty));
        match only.filter(|it| !is_flat || it.vector_length() != Some(3) && !it.is(IfcAxis2Placement3D)) {
            Some(only) if ty.element().is_some() => self.stop_within(&format!("({only})")),
            Some(only) => self.stop(&only.to_string()),
            None => self.value(ty, attribute.name.as_str(), setting),
        }
    }
}

fn placeholder(ty: &'static Type, label: &str, setting: Setting) -> String {
    match ty.base() {
        Type::Entity(_) | Type::Select { .. } => "$".to_owned(),
        Type::Aggregate(list) if list.min == 0 && !list.element.get().entities().is_empty() => "()".to_owned(),
        Type::Aggregate(list) => {
            let is_vector = list.max <= 3 && matches!(list.element.get().base(), Type::Real);
            let count = if is_vector { list.max } else { list.min.max(1) };
            format!("({})", vec![placeholder(list.element.get(), label, setting); count as usize].join(","))
        }
        _ => sample_in(setting, ty, label),
    }
}

/// A document reference is mostly typed for a document, and must then go without a name.
fn has_usual_name(entity: &Entity, attribute: &Attribute) -> bool {
    usual::has_a_name(entity.name, attribute) && entity.name != IfcDocumentReference
}

fn only_fitting_instance<'a>(view: &'a View<'a>, ty: &'static Type) -> Option<Instance<'a>> {
    let member = match ty.base() {
        Type::Aggregate(list) if list.min <= 1 => list.element.get(),
        _ => ty,
    };
    match usual::fitting_instances(view, member)[..] {
        [only] => view.instance(only),
        _ => None,
    }
}

const NEW_PROJECT: &str = "New project";
/// The name in the header of a file whose own is not known.
pub const NEW_FILE: &str = "model.ifc";
const HOW_TO_GO_ON: [&str; 3] = [
    "/* To add a wall, slab, column, beam or space, put the cursor on the",
    "   storey below and ask for code actions: Ctrl+. in VS Code, gra in Neovim.",
    "   The building takes storeys, the site a georeference, and a wall doors. */",
];

/// The [`skeleton`] with a stop on the project's name. Neovim takes several lines only as a snippet.
pub fn new_file(schema: &'static Schema, line_break: &str) -> Template {
    let text = skeleton(schema, NEW_FILE, line_break);
    let (before, after) = text.split_once(NEW_PROJECT).expect("the skeleton has a project");
    Template::default().text(before).stop(NEW_PROJECT).text(after)
}

/// A valid file with a project, its units and contexts, a site, a building and a storey.
pub fn skeleton(schema: &'static Schema, name: &str, line_break: &str) -> String {
    let mut writer = Writer::above(schema, 0);
    let mut write = |entity, values: &[(_, &str)]| format!("#{}", writer.record(entity, values));
    let units = [
        (".LENGTHUNIT.", ".METRE."),
        (".AREAUNIT.", ".SQUARE_METRE."),
        (".VOLUMEUNIT.", ".CUBIC_METRE."),
        (".PLANEANGLEUNIT.", ".RADIAN."),
    ];
    let units = units.map(|(kind, name)| write(IfcSIUnit, &[(UnitType, kind), (Name, name)]));
    let units = write(IfcUnitAssignment, &[(Units, &format!("({})", units.join(",")))]);
    let origin = write(IfcCartesianPoint, &[(Coordinates, "(0.,0.,0.)")]);
    let world = write(IfcAxis2Placement3D, &[(Location, &origin)]);
    let context = [
        (ContextType, "'Model'"),
        (CoordinateSpaceDimension, "3"),
        (Precision, "1.E-5"),
        (WorldCoordinateSystem, &world),
    ];
    let context = write(IfcGeometricRepresentationContext, &context);
    let body = [
        (ContextIdentifier, "'Body'"),
        (ContextType, "'Model'"),
        (ParentContext, &context),
        (TargetView, ".MODEL_VIEW."),
    ];
    write(IfcGeometricRepresentationSubContext, &body);
    let mut whole = write(
        IfcProject,
        &[
            (Name, &format!("'{NEW_PROJECT}'")),
            (RepresentationContexts, &format!("({context})")),
            (UnitsInContext, &units),
        ],
    );
    let elevation = if schema.is_ifc4x3() { "$" } else { "0." };
    let mut placement = "$".to_owned();
    for (entity, name) in [(IfcSite, "'Site'"), (IfcBuilding, "'Building'"), (IfcBuildingStorey, "'Ground floor'")] {
        // Each has its own axes, so that moving one moves only what is in it.
        let origin = write(IfcCartesianPoint, &[(Coordinates, "(0.,0.,0.)")]);
        let axes = write(IfcAxis2Placement3D, &[(Location, &origin)]);
        placement = write(IfcLocalPlacement, &[(PlacementRelTo, &placement), (RelativePlacement, &axes)]);
        let part = write(
            entity,
            &[(Name, name), (ObjectPlacement, &placement), (CompositionType, ".ELEMENT."), (Elevation, elevation)],
        );
        write(IfcRelAggregates, &[(RelatingObject, &whole), (RelatedObjects, &format!("({part})"))]);
        whole = part;
    }

    // buildingSMART asks for a company, a program and a version.
    let mut lines = header_lines(schema, name, concat!("ifcls - ifcls - ", env!("CARGO_PKG_VERSION")));
    lines.push("DATA;".to_owned());
    let mut records = writer.take_lines();
    let storey = records.iter().position(|line| line.contains(IfcBuildingStorey.keyword())).unwrap_or_default();
    records.splice(storey..storey, HOW_TO_GO_ON.map(str::to_owned));
    lines.extend(records);
    lines.extend(["ENDSEC;", "END-ISO-10303-21;", ""].map(str::to_owned));
    lines.join(line_break)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::checks::testing;
    use crate::schema::SCHEMAS;

    #[test]
    fn every_skeleton_is_clean() {
        for schema in SCHEMAS {
            let findings = testing::findings(&skeleton(schema, NEW_FILE, "\r\n"));
            let found = Vec::from_iter(findings.iter().map(|found| (found.severity.as_str(), found.finding.name())));
            let is_withdrawn = matches!(schema.name, "IFC4X1" | "IFC4X2");
            assert_eq!(found, Vec::from_iter(is_withdrawn.then(|| ("hint", "IFC101".to_owned()))), "{}", schema.name);
        }
    }

    #[test]
    fn every_record_has_the_right_count_and_a_stop_for_each_required_attribute() {
        for schema in SCHEMAS {
            let mut records = String::new();
            for (id, entity) in (1..).zip(schema.entities.iter().filter(|entity| !entity.is_abstract)) {
                let template = Template::default().record(schema, entity, Setting::default(), None);
                let required = entity.attributes.iter().filter(|a| a.is_required() && a.name != GlobalId).count();
                assert!((required..=required + 4).contains(&template.stops), "{}", template.snippet);
                records += &format!("#{id}={};\n", template.plain);
            }
            let wrong = [
                "syntax-error",
                "attribute-count",
                "wrong-type",
                "derived-attribute",
                "aggregate-bounds",
                "invalid-enum",
                "invalid-date",
            ];
            let mut findings = testing::findings(&testing::file(schema.name, &records));
            findings.retain(|found| wrong.contains(&found.finding.code.name));
            assert_eq!(findings, [], "{}", schema.name);
        }
    }
}
