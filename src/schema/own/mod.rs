//! Schemas that users bring as EXPRESS text.

mod compile;
mod soundness;
pub(super) mod store;
#[cfg(test)]
mod tests;

use super::express::{self, Facts, Fault};
use super::table::{Declaration, Table, declarations};
use super::{SCHEMAS, Schema, TypeName};
use crate::text::words;
use compile::Base;
use parking_lot::Mutex;
use sha2::{Digest, Sha256};
use std::sync::Arc;

/// What sets a user's schema apart from the release that it extends.
pub struct Own {
    pub extends_ifc: bool,
    /// The entities that no longer have what IFC gives them, and their new subtypes.
    pub changed: Vec<TypeName>,
    pub unchecked_rules: Vec<String>,
}

/// Those among which a model's FILE_SCHEMA chooses, beside the releases.
#[derive(Clone, Default, PartialEq)]
pub struct OwnSchemas(Arc<[&'static Schema]>);

impl FromIterator<&'static Schema> for OwnSchemas {
    fn from_iter<I: IntoIterator<Item = &'static Schema>>(schemas: I) -> OwnSchemas {
        OwnSchemas(schemas.into_iter().collect())
    }
}

impl OwnSchemas {
    pub fn iter(&self) -> impl Iterator<Item = &'static Schema> {
        self.0.iter().copied()
    }

    /// The one of that name, or else the nearest release. An object identifier in braces may follow the name.
    pub fn choose(&self, identifier: &str) -> Option<&'static Schema> {
        let name = identifier.split('{').next().unwrap_or_default().trim();
        self.iter().find(|schema| schema.name.eq_ignore_ascii_case(name)).or_else(|| Schema::nearest_to(identifier))
    }
}

/// Each with the hash of its text.
static LOADED: Mutex<Vec<([u8; 32], &'static Schema)>> = Mutex::new(Vec::new());

/// All that this process has read.
pub fn loaded() -> Vec<&'static Schema> {
    LOADED.lock().iter().map(|&(_, schema)| schema).collect()
}

/// One text gives one schema, which is never freed.
pub fn load(text: &str) -> Result<&'static Schema, Fault> {
    let (hash, mut loaded) = (Sha256::digest(text).into(), LOADED.lock());
    if let Some(&(_, known)) = loaded.iter().find(|known| known.0 == hash) {
        return Ok(known);
    }
    let schema = with_table(text, |facts, used, table| {
        let base = base_of(table, used);
        compile::schema(&facts.name, table, base.as_ref())
    })?;
    let full = |_| Fault { offset: 0, message: "the schemas have too many names or types together".to_owned() };
    let schema = Box::leak(Box::new(schema.map_err(full)?));
    loaded.push((hash, schema));
    Ok(schema)
}

/// What `load` would find, at no lasting cost.
pub fn fault_in(text: &str) -> Option<Fault> {
    with_table(text, |_, _, _| ()).err()
}

/// The release that the text takes in with USE FROM.
pub fn used_release(text: &str) -> Option<&'static Schema> {
    official(&express::read(text).ok()?.used?.0)
}

pub fn official(name: &str) -> Option<&'static Schema> {
    SCHEMAS.iter().find(|schema| schema.name.eq_ignore_ascii_case(name))
}

fn with_table<T>(text: &str, work: impl FnOnce(&Facts, Option<&Schema>, &Table) -> T) -> Result<T, Fault> {
    let facts = express::read(text)?;
    let used = facts.used.as_ref().map(|(name, offset)| {
        let releases = words::join(SCHEMAS.iter().map(|schema| schema.name), "or");
        official(name).ok_or(Fault { offset: *offset, message: format!("only {releases} can be used, not {name}") })
    });
    let used = used.transpose()?;
    let taken_in = used.map_or("", |schema| schema.release.table());
    let whole = format!("{taken_in}{}", facts.table);
    let table = soundness::table_of(declarations(&whole)).map_err(|(number, message)| {
        let own_line = number.checked_sub(taken_in.lines().count()).map(|line| facts.offsets[line]);
        Fault { offset: own_line.or(facts.used.as_ref().map(|used| used.1)).unwrap_or(0), message }
    })?;
    Ok(work(&facts, used, &table))
}

/// A schema extends IFC if it has IfcRoot. Its release is the one with which it shares most, or of equals the newest.
fn base_of(table: &Table, used: Option<&Schema>) -> Option<Base> {
    if !table.declarations.get("IfcRoot").is_some_and(Declaration::is_entity) {
        return None;
    }
    let candidates = SCHEMAS.iter().filter(|&schema| used.is_none_or(|used| used == schema));
    let bases = candidates.map(|it| Base { release: it.release, table: Table::of(declarations(it.release.table())) });
    let is_same = |own: &Declaration, official: &Declaration| {
        let kinds = ["required", "optional", "inverse", "rule"];
        let (own_members, members) = (own.members(&kinds), official.members(&kinds));
        own.line.rest == official.line.rest
            && own_members.iter().map(|it| (it.name, &it.rest)).eq(members.iter().map(|it| (it.name, &it.rest)))
    };
    bases.max_by_key(|base| {
        let shared = base.table.declarations.iter().filter_map(|(name, it)| Some((table.declarations.get(name)?, it)));
        shared.filter(|(own, official)| is_same(own, official)).count()
    })
}

impl Schema {
    /// False only for a user's schema that has nothing to do with IFC.
    pub fn is_ifc(&self) -> bool {
        self.own.is_none_or(|own| own.extends_ifc)
    }

    /// The entity, or for one that a user has added, the nearest supertype that the release has.
    #[inline]
    pub fn official_entity(&self, name: TypeName) -> TypeName {
        if self.own.is_none() {
            return name;
        }
        let mut names = self.lineage(name).map(|entity| entity.name);
        names.find(|&name| self.release.schema().entity(name).is_some()).unwrap_or(name)
    }

    /// Whether a user's schema gives the entity attributes that the release does not.
    pub fn has_further_attributes(&self, name: TypeName) -> bool {
        let count = |schema: &Schema, name| schema.entity(name).map_or(0, |entity| entity.attributes.len());
        self.own.is_some() && count(self, name) > count(self.release.schema(), self.official_entity(name))
    }

    /// Whether all that is known of IFC's entities holds for this one.
    pub fn has_usual_meaning(&self, name: TypeName) -> bool {
        self.own.is_none_or(|own| own.extends_ifc && !own.changed.contains(&name))
    }
}
