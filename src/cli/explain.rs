//! `ifcls explain`.

use crate::checks::{Code, RuleName, nearest_name};

pub fn text(name: Option<&str>) -> Result<String, String> {
    let Some(name) = name else {
        return Ok(Code::all().map(|code| format!("{:26}{}\n", code.name, code.severity.as_str())).collect());
    };
    let of_rule = || {
        RuleName::parse(name)
            .and_then(|rule| Code::named(if rule.label.starts_with("UR") { "unique-rule" } else { "where-rule" }))
    };
    Code::named(name).or_else(of_rule).map(Code::explanation).ok_or_else(|| match nearest_name(name) {
        Some(nearest) => format!("unknown code `{name}`; did you mean `{nearest}`?"),
        None => format!("unknown code `{name}`; `ifcls explain` lists the codes"),
    })
}
