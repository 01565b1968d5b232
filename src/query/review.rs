//! What a selector names that a model does not have, and whether a command may write all the same.

use super::comparison::{Literal, Wanted, tested_values};
use super::names::{self, NamePattern};
use super::{Objects, Problem, Selector, Step, Subject, Test};
use crate::ifc::fields::{Field, FieldValue, Linked};
use crate::ifc::materials;
use crate::model::{Target, View};
use crate::schema::{TypeName, is_misspelling, names::*, near_miss, nearest};
use crate::syntax::guid;
use crate::text::words::{self, quoted};
use indexmap::IndexSet;

/// What is to be done with a selection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intent {
    Write,
    Delete,
}

pub(super) enum Doubt {
    /// The selector cannot be what was meant.
    Slip(String),
    /// An object, storey or other link that the model lacks, and another model of its project may have.
    Absent(String),
    /// A name that is like none that is known, as that of a property is before its first use.
    Unknown(String),
    /// `!=` with a value that no object has. It is usual in a change, and in a deletion it spares nothing.
    SparesNothing(String),
}

impl Doubt {
    pub fn message(self) -> String {
        let (Doubt::Slip(message) | Doubt::Absent(message) | Doubt::Unknown(message) | Doubt::SparesNothing(message)) =
            self;
        message
    }

    fn of_name(problem: String, meant: Option<impl std::fmt::Display>) -> Doubt {
        match meant {
            Some(meant) => Doubt::Slip(format!("{problem}; did you mean {meant}?")),
            None => Doubt::Unknown(problem),
        }
    }
}

type Doubts = Vec<(crate::text::Span, Doubt)>;

impl Selector {
    /// What cannot match in this model, in the order of the selector.
    pub fn warnings(&self, view: &View) -> Vec<Problem> {
        let doubts = self.doubts(view).into_iter().filter(|(_, doubt)| !matches!(doubt, Doubt::SparesNothing(_)));
        doubts.map(|(span, doubt)| Problem { span, message: doubt.message() }).collect()
    }

    /// The warnings for a command that writes, or else why it must not.
    pub fn vet(&self, view: &View, intent: Intent) -> Result<Vec<String>, Vec<String>> {
        self.vet_beside(view, intent, &[])
    }

    /// Whether it names a record by its id, which is another in each model.
    pub fn has_ids(&self) -> bool {
        let has_ids =
            |step: &Step| matches!(step, Step::Add(objects) | Step::Remove(objects) if !objects.ids.is_empty());
        self.alternatives.iter().flatten().any(has_ids)
    }

    /// As `vet`, for one of several models. What one of the `others` has, this one may lack.
    pub fn vet_beside(&self, view: &View, intent: Intent, others: &[&View]) -> Result<Vec<String>, Vec<String>> {
        let is_elsewhere = |span| others.iter().any(|other| self.doubts(other).iter().all(|(own, _)| *own != span));
        let (mut warnings, mut causes) = (Vec::new(), Vec::new());
        for (span, doubt) in self.doubts(view) {
            match doubt {
                Doubt::Absent(_) | Doubt::Unknown(_) | Doubt::SparesNothing(_) if is_elsewhere(span) => {}
                Doubt::Unknown(message) if intent == Intent::Write => warnings.push(message),
                Doubt::SparesNothing(_) if intent == Intent::Write => {}
                doubt => causes.push(doubt.message()),
            }
        }
        let unreadable: IndexSet<String> = self.unsettled_by(view).iter().map(ToString::to_string).collect();
        if !unreadable.is_empty() {
            let ids = words::join(unreadable, "and");
            causes.push(format!(
                "{ids} cannot be read, so it is not certain what the selector finds; `ifcls check` says more"
            ));
        }
        if causes.is_empty() { Ok(warnings) } else { Err(causes) }
    }

    fn doubts(&self, view: &View) -> Doubts {
        let mut doubts = Vec::new();
        for steps in &self.alternatives {
            let mut entities = Vec::new();
            for step in steps {
                match step {
                    Step::Add(objects) => {
                        entities.extend(objects.possible_entities(view));
                        doubts.extend(objects.missing(view));
                    }
                    Step::Remove(objects) => doubts.extend(objects.missing(view)),
                    Step::Keep(test) => doubts.extend(test.doubt(&entities, view).map(|doubt| (test.span, doubt))),
                }
            }
        }
        doubts.sort_by_key(|(span, _)| span.start);
        doubts
    }
}

