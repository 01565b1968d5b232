//! The shapes that most rules take, each with its wording.

pub(super) use super::{Rule, Verdict, Wanted};
pub(super) use crate::checks::phrases::{alternatives, shown, subject, what_is};
pub(super) use crate::model::{Instance, Value};
pub(super) use crate::schema::{AttrName, TypeName, names::*};
pub(super) use crate::text::words::{count, join, quoted};

use super::WHERE_RULE;
use crate::checks::{Finding, Fix};
use crate::schema::nearest;
use crate::text::words;

/// A violation at a value of the instance being checked.
#[cold]
pub fn fault(value: Value, message: impl Into<String>) -> Verdict {
    Some(Finding::at(&WHERE_RULE, value, message))
}

/// A violation that no attribute of the instance can mend.
#[cold]
pub fn fault_of(it: Instance, message: impl Into<String>) -> Verdict {
    Some(Finding::new(&WHERE_RULE, it.keyword_span(), message))
}

pub fn required(it: Instance, name: AttrName) -> Verdict {
    if !it.get(name).is_unset() {
        return None;
    }
    fault(it.get(name), format!("{name} is unset, but an {} needs one", it.entity.name))
}

pub fn any_of(it: Instance, names: &[AttrName]) -> Verdict {
    if !names.iter().all(|&name| it.get(name).is_unset()) {
        return None;
    }
    let present = names.iter().filter(|&&name| it.entity.position(name).is_some());
    fault(it.get_any(names), format!("an {} needs at least one of {}", it.entity.name, join(present, "and")))
}

pub fn implies(it: Instance, given: AttrName, needed: AttrName) -> Verdict {
    if !it.get(needed).is_unset() || !it.get(given).exists()? {
        return None;
    }
    fault(it.get(needed), format!("{given} is set, so {needed} must be set too"))
}

pub fn both_or_neither(it: Instance, a: AttrName, b: AttrName) -> Verdict {
    implies(it, a, b).or_else(|| implies(it, b, a))
}

/// USERDEFINED must come with a text that says what it stands for.
pub fn user_defined(it: Instance, choice: AttrName, text: AttrName) -> Verdict {
    if !it.get(text).is_unset() || it.get(choice).enumeration()? != "USERDEFINED" {
        return None;
    }
    let what = match choice {
        PredefinedType => {
            format!("name the kind of {}", words::spaced(it.entity.name.as_str().trim_end_matches("Type")))
        }
        _ => "say what it stands for".to_owned(),
    };
    fault(it.get(text), format!("{choice} is USERDEFINED, so {text} must {what}"))
}

pub fn enum_is(it: Instance, name: AttrName, wanted: &str) -> Verdict {
    let (value, found) = (it.get(name), it.get(name).enumeration().filter(|&found| found != wanted)?);
    let finding = fault(value, format!("{name} is {found}, but an {} needs {wanted}", it.entity.name))?;
    Some(finding.fix(Fix::write(value.span(), format!(".{wanted}.")).one_at_a_time()))
}

pub fn enum_is_not(it: Instance, name: AttrName, banned: &[&str]) -> Verdict {
    let found = it.get(name).enumeration().filter(|found| banned.contains(found))?;
    fault(it.get(name), format!("{name} cannot be {found} in an {}; choose another value", it.entity.name))
}

/// An enumeration of the instance that `name` refers to.
pub fn target_enum_is(it: Instance, name: AttrName, attribute: AttrName, wanted: &str) -> Verdict {
    let target = it.get(name).instance()?;
    let found = target.get(attribute).enumeration().filter(|&found| found != wanted)?;
    fault(it.get(name), format!("{name} must have the {attribute} {wanted}, but {target} has {found}"))
}

/// Letter case is let pass: readers ignore it here, and the common validators do too.
pub fn among(value: Value, allowed: &[&str]) -> Verdict {
    let text = value.text().filter(|text| !allowed.iter().any(|word| word.eq_ignore_ascii_case(text)))?;
    let choices: Vec<_> = allowed.iter().map(|word| format!("'{word}'")).collect();
    let finding = fault(value, format!("{} {} must be one of {}", subject(value), quoted(&text), choices.join(", ")))?;
    let fix = nearest(&text, allowed.iter().copied())
        .map(|word| Fix::write(value.span(), format!("'{word}'")).respelling(&text, word));
    Some(finding.fixes(fix))
}

/// The reference, or each of the references, leads to one of these entities.
#[inline]
pub fn only(it: Instance, name: AttrName, allowed: &[TypeName]) -> Verdict {
    let (value, found) = it.get(name).targets().find(|(_, found)| !found.is_any(allowed))?;

    fault(value, format!("{name} takes only an {} here, but {}", alternatives(it, allowed), what_is(found)))
}

/// The reference, or each of the references, leads to none of these entities.
#[inline]
pub fn never(it: Instance, name: AttrName, banned: &[TypeName]) -> Verdict {
    let (value, found) = it.get(name).targets().find(|(_, found)| found.is_any(banned))?;
    let kind = banned.iter().find(|&&entity| found.is(entity))?;
    fault(value, format!("{name} takes no {kind} here, but {}", what_is(found)))
}

#[inline]
pub fn at_most_one(it: Instance, name: AttrName, kinds: &[TypeName]) -> Verdict {
    if it.get(name).len()? <= 1 {
        return None;
    }
    let mut found = it.get(name).targets().filter(|(_, found)| found.is_any(kinds));
    let (_, first) = found.next()?;
    let (value, second) = found.find(|(_, other)| *other != first)?;
    fault(value, format!("{name} takes only one {}, but has {first} and {second}; remove one", join(kinds, "or")))
}

