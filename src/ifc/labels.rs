//! What instances are called.

use super::dates;
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::text::excerpt;

const FACETS_SHOWN: usize = 6;

/// What a person would call an instance: its name, or for some entities what it holds.
pub fn label(it: Instance) -> Option<String> {
    let label = match it.entity.name {
        IfcCalendarDate | IfcDateAndTime => dates::moment_of(it)?.to_string(),
        IfcSIUnit => [it.get(Prefix).enumeration().unwrap_or(""), it.get(Name).enumeration()?].concat().to_lowercase(),
        IfcPerson => present([it.get(GivenName), it.get(FamilyName)], " ").or_else(|| name(it))?,
        IfcPersonAndOrganization => [ThePerson, TheOrganization]
            .iter()
            .filter_map(|&part| label(it.get(part).instance()?))
            .collect::<Vec<_>>()
            .join(", "),
        IfcDocumentElectronicFormat => present([it.get(MimeContentType), it.get(MimeSubtype)], "/")
            .or_else(|| present([it.get(FileExtension)], ""))?,
        IfcClassificationItem => present([it.get(Notation).get(NotationValue), it.get(Title)], " ")?,
        IfcClassificationNotation => {
            present(it.get(NotationFacets).each().take(FACETS_SHOWN).map(|facet| facet.get(NotationValue)), " ")?
        }
        _ => name(it)?,
    };
    Some(excerpt(&label, 80)).filter(|label| !label.trim().is_empty())
}

fn present<'a>(values: impl IntoIterator<Item = Value<'a>>, separator: &str) -> Option<String> {
    Some(values.into_iter().filter_map(Value::text).collect::<Vec<_>>().join(separator)).filter(|text| !text.is_empty())
}

/// The text that a person would know the instance by.
fn name(it: Instance) -> Option<String> {
    let text = |name| it.get(name).text().filter(|text| !text.trim().is_empty());
    let code = [Identification, DocumentId, ItemReference].into_iter().find_map(text);
    let name = [Name, LongName, Title, FamilyName, ProfileName, LayerSetName, ApplicationFullName, NotationValue];
    let fallback = [RepresentationIdentifier, ContextIdentifier, ContextType, Location];
    match (code, name.into_iter().find_map(text)) {
        (Some(code), Some(name)) if code != name => Some(format!("{code} {name}")),
        (code, name) => name.or(code).or_else(|| fallback.into_iter().find_map(text)).map(Into::into),
    }
}
