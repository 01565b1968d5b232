//! Runs the registry's checks, and after an edit runs again only what read something that changed.

use super::dependencies::{Dependencies, Reads, Unit};
use super::ignored::Ignored;
use super::store::{Batch, Hidden, Kept, Overflow, Store, Waiver};
use super::{Finding, Located, Registry, Report, Selection};
use crate::ifc::summary::Others;
use crate::model::{BlockId, Change, FactId, Facts, Key, Model, NEVER, Place, Run, Stop, Stopped, View};
use crate::text::Span;
use foldhash::HashSet;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

/// Waking other threads costs more than this many units of work, which is about what a keystroke makes.
const FEW_UNITS: usize = 8;

/// A new answer can make further facts stale, a round for each link of a chain. After this many rounds the file is
/// checked afresh, so settling ends whatever the facts do.
const MAX_SETTLING_ROUNDS: usize = 256;

/// What the checks cannot know from the text.
pub trait Surroundings: Sync {
    fn registry(&self) -> &Registry;

    /// Whether a path relative to the model leads nowhere. False where that cannot be told.
    fn is_missing(&self, path: &str) -> bool;

    fn other_models(&self) -> Option<Arc<Others>> {
        None
    }

    /// The files of a name near the model, as paths relative to it.
    fn files_named(&self, _name: &str) -> Vec<String> {
        Vec::new()
    }

    /// Lets a draft take codes and types from the libraries.
    fn equip(&self, draft: &mut crate::edits::Draft) {
        draft.take_from(self.registry().libraries.clone());
    }

    /// Why an editor's text cannot be trusted to be what the file says: the editor has had to guess its encoding.
    fn misreading(&self, _model: &Model) -> Option<String> {
        None
    }

    /// The texts of the base, ours and theirs, while Git has the model in conflict.
    fn versions_in_conflict(&self) -> Option<[String; 3]> {
        None
    }
}

/// Its findings hold for one registry. With other settings, start a new one.
#[derive(Default)]
pub struct Checker {
    store: Store,
    dependencies: Dependencies,
    facts: Arc<Facts>,
    /// `None` until the first run, when everything is stale.
    stale: Option<BTreeSet<Unit>>,
    /// The units whose findings depend on a file beside the model.
    disk_readers: HashSet<Unit>,
    /// The text has one fault that leaves nothing else to check.
    is_foreign: bool,
    selection: Selection,
    /// Only some blocks are checked.
    is_partial: bool,
    /// A check has read how many users an id has.
    reads_counts: bool,
    /// A check has panicked, and some findings may be missing.
    pub met_defect: bool,
}

/// How running some checks ended.
enum Ending {
    Done,
    Stopped,
    Panicked,
}

enum Settling {
    Done,
    Stopped,
    Endless,
}

#[inline(always)]
fn guarded(work: impl FnOnce()) -> Ending {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(()) => Ending::Done,
        Err(payload) if payload.is::<Stopped>() => Ending::Stopped,
        Err(_) => Ending::Panicked,
    }
}

struct Outcome {
    unit: Unit,
    findings: Batch,
    reads: Option<Reads>,
    reads_disk: bool,
    met_defect: bool,
}

fn units(registry: &Registry, blocks: &[BlockId]) -> BTreeSet<Unit> {
    (0..registry.of_file.len()).map(Unit::File).chain(blocks.iter().copied().map(Unit::Block)).collect()
}

fn on_all_cores<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> Option<R> + Sync + Send) -> Vec<R> {
    if items.len() <= FEW_UNITS {
        items.iter().filter_map(work).collect()
    } else {
        items.par_iter().with_max_len(16).filter_map(work).collect()
    }
}

/// Runs steps so that a panic in one spares the others.
#[derive(Default)]
struct Guard {
    met_defect: bool,
}

impl Guard {
    #[inline(always)]
    fn attempt(&mut self, step: impl FnOnce()) -> Result<(), Stopped> {
        match guarded(step) {
            Ending::Done => {}
            Ending::Stopped => return Err(Stopped),
            Ending::Panicked => self.met_defect = true,
        }
        Ok(())
    }
}

