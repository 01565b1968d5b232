//! Who refers to an id through any attribute, at a cost that does not grow with the file.

use super::{Block, Model, Place};
use foldhash::HashMap;
use std::sync::atomic::Ordering;

/// A count of users that checks can tell from any higher one.
pub const FEW_USERS: usize = 8;

/// How many statements refer to each id. It is made when first asked for, and edits keep it true.
#[derive(Clone)]
pub(super) struct UserCounts {
    /// Few instances have many users, so `u8::MAX` says that the count is in `sparse`.
    dense: Vec<u8>,
    sparse: HashMap<u64, u32>,
}

impl UserCounts {
    fn get(&self, id: u64) -> u32 {
        let dense = usize::try_from(id).ok().and_then(|index| self.dense.get(index));
        match dense {
            Some(&count) if count < u8::MAX => count.into(),
            _ => self.sparse.get(&id).copied().unwrap_or(0),
        }
    }

    /// Counts a block's references in, or with -1 out.
    fn add(&mut self, block: &Block, step: i32) {
        each_target(block, |id| self.change(id, step));
    }

    fn change(&mut self, id: u64, step: i32) {
        let count = self.get(id).saturating_add_signed(step);
        let dense = usize::try_from(id).ok().and_then(|index| self.dense.get_mut(index));
        let small = u8::try_from(count).unwrap_or(u8::MAX);
        if dense.is_none() || small == u8::MAX {
            self.sparse.insert(id, count);
        }
        if let Some(dense) = dense {
            *dense = small;
        }
    }

    /// Follows an edit, and gives the ids whose count changed in a way that a check can tell.
    pub(super) fn replace<'a>(&mut self, old: impl Iterator<Item = &'a Block>, new: &[Block]) -> Vec<u64> {
        let mut steps: HashMap<u64, i32> = HashMap::default();
        old.for_each(|block| each_target(block, |id| *steps.entry(id).or_default() -= 1));
        new.iter().for_each(|block| each_target(block, |id| *steps.entry(id).or_default() += 1));
        let mut changed = Vec::new();
        for (id, step) in steps.into_iter().filter(|&(_, step)| step != 0) {
            let before = self.get(id);
            self.change(id, step);
            if (before.min(self.get(id)) as usize) < FEW_USERS {
                changed.push(id);
            }
        }
        changed
    }
}

/// Visits each id once for each statement that refers to it.
fn each_target(block: &Block, mut visit: impl FnMut(u64)) {
    let mut ids = Vec::new();
    for statement in block.statements.iter() {
        ids.extend(block.references(statement).map(|(id, _)| id));
        ids.sort_unstable();
        ids.dedup();
        ids.drain(..).for_each(&mut visit);
    }
}

impl Model {
    /// How many statements refer to an id.
    pub fn user_count(&self, id: u64) -> usize {
        let count_all = || {
            let mut counts = UserCounts { dense: vec![0; self.ids.dense_range()], sparse: HashMap::default() };
            self.blocks().for_each(|(_, block)| counts.add(block, 1));
            counts
        };
        self.user_counts.get_or_init(count_all).get(id) as usize
    }

    /// As `user_count`. From then on, an edit that changes a count checks the counted instance again.
    pub(super) fn checked_user_count(&self, id: u64) -> usize {
        // Reading first keeps the cores from passing the flag to and fro.
        if !self.counts_are_checked.load(Ordering::Relaxed) {
            self.counts_are_checked.store(true, Ordering::Relaxed);
        }
        self.user_count(id)
    }

    /// Whether a check has read the counts of users.
    pub fn has_checked_counts(&self) -> bool {
        self.counts_are_checked.load(Ordering::Relaxed)
    }

    /// The statements that refer to an id through an indexed attribute or from a damaged record. One may come twice.
    pub fn indexed_users(&self, id: u64) -> impl Iterator<Item = Place> {
        self.postings.links(id)
    }

    /// Up to `limit` of the statements that refer to an id, in the order of the file.
    pub fn users(&self, id: u64, limit: usize) -> Vec<Place> {
        let wanted = self.user_count(id).min(limit);
        let mut users = Vec::from_iter(self.indexed_users(id).take(wanted.saturating_mul(2)));
        users.sort_by_key(|&place| self.file_order(place));
        users.dedup();
        if users.len() < wanted {
            users = self.users_nearest_first(id).take(wanted).collect();
            users.sort_by_key(|&place| self.file_order(place));
        }
        users.truncate(wanted);
        users
    }

    /// Users tend to stand near the definition, so a search that knows their number ends early.
    fn users_nearest_first(&self, id: u64) -> impl Iterator<Item = Place> {
        let home = self.definition(id).map_or(0, |place| self.ranks[place.block.index()] as usize);
        let outwards = (0..self.order.len()).flat_map(move |step| [Some(home + step), home.checked_sub(step + 1)]);
        let blocks = outwards.filter_map(|rank| self.order.get(rank?).copied());
        let places =
            blocks.filter(move |&block| self.block(block).may_refer_to(id)).flat_map(|block| self.places(block));
        places.filter(move |&place| self.references(place).any(|(target, _)| target == id))
    }
}

#[test]
fn counts_follow_edits() {
    use crate::text::Span;
    let text = crate::text::testing::file("IFC4", "#1=IFCCARTESIANPOINT((0.,0.));\n#2=IFCPOLYLINE((#1,#1,#99999));");
    let mut model = Model::read(text.clone().into(), super::Purpose::Editing, &[], Default::default());
    assert_eq!([1, 2, 99999].map(|id| model.user_count(id)), [1, 0, 1]);
    let start = text.find("#99999").unwrap();
    model.edit(Span::new(start, start + 6), "#1));\n#3=IFCPOLYLINE((#1");
    assert_eq!([1, 99999].map(|id| model.user_count(id)), [2, 0]);
    assert_eq!(Vec::from_iter(model.users(1, 9).into_iter().map(|place| model.statement(place).id)), [2, 3]);
}

#[test]
fn a_count_may_pass_the_limit_of_a_byte_both_ways() {
    let mut counts = UserCounts { dense: vec![0; 2], sparse: HashMap::default() };
    let mut after = |step| {
        counts.change(1, step);
        counts.get(1)
    };
    assert_eq!([254, 1, 745, -990, 300].map(&mut after), [254, 255, 1000, 10, 310]);
}
