//! What reports and baselines need to know of an IDS finding, beyond its message.

use super::{Constraint, Facet, Requirement, Specification};
use crate::checks::phrases::named;
use crate::checks::{Detail, Finding};
use crate::model::View;
use crate::text::words::count;
use std::any::Any;
use std::fmt;
use std::sync::Arc;

#[derive(Clone)]
pub struct Unmet {
    pub specification: Arc<Specification>,
    /// Its position. `None` if the objects themselves are forbidden or missing.
    pub requirement: Option<usize>,
    /// What the model has in its place. Empty if that is nothing.
    pub value: String,
    /// For a finding on a property, which stands for all objects that fail through it.
    pub shared: Option<Shared>,
}

#[derive(Clone, PartialEq)]
pub struct Shared {
    pub objects: Arc<[u64]>,
    /// Where the message starts to name them.
    pub sentence_end: usize,
}

impl Unmet {
    pub fn requirement(&self) -> Option<&Requirement> {
        Some(&self.specification.requirements[self.requirement?])
    }
}

impl Detail for Unmet {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl Finding {
    /// Which requirement of an IDS file it is about.
    pub fn unmet(&self) -> Option<&Unmet> {
        let detail: &dyn Any = self.detail.as_deref()?;
        detail.downcast_ref()
    }

    pub fn shared(&self) -> Option<&Shared> {
        self.unmet()?.shared.as_ref()
    }

    /// Names the objects that fail through the property that it stands on.
    pub(super) fn blaming(mut self, objects: Arc<[u64]>, view: &View) -> Finding {
        let sentence_end = self.shared().map_or(self.message.len(), |shared| shared.sentence_end);
        self.message.truncate(sentence_end);
        if let Some(first) = objects.first().and_then(|&id| view.instance(id)) {
            self.message += &format!(" for {}", named(first));
            self.related = Some((first.id(), "an object that has this property"));
        }
        if objects.len() > 1 {
            self.message += &format!(" and {}", count(objects.len() - 1, "more object"));
        }
        if let Some(unmet) = self.unmet() {
            self.detail = Some(Arc::new(Unmet { shared: Some(Shared { objects, sentence_end }), ..unmet.clone() }));
        }
        self
    }

    /// The same finding about only some of the objects that share it, told in their order.
    pub fn narrowed(&self, are_kept: &[bool], view: &View) -> Finding {
        let all = self.shared().into_iter().flat_map(|shared| shared.objects.iter());
        let kept = all.zip(are_kept).filter(|&(_, &is_kept)| is_kept).map(|(&id, _)| id);
        self.clone().blaming(kept.collect(), view)
    }
}

impl Requirement {
    /// What it is about, without what it asks of that. Baselines store this, so its form must not change.
    pub fn subject(&self) -> String {
        let name = |constraint: &Constraint| {
            let patterns = constraint.patterns.iter().map(|pattern| format!("/{}/", pattern.source));
            Vec::from_iter(constraint.values.iter().cloned().chain(patterns)).join("|")
        };
        match &self.facet {
            Facet::Entity(_) => "entity".to_owned(),
            Facet::Attribute(facet) => name(&facet.name),
            Facet::Property(facet) => format!("{}.{}", name(&facet.set), name(&facet.name)),
            Facet::Classification(facet) => match &facet.system {
                Some(system) => format!("classification {}", name(system)),
                None => "classification".to_owned(),
            },
            Facet::Material(_) => "material".to_owned(),
            Facet::PartOf(facet) => format!("partOf {}", name(&facet.whole.name)),
        }
    }
}

impl PartialEq for Unmet {
    fn eq(&self, other: &Unmet) -> bool {
        Arc::ptr_eq(&self.specification, &other.specification)
            && (self.requirement, &self.value, &self.shared) == (other.requirement, &other.value, &other.shared)
    }
}

impl fmt::Debug for Unmet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "requirement {:?} of {}: {}", self.requirement, self.specification.name, self.value)
    }
}
