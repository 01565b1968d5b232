//! Hover.

mod object;
mod placements;
pub(super) mod readings;
mod register;
mod sets;

use super::Document;
use super::cursor::{Callee, Cursor, Site, Slot};
use super::describe::{listing, mention};
use super::markup::{Markup, Part, code, strong, words};
use crate::ifc::{dates, properties};
use crate::model::{Instance, Model, Record, View};
use crate::schema::{Attribute, Entity, HeaderEntity, Schema, Type, TypeName, explain_header, names::*};
use crate::syntax::{Kind, Token, strings};
use crate::text::{Span, excerpt};

pub fn hover(document: &Document, offset: usize) -> Option<(Span, Markup)> {
    let (cursor, view) = (Cursor::at(document, offset), View::new(&document.model));
    // A parenthesis or comma stands for its attribute.
    let gap = cursor.slot().map(|_| (Token { kind: Kind::Junk, start: offset, end: offset }, ""));
    let (token, text) = cursor.word.or(gap)?;
    let mut markup = Markup::default();
    let definition = if let Site::OwnId = cursor.site {
        cursor.place
    } else {
        cursor.id().and_then(|(id, _)| document.model.definition(id))
    };
    if let Some(place) = definition {
        markup = instance(&document.model, document.model.record(&view, place));
    }
    match (cursor.site, token.kind) {
        (Site::Value(slot), _) => {
            markup.append(value(view.schema, slot, token.kind, text));
            let owner = cursor.place.and_then(|place| view.at(place)).filter(|it| it.is_well_formed());
            if let (Some(owner), Some(attribute)) = (owner, slot.attribute()) {
                write_meaning(&document.model, owner, attribute, &mut markup);
            }
        }
        (Site::Entity | Site::Start, Kind::Keyword) => {
            let known =
                document.model.schema.and_then(|schema| Some(entity(schema, schema.entity(TypeName::parse(text)?)?)));
            markup = known.or_else(|| HeaderEntity::named(text).map(header))?;
        }
        _ => {}
    }
    (!markup.is_empty()).then_some((token.span(), markup))
}

fn instance(model: &Model, record: Record) -> Markup {
    let mut markup = Markup::default();
    let (id, entity) = (record.statement.id, record.instance().map_or("", |it| it.entity.name.as_str()));
    let mut title = vec![strong(format!("#{id} {entity}").trim_end())];
    // An object's users are its relationships, which its hover spells out.
    let is_object = record.instance().is_some_and(|it| it.is(IfcObjectDefinition));
    if !is_object && model.user_count(id) > 1 {
        title.push(words(format!(", used by {} records", model.user_count(id))));
    }
    markup.paragraph(title);
    let Some(it) = record.instance().filter(|it| it.is_well_formed()) else {
        markup.paragraph([code(excerpt(record.text, 200))]);
        return markup;
    };
    if is_object {
        object::write(it, &mut markup);
    } else if it.is_any(&[IfcPropertySet, IfcElementQuantity]) {
        sets::write_set(it, &mut markup);
    } else if !register::write_entry(it, &mut markup) {
        write_attributes(it, &mut markup);
        object::write_links(it, &mut markup);
        object::write_sets(it, &mut markup);
    }
    placements::write_chain(it, &mut markup);
    if properties::is_member(it) {
        sets::write_standard_property(model, it, &mut markup);
    }
    markup
}

fn write_attributes(it: Instance, markup: &mut Markup) {
    markup.item("Date", dates::text_of(it).map(code).into_iter().collect());
    for attribute in it.entity.attributes {
        markup.item(attribute.name, readings::attribute(it, it.get(attribute.name)));
    }
    for inverse in it.entity.inverses {
        markup.item(format!("{} (inverse)", inverse.name), listing(it.each_in_inverse(inverse), mention));
    }
}

/// What the value under the cursor means, beyond its type.
fn write_meaning(model: &Model, owner: Instance, attribute: &Attribute, markup: &mut Markup) {
    let value = owner.get(attribute.name);
    if let Some(reading) = readings::reading(owner, value) {
        markup.paragraph([words("Reads as "), code(reading)]);
    }
    if properties::is_member(owner) && value.instance().is_none() {
        sets::write_standard_property(model, owner, markup);
    } else if attribute.name == Name
        && owner.is_any(&[IfcPropertySet, IfcElementQuantity])
        && let Some(standard) = properties::standard_set(owner)
    {
        sets::write_standard_set(standard, None, markup);
    }
}

