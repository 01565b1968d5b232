//! The header entities, and the schema that they name.

use super::dates;
use crate::checks::{Check, Code, Finding, Fix, Report, RuleName, Runs, Severity};
use crate::model::{View, schema_identifier};
use crate::schema::{HeaderEntity, SCHEMAS, Schema, own::Own};
use crate::syntax::{Elements, Kind, Lexer, dates::Form, strings};
use crate::text::words;
use crate::text::{Span, excerpt};

pub static CHECK: Check = Check {
    codes: &[
        &INVALID_HEADER,
        &UNKNOWN_SCHEMA,
        &SCHEMA_FALLBACK,
        &UNCHECKED_RULES,
        &HEADER_STRING_LENGTH,
        &dates::INVALID_DATE,
    ],
    runs: Runs::File(check),
};

pub static INVALID_HEADER: Code = Code {
    name: "invalid-header",
    title: "A fault in the header",
    severity: Severity::Error,
    finds: "A header that lacks FILE_DESCRIPTION or FILE_NAME, has them out of order, or has an entity or a value \
            that does not belong there.",
    why: "Programs read the header first, and many give up when it is wrong. Its values are strings or lists of \
          strings; one with nothing to say is `''`, not `$`.",
    fixes: "Safe: `''` for an unset text, and parentheses for a list. Unsafe: the nearest keyword, a missing one, or \
            a whole header.",
    bad: "FILE_NAME('a.ifc','2024-01-31T10:00:00',$,(''),'','','');",
    good: "FILE_NAME('a.ifc','2024-01-31T10:00:00',(''),(''),'','','');",
};

pub static HEADER_STRING_LENGTH: Code = Code {
    name: "header-string-length",
    title: "Too long a text in the header",
    severity: Severity::Warning,
    finds: "A string in the header with more than 256 characters.",
    why: "That is the limit of ISO 10303-21, and some readers cut the rest off. A description can be a list of several strings.",
    fixes: "",
    bad: concat!(
        "FILE_DESCRIPTION(('A garden studio in timber, with one storey, a flat green roof and a terrace to the south, as ",
        "submitted for planning, after the changes that the client asked for at the second meeting, and without the ",
        "services, which follow in a model of their own when the engineer is ready'),'2;1');"
    ),
    good: "FILE_DESCRIPTION(('A garden studio in timber','As submitted for planning'),'2;1');",
};

pub static UNKNOWN_SCHEMA: Code = Code {
    name: "unknown-schema",
    title: "No known release of IFC",
    severity: Severity::Error,
    finds: "A FILE_SCHEMA that is missing, or names neither an IFC release nor one of the `schemas` of the settings.",
    why: "Without a schema the entities mean nothing. Syntax and references are still checked.",
    fixes: "",
    bad: "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));",
    good: "FILE_SCHEMA(('IFC4'));",
};

pub static SCHEMA_FALLBACK: Code = Code {
    name: "schema-fallback",
    title: "An unofficial release of IFC",
    severity: Severity::Warning,
    finds: "A FILE_SCHEMA that is near to, but not exactly, IFC2X3, IFC4, IFC4X1, IFC4X2 or IFC4X3_ADD2.",
    why: "The file is checked against the nearest release. Drafts differ from it in places, so some findings may not \
          apply, and other programs may not know the name.",
    fixes: "Safe: changing the letter case. Unsafe: naming the nearest release, which may differ from the one that \
            was meant.",
    bad: "FILE_SCHEMA(('IFC4X3_RC4'));",
    good: "FILE_SCHEMA(('IFC4X3_ADD2'));",
};

pub static UNCHECKED_RULES: Code = Code {
    name: "unchecked-rules",
    title: "Some rules of your own schema are not checked",
    severity: Severity::Info,
    finds: "A FILE_SCHEMA that names a schema of your own which has rules that IFC lacks, or has taken something from \
            IFC's entities.",
    why: "ifcls does not evaluate EXPRESS: it knows the rules of the official releases by their text. In the examples, \
          the settings name a schema DRAFT that adds a rule to IFC4.",
    fixes: "",
    bad: "FILE_SCHEMA(('DRAFT'));",
    good: "FILE_SCHEMA(('IFC4'));",
};

/// buildingSMART's rule that a file names an official release.
const OFFICIAL_RELEASE: RuleName = RuleName::global("IFC101");

fn check(view: &View, report: &mut Report) {
    let mut has_met_schema = false;
    for record in view.header() {
        let Some(entity) = HeaderEntity::named(&record.text[record.head()]) else { continue };
        let names_schema = entity.keyword == "FILE_SCHEMA" && !has_met_schema;
        has_met_schema |= names_schema;
        if !record.statement.is_readable() {
            continue;
        }
        let about_schema = if names_schema { check_schema(record.text, view) } else { None };
        let is_unknown = about_schema.as_ref().is_some_and(|finding| finding.code == &UNKNOWN_SCHEMA);
        let about_fields = if is_unknown { Vec::new() } else { check_fields(entity, record.text) };
        for finding in about_fields.into_iter().chain(about_schema).chain(long_strings(entity, record.text)) {
            report.at(record.place, finding);
        }
    }
}

