//! Ids that are defined twice or not at all.

use super::syntax::SYNTAX_ERROR;
use super::values::Walker;
use crate::checks::{Code, Finding, Fix, Replacement, Report, Severity, words};
use crate::model::{Place, View, likely_entities};
use crate::schema::Type;
use crate::syntax::{Lexer, Token, parse_id};
use crate::text::Span;

pub static DUPLICATE_ID: Code = Code {
    name: "duplicate-id",
    severity: Severity::Error,
    finds: "A record whose id an earlier record has already.",
    why: "References to the id are ambiguous, and readers keep only one of the two. It follows from copying a line or \
          from a merge.",
    bad: "#1=IFCMATERIAL('Oak',$,$);\n#1=IFCMATERIAL('Ash',$,$);",
    good: "#1=IFCMATERIAL('Oak',$,$);\n#2=IFCMATERIAL('Ash',$,$);",
};

pub static UNRESOLVED_REFERENCE: Code = Code {
    name: "unresolved-reference",
    severity: Severity::Error,
    finds: "A reference to an id that no record defines.",
    why: "The record was deleted or the id is mistyped. Readers refuse the file or lose the link.",
    bad: "#1=IFCMATERIALLIST((#2));",
    good: "#1=IFCMATERIALLIST((#2));\n#2=IFCMATERIAL('Oak',$,$);",
};

/// Whether the statement is the first to define its id.
#[inline]
pub(super) fn check_id(view: &View, place: Place, report: &mut Report) -> bool {
    let (id, is_repeat) = (view.model.statement(place).id, view.is_redefinition(place));
    if id == 0 || is_repeat {
        let span = Lexer::new(view.model.statement_text(place), 0).token().span();
        let fix = Fix::with("give this record a new id", span, Replacement::NewId);
        let finding = match is_repeat {
            true => {
                Finding::new(&DUPLICATE_ID, span, format!("#{id} is defined already")).related(id, "first defined here")
            }
            false => Finding::new(&SYNTAX_ERROR, span, "#0 is no id; ids start at #1"),
        };
        report.at(place, finding.fix(fix));
    }
    !is_repeat
}

impl Walker<'_, '_> {
    #[cold]
    pub(super) fn unresolved(&mut self, token: Token, ty: Option<&'static Type>) {
        let id = parse_id(&self.text[token.span()]);
        let mut message = format!("{} refers to #{id}, which is not defined", self.subject());
        message.extend(ty.map(|ty| format!("; it needs {}", words::needed(ty))));
        let names = ty.filter(|_| id != 0).into_iter().flat_map(|ty| likely_entities(self.view.schema, ty));
        let create =
            |name| Fix::with(format!("create #{id} as an {name}"), Span::empty(0), Replacement::NewRecord(id, name));
        self.add(Finding::new(&UNRESOLVED_REFERENCE, token.span(), message).fixes(names.map(create)));
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::check;

    #[test]
    fn a_repeated_id_is_reported_once() {
        check(
            "IFC4",
            "#1=IFCGROUP('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$);
             #1=IFCMATERIAL('Ash',$,$);
             ^^ duplicate-id
             #0=IFCMATERIAL('Elm',$,$);
             ^^ syntax-error: ids start at #1",
        );
    }

    #[test]
    fn missing_records_can_be_created() {
        for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
            check(
                schema,
                "#1=IFCPROPERTYSINGLEVALUE('A',$,$,$);
                 #2=IFCPROPERTYSET('0aaaaaaaaaaaaaaaaaaaaa',#3,'P',$,(#1));
                                                            ^^ unresolved-reference: create #3 as an IfcOwnerHistory
                 #4=IFCAXIS2PLACEMENT3D(#5,$,$);
                                        ^^ unresolved-reference: create #5 as an IfcCartesianPoint",
            );
        }
    }
}
