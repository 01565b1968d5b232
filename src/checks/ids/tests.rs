//! Each facet against a model, in the three releases, with its fixes and under edits.

use super::Specification;
use crate::checks::testing::{self, BUILDINGS, Defaults};
use crate::checks::{Checker, Registry};
use crate::model::{Purpose, View};
use crate::text::Span;
use std::sync::Arc;

/// `{a}` stands for a simple value, and `{{...}}` for a restriction.
fn specification(applicability: &str, requirements: &str) -> Vec<Arc<Specification>> {
    let xml = format!(
        "<ids><specifications><specification name='S'><applicability>{applicability}</applicability>\
         <requirements>{requirements}</requirements></specification></specifications></ids>"
    );
    let xml = xml.replace("{{", "<restriction>").replace("}}", "</restriction>");
    let file = super::IdsFile::of_text(xml.replace('{', "<simpleValue>").replace('}', "</simpleValue>"));
    assert_eq!(file.problem(), None);
    file.specifications
}

fn entity(name: &str) -> String {
    format!("<entity><name>{{{name}}}</name></entity>")
}

fn property(attributes: &str, set: &str, name: &str, value: &str) -> String {
    let value = if value.is_empty() { String::new() } else { format!("<value>{value}</value>") };
    format!(
        "<property {attributes}><propertySet>{{{set}}}</propertySet><baseName>{{{name}}}</baseName>{value}</property>"
    )
}

/// The upper wall, #110.
fn upper_wall() -> String {
    entity("IFCWALL") + "<attribute><name>{Name}</name><value>{Upper wall}</value></attribute>"
}

/// Requirements of the upper wall, each with a part of its message if it is not met.
fn cases() -> Vec<(String, Option<&'static str>)> {
    let common = |attributes, name, value| property(attributes, "Pset_WallCommon", name, value);
    let length = |value| property("dataType='IFCLENGTHMEASURE'", "Qto_WallBaseQuantities", "Length", value);
    let part_of = |attributes: &str, whole| format!("<partOf {attributes}>{}</partOf>", entity(whole));
    let written = |xml: &str| xml.to_owned();
    vec![
        (entity("IFCWALL"), None),
        (entity("IFCSLAB"), Some("needs an IfcSlab, but #110 is an IfcWall")),
        (written("<attribute><name>{Tag}</name><value>{{<pattern value='W-\\d'/>}}</value></attribute>"), None),
        (written("<attribute><name>{Description}</name><value>{Brick}</value></attribute>"), Some("it is unset")),
        (written("<attribute cardinality='optional'><name>{Description}</name><value>{a}</value></attribute>"), None),
        (written("<attribute cardinality='prohibited'><name>{Tag}</name></attribute>"), Some("forbids Tag to be set")),
        (common("", "IsExternal", "{true}"), None),
        (common("", "LoadBearing", "{false}"), None),
        (common("", "LoadBearing", "{true}"), Some("but it is false for #110")),
        (common("dataType='IFCTEXT'", "Reference", ""), Some("to be an IfcText, but it is an IfcIdentifier")),
        (common("", "FireRating", "{EI30}"), Some("the set 'Pset_WallCommon' of #110 lacks it")),
        (common("cardinality='optional'", "FireRating", "{EI30}"), None),
        (common("cardinality='prohibited'", "IsExternal", ""), Some("forbids Pset_WallCommon.IsExternal")),
        (property("dataType='IFCLENGTHMEASURE'", "Site", "Height", "{2.5}"), Some("#110 lacks this property")),
        (length("{5.000005}"), None),
        (length("{{<minInclusive value='5'/><maxInclusive value='5'/>}}"), None),
        (length("{{<maxExclusive value='5'/>}}"), Some("it is 5000, which is 5 in SI units")),
        (length("{4.5}"), Some("to be 4.5")),
        (written("<classification><value>{21}</value><system>{Codes}</system></classification>"), None),
        (
            written("<classification><value>{Ss_25}</value><system>{Uniclass}</system></classification>"),
            Some("has '21' in 'Codes'"),
        ),
        (written("<material><value>{Brick}</value></material>"), None),
        (written("<material><value>{Oak}</value></material>"), Some("that of #110 is 'Brick'")),
        (part_of("", "IFCSITE"), None),
        (part_of("relation='IFCRELCONTAINEDINSPATIALSTRUCTURE'", "IFCBUILDINGSTOREY"), None),
        (
            part_of("relation='IFCRELAGGREGATES'", "IFCBUILDINGSTOREY"),
            Some("through an IfcRelAggregates, but #110 has none"),
        ),
    ]
}

fn messages(text: &str, specifications: Vec<Arc<Specification>>) -> Vec<String> {
    let found = testing::only(super::CHECKS).held_to(specifications).check_text(text);
    found.into_iter().map(|found| found.finding.message).collect()
}

#[test]
fn each_facet_is_met_or_says_why_not_and_its_fixes_cure_it() {
    for building in BUILDINGS {
        let model = crate::ifc::read(building.to_owned(), crate::model::Purpose::Reading);
        for (requirement, expected) in cases() {
            let specifications = specification(&upper_wall(), &requirement);
            let score = specifications[0].score(&View::new(&model));
            assert_eq!((score.applicable, score.passed), (1, usize::from(expected.is_none())), "{requirement}");
            let found = messages(building, specifications);
            let is_right = expected.map_or(found.is_empty(), |part| found.len() == 1 && found[0].contains(part));
            assert!(is_right, "{requirement}: {found:?}");
        }
    }
}