pub(super) fn need(attribute: &Attribute) -> &'static str {
    match attribute {
        Attribute { derived: true, .. } => "derived",
        Attribute { optional: true, .. } => "optional",
        _ => "required",
    }
}

/// An attribute's type and meaning, without its name.
pub(super) fn about(schema: &Schema, entity: &Entity, attribute: &Attribute) -> Markup {
    let mut markup = Markup::default();
    if let Some(text) = schema.explain_attribute(entity.name, attribute.name) {
        markup.paragraph([words(text)]);
    }
    let ty = std::iter::successors(Some(attribute.ty.get()), |ty| ty.element()).last().unwrap_or(attribute.ty.get());
    let choices: Vec<String> = match ty.base() {
        Type::Select { entities, types, .. } => entities.iter().chain(*types).map(TypeName::to_string).collect(),
        _ => ty.values().iter().map(|value| format!(".{value}.")).collect(),
    };
    if !choices.is_empty() {
        markup.paragraph([vec![words("One of ")], listing(choices, |choice| vec![code(choice)])].concat());
    }
    markup
}

/// What is said of a header entity, or of one of its fields.
pub(super) fn about_header(keyword: &'static str, field: &'static str) -> Markup {
    let mut markup = Markup::default();
    if let Some(text) = explain_header(keyword, field) {
        markup.paragraph([words(text)]);
    }
    markup
}

fn about_enumeration_value(ty: &'static Type, written: &str) -> Markup {
    let mut markup = Markup::default();
    let value = ty.values().iter().find(|value| value.eq_ignore_ascii_case(written.trim_matches('.')));
    if let Some(text) = value.and_then(|value| ty.explain_value(value)) {
        markup.paragraph([code(written), words(format!(": {text}"))]);
    }
    markup
}

fn value(schema: &Schema, slot: Slot, kind: Kind, text: &str) -> Markup {
    let mut markup = Markup::default();
    let mut title = |name: &str, ty: String, need: &str, count: usize, owner: &str| {
        markup.paragraph([
            strong(name),
            words(": "),
            code(ty),
            words(format!(", {need}, attribute {} of {count} in {owner}", slot.index + 1)),
        ]);
    };
    match (slot.callee, slot.attribute()) {
        (Callee::Entity { entity, attributes }, Some(attribute)) => {
            title(
                attribute.name.as_str(),
                attribute.ty.get().to_string(),
                need(attribute),
                attributes.len(),
                entity.name.as_str(),
            );
            markup.extend(about(schema, entity, attribute));
            if kind == Kind::Enumeration {
                markup.extend(about_enumeration_value(slot.ty.unwrap_or(attribute.ty.get()), text));
            }
        }
        (Callee::Header(header), _) if slot.index < header.fields.len() => {
            let field = &header.fields[slot.index];
            title(
                field.name,
                field.type_name(),
                if field.optional { "optional" } else { "required" },
                header.fields.len(),
                header.keyword,
            );
            markup.extend(about_header(header.keyword, field.name));
        }
        _ => {}
    }
    if kind == Kind::String && text.contains('\\') {
        markup.paragraph([words("Reads as "), code(excerpt(&strings::decode(&text[1..text.len() - 1]), 400))]);
    }
    markup
}

pub(super) fn entity(schema: &Schema, entity: &Entity) -> Markup {
    let mut markup = Markup::default();
    let kind = if entity.is_abstract { "abstract entity" } else { "entity" };
    let page = schema.page(entity.name).map(|url| [words(". "), Part::Link("Official documentation", url)]);
    markup.paragraph(
        [strong(entity.name), words(format!(", {kind} of {}", schema.name))]
            .into_iter()
            .chain(page.into_iter().flatten()),
    );
    if let Some(text) = schema.explain_entity(entity.name) {
        markup.paragraph([words(text)]);
    }
    let supertypes: Vec<_> = schema.lineage(entity.name).skip(1).map(|supertype| supertype.name.as_str()).collect();
    if !supertypes.is_empty() {
        markup.paragraph([words(format!("Supertypes: {}", supertypes.join(", ")))]);
    }
    for (position, attribute) in (1..).zip(entity.attributes) {
        markup.item(
            format!("{position} {}", attribute.name),
            vec![code(attribute.ty.get()), words(format!(", {}", need(attribute)))],
        );
    }
    markup
}

