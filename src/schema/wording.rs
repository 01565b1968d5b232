//! Types in the words of a message.

use super::{Aggregate, Type};
use crate::text::words::join;

impl Type {
    /// What a value of this type looks like.
    pub fn in_words(&'static self) -> String {
        let plain = match self.base() {
            Type::Real => "a real".to_owned(),
            Type::Integer => "an integer".to_owned(),
            Type::Number => "a number".to_owned(),
            Type::Boolean => ".T. or .F.".to_owned(),
            Type::Logical => ".T., .F. or .U.".to_owned(),
            Type::Binary => "a binary such as \"0FF\"".to_owned(),
            Type::String { .. } | Type::Defined { .. } => "a string".to_owned(),
            Type::Entity(name) => return name.with_article(),
            Type::Enumeration { name, values } => return format!("{} such as .{}.", name.with_article(), values[0]),
            Type::Select { entities, types: [], .. } if entities.len() <= 4 => {
                let others = entities[1..].iter().map(|name| name.to_string());
                return join([entities[0].with_article()].into_iter().chain(others), "or");
            }
            Type::Select { name, entities, types } if entities.len() + types.len() <= 4 => {
                let members = entities.iter().map(|name| name.to_string());
                let members = members.chain(types.iter().map(|name| format!("{}(...)", name.keyword())));
                return format!("{} ({})", name.with_article(), join(members, "or"));
            }
            Type::Select { name, entities: [], types } => {
                let example = types.iter().find(|name| name.as_str() == "IfcLabel").unwrap_or(&types[0]);
                return format!("{} such as {}(...)", name.with_article(), example.keyword());
            }
            Type::Select { name, .. } => return name.with_article(),
            Type::Aggregate(Aggregate { kind, element, .. }) => {
                format!("{} {kind} of {} in parentheses", if *kind == "array" { "an" } else { "a" }, element.get())
            }
        };
        self.name().map_or(plain.clone(), |name| format!("{plain} ({name})"))
    }
}
