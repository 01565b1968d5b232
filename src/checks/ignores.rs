//! Ignore comments: the names that they take, and those that silence nothing.

use super::{Check, Code, Finding, Fix, Report, RuleName, Runs, Severity, nearest_name};
use crate::model::{Scope, View};
use crate::text::{Span, excerpt};

pub static CHECK: Check = Check { codes: &[&INVALID_IGNORE], runs: Runs::Blocks(check) };

pub static INVALID_IGNORE: Code = Code {
    name: "invalid-ignore",
    title: "An ignore comment without effect",
    severity: Severity::Warning,
    finds: "An `ifcls:` comment that names no known code or rule, or that belongs to no record.",
    why: "Such a comment silences nothing, though its author thinks it does.",
    fixes: "Unsafe: the nearest code or rule, which then silences findings.",
    bad: "#1=IFCCARTESIANPOINT((0,0.)); /* ifcls: ignore integer-for-reel */",
    good: "#1=IFCCARTESIANPOINT((0,0.)); /* ifcls: ignore integer-for-real */",
};

impl Finding {
    /// The name that silences the finding most narrowly: its rule, or else its code.
    pub fn name(&self) -> String {
        let Some(rule) = self.rule else { return self.code.name.to_owned() };
        if self.code != &super::ids::IDS {
            return rule.to_string();
        }
        // The name of a specification is free text, and not all of that can stand in a comment.
        let is_plain = rule.label.chars().all(|c| c.is_ascii_alphanumeric() || " ._-,:()&+".contains(c));
        if is_plain && !rule.label.contains(" --") { format!("\"{rule}\"") } else { self.code.name.to_owned() }
    }
}

fn check(view: &View, report: &mut Report) {
    let Some(block) = view.home() else { return };
    let specifications = report.registry.specifications();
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
    use crate::checks::testing;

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
