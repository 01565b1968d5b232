//! Names and types that only users' schemas have. They are numbered on from the built-in ones and live as long as the
//! process, so each distinct one is kept once, however often a schema is read again.

use crate::schema::{AttrName, NAME_COUNT, Type, TypeId, TypeName, tables};
use foldhash::{HashMap, HashSet};
use parking_lot::{Mutex, RwLock};
use std::hash::Hash;
use std::sync::LazyLock;

/// Numbers have 16 bits, and the highest have other uses.
const CAPACITY: usize = 60_000;

/// There is no number left.
pub struct Full;

#[derive(Default)]
struct Store {
    /// Each with its keyword.
    type_names: Vec<[&'static str; 2]>,
    by_keyword: HashMap<&'static [u8], TypeName>,
    attribute_names: Vec<&'static str>,
    types: Vec<&'static Type>,
}

static STORE: LazyLock<RwLock<Store>> = LazyLock::new(RwLock::default);

fn next_number(built_in: usize, own: usize) -> Result<u16, Full> {
    if built_in + own < CAPACITY { Ok((built_in + own) as u16) } else { Err(Full) }
}

#[cold]
pub fn of_keyword(keyword: &[u8]) -> Option<TypeName> {
    STORE.read().by_keyword.get(keyword).copied()
}

/// The name as it was first declared, and its keyword.
#[cold]
pub fn spellings(name: TypeName) -> [&'static str; 2] {
    STORE.read().type_names[name.index() - NAME_COUNT]
}

#[cold]
pub fn attribute_spelling(name: AttrName) -> &'static str {
    STORE.read().attribute_names[usize::from(name.0) - tables::ATTR_NAMES.len()]
}

#[cold]
pub fn type_of(id: TypeId) -> &'static Type {
    STORE.read().types[usize::from(id.0) - tables::TYPES.len()]
}

/// Those who add to the store hold this, so that nothing is added twice.
pub struct Keeper {
    attribute_names: HashMap<&'static str, AttrName>,
    types: HashMap<&'static Type, TypeId>,
    texts: HashSet<&'static str>,
}

pub static KEEPER: LazyLock<Mutex<Keeper>> = LazyLock::new(|| {
    let attribute_names = tables::ATTR_NAMES.iter().copied().zip((0..).map(AttrName)).collect();
    let types = tables::TYPES.iter().zip((0..).map(TypeId)).collect();
    Mutex::new(Keeper { attribute_names, types, texts: HashSet::default() })
});

impl Keeper {
    pub fn text(&mut self, text: &str) -> &'static str {
        if let Some(known) = self.texts.get(text) {
            return known;
        }
        let kept = text.to_owned().leak();
        self.texts.insert(kept);
        kept
    }

    pub fn type_name(&mut self, spelling: &str) -> Result<TypeName, Full> {
        if let Some(known) = TypeName::parse(spelling) {
            return Ok(known);
        }
        let (keyword, mut store) = (self.text(&spelling.to_ascii_uppercase()), STORE.write());
        let name = TypeName::at(next_number(NAME_COUNT, store.type_names.len())?);
        store.type_names.push([self.text(spelling), keyword]);
        store.by_keyword.insert(keyword.as_bytes(), name);
        Ok(name)
    }

    pub fn attribute_name(&mut self, spelling: &str) -> Result<AttrName, Full> {
        if let Some(&known) = self.attribute_names.get(spelling) {
            return Ok(known);
        }
        let (spelling, mut store) = (self.text(spelling), STORE.write());
        let name = AttrName(next_number(tables::ATTR_NAMES.len(), store.attribute_names.len())?);
        store.attribute_names.push(spelling);
        self.attribute_names.insert(spelling, name);
        Ok(name)
    }

    pub fn type_id(&mut self, ty: Type) -> Result<TypeId, Full> {
        if let Some(&known) = self.types.get(&ty) {
            return Ok(known);
        }
        let mut store = STORE.write();
        let id = TypeId(next_number(tables::TYPES.len(), store.types.len())?);
        let ty = Box::leak(Box::new(ty));
        store.types.push(ty);
        self.types.insert(ty, id);
        Ok(id)
    }
}

/// The lists of one kind.
pub struct Lists<T: 'static>(LazyLock<Mutex<HashSet<&'static [T]>>>);

impl<T: Eq + Hash> Lists<T> {
    pub const fn new() -> Lists<T> {
        Lists(LazyLock::new(Mutex::default))
    }

    pub fn keep(&self, list: Vec<T>) -> &'static [T] {
        let mut known = self.0.lock();
        if let Some(known) = known.get(&list[..]) {
            return known;
        }
        let kept = list.leak();
        known.insert(kept);
        kept
    }
}
