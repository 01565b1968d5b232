//! Who refers to some ids, through any attribute and from damaged records too.

use crate::model::{Place, View};
use foldhash::{HashMap, HashSet};

/// For up to this many ids, asking a block's filter is quicker than reading the block.
const FEW: usize = 16;

/// The users of each id that has any, in the order of the file. It makes one pass over the file.
pub(super) fn users_of(view: &View, ids: &HashSet<u64>) -> HashMap<u64, Vec<Place>> {
    let model = view.whole_file();
    let mut users: HashMap<u64, Vec<Place>> = HashMap::default();
    for (id, block) in model.blocks() {
        if ids.len() <= FEW && !ids.iter().any(|&wanted| block.may_refer_to(wanted)) {
            continue;
        }
        view.stop_if_asked();
        for place in model.places(id) {
            for (target, _) in model.references(place).filter(|(target, _)| ids.contains(target)) {
                users.entry(target).or_default().push(place);
            }
        }
    }
    users
}