fn run_steps(view: &View, unit: Unit, report: &mut Report, guard: &mut Guard) -> Result<(), Stopped> {
    let registry = report.registry;
    if let Unit::File(index) = unit {
        return guard.attempt(|| registry.of_file[index](view, report));
    }
    for record in view.home_records() {
        report.place = Some(record.place);
        for step in &registry.of_records {
            guard.attempt(|| step(record, report))?;
        }
        let Some(it) = record.sound_instance().filter(|_| report.spared != Some(record.place)) else { continue };
        let steps = registry.steps(view.schema, it.entity.name);
        for step in &steps.on_instances {
            guard.attempt(|| step(it, report))?;
        }
        if !steps.on_used_instances.is_empty() && it.may_have_users() {
            for step in &steps.on_used_instances {
                guard.attempt(|| step(it, report))?;
            }
        }
    }
    report.place = None;
    for step in &registry.of_blocks {
        guard.attempt(|| step(view, report))?;
    }
    Ok(())
}

/// `None` if it was stopped.
fn check(run: Run, surroundings: &dyn Surroundings, unit: Unit) -> Option<Outcome> {
    if (run.stop)() {
        return None;
    }
    let view = View::of_run(run, if let Unit::Block(block) = unit { Some(block) } else { None });
    let others = surroundings.other_models();
    let mut report = Report { others: others.as_deref(), ..Report::new(surroundings.registry()) };
    let mut guard = Guard::default();
    run_steps(&view, unit, &mut report, &mut guard).ok()?;
    let reads_disk =
        report.has_read_others || report.findings.iter().any(|(_, finding)| finding.unless_exists.is_some());
    let findings = keep(run.model, surroundings, report.findings);
    let reads = view.into_reads().as_deref().map(Reads::of);
    Some(Outcome { unit, findings, reads, reads_disk, met_defect: guard.met_defect })
}

/// Sets aside what the settings or a record's ignore comment hide, and drops what a file on disk takes back.
fn keep(model: &Model, surroundings: &dyn Surroundings, findings: Vec<(Option<Place>, Finding)>) -> Batch {
    let levels = &surroundings.registry().levels;
    let blocks = findings.iter().filter_map(|(place, _)| Some((*place)?.block));
    let ignored = Ignored::in_blocks(model, blocks, &levels.selection.demanded);
    let (mut kept, mut hidden) = (Vec::new(), Vec::<Hidden>::new());
    for (place, finding) in findings {
        let Finding { code, rule, .. } = finding;
        let is_there = |path: &str| !surroundings.is_missing(path);
        if !levels.looks_for(code, rule) || finding.unless_exists.as_deref().is_some_and(is_there) {
            continue;
        }
        let is_ignored = place.is_some_and(|place| ignored.covers(Some(model.span(place).start), (code.name, rule)));
        let by = match levels.of(code, rule) {
            None => Waiver::Setting,
            Some(_) if is_ignored => Waiver::Comment,
            Some(severity) => {
                kept.push(Kept { finding, severity, place });
                continue;
            }
        };
        match hidden.iter_mut().find(|it| (it.code, it.rule, it.by) == (code, rule, by)) {
            Some(alike) => alike.count += 1,
            None => hidden.push(Hidden { code, rule, by, count: 1 }),
        }
    }
    Batch::new(model, kept, hidden)
}

impl Checker {
    /// Checks a model that will not be edited.
    pub fn once(model: &Model, surroundings: &dyn Surroundings) -> Checker {
        Checker::around(model, model.all(), surroundings, NEVER).expect("nothing stops it")
    }

    /// Checks the statements around `span`, at a cost that does not grow with the file. `None` if it was stopped.
    pub fn around(model: &Model, span: Span, surroundings: &dyn Surroundings, stop: Stop) -> Option<Checker> {
        // What is said of FILE_SCHEMA depends on all records.
        let names_schema =
            model.frame().any(|place| model.span(place).meets(span) && model.is_keyword(place, "FILE_SCHEMA"));
        let blocks = if names_schema { model.block_ids() } else { model.blocks_in(span) };
        let is_partial = blocks.len() < model.block_ids().len();
        let mut checker =
            Checker { stale: Some(units(surroundings.registry(), blocks)), is_partial, ..Checker::default() };
        checker.work(model, surroundings, false, stop).then_some(checker)
    }

