//! Sets of attributes whose values no two instances should share.

use crate::schema::{AttrName, Entity, Unique, names::*};
use crate::syntax::{Kind, Lexer, guid, parse_id, strings};
use std::hash::{DefaultHasher, Hash, Hasher};

#[derive(Clone, Copy)]
pub enum Identity {
    Rule(&'static Unique),
    /// A document's identification with its revision.
    Document,
    /// A classification code with its parent.
    Code,
}

impl Identity {
    #[inline]
    pub fn all(entity: &'static Entity) -> impl Iterator<Item = Identity> {
        let by_custom = match entity.name {
            IfcDocumentInformation => Some(Identity::Document),
            IfcClassificationReference => Some(Identity::Code),
            _ => None,
        };
        entity.uniques.iter().map(Identity::Rule).chain(by_custom)
    }

    /// Both the IFC2X3 name and the later one are listed; an entity has one of them.
    fn attributes(self) -> &'static [AttrName] {
        match self {
            Identity::Rule(unique) => unique.attributes,
            Identity::Document => &[Identification, DocumentId, Revision],
            Identity::Code => &[Identification, ItemReference, ReferencedSource],
        }
    }

    /// A hash of the decoded values, unless one that matters is unset or is a fault already.
    pub fn key(self, entity: &Entity, text: &str, values: &[u32]) -> Option<u64> {
        let mut hasher = DefaultHasher::new();
        if let Identity::Rule(unique) = self {
            (unique.owner, unique.label).hash(&mut hasher);
        }
        for (name, position) in self.attributes().iter().filter_map(|&name| Some((name, entity.position(name)?))) {
            let token = Lexer::new(text, values[position] as usize).token();
            match token.kind {
                Kind::Id => parse_id(&text[token.span()]).hash(&mut hasher),
                Kind::Dollar if name == Revision => "".hash(&mut hasher),
                Kind::String => {
                    let value = strings::decode(&text[token.start + 1..token.end - 1]);
                    let is_blank = !matches!(self, Identity::Rule(_)) && name != Revision && value.trim().is_empty();
                    if is_blank || name == GlobalId && !guid::is_valid(&value) {
                        return None;
                    }
                    value.hash(&mut hasher);
                }
                _ => return None,
            }
        }
        Some(hasher.finish())
    }
}
