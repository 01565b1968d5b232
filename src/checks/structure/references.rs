//! Ids that are defined twice or not at all.

use super::syntax::SYNTAX_ERROR;
use super::values::Walker;
use crate::checks::{Code, Finding, Fix, Report, Severity};
use crate::ifc::usual::likely_entities;
use crate::model::Record;
use crate::schema::{Type, TypeName};
use crate::syntax::{Token, parse_id};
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

#[inline]
pub(super) fn check_id(record: Record, report: &mut Report) {
    let id = record.statement.id;
    let finding = if record.is_redefinition() {
        Finding::new(&DUPLICATE_ID, record.head(), format!("#{id} is defined already"))
            .related(id, "first defined here")
    } else if id == 0 {
        Finding::new(&SYNTAX_ERROR, record.head(), "#0 is no id; ids start at #1")
    } else {
        return;
    };
    report.add(finding.fix(new_id("give this record a new id", record.head(), "")));
}

/// Writes a fresh id, and `suffix` after it.
pub(super) fn new_id(title: &str, span: Span, suffix: &'static str) -> Fix {
    Fix::built(title, move |draft, place| {
        let id = draft.writer().take_id();
        draft.replace(place, span, format!("#{id}{suffix}"));
    })
}

fn create(id: u64, entity: TypeName) -> Fix {
    Fix::built(format!("create #{id} as an {entity}"), move |draft, place| {
        draft.writer().minimal_record(id, entity);
        draft.insert_records_before(place);
    })
}

impl Walker<'_, '_> {
    #[cold]
    pub(super) fn unresolved(&mut self, token: Token, ty: Option<&'static Type>) {
        let id = parse_id(&self.text[token.span()]);
        let mut message = format!("{} refers to #{id}, which is not defined", self.subject());
        message.extend(ty.map(|ty| format!("; it needs {}", ty.in_words())));
        let names = ty.filter(|_| id != 0).into_iter().flat_map(|ty| likely_entities(self.view.schema, ty));
        self.add(Finding::new(&UNRESOLVED_REFERENCE, token.span(), message).fixes(names.map(|name| create(id, name))));
    }
}

#[cfg(test)]
mod tests {
    use crate::testing;

    #[test]
    fn a_repeated_id_is_reported_once() {
        testing::structure().check(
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
            testing::structure().check(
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
