//! Attaches entries to the objects that their rows name. Only `$` detaches.

use super::headings::Role;
use super::targets::Targets;
use super::{Entry, Import};
use crate::edits::register::{attach, detach};
use crate::exchange::register::Register;
use crate::exchange::register::columns::Heading;
use crate::ifc::register;
use crate::model::Instance;
use crate::text::words;
use foldhash::{HashMap, HashSet};

const HEADINGS: [Heading; 2] = [Heading::AttachedTo, Heading::GlobalIds];

#[derive(Default)]
struct Progress {
    /// What each entry is attached to by now. A document or library counts as attached where its references are.
    attached: HashMap<u64, HashSet<u64>>,
    /// What the changed cells of each entry name.
    named: HashMap<u64, HashSet<u64>>,
    /// The wholes of which a reference was detached.
    loosened: HashSet<u64>,
}

impl<'a> Import<'a, '_> {
    pub(super) fn write_attachments(&mut self) {
        let mut targets = Targets::new(self.view);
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
                if !self.attached(entry.id, &mut progress).insert(target.id()) {
                    continue;
                }
                if let Some(whole) = self.owner(entry) {
                    self.attached(whole, &mut progress).insert(target.id());
                }
                self.changed.insert(entry.id);
                if let Err(cause) = attach(self.draft, entry.entity, entry.id, target) {
                    self.refuse(role, row, cause);
                    break;
                }
            }
        }
        let omits_some =
            |(id, named): &(&u64, &HashSet<u64>)| progress.attached.get(id).is_some_and(|all| !all.is_subset(named));
        let count = progress.named.iter().filter(omits_some).count();
        if count > 0 {
            let rows = words::count(count, "row");
            self.outcome.warnings.push(format!(
                "the objects that {rows} no longer named stay attached; `$` or `ifcls edit --drop` detaches"
            ));
        }
    }

    /// The document or library of a reference.
    fn owner(&self, entry: Entry) -> Option<u64> {
        entry.whole.filter(|_| self.register != Register::Classifications)
    }

    fn attached<'p>(&self, id: u64, progress: &'p mut Progress) -> &'p mut HashSet<u64> {
        let stored = || {
            self.stored(id).map(register::all_attached_to).unwrap_or_default().into_iter().map(Instance::id).collect()
        };
        progress.attached.entry(id).or_insert_with(stored)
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
            match targets.in_cobie(self.text(Role::SheetName, row), name) {
                Ok(target) => found.push((Role::RowName, target)),
                Err(cause) => self.refuse(Role::RowName, row, cause),
            }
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
                self.attached(whole, progress).remove(&target.id());
                progress.loosened.insert(whole);
            }
            self.changed.insert(entry.id);
        }
    }
}