    pub fn invalidate(&mut self, change: Change) {
        let Change::Part { removed, stale: blocks, keys, follows_counts } = change else {
            *self = Checker::default();
            return;
        };
        if self.reads_counts && !follows_counts {
            *self = Checker::default();
            return;
        }
        for key in keys {
            self.mark_readers(key);
        }
        self.store.remove_blocks(&removed);
        let Some(stale) = &mut self.stale else { return };
        let blocks: BTreeSet<Unit> = blocks.into_iter().map(Unit::Block).collect();
        // A new block often takes the id of an old one, and then mostly reads the same.
        for unit in removed.into_iter().map(Unit::Block).filter(|unit| !blocks.contains(unit)) {
            self.dependencies.remove(unit);
            self.disk_readers.remove(&unit);
            stale.remove(&unit);
        }
        stale.extend(blocks);
    }

    /// Files beside the model have come or gone, or another model of its federation has changed.
    pub fn invalidate_disk(&mut self) {
        if let Some(stale) = &mut self.stale {
            stale.extend(&self.disk_readers);
        }
    }

    fn mark_readers(&mut self, key: Key) {
        let Some(stale) = &mut self.stale else { return };
        for unit in self.dependencies.readers(key) {
            if let Unit::Fact(id) = unit {
                self.facts.invalidate(id);
            }
            stale.insert(unit);
        }
    }

    /// Checks what is stale. It gives false if `stop` cut it short, and the next call goes on from there.
    pub fn catch_up(&mut self, model: &Model, surroundings: &dyn Surroundings, stop: Stop) -> bool {
        let is_complete = self.work(model, surroundings, true, stop);
        self.reads_counts |= model.has_checked_counts();
        is_complete
    }

    fn work(&mut self, model: &Model, surroundings: &dyn Surroundings, notes_reads: bool, stop: Stop) -> bool {
        let foreign = surroundings.registry().instead.iter().find_map(|check| check(model));
        if foreign.is_some() {
            *self = Checker::default();
        }
        self.is_foreign = foreign.is_some();
        self.store.replace(
            model,
            Unit::Format,
            keep(model, surroundings, Vec::from_iter(foreign.map(|finding| (None, finding)))),
        );
        self.selection = surroundings.registry().levels.selection.clone();
        if self.is_foreign {
            // No selection lets a file pass that is no model.
            (self.selection.selected, self.selection.ignored) = Default::default();
            return true;
        }
        self.stale.get_or_insert_with(|| units(surroundings.registry(), model.block_ids()));
        let facts = self.facts.clone();
        let run = Run { model, facts: &facts, notes_reads, stop };
        match self.settle_facts(run) {
            Settling::Done => {}
            Settling::Stopped => return false,
            Settling::Endless => {
                *self = Checker::default();
                return self.work(model, surroundings, notes_reads, stop);
            }
        }

        self.mark_fresh(Unit::Afterwards);
        let stale = Vec::from_iter(self.stale.iter().flatten().copied());
        let outcomes = on_all_cores(&stale, |&unit| check(run, surroundings, unit));
        let is_complete = outcomes.len() == stale.len();
        let mut all_reads = Vec::new();
        for Outcome { unit, findings, reads, reads_disk, met_defect } in outcomes {
            self.mark_fresh(unit);
            self.store.replace(model, unit, findings);
            all_reads.extend(reads.map(|reads| (unit, reads)));
            self.met_defect |= met_defect;
            if reads_disk {
                self.disk_readers.insert(unit);
            } else {
                self.disk_readers.remove(&unit);
            }
        }
        self.dependencies.update(all_reads);
        self.take_in_facts();
        is_complete && self.review(run, surroundings)
    }

