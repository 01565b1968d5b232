//! Carries out a draft's changes of properties, all at once.
//!
//! Only then is it known who gets the same change. Those share the new records, a set or property that nobody needs
//! as it was is edited in place, and any other is copied first.

use super::{MemberChange, complex, pass_on_links};
use crate::edits::draft::Deferred;
use crate::edits::{Draft, rewrite};
use crate::ifc::dependents::{self, Kind};
use crate::ifc::properties::{self, member_list};
use crate::model::{Instance, View};
use crate::schema::{AttrName, names::*};
use crate::syntax::strings;
use crate::text::{Edit, Span};
use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use std::rc::Rc;

type IndexMap<K, V> = indexmap::IndexMap<K, V, RandomState>;

/// Complex properties nest no deeper, unless they form a circle.
const MAX_NESTING: usize = 8;

/// The set that a change is made in.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Home {
    Stored(u64),
    New { name: Rc<str>, holds_quantities: bool },
}

/// The change for each object, set and name of a member.
pub type Pending = IndexMap<(u64, Home, Rc<str>), MemberChange>;

/// Objects that get the same changes in the same set.
struct Group<'a> {
    home: Home,
    changes: Vec<MemberChange>,
    objects: Vec<Instance<'a>>,
    /// Nobody needs the set as it was, and this group has it edited.
    is_in_place: bool,
}

impl Group<'_> {
    fn changed_members(&self) -> HashSet<u64> {
        self.changes.iter().filter_map(MemberChange::old_member).collect()
    }
}

impl Deferred for Pending {
    fn count(&self) -> usize {
        self.len()
    }

    fn keep_first(&mut self, count: usize) {
        self.truncate(count);
    }

    fn settle(self: Box<Self>, draft: &mut Draft) {
        settle(draft, *self);
    }
}

fn settle(draft: &mut Draft, pending: Pending) {
    if pending.is_empty() {
        return;
    }
    let view = draft.view();
    let mut groups = grouped(&view, pending);
    choose_in_place(&view, &mut groups);
    let mut settling = Settling {
        view: &view,
        keepers: keepers(&view, &groups),
        versions: HashMap::default(),
        changers: changers(&groups),
        successors: IndexMap::default(),
        left_over: Vec::new(),
    };
    for group in &groups {
        if draft.is_stopped() {
            return;
        }
        settling.apply(draft, group);
        draft.insert_records_before(group.objects[0].place);
    }
    settling.relink(draft);
    settling.remove_left_over(draft);
}

fn grouped<'a>(view: &'a View<'a>, pending: Pending) -> Vec<Group<'a>> {
    let mut by_object: IndexMap<(u64, Home), Vec<MemberChange>> = IndexMap::default();
    for ((object, home, _), change) in pending {
        by_object.entry((object, home)).or_default().push(change);
    }
    let mut groups: IndexMap<_, Vec<Instance>> = IndexMap::default();
    for ((id, home), changes) in by_object {
        let Some(object) = view.instance(id) else { continue };
        // In IFC2X3 a set belongs to at most one type.
        let sole_owner = if view.schema.is_ifc2x3() && object.is(IfcTypeObject) { Some(id) } else { None };
        groups.entry((home, changes, sole_owner)).or_default().push(object);
    }
    let group = |((home, changes, _), objects)| Group { home, changes, objects, is_in_place: false };
    groups.into_iter().map(group).collect()
}

/// Where all owners of a set change it, the largest group keeps the record.
fn choose_in_place(view: &View, groups: &mut [Group]) {
    let mut by_set: HashMap<u64, Vec<usize>> = HashMap::default();
    for (index, group) in groups.iter().enumerate() {
        if let Home::Stored(set) = group.home {
            by_set.entry(set).or_default().push(index);
        }
    }
    for (set, indices) in by_set {
        let Some(set) = view.instance(set) else { continue };
        let changing: HashSet<u64> =
            indices.iter().flat_map(|&index| &groups[index].objects).map(|it| it.id()).collect();
        if !super::is_shared(set, &changing)
            && let Some(&largest) = indices.iter().min_by_key(|&&index| std::cmp::Reverse(groups[index].objects.len()))
        {
            groups[largest].is_in_place = true;
        }
    }
}

