//! The errors that a changed model has, and the models that it was made from had not.

use super::{Checker, Code, Finding, Levels, Located, Registry, RuleName, Severity, Surroundings};
use crate::model::{Model, NEVER, Stop};
use crate::schema::{AttrName, TypeName};
use foldhash::HashMap;
use regex::Regex;
use std::fmt;
use std::hash::Hash;
use std::sync::LazyLock;

pub type Errors = Vec<Located<Finding>>;

#[derive(Default)]
pub struct Verdict {
    /// In the result.
    pub new: Errors,
    /// In the original. They are not looked for if the result has no error at all.
    pub old: Errors,
}

#[derive(Debug)]
pub enum Unchecked {
    Stopped,
    Defect,
}

impl fmt::Display for Unchecked {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Unchecked::Stopped => "it was cancelled",
            Unchecked::Defect => "an internal error stopped a check; please report it",
        })
    }
}

/// The checks that find errors by default. No settings count, so that the verdict is the standard's.
pub(super) struct Standard(pub Registry);

static STANDARD: LazyLock<Standard> = LazyLock::new(|| {
    let lesser = Code::all().filter(|code| code.severity != Severity::Error).map(|code| (code.name, None));
    Standard(Registry::new(super::all(), Levels { codes: lesser.collect(), ..Levels::default() }))
});

impl Surroundings for Standard {
    fn registry(&self) -> &Registry {
        &self.0
    }

    fn is_missing(&self, _: &str) -> bool {
        false
    }
}

pub fn errors_of(model: &Model, stop: Stop) -> Result<Errors, Unchecked> {
    let checker = Checker::around(model, model.all(), &*STANDARD, stop).ok_or(Unchecked::Stopped)?;
    if checker.met_defect {
        return Err(Unchecked::Defect);
    }
    Ok(checker.findings(model).iter().filter(|found| found.severity == Severity::Error).map(Located::cloned).collect())
}

/// `result` has kept the ids of `original`. `other` is a version that it has taken records from, under any ids.
pub fn new_errors(result: &Model, original: &Model, other: Option<&Model>, stop: Stop) -> Result<Verdict, Unchecked> {
    new_among(errors_of(result, stop)?, result, original, other, stop)
}

/// As [`new_errors`], given all errors of the result.
pub fn new_among(
    mut new: Errors,
    result: &Model,
    original: &Model,
    other: Option<&Model>,
    stop: Stop,
) -> Result<Verdict, Unchecked> {
    if new.is_empty() {
        return Ok(Verdict::default());
    }
    let old = errors_of(original, stop)?;
    let mut unmatched = old.clone();
    cancel(&mut new, &mut unmatched, |found| (in_record(found), found.finding.attribute, found.finding.rule));
    if result.schema_or_default() != original.schema_or_default() {
        // Releases give one rule or attribute different names.
        cancel(&mut new, &mut unmatched, |found| (in_record(found), found.finding.attribute));
        cancel(&mut new, &mut unmatched, in_record);
    }
    if new.is_empty() {
        return Ok(Verdict { new, old });
    }

    // A shared record is copied before it is changed, and the copy has the faults of its original.
    let mut known = tally(old.iter().map(|found| Fault::of(found, original)));
    let is_new_record = |found: &Located<Finding>| found.instance.is_some_and(|id| original.definition(id).is_none());
    new.retain(|found| !(is_new_record(found) && known.contains_key(&Fault::of(found, result))));

    if let Some(other) = other.filter(|_| !new.is_empty()) {
        let all = errors_of(other, stop)?;
        let faults = all.iter().map(|found| Fault::of(found, other));
        let mut only_theirs = tally(faults.filter(|fault| !take_one(&mut known, fault)));
        new.retain(|found| !take_one(&mut only_theirs, &Fault::of(found, result)));
    }
    Ok(Verdict { new, old })
}

/// The errors of `result` beyond those that `original` has, whatever the ids of their records.
pub fn under_any_ids(result: &Model, original: &Model) -> Result<Errors, Unchecked> {
    let mut new = errors_of(result, NEVER)?;
    if !new.is_empty() {
        let mut known =
            tally(errors_of(original, NEVER)?.iter().map(|found| Fault::of(found, original).without_wording()));
        new.retain(|found| !take_one(&mut known, &Fault::of(found, result).without_wording()));
    }
    Ok(new)
}

fn in_record(found: &Located<Finding>) -> (Option<u64>, &'static str) {
    (found.instance, found.finding.code.name)
}

/// Takes out of both lists the pairs that have one key.
fn cancel<K: Hash + Eq>(new: &mut Errors, old: &mut Errors, key: impl Fn(&Located<Finding>) -> K) {
    let (mut of_new, mut of_old) = (tally(new.iter().map(&key)), tally(old.iter().map(&key)));
    new.retain(|found| !take_one(&mut of_old, &key(found)));
    old.retain(|found| !take_one(&mut of_new, &key(found)));
}

pub(super) fn tally<K: Hash + Eq>(keys: impl Iterator<Item = K>) -> HashMap<K, usize> {
    let mut counts = HashMap::default();
    for key in keys {
        *counts.entry(key).or_default() += 1;
    }
    counts
}

fn take_one<K: Hash + Eq>(counts: &mut HashMap<K, usize>, key: &K) -> bool {
    let Some(count @ 1..) = counts.get_mut(key) else { return false };
    *count -= 1;
    true
}

/// An error apart from any ids.
#[derive(PartialEq, Eq, Hash)]
struct Fault {
    entity: Option<TypeName>,
    attribute: Option<AttrName>,
    rule: Option<RuleName>,
    message: String,
}

impl Fault {
    fn without_wording(self) -> Fault {
        Fault { message: String::new(), ..self }
    }

    fn of(found: &Located<Finding>, model: &Model) -> Fault {
        static ID: LazyLock<Regex> = LazyLock::new(|| Regex::new("#[0-9]+").expect("the pattern is valid"));
        let Finding { attribute, rule, ref message, .. } = found.finding;
        let entity = found.place.and_then(|place| model.statement(place).entity);
        Fault { entity, attribute, rule, message: ID.replace_all(message, "#").into_owned() }
    }
}

/// `#12: the message [code]`
pub fn described(found: &Located<Finding>) -> String {
    let record = found.instance.map_or(String::new(), |id| format!("#{id}: "));
    format!("{record}{} [{}]", found.finding.message, found.finding.code.name)
}
