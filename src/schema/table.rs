//! Reads the format that `schemas/README.md` describes, and works out what each entity inherits.
//!
//! The build script includes this module too, so it uses nothing else of the crate.

use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::ops::Range;

pub struct Table<'a> {
    pub declarations: BTreeMap<&'a str, Declaration<'a>>,
}

pub struct Declaration<'a> {
    pub line: Line<'a>,
    pub members: Vec<Line<'a>>,
}

pub struct Line<'a> {
    pub kind: &'a str,
    pub name: &'a str,
    pub rest: Vec<&'a str>,
    /// From 0.
    pub number: usize,
}

/// What the words of a type say. There is no upper bound at `u32::MAX`.
pub enum TypeWords<'t> {
    /// Such as `real`.
    Simple(&'t str),
    String {
        max: u32,
    },
    Aggregate {
        kind: &'t str,
        min: u32,
        max: u32,
        unique: bool,
        element: &'t [&'t str],
    },
    Named(&'t str),
}

/// An explicit attribute, as one entity has it.
pub struct Attribute<'t> {
    pub name: &'t str,
    pub owner: &'t str,
    pub ty: &'t [&'t str],
    pub optional: bool,
    pub derived: bool,
}

/// The ways along which checks and hovers look back.
pub struct Indexed<'t> {
    /// Each entity with its attribute.
    pub inverted: HashSet<(&'t str, &'t str)>,
    targets: HashSet<&'t str>,
}

const RESOURCES: [&str; 5] =
    ["IfcDocument", "IfcLibrary", "IfcClassification", "IfcExternalReference", "IfcExternalInformation"];

/// The properties, materials and solid shapes, of which a check asks whether they are in use.
const PARTS: [&str; 13] = [
    "IfcProperty",
    "IfcPhysicalQuantity",
    "IfcMaterial",
    "IfcMaterialDefinition",
    "IfcMaterialLayerSet",
    "IfcRepresentationMap",
    "IfcSolidModel",
    "IfcBooleanResult",
    "IfcCsgPrimitive3D",
    "IfcTessellatedFaceSet",
    "IfcShellBasedSurfaceModel",
    "IfcFaceBasedSurfaceModel",
    "IfcMappedItem",
];

pub fn declarations(text: &str) -> Vec<Declaration<'_>> {
    let mut declarations: Vec<Declaration> = Vec::new();
    for (number, text) in text.lines().enumerate().filter(|(_, line)| !line.starts_with('#')) {
        let words: Vec<&str> = text.split_whitespace().collect();
        let line = Line { kind: words[0], name: words[1], rest: words[2..].to_vec(), number };
        match declarations.last_mut() {
            Some(last) if text.starts_with(' ') => last.members.push(line),
            _ => declarations.push(Declaration { line, members: Vec::new() }),
        }
    }
    declarations
}

pub fn bound(word: &str) -> u32 {
    word.parse().unwrap_or(u32::MAX)
}

impl<'t> TypeWords<'t> {
    pub fn of(words: &'t [&'t str]) -> TypeWords<'t> {
        match words {
            [kind @ ("list" | "set" | "bag" | "array"), low, high, rest @ ..] => {
                let element = rest.strip_prefix(&["unique"]);
                let (min, unique) = (if *kind == "array" { high } else { low }, *kind == "set" || element.is_some());
                TypeWords::Aggregate {
                    kind,
                    min: bound(min),
                    max: bound(high),
                    unique,
                    element: element.unwrap_or(rest),
                }
            }
            ["string", rest @ ..] => TypeWords::String { max: rest.first().map_or(u32::MAX, |width| bound(width)) },
            [simple @ ("real" | "integer" | "number" | "boolean" | "logical" | "binary"), ..] => {
                TypeWords::Simple(simple)
            }
            _ => TypeWords::Named(words[0]),
        }
    }

    /// The declared name that the words end in, if any.
    pub fn name_in(words: &'t [&'t str]) -> Option<&'t str> {
        match TypeWords::of(words) {
            TypeWords::Aggregate { element, .. } => TypeWords::name_in(element),
            TypeWords::Named(name) => Some(name),
            TypeWords::Simple(_) | TypeWords::String { .. } => None,
        }
    }
}

impl<'a> Declaration<'a> {
    pub fn is_entity(&self) -> bool {
        matches!(self.line.kind, "entity" | "abstract")
    }

    pub fn members(&self, kinds: &[&str]) -> Vec<&Line<'a>> {
        self.members.iter().filter(|line| kinds.contains(&line.kind)).collect()
    }
}

