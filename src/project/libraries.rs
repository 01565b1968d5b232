//! Reads the library files that the settings name.

use super::keys::{Fault, NamedFile};
use super::loading::{Origin, Source};
use super::{Config, Sources, absolute, dictionary, has_extension};
use crate::ifc::libraries::{Libraries, Library};
use crate::text::Encoding;
use std::path::Path;

/// A library stays in memory for as long as the settings do.
const MAX_BYTES: u64 = 256 << 20;

/// The encoding that was `asked` for wins over that of a library's own settings, and that over the `project`'s.
pub fn load(
    named: &[NamedFile],
    asked: Option<Encoding>,
    project: Option<Encoding>,
    sources: &mut Sources,
) -> Result<Libraries, Fault> {
    let mut files: Vec<Library> = Vec::new();
    for file in named {
        let path = &file.path;
        if files.iter().any(|known| known.path == absolute(path)) {
            continue;
        }
        let own = sources.follow_large(path, MAX_BYTES).and_then(|()| own_encoding(path, sources));
        let library = own.and_then(|own| read(path, asked.or(own).or(project)));
        files.push(library.map_err(|problem| file.fault(format!("the library {}: {problem}", path.display())))?);
    }
    Ok(Libraries { files })
}

fn own_encoding(library: &Path, sources: &mut Sources) -> Result<Option<Encoding>, String> {
    let Some(settings) = Config::find(&absolute(library)) else { return Ok(None) };
    let outline =
        Config::outline(&settings, sources).map_err(|problem| format!("{}: {problem}", settings.display()))?;
    Ok(outline.encoding)
}

fn read(path: &Path, encoding: Option<Encoding>) -> Result<Library, String> {
    // JSON is always UTF-8.
    let is_dictionary = has_extension(path, "json");
    let source = Source::read(Origin::of_path(path), encoding.filter(|_| !is_dictionary))
        .map_err(|error| error.cause.to_string())?;
    let model = if is_dictionary {
        dictionary::read(&source.text)?
    } else {
        source.model().map_err(|error| error.cause.to_string())?
    };
    let mut library = Library { is_dictionary, ..Library::new(absolute(path), model) };
    library.refusal = source.first_stray.map(|offset| {
        let (name, fault) = (library.file_name(), source.form.stray_bytes(&source.text, offset));
        format!("the library {name}: {fault}; name its encoding in ifcls.toml, as in `encoding = \"windows-1252\"`")
    });
    if library.systems.is_empty() && library.types.is_empty() {
        return Err("it has neither a classification with codes nor a type".into());
    }
    Ok(library)
}
