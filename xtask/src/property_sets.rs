//! Reads the published property set definitions and keeps their facts: names, kinds, types and values.

use crate::Result;
use regex_lite::{Captures, Regex};
use roxmltree::Node;
use serde_json::Value;
use std::collections::HashMap;
use std::fmt::Write;

pub struct Set {
    name: String,
    is_for_occurrences: bool,
    /// `IfcFan` or `IfcFan/VANEAXIAL`.
    applies_to: Vec<String>,
    properties: Vec<Property>,
}

struct Property {
    name: String,
    entity: String,
    value_type: String,
    values: Vec<String>,
}

/// The format that `schemas/README.md` describes.
pub fn table(mut sets: Vec<Set>) -> String {
    sets.sort_by(|a, b| a.name.cmp(&b.name));
    let line = |head: &[&str], rest: &[String]| {
        let cells = head.iter().copied().chain(rest.iter().map(String::as_str));
        Vec::from_iter(cells.map(str::trim)).join("\t").trim_end().to_owned()
    };
    let mut table = String::new();
    for set in &sets {
        let owners = if set.is_for_occurrences { "occurrences" } else { "any" };
        _ = writeln!(table, "{}", line(&[&set.name, owners], &set.applies_to));
        for property in &set.properties {
            let kind = property.entity.trim_start_matches("Ifc");
            _ = writeln!(table, "\t{}", line(&[&property.name, kind, &property.value_type], &property.values));
        }
    }
    table
}

/// The tables of IFC4 and later, whose cells are Python literals.
pub fn from_csv(text: &str) -> Result<Vec<Set>> {
    let literal = Regex::new(r#"'([^']*)'|"([^"]*)"|None"#)?;
    let as_json = |found: &Captures| match found.get(1).or(found.get(2)) {
        Some(string) => Value::from(string.as_str().replace("\\n", " ")).to_string(),
        None => "null".to_owned(),
    };
    let parse = |cell: &str| -> Result<Value> {
        if cell.is_empty() {
            return Ok(Value::Null);
        }
        Ok(serde_json::from_str(&literal.replace_all(cell, as_json))?)
    };
    let mut sets = Vec::new();
    for row in csv::Reader::from_reader(text.as_bytes()).records() {
        let row = row?;
        let definitions = parse(&row[4])?;
        let properties = definitions.as_array().into_iter().flatten().map(property_from_json).collect();
        let is_for_occurrences = row[1].ends_with("_OCCURRENCEDRIVEN") || row[1].ends_with("_PERFORMANCEDRIVEN");
        sets.push(Set {
            name: row[0].to_owned(),
            is_for_occurrences,
            applies_to: strings(&parse(&row[2])?),
            properties,
        });
    }
    Ok(sets)
}

/// The one set that the IFC2X3 table has beyond the definition files. Its other rows are damaged.
pub fn provision_for_void(table: &str) -> Result<Vec<Set>> {
    let Some(row) = table.lines().find_map(|line| line.strip_prefix("Pset_ProvisionForVoid,")) else {
        return Ok(Vec::new());
    };
    // This table has no column for the template type.
    from_csv(&format!(",,,,\nPset_ProvisionForVoid,,{row}"))
}

fn strings(list: &Value) -> Vec<String> {
    let all = list.as_array().into_iter().flatten().filter_map(Value::as_str);
    all.map(|text| text.trim().to_owned()).filter(|text| !text.is_empty()).collect()
}

fn property_from_json(definition: &Value) -> Property {
    let text = |value: &Value| value.as_str().filter(|&text| text != "None").unwrap_or_default().to_owned();
    Property {
        name: text(&definition["property_name"]),
        entity: text(&definition["property_type"]),
        value_type: text(&definition["data_type"]["instance"]),
        values: strings(&definition["data_type"]["values"]),
    }
}

/// The IFC4 table leaves some enumerations and applicable entities empty. The template file has them.
pub fn complete_from_templates(sets: &mut [Set], step_text: &str) -> Result<()> {
    let record = Regex::new(r"(?m)^#(\d+)= ?(\w+)\((.*)\);\s*$")?;
    let records: HashMap<&str, (&str, &str)> = (record.captures_iter(step_text))
        .map(|found| found.extract().1)
        .map(|[id, entity, values]| (id, (entity, values)))
        .collect();
    let (name, label) = (Regex::new(r"^'[^']*',[^,]*,'([^']*)'")?, Regex::new(r"IFCLABEL\('([^']*)'\)")?);
    let set_tail = Regex::new(r",(?:'([^']*)'|\$),\(([#\d,]+)\)$")?;
    let enumerators = Regex::new(r"\.P_ENUMERATEDVALUE\.,[^,]*,[^,]*,#(\d+)")?;
    for &(_, template) in records.values().filter(|(entity, _)| *entity == "IFCPROPERTYSETTEMPLATE") {
        let (Some(set_name), Some(tail)) = (name.captures(template), set_tail.captures(template)) else { continue };
        let Some(set) = sets.iter_mut().find(|set| set.name == set_name[1]) else { continue };
        if let Some(entities) = tail.get(1).filter(|_| set.applies_to.is_empty()) {
            set.applies_to = entities.as_str().split(',').map(str::to_owned).collect();
        }
        for &(_, member) in tail[2].split(',').filter_map(|id| records.get(id.trim_start_matches('#'))) {
            let (Some(member_name), Some(id)) = (name.captures(member), enumerators.captures(member)) else { continue };
            let Some(property) = set.properties.iter_mut().find(|known| known.name == member_name[1]) else { continue };
            if let Some((_, enumeration)) = records.get(&id[1]).filter(|_| property.values.is_empty()) {
                property.values =
                    label.captures_iter(enumeration).map(|found| found[1].replace(r"\X\0A", "")).collect();
            }
        }
    }
    Ok(())
}

/// One definition file of IFC2X3.
pub fn from_xml(text: &str) -> Result<Set> {
    let document = roxmltree::Document::parse(text)?;
    let root = document.root_element();
    let qualifier = Regex::new(r#"(Ifc\w+)\.PredefinedType\s*=\s*"(\w+)""#)?;
    let qualified = qualifier.captures(child_text(root, "ApplicableTypeValue"));
    let applies_to = |class: Node| {
        let entity = class.text()?.rsplit('/').next()?.trim();
        match &qualified {
            Some(found) if &found[1] == entity => Some(format!("{entity}/{}", &found[2])),
            _ => Some(entity.to_owned()),
        }
    };
    let classes = children(root, "ApplicableClasses").flat_map(|all| children(all, "ClassName"));
    let definitions = children(root, "PropertyDefs").flat_map(|all| children(all, "PropertyDef"));
    Ok(Set {
        name: child_text(root, "Name").to_owned(),
        is_for_occurrences: false,
        applies_to: classes.filter_map(applies_to).collect(),
        properties: definitions.filter_map(property_from_xml).collect(),
    })
}

fn children<'a>(node: Node<'a, 'a>, name: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.children().filter(move |child| child.has_tag_name(name))
}

fn child_text<'a>(node: Node<'a, 'a>, name: &'a str) -> &'a str {
    children(node, name).find_map(|child| child.text()).unwrap_or_default().trim()
}

