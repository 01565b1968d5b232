//! The entities, types and rule names of each IFC release, as static data, and those of users' own schemas.

mod declarations;
mod explanations;
pub mod express;
mod header;
mod links;
mod nearest;
pub mod own;
mod property_sets;
mod table;
mod types;
mod wording;

pub use declarations::{declarations_of, declared_at};
pub use explanations::explain_header;
pub use header::{Field, HEADER_ENTITIES, HeaderEntity, REQUIRED_HEADER_ENTITIES};
pub use nearest::{is_misspelling, near_miss, nearest};
pub use own::OwnSchemas;
pub use property_sets::{StandardProperty, StandardSet};
pub use types::{Aggregate, Type, TypeId};

use foldhash::HashMap;
use std::fmt;
use std::num::NonZeroU16;
use std::sync::LazyLock;

/// One constant for each entity, type and attribute name of any release, so that a misspelt name does not compile.
#[allow(dead_code)]
pub mod names {
    use super::{AttrName, TypeName};
    include!(concat!(env!("OUT_DIR"), "/names.rs"));
}

mod tables {
    use super::{Aggregate, Attribute, Entity, Inverse, Release, Schema, Slot, Type, TypeId, Unique, names::*};
    include!(concat!(env!("OUT_DIR"), "/tables.rs"));
}

pub use tables::{NAME_COUNT, SCHEMAS};

/// The name of an entity or type. It is the same in every release.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeName(NonZeroU16);

/// The name of an explicit or inverse attribute.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttrName(u16);

impl TypeName {
    const fn at(index: u16) -> TypeName {
        TypeName(NonZeroU16::MIN.saturating_add(index))
    }

    /// Finds a name of any release or of a schema that was loaded, in any letter case.
    pub fn parse(keyword: &str) -> Option<TypeName> {
        TypeName::of_keyword(keyword.as_bytes())
            .or_else(|| TypeName::of_keyword(&keyword.as_bytes().to_ascii_uppercase()))
    }

    /// As `parse`, for a name in upper case.
    #[inline]
    pub fn of_keyword(keyword: &[u8]) -> Option<TypeName> {
        static BY_KEYWORD: LazyLock<HashMap<&[u8], TypeName>> =
            LazyLock::new(|| TypeName::all().map(|name| (name.keyword().as_bytes(), name)).collect());
        BY_KEYWORD.get(keyword).copied().or_else(|| own::store::of_keyword(keyword))
    }

    /// Those of the releases.
    pub fn all() -> impl Iterator<Item = TypeName> {
        (0..NAME_COUNT as u16).map(TypeName::at)
    }

    pub fn as_str(self) -> &'static str {
        tables::TYPE_NAMES.get(self.index()).copied().unwrap_or_else(|| own::store::spellings(self)[0])
    }

    /// `an IfcWall`, `a Tool`
    pub fn with_article(self) -> String {
        let has_vowel = self.keyword().starts_with(['A', 'E', 'I', 'O', 'U']);
        format!("{} {self}", if has_vowel { "an" } else { "a" })
    }

    /// The name as a file spells it.
    pub fn keyword(self) -> &'static str {
        tables::KEYWORDS.get(self.index()).copied().unwrap_or_else(|| own::store::spellings(self)[1])
    }

    pub fn index(self) -> usize {
        usize::from(self.0.get()) - 1
    }
}

impl AttrName {
    pub fn as_str(self) -> &'static str {
        tables::ATTR_NAMES.get(usize::from(self.0)).copied().unwrap_or_else(|| own::store::attribute_spelling(self))
    }

    pub fn index(self) -> u16 {
        self.0
    }
}

macro_rules! print_as_str {
    ($($format:ident for $name:ty),*) => {$(
        impl fmt::$format for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.pad(self.as_str())
            }
        }
    )*};
}
print_as_str!(Display for TypeName, Debug for TypeName, Display for AttrName, Debug for AttrName);

/// From the oldest to the newest, as in [`SCHEMAS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Release {
    Ifc2x3,
    Ifc4,
    Ifc4x1,
    Ifc4x2,
    Ifc4x3,
}

impl Release {
    pub fn schema(self) -> &'static Schema {
        &SCHEMAS[self as usize]
    }

    /// The text that its static data was made of.
    fn table(self) -> &'static str {
        match self {
            Release::Ifc2x3 => include_str!("../../schemas/IFC2X3.txt"),
            Release::Ifc4 => include_str!("../../schemas/IFC4.txt"),
            Release::Ifc4x1 => include_str!("../../schemas/IFC4X1.txt"),
            Release::Ifc4x2 => include_str!("../../schemas/IFC4X2.txt"),
            Release::Ifc4x3 => include_str!("../../schemas/IFC4X3_ADD2.txt"),
        }
    }
}

