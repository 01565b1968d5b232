//! Records with too few or too many values.

use super::values::Walker;
use crate::checks::{Code, Finding, Fix, Severity};
use crate::edits::conversion::{self, Extent};
use crate::schema::{Attribute, Entity};
use crate::syntax::{Elements, value_end};
use crate::text::Span;
use crate::text::words;

pub static ATTRIBUTE_COUNT: Code = Code {
    name: "attribute-count",
    severity: Severity::Error,
    finds: "A record with more or fewer values than its entity has attributes.",
    why: "Values are matched to attributes by position, so each attribute needs one, if only `$`. The count also \
          changes between IFC releases.",
    bad: "#1=IFCMATERIAL('Oak');",
    good: "#1=IFCMATERIAL('Oak',$,$);",
};

impl Walker<'_, '_> {
    /// Whether a value would be accepted for an attribute.
    fn accepts(&self, attribute: &'static Attribute, value: Span) -> bool {
        use super::mismatch::*;
        let mut trial = Walker::new(self.record, None, self.registry);
        trial.attribute(attribute, value.start);
        let misfits = [&WRONG_TYPE, &MISSING_REQUIRED, &DERIVED_ATTRIBUTE, &INVALID_ENUM];
        !trial.findings.iter().any(|finding| misfits.contains(&finding.code))
    }

    /// The fix for a document or library in another release's layout, if converting it loses nothing.
    pub(super) fn conversion_fix(&self) -> Option<Fix> {
        let is_simple = conversion::extent(self.record)? == Extent::OneEdit;
        let title = format!("convert it to the layout of {}", self.view.schema.name);
        Some(Fix::built(title, conversion::convert).safe_if(is_simple))
    }

    pub(super) fn wrong_count(&mut self, entity: &'static Entity, keyword: Span, open: usize) {
        let (attributes, schema) = (entity.attributes, self.view.schema);
        let values: Vec<Span> = Elements::new(self.text, open).collect();
        let close = value_end(self.text, open) - 1;
        let (takes, has) = (words::count(attributes.len(), "attribute"), values.len());
        let mut message = format!("{} has {takes} in {}, but this record has {has}", entity.name, schema.name);
        let other = schema
            .others()
            .into_iter()
            .find_map(|other| Some((other, other.entity(entity.name).filter(|found| found.attributes.len() == has)?)));
        message.extend(other.map(|(other, _)| format!(", as in {}", other.name)));

        let first_misfit = attributes.iter().zip(&values).find(|&(attribute, &value)| !self.accepts(attribute, value));
        let lines_up = first_misfit.is_none();
        let (span, help, fix) = match attributes.get(has..) {
            Some(missing) => {
                let placeholders = missing.iter().map(|attribute| if attribute.derived { ",*" } else { ",$" });
                let text = &placeholders.collect::<String>()[usize::from(has == 0)..];
                let fix = (lines_up && !missing.iter().any(Attribute::is_required)).then(|| {
                    let end = values.last().map_or(close, |last| last.end);
                    Fix::new(format!("add {text} at the end"), Span::empty(end), text)
                });
                let names = words::join(missing.iter().map(|attribute| attribute.name), "and");
                (Span::new(close, close + 1), format!("add a value for {names}"), fix)
            }
            None => {
                let surplus = Span::new(values[attributes.len()].start, values[has - 1].end);
                let kept_end = attributes.len().checked_sub(1).map_or(open + 1, |last| values[last].end);
                let is_empty = values[attributes.len()..].iter().all(|&value| &self.text[value] == "$");
                let fix = Fix::new("remove the surplus $", Span::new(kept_end, surplus.end), "");
                let help = format!("remove {}", words::count(has - attributes.len(), "value"));
                (surplus, help, (lines_up && is_empty).then_some(fix))
            }
        };

        let finding = match (self.conversion_fix(), first_misfit) {
            (Some(fix), _) => Finding::new(&ATTRIBUTE_COUNT, keyword, message).fix(fix),
            (None, Some((attribute, _))) => Finding::new(&ATTRIBUTE_COUNT, keyword, message).help(format!(
                "the values stop fitting at {}, which needs {}",
                attribute.name,
                attribute.ty.get().in_words()
            )),
            (None, None) => Finding::new(&ATTRIBUTE_COUNT, span, message).help(help).fixes(fix),
        };
        self.add(finding);
    }
}

#[cfg(test)]
mod tests {
    use crate::testing;

    #[test]
    fn counts() {
        testing::structure().check(
            "IFC4",
            "#1=IFCMATERIAL('Oak');
                                 ^ attribute-count: as in IFC2X3
             #2=IFCMATERIAL('Oak',$,$,$,$);
                                      ^^^ attribute-count: remove 2 values
             #3=IFCMATERIAL();
                            ^ attribute-count: Name, Description and Category
             #4=IFCSIUNIT(.LENGTHUNIT.,$,.METRE.);
                ^^^^^^^^^ attribute-count: stop fitting at Dimensions
             #5=IFCMATERIALLIST((#1,#2,#3));",
        );
    }
}
