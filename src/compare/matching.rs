//! Gives each object, entry, boundary and part a key, which is the same for the same thing in all versions.

use super::graph::Index;
use super::hash::{self, mix};
use super::layout::Role;
use super::names::{self, AIDS, NUMBERS};
use super::node::Node;
use super::pairing::Pairing;
use super::signatures::{self, Signatures};
use super::version::Version;
use crate::schema::{Schema, TypeName, names::*};
use foldhash::{HashMap, HashSet};

/// Which records count as entries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Materials and styles are values, so that an object differs when its colour does.
    Register,
    /// They are entries too, so that a new wall of oak takes the oak as the other side has changed it.
    AllNamed,
}

#[derive(Default)]
pub struct Matched {
    pub keys: HashMap<Index, (Role, u64)>,
    pub owners: HashMap<Index, Index>,
    pub keeps_ids: bool,
}

/// An object may be recognised only once its host is, and that once its storey is.
const MAX_ROUNDS: usize = 8;

pub fn run(versions: &[Version], reach: Reach) -> Vec<Matched> {
    let matched = Vec::from_iter(versions.iter().map(|_| Matched { keeps_ids: true, ..Matched::default() }));
    let mut matcher = Matcher { matched, taken: HashSet::default(), signatures: Signatures::default() };
    let found = Vec::from_iter(versions.iter().map(|version| candidates(version, reach)));
    let of_role = |role: Role| -> Lists {
        found.iter().map(|all| all.iter().filter(|it| it.0 == role).map(|it| it.1).collect()).collect()
    };
    let objects = of_role(Role::Object);
    matcher.assign(Role::Object, &objects);
    matcher.note_renumbering(&objects);
    // What belongs to a document, system or context goes by that, so those come first.
    for is_top in [true, false] {
        let mut entries = of_role(Role::Entry);
        entries.iter_mut().for_each(|list| list.retain(|&entry| names::top(entry).is_none() == is_top));
        matcher.leave_out_copies(&mut entries);
        matcher.assign(Role::Entry, &entries);
    }
    matcher.assign(Role::Boundary, &of_role(Role::Boundary));
    objects.iter().for_each(|list| matcher.assign_parts(list));
    matcher.leave_out_maps_that_change_hands(&of_role(Role::Part).concat());
    matcher.matched
}

fn role_of(schema: &Schema, entity: TypeName, reach: Reach) -> Option<Role> {
    let is_any = |kinds: &[TypeName]| kinds.iter().any(|&kind| schema.is_a(entity, kind));
    let is_entry = names::is_in_register(entity)
        || is_any(&[IfcRepresentationContext, IfcPropertySetTemplate])
        || reach == Reach::AllNamed && (entity == IfcMaterial || is_any(&AIDS));
    if is_any(&[IfcObjectDefinition]) {
        Some(Role::Object)
    } else if is_any(&[IfcRelSpaceBoundary1stLevel]) {
        Some(Role::Boundary)
    } else if is_entry {
        Some(Role::Entry)
    } else if entity == IfcRepresentationMap {
        // Placements and axes are parts too, but those are only ever reached from their objects.
        Some(Role::Part)
    } else {
        None
    }
}

fn candidates<'a>(version: &'a Version<'a>, reach: Reach) -> Vec<(Role, Node<'a>)> {
    let (schema, model) = (version.graph.schema, version.graph.model);
    let roles = Vec::from_iter(schema.entities.iter().map(|entity| role_of(schema, entity.name, reach)));
    let with_role = |node: Node<'a>| Some((roles[schema.position(model.statement(node.place()).entity?)?]?, node));
    version.nodes().filter_map(with_role).collect()
}

/// Some records of each version.
type Lists<'a> = Vec<Vec<Node<'a>>>;

struct Matcher<'a> {
    matched: Vec<Matched>,
    taken: HashSet<u64>,
    signatures: Signatures<'a>,
}

fn key_in(matched: &[Matched], node: Node) -> Option<u64> {
    Some(matched[usize::from(node.version.number)].keys.get(&node.index)?.1)
}

/// What a record goes by in the first place.
fn name(matched: &[Matched], role: Role, node: Node) -> Option<u64> {
    match role {
        Role::Object => Some(node.get(GlobalId).map_or(0, |term| term.plain_hash())),
        Role::Boundary => {
            let ends = [RelatingSpace, RelatedBuildingElement].map(|end| key_in(matched, node.target(end)?));
            Some(hash::of_all(ends.map(Option::unwrap_or_default)))
        }
        _ => Some(mix(names::of_entry(node)?, top_name(matched, node))),
    }
}

fn top_name(matched: &[Matched], entry: Node) -> u64 {
    names::top(entry).and_then(|top| key_in(matched, top).or_else(|| names::of_entry(top))).unwrap_or(0)
}

impl<'a> Matcher<'a> {
    fn key(&self, node: Node) -> Option<u64> {
        key_in(&self.matched, node)
    }

    fn set(&mut self, node: Node, role: Role, key: u64) {
        self.matched[usize::from(node.version.number)].keys.insert(node.index, (role, key));
    }

