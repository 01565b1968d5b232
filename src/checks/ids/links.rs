//! The facets about what an object is linked to: its classifications, its materials, and its wholes.

use super::specification::{Cardinality, Failure, Outcome};
use super::{Constraint, EntityFacet, fixes};
use crate::checks::phrases::what_is;
use crate::ifc::classifications::{self, Class};
use crate::ifc::materials;
use crate::ifc::spatial::{self, CONTAINMENT, Link};
use crate::model::Instance;
use crate::schema::{TypeName, names::*};
use crate::text::words::{join, quoted};

/// No real chain of wholes is longer, unless it is a circle.
const MAX_STEPS: usize = 64;

/// The failure, unless a damaged relationship may give the object what it lacks.
fn unless_doubtful<'a>(it: Instance, links: &[TypeName], failure: Failure<'a>) -> Outcome<'a> {
    if links.iter().any(|&link| it.has_doubtful_users(link)) { Outcome::Unknown } else { Outcome::Failed(failure) }
}

pub struct ClassificationFacet {
    pub system: Option<Constraint>,
    pub value: Option<Constraint>,
}

fn class_in_words(class: &Class) -> String {
    let system = class.system.as_ref().map_or("no named system".to_owned(), |system| quoted(system));
    format!("{} in {system}", class.codes().next().map_or("no code".to_owned(), |code| quoted(&code)))
}

impl ClassificationFacet {
    fn is_in_system(&self, class: &Class) -> bool {
        self.system.as_ref().is_none_or(|wanted| class.system.as_ref().is_some_and(|name| wanted.matches_text(name)))
    }

    fn admits(&self, class: &Class) -> bool {
        let has_code = |wanted: &Constraint| class.codes().any(|code| wanted.matches_text(&code));
        self.is_in_system(class) && self.value.as_ref().is_none_or(has_code)
    }

    pub(super) fn matching<'a>(&self, it: Instance<'a>) -> Option<Failure<'a>> {
        let class = classifications::in_force(it).into_iter().find(|class| self.admits(class))?;
        let related = Some((class.record.id(), "the class"));
        Some(
            Failure { related, ..Failure::new(format!("{it} has {}", class_in_words(&class))) }
                .with_value(class_in_words(&class)),
        )
    }

    pub(super) fn judge<'a>(&self, it: Instance<'a>, cardinality: Cardinality) -> Outcome<'a> {
        let all = classifications::in_force(it);
        if all.iter().any(|class| self.admits(class)) || all.is_empty() && cardinality == Cardinality::Optional {
            return Outcome::Met;
        }
        if all.iter().any(|class| !class.record.is_well_formed()) {
            return Outcome::Unknown;
        }
        let found = join(all.iter().map(class_in_words), "and");
        let mut failure =
            Failure::new(format!("{it} has {}", if all.is_empty() { "none" } else { &found })).with_value(found);
        match all.iter().find(|class| self.is_in_system(class)) {
            Some(class) => failure.related = Some((class.record.id(), "its class")),
            None => failure.fixes = fixes::add_class(self, it),
        }
        unless_doubtful(it, &[IfcRelAssociatesClassification, IfcRelDefinesByType], failure)
    }

    pub(super) fn in_words(&self) -> String {
        let code = self.value.as_ref().map_or("a class".to_owned(), |value| format!("the class {}", value.in_words()));
        match &self.system {
            Some(system) => format!("{code} in the system {}", system.in_words()),
            None => code,
        }
    }
}

pub struct MaterialFacet {
    pub value: Option<Constraint>,
}

impl MaterialFacet {
    pub(super) fn matching<'a>(&self, it: Instance<'a>) -> Option<Failure<'a>> {
        let material = materials::in_force(it)?;
        let found = match &self.value {
            Some(wanted) => quoted(&materials::names(material).into_iter().find(|name| wanted.matches_text(name))?),
            None => material.to_string(),
        };
        let failure = Failure::new(format!("{it} has {found}")).with_value(materials::names(material).join("; "));
        Some(Failure { related: Some((material.id(), "the material")), ..failure })
    }

    pub(super) fn judge<'a>(&self, it: Instance<'a>, cardinality: Cardinality) -> Outcome<'a> {
        if self.matching(it).is_some() {
            return Outcome::Met;
        }
        let failure = match materials::in_force(it) {
            None if cardinality == Cardinality::Optional => return Outcome::Met,
            None => Failure { fixes: fixes::add_material(self, it), ..Failure::new(format!("{it} has none")) },
            Some(material) if !material.is_well_formed() => return Outcome::Unknown,
            Some(material) => {
                let names = materials::names(material);
                let found = if names.is_empty() {
                    "unnamed".to_owned()
                } else {
                    join(names.iter().map(|it| quoted(it)), "and")
                };
                Failure {
                    related: Some((material.id(), "its material")),
                    ..Failure::new(format!("that of {it} is {found}")).with_value(names.join("; "))
                }
            }
        };
        unless_doubtful(it, &[IfcRelAssociatesMaterial, IfcRelDefinesByType], failure)
    }

    pub(super) fn in_words(&self) -> String {
        self.value.as_ref().map_or("a material".to_owned(), |value| format!("the material {}", value.in_words()))
    }
}

pub struct PartOfFacet {
    pub whole: EntityFacet,
    /// The kinds of link that are followed, as far as they go.
    pub links: &'static [Link],
}

impl PartOfFacet {
    /// The nearest first.
    fn wholes<'a>(&self, it: Instance<'a>) -> Vec<Instance<'a>> {
        let (mut reached, mut done) = (vec![it], 0);
        // A part may not be contained itself, and is where its whole is.
        if self.links == [CONTAINMENT] {
            let above = spatial::ancestors(it).into_iter().take_while(|&whole| !spatial::is_structure(whole));
            reached.extend(above.filter(|_| CONTAINMENT.holders_of(it).next().is_none()));
        }
        let passed = reached.len();
        while done < reached.len().min(MAX_STEPS) {
            let part = reached[done];
            done += 1;
            for whole in self.links.iter().flat_map(|link| link.holders_of(part)) {
                if !reached.iter().take(MAX_STEPS).any(|&known| known == whole) {
                    reached.push(whole);
                }
            }
        }
        reached.split_off(passed)
    }

    pub(super) fn matching<'a>(&self, it: Instance<'a>) -> Option<Failure<'a>> {
        let whole = self.wholes(it).into_iter().find(|&whole| self.whole.matches(whole))?;
        let failure = Failure::new(format!("{it} belongs to {whole}")).with_value(whole.entity.name);
        Some(Failure { related: Some((whole.id(), "the whole")), ..failure })
    }

    pub(super) fn judge<'a>(&self, it: Instance<'a>) -> Outcome<'a> {
        let wholes = self.wholes(it);
        if wholes.iter().any(|&whole| self.whole.matches(whole)) {
            return Outcome::Met;
        }
        let failure = match wholes.first() {
            Some(&whole) => Failure {
                related: Some((whole.id(), "what it belongs to")),
                ..Failure::new(format!("{it} belongs to {whole}, and {}", what_is(whole))).with_value(whole.entity.name)
            },
            None => Failure::new(format!("{it} has none")),
        };
        unless_doubtful(it, &Vec::from_iter(self.links.iter().map(|link| link.entity)), failure)
    }

    pub(super) fn in_words(&self) -> String {
        let through = match self.links {
            [_] | [_, _] => format!(" through an {}", join(self.links.iter().map(|link| link.entity), "or")),
            _ => String::new(),
        };
        format!("a place in {}{through}", self.whole.in_words())
    }
}
