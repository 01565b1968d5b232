//! Keeps a model's text from commanding a CI runner. GitHub's and Azure's take `##[` for a command, GitHub's anywhere
//! in a line.

const COMMAND: &str = "##[";

/// The look-alike is as wide as the bracket, so marks under an excerpt stay in place.
pub fn disarmed(text: &str) -> String {
    text.replace(COMMAND, "##\u{2045}")
}

/// The same value, spelled otherwise. A `#` stands only in JSON's strings.
pub fn disarmed_json(json: &str) -> String {
    json.replace(COMMAND, r"##\u005b")
}

/// A diff also starts lines with the model's text, where GitHub's runner takes `::` for a command.
pub fn disarmed_diff(diff: &str) -> String {
    disarmed(diff).replace("::", ":\u{a789}")
}
