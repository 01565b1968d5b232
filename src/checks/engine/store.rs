//! The findings of a file, kept by kind and block, so that the first few of each kind are found without the rest.

use super::dependencies::Unit;
use super::ignored::Ignored;
use super::{Code, Finding, Names, RuleName, Severity};
use crate::model::{BlockId, Instance, Model, Place, View};
use crate::schema::names::{IfcObjectDefinition, IfcRelationship};
use crate::text::Span;
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;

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

    /// The object that a finding on a relationship marks among its members.
    pub fn blamed_member<'a>(&self, view: &'a View<'a>) -> Option<Instance<'a>> {
        let (record, span) = (view.at(self.place?)?, self.finding.borrow().span);
        if !record.is(IfcRelationship) {
            return None;
        }
        let member = view.instance(record.text().get(span.start..span.end)?.strip_prefix('#')?.parse().ok()?)?;
        if member.is(IfcObjectDefinition) { Some(member) } else { None }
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

/// A finding as it is kept, which edits elsewhere do not change.
pub struct Kept {
    pub finding: Finding,
    pub severity: Severity,
    pub place: Option<Place>,
}

impl Kept {
    /// `origin` is the start of the block, or of the file.
    fn locate(&self, model: &Model, origin: usize) -> Located<&Finding> {
        let statement = self.place.map(|place| model.statement(place));
        Located {
            finding: &self.finding,
            severity: self.severity,
            base: self.place.map_or(origin, |place| model.span(place).start),
            instance: statement.filter(|statement| statement.defines_id()).map(|statement| statement.id),
            place: self.place,
        }
    }
}

/// A code with its rule.
pub type Kind = (&'static str, Option<RuleName>);

/// Findings of one kind that are not shown.
#[derive(Clone, Copy)]
pub struct Hidden {
    pub code: &'static Code,
    pub rule: Option<RuleName>,
    pub by: Waiver,
    pub count: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Waiver {
    Comment,
    Setting,
}

/// The findings of one unit.
pub struct Batch {
    /// Each kind in the order of the file.
    kinds: BTreeMap<Kind, Vec<Kept>>,
    hidden: Vec<Hidden>,
}

impl Batch {
    pub const EMPTY: Batch = Batch { kinds: BTreeMap::new(), hidden: Vec::new() };

    pub fn new(model: &Model, findings: Vec<Kept>, hidden: Vec<Hidden>) -> Batch {
        let mut kinds: BTreeMap<Kind, Vec<Kept>> = BTreeMap::new();
        for kept in findings {
            kinds.entry((kept.finding.code.name, kept.finding.rule)).or_default().push(kept);
        }
        for findings in kinds.values_mut() {
            findings.sort_by_cached_key(|kept| kept.locate(model, 0).span());
            findings.shrink_to_fit();
        }
        Batch { kinds, hidden }
    }
}

/// Where the findings of one kind are.
#[derive(Default)]
struct Holders {
    count: usize,
    /// In the order of the file, which edits do not change.
    blocks: Vec<BlockId>,
    of_file: Vec<Unit>,
}

/// The findings of one kind that are beyond the limit.
pub struct Overflow<'a> {
    pub first: Located<&'a Finding>,
    pub count: usize,
}

impl<'a> Overflow<'a> {
    /// Keeps the first `limit` findings of each kind, and gives what is beyond them.
    pub fn cut_off(findings: &mut Vec<Located<&'a Finding>>, limit: usize) -> Vec<Overflow<'a>> {
        let mut counts: HashMap<Kind, usize> = HashMap::default();
        let mut overflows: BTreeMap<Kind, Overflow> = BTreeMap::new();
        findings.retain(|found| {
            let kind = (found.finding.code.name, found.finding.rule);
            let count = counts.entry(kind).or_default();
            *count += 1;
            if *count > limit {
                overflows.entry(kind).or_insert_with(|| Overflow { first: found.clone(), count: 0 }).count += 1;
            }
            *count <= limit
        });
        overflows.into_values().collect()
    }
}

#[derive(Default)]
pub struct Store {
    /// Only of the units that have any.
    batches: HashMap<Unit, Batch>,
    kinds: HashMap<Kind, Holders>,
}

impl Store {
    pub fn replace(&mut self, model: &Model, unit: Unit, batch: Batch) {
        let position = |blocks: &[BlockId], block| {
            blocks.partition_point(|&other| {
                model.file_order(Place { block: other, index: 0 }) < model.file_order(Place { block, index: 0 })
            })
        };
        for (kind, findings) in self.batches.remove(&unit).into_iter().flat_map(|old| old.kinds) {
            let holders = self.kinds.entry(kind).or_default();
            holders.count -= findings.len();
            match unit {
                Unit::Block(block) => _ = holders.blocks.remove(position(&holders.blocks, block)),
                _ => holders.of_file.retain(|&other| other != unit),
            }
        }
        for (&kind, findings) in &batch.kinds {
            let holders = self.kinds.entry(kind).or_default();
            holders.count += findings.len();
            match unit {
                Unit::Block(block) => holders.blocks.insert(position(&holders.blocks, block), block),
                _ => holders.of_file.push(unit),
            }
        }
        if !batch.kinds.is_empty() || !batch.hidden.is_empty() {
            self.batches.insert(unit, batch);
        }
    }

    /// Drops the findings of blocks that are no longer in the model.
    pub fn remove_blocks(&mut self, blocks: &[BlockId]) {
        let mut affected = HashSet::default();
        for batch in blocks.iter().filter_map(|&block| self.batches.remove(&Unit::Block(block))) {
            for (kind, findings) in batch.kinds {
                self.kinds.entry(kind).or_default().count -= findings.len();
                affected.insert(kind);
            }
        }
        let mut gone = blocks.to_vec();
        gone.sort_unstable();
        for kind in affected {
            self.kinds.entry(kind).or_default().blocks.retain(|block| gone.binary_search(block).is_err());
        }
    }

    /// One kind may come several times.
    pub fn hidden(&self, model: &Model, demanded: &Names) -> Vec<Hidden> {
        let (ignored, mut hidden) = (Ignored::in_file(model, demanded), Vec::new());
        for batch in self.batches.values() {
            hidden.extend(&batch.hidden);
            for (&(_, rule), findings) in batch.kinds.iter().filter(|(kind, _)| ignored.covers(None, **kind)) {
                hidden.push(Hidden {
                    code: findings[0].finding.code,
                    rule,
                    by: Waiver::Comment,
                    count: findings.len(),
                });
            }
        }
        hidden
    }

    /// The first `limit` findings of each kind in the order of the file, and what is beyond them.
    pub fn first(&self, model: &Model, limit: usize, demanded: &Names) -> (Vec<Located<&Finding>>, Vec<Overflow<'_>>) {
        let ignored = Ignored::in_file(model, demanded);
        let (mut shown, mut overflows) = (Vec::new(), Vec::new());
        let wanted = limit.saturating_add(1);
        for (kind, holders) in self.kinds.iter().filter(|(kind, _)| !ignored.covers(None, **kind)) {
            let of_unit = |unit: Unit| {
                let origin = if let Unit::Block(block) = unit { model.block_start(block) } else { 0 };
                self.batches[&unit].kinds[kind].iter().map(move |kept| kept.locate(model, origin)).take(wanted)
            };
            let mut found =
                Vec::from_iter(holders.blocks.iter().flat_map(|&block| of_unit(Unit::Block(block))).take(wanted));
            found.extend(holders.of_file.iter().flat_map(|&unit| of_unit(unit)));
            if found.len() > limit {
                sort(&mut found);
                overflows.push(Overflow { first: found.swap_remove(limit), count: holders.count - limit });
                found.truncate(limit);
            }
            shown.append(&mut found);
        }
        sort(&mut shown);
        overflows.sort_by_key(|overflow| (overflow.first.span(), overflow.first.finding.name()));
        (shown, overflows)
    }
}

fn sort(findings: &mut [Located<&Finding>]) {
    fn rest<'a>(found: &Located<&'a Finding>) -> impl Ord + use<'a> {
        (found.severity, found.finding.code.name, &found.finding.message)
    }
    findings.sort_by(|a, b| a.span().cmp(&b.span()).then_with(|| rest(a).cmp(&rest(b))));
}
