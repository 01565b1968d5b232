//! How a report names an object.

use super::evidence::Object;
use crate::ifc::owners::global_id;
use crate::ifc::{self, spatial};
use crate::model::{Instance, Model, View};
use crate::schema::names::*;
use crate::text::excerpt;
use foldhash::HashMap;
use rayon::prelude::*;
use std::sync::Arc;

/// No real name is longer, and a table must stay a table.
pub const MAX_NAME: usize = 255;

/// Each is described once, however many findings it has.
pub struct Objects(HashMap<u64, Arc<Object>>);

impl Objects {
    /// Describes these ahead, on all cores.
    pub fn expecting(model: &Model, mut ids: Vec<u64>) -> Objects {
        const CHUNK: usize = 256;
        ids.sort_unstable();
        ids.dedup();
        let describe_all = |ids: &[u64]| {
            let view = View::new(model);
            Vec::from_iter(ids.iter().filter_map(|&id| Some((id, describe(view.instance(id)?)))))
        };
        let described: Vec<_> = ids.par_chunks(CHUNK).flat_map_iter(describe_all).collect();
        Objects(described.into_iter().collect())
    }

    pub fn get(&mut self, it: Instance) -> Arc<Object> {
        // Records with one id are still different objects.
        if it.is_ambiguous() {
            return describe(it);
        }
        self.0.entry(it.id()).or_insert_with(|| describe(it)).clone()
    }
}

fn describe(it: Instance) -> Arc<Object> {
    let mut object =
        Object { id: it.id(), global_id: None, entity: it.entity.name.as_str(), name: name(it), storey: String::new() };
    if it.is(IfcObjectDefinition) {
        object.global_id = global_id(it).map(|id| excerpt(&id, MAX_NAME));
        object.storey = spatial::storey(it).map(name).unwrap_or_default();
    }
    Arc::new(object)
}

fn name(it: Instance) -> String {
    match it.get(Name).text() {
        Some(name) => excerpt(&name, MAX_NAME),
        None => ifc::label(it).unwrap_or_default(),
    }
}
