//! Attaches entries to the objects that their rows name. Only `$` detaches.

use super::headings::Role;
use super::targets::Targets;
use super::{Entry, Import};
use crate::edits::register::{attach, detach};
use crate::exchange::register::Register;
use crate::exchange::register::columns::Heading;
use crate::ifc::register;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::text::words;
use foldhash::{HashMap, HashSet};

const HEADINGS: [Heading; 2] = [Heading::AttachedTo, Heading::GlobalIds];

/// What each entry is attached to by now. A document or library counts as attached where its references are.
#[derive(Default)]
pub struct Attached(HashMap<u64, HashSet<u64>>);

impl Attached {
    pub fn of(&mut self, view: &View, entry: u64) -> &mut HashSet<u64> {
        let stored =
            || view.instance(entry).into_iter().flat_map(register::all_attached_to).map(Instance::id).collect();
        self.0.entry(entry).or_insert_with(stored)
    }
}

#[derive(Default)]
struct Progress {
    attached: Attached,
    /// What the changed cells of each entry name.
    named: HashMap<u64, HashSet<u64>>,
    /// The wholes of which a reference was detached.
    loosened: HashSet<u64>,
}

impl<'a> Import<'a, '_> {
    pub(super) fn write_attachments(&mut self) -> Attached {
        let mut targets = Targets::new(self.view);
        targets.is_one_of_several = self.model.is_one_of_several;
        let mut progress = Progress::default();
        let mut rows = self.rows();
        let with_rows = HashSet::from_iter(rows.iter().map(|(_, entry)| entry.id));
        rows.sort_by_key(|(_, entry)| entry.is_whole());
        for (row, entry) in rows {
            if HEADINGS.iter().any(|&heading| self.is_unset(heading, row)) {
                self.detach_all(entry, &with_rows, &mut progress);
                continue;
            }
            for (role, target) in self.targets_of(row, entry, &mut targets, &mut progress) {
                if !progress.attached.of(self.view, entry.id).insert(target.id()) {
                    continue;
                }
                if let Some(whole) = self.owner(entry) {
                    progress.attached.of(self.view, whole).insert(target.id());
                }
                self.changed.insert(entry.id);
                if let Err(cause) = attach(self.draft, entry.entity, entry.id, target) {
                    self.refuse(role, row, cause);
                    break;
                }
            }
        }
        let omits_some =
            |(id, named): &(&u64, &HashSet<u64>)| progress.attached.0.get(id).is_some_and(|all| !all.is_subset(named));
        let count = progress.named.iter().filter(omits_some).count();
        if count > 0 {
            let rows = words::count(count, "row");
            self.outcome.warnings.push(format!(
                "the objects that {rows} no longer named stay attached; `$` or `ifcls edit --drop` detaches"
            ));
        }
        progress.attached
    }

    /// The document or library of a reference.
    fn owner(&self, entry: Entry) -> Option<u64> {
        entry.whole.filter(|_| self.register != Register::Classifications)
    }

    fn targets_of(
        &mut self,
        row: usize,
        entry: Entry,
        targets: &mut Targets<'a>,
        progress: &mut Progress,
    ) -> Vec<(Role, Instance<'a>)> {
        let mut found = Vec::new();
        let has_global_ids = self.is_news(Heading::GlobalIds, row, entry.id);
        for heading in HEADINGS {
            if !self.is_news(heading, row, entry.id) && !progress.loosened.contains(&entry.id) {
                // The other models must learn that these are here.
                if let Some(text) = self.text(heading, row).filter(|_| self.model.is_one_of_several) {
                    _ = targets.named_by(text, true);
                }
                continue;
            }
            let Some(text) = self.text(heading, row) else { continue };
            match targets.named_by(text, has_global_ids) {
                Ok(named) => {
                    progress.named.entry(entry.id).or_default().extend(named.iter().map(|it| it.id()));
                    found.extend(named.into_iter().map(|it| (heading.into(), it)));
                }
                Err(cause) => self.refuse(heading, row, cause),
            }
        }
        if self.is_news(Role::RowName, row, entry.id)
            && let Some(name) = self.text(Role::RowName, row)
        {
            let cited = self
                .external_record(row, targets)
                .filter(|it| it.is(IfcObjectDefinition) && it.get(Name).text().as_deref() == Some(name));
            match cited.map_or_else(|| targets.in_cobie(self.text(Role::SheetName, row), name), |it| Ok(vec![it])) {
                Ok(named) => found.extend(named.into_iter().map(|it| (Role::RowName, it))),
                Err(cause) => self.refuse(Role::RowName, row, cause),
            }
            if cited.is_some() {
                targets.sought.push((name.to_owned(), None));
            }
        }
        for (what, cause) in targets.sought.drain(..) {
            self.outcome.share.note(row, &what, cause.map(|cause| format!("{}: {cause}", self.table.place(row))));
        }
        found
    }

    /// References with rows of their own are left to those.
    fn detach_all(&mut self, entry: Entry, with_rows: &HashSet<u64>, progress: &mut Progress) {
        let Some(it) = self.stored(entry.id) else { return };
        let mut holders = vec![it];
        if entry.is_whole() && self.register != Register::Classifications {
            holders.extend(register::children(it).filter(|reference| !with_rows.contains(&reference.id())));
        }
        for target in register::all_attached_to(it) {
            for &holder in &holders {
                detach(self.draft, holder, target.id());
            }
            if let Some(whole) = self.owner(entry) {
                progress.attached.of(self.view, whole).remove(&target.id());
                progress.loosened.insert(whole);
            }
            self.changed.insert(entry.id);
        }
    }
}
