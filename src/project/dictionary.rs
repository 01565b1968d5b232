//! A dictionary as the buildingSMART Data Dictionary gives it in JSON, read as a library of one classification.
//!
//! Both its forms are read: the one that dictionaries are uploaded and downloaded in, and the answer of its API.

use crate::model::{Model, Purpose};
use crate::syntax::strings;
use crate::text::uri;
use foldhash::HashMap;
use serde_json::Value;

const HOST: &str = "https://identifier.buildingsmart.org/uri";
const SYSTEM: usize = 1;

/// The first of these members that an object has, in any case.
fn member<'a>(object: &'a Value, names: &[&str]) -> Option<&'a Value> {
    let named = |name: &&str| {
        object.as_object()?.iter().find(|(key, value)| key.eq_ignore_ascii_case(name) && !value.is_null())
    };
    names.iter().find_map(named).map(|(_, value)| value)
}

fn text<'a>(object: &'a Value, names: &[&str]) -> Option<&'a str> {
    names.iter().find_map(|name| member(object, &[name])?.as_str().map(str::trim).filter(|text| !text.is_empty()))
}

fn written(text: Option<&str>) -> String {
    text.map_or("$".to_owned(), strings::quote)
}

/// Each class with the code of the one that it stands in, if they are nested.
fn classes<'a>(list: &'a Value, above: Option<&'a str>, all: &mut Vec<(&'a Value, Option<&'a str>)>) {
    for class in list.as_array().into_iter().flatten() {
        all.push((class, above));
        if let Some(children) = member(class, &["Children"]) {
            classes(children, text(class, &["Code"]), all);
        }
    }
}

pub fn read(json: &str) -> Result<Model, String> {
    let dictionary: Value = serde_json::from_str(json).map_err(|error| format!("it is no valid JSON: {error}"))?;
    let (Some(name), Some(list)) = (
        text(&dictionary, &["DictionaryName", "DomainName", "Name", "DictionaryCode"]),
        member(&dictionary, &["Classes", "Classifications"]),
    ) else {
        return Err("it is JSON, but no bSDD dictionary with a DictionaryName and Classes".into());
    };
    let version = text(&dictionary, &["DictionaryVersion", "DomainVersion", "Version"]);
    let organization = text(&dictionary, &["OrganizationCode", "OrganizationCodeOwner"]);
    let composed = || {
        Some(format!(
            "{HOST}/{}/{}/{}",
            organization?,
            text(&dictionary, &["DictionaryCode", "DomainCode", "Code"])?,
            version?
        ))
    };
    let address = text(&dictionary, &["DictionaryUri", "Uri"]).map(str::to_owned).or_else(composed);
    let owner = text(&dictionary, &["OrganizationNameOwner"]).or(organization);
    let day = text(&dictionary, &["ReleaseDate"]).and_then(|moment| moment.get(.."2026-01-31".len()));
    let system = [owner, version, day, Some(name), None, address.as_deref(), None].map(written).join(",");
    let mut records = vec![format!("#{SYSTEM}=IFCCLASSIFICATION({system});")];

    let mut all = Vec::new();
    classes(list, None, &mut all);
    let ids: HashMap<&str, usize> =
        all.iter().zip(SYSTEM + 1..).filter_map(|((class, _), id)| Some((text(class, &["Code"])?, id))).collect();
    for ((class, above), id) in all.into_iter().zip(SYSTEM + 1..) {
        let Some(code) = text(class, &["Code"]) else { continue };
        let composed = || Some(format!("{}/class/{}", address.as_ref()?, uri::escaped_path(code)));
        let location = text(class, &["OwnedUri", "Uri"]).map(str::to_owned).or_else(composed);
        let parent =
            text(class, &["ParentClassCode", "ParentClassificationCode"]).or(above).and_then(|code| ids.get(code));
        let head = [location.as_deref(), text(class, &["ReferenceCode", "Code"]), text(class, &["Name"])]
            .map(written)
            .join(",");
        let definition = written(text(class, &["Definition", "Description"]));
        records
            .push(format!("#{id}=IFCCLASSIFICATIONREFERENCE({head},#{},{definition},$);", parent.unwrap_or(&SYSTEM)));
    }
    let text = format!(
        "ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n{}\nENDSEC;\nEND-ISO-10303-21;\n",
        records.join("\n")
    );
    Ok(crate::ifc::read(text, Purpose::Reading))
}
