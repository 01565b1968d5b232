//! Documents and other external references.

use super::patterns::*;
use crate::checks::{Fix, suggestions};

pub(super) fn rule(wanted: Wanted) -> Option<Rule> {
    Some(match wanted.name() {
        (IfcExternalReference, "WR1") => |it| any_of(it, &[Location, Identification, ItemReference, Name]),
        (IfcDocumentReference, "WR1") if wanted.in_2x3() => name_or_listed,
        (IfcDocumentReference, "WR1") => name_or_document,
        (IfcDocumentElectronicFormat, "WR1") => |it| any_of(it, &[FileExtension, MimeContentType]),
        _ => return None,
    })
}

fn name_or_document(it: Instance) -> Verdict {
    match (it.get(Name).exists()?, it.get(ReferencedDocument).exists()?) {
        (true, true) => {
            let finding =
                fault(it.get(Name), "a document reference has either a Name or a ReferencedDocument, not both")?;
            Some(finding.fixes(move_name(it)))
        }
        (false, false) => {
            let finding = fault(it.get(Name), "a document reference needs either a Name or a ReferencedDocument")?;
            Some(finding.fixes(suggestions::from_location(it, Name)))
        }
        _ => None,
    }
}

fn name_or_listed(it: Instance) -> Verdict {
    match (it.get(Name).exists()?, it.known_inverse(ReferenceToDocument).first()) {
        (true, Some(document)) => {
            let finding = fault(
                it.get(Name),
                format!("this reference is listed by the document {document}, so it cannot have a Name of its own"),
            )?;
            Some(finding.related(document.id(), "listed here").fixes(move_name(it)))
        }
        (false, None) if !it.has_doubtful_users(IfcDocumentInformation) => fault(
            it.get(Name),
            "a document reference needs either a Name or a document that lists it in DocumentReferences",
        )
        .map(|finding| finding.fixes(suggestions::from_location(it, Name))),
        _ => None,
    }
}

/// Without its Name, a reference still needs a Location or an identification, so the name may have to become that.
fn move_name(it: Instance) -> Option<Fix> {
    let (name, description, code) = (it.get(Name), it.get(Description), it.get_any(&[Identification, ItemReference]));
    let move_to = |target: Value, text: String| {
        Fix::new(format!("move the name to {}", subject(target)), name.span(), "$").and(target.span(), text)
    };
    let has_description = it.entity.position(Description).is_some();
    Some(match description.text() {
        _ if code.is_unset() && (it.get(Location).is_unset() || !has_description) => {
            move_to(code, name.source().to_owned())
        }
        _ if !has_description => Fix::new("remove the name", name.span(), "$").one_at_a_time(),
        Some(text) if Some(&text) == name.text().as_ref() => {
            Fix::new("remove the name, which Description repeats", name.span(), "$").safe()
        }
        Some(_) => move_to(
            description,
            format!("{}: {}", name.source().strip_suffix('\'')?, description.source().strip_prefix('\'')?),
        ),
        None if description.is_unset() => move_to(description, name.source().to_owned()).safe(),
        None => return None,
    })
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn no_fix_breaks_the_sibling_rule() {
        for schema in ["IFC4", "IFC4X3_ADD2"] {
            testing::only(&[&super::super::WHERE_RULES]).check(
                schema,
                "#1=IFCDOCUMENTINFORMATION('D','Manual',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
                 #2=IFCDOCUMENTREFERENCE($,'1','A',$,#1);
                                               ^^^ where-rule: move the name to Description
                 #3=IFCDOCUMENTREFERENCE($,'2','B','Text',#1);
                                               ^^^ where-rule: move the name to Description
                 #4=IFCDOCUMENTREFERENCE($,$,'C',$,#1);
                                             ^^^ where-rule: move the name to Identification",
            );
        }
        testing::only(&[&super::super::WHERE_RULES]).check(
            "IFC2X3",
            "#1=IFCDOCUMENTINFORMATION('D','Manual',$,(#2,#3),$,$,$,$,$,$,$,$,$,$,$,$,$);
             #2=IFCDOCUMENTREFERENCE($,$,'A');
                                         ^^^ where-rule: move the name to ItemReference
             #3=IFCDOCUMENTREFERENCE($,'2','B');
                                           ^^^ where-rule: remove the name",
        );
    }
}