fn header(header: &HeaderEntity) -> Markup {
    let mut markup = Markup::default();
    markup.paragraph([strong(header.keyword), words(", header entity")]);
    markup.extend(about_header(header.keyword, ""));
    (1..)
        .zip(header.fields)
        .for_each(|(position, field)| markup.item(format!("{position} {}", field.name), vec![code(field.type_name())]));
    markup
}

#[cfg(test)]
mod tests {
    use super::super::testing::{IFC2X3_REGISTER, IFC4_REGISTER, at_cursor};

    #[track_caller]
    fn check(schema: &str, records: &str, parts: &[&str]) -> String {
        let (document, offset) = at_cursor(schema, records);
        let text = super::hover(&document, offset).unwrap().1.render(super::super::markup::Format::Markdown(&|_| None));
        parts.iter().for_each(|part| assert!(text.contains(part), "no {part:?} in\n{text}"));
        text
    }

    #[test]
    fn a_document_reads_like_a_register_entry() {
        for (schema, records, references) in
            [("IFC4", IFC4_REGISTER, "HasDocumentReferences"), ("IFC2X3", IFC2X3_REGISTER, "DocumentReferences")]
        {
            let expected = [
                "- Name: `Plan`\n- Revision: `B`\n- Status: `FINAL`\n- ValidFrom: `2024-01-31`\n- DocumentOwner: #3 IfcOrganization `Works`",
                &format!("References ({references}): #11 IfcDocumentReference `S1`"),
                "Child documents (IsPointer): #12 IfcDocumentInformation `A-2 Annex`",
                "through its references to: #1 IfcProject `House`",
            ];
            check(schema, &records.replace("#10=", "#1|0="), &expected);
            check(schema, &records.replace("#12=", "#12|="), &["Parent documents (IsPointedTo): #10"]);
            check(
                schema,
                &records.replace("#20=", "|#20="),
                &["Version: `2`", "Publisher: #3", "#21 IfcLibraryReference `K1 Door`"],
            );
            check(schema, &records.replace("#32=", "#3|2="), &["Path: `Codes` › `20 Walls` › `21 Outer walls`"]);
        }
        check(
            "IFC2X3",
            &IFC2X3_REGISTER.replace("#11=", "#1|1="),
            &["Document (ReferenceToDocument): #10 IfcDocumentInformation"],
        );
    }

    #[test]
    fn a_reference_shows_its_target_and_its_attribute() {
        let records = "#1=IFCMATERIALLAYER($,0.1,$,'Gr\\X2\\00E8\\X0\\s',$,$,$);\n#2=IFCMATERIALLAYERSET((#|1),$,$);";
        check(
            "IFC4",
            records,
            &[
                "Name: `Grès`",
                "ToMaterialLayerSet (inverse): #2",
                "**MaterialLayers**: `LIST [1:?] OF IfcMaterialLayer`, required, attribute 1 of 3",
            ],
        );
    }