fn property_from_xml(definition: Node) -> Option<Property> {
    let kind = children(definition, "PropertyType").next()?.first_element_child()?;
    let own_type = children(kind, "DataType").find_map(|data| data.attribute("type"));
    let entity = match kind.tag_name().name() {
        "TypeSimpleProperty" if own_type == Some("IfcTimeSeries") => "IfcPropertyReferenceValue".to_owned(),
        "TypeSimpleProperty" => "IfcPropertySingleValue".to_owned(),
        tag => tag.replacen("Type", "Ifc", 1),
    };
    let listed_type = kind.descendants().find(|node| node.has_tag_name("DataType")).and_then(|it| it.attribute("type"));
    let value_type = match entity.as_str() {
        "IfcPropertyEnumeratedValue" => Some("IfcLabel"),
        "IfcPropertyListValue" => listed_type,
        _ => own_type.or(kind.attribute("reftype")),
    };
    let items = children(kind, "EnumList").flat_map(|list| children(list, "EnumItem"));
    Some(Property {
        name: child_text(definition, "Name").to_owned(),
        entity,
        value_type: value_type.unwrap_or_default().to_owned(),
        values: items.filter_map(|item| item.text()).map(str::to_owned).collect(),
    })
}

#[test]
fn both_sources_give_one_format() {
    let csv = "Name,template_type,applicable_entities,applicable_type_value,property_definitions\n\
        Pset_B,PSET_OCCURRENCEDRIVEN,['IfcFan/X'],,\"[{'property_name': 'Mode', 'property_type': 'IfcPropertyEnumeratedValue', \
        'data_type': {'instance': 'IfcLabel', 'values': ['ON', None, 'OFF\\n']}}]\"";
    let xml = "<PropertySetDef><Name>Pset_A</Name><ApplicableClasses><ClassName>D/IfcWall</ClassName>\
        </ApplicableClasses><PropertyDefs><PropertyDef><Name>Hot</Name><PropertyType><TypePropertySingleValue>\
        <DataType type='IfcBoolean'/></TypePropertySingleValue></PropertyType></PropertyDef></PropertyDefs>\
        </PropertySetDef>";
    let mut sets = from_csv(csv).unwrap();
    sets.push(from_xml(xml).unwrap());
    assert_eq!(
        table(sets),
        "Pset_A\tany\tIfcWall\n\tHot\tPropertySingleValue\tIfcBoolean\n\
         Pset_B\toccurrences\tIfcFan/X\n\tMode\tPropertyEnumeratedValue\tIfcLabel\tON\tOFF\n"
    );
}
