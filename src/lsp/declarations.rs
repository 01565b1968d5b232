//! Go to definition on the name of an entity or type: into a user's schema, or into the page of a release.

use super::from_protocol;
use super::open_file::Reading;
use super::side_files::SideFiles;
use super::to_protocol::{self, file_uri_of};
use super::work::refusal;
use crate::project::{Sources, schemas};
use crate::schema::express::is_in_word;
use crate::schema::{Schema, TypeName, declarations_of, declared_at, own};
use crate::text::Text;
use etcetera::BaseStrategy;
use lsp_types::{Location, Position, Range, Uri};
use std::io::{self, Write};
use std::path::PathBuf;
use tower_lsp_server::jsonrpc::Result;

pub fn of_name(reading: &Reading, name: TypeName, side_files: &SideFiles) -> Result<Option<Location>> {
    let (schema, text) = (reading.document.model.schema_or_default(), &reading.document.text);
    let current = reading.shared.surroundings();
    let file = current.project.config.schema_files.iter().find(|file| file.schema == schema);
    let Some((file, uri)) = file.and_then(|file| Some((file, file_uri_of(&file.path)?))) else {
        return on_page(schema.release.schema(), name.as_str(), text);
    };
    let express = match side_files.open_schema(&from_protocol::key(&uri)) {
        Some(open) => open,
        None => text.of_other(&schemas::read(&file.path, &mut Sources::default()).map_err(refusal)?),
    };
    in_schema(&express, uri, name.as_str())
}

/// From a name in an EXPRESS text, also within a remark.
pub fn within(express: &Text, uri: Uri, at: Position) -> Result<Option<Location>> {
    let (text, offset) = (express.contents(), from_protocol::span(express, Range::new(at, at)).start);
    let start = text[..offset].trim_end_matches(is_in_word).len();
    let end = text.len() - text[offset..].trim_start_matches(is_in_word).len();
    in_schema(express, uri, &text[start..end])
}

fn in_schema(express: &Text, uri: Uri, name: &str) -> Result<Option<Location>> {
    let text = express.contents();
    if let Some(span) = declared_at(&text, name) {
        return Ok(Some(Location::new(uri, to_protocol::range(express, span))));
    }
    own::used_release(&text).map_or(Ok(None), |release| on_page(release, name, express))
}

/// Positions count as those of `like`.
fn on_page(release: &Schema, name: &str, like: &Text) -> Result<Option<Location>> {
    let page = declarations_of(release);
    let Some(span) = declared_at(&page, name) else { return Ok(None) };
    let path =
        write_page(release, &page).map_err(|error| refusal(format!("cannot write the declarations: {error}")))?;
    Ok(file_uri_of(&path).map(|uri| Location::new(uri, to_protocol::range(&like.of_other(&page), span))))
}

/// Every editor can open a file, so the page is one, in the user's cache.
fn write_page(release: &Schema, page: &str) -> io::Result<PathBuf> {
    let cache = etcetera::choose_base_strategy().map_err(io::Error::other)?.cache_dir();
    let folder = cache.join("ifcls").join("declarations");
    let path = folder.join(format!("{}.exp", release.name));
    if std::fs::read(&path).is_ok_and(|present| present == page.as_bytes()) {
        return Ok(path);
    }
    std::fs::create_dir_all(&folder)?;
    let mut file = tempfile::NamedTempFile::new_in(&folder)?;
    file.write_all(page.as_bytes())?;
    // Windows replaces no file that is read-only.
    _ = std::fs::remove_file(&path);
    let file = file.persist(&path)?;
    let mut permissions = file.metadata()?.permissions();
    permissions.set_readonly(true);
    file.set_permissions(permissions)?;
    Ok(path)
}