/// For each member that some group changes, how many sets will still list it as it was.
fn keepers(view: &View, groups: &[Group]) -> HashMap<u64, usize> {
    let mut keepers = HashMap::default();
    for id in groups.iter().flat_map(|group| &group.changes).filter_map(MemberChange::old_member) {
        keepers.entry(id).or_insert_with(|| view.instance(id).map_or(0, listings));
    }
    for group in groups {
        let Home::Stored(set) = group.home else { continue };
        let members = view.instance(set).into_iter().flat_map(|set| member_list(set).instances());
        let changed = group.changed_members();
        for id in HashSet::from_iter(members.map(Instance::id)) {
            let Some(count) = keepers.get_mut(&id) else { continue };
            match (group.is_in_place, changed.contains(&id)) {
                (true, true) => *count = count.saturating_sub(1),
                (false, false) => *count += 1,
                (true, false) | (false, true) => {}
            }
        }
    }
    keepers
}

fn changers(groups: &[Group]) -> HashMap<u64, usize> {
    let mut counts = HashMap::default();
    for id in groups.iter().flat_map(Group::changed_members) {
        *counts.entry(id).or_default() += 1;
    }
    counts
}

/// How many records list a property as a member. A damaged one may.
pub(super) fn listings(member: Instance) -> usize {
    let may_list = |id: &u64| member.view.instance(*id).is_none_or(|user| !member_list(user).is_unset());
    HashSet::from_iter(member.user_ids().filter(may_list)).len()
}

/// What takes the place of each of an object's sets. A set that has become empty has no successor.
type Successors = Vec<(u64, Option<u64>)>;

struct Settling<'a> {
    view: &'a View<'a>,
    keepers: HashMap<u64, usize>,
    /// The records that have been written for changed members, by their text without the id.
    versions: HashMap<(Option<u64>, String), u64>,
    /// How many groups change each member.
    changers: HashMap<u64, usize>,
    successors: IndexMap<u64, Successors>,
    /// Sets and members that may have lost all their users.
    left_over: Vec<u64>,
}

impl<'a> Settling<'a> {
    fn apply(&mut self, draft: &mut Draft, group: &Group<'a>) {
        let set = match &group.home {
            Home::Stored(set) => *set,
            Home::New { name, holds_quantities } => return create_set(draft, group, name, *holds_quantities),
        };
        let Some(set) = self.view.instance(set) else { return };
        let list = member_list(set);
        let list_name = list.attribute.map_or(HasProperties, |attribute| attribute.name);
        let changed = group.changed_members();
        let is_emptied = group.changes.iter().all(|change| matches!(change, MemberChange::Drop(_)))
            && list.instances().all(|member| changed.contains(&member.id()));
        if group.is_in_place {
            self.left_over.extend(group.changes.iter().filter_map(MemberChange::old_member));
        }
        if is_emptied {
            if group.is_in_place {
                self.left_over.push(set.id());
            }
            return self.succeed(group, set, None);
        }
        let mut edited = set.id();
        if !group.is_in_place {
            edited = draft.copy(set, Vec::new());
            pass_on_links(draft, set, edited);
            self.succeed(group, set, Some(edited));
        }
        let mut nested: IndexMap<u64, complex::Changes> = IndexMap::default();
        for change in &group.changes {
            match *change {
                MemberChange::Within(ref complexes, ref inner) => {
                    nested.entry(complexes[0]).or_default().push((&complexes[1..], inner));
                }
                MemberChange::Add(new) => draft.add_members(edited, list_name, [new]),
                MemberChange::Drop(old) => draft.remove_members(edited, list_name, [old]),
                MemberChange::OfSet { attribute, ref text } => draft.set(edited, attribute, text),
                MemberChange::Detach(old) => {
                    let Some(member) = self.view.instance(old) else { continue };
                    if !self.take_over(old) {
                        let copy = copy_member(draft, member, 0);
                        draft.replace_member(edited, list_name, old, copy);
                    }
                }
                MemberChange::Rewrite { old, attribute, ref text } => {
                    let Some(member) = self.view.instance(old) else { continue };
                    let version = self.version(draft, member, attribute, text);
                    if version != old {
                        draft.replace_member(edited, list_name, old, version);
                    }
                }
            }
        }
        for (old, changes) in nested {
            let Some(member) = self.view.instance(old) else { continue };
            // Another group's copy would share the members that this one edits in place.
            let is_free = self.changers[&old] == 1 && self.take_over(old);
            let version = complex::changed(draft, member, &changes, is_free);
            if version != old {
                draft.replace_member(edited, list_name, old, version);
            }
        }
    }

