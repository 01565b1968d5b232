use super::*;
use crate::schema::{Release, Type, names::*};
use crate::text::line_number;

fn schema(declarations: &str) -> String {
    format!("SCHEMA toy;\n{declarations}\nEND_SCHEMA;\n")
}

#[test]
fn declarations_become_facts() {
    let text = schema(
        "(* ENTITY Hidden; (* nested *) *) -- ENTITY Hidden;
         CONSTANT most : INTEGER := 4; END_CONSTANT;
         type Tag = string(8) fixed; where Short : LENGTH('--;') > 0; end_type;
         TYPE Kind = EXTENSIBLE ENUMERATION OF (open, shut); END_TYPE;
         FUNCTION f : REAL; FUNCTION g : REAL; RETURN (1.); END_FUNCTION; RETURN (g); END_FUNCTION;
         ENTITY Box ABSTRACT SUPERTYPE OF (ONEOF(Crate)) SUBTYPE OF (Thing);
           Tags : OPTIONAL LIST [1:most] OF UNIQUE Tag;
           Low, High : ARRAY [-1:1] OF BAG OF REAL(6);
           SELF\\Thing.Owner : Person;
         DERIVE SELF\\Thing.Size : REAL := 1.;
         INVERSE Shelf : Shelf FOR Shelf.Boxes;
         UNIQUE One : Tags, SELF\\Thing.Size; Low;
         WHERE Low :<>: High;
         END_ENTITY;",
    );
    let facts = express::read(&text).unwrap();
    let lines = facts.table.lines().map(|line| if line.contains("rule") { &line[..line.len() - 9] } else { line });
    let expected = [
        "type Tag string 8 fixed",
        "  rule Short",
        "enum Kind OPEN SHUT",
        "abstract Box Thing",
        "  optional Tags list 1 ? unique Tag",
        "  required Low array 1 3 bag 0 ? real 6",
        "  required High array 1 3 bag 0 ? real 6",
        "  now-required Owner Person",
        "  derived Size",
        "  inverse Shelf 1 1 Shelf Boxes",
        "  unique One Tags Size",
        "  unique unique2 Low",
        "  rule rule1",
    ];
    assert_eq!(Vec::from_iter(lines), expected);
}

#[test]
fn a_fault_is_named_at_its_line() {
    for (declarations, line, expected) in [
        ("ENTITY A;\nName : Lable;\nEND_ENTITY;\nTYPE Label = STRING; END_TYPE;", 3, "Lable; did you mean Label?"),
        ("ENTITY A;\nName : STRING\nEND_ENTITY;", 4, "`END_ENTITY` stands where `;` belongs"),
        ("ENTITY A;\nENTITY B; END_ENTITY;", 3, "where `END_ENTITY` belongs"),
        ("ENTITY A; END_ENTITY;\nENTITY a; END_ENTITY;", 3, "declared twice"),
        ("ENTITY A SUBTYPE OF (B); END_ENTITY;\nENTITY B SUBTYPE OF (A); END_ENTITY;", 2, "its own supertype"),
        ("ENTITY A SUBTYPE OF (B, C); END_ENTITY;", 2, "several supertypes"),
        ("TYPE T = REAL; END_TYPE;\nENTITY A SUBTYPE OF (T); END_ENTITY;", 3, "T is no entity"),
        ("TYPE T = LIST OF T; END_TYPE;", 2, "defined on itself"),
        ("ENTITY A;\nX : REAL;\nx : REAL; END_ENTITY;", 4, "has an attribute x already"),
        ("ENTITY A;\nINVERSE X : A FOR Y; END_ENTITY;", 3, "A has no attribute Y"),
        ("ENTITY A;\nUNIQUE U : Y; END_ENTITY;", 3, "A has no attribute Y"),
        ("ENTITY A;\nX : LIST [3:1] OF REAL; END_ENTITY;", 3, "lower bound"),
        ("ENTITY A;\nNumber : REAL; END_ENTITY;", 3, "reserved word"),
        ("ENTITY A; X : REAL;\nINVERSE I : A FOR X; END_ENTITY;", 3, "holds no reference"),
        ("USE FROM other;", 2, "not other"),
        ("\n(* open", 3, "never closed"),
    ] {
        let text = schema(declarations);
        let fault = fault_in(&text).unwrap_or_else(|| panic!("no fault in {declarations}"));
        assert!(fault.message.contains(expected) && line_number(&text, fault.offset) == line, "{fault:?} in {text}");
    }
}

#[test]
fn no_beginning_of_a_schema_passes_or_panics() {
    let text = schema("TYPE T = SET [1:2] OF STRING(3); END_TYPE; ENTITY Ä; END_ENTITY;").replace('Ä', "A (* ä *)");
    assert!(fault_in(&text).is_none());
    for (end, _) in text.trim_end().char_indices() {
        assert!(fault_in(&text[..end]).is_some(), "{}", &text[..end]);
    }
}

#[test]
fn a_release_under_another_name_is_that_release() {
    for official in SCHEMAS {
        let own = load(&schema(&format!("USE FROM {};", official.name))).unwrap();
        let Own { extends_ifc, changed, unchecked_rules } = own.own.unwrap();
        assert!(*extends_ifc && changed.is_empty() && unchecked_rules.is_empty(), "{unchecked_rules:?}");
        assert_eq!((own.release, own.global_rules), (official.release, official.global_rules));
        assert_eq!(own.entities.len(), official.entities.len());
        for (a, b) in own.entities.iter().zip(official.entities) {
            assert_eq!((a.name, a.supertype, a.is_abstract, a.rules), (b.name, b.supertype, b.is_abstract, b.rules));
            assert!((a.attributes, a.inverses, a.uniques) == (b.attributes, b.inverses, b.uniques), "{}", a.name);
        }
        assert!(TypeName::all().all(|name| own.named_type(name) == official.named_type(name)));
    }
}

#[test]
fn only_what_a_draft_takes_away_loses_its_meaning() {
    let draft = load(&schema(
        "USE FROM IFC4;
         ENTITY IfcGreenWall SUBTYPE OF (ifcwall); Plants : SET OF IfcLabel; WHERE Some : SIZEOF(Plants) > 0; END_ENTITY;
         ENTITY IFCDOCUMENTREFERENCE SUBTYPE OF (IfcExternalReference); description : OPTIONAL IfcLabel;
           ReferencedDocument : OPTIONAL IfcDocumentInformation; END_ENTITY;
         TYPE IfcPositiveLengthMeasure = IfcLengthMeasure; WHERE WR1 : SELF >= 0.; END_TYPE;",
    ))
    .unwrap();
    let green_wall = TypeName::parse("IFCGREENWALL").unwrap();
    assert!(draft.is_a(green_wall, IfcProduct) && Release::Ifc4.schema().entity(green_wall).is_none());
    assert!(draft.has_usual_meaning(green_wall) && !draft.has_usual_meaning(IfcDocumentReference));
    assert!(draft.entity(IfcDocumentReference).unwrap().attribute(Description).is_some());
    assert_eq!(draft.own.unwrap().unchecked_rules, ["IfcGreenWall.Some", "IfcPositiveLengthMeasure.WR1"]);
    assert!(matches!(draft.named_type(IfcPositiveLengthMeasure), Some(Type::Defined { rules: [], .. })));
}
