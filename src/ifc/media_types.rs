//! The media types of documents.

/// The formats that building projects use most, by file extension.
pub const USUAL: [(&str, &str); 14] = [
    ("pdf", "application/pdf"),
    ("dwg", "image/vnd.dwg"),
    ("dxf", "image/vnd.dxf"),
    ("ifc", "application/x-step"),
    ("png", "image/png"),
    ("jpg", "image/jpeg"),
    ("svg", "image/svg+xml"),
    ("tif", "image/tiff"),
    ("txt", "text/plain"),
    ("csv", "text/csv"),
    ("html", "text/html"),
    ("zip", "application/zip"),
    ("docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document"),
    ("xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
];

/// The media type that a file extension stands for, and whether there is no doubt about it.
pub fn of_extension(text: &str) -> Option<(&'static str, bool)> {
    let extension = text.trim().trim_start_matches(['*', '.']).to_ascii_lowercase();
    let usual = USUAL.iter().find(|known| known.0 == extension).map(|known| (known.1, extension != "ifc"));
    usual.or_else(|| Some((mime_guess::from_ext(&extension).first_raw()?, false)))
}
