//! Comments that lack their `*/` and run on to that of a later one, and comments that sign the file.

use crate::checks::{Check, Code, Finding, Report, Runs, Severity};
use crate::model::View;
use crate::syntax::{Kind, Lexer, is_signature, starts_statement};
use crate::text::Span;
use crate::text::words;

pub static CHECK: Check = Check { codes: &[&NESTED_COMMENT, &SIGNED_FILE], runs: Runs::Blocks(check) };

pub static NESTED_COMMENT: Code = Code {
    name: "nested-comment",
    title: "A comment within a comment",
    severity: Severity::Warning,
    finds: "A comment that runs over records into another `/*`.",
    why: "Comments do not nest. A forgotten `*/` is no syntax error if a later comment has one, but every reader then \
          skips the records in between.",
    fixes: "",
    bad: "/* Materials\n#1=IFCMATERIAL('Oak',$,$);\n/* The end */",
    good: "/* Materials */\n#1=IFCMATERIAL('Oak',$,$);\n/* The end */",
};

pub static SIGNED_FILE: Code = Code {
    name: "signed-file",
    title: "The file is signed",
    severity: Severity::Info,
    finds: "A comment that holds a digital signature, as buildingSMART's Validation Service reads them.",
    why: "The signature covers all the text before it, so any edit voids it, and formatting too. ifcls does not verify \
          it. Commands that change a signed file say so.",
    fixes: "",
    bad: "/*\nSIGNATURE;\nMIIGZQYJKoZIhvcNAQcC\nENDSEC;\n*/",
    good: "/* Not signed yet */",
};

fn check(view: &View, report: &mut Report) {
    let Some(block) = view.home().filter(|block| block.has_comment_end) else { return };
    let (text, mut done) = (block.text(), 0);
    for statement in block.statements.iter().map(|statement| statement.span()).chain([Span::empty(text.len())]) {
        let stretch = if text[done..statement.end].contains("*/") { &text[..statement.end] } else { &text[..done] };
        for comment in Lexer::new(stretch, done).filter(|token| token.kind == Kind::Comment) {
            if is_signature(&text[comment.span()]) {
                let message = "the file is signed, and any edit voids this signature";
                report.add(Finding::new(&SIGNED_FILE, Span::new(comment.start, comment.start + 2), message));
            }
            let Some((hidden, _)) = text[comment.start + 2..comment.end - 2].split_once("/*") else { continue };
            let pieces = hidden.split(['\r', '\n', ';']).skip(1);
            let count = pieces.filter(|piece| starts_statement(piece.trim_start(), 0)).count();
            if count > 0 {
                let message = format!(
                    "this comment is still open at the next /*, so it hides {}",
                    words::count(count, "statement")
                );
                let finding = Finding::new(&NESTED_COMMENT, Span::new(comment.start, comment.start + 2), message);
                report.add(finding.help("end it with */"));
            }
        }
        done = statement.end;
    }
}

#[test]
fn only_a_comment_that_runs_into_another_is_doubted() {
    crate::checks::testing::structure().check(
        "IFC4",
        "/* see /* this */
         /*
         #1=IFCMATERIAL('A',$,$);
         */
         /* open
         ^^ nested-comment: hides 2 statements
         #2=IFCMATERIAL('A',$,$);
         #3=IFCMATERIAL('A',$,$); /* closed */",
    );
}
