//! The columns of a table of objects.

use super::{Subject, parse};
use crate::ifc::fields::{Field, FieldValue, split_quoted};
use crate::ifc::properties;
use crate::model::{Instance, View};
use std::collections::BTreeSet;

/// One field; with `Set.*` or a pattern, each property that matches; or with `*`, each attribute.
#[derive(Clone)]
pub struct Column {
    /// As it was typed.
    pub heading: String,
    /// `None` for `*`.
    subject: Option<Subject>,
}

impl Column {
    pub fn parse(text: &str) -> Result<Column, String> {
        let heading = text.trim().to_owned();
        if heading == "*" {
            return Ok(Column { heading, subject: None });
        }
        let subject = match parse::subject(&heading) {
            Ok(subject) => subject,
            Err(problem) if heading.starts_with('/') || heading.contains("./") => return Err(problem.message),
            // A column ends at a comma, so its names may hold spaces and signs without quotes.
            Err(_) => match heading.strip_suffix(".*") {
                Some(set) => parse::all_of_set(set),
                None => Subject::Field(Field::parse(&heading).map_err(|error| error.to_string())?),
            },
        };
        Ok(Column { heading, subject: Some(subject) })
    }

    /// Columns with commas between them.
    pub fn parse_list(text: &str) -> Result<Vec<Column>, String> {
        let (mut columns, mut start, mut at) = (Vec::new(), 0, 0);
        while let Some(next) = text[at..].chars().next() {
            let starts_name = text[start..at].trim().is_empty() || text[..at].trim_end().ends_with('.');
            let rest = match next {
                '"' if starts_name => split_quoted(&text[at..]).map(|(_, rest)| rest),
                '/' if starts_name => parse::split_pattern(&text[at..]).map(|(_, rest)| rest),
                _ => None,
            };
            if next == ',' {
                columns.push(&text[start..at]);
                start = at + 1;
            }
            at = rest.map_or(at + next.len_utf8(), |rest| text.len() - rest.len());
        }
        columns.push(&text[start..]);
        columns.into_iter().filter(|column| !column.trim().is_empty()).map(Column::parse).collect()
    }

    /// The field, unless the column stands for several.
    pub fn field(&self) -> Option<&Field> {
        match self.subject.as_ref()? {
            Subject::Field(field) => Some(field),
            Subject::Properties { .. } => None,
        }
    }

    /// The fields that it stands for among these objects. Properties are sorted by name.
    pub fn fields(&self, objects: &[Instance]) -> Vec<Field> {
        let (set, name) = match &self.subject {
            None => {
                let names = objects.iter().flat_map(|it| it.entity.attributes).map(|attribute| attribute.name);
                return indexmap::IndexSet::<_>::from_iter(names).into_iter().map(Field::Attribute).collect();
            }
            Some(Subject::Field(field)) => return vec![field.clone()],
            Some(Subject::Properties { set, name }) => (set, name),
        };
        let (mut found, mut seen) = (BTreeSet::new(), foldhash::HashSet::default());
        for (one, _) in objects.iter().flat_map(|&object| properties::sets(object)) {
            let set_name = properties::set_name(one);
            if set.matches(&set_name) && seen.insert(one.id()) {
                let names = properties::members(one).into_iter().map(|property| property.name());
                found.extend(names.filter(|found| name.matches(found)).map(|name| (set_name.clone(), name)));
            }
        }
        found.into_iter().map(|(set, name)| Field::Property { set: set.into(), name: name.into() }).collect()
    }

    /// The values that the object has, each with its position among [`Column::fields`].
    pub fn read(&self, object: Instance, fields: &[Field]) -> Vec<(usize, FieldValue)> {
        let Some(Subject::Properties { set, .. }) = &self.subject else {
            return fields.iter().map(|field| field.read(object)).enumerate().collect();
        };
        // There may be thousands of fields, so the object's sets are read once for all of them.
        let mut values = Vec::new();
        for held in properties::in_force(object, |found| set.matches(found)) {
            let (set, name) = (properties::set_name(held.set), held.property.name());
            if let Ok(position) = fields.binary_search_by_key(&Some((&*set, &*name)), names_of) {
                values.push((position, FieldValue::of_property(held.property)));
            }
        }
        values
    }

    /// Why the column is empty for these objects, if that may be a slip.
    pub fn warning(&self, objects: &[Instance], view: &View) -> Option<String> {
        if objects.is_empty() {
            return None;
        }
        let entities = Vec::from_iter(BTreeSet::from_iter(objects.iter().map(|it| it.entity.name)));
        Some(self.subject.as_ref()?.doubt(&entities, view)?.message())
    }
}

fn names_of(field: &Field) -> Option<(&str, &str)> {
    match field {
        Field::Property { set, name } => Some((set, name)),
        _ => None,
    }
}
