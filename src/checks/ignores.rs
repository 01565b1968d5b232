//! Ignore comments: what they silence, and those that silence nothing.

use super::store::Kind;
use super::{Check, Code, Finding, Fix, Report, RuleName, Runs, Severity, nearest_name};
use crate::model::{BlockId, Model, Scope, View};
use crate::text::{Span, excerpt};
use foldhash::{HashMap, HashSet};

pub static CHECK: Check = Check { codes: &[&INVALID_IGNORE], runs: Runs::Blocks(check) };

pub static INVALID_IGNORE: Code = Code {
    name: "invalid-ignore",
    severity: Severity::Warning,
    finds: "An `ifcls:` comment that names no known code or rule, or that belongs to no record.",
    why: "Such a comment silences nothing, though its author thinks it does.",
    fixes: "Unsafe: the nearest code or rule, which then silences findings.",
    bad: "#1=IFCCARTESIANPOINT((0,0.)); /* ifcls: ignore integer-for-reel */",
    good: "#1=IFCCARTESIANPOINT((0,0.)); /* ifcls: ignore integer-for-real */",
};

/// The names that are silenced, by the offset of their statement, or without one for the whole file.
pub(super) struct Ignored(HashMap<Option<usize>, HashSet<String>>);

impl Ignored {
    pub fn in_blocks(model: &Model, blocks: impl Iterator<Item = BlockId>) -> Ignored {
        let blocks: HashSet<BlockId> = blocks.filter(|&id| !model.block(id).ignores.is_empty()).collect();
        let mut ignored: HashMap<_, HashSet<String>> = HashMap::default();
        for id in blocks {
            let block = model.block(id);
            for ignore in block.ignores.iter() {
                let statement = match ignore.scope {
                    Scope::Statement(start) => Some(model.block_start(id) + start),
                    Scope::File => None,
                    Scope::Nothing => continue,
                };
                let names = ignore.names.iter().map(|&name| block.text()[name].to_owned());
                ignored.entry(statement).or_default().extend(names);
            }
        }
        Ignored(ignored)
    }

    /// At least the comments that hold for the whole file.
    pub fn in_file(model: &Model) -> Ignored {
        Ignored::in_blocks(model, model.notable_blocks().filter(|(_, block)| block.has_file_ignore).map(|(id, _)| id))
    }

    pub fn covers(&self, statement: Option<usize>, (code, rule): Kind) -> bool {
        let Some(names) = self.0.get(&statement) else { return false };
        names.contains(code) || rule.is_some_and(|rule| names.contains(&rule.to_string()))
    }
}

fn check(view: &View, report: &mut Report) {
    let Some(block) = view.home() else { return };
    let specifications = &report.registry.specifications;
    let is_known = |span: Span| {
        let name = &block.text()[span];
        // A name in quotes is that of a specification, whose file may not have been given this time.
        let may_be_specification = specifications.is_empty() && block.text()[..span.start].ends_with(['"', '\'']);
        let is_specification = may_be_specification || specifications.iter().any(|it| it.rule.label == name);
        is_specification || Code::named(name).is_some() || RuleName::parse(name).is_some()
    };
    for ignore in block.ignores.iter() {
        if ignore.scope == Scope::Nothing || ignore.names.is_empty() {
            let message = "this comment silences nothing";
            let help = "write /* ifcls: ignore CODE */ on or above a record, or /* ifcls: ignore-file CODE */ anywhere";
            report.add(Finding::new(&INVALID_IGNORE, ignore.comment, message).help(help));
            continue;
        }
        for &span in ignore.names.iter().filter(|&&span| !is_known(span)) {
            let name = &block.text()[span];
            let finding = Finding::new(&INVALID_IGNORE, span, format!("{} is no code or rule", excerpt(name, 60)));
            report.add(finding.fixes(nearest_name(name).map(|nearest| Fix::write(span, nearest))));
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing;

    #[test]
    fn a_comment_silences_one_record() {
        testing::only(&[&super::CHECK, crate::checks::rules::CHECKS[0]]).check(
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
        testing::only(&[&super::CHECK, crate::checks::rules::CHECKS[0]])
            .check("IFC4", "#1=IFCCARTESIANPOINT((0,0.));\n/* ifcls: ignore-file integer-for-real */");
    }

    #[test]
    fn a_useless_comment_is_reported() {
        testing::only(&[&super::CHECK, crate::checks::rules::CHECKS[0]]).check(
            "IFC4",
            "/* ifcls: ignore wrong-typ */
                              ^^^^^^^^^ invalid-ignore: write wrong-type
             /* ifcls: ignore */
             ^^^^^^^^^^^^^^^^^^^ invalid-ignore: silences nothing",
        );
    }
}