impl Objects {
    fn missing(&self, view: &View) -> Doubts {
        let mut slips = Vec::new();
        for &(entity, span) in self.entities.iter().filter(|(entity, _)| view.schema.entity(*entity).is_none()) {
            slips.push((span, lacked_entity(entity, view)));
        }
        for (&id, &span) in &self.ids {
            match view.target(id) {
                Target::Entity(_) => {}
                Target::Missing => slips.push((span, format!("the model has no #{id}"))),
                Target::Unclear => slips.push((span, format!("#{id} cannot be read, or is defined twice"))),
            }
        }
        let (mut unseen, mut objects) = (self.global_ids.clone(), view.all(IfcRoot));
        while !unseen.is_empty()
            && let Some(object) = objects.next()
        {
            unseen.remove(&*object.get(GlobalId).text().unwrap_or_default());
        }
        let absent =
            unseen.into_iter().map(|(id, span)| (span, Doubt::Absent(format!("no object has the GlobalId {id}"))));
        slips.into_iter().map(|(span, message)| (span, Doubt::Slip(message))).chain(absent).collect()
    }
}

fn lacked_entity(entity: TypeName, view: &View) -> String {
    let advice = match entity {
        IfcBuildingElement => "; there it is IfcBuiltElement",
        IfcBuiltElement => "; there it is IfcBuildingElement",
        _ => "",
    };
    format!("{} has no {entity}{advice}", view.schema.name)
}

impl Test {
    /// `entities` are those that it is put to.
    fn doubt(&self, entities: &[TypeName], view: &View) -> Option<Doubt> {
        let (doubt, wanted) = (self.subject.doubt(entities, view), &self.comparison.wanted);
        let Subject::Field(field) = &self.subject else { return doubt };
        let is_attribute =
            |&name: &TypeName| view.schema.entity(name).is_some_and(|it| field.attribute_in(it).is_some());
        let path =
            entities.iter().filter_map(|&name| view.schema.entity(name)).find_map(|entity| field.path(entity, view));
        let link = match &path {
            Some(path) => path.named_link(),
            None => Some(field).filter(|field| field.is_link() && !entities.iter().any(is_attribute)),
        };
        match (doubt, wanted, link) {
            (slip @ Some(Doubt::Slip(_) | Doubt::Absent(_)), ..) => slip,
            (_, Wanted::Equal(_) | Wanted::Part(_) | Wanted::Pattern(_), Some(link)) => lacked_link(link, wanted, view),
            (None, Wanted::Equal(literal), _) if *field == Field::Entity => {
                let entity = TypeName::parse(&literal.text).filter(|&entity| view.schema.entity(entity).is_none())?;
                Some(Doubt::Slip(lacked_entity(entity, view)))
            }
            (None, Wanted::Equal(literal), _) => {
                mistaken_value(field, literal, self.comparison.is_negated, entities, view)
            }
            (None, Wanted::Order(_, literal), None) => {
                let mut values = values_of(field, entities, view).peekable();
                let example = values.peek()?.clone();
                if values.any(|value| literal.is_comparable(&value)) {
                    None
                } else {
                    Some(of_another_kind(field, literal, &example))
                }
            }
            (doubt, ..) => doubt,
        }
    }
}

fn values_of<'a>(field: &'a Field, entities: &'a [TypeName], view: &'a View<'a>) -> impl Iterator<Item = FieldValue> {
    view.all_exactly(entities.iter().copied()).flat_map(|it| tested_values(field, it).into_items())
}

fn of_another_kind(field: &Field, literal: &Literal, example: &FieldValue) -> Doubt {
    Doubt::Slip(format!("{} does not fit {field}, which holds values such as {example}", quoted(&literal.text)))
}

/// Says so if the model has no storey, type or the like that passes the test.
fn lacked_link(field: &Field, wanted: &Wanted, view: &View) -> Option<Doubt> {
    let materials = [&[IfcMaterial][..], &materials::SETS].concat();
    let kinds: &[TypeName] = match field {
        Field::Type => &[IfcTypeObject],
        Field::Storey => &[IfcBuildingStorey],
        Field::Container => &[IfcSpatialStructureElement, IfcSpatialElement],
        Field::Material => &materials,
        Field::Classification(_) => {
            &[IfcClassificationReference, IfcClassification, IfcClassificationItem, IfcClassificationNotationFacet]
        }
        Field::Document => &[IfcDocumentInformation, IfcDocumentReference],
        Field::Library => &[IfcLibraryInformation, IfcLibraryReference],
        Field::Group => &[IfcGroup],
        _ => &[IfcObjectDefinition],
    };
    let all = || kinds.iter().flat_map(|&kind| view.all(kind)).map(Linked::to);
    if all().any(|linked| wanted.is_among(&[linked])) {
        return None;
    }
    let noun = if let Field::Classification(_) = field { "classification".to_owned() } else { field.to_string() };
    let Wanted::Equal(Literal { text, .. }) = wanted else {
        return Some(Doubt::Absent(format!("the model has no {noun} whose name fits this test")));
    };
    let names: IndexSet<_> = all().flat_map(|linked| linked.labels()).filter(|label| !guid::is_valid(label)).collect();
    let advice = match nearest(text, names.iter().map(|name| &**name)) {
        Some(meant) => format!("; did you mean {}?", quoted(meant)),
        None if names.is_empty() => String::new(),
        None => format!("; it has {}", words::join(names.iter().map(|name| quoted(name)), "and")),
    };
    Some(Doubt::Absent(format!("the model has no {noun} {}{advice}", quoted(text))))
}

