//! The types of attributes.

use super::{TypeName, tables};
use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(pub(super) u16);

#[derive(PartialEq, Eq, Hash)]
pub enum Type {
    Real,
    Integer,
    Number,
    Boolean,
    Logical,
    Binary,
    String {
        max: u32,
    },
    Entity(TypeName),
    Defined {
        name: TypeName,
        base: TypeId,
        rules: &'static [&'static str],
    },
    Enumeration {
        name: TypeName,
        values: &'static [&'static str],
    },
    /// Nested selects are flattened to their leaves, which are sorted.
    Select {
        name: TypeName,
        entities: &'static [TypeName],
        types: &'static [TypeName],
    },
    Aggregate(Aggregate),
}

#[derive(PartialEq, Eq, Hash)]
pub struct Aggregate {
    /// `list`, `set`, `bag` or `array`.
    pub kind: &'static str,
    pub min: u32,
    /// `u32::MAX` where there is no bound.
    pub max: u32,
    pub unique: bool,
    pub element: TypeId,
}

impl TypeId {
    #[inline]
    pub fn get(self) -> &'static Type {
        tables::TYPES.get(usize::from(self.0)).unwrap_or_else(|| super::own::store::type_of(self))
    }
}

impl Type {
    pub fn name(&self) -> Option<TypeName> {
        match self {
            Type::Entity(name)
            | Type::Defined { name, .. }
            | Type::Enumeration { name, .. }
            | Type::Select { name, .. } => Some(*name),
            _ => None,
        }
    }

    /// This type, then each type that it is defined on.
    pub fn layers(&'static self) -> impl Iterator<Item = &'static Type> {
        std::iter::successors(Some(self), |ty| match ty {
            Type::Defined { base, .. } => Some(base.get()),
            _ => None,
        })
    }

    /// What is left under all defined types.
    #[inline]
    pub fn base(&'static self) -> &'static Type {
        let mut ty = self;
        while let Type::Defined { base, .. } = ty {
            ty = base.get();
        }
        ty
    }

    pub fn is(&'static self, name: TypeName) -> bool {
        self.layers().any(|layer| layer.name() == Some(name))
    }

    pub fn element(&'static self) -> Option<&'static Type> {
        match self.base() {
            Type::Aggregate(aggregate) => Some(aggregate.element.get()),
            _ => None,
        }
    }

    /// The entities whose instances, or those of their subtypes, a value of this type can refer to.
    #[inline]
    pub fn entities(&'static self) -> &'static [TypeName] {
        match self {
            Type::Entity(name) => std::slice::from_ref(name),
            Type::Select { entities, .. } => entities,
            _ => &[],
        }
    }

    /// What can stand between the dots, for enumerations, booleans and logicals.
    pub fn values(&'static self) -> &'static [&'static str] {
        match self.base() {
            Type::Enumeration { values, .. } => values,
            Type::Boolean => &["T", "F"],
            Type::Logical => &["T", "F", "U"],
            _ => &[],
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Type::Real => f.write_str("REAL"),
            Type::Integer => f.write_str("INTEGER"),
            Type::Number => f.write_str("NUMBER"),
            Type::Boolean => f.write_str("BOOLEAN"),
            Type::Logical => f.write_str("LOGICAL"),
            Type::Binary => f.write_str("BINARY"),
            Type::String { .. } => f.write_str("STRING"),
            Type::Entity(name)
            | Type::Defined { name, .. }
            | Type::Enumeration { name, .. }
            | Type::Select { name, .. } => name.fmt(f),
            Type::Aggregate(Aggregate { kind, min, max, element, .. }) => {
                let max = if *max == u32::MAX { "?".to_owned() } else { max.to_string() };
                let low = if *kind == "array" { 1 } else { *min };
                write!(f, "{} [{low}:{max}] OF {}", kind.to_uppercase(), element.get())
            }
        }
    }
}
