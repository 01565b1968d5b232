//! A specification: which objects it is about, and what it requires of them.

use super::{AttributeFacet, ClassificationFacet, EntityFacet, IDS, MaterialFacet, PartOfFacet, PropertyFacet, Unmet};
use crate::checks::{Finding, Fix, RuleName};
use crate::model::{Instance, Value, View};
use crate::schema::{Entity, SCHEMAS, Schema, TypeName, names::*};
use crate::text::excerpt;
use crate::text::words::{join, quoted};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Cardinality {
    Required,
    Optional,
    Prohibited,
}

pub struct Specification {
    pub name: String,
    pub rule: RuleName,
    pub instructions: Option<String>,
    /// Whether the file must, may or must not have an object that it applies to.
    pub cardinality: Cardinality,
    pub applicability: Vec<Facet>,
    pub requirements: Vec<Requirement>,
}

pub struct Requirement {
    pub facet: Facet,
    pub cardinality: Cardinality,
    pub instructions: Option<String>,
}

pub enum Facet {
    Entity(EntityFacet),
    Attribute(AttributeFacet),
    Property(PropertyFacet),
    Classification(ClassificationFacet),
    Material(MaterialFacet),
    PartOf(PartOfFacet),
}

pub(super) enum Outcome<'a> {
    Met,
    Failed(Failure<'a>),
    /// It fails through a value in another record, and is reported there.
    FailedElsewhere,
    /// A damaged record leaves it open.
    Unknown,
}

pub(super) struct Failure<'a> {
    /// The value of the instance that must change, if there is one.
    pub place: Option<Value<'a>>,
    /// What is there, to follow "but".
    pub found: String,
    /// The same without the words around it. Empty if nothing is there.
    pub value: String,
    pub related: Option<(u64, &'static str)>,
    pub fixes: Vec<Fix>,
}

impl<'a> Failure<'a> {
    pub fn new(found: impl Into<String>) -> Failure<'a> {
        Failure { place: None, found: found.into(), value: String::new(), related: None, fixes: Vec::new() }
    }

    pub fn with_value(self, value: impl ToString) -> Failure<'a> {
        Failure { value: value.to_string(), ..self }
    }
}

impl Facet {
    /// Whether an instance of exactly this entity can match.
    pub fn may_match(&self, schema: &Schema, entity: &Entity) -> bool {
        let is_any = |kinds: &[_]| kinds.iter().any(|&kind| schema.is_a(entity.name, kind));
        match self {
            Facet::Entity(facet) => facet.may_match(schema, entity),
            Facet::Attribute(facet) => facet.names_in(entity).next().is_some(),
            Facet::Property(_) | Facet::Classification(_) => {
                is_any(&[IfcObjectDefinition, IfcMaterial, IfcMaterialDefinition, IfcProfileDef])
            }
            Facet::Material(_) | Facet::PartOf(_) => is_any(&[IfcObjectDefinition]),
        }
    }

    fn judge<'a>(&self, it: Instance<'a>, cardinality: Cardinality) -> Outcome<'a> {
        match self {
            Facet::Entity(facet) => facet.judge(it),
            Facet::Attribute(facet) => facet.judge(it, cardinality),
            Facet::Property(facet) => facet.judge(it, cardinality),
            Facet::Classification(facet) => facet.judge(it, cardinality),
            Facet::Material(facet) => facet.judge(it, cardinality),
            Facet::PartOf(facet) => facet.judge(it),
        }
    }

    /// Whether a damaged record leaves it open if the instance matches.
    pub(super) fn is_open(&self, it: Instance) -> bool {
        matches!(self.judge(it, Cardinality::Required), Outcome::Unknown)
    }

    /// What makes the instance match, to follow "but".
    fn matching<'a>(&self, it: Instance<'a>) -> Option<Failure<'a>> {
        match self {
            Facet::Entity(facet) => {
                facet.matches(it).then(|| Failure::new(format!("{it} is one")).with_value(it.entity.name))
            }
            Facet::Attribute(facet) => facet.matching(it),
            Facet::Property(facet) => facet.matching(it),
            Facet::Classification(facet) => facet.matching(it),
            Facet::Material(facet) => facet.matching(it),
            Facet::PartOf(facet) => facet.matching(it),
        }
    }

    /// A phrase such as `Pset_DoorCommon.FireRating to be EI30`, where `verb` is `to be`.
    fn in_words(&self, verb: &str) -> String {
        match self {
            Facet::Entity(facet) => facet.in_words(),
            Facet::Attribute(facet) => facet.in_words(verb),
            Facet::Property(facet) => facet.in_words(verb),
            Facet::Classification(facet) => facet.in_words(),
            Facet::Material(facet) => facet.in_words(),
            Facet::PartOf(facet) => facet.in_words(),
        }
    }
}

impl Requirement {
    /// `needs Pset_DoorCommon.FireRating to be EI30`
    pub fn in_words(&self) -> String {
        let verb = if self.cardinality == Cardinality::Prohibited { "forbids" } else { "needs" };
        format!("{verb} {}", self.facet.in_words("to be"))
    }

    pub(super) fn judge<'a>(&self, it: Instance<'a>) -> Outcome<'a> {
        match (&self.facet, self.cardinality) {
            (Facet::Property(facet), Cardinality::Prohibited) => {
                facet.forbidden(it).map_or(Outcome::Met, Outcome::Failed)
            }
            (facet, Cardinality::Prohibited) => facet.matching(it).map_or(Outcome::Met, Outcome::Failed),
            (facet, cardinality) => facet.judge(it, cardinality),
        }
    }
}