    fn succeed(&mut self, group: &Group, set: Instance, successor: Option<u64>) {
        for object in &group.objects {
            self.successors.entry(object.id()).or_default().push((set.id(), successor));
        }
    }

    /// Whether nobody needs a member as it was, so that the first who asks can have the record.
    fn take_over(&mut self, member: u64) -> bool {
        let Some(keepers) = self.keepers.get_mut(&member) else { return false };
        let is_free = *keepers == 0;
        *keepers += 1;
        is_free
    }

    /// The record that is `member` with another value.
    fn version(&mut self, draft: &mut Draft, member: Instance, attribute: AttrName, text: &str) -> u64 {
        let (source, value) = (member.text(), member.get(attribute).span());
        let content =
            [&source[Span::new(member.keyword_span().start, value.start)], text, &source[value.end..]].concat();
        // Properties that read alike can differ in their documents and classes.
        let has_links = !dependents::of(member, &[Kind::Association]).is_empty();
        let key = (if has_links { Some(member.id()) } else { None }, content);
        let is_free = self.keepers.get(&member.id()) == Some(&0);
        if let Some(&known) = self.versions.get(&key).filter(|_| !is_free) {
            return known;
        }
        let version = if self.take_over(member.id()) {
            draft.set(member, attribute, text);
            member.id()
        } else {
            let copy = draft.copy(member, vec![Edit::new(value, text)]);
            pass_on_links(draft, member, copy);
            copy
        };
        self.versions.insert(key, version);
        version
    }

    /// Leads the objects from their old sets to the successors.
    fn relink(&mut self, draft: &mut Draft) {
        let mut leaving: IndexMap<(u64, Successors), Vec<Instance>> = IndexMap::default();
        for (&id, successors) in &self.successors {
            let Some(object) = self.view.instance(id) else { continue };
            let successors = HashMap::from_iter(successors.iter().copied());
            let successor = |set: Instance| Some((set.id(), *successors.get(&set.id())?));
            for set in object.get(HasPropertySets).instances() {
                match successor(set) {
                    Some((old, Some(new))) => draft.replace_member(object, HasPropertySets, old, new),
                    Some((old, None)) => draft.remove_members(object, HasPropertySets, [old]),
                    None => {}
                }
            }
            for link in object.users(IfcRelDefinesByProperties, RelatedObjects) {
                let own = Vec::from_iter(link.get(RelatingPropertyDefinition).instances().filter_map(successor));
                if !own.is_empty() {
                    leaving.entry((link.id(), own)).or_default().push(object);
                }
            }
        }
        for ((link, successors), objects) in leaving {
            if let Some(link) = self.view.instance(link) {
                relink_group(draft, link, &successors, &objects);
            }
        }
    }

    fn remove_left_over(&self, draft: &mut Draft) {
        let is_unused = |id: &&u64| self.keepers.get(id).is_none_or(|&keepers| keepers == 0);
        let unused = HashSet::from_iter(self.left_over.iter().filter(is_unused).copied());
        let mut records = Vec::from_iter(unused.into_iter().filter_map(|id| self.view.instance(id)));
        records.sort_by_key(|it| it.id());
        for record in records {
            remove_with_mentions(draft, record);
        }
    }
}

