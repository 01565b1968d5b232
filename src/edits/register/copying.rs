//! Copies records from a library, with their dependents, into this one's units and contexts.

use super::codes;
use crate::edits::{Draft, attach};
use crate::ifc::dependents::{self, Dependent};
use crate::ifc::libraries::{Library, Listed, trimmed};
use crate::ifc::locations::{self, Destination};
use crate::ifc::register;
use crate::ifc::spatial::Link;
use crate::ifc::units::{self, Scale};
use crate::model::{Instance, Value, View};
use crate::schema::{AttrName, Attribute, Type, TypeName, names::*};
use crate::syntax::{Kind, Lexer, parse_id, real, strings};
use crate::text::uri;
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;
use std::collections::VecDeque;

/// In IFC2X3 a reference is valid only with the document that lists it.
const COPIED: [dependents::Kind; 6] = {
    use dependents::Kind::*;
    [Appearance, Aspect, Properties, Layer, Association, Whole]
};

pub struct Copier<'a, 'd, 'm> {
    draft: &'d mut Draft<'m>,
    /// The library's records, as the model's release writes them.
    source: &'a View<'a>,
    library: &'a Library,
    /// Records that have their new id, and are yet to be written.
    waiting: VecDeque<(Instance<'a>, u64)>,
    /// The layers and associations of the originals, each with the copy that is to join it.
    memberships: VecDeque<(Instance<'a>, Dependent, u64)>,
    copied: HashSet<u64>,
    /// From the source's unit and to the model's, for each type of measure whose units differ.
    scales: HashMap<TypeName, Option<[Scale; 2]>>,
}

impl<'a, 'd, 'm> Copier<'a, 'd, 'm> {
    pub fn new(draft: &'d mut Draft<'m>, source: &'a View<'a>, library: &'a Library) -> Self {
        Copier {
            draft,
            source,
            library,
            waiting: VecDeque::new(),
            memberships: VecDeque::new(),
            copied: HashSet::default(),
            scales: HashMap::default(),
        }
    }

    /// Copies a record with all that it needs, and gives the id of the copy.
    pub fn copy(&mut self, it: Instance<'a>) -> Result<u64, String> {
        let id = self.id_for(it);
        self.write_waiting()?;
        while let Some((dependent, row, member)) = self.memberships.pop_front() {
            self.join(dependent, row, member)?;
            self.write_waiting()?;
        }
        Ok(id)
    }

    fn write_waiting(&mut self) -> Result<(), String> {
        while let Some((it, id)) = self.waiting.pop_front() {
            self.write(it, id)?;
            for (dependent, row) in dependents::of(it, &COPIED) {
                if row.is_shared(it.schema()) {
                    self.memberships.push_back((dependent, row, id));
                } else {
                    self.id_for(dependent);
                }
            }
        }
        Ok(())
    }

    /// Puts a copy on the layer of its original, or gives it that one's code, document or material.
    fn join(&mut self, dependent: Instance<'a>, row: Dependent, member: u64) -> Result<(), String> {
        let holder = [RelatingClassification, RelatingDocument, RelatingLibrary, RelatingMaterial, RelatingReference]
            .into_iter()
            .find_map(|name| Some((name, dependent.get(name).instance()?)));
        if let Some((attribute, holder)) = holder {
            let link = Link { entity: dependent.entity.name, holder: attribute, members: row.subject };
            let holder = self.id_for(holder);
            self.draft.link(link, holder, member);
            return Ok(());
        }
        let copy = self.id_for(dependent);
        self.write_waiting()?;
        self.draft.add_members(copy, row.subject, [member]);
        Ok(())
    }

    pub fn has_copied(&self, id: u64) -> bool {
        self.copied.contains(&id)
    }

    fn id_for(&mut self, it: Instance<'a>) -> u64 {
        // Two types of one draft share what they shared in their library.
        let key = format!("{}\n{it}", self.library.path.display());
        if let Some(id) = self.draft.known_record(it.entity.name, &key) {
            return id;
        }
        let id = self.counterpart(it).unwrap_or_else(|| {
            let id = self.draft.writer().take_id();
            self.waiting.push_back((it, id));
            self.copied.insert(it.id());
            id
        });
        self.draft.record_for(it.entity.name, &key, |_| id)
    }

    /// What the model has already for a record of which it should have no second.
    fn counterpart(&mut self, it: Instance) -> Option<u64> {
        if let Some(listed) = self.listed(it) {
            return Some(codes::copy_code(self.draft, listed));
        }
        let view = self.draft.view();
        let agrees = |other: &Instance, names: &[AttrName]| {
            names.iter().all(|&name| spelt_out(other.get(name)).eq_ignore_ascii_case(&spelt_out(it.get(name))))
        };
        let mut alike = view.all_exactly([it.entity.name].into_iter());
        match it.entity.name {
            IfcOwnerHistory => alike.next(),
            IfcPresentationLayerAssignment | IfcPresentationLayerWithStyle => {
                view.all(IfcPresentationLayerAssignment).find(|other| agrees(other, &[Name]))
            }
            IfcClassification => alike.find(|other| agrees(other, &[Name, Edition])),
            IfcLibraryInformation => alike.find(|other| agrees(other, &[Name, Version])),
            IfcDocumentInformation => alike.find(|other| agrees(other, &[Identification, DocumentId, Name, Revision])),
            IfcMaterial => {
                view.instance(*attach::ids_by_name(&view, IfcMaterial).get(&*it.get(Name).text()?)?.first()?)
            }
            IfcGeometricRepresentationSubContext => {
                alike.find(|other| agrees(other, &[ContextIdentifier, ContextType, TargetView]))
            }
            IfcGeometricRepresentationContext => {
                let fitting = alike.filter(|other| agrees(other, &[CoordinateSpaceDimension]));
                fitting.min_by_key(|other| !agrees(other, &[ContextType]))
            }
            _ => None,
        }
        .map(Instance::id)
    }

    /// A code of one of the library's systems.
    fn listed(&self, it: Instance) -> Option<Listed<'a>> {
        if !it.is(IfcClassificationReference) {
            return None;
        }
        let (library, code) = (self.library, trimmed(register::identification(it))?);
        library.systems.iter().find_map(|system| {
            let entry = system.with_code(&code).find(|entry| entry.id == it.id())?;
            Some(Listed { library, system, entry })
        })
    }

    /// A path in the library counts from the library's folder, and must now count from the model's.
    fn moved_location(&self, it: Instance) -> Option<String> {
        let Some(Destination::Relative(path)) = locations::destination(it) else { return None };
        let folder = uri::relative_path(self.draft.model_folder.as_deref()?, &self.library.path)?;
        let (folder, _) = folder.rsplit_once('/')?;
        let fragment = locations::fragment(it).map_or(String::new(), |fragment| format!("#{fragment}"));
        Some(locations::written(&format!("{folder}/{path}{fragment}"), self.draft.view().schema))
    }

    fn write(&mut self, it: Instance<'a>, id: u64) -> Result<(), String> {
        let schema = self.draft.view().schema;
        if !it.is_well_formed() {
            return Err(format!("{it} is damaged"));
        }
        let entity =
            schema.entity(it.entity.name).filter(|entity| entity.attributes.len() == it.entity.attributes.len());
        let entity = entity
            .ok_or_else(|| format!("{it} is an {}, which {} lacks or writes otherwise", it.entity.name, schema.name))?;
        self.refuse_what_cannot_be_converted(it)?;
        let shared = Dependent::of_entity(it.schema(), it.entity, &COPIED).filter(|row| row.is_shared(it.schema()));
        let location = if it.is_any(&locations::HOLDERS) { self.moved_location(it) } else { None };
        let mut values = Vec::new();
        for (attribute, target) in it.entity.attributes.iter().zip(entity.attributes) {
            values.push(match attribute.name {
                GlobalId if !it.is(IfcTypeObject) => format!("'{}'", self.draft.global_id()),
                OwnerHistory if target.optional => "$".to_owned(),
                // Its members join it as they are copied.
                name if shared.is_some_and(|row| row.subject == name) => {
                    if target.optional { "$" } else { "()" }.to_owned()
                }
                Location if location.is_some() => strings::quote(location.as_deref().unwrap_or_default()),
                _ => self.value(it, attribute, target)?,
            });
        }
        self.draft.writer().add_line(format!("#{id}={}({});", entity.name.keyword(), values.join(",")));
        if it.entity.name == IfcGeometricRepresentationContext
            && let Some(project) = self.draft.view().first(IfcProject).map(Instance::id)
        {
            self.draft.add_members(project, RepresentationContexts, [id]);
        }
        Ok(())
    }

    fn value(&mut self, it: Instance<'a>, attribute: &Attribute, target: &Attribute) -> Result<String, String> {
        let (text, schema) = (it.get(attribute.name).source(), self.draft.view().schema);
        let lacks = |what: &str| format!("{it} has {what}, which {} lacks", schema.name);
        let mut ty = target.ty.get();
        let mut written = String::new();
        for token in Lexer::new(text, 0) {
            let source = &text[token.span()];
            match token.kind {
                Kind::Comment => {}
                Kind::Id => {
                    let other = self
                        .source
                        .instance(parse_id(source))
                        .ok_or_else(|| format!("{it} refers to {source}, which is not defined once"))?;
                    written += &format!("#{}", self.id_for(other));
                }
                Kind::Keyword => {
                    ty = TypeName::parse(source)
                        .and_then(|name| schema.named_type(name))
                        .ok_or_else(|| lacks(source))?;
                    written += source;
                }
                Kind::Enumeration
                    if !innermost(ty)
                        .values()
                        .iter()
                        .any(|value| source.trim_matches('.').eq_ignore_ascii_case(value)) =>
                {
                    return Err(lacks(source));
                }
                // The two files need not have one encoding.
                Kind::String if !source.is_ascii() => {
                    written += &strings::quote(&strings::decode(&source[1..source.len() - 1]))
                }
                Kind::Real | Kind::LooseReal | Kind::Integer => {
                    match (self.scales_for(it, attribute.name, innermost(ty))?, source.parse()) {
                        (Some([from, to]), Ok(number)) => written += &real(to.to_own(from.to_si(number))),
                        _ => written += source,
                    }
                }
                _ => written += source,
            }
        }
        Ok(written)
    }

    fn scales_for(
        &mut self,
        it: Instance,
        attribute: AttrName,
        ty: &'static Type,
    ) -> Result<Option<[Scale; 2]>, String> {
        let own_unit = match attribute {
            DefiningValues => it.get(DefiningUnit),
            DefinedValues => it.get(DefinedUnit),
            _ if it.is(IfcPropertyEnumeratedValue) => it.get(EnumerationReference).get(Unit),
            _ => it.get_any(&[Unit, UnitComponent]),
        };
        if own_unit.instance().is_some() || !matches!(ty.base(), Type::Real | Type::Number) {
            return Ok(None);
        }
        if ty.is(IfcMonetaryMeasure) {
            let currency = |view: &View| units::symbol(units::of_project(view, "MONETARYUNIT")?);
            if currency(self.source).is_some_and(|own| Some(own) != currency(&self.draft.view())) {
                return Err(format!("{it} is an amount in a currency that the model does not have"));
            }
        }
        // A circle or an ellipse is trimmed by angles.
        let is_angle = ty.is(IfcParameterValue) && it.get(BasisCurve).is(IfcConic) == Some(true);
        Ok(if is_angle {
            self.scales_of(IfcPlaneAngleMeasure)
        } else {
            ty.name().and_then(|name| self.scales_of(name))
        })
    }

    fn scales_of(&mut self, measure: TypeName) -> Option<[Scale; 2]> {
        let (source, draft) = (self.source, &self.draft);
        *self.scales.entry(measure).or_insert_with(|| {
            let model = draft.view();
            let ty = model.schema.named_type(measure)?;
            let [from, to] = [Scale::of(ty, source, None), Scale::of(ty, &model, None)];
            let is_same = [0.0, 1.0]
                .into_iter()
                .all(|number| (from.to_si(number) - to.to_si(number)).abs() <= to.to_si(number).abs() * 1e-9);
            if is_same { None } else { Some([from, to]) }
        })
    }

    /// The parameters of some curves and surfaces are sums of lengths and angles.
    fn refuse_what_cannot_be_converted(&mut self, it: Instance) -> Result<(), String> {
        let directrix = it.get(Directrix).instance().filter(|curve| !curve.is(IfcPolyline));
        let has_curve_parameters = directrix.is_some()
            && [StartParam, EndParam].iter().any(|&name| it.get(name).number().is_some_and(|number| number != 0.0));
        let has_surface_parameters =
            it.is_any(&[IfcPcurve, IfcRectangularTrimmedSurface, IfcPointOnSurface, IfcPointOnCurve]);
        let angles_differ = |copier: &mut Self| copier.scales_of(IfcPlaneAngleMeasure).is_some();
        if has_curve_parameters && angles_differ(self)
            || has_surface_parameters && (angles_differ(self) || self.scales_of(IfcLengthMeasure).is_some())
        {
            return Err(format!(
                "the parameters of {it}, an {}, cannot be brought into the model's units",
                it.entity.name
            ));
        }
        Ok(())
    }
}

/// One text has several spellings, with and without escapes.
fn spelt_out<'a>(value: Value<'a>) -> Cow<'a, str> {
    value.text().unwrap_or(value.source().into())
}

fn innermost(ty: &'static Type) -> &'static Type {
    ty.element().map_or(ty, innermost)
}
