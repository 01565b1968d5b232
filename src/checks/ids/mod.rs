//! A client's requirements, as buildingSMART's Information Delivery Specification (IDS) 1.0 states them.

mod attributes;
mod bound;
mod constraint;
mod entities;
pub mod file;
mod fixes;
mod links;
mod pattern;
mod properties;
mod score;
mod specification;
#[cfg(test)]
mod tests;
mod undecided;
mod unmet;

pub use bound::{Bound, Limit};
pub use constraint::Constraint;
pub use entities::EntityFacet;
pub use file::IdsFile;
pub use links::{ClassificationFacet, MaterialFacet, PartOfFacet};
pub use pattern::Pattern;
pub use score::Score;
pub use specification::{Cardinality, Facet, Requirement, Specification};
pub use undecided::{obstacle, undecided};
pub use unmet::Unmet;
pub use {attributes::AttributeFacet, properties::PropertyFacet};

use super::{Check, Code, Finding, Fix, Plan, Registry, Report, Runs, Severity};
use crate::ifc::{self, properties as sets};
use crate::model::{Instance, View};
use crate::schema::names::{IfcObjectDefinition, Name};
use crate::text::words::quoted;
use specification::{Failure, Outcome};
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

pub(super) const CHECKS: &[&Check] = &[&INSTANCES, &FILE];

static INSTANCES: Check = Check { codes: &[&IDS], runs: Runs::Declared(plan) };
static FILE: Check = Check { codes: &[&IDS], runs: Runs::File(unmatched) };

pub static IDS: Code = Code {
    name: "ids",
    title: "A requirement is not met",
    severity: Severity::Error,
    finds: "An object that does not meet a specification of an IDS file, which `--ids` or `ids` in `ifcls.toml` names. \
            The rule is the specification's identifier, or else its name.",
    why: "The client has asked for this information, and checks deliveries for it. The examples are held to \
          `examples/fire-doors.ids`.",
    fixes: "Unsafe: giving a text the type that is asked for, and adding the one value, code or material that is allowed \
            where the model states none, since a specification says what is wanted and not what is so. Editor only: \
            replacing a stated value, and adding a placeholder.",
    bad: "#1=IFCDOOR('0FZwrRsSj6dw5bS8PtA9KE',$,'Fire door',$,$,$,$,$,$,$,$,$,$);\n\
          #2=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('T30'),$);\n\
          #3=IFCPROPERTYSET('1kTvXnbbzCWw8lcMd1dR4o',$,'Pset_DoorCommon',$,(#2));\n\
          #4=IFCRELDEFINESBYPROPERTIES('2mW4hQ1kX5Pv9tYcB7nRuS',$,$,$,(#1),#3);",
    good: "#1=IFCDOOR('0FZwrRsSj6dw5bS8PtA9KE',$,'Fire door',$,$,$,$,$,$,$,$,$,$);\n\
           #2=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI30'),$);\n\
           #3=IFCPROPERTYSET('1kTvXnbbzCWw8lcMd1dR4o',$,'Pset_DoorCommon',$,(#2));\n\
           #4=IFCRELDEFINESBYPROPERTIES('2mW4hQ1kX5Pv9tYcB7nRuS',$,$,$,(#1),#3);",
};

/// It is found when an IDS file is read, and not by a check of a model.
pub static IDS_FILE: Code = Code {
    name: "ids-file",
    title: "A mistake in the requirements",
    severity: Severity::Warning,
    finds: "A mistake in an IDS file itself, such as an abstract or misspelt entity, a boolean spelt `True`, or `^` in a \
            pattern. It is an error if the file cannot be used at all.",
    why: "A name or value that no model can have matches nothing. The specification then applies to no object and \
          passes without checking anything, or fails whatever is delivered. The examples are IDS.",
    fixes: "Editor only: the right form of a name, value or pattern, since the file is the client's.",
    bad: "<entity><name><simpleValue>IFCWAL</simpleValue></name></entity>",
    good: "<entity><name><simpleValue>IFCWALL</simpleValue></name></entity>",
};

impl Registry {
    pub fn with_specifications(mut self, specifications: Vec<Arc<Specification>>) -> Registry {
        self.demands = Box::new(specifications);
        self
    }

    /// Those of the client's IDS files.
    pub fn specifications(&self) -> &[Arc<Specification>] {
        self.demands.downcast_ref::<Vec<_>>().map_or(&[], Vec::as_slice)
    }
}

/// A specification or a part of one as the argument of a fact. Facts do not outlive the settings, so its address
/// names it.
struct Handle<T = Specification>(Arc<T>);

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Self {
        Handle(self.0.clone())
    }
}

impl<T> Hash for Handle<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

fn plan(plan: &mut Plan) {
    let Some(entity) = plan.schema.entity(plan.subject) else { return };
    let is_on = |specification: &&Arc<Specification>| plan.is_on(&IDS, Some(specification.rule));
    let on = Vec::from_iter(plan.registry.specifications().iter().filter(is_on).cloned());
    for specification in Vec::from_iter(on.iter().filter(|it| it.may_apply(plan.schema, entity)).cloned()) {
        let offers = OnceLock::new();
        plan.on_instances(move |it, report| check_object(it, &specification, &offers, report));
    }
    if !plan.is_about(&sets::HOLDERS_OF_VALUES) {
        return;
    }
    let (mut demands, mut initials) = (Vec::new(), [false; 128]);
    for specification in on {
        for (index, facet) in specification.required_properties() {
            demands.push((specification.clone(), index));
            for (initial, is_asked) in (0..).zip(&mut initials) {
                *is_asked |= facet.name.allows_initial(initial);
            }
        }
    }
    if demands.is_empty() {
        return;
    }
    plan.on_instances(move |it, report| {
        if it.get(Name).initial().is_none_or(|initial| initials[usize::from(initial)]) {
            check_property(it, &demands, report);
        }
    });
}