impl<'a> Table<'a> {
    /// Of two declarations of one name, the later counts.
    pub fn of(declarations: Vec<Declaration<'a>>) -> Table<'a> {
        Table { declarations: declarations.into_iter().map(|found| (found.line.name, found)).collect() }
    }

    /// The entity's supertypes from the root down, then the entity.
    pub fn lineage(&self, name: &str) -> Vec<&Declaration<'a>> {
        let entity = &self.declarations[name];
        let mut lineage = entity.line.rest.first().map_or_else(Vec::new, |parent| self.lineage(parent));
        lineage.push(entity);
        lineage
    }

    /// All entities, each directly followed by its subtypes, with the positions that it and those take.
    pub fn preorder(&self) -> Vec<(&'a str, Range<usize>)> {
        let path = |entity: &Declaration| Vec::from_iter(self.lineage(entity.line.name).iter().map(|it| it.line.name));
        let mut paths = Vec::from_iter(self.declarations.values().filter(|it| it.is_entity()).map(path));
        paths.sort();
        let family = |(first, path): (usize, &Vec<&'a str>)| {
            let count = paths[first..].iter().take_while(|other| other.starts_with(path)).count();
            (path[path.len() - 1], first..first + count)
        };
        paths.iter().enumerate().map(family).collect()
    }

    /// The entities and types that a select ends in, sorted. Any other name ends in itself.
    pub fn leaves(&self, name: &str) -> Vec<&Declaration<'a>> {
        let (mut seen, mut pending, mut leaves) = (BTreeSet::new(), vec![name], BTreeMap::new());
        while let Some(name) = pending.pop() {
            let found = &self.declarations[name];
            match self.members_of_select(found) {
                Some(members) => pending.extend(members.iter().filter(|&&member| seen.insert(member))),
                None => _ = leaves.insert(name, found),
            }
        }
        leaves.into_values().collect()
    }

    fn members_of_select<'t>(&'t self, found: &'t Declaration<'a>) -> Option<&'t [&'a str]> {
        match (found.line.kind, &found.line.rest[..]) {
            ("select", members) => Some(members),
            ("type", [other]) => self.members_of_select(self.declarations.get(other)?),
            _ => None,
        }
    }

    /// The lines of an entity and its supertypes, each with its owner.
    pub fn inherited(&self, entity: &str, kinds: &[&str]) -> Vec<(&'a str, &Line<'a>)> {
        let mut lines = Vec::new();
        for owner in self.lineage(entity) {
            lines.extend(owner.members(kinds).into_iter().map(|line| (owner.line.name, line)));
        }
        lines
    }

    pub fn attributes(&self, entity: &str) -> Vec<Attribute<'_>> {
        let mut attributes: Vec<Attribute> = Vec::new();
        let kinds = ["required", "optional", "now-required", "now-optional", "derived"];
        for (owner, line) in self.inherited(entity, &kinds) {
            let (ty, optional) = (&line.rest[..], line.kind.ends_with("optional"));
            let earlier =
                attributes.iter_mut().rfind(|it| it.owner != owner && it.name.eq_ignore_ascii_case(line.name));
            match (line.kind, earlier) {
                ("required" | "optional", _) => {
                    attributes.push(Attribute { name: line.name, owner, ty, optional, derived: false });
                }
                ("derived", Some(earlier)) => earlier.derived = true,
                (_, Some(earlier)) => (earlier.ty, earlier.optional) = (ty, optional),
                (_, None) => {}
            }
        }
        attributes
    }

    pub fn indexed(&self) -> Indexed<'a> {
        let inverses = self.declarations.values().flat_map(|it| it.members(&["inverse"]));
        let mut inverted: HashSet<(&str, &str)> = inverses.map(|line| (line.rest[2], line.rest[3])).collect();
        // A rule looks back along this one, though no inverse is declared.
        inverted.insert(("IfcDraughtingCallout", "Contents"));
        let mut targets = HashSet::new();
        for entity in self.declarations.values().filter(|it| it.is_entity()).map(|it| it.line.name) {
            let lineage = Vec::from_iter(self.lineage(entity).iter().map(|it| it.line.name));
            if PARTS.contains(&entity) {
                targets.extend(lineage);
            } else if lineage.iter().any(|it| PARTS.contains(it)) || RESOURCES.iter().any(|it| entity.starts_with(it)) {
                targets.insert(entity);
            }
        }
        Indexed { inverted, targets }
    }

    pub fn is_indexed(&self, indexed: &Indexed, entity: &str, attribute: &Attribute) -> bool {
        let leaves = TypeWords::name_in(attribute.ty).map(|name| self.leaves(name)).unwrap_or_default();
        self.lineage(entity).iter().any(|it| indexed.inverted.contains(&(it.line.name, attribute.name)))
            || leaves.iter().any(|leaf| indexed.targets.contains(leaf.line.name))
    }
}
