//! `ifcls explain`.

mod declarations;

use crate::checks::federation::{MODELS_DISAGREE, Rule};
use crate::checks::{self, Agreement, Checker, Code, Example, Filling, RuleName, nearest_name};
use crate::ifc;
use crate::model::Purpose;
use crate::project::Project;
use crate::schema::SCHEMAS;
use crate::text::words;

pub fn text(name: Option<&str>) -> Result<String, String> {
    let Some(name) = name else {
        return Ok(Code::all().map(|code| format!("{:26}{}\n", code.name, code.severity.as_str())).collect());
    };
    if let Some(code) = Code::named(name) {
        return Ok(code.explanation());
    }
    if let Some(rule) = RuleName::parse(name).or_else(|| RuleName::parse(&name.to_ascii_uppercase())) {
        if let Some(Rule { demands, .. }) = Rule::named(rule) {
            return Ok(format!("## {rule}\n\n{demands}\n\nIt is a rule of `{}`.\n", MODELS_DISAGREE.name));
        }
        return Ok(Agreement::named(rule).map_or_else(|| schema_rule(rule), agreement));
    }
    if let Some(text) = declarations::text(name) {
        return Ok(text);
    }
    Err(match nearest_name(name).or_else(|| declarations::nearest_name(name)) {
        Some(nearest) => format!("unknown code `{name}`; did you mean `{nearest}`?"),
        None => format!("unknown code `{name}`; `ifcls explain` lists the codes"),
    })
}

fn shown(Example { schema, bad, good }: &Example) -> String {
    format!("\nBad ({}):\n\n```\n{bad}\n```\n\nGood:\n\n```\n{good}\n```\n", schema.name)
}

fn agreement(rule: &Agreement) -> String {
    let Agreement { id, demands, .. } = rule;
    let (code, default, strict) = (rule.code.name, rule.default_in_words(), rule.service_level().as_str());
    let releases = SCHEMAS.iter().filter(|schema| rule.releases.contains(&schema.release)).map(|schema| schema.name);
    let mut text = format!(
        "## {id}\n\n{demands}\n\nIt is buildingSMART's rule for {}. Code: {code}. By default: {default}. \
         With `--profile buildingsmart`: {strict}.\n",
        words::join(releases, "and")
    );
    text.extend(rule.examples().next().as_ref().map(shown));
    text
}

fn schema_rule(rule: RuleName) -> String {
    let schemas = Vec::from_iter(SCHEMAS.iter().filter(|schema| rule.is_in(schema)));
    let releases = words::join(schemas.iter().map(|schema| schema.name), "and");
    let mut uniques = schemas.iter().filter_map(|schema| schema.entity(rule.owner?)).flat_map(|entity| entity.uniques);
    if let Some(unique) = uniques.rfind(|unique| unique.label == rule.label) {
        let (owner, values) = (unique.owner, words::join(unique.attributes, "and"));
        return format!(
            "## {rule}\n\nNo two instances of {owner} or its subtypes may have the same {values}.\n\n\
             It is a UNIQUE rule of {releases}. Code: unique-rule. Severity: error.\n"
        );
    }
    let verdict = |filling| {
        let example = checks::example_of(rule, filling)?;
        let [bad, good] = example.files().map(|text| violation(rule, text));
        Some((bad.filter(|_| good.is_none())?, example))
    };
    // A value that is made up to complete a record can happen to decide the rule.
    let Some(((code, message), example)) = verdict(Filling::MadeUp).or_else(|| verdict(Filling::Unset)) else {
        return format!("## {rule}\n\nNo file can break this rule of {releases}.\n");
    };
    format!(
        "## {rule}\n\nWhat it demands, as ifcls says it of the bad example:\n\n> {message}\n\n\
         It is a WHERE rule of {releases}. Code: {code}. Severity: error.\n{}",
        shown(&example)
    )
}

/// The code and the message with which a model breaks a rule.
fn violation(rule: RuleName, text: String) -> Option<(&'static str, String)> {
    let model = ifc::read(text, Purpose::Reading);
    let checker = Checker::once(&model, &Project::new(Default::default(), None));
    let findings = checker.findings(&model);
    let finding = findings.iter().map(|found| found.finding).find(|finding| finding.rule == Some(rule))?;
    Some((finding.code.name, finding.message.trim_end_matches(&format!(" ({rule})")).to_owned()))
}

#[test]
fn every_rule_says_what_it_demands() {
    let mut unexplained = Vec::new();
    for name in RuleName::all() {
        let text = text(Some(name)).unwrap();
        assert!(text.starts_with(&format!("## {name}\n")));
        if !text.contains("Good:") && !text.contains(MODELS_DISAGREE.name) && !text.contains("No two instances") {
            unexplained.push(name.as_str());
        }
    }
    assert_eq!(unexplained, ["IfcAppliedValue.WR1", "IfcBooleanResult.SameDim", "IfcBooleanResult.WR1"]);
    assert!(text(Some("IfcWall.CorrectPredefinedType")).unwrap().contains("ObjectType must name the kind of wall"));
}
