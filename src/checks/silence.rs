//! Settings and ignore comments that change or drop findings.

use super::{Anchor, Code, Finding, Fix, Report, RuleName, Severity, nearest_name};
use crate::model::{BlockId, Model, Place, Scope};
use crate::text::excerpt;
use foldhash::HashMap;

pub static INVALID_IGNORE: Code = Code {
    name: "invalid-ignore",
    severity: Severity::Warning,
    finds: "An `ifcls:` comment that names no known code or rule, or that belongs to no record.",
    why: "Such a comment silences nothing, though its author thinks it does.",
    bad: "#1=IFCCARTESIANPOINT((0,0.)); /* ifcls: ignore integer-for-reel */",
    good: "#1=IFCCARTESIANPOINT((0,0.)); /* ifcls: ignore integer-for-real */",
};

/// Severities that replace the default ones. `None` turns a code or rule off.
#[derive(Clone, Default)]
pub struct Levels {
    pub codes: HashMap<&'static str, Option<Severity>>,
    pub rules: HashMap<RuleName, Option<Severity>>,
}

/// What the checks cannot know from the text.
pub trait Surroundings {
    fn levels(&self) -> &Levels;

    /// Whether a path relative to the model leads nowhere. False where that cannot be told.
    fn is_missing(&self, path: &str) -> bool;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Code(&'static str),
    Rule(RuleName),
}

fn parse_name(name: &str) -> Option<Name> {
    Code::named(name).map(|code| Name::Code(code.name)).or_else(|| RuleName::parse(name).map(Name::Rule))
}

pub(super) struct Silencer<'a> {
    model: &'a Model,
    surroundings: &'a dyn Surroundings,
    /// With the offset of the statement, or without one for the whole file.
    ignored: foldhash::HashSet<(Option<usize>, Name)>,
}

impl<'a> Silencer<'a> {
    pub fn new(model: &'a Model, surroundings: &'a dyn Surroundings) -> Self {
        let mut ignored = foldhash::HashSet::default();
        for (id, block) in model.notable_blocks() {
            for ignore in &block.ignores {
                let statement = match ignore.scope {
                    Scope::Statement(start) => Some(model.block_start(id) + start),
                    Scope::File => None,
                    Scope::Nothing => continue,
                };
                let names = ignore.names.iter().filter_map(|&name| parse_name(&block.text()[name]));
                ignored.extend(names.map(|name| (statement, name)));
            }
        }
        Silencer { model, surroundings, ignored }
    }

    pub fn severity(&self, finding: &Finding, place: Option<Place>) -> Option<Severity> {
        let names = [Some(Name::Code(finding.code.name)), finding.rule.map(Name::Rule)];
        let scopes = || [None, place.map(|place| self.model.span(place).start)];
        let is_ignored = |name| scopes().into_iter().any(|scope| self.ignored.contains(&(scope, name)));
        if !self.ignored.is_empty() && names.into_iter().flatten().any(is_ignored) {
            return None;
        }
        let levels = self.surroundings.levels();
        let level =
            finding.rule.and_then(|rule| levels.rules.get(&rule)).or_else(|| levels.codes.get(finding.code.name));
        let severity = level.copied().unwrap_or(Some(finding.code.severity))?;
        finding.unless_exists.as_ref().is_none_or(|path| self.surroundings.is_missing(path)).then_some(severity)
    }
}

pub(super) fn check_ignores(model: &Model, id: BlockId, report: &mut Report) {
    let block = model.block(id);
    for ignore in &block.ignores {
        let mut warn = |finding: Finding| report.findings.push((Anchor::Block(id), finding));
        if ignore.scope == Scope::Nothing || ignore.names.is_empty() {
            let message = "this comment silences nothing";
            let help = "write /* ifcls: ignore CODE */ on or above a record, or /* ifcls: ignore-file CODE */ anywhere";
            warn(Finding::new(&INVALID_IGNORE, ignore.comment, message).help(help));
            continue;
        }
        for &span in ignore.names.iter().filter(|&&span| parse_name(&block.text()[span]).is_none()) {
            let name = &block.text()[span];
            let finding = Finding::new(&INVALID_IGNORE, span, format!("{} is no code or rule", excerpt(name, 60)));
            warn(finding.fixes(nearest_name(name).map(|nearest| Fix::write(span, nearest))));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_comment_silences_one_record() {
        check(
            "IFC4",
            "#1=IFCCARTESIANPOINT((0,0.)); /* ifcls: ignore integer-for-real */
             #2=IFCCARTESIANPOINT((0,0.));
                                   ^ integer-for-real
             /* ifcls: ignore wrong-type, integer-for-real -- as the surveyor sent it */
             #3=IFCCARTESIANPOINT((0,'0'));
             #4=IFCDIRECTION(/* ifcls: ignore IfcDirection.MagnitudeGreaterZero */(0.,0.));
             #5=IFCDIRECTION((0,0.)); /* ifcls: ignore where-rule */
                              ^ integer-for-real",
        );
    }

    #[test]
    fn a_comment_silences_the_file() {
        check("IFC4", "#1=IFCCARTESIANPOINT((0,0.));\n/* ifcls: ignore-file integer-for-real */");
    }

    #[test]
    fn a_useless_comment_is_reported() {
        check(
            "IFC4",
            "/* ifcls: ignore wrong-typ */
                              ^^^^^^^^^ invalid-ignore: write wrong-type
             /* ifcls: ignore */
             ^^^^^^^^^^^^^^^^^^^ invalid-ignore: silences nothing",
        );
    }
}