#[test]
fn an_added_property_reaches_no_other_object() {
    let rating = property("", "Pset_WallCommon", "FireRating", "{EI30}");
    let tester = testing::only(super::CHECKS).held_to(specification(&upper_wall(), &rating));
    let fixed = tester.with_fix(BUILDINGS[1], "add Pset_WallCommon.FireRating").unwrap();
    let model = crate::ifc::read(fixed, crate::model::Purpose::Reading);
    let score = specification(&entity("IFCWALL"), &rating)[0].score(&View::new(&model));
    assert!(score.applicable > 1 && score.passed == 1);
}

#[test]
fn a_required_specification_that_nothing_matches_is_reported_once() {
    let found = messages(BUILDINGS[1], specification(&(entity("IFCPILE") + "<material/>"), ""));
    assert_eq!(found, ["'S' needs an IfcPile with a material, but the file has none"]);
}

#[test]
fn the_subtypes_of_a_missing_entity_are_named() {
    let text = testing::file("IFC4", "#1=IFCWALLSTANDARDCASE('0000000000000000000001',$,$,$,$,$,$,$,$);");
    let expected =
        "'S' needs an IfcWall, but the file has none; it has IfcWallStandardCase, but IDS matches no subtypes";
    assert_eq!(messages(&text, specification(&entity("IFCWALL"), "")), [expected]);
}

#[test]
fn one_property_is_enough_to_apply_or_to_be_forbidden() {
    let records = "#1=IFCWALL($,$,$,$,$,$,$,$,$);#2=IFCPROPERTYSINGLEVALUE('Y',$,IFCLABEL(''),$);
        #3=IFCPROPERTYSET($,$,'A',$,(#2));#4=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#3);
        #5=IFCPROPERTYSINGLEVALUE('Cost',$,IFCREAL(5.),$);#6=IFCPROPERTYSET($,$,'B',$,(#5));
        #7=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#6);#8=IFCPROPERTYSINGLEVALUE('Cost',$,IFCREAL(6.),$);
        #9=IFCPROPERTYSET($,$,'C',$,(#8));#10=IFCRELDEFINESBYPROPERTIES($,$,$,$,(#1),#9);";
    let model = testing::model("IFC4", records);
    let score = |applicability: &str, requirements: &str| {
        let score = specification(applicability, requirements)[0].score(&View::new(&model));
        (score.applicable, score.passed)
    };
    let anywhere =
        |attributes, name, value| property(attributes, "*", name, value).replace("{*}", "{{<pattern value='.*'/>}}");
    let forbidding = |name, value| score(&entity("IFCWALL"), &anywhere("cardinality='prohibited'", name, value));
    assert_eq!([anywhere("", "Cost", "{6}"), anywhere("", "Y", "")].map(|facet| score(&facet, "").0), [1, 0]);
    assert_eq!([forbidding("Cost", ""), forbidding("Cost", "{6}"), forbidding("Y", "")], [(1, 0); 3]);
    assert_eq!([forbidding("Cost", "{7}"), forbidding("Y", "{a}"), forbidding("Z", "")], [(1, 1); 3]);
}

#[test]
fn ifc2x3_equipment_goes_by_its_type() {
    let records = "#1=IFCFLOWTERMINAL($,$,$,$,$,$,$,$);#2=IFCFLOWTERMINAL($,$,$,$,$,$,$,$);
        #3=IFCAIRTERMINALTYPE($,$,$,$,$,$,$,$,$,.GRILLE.);#4=IFCRELDEFINESBYTYPE($,$,$,$,(#1),#3);";
    let model = testing::model("IFC2X3", records);
    let count = |applicability: &str| specification(applicability, "")[0].score(&View::new(&model)).applicable;
    let grille = "<entity><name>{IFCAIRTERMINAL}</name><predefinedType>{GRILLE}</predefinedType></entity>";
    assert_eq!([count(grille), count(&entity("IFCFLOWTERMINAL")), count(&entity("IFCLAMP"))], [1, 2, 0]);
}

#[test]
fn the_loss_and_return_of_each_record_gives_the_findings_of_a_fresh_read() {
    let all = cases().into_iter().flat_map(|(requirement, _)| specification(&upper_wall(), &requirement));
    let surroundings =
        Defaults(Registry::new(super::CHECKS.iter().copied(), Default::default()).with_specifications(all.collect()));
    let text = BUILDINGS[1];
    let (mut model, mut checker) = (crate::ifc::read(text.to_owned(), Purpose::Editing), Checker::default());
    for line in text.lines().filter(|line| line.starts_with('#')) {
        let start = line.as_ptr().addr() - text.as_ptr().addr();
        for (span, insert) in [(Span::new(start, start + line.len()), ""), (Span::empty(start), line)] {
            checker.invalidate(model.edit(span, insert));
            checker.catch_up(&model, &surroundings, crate::model::NEVER);
            let fresh = Checker::once(&model, &surroundings);
            assert_eq!(checker.findings(&model), fresh.findings(&model), "{line}");
        }
    }
}
