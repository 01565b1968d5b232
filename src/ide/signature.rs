//! Signature help.

use super::cursor::{Callee, Cursor};
use super::markup::Markup;
use super::{Document, hover};

pub struct Signature {
    pub name: &'static str,
    /// `Name: IfcLabel`, with `?` after an optional name, and what there is to say about it.
    pub parameters: Vec<(String, Markup)>,
    /// Past the last parameter if the record has too many values.
    pub active: usize,
}

pub fn signature(document: &Document, offset: usize) -> Option<Signature> {
    let slot = Cursor::at(document, offset).slot()?;
    let label = |name: &str, optional: bool, ty: String| format!("{name}{}: {ty}", if optional { "?" } else { "" });
    let (name, parameters) = match slot.callee {
        Callee::Entity { entity, attributes } => {
            let parameter = |attribute: &crate::schema::Attribute| {
                let ty = if attribute.derived { "*".to_owned() } else { attribute.ty.get().to_string() };
                (
                    label(attribute.name.as_str(), attribute.optional && !attribute.derived, ty),
                    hover::about(document.model.schema_or_default(), entity, attribute),
                )
            };
            (entity.name.as_str(), attributes.iter().map(parameter).collect())
        }
        Callee::Header(header) => (
            header.keyword,
            header
                .fields
                .iter()
                .map(|field| {
                    (
                        label(field.name, field.optional, field.type_name()),
                        hover::about_header(header.keyword, field.name),
                    )
                })
                .collect(),
        ),
        Callee::Unknown => return None,
    };
    Some(Signature { name, parameters, active: slot.index })
}

#[test]
fn the_active_attribute_is_found_through_nested_lists() {
    for (records, expected) in [
        ("#1=IFCMATERIAL(|", Some("Name: IfcLabel")),
        ("#1=IFCMATERIAL('a,b' /* , */,\n  |\n#2=IFCMATERIAL('a',$,$);", Some("Description?: IfcText")),
        ("#1=IFCMATERIAL('a',$,'x,|", Some("Category?: IfcLabel")),
        ("#1=IFCPROPERTYLISTVALUE('a',$,(IFCREAL(1.),IFCREAL(|2.)),$);", Some("ListValues?: LIST [1:?] OF IfcValue")),
        ("#1=IFCPROPERTYLISTVALUE('a',$,(IFCREAL(1.)),|);", Some("Unit?: IfcUnit")),
        ("#1=IFCMATERIAL('a',$,$);|", None),
        ("#1=IFCMAT|ERIAL('a',$,$);", None),
    ] {
        let (document, offset) = super::testing::at_cursor("IFC4", records);
        let active = signature(&document, offset).map(|mut found| found.parameters.swap_remove(found.active).0);
        assert_eq!(active.as_deref(), expected, "{records}");
    }
}
