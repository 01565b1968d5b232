//! Relationships that put many members under one holder: a storey, a type, a group, a material or a document.

use super::change::Membership;
use super::{Draft, Subject};
use crate::ifc::register;
use crate::ifc::spatial::Link;
use crate::model::Instance;
use crate::schema::names::*;

impl Draft<'_> {
    /// Puts a member under a holder, in the holder's relationship of this kind, which is made if it has none.
    pub fn link(&mut self, link: Link, holder: u64, member: u64) {
        if self.is_linked(link, holder, member) {
            return;
        }
        let view = self.view();
        let relationship = self.record_for(link.entity, &holder.to_string(), |draft| {
            let stored = view.instance(holder).map(|holder| holder.users(link.entity, link.holder));
            if let Some(found) = stored.into_iter().flatten().find(|&it| draft.can_join(it, link)) {
                return found.id();
            }
            let holder = format!("#{holder}");
            let values = [(link.holder, holder.as_str()), (link.members, "()")];
            draft.writer().record(link.entity, &values)
        });
        self.add_members(relationship, link.members, [member]);
        self.joined.entry(member).or_default().push(relationship);
    }

    /// Thousands of holders may gain one member, as documents do their project. So of the relationships that the member
    /// has joined only the holder's is asked, and a new holder has none in the model.
    fn is_linked(&mut self, link: Link, holder: u64, member: u64) -> bool {
        let stored = match (self.view.instance(holder), self.view.instance(member)) {
            (Some(holder), Some(member)) => link.between(holder, member).into_iter().map(Instance::id).collect(),
            _ => Vec::new(),
        };
        let joined = Vec::from_iter(self.known_record(link.entity, &holder.to_string()));
        self.links_among(link, member, stored, joined).iter().any(|&(_, other)| other == holder)
    }

    /// A subtype, or a limit on the kind of members, would say more of a new member than was meant.
    fn can_join(&self, relationship: Instance, link: Link) -> bool {
        let says_no_more = relationship.entity.name == link.entity
            && !register::is_enrolment(relationship)
            && matches!(relationship.get(RelatedObjectsType).enumeration(), None | Some("NOTDEFINED"));
        let is_sound = relationship.get(link.members).items().is_some() && !relationship.is_ambiguous();
        says_no_more && is_sound && !self.is_removed(relationship)
    }

    /// Takes a member away from those of its holders that `is_left` picks.
    pub fn unlink(&mut self, link: Link, member: u64, is_left: impl Fn(u64) -> bool) {
        for (relationship, holder) in self.links_of(link, member) {
            if is_left(holder) {
                self.remove_members(relationship, link.members, [member]);
            }
        }
    }

    /// As `unlink` for one holder, at a cost that does not grow with the others.
    pub fn unlink_from(&mut self, link: Link, holder: Instance, member: Instance) {
        for relationship in link.between(holder, member) {
            self.remove_members(relationship, link.members, [member.id()]);
        }
    }

    /// A material usage is not valid without an association, so it goes with its last one.
    pub(super) fn remove_abandoned_usages(&mut self) {
        let view = self.view();
        let removed = self.removed.iter().filter_map(|&subject| match subject {
            Subject::Stored(place) => view.at(place),
            Subject::Id(_) => None,
        });
        let holders = removed.filter(|it| it.is(IfcRelAssociatesMaterial)).map(|it| it.get(RelatingMaterial));
        let mut usages = Vec::from_iter(holders.filter_map(|holder| holder.instance()));
        usages.retain(|it| it.is_any(&[IfcMaterialLayerSetUsage, IfcMaterialProfileSetUsage]));
        usages.sort_by_key(|usage| usage.id());
        usages.dedup();
        for usage in usages {
            let has_gained_one = self.known_record(IfcRelAssociatesMaterial, &usage.id().to_string()).is_some();
            let mut users = self.model.indexed_users(usage.id());
            if !has_gained_one && users.all(|place| self.removed.contains(&Subject::Stored(place))) {
                self.removed.insert(Subject::Stored(usage.place));
            }
        }
    }

    /// The holders that a member has after the steps so far.
    pub fn holders(&mut self, link: Link, member: u64) -> Vec<u64> {
        self.links_of(link, member).into_iter().map(|(_, holder)| holder).collect()
    }

    /// The relationships that have this member now, each with its holder.
    fn links_of(&mut self, link: Link, member: u64) -> Vec<(u64, u64)> {
        let joined = self.joined.get(&member).cloned().unwrap_or_default();
        self.links_among(link, member, self.stored_links(link, member), joined)
    }

    fn stored_links(&self, link: Link, member: u64) -> Vec<u64> {
        let stored = self.view.instance(member).map(|member| link.above(member)).unwrap_or_default();
        stored.into_iter().map(Instance::id).collect()
    }

    /// `stored` have the member in the model, and `joined` may have gained it since.
    fn links_among(&mut self, link: Link, member: u64, stored: Vec<u64>, joined: Vec<u64>) -> Vec<(u64, u64)> {
        let stored_count = stored.len();
        let mut seen = foldhash::HashSet::default();
        let mut links = Vec::new();
        for (index, id) in stored.into_iter().chain(joined).enumerate() {
            let Some(subject) = self.resolve(id.into()) else { continue };
            let membership = self.changes.get(&(subject, link.members)).and_then(|change| change.membership(member));
            let is_member = membership.map_or(index < stored_count, |membership| membership == Membership::Added);
            if !is_member || self.removed.contains(&subject) || !self.is_of(subject, link) {
                continue;
            }
            let holder = self.value(subject, link.holder).and_then(|text| text.strip_prefix('#')?.parse().ok());
            if let Some(holder) = holder
                && seen.insert(id)
            {
                links.push((id, holder));
            }
        }
        links
    }

    fn is_of(&self, subject: Subject, link: Link) -> bool {
        let entity = match subject {
            Subject::Stored(place) => self.model.statement(place).entity,
            Subject::Id(id) => self.new_lines[self.new_ids[&id]].entity(),
        };
        entity.is_some_and(|entity| self.view.schema.is_a(entity, link.entity))
    }
}
