//! Keeps findings by block, and after an edit checks again only what read something that changed.

use super::silence::{Silencer, Surroundings};
use super::{Anchor, Finding, PASSES, Report, Severity, check_block, structure};
use crate::model::{BlockId, Change, Key, Model, Place, View};
use crate::text::Span;
use foldhash::HashMap;
use rayon::prelude::*;
use std::collections::BTreeSet;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Unit {
    Block(BlockId),
    Pass(u8),
}

#[derive(Default)]
struct Outcome {
    findings: Vec<(Anchor, Finding)>,
    reads: Box<[Key]>,
}

#[derive(Default)]
pub struct Checker {
    /// Only of the units that have any.
    findings: HashMap<Unit, Vec<(Anchor, Finding)>>,
    reads: HashMap<Unit, Box<[Key]>>,
    /// `reads` turned round.
    readers: BTreeSet<(Key, Unit)>,
    /// `None` until the first run, when everything is stale.
    stale: Option<BTreeSet<Unit>>,
    /// The findings about the header, the sections and the file as a whole. They are cheap, so never kept.
    frame: Vec<(Anchor, Finding)>,
    is_foreign: bool,
}

/// A finding at its place in the file.
#[derive(Clone, Debug, PartialEq)]
pub struct Located<F> {
    pub finding: F,
    pub severity: Severity,
    /// What the finding's spans count from.
    pub base: usize,
    pub instance: Option<u64>,
    pub place: Option<Place>,
}

impl<F: std::borrow::Borrow<Finding>> Located<F> {
    pub fn span(&self) -> Span {
        self.finding.borrow().span.shifted(self.base)
    }

    fn with<'a, T>(&'a self, convert: impl Fn(&'a Finding) -> T) -> Located<T> {
        let Located { severity, base, instance, place, .. } = *self;
        Located { finding: convert(self.finding.borrow()), severity, base, instance, place }
    }

    pub fn cloned(&self) -> Located<Finding> {
        self.with(Finding::clone)
    }

    pub fn borrowed(&self) -> Located<&Finding> {
        self.with(|finding| finding)
    }
}

fn all_units(model: &Model, blocks: &[BlockId]) -> BTreeSet<Unit> {
    let passes = (0..PASSES.len() as u8).map(Unit::Pass).filter(|_| model.schema.is_some());
    passes.chain(blocks.iter().copied().map(Unit::Block)).collect()
}

fn check(model: &Model, unit: Unit, notes_reads: bool) -> Outcome {
    let home = if let Unit::Block(block) = unit { Some(block) } else { None };
    let view = if notes_reads { View::noting_reads(model, home) } else { View::new(model) };
    let mut report = Report { home, findings: Vec::new() };
    match unit {
        Unit::Block(block) => check_block(&view, block, &mut report),
        Unit::Pass(pass) => PASSES[usize::from(pass)](&view, &mut report),
    }
    Outcome { findings: report.findings, reads: view.into_reads() }
}

impl Checker {
    /// Checks a model that will not be edited.
    pub fn once(model: &Model) -> Checker {
        Checker::of_units(model, all_units(model, model.block_ids()))
    }

    /// Checks the statements around `span`, at a cost that does not grow with the file.
    pub fn around(model: &Model, span: Span) -> Checker {
        const SMALL_FILE: usize = 1 << 20;
        let mut units = all_units(model, model.blocks_in(span));
        units.retain(|unit| matches!(unit, Unit::Block(_)) || model.len() < SMALL_FILE);
        Checker::of_units(model, units)
    }

    fn of_units(model: &Model, units: BTreeSet<Unit>) -> Checker {
        let mut checker = Checker { stale: Some(units), ..Checker::default() };
        checker.work(model, false, &|| false);
        checker
    }

    pub fn invalidate(&mut self, change: Change) {
        let Change::Part { removed, stale: blocks, keys } = change else { return *self = Checker::default() };
        let Some(mut stale) = self.stale.take() else { return };
        for key in keys {
            let readers = self.readers.range((key, Unit::Block(BlockId::FIRST))..);
            stale.extend(readers.take_while(|reader| reader.0 == key).map(|reader| reader.1));
        }
        let kept: BTreeSet<Unit> = blocks.into_iter().map(Unit::Block).collect();
        for unit in removed.into_iter().map(Unit::Block).filter(|unit| !kept.contains(unit)) {
            self.store(unit, Outcome::default());
            stale.remove(&unit);
        }
        stale.extend(kept);
        self.stale = Some(stale);
    }