/// Says so if no object has the value, and it is a slip for one that some object has, or of another kind than all.
fn mistaken_value(
    field: &Field,
    literal: &Literal,
    is_negated: bool,
    entities: &[TypeName],
    view: &View,
) -> Option<Doubt> {
    let (mut texts, mut is_comparable, mut example) = (IndexSet::new(), false, None);
    for value in values_of(field, entities, view) {
        if literal.equals(&value) {
            return None;
        }
        is_comparable |= literal.is_comparable(&value);
        match value {
            FieldValue::Text(text) => _ = texts.insert(text),
            other => example = Some(other),
        }
    }
    let (typed, problem) = (literal.text.as_str(), format!("no object has {} as its {field}", quoted(&literal.text)));
    if matches!(typed, "$" | "None") {
        return Some(Doubt::of_name(problem, Some("NULL")));
    }
    let is_slip_for = |text: &str| {
        let is_same_number = text.parse::<f64>().is_ok_and(|number| typed.parse() == Ok(number));
        let is_within = typed.split([';', '“', '”', '„', '‘', '’']).any(|part| part == text && !text.is_empty());
        // Ratings such as EI60 and EW60 are a letter apart, and both are meant.
        let is_near = match field {
            Field::Property { name, .. } if !name.ends_with("Name") => names::folded(text) == names::folded(typed),
            _ => is_misspelling(typed, text),
        };
        is_same_number || is_within || is_near
    };
    match (texts.iter().find(|text| is_slip_for(text)), example) {
        (Some(meant), _) => Some(Doubt::of_name(problem, Some(quoted(meant)))),
        (None, Some(example)) if !is_comparable => Some(of_another_kind(field, literal, &example)),
        _ if is_negated && !texts.is_empty() => {
            Some(Doubt::SparesNothing(format!("{problem}, so this test spares none")))
        }
        _ => None,
    }
}

impl Subject {
    /// Says so if nothing in the model has the property or the system, or none of these entities the attribute.
    pub(super) fn doubt(&self, entities: &[TypeName], view: &View) -> Option<Doubt> {
        let field = match self {
            Subject::Field(field) => field,
            Subject::Properties { set, name } if names::has_property(view, set, name) => return None,
            Subject::Properties { set, name } => {
                return Some(Doubt::Unknown(format!("no object has a property like {set}.{name}")));
            }
        };
        let mut known = entities.iter().filter_map(|&name| view.schema.entity(name));
        if let Some(path) = known.clone().find_map(|entity| field.path(entity, view)) {
            return Subject::Field(path.end).doubt(&[], view);
        }
        match field {
            Field::Property { set, name } => lacked_property(field, set, name, view),
            Field::Classification(Some(system)) => {
                let systems = names::systems(view);
                if systems.iter().any(|name| name == system) {
                    return None;
                }
                let meant = near_miss(system, systems.iter().map(|name| &**name));
                let meant = meant.map(|name| Field::Classification(Some(name.to_owned())));
                Some(Doubt::of_name(format!("the model has no classification system {}", quoted(system)), meant))
            }
            // An object without the attribute may have a predefined type through its type.
            Field::Attribute(name) if *name != PredefinedType && !entities.is_empty() => {
                if known.any(|entity| field.attribute_in(entity).is_some()) {
                    return None;
                }
                Some(Doubt::Slip(format!("none of the selected entities has the attribute {name}")))
            }
            _ => None,
        }
    }
}

fn lacked_property(field: &Field, set: &str, name: &str, view: &View) -> Option<Doubt> {
    if names::has_property(view, &NamePattern::Exact(set.to_owned()), &NamePattern::Exact(name.to_owned())) {
        return None;
    }
    let problem = format!("no object has the property {field}");
    if let Some(meant) = names::spelt_in_model(view, set, name) {
        return Some(Doubt::of_name(problem, Some(meant)));
    }
    if view.schema.standard_set(set).is_some_and(|set| set.property(name).is_some()) {
        return None;
    }
    let meant = names::near_standard(view.schema, set, name).or_else(|| names::near_in_model(view, set, name));
    match (meant, names::property_named(name, view)) {
        (None, Some(elsewhere)) => Some(Doubt::Unknown(format!("{problem}; did you mean {elsewhere}?"))),
        (meant, _) => Some(Doubt::of_name(problem, meant)),
    }
}