fn relink_group(draft: &mut Draft, link: Instance, successors: &Successors, objects: &[Instance]) {
    let relating = link.get(RelatingPropertyDefinition);
    let successor =
        |set: Instance| successors.iter().find(|(old, _)| *old == set.id()).map_or(Some(set.id()), |it| it.1);
    let sets = Vec::from_iter(relating.instances().filter_map(successor));
    let ids = objects.iter().map(|object| object.id());
    let new_value = match sets[..] {
        [] => return draft.remove_members(link, RelatedObjects, ids),
        [only] if relating.instance().is_some() => format!("#{only}"),
        _ => format!("{}({})", IfcPropertySetDefinitionSet.keyword(), rewrite::list(sets)),
    };
    let has_others = link.get(RelatedObjects).each().nth(objects.len()).is_some();
    if !has_others {
        return draft.set(link, RelatingPropertyDefinition, &new_value);
    }
    draft.remove_members(link, RelatedObjects, ids.clone());
    // A copy of the text would cost each group the whole list of members.
    let related = rewrite::list(ids);
    let mut values = Vec::from([Name, Description].map(|name| (name, link.get(name).source())));
    values.extend([(RelatedObjects, related.as_str()), (RelatingPropertyDefinition, &new_value)]);
    draft.writer().record(link.entity.name, &values);
    draft.insert_records_before(objects[0].place);
}

fn create_set(draft: &mut Draft, group: &Group, name: &str, holds_quantities: bool) {
    let members = rewrite::list(group.changes.iter().filter_map(|change| match change {
        MemberChange::Add(new) => Some(*new),
        _ => None,
    }));
    let method = if name.starts_with("Qto_") { "'BaseQuantities'" } else { "$" };
    let name = strings::quote(name);
    let entity = if holds_quantities { IfcElementQuantity } else { IfcPropertySet };
    let values =
        [(Name, name.as_str()), (HasProperties, &members), (Quantities, &members), (MethodOfMeasurement, method)];
    let set = draft.writer().record(entity, &values);
    let (types, occurrences): (Vec<Instance>, Vec<Instance>) =
        group.objects.iter().partition(|it| it.is(IfcTypeObject));
    for object_type in types {
        draft.add_members(object_type, HasPropertySets, [set]);
    }
    if !occurrences.is_empty() {
        let (related, set) = (rewrite::list(occurrences.iter().map(|it| it.id())), format!("#{set}"));
        let link = [(RelatedObjects, related.as_str()), (RelatingPropertyDefinition, &set)];
        draft.writer().record(IfcRelDefinesByProperties, &link);
    }
}

fn copy_member(draft: &mut Draft, member: Instance, depth: usize) -> u64 {
    let mut edits = Vec::new();
    for (value, inner) in member_list(member).targets() {
        if depth < MAX_NESTING && inner.is_well_formed() {
            edits.push(Edit::new(value.span(), format!("#{}", copy_member(draft, inner, depth + 1))));
        }
    }
    let copy = draft.copy(member, edits);
    pass_on_links(draft, member, copy);
    copy
}

/// Removes a set or member that no object has any more, and takes it out of the relationships that describe it. One
/// that anything else refers to stays.
pub(super) fn remove_with_mentions(draft: &mut Draft, record: Instance) {
    let mentions = super::describing_links(record);
    let is_settled = |id: u64| {
        let is_owner =
            |user: Instance| user.is_any(&[IfcRelDefinesByProperties, IfcTypeObject]) || !member_list(user).is_unset();
        mentions.iter().any(|(link, _)| link.id() == id) || record.view.instance(id).is_some_and(is_owner)
    };
    if !record.user_ids().all(is_settled) && properties::is_member(record) {
        return;
    }
    for (link, list) in mentions {
        draft.remove_members(link, list, [record.id()]);
    }
    draft.remove(record.place);
}