fn long_strings(entity: &HeaderEntity, text: &str) -> Vec<Finding> {
    let limit = match entity.keyword {
        "FILE_DESCRIPTION" | "FILE_NAME" => 256,
        _ => 1024,
    };
    let mut findings = Vec::new();
    for string in Lexer::new(text, 0).filter(|token| token.kind == Kind::String) {
        let length = strings::decode(&text[string.start + 1..string.end - 1]).chars().count();
        if length > limit {
            let message =
                format!("this string has {length} characters, but one in {} holds at most {limit}", entity.keyword);
            findings.push(Finding::new(&HEADER_STRING_LENGTH, string.span(), message));
        }
    }
    findings
}

pub(super) fn unknown_schema(span: Span, problem: &str) -> Finding {
    Finding::new(&UNKNOWN_SCHEMA, span, format!("{problem}, so only syntax and references are checked"))
        .help(format!("name {} in FILE_SCHEMA", words::join(SCHEMAS.iter().map(|schema| schema.name), "or")))
}

/// The finding about the name in a readable FILE_SCHEMA statement.
fn check_schema(text: &str, view: &View) -> Option<Finding> {
    let Some((name, span)) = schema_identifier(text) else {
        return Some(unknown_schema(Span::new(0, text.len()), "FILE_SCHEMA names no schema"));
    };
    if let Some(own) = view.schema.own {
        return unchecked_rules(view.schema, own, span);
    }
    let Some(schema) = Schema::nearest_to(&name) else {
        let span = Span::new(span.start - 1, span.end + 1);
        let problem = format!("{} is no IFC release that ifcls knows", words::quoted(&name));
        return Some(unknown_schema(span, &problem).enforcing(OFFICIAL_RELEASE));
    };
    if name == schema.name {
        return None;
    }
    let differs_in_case = name.eq_ignore_ascii_case(schema.name);
    let message = format!("{} is checked as {}, the nearest release", words::quoted(&name), schema.name);
    let fix = Fix::write(span, schema.name).safe_if(differs_in_case);
    let finding = Finding::new(&SCHEMA_FALLBACK, span, message).fix(fix);
    Some(if differs_in_case { finding } else { finding.enforcing(OFFICIAL_RELEASE) })
}

fn unchecked_rules(schema: &Schema, own: &Own, span: Span) -> Option<Finding> {
    let mut parts = Vec::new();
    if !own.unchecked_rules.is_empty() {
        parts.push(format!("these rules are not checked: {}", listed(&own.unchecked_rules)));
    }
    if !own.changed.is_empty() {
        let release = schema.release.schema().name;
        parts.push(format!(
            "these entities differ from {release}, so only their structure is checked: {}",
            listed(&own.changed)
        ));
    }
    if parts.is_empty() {
        return None;
    }
    Some(Finding::new(&UNCHECKED_RULES, span, format!("in {}, {}", schema.name, parts.join("; "))))
}

fn listed(names: &[impl ToString]) -> String {
    const SHOWN: usize = 50;
    let shown = Vec::from_iter(names.iter().take(SHOWN).map(ToString::to_string)).join(", ");
    if names.len() > SHOWN { format!("{shown} and {} more", names.len() - SHOWN) } else { shown }
}

/// The findings about the values of a readable header entity.
fn check_fields(entity: &HeaderEntity, text: &str) -> Vec<Finding> {
    let mut lexer = Lexer::new(text, 0);
    let (keyword, open) = (lexer.token(), lexer.token());
    let values: Vec<Span> =
        if open.kind == Kind::Open { Elements::new(text, open.start).collect() } else { Vec::new() };
    if values.len() != entity.fields.len() {
        let (takes, has) = (words::count(entity.fields.len(), "value"), values.len());
        let message = format!("{} takes {takes}, but this has {has}", entity.keyword);
        let help = format!("give {}", words::join(entity.fields.iter().map(|field| field.name), "and"));
        return vec![Finding::new(&INVALID_HEADER, keyword.span(), message).help(help)];
    }
    let check = |(field, span): (&crate::schema::Field, Span)| {
        let written = &text[span];
        if field.optional && written == "$" {
            return None;
        }
        if let Some(misfit) = misfit(text, span, field.depth) {
            let needed = if field.depth == 0 { "a string" } else { "a list of strings" };
            let message = format!("{} needs {needed}, but has {}", field.name, excerpt(&text[misfit], 40));
            let fix = match (field.depth, written.as_bytes()[0]) {
                (0, b'$') if field.name != "time_stamp" => Some("''".to_owned()),
                (1, b'$') => Some("('')".to_owned()),
                (1, b'\'') => Some(format!("({written})")),
                _ => None,
            };
            return Some(
                Finding::new(&INVALID_HEADER, misfit, message).fixes(fix.map(|fix| Fix::write(span, fix).safe())),
            );
        }
        (field.name == "time_stamp").then(|| time_stamp(&strings::decode(&written[1..written.len() - 1]), span))?
    };
    entity.fields.iter().zip(values).filter_map(check).collect()
}

/// Empty lists pass. The standard wants a member, but common toolkits write `()` and all readers take it.
fn misfit(text: &str, value: Span, depth: usize) -> Option<Span> {
    match (depth, text.as_bytes()[value.start]) {
        (0, b'\'') => None,
        (1.., b'(') => Elements::new(text, value.start).find_map(|element| misfit(text, element, depth - 1)),
        _ => Some(value),
    }
}

/// The header follows ISO 8601, which also allows a zone of hours alone.
fn time_stamp(text: &str, span: Span) -> Option<Finding> {
    let has_short_zone = text.len() > 19 && Form::DateTime.parse(&format!("{text}:00")).is_ok();
    dates::check(Form::DateTime, "time_stamp", text, span).filter(|_| !has_short_zone)
}