pub struct Schema {
    pub name: &'static str,
    /// For a user's schema, the one that it extends.
    pub release: Release,
    slots: &'static [Slot],
    /// Each entity is directly followed by its subtypes, so a subtype test compares two numbers.
    pub entities: &'static [Entity],
    pub global_rules: &'static [&'static str],
    /// `None` for an official release.
    pub own: Option<&'static own::Own>,
}

impl PartialEq for Schema {
    fn eq(&self, other: &Schema) -> bool {
        std::ptr::eq(self, other)
    }
}

/// What a name means in one release.
#[derive(Clone, Copy)]
enum Slot {
    Absent,
    Entity { first: u16, end: u16 },
    Type(TypeId),
}

pub struct Entity {
    pub name: TypeName,
    pub supertype: Option<TypeName>,
    pub is_abstract: bool,
    /// Attributes, inverses and UNIQUE rules include the inherited ones.
    pub attributes: &'static [Attribute],
    pub inverses: &'static [Inverse],
    pub uniques: &'static [Unique],
    /// The labels of the WHERE rules that this entity itself declares.
    pub rules: &'static [&'static str],
    group: Option<&'static str>,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Attribute {
    pub name: AttrName,
    pub owner: TypeName,
    pub ty: TypeId,
    pub optional: bool,
    /// A subtype computes the value, and the file has `*` in its place.
    pub derived: bool,
    /// Checks and hovers look back along this attribute: it has an inverse, or leads to a document, library,
    /// classification, property, material or solid. Only these are indexed, which keeps points and faces out.
    pub is_indexed: bool,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Inverse {
    pub name: AttrName,
    pub min: u32,
    pub max: u32,
    pub source: TypeName,
    pub attribute: AttrName,
}

#[derive(PartialEq, Eq, Hash)]
pub struct Unique {
    pub owner: TypeName,
    pub label: &'static str,
    pub attributes: &'static [AttrName],
}

impl Schema {
    /// The release that a FILE_SCHEMA identifier names, or else the nearest one.
    pub fn nearest_to(identifier: &str) -> Option<&'static Schema> {
        let upper = identifier.trim().to_ascii_uppercase().replace('.', "X");
        let version = upper.strip_prefix("IFC")?.trim_start_matches([' ', '_', '-']);
        let release = match version.as_bytes() {
            [b'2', b'X', ..] => Release::Ifc2x3,
            [b'4', b'X' | b'_', b'1', ..] => Release::Ifc4x1,
            [b'4', b'X' | b'_', b'2', ..] => Release::Ifc4x2,
            [b'4', b'X' | b'_', b'3'..=b'9', ..] => Release::Ifc4x3,
            [b'4', ..] => Release::Ifc4,
            _ => return None,
        };
        Some(release.schema())
    }

    pub fn is_ifc2x3(&self) -> bool {
        self.release == Release::Ifc2x3
    }

    pub fn is_ifc4x3(&self) -> bool {
        self.release == Release::Ifc4x3
    }

    /// The other releases, nearest first.
    pub fn others(&self) -> Vec<&'static Schema> {
        let mut others: Vec<_> =
            SCHEMAS.iter().filter(|other| other.release != self.release && self.is_ifc()).collect();
        others.sort_by_key(|other| (other.release as u8).abs_diff(self.release as u8));
        others
    }

    /// The releases, and all schemas of users that this process has read.
    pub fn all_known() -> impl Iterator<Item = &'static Schema> {
        SCHEMAS.iter().chain(own::loaded())
    }

    /// All that it declares is among these. A table in their order can be looked up by [`TypeName::index`].
    pub fn names(&self) -> impl Iterator<Item = TypeName> + use<> {
        (0..self.slots.len() as u16).map(TypeName::at)
    }

    #[inline(always)]
    fn slot(&self, name: TypeName) -> Slot {
        self.slots.get(name.index()).copied().unwrap_or(Slot::Absent)
    }

    /// The entity's position in `entities`.
    pub fn position(&self, name: TypeName) -> Option<usize> {
        match self.slot(name) {
            Slot::Entity { first, .. } => Some(first.into()),
            _ => None,
        }
    }

    pub fn entity(&self, name: TypeName) -> Option<&'static Entity> {
        self.position(name).map(|position| &self.entities[position])
    }

    /// A defined type, enumeration or select.
    pub fn named_type(&self, name: TypeName) -> Option<&'static Type> {
        match self.slot(name) {
            Slot::Type(id) => Some(id.get()),
            _ => None,
        }
    }

    /// The entity and all its subtypes.
    pub fn family(&self, name: TypeName) -> &'static [Entity] {
        match self.slot(name) {
            Slot::Entity { first, end } => &self.entities[first.into()..end.into()],
            _ => &[],
        }
    }

    #[inline]
    pub fn is_a(&self, name: TypeName, ancestor: TypeName) -> bool {
        match (self.slot(name), self.slot(ancestor)) {
            (Slot::Entity { first: own, .. }, Slot::Entity { first, end }) => (first..end).contains(&own),
            _ => false,
        }
    }

    /// The entities that a reference of type `ty` can lead to and that can have instances.
    pub fn concrete(&self, ty: &'static Type) -> impl Iterator<Item = &'static Entity> {
        ty.entities().iter().flat_map(|&name| self.family(name)).filter(|entity| !entity.is_abstract)
    }

    /// The entity, then its supertypes up to the root.
    pub fn lineage(&self, name: TypeName) -> impl Iterator<Item = &'static Entity> {
        std::iter::successors(self.entity(name), |entity| self.entity(entity.supertype?))
    }

    /// Whether a reference to an instance of `entity` is a value of type `ty`.
    #[inline(always)]
    pub fn fits(&self, entity: TypeName, ty: &'static Type) -> bool {
        ty.entities().iter().any(|&allowed| self.is_a(entity, allowed))
    }

    /// As `fits`, anywhere within the lists and typed values of `ty`.
    pub fn can_hold(&self, ty: &'static Type, entity: TypeName) -> bool {
        let typed = if let Type::Select { types, .. } = ty { *types } else { &[] };
        let mut inner = ty.element().into_iter().chain(typed.iter().filter_map(|&name| self.named_type(name)));
        self.fits(entity, ty) || inner.any(|ty| self.can_hold(ty, entity))
    }

    /// The type that `KEYWORD(...)` stands for in a select. A type that is only defined on a member is not one.
    pub fn select_member(&self, members: &[TypeName], name: TypeName) -> Option<&'static Type> {
        members.binary_search(&name).ok().and_then(|_| self.named_type(name))
    }
}

