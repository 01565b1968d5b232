//! Records with too few or too many values.

use super::repair::{self, Judge, OFFERED};
use super::values::Walker;
use crate::checks::{Code, Finding, Fix, Severity};
use crate::edits::migration::pasted::{self, Extent};
use crate::edits::retype;
use crate::ifc::fit::{self, Fit};
use crate::ifc::usual;
use crate::schema::{Attribute, Entity, names::IfcRoot};
use crate::syntax::{Elements, value_end};
use crate::text::{Edit, Span, apply, words};

pub static ATTRIBUTE_COUNT: Code = Code {
    name: "attribute-count",
    title: "Too many or too few values",
    severity: Severity::Error,
    finds: "A record with more or fewer values than its entity has attributes.",
    why: "Values are matched to attributes by position, so each attribute needs one, if only `$`. The count also \
          changes between IFC releases.",
    fixes: "Safe: a repair that no other likely one rivals, and a conversion from another release's layout that is \
            one edit. Unsafe: adding or removing `$`, and the best of several repairs. Editor only: one of several \
            equally likely repairs or readings.",
    bad: "#1=IFCMATERIAL('Oak');",
    good: "#1=IFCMATERIAL('Oak',$,$);",
};

impl Walker<'_, '_> {
    /// The fix for a document or library in another release's layout, if converting it loses nothing.
    pub(super) fn conversion_fix(&self) -> Option<Fix> {
        let (other, _) = pasted::other_layout(self.view.schema, self.record.statement.entity?)?;
        if !fit::fits_release(self.record, other) {
            return None;
        }
        let is_simple = pasted::extent(self.record)? == Extent::OneEdit;
        let title = format!("convert it to the layout of {}", self.view.schema.name);
        Some(Fix::built(title, pasted::convert).safe_if(is_simple))
    }

    pub(super) fn wrong_count(&mut self, entity: &'static Entity, keyword: Span, open: usize) {
        let values: Vec<Span> = Elements::new(self.text, open).collect();
        let (takes, has) = (words::count(entity.attributes.len(), "attribute"), values.len());
        let mut message =
            format!("{} has {takes} in {}, but this record has {has}", entity.name, self.view.schema.name);
        let other = self.view.schema.others().into_iter().find(|other| fit::fits_release(self.record, other));
        if let Some(other) = other {
            message += &format!(", as in {}", other.name);
        }

        let text = if self.text.ends_with(';') { self.text.to_owned() } else { format!("{};", self.text) };
        let mut repairs = repair::search(&Judge::new(self.view), &text, u32::MAX);
        repairs.ranked.retain(|repair| repair.verdict.is_sound());
        // Several slips that happen to give another release's layout are too much of a chance.
        if other.is_some() && has.abs_diff(entity.attributes.len()) > 1 {
            let kept_end = values[..has.min(entity.attributes.len())].last().map_or(open, |last| last.end);
            repairs.ranked.retain(|repair| repair.edits().iter().all(|edit| edit.span.start >= kept_end));
        }
        let former = if other.is_none() { self.former_entity(entity, &values) } else { None };
        if former.is_some() {
            repairs.ranked.retain(|repair| !repair.edits().iter().any(|edit| splits_a_number(&text, edit)));
        }
        let former =
            former.filter(|former| repairs.ranked.is_empty() || self.renames_a_number(former, entity, &values));
        let finding = if let Some(former) = former {
            // A repair would fit by chance, and give the old values a new meaning.
            let fixes = [Fix::write(keyword, former.name.keyword())].into_iter().chain(repairs.fixes());
            Finding::new(&ATTRIBUTE_COUNT, keyword, format!("{message}, as an {} has", former.name))
                .help(own_needs(entity, former))
                .fix(self.conversion_from(former, entity))
                .fixes(fixes.take(OFFERED - 1).map(Fix::one_at_a_time))
        } else if let Some(conversion) = self.conversion_fix() {
            // Converting a record that only lacks its last attributes gives what adding them does.
            let converted = pasted::converted_text(self.record);
            let mut rivals = repairs.fixes();
            rivals.retain(|fix| Some(apply(self.text, &fix.edits)) != converted);
            let is_safe = conversion.is_safe() && rivals.is_empty();
            let rivals = rivals.into_iter().take(OFFERED - 1).map(|fix| fix.safe_if(false));
            Finding::new(&ATTRIBUTE_COUNT, keyword, message).fix(conversion.safe_if(is_safe)).fixes(rivals)
        } else if let Some(best) = repairs.ranked.first() {
            let cause = best.cause();
            Finding::new(&ATTRIBUTE_COUNT, cause.span, format!("{message}: {}", cause.message)).fixes(repairs.fixes())
        } else {
            let (span, help) = self.where_it_goes_wrong(entity, keyword, open, &values);
            Finding::new(&ATTRIBUTE_COUNT, span, message).help(help)
        };
        self.add(finding);
    }