    #[test]
    fn an_object_shows_its_place_and_its_properties_in_every_release() {
        for building in crate::checks::testing::BUILDINGS {
            let document = super::Document::new(building.to_owned(), crate::text::Unit::Utf8);
            let hover = |marker: &str| {
                let markup = super::hover(&document, building.find(marker).unwrap()).unwrap().1;
                markup.render(super::super::markup::Format::Plain)
            };
            assert_eq!(hover("#110=").matches("Reference =").count(), 1, "the type's Reference is overridden");
            for (marker, part) in [
                ("#110=", "- In: #20 House › #21 Plot › #22 Main building › #24 Upper floor"),
                ("#110=", "- Material: #141 Brick 240 mm (from its type)"),
                ("#110=", "- Documents: #150 A-1 Plan"),
                ("#110=", "- World position: (9000, 2000, 3000) mm"),
                ("#110=", "Pset_WallCommon: IsExternal = true, Reference = W1"),
                ("#110=", "Pset_WallCommon (from its type): LoadBearing = false"),
                ("#110=", "Length = 5000 mm"),
                ("#120=", "used by 2 records"),
                ("#120=", "the standard has it as IfcPropertySingleValue of IfcBoolean"),
                ("#122=", "#120 IsExternal = true"),
                ("#122=", "A standard set for IfcWall"),
                ("#21=", "RefLatitude 52.5° N, RefLongitude 1.25° W"),
                ("#5=", "CreationDate: 2024-01-31 10:00:00 UTC"),
                ("5000.", "Reads as 5000 mm"),
            ] {
                assert!(hover(marker).contains(part), "no {part:?} in\n{}", hover(marker));
            }
        }
    }

    #[test]
    fn a_class_of_the_type_shows_only_where_it_is_in_force() {
        let records = "#|1=IFCWALL($,$,$,$,$,$,$,$,$);#2=IFCWALLTYPE($,$,$,$,$,$,$,$,$,.SHEAR.);
            #3=IFCRELDEFINESBYTYPE($,$,$,$,(#1),#2);#4=IFCCLASSIFICATION($,$,$,'A',$,$,$);
            #5=IFCCLASSIFICATIONREFERENCE($,'21',$,#4,$,$);#6=IFCCLASSIFICATIONREFERENCE($,'22',$,#4,$,$);
            #7=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,(#2),#5);";
        check("IFC4", records, &["Classification: #5 `21` (from its type)"]);
        let own = "#8=IFCRELASSOCIATESCLASSIFICATION($,$,$,$,(#1),#6);";
        assert!(!check("IFC4", &format!("{records}{own}"), &["Classification: #6 `22`"]).contains("`21`"));
    }

    #[test]
    fn a_material_shows_its_own_properties_and_classes() {
        let records = "#|1=IFCMATERIAL('Oak');#2=IFCGENERALMATERIALPROPERTIES(#1,$,$,700.);
            #3=IFCCLASSIFICATIONREFERENCE($,'H1',$,$);#4=IFCMATERIALCLASSIFICATIONRELATIONSHIP((#3),#1);";
        check(
            "IFC2X3",
            records,
            &["Classification: #3 `H1`", "#2 IfcGeneralMaterialProperties: `MassDensity` = `700.`"],
        );
    }

    #[test]
    fn values_and_entities() {
        check(
            "IFC4",
            "#1=IFCDOCUMENTINFORMATION(|$,",
            &["**Identification**: `IfcIdentifier`, required, attribute 1 of 17", "DocumentId"],
        );
        check("IFC4", "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MI|LLI.,.METRE.);", &["**Prefix**", "optional", "One of `.EXA.`"]);
        check(
            "IFC4",
            "#1=IFCW|ALL(",
            &[
                "Supertypes: IfcBuildingElement, IfcElement",
                "- 9 PredefinedType: `IfcWallTypeEnum`, optional",
                "ifcwall.htm)",
            ],
        );
        check("IFC4", "#1=(IFCNAMEDUNIT(*,.LENGTHUNIT.)IFCSIUNIT($,.ME|TRE.));", &["**Name**"]);
        check("STEP", "#1=POINT(1.);#2=LINE(#|1);", &["`#1=POINT(1.);`"]);
    }

    #[test]
    fn text_from_the_file_stays_text() {
        check("IFC4", "#|1=IFCMATERIAL('`` [a](command:x)\\X\\0A<b>',$,$);", &["Name: ``` `` [a](command:x) <b> ```"]);
    }

    #[test]
    fn huge_lists_stay_short() {
        let (points, references) = (vec!["(0.,0.)"; 20_000].join(","), vec!["#1"; 20_000].join(","));
        assert!(check("IFC4", &format!("#|1=IFCCARTESIANPOINTLIST2D(({points}));"), &["…"]).len() < 400);
        assert!(
            check("IFC4", &format!("#1=IFCCARTESIANPOINT((0.,0.));#|2=IFCPOLYLINE(({references}));"), &["others"])
                .len()
                < 600
        );
    }
}
