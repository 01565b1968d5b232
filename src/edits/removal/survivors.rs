//! What a removal means for the objects that stay.

use super::{Instances, Removal};
use crate::edits::Draft;
use crate::ifc::spatial::{self, AGGREGATION, CONTAINMENT, FILLING, Link, NESTING};
use crate::ifc::{classifications, label, materials, properties, register};
use crate::model::Instance;
use crate::schema::names::*;
use crate::text::{excerpt, words};
use std::collections::BTreeMap;

/// An object whose whole, container or opening goes.
pub struct Orphan<'a> {
    object: Instance<'a>,
    /// The nearest object above it that stays and can hold it.
    home: Option<(Link, Instance<'a>)>,
}

impl<'a> Orphan<'a> {
    /// It is refused if a storey or space would have nothing that it can be a part of.
    pub fn all(gone: &Instances<'a>) -> Result<Vec<Orphan<'a>>, String> {
        let stays = |it: &Instance| !gone.contains_key(&it.id());
        let mut orphans = BTreeMap::new();
        for &holder in gone.values().filter(|it| it.is(IfcObjectDefinition)) {
            for link in [AGGREGATION, NESTING, CONTAINMENT, FILLING] {
                for object in link.members_of(holder).filter(stays) {
                    let mut others =
                        [AGGREGATION, NESTING, CONTAINMENT].into_iter().flat_map(|it| it.holders_of(object));
                    if !others.any(|other| stays(&other)) {
                        orphans.insert(object.id(), Orphan { object, home: new_home(object, link, gone) });
                    }
                }
            }
        }
        match orphans.values().find(|orphan| orphan.home.is_none() && orphan.object.is(IfcSpatialStructureElement)) {
            Some(loose) => Err(format!("{} would be a part of nothing that can have it", named(loose.object))),
            None => Ok(orphans.into_values().collect()),
        }
    }

    pub fn move_up(&self, draft: &mut Draft) {
        if let Some((link, holder)) = self.home {
            draft.link(link, holder.id(), self.object.id());
        }
    }
}

fn new_home<'a>(object: Instance<'a>, old: Link, gone: &Instances) -> Option<(Link, Instance<'a>)> {
    let mut above = spatial::ancestors(object).into_iter().filter(|it| !gone.contains_key(&it.id()));
    // A door is no part of the wall that its opening was in.
    let holder = if old == FILLING { above.find(|&it| spatial::is_structure(it))? } else { above.next()? };
    if !object.is(IfcProduct) {
        return Some((old, holder));
    }
    match (spatial::is_structure(holder), spatial::is_structure(object)) {
        (true, true) if object.is(IfcBuildingStorey) && holder.is_any(&[IfcSite, IfcProject]) => None,
        (true, true) if object.is_any(&[IfcSpace, IfcFacilityPart]) && holder.is(IfcProject) => None,
        (true, true) => Some((AGGREGATION, holder)),
        (true, false) if holder.is(IfcProject) => None,
        (true, false) => Some((CONTAINMENT, holder)),
        (false, _) if old == NESTING => Some((NESTING, holder)),
        (false, _) => Some((AGGREGATION, holder)),
    }
}

impl Removal<'_> {
    /// What happens to the objects that stay, as clauses.
    pub fn effects_on_others(&self) -> Vec<String> {
        let mut by_home: BTreeMap<Option<u64>, (Option<Instance>, Vec<Instance>)> = BTreeMap::new();
        for orphan in &self.orphans {
            let holder = orphan.home.map(|(_, holder)| holder);
            by_home.entry(holder.map(Instance::id)).or_insert((holder, Vec::new())).1.push(orphan.object);
        }
        let mut clauses = Vec::new();
        if let Some((_, objects)) = by_home.remove(&None) {
            clauses.push(format!("{} in no storey or whole", subject(&objects, "is left", "are left")));
        }
        let homes = Vec::from_iter(by_home.values().filter_map(|(holder, _)| holder.map(named)));
        let moved = Vec::from_iter(by_home.into_values().flat_map(|(_, objects)| objects));
        if !moved.is_empty() {
            clauses.push(format!("{} up to {}", subject(&moved, "moves", "move"), words::join(homes, "and")));
        }
        clauses.extend(self.fillings_left());
        clauses.extend(self.loss_of_types());
        clauses
    }

    /// As `effects_on_others`, after the objects that go although they were not chosen.
    pub fn side_effects(&self) -> Vec<String> {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        for it in self.gone.values().filter(|it| it.is(IfcObjectDefinition) && !self.chosen.contains(&it.id())) {
            *counts.entry(it.entity.name.as_str()).or_default() += 1;
        }
        let mut clauses = Vec::new();
        if !counts.is_empty() {
            let counted = counts.into_iter().map(|(entity, count)| format!("{count} {entity}"));
            clauses.push(format!("what cannot be without them goes too: {}", words::join(counted, "and")));
        }
        clauses.extend(self.effects_on_others());
        clauses
    }

    /// The doors and windows that lose their opening, and stay in their storey.
    fn fillings_left(&self) -> Option<String> {
        let stays =
            |it: &Instance| !self.gone.contains_key(&it.id()) && self.orphans.iter().all(|other| other.object != *it);
        let openings = self.gone.values().filter(|it| it.is(IfcOpeningElement));
        let mut left = Vec::from_iter(openings.flat_map(|&opening| FILLING.members_of(opening)).filter(stays));
        left.sort_by_key(|it| it.id());
        let verb = match left.len() {
            0 => return None,
            1 => "stays",
            _ => "stay",
        };
        Some(format!("{} {verb}, without an opening", words::join(left.into_iter().map(named), "and")))
    }

    fn loss_of_types(&self) -> Option<String> {
        let stays = |it: &Instance| !self.gone.contains_key(&it.id());
        let mut types = Vec::from_iter(self.gone.values().copied().filter(|it| it.is(IfcTypeObject)));
        types.retain(|&it| properties::occurrences(it).any(|occurrence| stays(&occurrence)));
        let occurrences = Vec::from_iter(types.iter().flat_map(|&it| properties::occurrences(it)).filter(stays));
        if occurrences.is_empty() {
            return None;
        }
        type Has = fn(Instance) -> bool;
        let gifts: [(&str, Has); 5] = [
            ("predefined type", |it| properties::predefined_types(it).iter().any(|kind| kind != "NOTDEFINED")),
            ("properties", |it| !properties::own_sets(it).is_empty()),
            ("material", |it| materials::assigned(it).is_some()),
            ("classification", |it| !classifications::own(it).is_empty()),
            ("documents", |it| !register::documents_of(it).is_empty()),
        ];
        let lost = Vec::from_iter(gifts.into_iter().filter(|(_, has)| types.iter().any(|&it| has(it))).map(|it| it.0));
        let losing = subject(&occurrences, "loses its type", "lose their type");
        Some(if lost.is_empty() { losing } else { format!("{losing} and that type's {}", words::join(lost, "and")) })
    }
}

/// `#11 South moves`, or `3 objects move`.
fn subject(objects: &[Instance], singular: &str, plural: &str) -> String {
    match objects {
        [only] => format!("{} {singular}", named(*only)),
        _ => format!("{} objects {plural}", objects.len()),
    }
}

fn named(it: Instance) -> String {
    let noun = words::spaced(it.entity.name.as_str().trim_end_matches("StandardCase"));
    label(it).map_or(format!("{noun} {it}"), |label| format!("{noun} {it} {}", excerpt(&label, 50)))
}
