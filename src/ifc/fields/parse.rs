//! The names of fields, as people type them.

use super::Field;
use super::paths::is_link_word;
use crate::schema::{AttrName, SCHEMAS, nearest, own};
use crate::text::words::quoted;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

static WORDS: [(&str, Field); 16] = [
    ("id", Field::Id),
    ("entity", Field::Entity),
    ("type", Field::Type),
    ("storey", Field::Storey),
    ("container", Field::Container),
    ("parent", Field::Parent),
    ("location", Field::Location),
    ("material", Field::Material),
    ("classification", Field::Classification(None)),
    ("document", Field::Document),
    ("library", Field::Library),
    ("group", Field::Group),
    ("x", Field::X),
    ("y", Field::Y),
    ("z", Field::Z),
    ("rotation", Field::Rotation),
];

/// The explicit attributes of all releases, by their names in lower case.
static ATTRIBUTES: LazyLock<BTreeMap<String, AttrName>> = LazyLock::new(|| {
    let entities = SCHEMAS.iter().flat_map(|schema| schema.entities);
    let mut names = Vec::from_iter(entities.flat_map(|entity| entity.own_attributes()).map(|attribute| attribute.name));
    names.sort_unstable();
    names.dedup();
    names.into_iter().map(|name| (name.as_str().to_ascii_lowercase(), name)).collect()
});

/// Why a text names no field. `Display` gives the whole message.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldError {
    problem: String,
    /// The field that was probably meant.
    pub nearest: Option<&'static str>,
}

impl FieldError {
    fn new(problem: String) -> FieldError {
        FieldError { problem, nearest: None }
    }
}

impl fmt::Display for FieldError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.nearest {
            Some(nearest) => write!(f, "{}; did you mean {nearest}?", self.problem),
            None => f.write_str(&self.problem),
        }
    }
}

impl std::error::Error for FieldError {}

impl Field {
    /// Reads `Name`, `storey`, `Set.Property`, `"My set"."A name"` or `classification.System`. Only the names of sets,
    /// properties and systems mind their case. Without quotes, the first dot ends the name of the set.
    pub fn parse(text: &str) -> Result<Field, FieldError> {
        let text = text.trim();
        let problem = |what: &str| FieldError::new(format!("{} {what}", quoted(text)));
        let unclosed = || problem("lacks its closing quote");
        let (first, rest) = if text.starts_with('"') {
            split_quoted(text).ok_or_else(unclosed)?
        } else {
            let (first, rest) = text.split_at(text.find('.').unwrap_or(text.len()));
            (first.trim().to_owned(), rest)
        };
        if rest.is_empty() {
            return Field::named(&first);
        }
        let rest = rest.trim_start().strip_prefix('.').ok_or_else(|| problem("needs a dot after the set's name"))?;
        let second = match rest.trim_start() {
            "" => return Err(problem("lacks a name after the dot")),
            "*" => return Err(problem("stands for several properties; name one")),
            rest if rest.starts_with('"') => match split_quoted(rest).ok_or_else(unclosed)? {
                (second, "") => second,
                (_, after) if is_link_word(&first) && after.starts_with('.') => rest.to_owned(),
                (second, after) if after.starts_with('.') => format!("{second}{}", after.replace('"', "")),
                _ => return Err(problem("goes on after its closing quote")),
            },
            rest => rest.to_owned(),
        };
        if text.starts_with('.') {
            return Err(problem("lacks the name of a set before the dot"));
        }
        if !text.starts_with('"') && first.eq_ignore_ascii_case("classification") {
            return Ok(Field::Classification(Some(second)));
        }
        if text.starts_with('"') {
            Ok(Field::Property { set: first, name: second })
        } else {
            Field::dotted(first, second)
        }
    }

    /// The field whose first name stood without quotes.
    pub fn dotted(first: String, rest: String) -> Result<Field, FieldError> {
        if is_link_word(&first) {
            let explained =
                |error: FieldError| FieldError { problem: format!("after {first}, {}", error.problem), ..error };
            Field::parse(&rest).map_err(explained)?;
        }
        Ok(Field::Property { set: first, name: rest })
    }

    pub(super) fn known_as(name: &str) -> Option<Field> {
        if let Some((_, field)) = WORDS.iter().find(|(word, _)| word.eq_ignore_ascii_case(name)) {
            return Some(field.clone());
        }
        // The latest own schema goes first, since it may spell a name in another case.
        let entities = own::loaded().into_iter().rev().flat_map(|schema| schema.entities);
        let mut of_own_schemas = entities.flat_map(|entity| entity.own_attributes()).map(|attribute| attribute.name);
        if let Some(own) = of_own_schemas.find(|it| it.as_str().eq_ignore_ascii_case(name)) {
            return Some(Field::Attribute(own));
        }
        // Most sets have an underscore in their name, and no attribute of IFC has.
        if name.contains('_') {
            return None;
        }
        ATTRIBUTES.get(&name.to_ascii_lowercase()).copied().map(Field::Attribute)
    }

    /// The field whose name has no dot.
    pub fn named(name: &str) -> Result<Field, FieldError> {
        if let Some(field) = Field::known_as(name) {
            return Ok(field);
        }
        let names = WORDS.iter().map(|(word, _)| *word).chain(ATTRIBUTES.values().map(|name| name.as_str()));
        let problem = format!("{} is no attribute or field", quoted(name));
        Err(match nearest(name, names.filter(|candidate| candidate.len() > 1)) {
            Some(nearest) => FieldError { problem, nearest: Some(nearest) },
            None => FieldError::new(format!("{problem}; a property is written with its set, as in Set.Name")),
        })
    }
}

/// The content of the quotes that `text` starts with, and what follows them. Backslashes are special only before a
/// quote, where two stand for one and a single one keeps the quote from closing.
pub fn split_quoted(text: &str) -> Option<(String, &str)> {
    let (mut content, mut rest) = (String::new(), text.strip_prefix('"')?);
    loop {
        let (piece, after) = rest.split_once('"')?;
        let plain = piece.trim_end_matches('\\');
        let backslashes = piece.len() - plain.len();
        content += &piece[..plain.len() + backslashes / 2];
        if backslashes.is_multiple_of(2) {
            return Some((content, after));
        }
        content.push('"');
        rest = after;
    }
}

/// A name or value as a selector and [`Field::parse`] read it.
pub fn quote_if_needed(name: &str) -> Cow<'_, str> {
    if !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-')) {
        return name.into();
    }
    let pieces = name.split('"').map(|piece| format!("{piece}{}", &piece[piece.trim_end_matches('\\').len()..]));
    format!("\"{}\"", Vec::from_iter(pieces).join("\\\"")).into()
}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Field::Attribute(name) => f.write_str(name.as_str()),
            Field::Property { set, name }
                if is_link_word(set) && set != "classification" && Field::parse(name).is_ok() =>
            {
                write!(f, "{set}.{name}")
            }
            Field::Property { set, name } if set.eq_ignore_ascii_case("classification") || is_link_word(set) => {
                write!(f, "\"{set}\".{}", quote_if_needed(name))
            }
            Field::Property { set, name } => write!(f, "{}.{}", quote_if_needed(set), quote_if_needed(name)),
            Field::Classification(Some(system)) => write!(f, "classification.{}", quote_if_needed(system)),
            _ => f.write_str(WORDS.iter().find(|(_, field)| field == self).map_or("", |(word, _)| word)),
        }
    }
}