    /// Gives each new record of a pair the key of the old one, and says whether there was any.
    fn settle(&mut self, role: Role, pairing: &mut Pairing<'a>) -> bool {
        let has_pairs = !pairing.pairs.is_empty();
        for (old, new) in pairing.pairs.drain(..) {
            if let Some(key) = self.key(old) {
                self.set(new, role, key);
            }
        }
        has_pairs
    }

    fn assign(&mut self, role: Role, lists: &Lists<'a>) {
        let [first, later @ ..] = &lists[..] else { return };
        self.give_new_keys(role, first);
        for list in later {
            let mut pairing = Pairing::new(first.iter().copied(), list.iter().copied());
            match role {
                Role::Object => {
                    self.pair_by_name(role, &mut pairing);
                    self.pair_reissued(&mut pairing);
                }
                Role::Entry => self.pair_entries(&mut pairing),
                _ => self.pair_by_name(role, &mut pairing),
            }
        }
        for (position, list) in later.iter().enumerate() {
            if let [one, other] = later {
                self.pair_additions(role, if position == 0 { other } else { one }, list);
            }
            self.give_new_keys(role, list);
        }
    }

    fn give_new_keys(&mut self, role: Role, nodes: &[Node<'a>]) {
        for &node in nodes {
            if self.key(node).is_some() {
                continue;
            }
            let mut key = mix(role as u64, name(&self.matched, role, node).unwrap_or(0));
            while !self.taken.insert(key) {
                key = mix(key, node.id());
            }
            self.set(node, role, key);
        }
    }

    /// Several records may have one name. Then their content tells them apart, or else their ids or their order.
    fn pair_by_name(&mut self, role: Role, pairing: &mut Pairing<'a>) {
        let Matcher { matched, signatures, .. } = self;
        let name = |node| name(matched, role, node);
        pairing.unique_by(name);
        pairing.unique_by(|node| Some(mix(name(node)?, signatures.with_links(node))));
        pairing.unique_by(|node| Some(mix(name(node)?, signatures.content(node))));
        pairing.unique_by(|node| Some(mix(name(node)?, node.own_hash())));
        for attribute in [Revision, Name, Location] {
            pairing.unique_by(|node| Some(mix(name(node)?, node.get(attribute)?.plain_hash())));
        }
        pairing.by_id(name);
        pairing.in_order_by(name);
        self.settle(role, pairing);
    }

    /// Recognises objects that have a new GlobalId, where only one removed and one added object are alike.
    fn pair_reissued(&mut self, pairing: &mut Pairing<'a>) {
        for _ in 0..MAX_ROUNDS {
            let Matcher { matched, signatures, .. } = self;
            let unpaired = HashSet::from_iter(pairing.old.iter().copied());
            let key = |node| if unpaired.contains(&node) { None } else { key_in(matched, node) };
            pairing.unique_by(|node| Some(mix(signatures.standing(node, key)?, signatures.with_links(node))));
            pairing.unique_by(|node| signatures.standing(node, key));
            if !self.settle(Role::Object, pairing) {
                return;
            }
        }
    }

    /// Numbers and ids pass from one entry to another, so neither decides while other evidence speaks against it.
    fn pair_entries(&mut self, pairing: &mut Pairing<'a>) {
        let Matcher { matched, signatures, .. } = self;
        let name = |node| name(matched, Role::Entry, node);
        let kind = |node: Node| mix(node.entity_hash(), top_name(matched, node));
        // The Name of an entry that goes by its number.
        let title = |node: Node| {
            node.string(&NUMBERS)?;
            Some(mix(kind(node), hash::of_text(&node.string(&[Name])?)))
        };
        pairing.unique_by(|node| Some(mix(name(node)?, node.own_hash())));
        pairing.unique_by(|node| Some(mix(name(node)?, signatures.with_links(node))));
        pairing.unique_by(|node| Some(mix(name(node)?, signatures.content(node))));
        pairing.by_id(|node| Some(mix(name(node)?, node.own_hash())));
        pairing.unique_by(|node| Some(mix(title(node)?, names::apart_from(node, &NUMBERS))));
        pairing.unique_by(|node| Some(mix(title(node)?, name(node)?)));
        pairing.by_id(title);
        if !pairing.is_done() {
            let uses = [&pairing.old, &pairing.new].map(|entries| signatures::uses(entries));
            pairing.by_id(|node| Some(mix(kind(node), *uses.iter().find_map(|uses| uses.get(&node))?)));
            // What has only one name, and nothing that uses it, has no more to show than its other values.
            pairing.by_id(|node| {
                let has_evidence = title(node).is_none() && uses.iter().all(|uses| !uses.contains_key(&node));
                let names = [&NUMBERS[..], &[Name, LayerSetName, Location]].concat();
                has_evidence.then(|| mix(kind(node), names::apart_from(node, &names)))
            });
        }

        // One that has the title of another has taken its number by chance.
        let titles = HashSet::from_iter(pairing.old.iter().filter_map(|&node| title(node)));
        let known = HashSet::from_iter(pairing.old.iter().map(|&node| (title(node), name(node))));
        pairing.new.retain(|&node| {
            known.contains(&(title(node), name(node))) || title(node).is_none_or(|title| !titles.contains(&title))
        });
        self.pair_by_name(Role::Entry, pairing);
    }

    /// What one later version has added may be in the other too.
    fn pair_additions(&mut self, role: Role, other: &[Node<'a>], own: &[Node<'a>]) {
        let own_keys = HashSet::from_iter(own.iter().filter_map(|&node| self.key(node)));
        let offered = other.iter().filter(|&&node| self.key(node).is_some_and(|key| !own_keys.contains(&key)));
        let added = own.iter().filter(|&&node| self.key(node).is_none());
        let mut pairing = Pairing::new(offered.copied(), added.copied());
        let Matcher { matched, signatures, .. } = self;
        pairing.in_order_by(|node| Some(mix(name(matched, role, node)?, signatures.with_links(node))));
        pairing.unique_by(|node| if node.is_any(&AIDS) { None } else { name(matched, role, node) });
        self.settle(role, &mut pairing);
    }

    fn note_renumbering(&mut self, objects: &Lists<'a>) {
        let first_ids = HashSet::from_iter(objects[0].iter().map(|&node| (self.key(node), node.id())));
        let first_keys = HashSet::from_iter(first_ids.iter().map(|found| found.0));
        for (number, list) in objects.iter().enumerate().skip(1) {
            let common = Vec::from_iter(list.iter().filter(|&&node| first_keys.contains(&self.key(node))));
            let moved = common.iter().filter(|&&&node| !first_ids.contains(&(self.key(node), node.id()))).count();
            // A fresh export may well start as the last one did, so most is not enough.
            self.matched[number].keeps_ids = moved * 20 <= common.len();
        }
    }

    /// Some programs write an entry again for each user. It is then a value in all versions, as is one without a name.
    fn leave_out_copies(&mut self, entries: &mut Lists<'a>) {
        let Matcher { matched, signatures, .. } = self;
        let name = |node| name(matched, Role::Entry, node);
        let mut copied = HashSet::default();
        for list in entries.iter() {
            let mut seen = HashSet::default();
            for (name, node) in list.iter().filter_map(|&node| Some((name(node)?, node))) {
                if !seen.insert((name, signatures.content(node))) {
                    copied.insert(name);
                }
            }
        }
        for list in entries {
            list.retain(|&node| name(node).is_some_and(|name| !copied.contains(&name)));
        }
    }

    /// A map can outlive its type, gain a second one or pass to another, while objects go on using it. To be the same in
    /// all versions, it is then a value in all.
    fn leave_out_maps_that_change_hands(&mut self, maps: &[Node<'a>]) {
        let mut versions_with: HashMap<u64, usize> = HashMap::default();
        for key in maps.iter().filter_map(|&map| self.key(map)) {
            *versions_with.entry(key).or_default() += 1;
        }
        versions_with.retain(|_, &mut count| count < self.matched.len());
        if versions_with.is_empty() {
            return;
        }
        let mut keys_by_content: HashMap<u64, HashSet<Option<u64>>> = HashMap::default();
        for &map in maps {
            let key = self.key(map);
            if key.is_none_or(|key| versions_with.contains_key(&key)) {
                keys_by_content.entry(self.signatures.content(map)).or_default().insert(key);
            }
        }
        let left_out = HashSet::from_iter(keys_by_content.into_values().filter(|keys| keys.len() > 1).flatten());
        for &map in maps {
            if left_out.contains(&self.key(map)) {
                let matched = &mut self.matched[usize::from(map.version.number)];
                matched.keys.remove(&map.index);
                matched.owners.remove(&map.index);
            }
        }
    }

    /// A part that several objects have is a value.
    fn assign_parts(&mut self, objects: &[Node<'a>]) {
        let mut claims: HashMap<Node, Option<(Node, u64)>> = HashMap::default();
        for &object in objects {
            let mut counts: HashMap<u64, u64> = HashMap::default();
            for part in object.targets() {
                let Some(name) = part_name(part) else { continue };
                let count = counts.entry(name).or_default();
                *count += 1;
                let key = hash::of_all([self.key(object).unwrap_or(0), name, *count]);
                claims.entry(part).and_modify(|claim| *claim = None).or_insert(Some((object, key)));
            }
        }
        for (part, claim) in claims {
            let Some((owner, key)) = claim else { continue };
            self.set(part, Role::Part, key);
            self.matched[usize::from(part.version.number)].owners.insert(part.index, owner.index);
        }
    }
}

/// What tells a part from the others of its owner.
fn part_name(node: Node) -> Option<u64> {
    let label = if node.is(IfcObjectPlacement) {
        return Some(0);
    } else if node.is(IfcRepresentationMap) {
        node.target(MappedRepresentation)?.get(RepresentationIdentifier)
    } else if node.is(IfcGridAxis) {
        node.get(AxisTag)
    } else {
        return None;
    };
    Some(mix(node.entity_hash(), label?.plain_hash()))
}