impl Entity {
    #[inline]
    pub fn position(&self, name: AttrName) -> Option<usize> {
        self.attributes.iter().position(|attribute| attribute.name == name)
    }

    /// The attributes that this entity itself declares, which follow the inherited ones.
    pub fn own_attributes(&self) -> &'static [Attribute] {
        let inherited = self.attributes.iter().take_while(|attribute| attribute.owner != self.name).count();
        &self.attributes[inherited..]
    }

    pub fn attribute(&self, name: AttrName) -> Option<&'static Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }
}

impl Attribute {
    pub fn is_required(&self) -> bool {
        !self.optional && !self.derived
    }
}

#[cfg(test)]
mod tests {
    use super::{names::*, *};

    #[test]
    fn spellings_choose_the_nearest_release() {
        for (identifier, expected) in [
            ("IFC2x3", Some("IFC2X3")),
            ("IFC2X3_FINAL", Some("IFC2X3")),
            ("IFC4", Some("IFC4")),
            ("IFC4_ADD2_TC1", Some("IFC4")),
            ("IFC4X2", Some("IFC4X2")),
            ("IFC4X3", Some("IFC4X3_ADD2")),
            ("IFC4X3_RC4", Some("IFC4X3_ADD2")),
            ("IFC4.3", Some("IFC4X3_ADD2")),
            ("AUTOMOTIVE_DESIGN", None),
            ("IFC5", None),
        ] {
            assert_eq!(Schema::nearest_to(identifier).map(|schema| schema.name), expected, "{identifier}");
        }
    }

    #[test]
    fn inheritance_differs_by_release() {
        let [ifc2x3, ifc4, ifc4x3] = [Release::Ifc2x3, Release::Ifc4, Release::Ifc4x3].map(Release::schema);
        assert!(ifc4.is_a(IfcWall, IfcBuildingElement) && !ifc4x3.is_a(IfcWall, IfcBuildingElement));
        assert!(ifc4x3.is_a(IfcWall, IfcRoot) && !ifc4x3.is_a(IfcRoot, IfcWall));
        let unit = ifc2x3.entity(IfcSIUnit).unwrap();
        assert!(unit.attribute(Dimensions).unwrap().derived && unit.attribute(Prefix).unwrap().optional);
    }
}
