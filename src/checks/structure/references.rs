//! Ids that are defined twice or not at all.

use super::repeats;
use super::syntax::SYNTAX_ERROR;
use super::values::Walker;
use crate::checks::{Applicability, Code, Finding, Fix, Report, Severity};
use crate::edits::{renumber, rewrite};
use crate::ifc::{self, usual, usual::likely_entities};
use crate::model::{Instance, Record};
use crate::schema::{Type, TypeName, names::*};
use crate::syntax::{Elements, Kind, Lexer, Token, parse_id, references};
use crate::text::{Span, words::quoted};

pub static DUPLICATE_ID: Code = Code {
    name: "duplicate-id",
    title: "Two records with one number",
    severity: Severity::Error,
    finds: "A record whose id an earlier record has already.",
    why: "References to the id are ambiguous, and readers keep only one of the two. It follows from copying a line or \
          from a merge.",
    fixes: "Unsafe: renumbering a pasted run of records, if no other record could mean one of them. Editor only: \
            renumbering where one could, since it then gets the first record's values, and renumbering one record \
            alone.",
    bad: "#1=IFCMATERIAL('Oak',$,$);\n#1=IFCMATERIAL('Ash',$,$);",
    good: "#1=IFCMATERIAL('Oak',$,$);\n#2=IFCMATERIAL('Ash',$,$);",
};

pub static UNRESOLVED_REFERENCE: Code = Code {
    name: "unresolved-reference",
    title: "A link to nothing",
    severity: Severity::Error,
    finds: "A reference to an id that no record defines.",
    why: "The record was deleted or the id is mistyped. Readers refuse the file or lose the link.",
    fixes: "Unsafe: using the file's only context, owner history, project or unit assignment. Editor only: using any \
            other instance, creating a record with made-up values, and removing the reference, which loses what it \
            stood for.",
    bad: "#1=IFCMATERIALLIST((#2));",
    good: "#1=IFCMATERIALLIST((#2));\n#2=IFCMATERIAL('Oak',$,$);",
};

#[inline]
pub(super) fn check_id(record: Record, report: &mut Report) {
    let id = record.statement.id;
    let finding = if record.is_redefinition() {
        Finding::new(&DUPLICATE_ID, record.head(), format!("#{id} is defined already")).repeating(
            id,
            "first defined here",
            format!("#{id}"),
        )
    } else if id == 0 {
        Finding::new(&SYNTAX_ERROR, record.head(), "#0 is no id; ids start at #1")
    } else {
        return;
    };
    if id == 0 {
        return report.add(finding.fix(new_id("give this record a new id", record.head(), "")));
    }
    let mut titles = [
        "renumber this record and the repeated ones beside it, with the references among them".to_owned(),
        format!("give only this record a new id; references to #{id} stay with the first one"),
    ];
    let mut limit = Applicability::Unsafe;
    if repeats::is_in_doubt(record) {
        titles[0] += "; all other references stay with the first definitions";
        limit = Applicability::Single;
    }
    let renumbering =
        Fix::built(&titles[0], |draft, place| renumber::records(draft, &renumber::pasted_run(draft.model, place)));
    report.add(finding.fix(renumbering.at_most(limit)).fix(new_id(&titles[1], record.head(), "").one_at_a_time()));
}

/// Writes a fresh id, and `suffix` after it.
pub(super) fn new_id(title: &str, span: Span, suffix: &'static str) -> Fix {
    Fix::built(title, move |draft, place| {
        let id = draft.writer().take_id();
        draft.replace(place, span, format!("#{id}{suffix}"));
    })
}

fn create(id: u64, entity: TypeName) -> Fix {
    Fix::built(format!("create #{id} as {} with made-up values", entity.with_article()), move |draft, place| {
        // Several records may refer to the missing one.
        draft.record_for(IfcRoot, &format!("#{id}"), |draft| {
            draft.writer().minimal_record(id, entity);
            id
        });
        draft.insert_records_before(place);
    })
    .one_at_a_time()
}

/// For a member of a list of references, if the list may be shorter or can go as a whole.
fn removal_from_list(record: Record, member: Span) -> Option<Fix> {
    const TITLE: &str = "remove from the list";
    let (it, text) = (record.instance()?, record.text);
    let starts = it.value_starts()?;
    let position = starts.partition_point(|&start| start as usize <= member.start).checked_sub(1)?;
    let (attribute, open) = (&it.entity.attributes[position], starts[position] as usize);
    let Type::Aggregate(list) = attribute.ty.get().base() else { return None };
    if list.element.get().entities().is_empty() || !text[open..].starts_with('(') {
        return None;
    }
    let needed = list.min.max(1) as usize;
    let count = Elements::new(text, open).count_to(needed + 1);
    if count > needed {
        // Only the text around the member is read, since a huge list may have many such faults.
        let next = Lexer::new(text, member.end).find(|token| token.kind != Kind::Comment)?;
        let span = if next.kind == Kind::Comma {
            Span::new(member.start, text.len() - text[next.end..].trim_start_matches(' ').len())
        } else {
            Span::new(Elements::new(text, open).take_while(|other| other.end <= member.start).last()?.end, member.end)
        };
        let fix = Fix::of_edits(TITLE, vec![rewrite::remove_values(text, span)]);
        // Without one of its points or faces, a shape is another shape.
        return Some(if it.is(IfcRepresentationItem) { fix.one_at_a_time() } else { fix });
    }
    if count > 1 {
        return None;
    }
    if attribute.optional {
        return Some(Fix::new(format!("{TITLE}, which leaves $"), it.get(attribute.name).span(), "$"));
    }
    let title = format!("{TITLE}, and this emptied relationship with it");
    it.is(IfcRelationship).then(|| Fix::built(title, |draft, place| draft.remove(place)))
}

