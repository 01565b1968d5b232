//! Looks for a file that is no longer where a model says.

use crate::text::uri::relative_path;
use std::collections::VecDeque;
use std::path::Path;

/// An editor waits for the answer, and a model may lie in a home folder.
const MAX_ENTRIES: usize = 20_000;
const MAX_DEPTH: usize = 6;

/// The files of a name under the model's folder, or else under the folder above, as paths from the model's. The
/// shallowest come first. Hidden folders and links are passed over.
pub fn files_named(folder: &Path, name: &str) -> Vec<String> {
    let name = name.to_lowercase();
    let below = search(folder, folder, &name);
    match folder.parent() {
        Some(above) if below.is_empty() => search(above, folder, &name),
        _ => below,
    }
}

fn search(start: &Path, model_folder: &Path, name: &str) -> Vec<String> {
    let mut found = Vec::new();
    let mut waiting = VecDeque::from([(start.to_owned(), 0)]);
    let mut room = MAX_ENTRIES;
    while let Some((folder, depth)) = waiting.pop_front().filter(|_| room > 0) {
        let mut entries = Vec::from_iter(folder.read_dir().into_iter().flatten().flatten().take(room));
        room -= entries.len();
        entries.sort_by_key(|entry| entry.file_name());
        for entry in entries {
            let own_name = entry.file_name().to_string_lossy().to_lowercase();
            let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
            if !is_folder && own_name == name {
                found.extend(relative_path(model_folder, &entry.path()));
            } else if is_folder && !own_name.starts_with('.') && depth < MAX_DEPTH && entry.path() != model_folder {
                waiting.push_back((entry.path(), depth + 1));
            }
        }
    }
    found
}
