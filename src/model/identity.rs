//! Sets of attributes whose values no two instances should share.

use crate::schema::{AttrName, Entity, Type, TypeName, Unique, names::GlobalId};
use crate::syntax::{Kind, Lexer, guid, parse_id, strings};
use std::hash::{DefaultHasher, Hash, Hasher};

/// An identity that people rely on, though the schema does not demand it. Attributes that a release lacks are
/// passed over.
pub struct Convention {
    pub entity: TypeName,
    /// An instance has no identity while one of these is unset or blank.
    pub required: &'static [AttrName],
    /// An unset one counts as empty.
    pub optional: &'static [AttrName],
}

pub type Conventions = &'static [&'static Convention];

#[derive(Clone, Copy)]
pub enum Identity {
    Rule(&'static Unique),
    Convention(&'static Convention),
}

impl Identity {
    #[inline]
    pub(super) fn all(entity: &'static Entity, conventions: Conventions) -> impl Iterator<Item = Identity> {
        let conventions = conventions.iter().copied().filter(|convention| convention.entity == entity.name);
        entity.uniques.iter().map(Identity::Rule).chain(conventions.map(Identity::Convention))
    }

    /// A hash of the decoded values, unless one that matters is unset or is a fault already.
    pub(super) fn key(self, entity: &Entity, text: &str, values: &[u32]) -> Option<u64> {
        let mut hasher = DefaultHasher::new();
        let (required, optional) = match self {
            Identity::Rule(unique) => {
                (unique.owner, unique.label).hash(&mut hasher);
                (unique.attributes, &[][..])
            }
            Identity::Convention(convention) => {
                convention.entity.hash(&mut hasher);
                (convention.required, convention.optional)
            }
        };
        for name in required.iter().chain(optional) {
            let Some(position) = entity.position(*name) else { continue };
            let token = Lexer::new(text, values[position] as usize).token();
            let is_optional = optional.contains(name);
            match token.kind {
                Kind::Id => parse_id(&text[token.span()]).hash(&mut hasher),
                Kind::Dollar if is_optional => "".hash(&mut hasher),
                Kind::String => {
                    let value = strings::decode(&text[token.start + 1..token.end - 1]);
                    let may_be_blank = is_optional || matches!(self, Identity::Rule(_));
                    if !may_be_blank && value.trim().is_empty() {
                        return None;
                    }
                    if *name == GlobalId && !guid::is_valid(&value) {
                        return None;
                    }
                    value.hash(&mut hasher);
                }
                kind => {
                    let written = &text[token.span()];
                    match (kind, entity.attributes[position].ty.get().base()) {
                        (Kind::Integer, Type::Integer) => written.parse::<i128>().ok()?.hash(&mut hasher),
                        (Kind::Integer | Kind::Real, Type::Real | Type::Number) => {
                            (written.parse::<f64>().ok()? + 0.0).to_bits().hash(&mut hasher);
                        }
                        (Kind::Enumeration, Type::Enumeration { .. } | Type::Boolean | Type::Logical)
                        | (Kind::Binary, Type::Binary) => written.hash(&mut hasher),
                        _ => return None,
                    }
                }
            }
        }
        Some(hasher.finish())
    }
}
