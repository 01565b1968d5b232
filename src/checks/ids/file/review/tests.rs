use crate::checks::ids::IDS_FILE;
use crate::checks::ids::IdsFile;

/// `{a}` stands for a simple value, and `{{...}}` for a restriction.
fn read(applicability: &str, requirements: &str) -> IdsFile {
    let xml = format!(
        "\n<ids><specifications><specification name='S' ifcVersion='IFC2X3 IFC4'><applicability>{applicability}\
         </applicability><requirements>{requirements}</requirements></specification></specifications></ids>"
    );
    let xml = xml.replace("{{", "<restriction>").replace("}}", "</restriction>");
    let file = IdsFile::of_text(xml.replace('{', "<simpleValue>").replace('}', "</simpleValue>"));
    assert_eq!(file.problem(), None);
    file
}

/// Each warning as the text that it marks and its message.
fn warnings(file: &IdsFile) -> Vec<(&str, &str)> {
    file.findings.iter().map(|found| (&file.text.as_str()[found.span()], found.finding.message.as_str())).collect()
}

fn entity(name: &str) -> String {
    format!("<entity><name>{name}</name></entity>")
}

fn attribute(name: &str, value: &str) -> String {
    format!("<attribute><name>{{{name}}}</name><value>{value}</value></attribute>")
}

fn property(data_type: &str, set: &str, name: &str, value: &str) -> String {
    let names = format!("<propertySet>{{{set}}}</propertySet><baseName>{{{name}}}</baseName>");
    format!("<property dataType='{data_type}'>{names}<value>{value}</value></property>")
}

#[test]
fn each_mistake_gets_one_warning_with_the_right_form() {
    let common = |data_type, name, value| property(data_type, "Pset_DoorCommon", name, value);
    let kind = "<entity><name>{IFCDOOR}</name><predefinedType>{Gate}</predefinedType></entity>";
    for (facet, marked, said) in [
        (entity("{IFCWAL}"), "IFCWAL", "write IFCWALL"),
        (entity("{Wall}"), "Wall", "write IFCWALL"),
        (entity("{IFCELEMENT}"), "IFCELEMENT", "is abstract"),
        (entity("{IFCBRIDGE}"), "IFCBRIDGE", "no entity of IFC2X3 or IFC4"),
        (entity("{{<pattern value='IfcWall.*'/>}}"), "IfcWall.*", "upper case"),
        (entity("{{<pattern value='^IFCWALL$'/>}}"), "^IFCWALL$", "write IFCWALL"),
        (format!("<partOf>{}</partOf>", entity("{IFCSTOREY}")), "IFCSTOREY", "no entity"),
        (kind.to_owned(), "Gate", "write GATE"),
        (attribute("NAME", "{a}"), "NAME", "write Name"),
        (attribute("Name ", "{a}"), "Name ", "write Name"),
        (attribute("IsDefinedBy", "{a}"), "IsDefinedBy", "derived"),
        (attribute("Name", "{}"), "", "empty"),
        (attribute("Name", "{D.*}"), "D.*", "needs <xs:pattern>"),
        (attribute("Name", "{{<pattern value='^a$|^[$^]\\$'/>}}"), "^a$|^[$^]\\$", "write a|[$^]\\$"),
        (attribute("OverallWidth", "{0,9}"), "0,9", "write 0.9"),
        (attribute("OverallWidth", "{{<pattern value='\\d'/>}}"), "\\d", "only text"),
        (attribute("OverallWidth", "{{<minInclusive value='2'/><maxInclusive value='1'/>}}"), "2", "nothing lies"),
        (attribute("OverallWidth", "{{<maxInclusive value='INF'/>}}"), "INF", "leave it out"),
        (attribute("OverallWidth", "{{<maxInclusive value='P1D'/>}}"), "P1D", "cannot be compared"),
        (common("IFCBOOLEAN", "IsExternal", "{True}"), "True", "write true"),
        (common("", "IsExternal", "{{<enumeration value='.F.'/>}}"), ".F.", "write false"),
        (property("", "Own", "Done", "{TRUE}"), "TRUE", "write true"),
        (property("IFCINTEGER", "Own", "Count", "{42.0}"), "42.0", "write 42"),
        (property("IFCDATE", "Own", "Due", "{1.6.2024}"), "1.6.2024", "2024-06-01"),
        (property("IFCVALUE", "Own", "A", "{1}"), "IFCVALUE", "no value is an IfcValue"),
        (common("IFCTEXT", "FireRating", "{EI30}"), "IFCTEXT", "write IFCLABEL"),
        (common("IFCLABEL", "Fire Rating", "{EI30}"), "Fire Rating", "write FireRating"),
        (common("IFCLABEL", "Status", "{New}"), "New", "write NEW"),
        (property("", "PSet_DoorCommon", "A", "{a}"), "PSet_DoorCommon", "write Pset_DoorCommon"),
        (property("IFCREAL", "Qto_DoorBaseQuantities", "Width", "{1}"), "IFCREAL", "write IFCLENGTHMEASURE"),
    ] {
        let file = read(&entity("{IFCDOOR}"), &facet);
        let found = warnings(&file);
        assert!(matches!(found[..], [(at, message)] if at == marked && message.contains(said)), "{facet}: {found:?}");
    }
}

#[test]
fn what_can_match_gets_no_warning() {
    for facet in [
        entity("{ IFCAIRTERMINAL }"),
        entity("{{<enumeration value='IFCWALL'/><enumeration value='IFCBRIDGE'/>}}"),
        "<entity><name>{IFCDOOR}</name><predefinedType>{Hatch}</predefinedType></entity>".to_owned(),
        attribute("GlobalId", "{{<pattern value='[0-9A-Za-z_$]+|[^a]|(€|$)'/>}}"),
        attribute("Name", "{True}"),
        property("IFCLABEL", "Own", "Done", "{True}"),
        property("IFCBOOLEAN", "Pset_DoorCommon", "IsExternal", "{1}"),
        property("IFCDURATION", "Own", "Lead", "{{<minInclusive value='P1D'/><maxExclusive value='P1M'/>}}"),
    ] {
        assert_eq!(warnings(&read(&entity("{IFCDOOR}"), &facet)), [], "{facet}");
    }
}

#[test]
fn the_examples_of_the_code_show_what_they_claim() {
    assert_eq!([IDS_FILE.bad, IDS_FILE.good].map(|facet| read(facet, "").findings.len()), [1, 0]);
}
