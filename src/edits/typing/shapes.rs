//! Makes a shape that shows the maps of one type show those of another.

use crate::edits::removal::{Parts, Removal};
use crate::edits::{Draft, rewrite};
use crate::ifc::dependents::{self, Kind};
use crate::ifc::{properties, representations};
use crate::model::Instance;
use crate::schema::names::*;
use crate::syntax::strings;
use foldhash::HashMap;
use indexmap::{IndexMap, IndexSet};

/// What a representation is for: its identifier as a file writes it, and its context.
type Purpose = (String, u64);

pub struct Map {
    id: u64,
    purpose: Purpose,
}

fn identifier(representation: Instance) -> String {
    representation.get(RepresentationIdentifier).text().map_or("$".to_owned(), |text| strings::quote(&text))
}

fn items_of(representation: Instance) -> impl Iterator<Item = Instance> {
    representation.get(Items).instances()
}

impl Map {
    /// Some exports give a type a map for each variant, such as a mirrored one. Its first occurrence shows which go
    /// together.
    pub fn all_of(object_type: Instance, id_in_draft: &dyn Fn(Instance) -> Option<u64>) -> Vec<Map> {
        let mut maps = Vec::from_iter(object_type.get(RepresentationMaps).instances());
        let items =
            properties::occurrences(object_type).take(1).flat_map(representations::of_product).flat_map(items_of);
        let shown = Vec::from_iter(items.filter_map(|item| item.get(MappingSource).instance()));
        if maps.iter().any(|map| shown.contains(map)) {
            maps.retain(|map| shown.contains(map));
        }
        let map = |map: Instance| {
            let mapped = map.get(MappedRepresentation).instance()?;
            let context = id_in_draft(mapped.get(ContextOfItems).instance()?)?;
            Some(Map { id: id_in_draft(map)?, purpose: (identifier(mapped), context) })
        };
        maps.into_iter().filter_map(map).collect()
    }
}

#[derive(Default)]
pub struct Remapper {
    /// How many products still have each shape.
    products_left: HashMap<u64, usize>,
}

impl Remapper {
    pub fn remap(
        &mut self,
        draft: &mut Draft,
        object: Instance,
        old_type: Instance,
        maps: &[Map],
    ) -> Result<(), String> {
        let old_maps = Vec::from_iter(old_type.get(RepresentationMaps).instances());
        let is_of_type =
            |item: &Instance| item.get(MappingSource).instance().is_some_and(|map| old_maps.contains(&map));
        let (mapped, own): (Vec<Instance>, Vec<Instance>) =
            representations::of_product(object).partition(|&it| items_of(it).any(|item| is_of_type(&item)));
        let (Some(&first), Some(shape)) = (mapped.first(), object.get(Representation).instance()) else {
            return Ok(());
        };
        if maps.is_empty() {
            return Err("its shape is that of its type, and the new type has none; unset Representation too".to_owned());
        }
        let mut wanted: IndexMap<&Purpose, Vec<u64>> = IndexMap::new();
        for map in maps.iter().filter(|map| own.iter().all(|&it| identifier(it) != map.purpose.0)) {
            wanted.entry(&map.purpose).or_default().push(map.id);
        }
        let left =
            self.products_left.entry(shape.id()).or_insert_with(|| shape.users(IfcProduct, Representation).len());
        *left -= 1;
        let is_last = *left == 0;

        let mut list = Vec::from_iter(own.iter().map(|&it| version(draft, it, is_last)));
        let mut spare = mapped.clone();
        wanted.sort_by_cached_key(|purpose, _| mapped.iter().all(|&it| identifier(it) != purpose.0));
        for ((name, context), sources) in wanted {
            let position = spare.iter().position(|&it| identifier(it) == *name).unwrap_or(0);
            let (model, is_free) = if spare.is_empty() { (first, false) } else { (spare.remove(position), is_last) };
            let is_free = is_free && model.users(IfcProductRepresentation, Representations).len() == 1;
            let edited = version(draft, model, is_free);
            let (of_type, others): (Vec<Instance>, Vec<Instance>) = items_of(model).partition(is_of_type);
            let mut items = Vec::from_iter(others.into_iter().map(Instance::id));
            items.extend(mapped_items(draft, &of_type, &sources, is_free));
            draft.set(edited, Items, &rewrite::list(items));
            draft.set(edited, RepresentationIdentifier, name);
            draft.set(edited, ContextOfItems, &format!("#{context}"));
            list.push(edited);
        }
        if is_last && !spare.is_empty() {
            Removal::of(draft.model, &spare, Parts::Stay, usize::MAX)?.apply(draft);
        }
        let edited = version(draft, shape, is_last);
        let listed = Vec::from_iter(representations::of_product(object).map(Instance::id));
        draft.remove_members(edited, Representations, listed.iter().copied().filter(|id| !list.contains(id)));
        draft.add_members(edited, Representations, list.iter().copied().filter(|id| !listed.contains(id)));
        draft.set(object, Representation, &format!("#{edited}"));
        draft.insert_records_before(object.place);
        Ok(())
    }
}

/// An item for each new map at each place where an old one was.
fn mapped_items(draft: &mut Draft, old: &[Instance], sources: &[u64], is_free: bool) -> Vec<u64> {
    let targets: IndexSet<&str> = old.iter().map(|item| item.get(MappingTarget).source()).collect();
    let mut free = old.iter().filter(|&&item| is_free && representations::listing(item).count() == 1);
    let mut items = Vec::new();
    for (target, source) in targets.iter().flat_map(|target| sources.iter().map(move |source| (*target, source))) {
        let values = [(MappingSource, &*format!("#{source}")), (MappingTarget, target)];
        let Some(&item) = free.next() else {
            items.push(draft.writer().record(IfcMappedItem, &values));
            continue;
        };
        for (name, text) in values {
            draft.set(item, name, text);
        }
        items.push(item.id());
    }
    for &item in free.filter(|&&item| dependents::of(item, &dependents::REMARKS).is_empty()) {
        draft.remove(item.place);
    }
    items
}

/// The record itself if it is free to be changed, or else a copy on its layers.
fn version(draft: &mut Draft, it: Instance, is_free: bool) -> u64 {
    if is_free {
        return it.id();
    }
    let copy = draft.copy(it, Vec::new());
    for (layer, row) in dependents::of(it, &[Kind::Layer]) {
        draft.add_members(layer, row.subject, [copy]);
    }
    copy
}