/// The instance of `one` is not also that of `other`, or among those of `other`.
pub fn not_both(it: Instance, one: AttrName, other: AttrName) -> Verdict {
    let first = it.get(one).instance()?;
    let (value, _) = it.get(other).targets().find(|(_, found)| *found == first)?;
    fault(value, format!("{first} is the {one}, so it cannot be in {other} too"))
}

pub fn not_itself(it: Instance, name: AttrName) -> Verdict {
    let (value, _) = it.get(name).targets().find(|(_, found)| *found == it)?;
    fault(value, format!("{it} lists itself in {name}; remove it"))
}

pub fn same_length(it: Instance, a: AttrName, b: AttrName) -> Verdict {
    let (first, second) = (it.get(a).len()?, it.get(b).len()?);
    if first == second {
        return None;
    }
    fault(it.get(a), format!("{a} has {}, but needs one for each of the {second} in {b}", count(first, "member")))
}

pub fn exact_length(it: Instance, name: AttrName, wanted: usize) -> Verdict {
    let found = it.get(name).len().filter(|&found| found != wanted)?;
    fault(
        it.get(name),
        format!("{name} has {}, but an {} needs exactly {wanted}", count(found, "member"), it.entity.name),
    )
}

/// All members agree with the first in what `trait_of` gives, which `noun` names.
#[inline]
pub fn uniform<'a, T: PartialEq + std::fmt::Display>(
    list: Value<'a>,
    noun: &str,
    trait_of: impl Fn(Value<'a>) -> Option<T>,
) -> Verdict {
    let mut items = list.items()?;
    let first = items.next()?;
    let wanted = trait_of(first)?;
    let (odd, found) = items.find_map(|item| Some((item, trait_of(item).filter(|found| *found != wanted)?)))?;
    let (name, first, other) = (subject(list), shown(first), shown(odd));
    fault(odd, format!("all of {name} must have the same {noun}, but {first} has {wanted} and {other} has {found}"))
}

/// The entity of a reference, or the type of a typed value.
pub fn exact_type(value: Value) -> Option<TypeName> {
    value.typed().or_else(|| Some(value.instance()?.entity.name))
}

/// A number, or an amount worked out from other attributes, with the words for it.
pub struct Limit(pub Option<f64>, pub &'static str);

pub const ZERO: Limit = Limit(Some(0.0), "");

/// Another attribute as a limit.
pub fn the(it: Instance, name: AttrName) -> Limit {
    Limit(it.get(name).number(), name.as_str())
}

#[inline]
fn compare(value: Value, limit: Limit, relation: &str, holds: fn(&f64, &f64) -> bool) -> Verdict {
    let (found, bound) = (value.number()?, limit.0?);
    if holds(&found, &bound) {
        return None;
    }
    // Twelve digits hide the noise of the subtraction that gave the bound.
    let bound: f64 = format!("{bound:.11e}").parse().ok()?;
    let bound = if limit.1.is_empty() { bound.to_string() } else { format!("{} ({bound})", limit.1) };
    fault(value, format!("{} is {}, but must be {relation} {bound}", subject(value), shown(value)))
}

pub fn below(value: Value, limit: Limit) -> Verdict {
    compare(value, limit, "less than", f64::lt)
}

pub fn at_most(value: Value, limit: Limit) -> Verdict {
    compare(value, limit, "at most", f64::le)
}

pub fn above(value: Value, limit: Limit) -> Verdict {
    compare(value, limit, "greater than", f64::gt)
}

pub fn at_least(value: Value, limit: Limit) -> Verdict {
    compare(value, limit, "at least", f64::ge)
}

pub fn between(value: Value, low: i32, high: i32) -> Verdict {
    if (f64::from(low)..=f64::from(high)).contains(&value.number()?) {
        return None;
    }
    fault(value, format!("{} has {}, but must be from {low} to {high}", subject(value), shown(value)))
}

/// No instance refers to this one through the inverse attribute. `problem` says what that would mean.
pub fn no_inverse(it: Instance, name: AttrName, problem: &str) -> Verdict {
    let user = *it.known_inverse(name).first()?;
    let message = format!("an {} cannot {problem}; take it out of {user}", it.entity.name);
    Some(fault_of(it, message)?.related(user.id(), "it is named here"))
}

/// An odd number of these inverse attributes has exactly one member, which in practice means one of them.
pub fn one_user(it: Instance, inverses: [AttrName; 3], users: &str) -> Verdict {
    let found = inverses.map(|name| it.known_inverse(name));
    if found.iter().filter(|members| members.len() == 1).count() % 2 != 0 {
        return None;
    }
    if !inverses.iter().all(|&name| it.inverse(name).is_some()) {
        return None;
    }
    let all = found.concat();
    let actual =
        if all.is_empty() { "nothing uses it".to_owned() } else { format!("it is used by {}", join(all, "and")) };
    fault_of(it, format!("an {} must belong to exactly one {users}, but {actual}", it.entity.name))
}

/// What the first relationship of an inverse attribute relates to this instance is of these entities only.
pub fn related_only(it: Instance, inverse: AttrName, allowed: &[TypeName]) -> Verdict {
    let relationship = *it.known_inverse(inverse).first()?;
    let stranger = relationship.get(RelatedObjects).instances().find(|member| !member.is_any(allowed))?;
    let kinds = alternatives(it, allowed);
    let message = format!(
        "only an {kinds} can be assigned to an {}, but {}; take it out of {relationship}",
        it.entity.name,
        what_is(stranger)
    );
    Some(fault_of(it, message)?.related(relationship.id(), "assigned here"))
}
