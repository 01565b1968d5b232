//! The bytes of a model in a file, an archive or standard input, within the limits on size.

use super::Cause;
use crate::checks::structure::foreign_format;
use crate::model::MAX_TEXT;
use crate::project::has_extension;
use crate::text::{Encoding, decode};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

const MAX_UNPACKED: usize = 1 << 30;

/// All of it is read, whatever it is, since `--fix` must pass it on.
pub fn of_stdin() -> Result<Vec<u8>, Cause> {
    let mut bytes = Vec::new();
    io::stdin().lock().take(MAX_TEXT as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_TEXT {
        return Err(Cause::TooLarge(MAX_TEXT));
    }
    Ok(bytes)
}

pub fn of_file(path: &Path, encoding: Option<Encoding>) -> Result<Vec<u8>, Cause> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    read_limited(&file, size, MAX_TEXT, encoding, |bytes| read_on_all_cores(&file, size as usize, bytes))
}

/// Of what is no STEP text, the start is enough to say what it is. `read_ahead` may append more of the source
/// in a quicker way.
fn read_limited(
    source: impl Read,
    expected: u64,
    limit: usize,
    encoding: Option<Encoding>,
    read_ahead: impl FnOnce(&mut Vec<u8>),
) -> Result<Vec<u8>, Cause> {
    const START: u64 = 4096;
    if expected > limit as u64 {
        return Err(Cause::TooLarge(limit));
    }
    let mut source = source.take(limit as u64 + 1);
    let mut bytes = Vec::new();
    if source.by_ref().take(START).read_to_end(&mut bytes)? == START as usize {
        let start = decode(bytes.clone(), encoding).text;
        if start.trim().is_empty() || foreign_format(start.chars()).is_none() {
            bytes.try_reserve_exact(expected as usize).map_err(io::Error::from)?;
            crate::memory::prepare_for_filling(&mut bytes);
            read_ahead(&mut bytes);
            source.read_to_end(&mut bytes)?;
        }
    }
    if bytes.len() > limit { Err(Cause::TooLarge(limit)) } else { Ok(bytes) }
}

/// Extends the start of a large file to `size`, and moves the file's position there. It changes neither if that fails,
/// as when the file has shrunk.
#[cfg(unix)]
fn read_on_all_cores(mut file: &File, size: usize, bytes: &mut Vec<u8>) {
    use rayon::prelude::*;
    use std::io::{Seek, SeekFrom};
    use std::os::unix::fs::FileExt;
    const PIECE: usize = 2 << 20;

    let start = bytes.len();
    if size < start + 2 * PIECE {
        return;
    }
    bytes.par_extend(rayon::iter::repeat_n(0, size - start));
    let pieces = bytes[start..].par_chunks_mut(PIECE).enumerate();
    let read = pieces.try_for_each(|(index, piece)| file.read_exact_at(piece, (start + index * PIECE) as u64));
    if read.and_then(|()| file.seek(SeekFrom::Start(size as u64))).is_err() {
        bytes.truncate(start);
    }
}

#[cfg(not(unix))]
fn read_on_all_cores(_: &File, _: usize, _: &mut Vec<u8>) {}

/// An .ifczip holds one model, perhaps with the documents that it refers to.
pub fn of_archive(mut source: impl Read + Seek, encoding: Option<Encoding>) -> Result<Vec<u8>, Cause> {
    let mut start = Vec::new();
    source.by_ref().take(1024).read_to_end(&mut start)?;
    let mut archive = zip::ZipArchive::new(source).map_err(|error| {
        let is_meant_as_one = start.starts_with(b"PK");
        match foreign_format(decode(start, encoding).text.chars()) {
            Some(foreign) if !is_meant_as_one => Cause::NoArchive(foreign),
            _ => Cause::DamagedArchive(error),
        }
    })?;
    let named = |extension: &str| models_among(&archive, extension);
    let index = match (&named("ifc")[..], &named("ifcxml")[..]) {
        ([only], _) | ([], [only, ..]) => *only,
        (models, _) => return Err(Cause::ModelsInArchive(models.len())),
    };
    let entry = archive.by_index(index).map_err(Cause::DamagedArchive)?;
    let size = entry.size();
    // The size in the archive may be a lie, so no more than it is unpacked.
    let bytes = read_limited(entry.take(size.saturating_add(1)), size, MAX_UNPACKED, encoding, |_| {})?;
    if bytes.len() as u64 > size {
        return Err(io::Error::other("the archive unpacks to more than it declares").into());
    }
    Ok(bytes)
}

/// The indices of the files with an extension. Those in folders count only if there is none at the top, since they
/// are usually libraries.
fn models_among(archive: &zip::ZipArchive<impl Read + Seek>, extension: &str) -> Vec<usize> {
    let (mut at_top, mut in_folders) = (Vec::new(), Vec::new());
    for index in 0..archive.len() {
        let Some(Ok(name)) = archive.name_for_index(index) else { continue };
        let name = name.replace('\\', "/");
        let name = name.trim_start_matches("./").trim_start_matches('/');
        let (folder, file) = name.rsplit_once('/').unwrap_or(("", name));
        let is_added_by_macos = name.starts_with("__MACOSX/") || file.starts_with("._");
        if is_added_by_macos || !has_extension(Path::new(file), extension) {
            continue;
        }
        if folder.is_empty() { at_top.push(index) } else { in_folders.push(index) }
    }
    if at_top.is_empty() { in_folders } else { at_top }
}

#[test]
fn a_large_file_is_read_whole_even_if_its_size_has_changed() {
    let records = String::from_iter((1..200_000).map(|id| format!("#{id}=IFCDIRECTION((0.,1.));\n")));
    let text = format!("ISO-10303-21;\n{records}");
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, &text).unwrap();
    for size in [text.len(), text.len() - 100, text.len() + 100] {
        let file = File::open(&saved).unwrap();
        let bytes = read_limited(&file, size as u64, MAX_TEXT, None, |bytes| read_on_all_cores(&file, size, bytes));
        assert!(bytes.unwrap() == text.as_bytes(), "with an expected size of {size}");
    }
}