impl Walker<'_, '_> {
    #[cold]
    pub(super) fn unresolved(&mut self, token: Token, ty: Option<&'static Type>) {
        let id = parse_id(&self.text[token.span()]);
        let mut message = format!("{} refers to #{id}, which is not defined", self.subject());
        message.extend(ty.map(|ty| format!("; it needs {}", ty.in_words())));
        let mut fixes = ty.map_or(Vec::new(), |ty| self.ways_to_resolve(id, token.span(), ty));
        fixes.extend(removal_from_list(self.record, token.span()).map(Fix::by_choice));
        self.add(Finding::new(&UNRESOLVED_REFERENCE, token.span(), message).fixes(fixes));
    }

    fn ways_to_resolve(&self, id: u64, span: Span, ty: &'static Type) -> Vec<Fix> {
        let entities = likely_entities(self.view.schema, ty);
        // A second context or owner history would only bring new errors.
        if !self.is_nested && entities.first().is_some_and(|entity| usual::SHARED.contains(entity)) {
            let existing =
                Vec::from_iter(self.other_instances(ty).take(3).map(|it| self.use_instance(span, it, false)));
            match existing.len() {
                0 => {}
                1 => return existing,
                _ => return existing.into_iter().map(Fix::by_choice).collect(),
            }
        }
        if id == 0 { Vec::new() } else { entities.into_iter().map(|entity| create(id, entity)).collect() }
    }

    fn other_instances(&self, ty: &'static Type) -> impl Iterator<Item = Instance<'_>> {
        let ids = usual::fitting_instances(self.view, ty).into_iter().filter(|&id| id != self.record.statement.id);
        ids.filter_map(|id| self.view.instance(id))
    }

    fn use_instance(&self, span: Span, it: Instance, in_list: bool) -> Fix {
        let name = ifc::label(it).map_or(String::new(), |label| format!(" {}", quoted(&label)));
        let text = if in_list { format!("({it})") } else { it.to_string() };
        let fix = Fix::new(format!("use {it}, the {}{name}", it.entity.name), span, text);
        // Of anything else, the one that is meant may be the one that is lost.
        let is_for_all =
            it.is_any(&[IfcProject, IfcGeometricRepresentationContext, IfcUnitAssignment, IfcOwnerHistory]);
        if is_for_all { fix } else { fix.one_at_a_time() }
    }

    /// The fix for a required reference that is unset, if the file has just one instance that would do.
    pub(super) fn only_fitting_instance(&self, span: Span, ty: &'static Type) -> Option<Fix> {
        let (member, in_list) = match ty.base() {
            Type::Aggregate(list) if list.min <= 1 => (list.element.get(), true),
            _ => (ty, false),
        };
        let mut fitting = self.other_instances(member);
        let only = fitting.next().filter(|_| fitting.next().is_none())?;
        // Few records may name one instance twice, as whole and as part.
        let is_named_already =
            references(self.text, Span::new(0, self.text.len()), true).any(|(id, _)| id == only.id());
        (!is_named_already).then(|| self.use_instance(span, only, in_list))
    }
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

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
    fn what_a_model_has_once_is_not_made_again() {
        let records = "#1=IFCCARTESIANPOINT((0.,0.,0.));
            #2=IFCAXIS2PLACEMENT3D(#1,$,$);
            #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#2,$);
            #4=IFCREPRESENTATIONMAP($,#20);
                                    ^ missing-required: use #2, the IfcAxis2Placement3D
                                      ^^^ unresolved-reference: create #20 as an IfcShapeRepresentation
            #5=IFCGEOMETRICREPRESENTATIONSUBCONTEXT('Body','Model',*,*,*,*,#30,$,.MODEL_VIEW.,$);
                                                                           ^^^ unresolved-reference: use #3";
        testing::only(crate::checks::rules::CHECKS).check("IFC4", records);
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

    #[test]
    fn a_dangling_member_can_leave_its_list() {
        use crate::checks::testing::{file, structure};
        let material = "#1=IFCMATERIAL('Oak',$,$);\n";
        for (before, after) in [
            ("#2=IFCMATERIALLIST((#9, #1));\n", "#2=IFCMATERIALLIST((#1));\n"),
            ("#2=IFCMATERIALLIST((#1 /* oak */,#9));\n", "#2=IFCMATERIALLIST((#1/* oak */));\n"),
            ("#2=IFCORGANIZATION($,'Works',$,(#9),$);\n", "#2=IFCORGANIZATION($,'Works',$,$,$);\n"),
            ("#2=IFCRELASSOCIATESMATERIAL('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,(#9),#1);\n", ""),
        ] {
            let fixed = structure().with_fix(&file("IFC4", &format!("{material}{before}")), "remove from the list");
            assert_eq!(fixed, Some(file("IFC4", &format!("{material}{after}"))));
        }
    }
}