    /// The entity of the same family that the values fit, as they do after the name alone was changed.
    fn former_entity(&self, entity: &'static Entity, values: &[Span]) -> Option<&'static Entity> {
        let fits = |other: &&Entity| {
            let is_sound = |(attribute, value): (&'static Attribute, &Span)| {
                let fit = Fit::of(self.view, attribute, self.text, value.start);
                !fit.is_wrong && !fit.is_odd && !fit.has_integer_for_real
            };
            other.attributes.len() == values.len() && other.attributes.iter().zip(values).all(is_sound)
        };
        let mut fitting = usual::kin(self.view.schema, entity.name);
        fitting.retain(fits);
        fitting.into_iter().min_by_key(|other| usual::rank(other.name))
    }

    /// Objects of all kinds have their numbers in the same last places, so those say nothing.
    fn renames_a_number(&self, former: &Entity, entity: &Entity, values: &[Span]) -> bool {
        let is_renamed = |(position, attribute): (usize, &Attribute)| {
            self.text[values[position]].parse::<f64>().is_ok() && entity.position(attribute.name) != Some(position)
        };
        !self.view.schema.is_a(entity.name, IfcRoot) && former.attributes.iter().enumerate().any(is_renamed)
    }

    /// Keeps the values that mean the same, and writes usual ones for the rest.
    fn conversion_from(&self, former: &'static Entity, entity: &'static Entity) -> Fix {
        let title = format!("convert it from an {}, with usual values for what is new", former.name);
        Fix::built(title, move |draft, place| retype::convert(draft, place, former, entity)).one_at_a_time()
    }

    /// The span and the advice for a record that no likely slip explains.
    fn where_it_goes_wrong(
        &self,
        entity: &'static Entity,
        keyword: Span,
        open: usize,
        values: &[Span],
    ) -> (Span, String) {
        let attributes = entity.attributes;
        let mut pairs = attributes.iter().zip(values);
        // A required value that is unset is a fault of its own, and no sign that values have moved.
        let is_out_of_place = |&(attribute, value): &(&'static Attribute, &Span)| {
            let is_unset = &self.text[*value] == "$" && !attribute.derived;
            !is_unset && Fit::of(self.view, attribute, self.text, value.start).is_wrong
        };
        if let Some((attribute, _)) = pairs.find(is_out_of_place) {
            return (
                keyword,
                format!("the values stop fitting at {}, which needs {}", attribute.name, attribute.ty.get().in_words()),
            );
        }
        match attributes.get(values.len()..) {
            Some(missing) => {
                let end = value_end(self.text, open);
                (
                    Span::new(end - 1, end),
                    format!("add a value for {}", words::join(missing.iter().map(|attribute| attribute.name), "and")),
                )
            }
            None => {
                let surplus = &values[attributes.len()..];
                (
                    Span::new(surplus[0].start, surplus[surplus.len() - 1].end),
                    format!("remove {}", words::count(surplus.len(), "value")),
                )
            }
        }
    }
}

fn splits_a_number(text: &str, edit: &Edit) -> bool {
    let is_numeric = |character: char| character.is_ascii_digit() || character == '.';
    edit.text == "," && text[..edit.span.start].ends_with(is_numeric) && text[edit.span.end..].starts_with(is_numeric)
}

/// What an entity asks for from the first attribute on that the former one does not share.
fn own_needs(entity: &Entity, former: &Entity) -> String {
    let shared =
        entity.attributes.iter().zip(former.attributes).take_while(|(own, other)| own.name == other.name).count();
    let (required, optional): (Vec<_>, Vec<_>) = entity.attributes[shared..].iter().partition(|it| it.is_required());
    let mut needs = Vec::from_iter(required.iter().map(|attribute| attribute.name.to_string()));
    if !optional.is_empty() {
        needs.push(format!("{} that may be $", words::count(optional.len(), "value")));
    }
    let place = shared.checked_sub(1).map_or(String::new(), |last| format!("after {}, ", entity.attributes[last].name));
    let needs = if needs.is_empty() { "nothing more".to_owned() } else { words::join(needs, "and") };
    format!("{place}{} needs {needs}", entity.name.with_article())
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn counts() {
        testing::structure().check(
            "IFC4",
            "#1=IFCMATERIAL('Oak');
                                 ^ attribute-count: as in IFC2X3
             #2=IFCMATERIAL('Oak',$,$,$,$);
                                      ^^^ attribute-count: remove the surplus $ at the end
             #3=IFCMATERIAL();
                            ^ attribute-count: Name, Description and Category
             #4=IFCSIUNIT(.LENGTHUNIT.,$,.METRE.);
                          ^^^^^^^^^^^^ attribute-count: add * before .LENGTHUNIT.
             #5=IFCMATERIALLIST((#1,#2,#3));
             #6=IFCSIUNIT(1,2);
                ^^^^^^^^^ attribute-count: stop fitting at Dimensions",
        );
    }
}
