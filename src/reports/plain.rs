//! Messages as a client reads them, who knows objects by kind and name, and not by `#67`.

use crate::checks::Finding;
use crate::compare::diff::title;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::text::words::quoted;

/// A message without the rule at its end, which the heading has.
pub fn without_rule(finding: &Finding) -> &str {
    let bare = finding.rule.and_then(|rule| finding.message.strip_suffix(&format!(" ({rule})")));
    bare.unwrap_or(&finding.message)
}

/// Names the record of each id. What stands in apostrophes is the model's own text, and stays.
pub fn with_names(mut message: &str, view: &View) -> String {
    let mut text = String::new();
    while let Some(at) = message.find(['#', '\'']) {
        let (before, rest) = message.split_at(at);
        text += before;
        let digits = rest[1..].bytes().take_while(u8::is_ascii_digit).count();
        let length = match rest.strip_prefix('\'') {
            Some(inside) if !before.ends_with(char::is_alphanumeric) => inside.find('\'').map_or(1, |end| end + 2),
            Some(_) => 1,
            None => 1 + digits,
        };
        let (token, after) = rest.split_at(length);
        match token.strip_prefix('#').and_then(|id| view.instance(id.parse().ok()?)) {
            Some(it) => text += &named(it, after.starts_with(" '")),
            None => text += token,
        }
        message = after;
    }
    text + message
}

fn named(it: Instance, is_name_next: bool) -> String {
    let kind = title(it.entity.name.as_str(), None);
    let kind = if kind.starts_with("Ifc") { kind } else { kind.to_lowercase() };
    match it.get(Name).text().filter(|name| !name.is_empty()) {
        _ if is_name_next => format!("the {kind}"),
        Some(name) => format!("the {kind} {}", quoted(&name)),
        None if it.is(IfcObjectDefinition) => format!("the {kind}"),
        None => format!("the {kind} ({it})"),
    }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[test]
fn ids_become_names_outside_quotes() {
    let records = "#1=IFCWALL($,$,'North',$,$,$,$,$,$);#2=IFCDIRECTION((1.,0.));";
    let model = crate::ifc::testing::model("IFC4", records);
    assert_eq!(
        with_names("#1 has 'Door #2' for #1 'North', and the wall's #2, not #3 or '", &View::new(&model)),
        "the wall 'North' has 'Door #2' for the wall 'North', and the wall's the direction (#2), not #3 or '"
    );
}