impl Specification {
    /// By its identifier or its name.
    pub fn is_called(&self, name: &str) -> bool {
        self.rule.label == name || self.name == name
    }

    pub fn may_apply(&self, schema: &Schema, entity: &Entity) -> bool {
        !entity.is_abstract && self.applicability.iter().all(|facet| facet.may_match(schema, entity))
    }

    pub(super) fn applies(&self, it: Instance) -> bool {
        self.applicability.iter().all(|facet| match facet {
            Facet::Entity(facet) => facet.matches(it),
            _ => facet.may_match(it.schema(), it.entity) && facet.matching(it).is_some(),
        })
    }

    /// Whether only a damaged record keeps it from applying to one of its candidates.
    pub(super) fn may_yet_apply(&self, it: Instance) -> bool {
        self.applicability.iter().all(|facet| match facet {
            Facet::Entity(entity) if entity.predefined_type.is_none() => entity.matches(it),
            _ => facet.matching(it).is_some() || facet.is_open(it),
        })
    }

    /// Whether no release has an entity that it could apply to.
    pub fn is_void(&self) -> bool {
        !SCHEMAS.iter().any(|schema| schema.entities.iter().any(|entity| self.may_apply(schema, entity)))
    }

    /// The instances that it may apply to.
    pub(super) fn candidates<'a>(&self, view: &'a View<'a>) -> impl Iterator<Item = Instance<'a>> + use<'a> {
        let entities = view.schema.entities.iter().filter(|entity| self.may_apply(view.schema, entity));
        view.all_exactly(Vec::from_iter(entities.map(|entity| entity.name)).into_iter())
    }

    /// The properties that it requires or allows, each with its position among the requirements.
    pub fn required_properties(&self) -> impl Iterator<Item = (usize, &PropertyFacet)> {
        self.requirements.iter().enumerate().filter_map(|(index, requirement)| match &requirement.facet {
            Facet::Property(facet) if self.asks(requirement) => Some((index, facet)),
            _ => None,
        })
    }

    pub fn required_attributes(&self) -> impl Iterator<Item = &AttributeFacet> {
        self.requirements.iter().filter_map(|requirement| match &requirement.facet {
            Facet::Attribute(facet) if self.asks(requirement) => Some(facet),
            _ => None,
        })
    }

    fn asks(&self, requirement: &Requirement) -> bool {
        self.cardinality != Cardinality::Prohibited && requirement.cardinality != Cardinality::Prohibited
    }

    /// `an IfcDoor with Name being 'Exit'`
    pub fn subjects(&self) -> String {
        let (entities, others): (Vec<&Facet>, Vec<&Facet>) =
            self.applicability.iter().partition(|facet| matches!(facet, Facet::Entity(_)));
        let noun = entities.first().map_or("an object".to_owned(), |entity| entity.in_words(""));
        let conditions = Vec::from_iter(others.iter().map(|facet| facet.in_words("being")));
        if conditions.is_empty() { noun } else { format!("{noun} with {}", conditions.join(" and ")) }
    }

    /// The subtypes of its entities that the file has and that it does not name, such as `IfcWallStandardCase`.
    pub fn subtypes_passed_over(&self, view: &View) -> Option<String> {
        let mut present = Vec::new();
        for facet in &self.applicability {
            let Facet::Entity(facet) = facet else { continue };
            let named = facet.name.values.iter().filter_map(|value| TypeName::parse(value));
            let subtypes = named.flat_map(|name| view.schema.family(name)).map(|entity| entity.name);
            let left_out = subtypes.filter(|name| !facet.name.matches_text(name.keyword()));
            present.extend(left_out.filter(|&name| view.all_exactly([name].into_iter()).next().is_some()));
        }
        present.sort_unstable();
        present.dedup();
        if present.is_empty() {
            return None;
        }
        Some(join(present, "and"))
    }

    /// The instructions of a requirement, then those of the specification.
    pub fn help(&self, requirement: Option<usize>) -> Option<String> {
        let own = requirement.and_then(|index| self.requirements[index].instructions.as_deref());
        let mut instructions = Vec::from_iter(own.into_iter().chain(self.instructions.as_deref()));
        instructions.dedup();
        if instructions.is_empty() { None } else { Some(excerpt(&instructions.join(" "), 600)) }
    }

    pub(super) fn finding(self: &Arc<Self>, it: Instance, requirement: usize, failure: Failure) -> Finding {
        let demand = self.requirements[requirement].in_words();
        let message = format!("{} {demand}, but {}", quoted(&self.name), failure.found);
        let finding = match failure.place {
            Some(value) => Finding::at(&IDS, value, message),
            None => Finding::new(&IDS, it.keyword_span(), message),
        };
        let finding = Finding { related: failure.related, ..finding }.fixes(failure.fixes);
        self.enforcing(finding, Some(requirement), failure.value)
    }

    pub(super) fn enforcing(self: &Arc<Self>, finding: Finding, requirement: Option<usize>, value: String) -> Finding {
        let unmet = Unmet { specification: self.clone(), requirement, value, shared: None };
        Finding { rule: Some(self.rule), help: self.help(requirement), detail: Some(Arc::new(unmet)), ..finding }
    }
}
