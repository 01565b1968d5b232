//! How well a name answers what was typed.

/// The best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Closeness {
    Exact,
    Start,
    Within,
    /// The name has the letters in that order, with gaps.
    Scattered,
}

/// People leave these out.
const PREFIXES: [&str; 3] = ["ifc", "pset_", "qto_"];

/// Letter case does not count, and nor does the punctuation around a value.
pub fn closeness(name: &str, typed: &str) -> Option<Closeness> {
    let [name, typed] = [name, typed].map(|text| text.trim_matches(['\'', '.', '$', '#', '*']).to_lowercase());
    let as_written = compare(&name, &typed);
    as_written.into_iter().chain(compare(without_prefix(&name), without_prefix(&typed))).min()
}

fn without_prefix(name: &str) -> &str {
    PREFIXES.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name)
}

fn compare(name: &str, typed: &str) -> Option<Closeness> {
    let mut letters = name.chars();
    match name.find(typed) {
        Some(_) if name.len() == typed.len() && !name.is_empty() => Some(Closeness::Exact),
        Some(0) => Some(Closeness::Start),
        Some(_) => Some(Closeness::Within),
        None if typed.chars().all(|letter| letters.any(|other| other == letter)) => Some(Closeness::Scattered),
        None => None,
    }
}

/// Whether the name has the typed letters without gaps.
pub fn holds(name: &str, typed: &str) -> bool {
    closeness(name, typed).is_some_and(|closeness| closeness <= Closeness::Within)
}