/// `offers` keeps the libraries' codes that would meet each requirement, since finding them may read every code.
fn check_object(
    it: Instance,
    specification: &Arc<Specification>,
    offers: &OnceLock<Vec<Vec<Fix>>>,
    report: &mut Report,
) {
    if !specification.applies(it) {
        return;
    }
    if specification.cardinality == Cardinality::Prohibited {
        let message = format!("{} forbids {}, but {it} is one", quoted(&specification.name), specification.subjects());
        let finding = Finding::new(&IDS, it.keyword_span(), message);
        return report.add(specification.enforcing(finding, None, it.entity.name.to_string()));
    }
    for (index, requirement) in specification.requirements.iter().enumerate() {
        if let Outcome::Failed(mut failure) = requirement.judge(it) {
            let libraries = &report.registry.libraries;
            if !libraries.files.is_empty() && failure.related.is_none() && it.is(IfcObjectDefinition) {
                let all =
                    || specification.requirements.iter().map(|it| fixes::library_codes(&it.facet, libraries)).collect();
                failure.fixes.splice(0..0, offers.get_or_init(all)[index].iter().cloned());
            }
            report.add(specification.finding(it, index, failure));
        }
    }
}

/// A wrong value is reported once, where it stands, however many objects share it. Each demand is a specification
/// with the index of a requirement for a property.
fn check_property(property: Instance, demands: &[(Arc<Specification>, usize)], report: &mut Report) {
    let name = sets::name(property);
    for &(ref specification, index) in demands {
        let requirement = &specification.requirements[index];
        let Facet::Property(facet) = &requirement.facet else { continue };
        if !facet.name.matches_text(&name) {
            continue;
        }
        let Some((value, problem)) = facet.fault(property, requirement.cardinality) else { continue };
        let handle = Handle(specification.clone());
        let Some(blame) = property.view.memoise(objects_at_fault, (handle, index, property.id())) else { continue };
        let failure = Failure {
            place: Some(value),
            value: facet.plain_values(sets::Property::of(property)),
            fixes: fixes::other_values(facet, property, blame.sharing),
            ..Failure::new(problem)
        };
        report.add(specification.finding(property, index, failure).blaming(blame.failing, property.view));
    }
}

#[derive(Clone, PartialEq)]
struct Blame {
    /// Sorted, and never empty.
    failing: Arc<[u64]>,
    /// All objects that have the property, whether or not the specification applies to them.
    sharing: usize,
}

fn objects_at_fault(view: &View, (Handle(specification), index, id): (Handle, usize, u64)) -> Option<Blame> {
    let (property, requirement) = (view.instance(id)?, &specification.requirements[index]);
    let Facet::Property(facet) = &requirement.facet else { return None };
    let objects = facet.objects_with(property)?;
    let is_at_fault = |&&object: &&Instance| {
        specification.applies(object) && facet.wrong_properties(object, requirement.cardinality).contains(&property)
    };
    let failing: Arc<[u64]> = objects.iter().filter(is_at_fault).map(|object| object.id()).collect();
    if failing.is_empty() {
        return None;
    }
    Some(Blame { failing, sharing: objects.len() })
}

fn unmatched(view: &View, report: &mut Report) {
    let registry = report.registry;
    if !view.has_schema() || view.is_cut_off() {
        return;
    }
    for specification in registry.specifications().iter().filter(|it| registry.levels.looks_for(&IDS, Some(it.rule))) {
        if let Some(message) = lack(view, specification)
            && let Some(record) = ifc::header::statement(view, "FILE_SCHEMA")
        {
            let finding = Finding::new(&IDS, record.head(), message);
            report.at(record.place, specification.enforcing(finding, None, String::new()));
        }
    }
}

/// The message, if a specification lacks the objects that it needs, or can have none.
fn lack(view: &View, specification: &Arc<Specification>) -> Option<String> {
    let name = quoted(&specification.name);
    if specification.cardinality != Cardinality::Required {
        let message = || format!("{name} checks nothing, since no model can have {}", specification.subjects());
        return specification.is_void().then(message);
    }
    if view.memoise(has_match, Handle(specification.clone())) {
        return None;
    }
    let mut message = format!("{name} needs {}, but the file has none", specification.subjects());
    if let Some(subtypes) = specification.subtypes_passed_over(view) {
        message += &format!("; it has {subtypes}, but IDS matches no subtypes");
    }
    Some(message)
}

/// Each candidate is a fact of its own, so that an edit of one does not judge all the others again.
fn has_match(view: &View, handle: Handle) -> bool {
    let applies = |view: &View, (Handle(specification), id): (Handle, u64)| {
        view.instance(id).is_some_and(|it| specification.applies(it))
    };
    handle.0.candidates(view).any(|it| view.memoise(applies, (handle.clone(), it.id())))
}
