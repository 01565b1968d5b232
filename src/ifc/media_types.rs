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

/// The media type of the file that a path or address leads to. A page of a web site may deliver anything.
pub fn of_location(location: &str) -> Option<&'static str> {
    let path = location.split_once("://").map_or(Some(location), |(_, rest)| Some(rest.split_once('/')?.1))?;
    let of_path = |path: &str| of_extension(path.rsplit(['/', '\\']).next()?.rsplit_once('.')?.1);
    let (media_type, _) =
        of_path(path.split(['?', '#']).next()?).or_else(|| of_path(path).filter(|_| !path.contains('?')))?;
    if matches!(media_type, "application/octet-stream" | "application/x-httpd-php") { None } else { Some(media_type) }
}