    /// Checks what is stale. It gives false if `should_stop` cut it short, and the next call goes on from there.
    pub fn catch_up(&mut self, model: &Model, should_stop: &(dyn Fn() -> bool + Sync)) -> bool {
        self.work(model, true, should_stop)
    }

    fn work(&mut self, model: &Model, notes_reads: bool, should_stop: &(dyn Fn() -> bool + Sync)) -> bool {
        let mut report = Report { home: None, findings: Vec::new() };
        self.is_foreign = !structure::check_file(model, &mut report);
        self.frame = report.findings;
        if self.is_foreign {
            return true;
        }
        let mut stale = self.stale.take().unwrap_or_else(|| all_units(model, model.block_ids()));
        let units = Vec::from_iter(stale.iter().copied());
        let run = |&unit: &Unit| (!should_stop()).then(|| (unit, check(model, unit, notes_reads)));
        // Waking other threads costs more than a keystroke's work.
        let done: Vec<_> = match units.len() <= PASSES.len() + 2 {
            true => units.iter().filter_map(run).collect(),
            false => units.par_iter().with_max_len(16).filter_map(run).collect(),
        };
        if self.readers.is_empty() {
            // Built in one go, the tree is quicker to make and has no half-empty nodes.
            self.readers =
                done.iter().flat_map(|(unit, outcome)| outcome.reads.iter().map(|&key| (key, *unit))).collect();
            self.reads.extend(done.iter().map(|(unit, outcome)| (*unit, outcome.reads.clone())));
        }
        for (unit, outcome) in done {
            stale.remove(&unit);
            self.store(unit, outcome);
        }
        self.stale.insert(stale).is_empty()
    }

    fn store(&mut self, unit: Unit, new: Outcome) {
        let reads = self.reads.entry(unit).or_default();
        if *reads != new.reads {
            reads.iter().for_each(|&key| _ = self.readers.remove(&(key, unit)));
            self.readers.extend(new.reads.iter().map(|&key| (key, unit)));
            *reads = new.reads;
        }
        match new.findings.is_empty() {
            true => self.findings.remove(&unit),
            false => self.findings.insert(unit, new.findings),
        };
    }

    /// Adds a finding about the file as it is on disk, until the next run.
    pub fn add(&mut self, finding: Finding) {
        self.frame.extend((!self.is_foreign).then_some((Anchor::File, finding)));
    }

    /// The findings that are not silenced, in the order of the file.
    pub fn findings<'a>(&'a self, model: &Model, surroundings: &dyn Surroundings) -> Vec<Located<&'a Finding>> {
        let silencer = Silencer::new(model, surroundings);
        // Block by block they come nearly sorted.
        let mut units = Vec::from_iter(self.findings.iter().filter(|_| !self.is_foreign));
        units.sort_by_cached_key(
            |(unit, _)| if let Unit::Block(id) = unit { model.block_start(*id) } else { usize::MAX },
        );
        let outcomes = units.into_iter().flat_map(|(_, findings)| findings);
        let locate = |(anchor, finding): &'a (Anchor, Finding)| {
            let place = match *anchor {
                Anchor::Place(place) => Some(place),
                Anchor::Id(id) => Some(model.definition(id)?),
                Anchor::Block(_) | Anchor::File => None,
            };
            let start = if let Anchor::Block(block) = *anchor { model.block_start(block) } else { 0 };
            let statement = place.map(|place| model.statement(place));
            Some(Located {
                finding,
                severity: silencer.severity(finding, place)?,
                base: place.map_or(start, |place| model.span(place).start),
                instance: statement.filter(|statement| statement.defines_id()).map(|statement| statement.id),
                place,
            })
        };
        let mut located: Vec<_> = self.frame.iter().chain(outcomes).filter_map(locate).collect();
        let rest = |found: &Located<&'a Finding>| (found.severity, found.finding.code.name, &found.finding.message);
        located.sort_by(|a, b| a.span().cmp(&b.span()).then_with(|| rest(a).cmp(&rest(b))));
        located
    }
}