    /// Runs the checks that follow all others. It gives false if it was stopped.
    fn review(&mut self, run: Run, surroundings: &dyn Surroundings) -> bool {
        self.store.replace(run.model, Unit::Afterwards, Batch::EMPTY);
        if self.is_partial {
            return true;
        }
        let (view, mut report) = (View::of_run(run, None), Report::new(surroundings.registry()));
        let (first_findings, _) = self.store.first(run.model, 2, &self.selection.demanded);
        let mut is_complete = true;
        for review in &surroundings.registry().afterwards {
            match guarded(|| review(&view, &first_findings, &mut report)) {
                Ending::Done => {}
                Ending::Stopped => is_complete = false,
                Ending::Panicked => self.met_defect = true,
            }
        }
        self.store.replace(run.model, Unit::Afterwards, keep(run.model, surroundings, report.findings));
        // The facts that it asked for are kept current only while something is known to read them.
        self.dependencies.update(Vec::from_iter(view.into_reads().map(|reads| (Unit::Afterwards, Reads::of(&reads)))));
        self.take_in_facts();
        is_complete
    }

    fn mark_fresh(&mut self, unit: Unit) {
        if let Some(stale) = &mut self.stale {
            stale.remove(&unit);
        }
    }

    /// Works out the stale facts, before any check can read an old answer.
    fn settle_facts(&mut self, run: Run) -> Settling {
        for _ in 0..MAX_SETTLING_ROUNDS {
            let as_fact = |unit: &Unit| if let Unit::Fact(id) = *unit { Some(id) } else { None };
            let stale: Vec<FactId> = self.stale.iter().flatten().rev().map_while(as_fact).collect();
            if stale.is_empty() {
                return Settling::Done;
            }
            if (run.stop)() {
                return Settling::Stopped;
            }
            let has_readers = |id: FactId| self.dependencies.readers(Key::Fact(id)).next().is_some();
            let unsettled = on_all_cores(&stale, |&id| {
                if !has_readers(id) {
                    return Some(id);
                }
                let mut is_known = true;
                let ending = guarded(|| is_known = run.facts.settle(id, &View::of_run(run, None)));
                // After a panic the fact's readers ask for it again, and report the defect.
                (!is_known || matches!(ending, Ending::Panicked)).then_some(id)
            });
            // A fact that had no readers may have gained one in this round, and then it must keep its memo.
            self.take_in_facts();
            for id in unsettled {
                if self.stale.as_ref().is_some_and(|stale| stale.contains(&Unit::Fact(id))) {
                    self.drop_fact(id);
                }
            }
        }
        Settling::Endless
    }

    /// A fact's memo and its reads go together.
    fn drop_fact(&mut self, id: FactId) {
        self.facts.forget(id);
        self.dependencies.remove(Unit::Fact(id));
        self.mark_fresh(Unit::Fact(id));
        self.mark_readers(Key::Fact(id));
    }

    fn take_in_facts(&mut self) {
        let (mut all_reads, mut changed) = (Vec::new(), Vec::new());
        for cached in self.facts.take_newly_cached() {
            self.mark_fresh(Unit::Fact(cached.id));
            all_reads.push((Unit::Fact(cached.id), Reads::of(&cached.reads)));
            if cached.has_changed {
                changed.push(cached.id);
            }
        }
        self.dependencies.update(all_reads);
        for id in changed {
            self.mark_readers(Key::Fact(id));
        }
    }

    /// Adds a finding about the file as it is on disk, until the next run.
    pub fn add_about_format(&mut self, model: &Model, surroundings: &dyn Surroundings, finding: Finding) {
        if !self.is_foreign {
            self.store.replace(model, Unit::Format, keep(model, surroundings, vec![(None, finding)]));
        }
    }

    /// The findings that are not silenced, in the order of the file.
    pub fn findings(&self, model: &Model) -> Vec<Located<&Finding>> {
        let mut findings = self.first_findings(model, usize::MAX).0;
        findings.retain(|found| self.selection.admits(found.finding.code, found.finding.rule));
        findings
    }

    /// The first `limit` findings of each code or rule, at a cost that does not grow with the rest.
    pub fn first_findings(&self, model: &Model, limit: usize) -> (Vec<Located<&Finding>>, Vec<Overflow<'_>>) {
        self.store.first(model, limit, &self.selection.demanded)
    }

    /// What comments and settings hide, whether it is selected or not.
    pub fn hidden(&self, model: &Model) -> Vec<Hidden> {
        self.store.hidden(model, &self.selection.demanded)
    }
}
