//! The rules of buildingSMART's Validation Service. Each is declared, with its tests and examples, in its subject's file.

mod alignment_curves;
mod alignment_layouts;
mod alignment_segments;
mod alignment_shapes;
mod containment;
mod contexts;
mod curves;
mod deprecated;
mod georeferencing;
mod header;
mod patterns;
mod profiles;
mod project;
mod property_sets;
mod reach;
mod representations;
mod shells;
mod spatial;
mod types;
mod units;
mod views;

pub use reach::UNREACHABLE;

use crate::checks::{Check, Code, Example, Filling, Finding, Levels, Plan, Profile, Report, RuleName, Runs, Severity};
use crate::ifc;
use crate::model::{Instance, Record, View};
use crate::schema::{Release, Schema, TypeName};
use std::ops::RangeInclusive;

const SUBJECTS: &[&[&Agreement]] = &[
    header::RULES,
    views::RULES,
    deprecated::RULES,
    reach::RULES,
    units::RULES,
    project::RULES,
    spatial::RULES,
    containment::RULES,
    types::RULES,
    property_sets::RULES,
    representations::RULES,
    contexts::RULES,
    curves::RULES,
    shells::RULES,
    profiles::RULES,
    georeferencing::RULES,
    alignment_layouts::RULES,
    alignment_segments::RULES,
    alignment_shapes::RULES,
    alignment_curves::RULES,
];

const CODES: &[&Code] = &[&AGREEMENT, &PROPOSITION, &PRACTICE];

pub static INSTANCES: Check = Check { codes: CODES, runs: Runs::Planned(plan) };
pub static HEADER: Check = Check { codes: &[&AGREEMENT, &PRACTICE], runs: Runs::File(check_header) };

static AGREEMENT: Code = Code {
    name: "implementer-agreement",
    title: "An agreement among IFC programs is broken",
    severity: Severity::Warning,
    finds: "A broken agreement among the makers of IFC programs, which buildingSMART's Validation Service holds files \
            to. The message ends with the rule's id, which `explain`, settings and ignore comments also take.",
    why: "Programs rely on these, though the schema does not demand them. By default only those are on whose breach \
          makes programs drop, misplace or misread something, or is most likely a typo. Deprecations are hints.",
    fixes: "Unsafe: respelling a word, unsetting a value that says nothing, and putting a stray element in the storey \
            that it is placed on, or in the only one. Editor only: a near name that may mean something else, and any \
            other fix that changes a number, a shape or where an object is.",
    bad: "#1=IFCPROPERTYSET('0FZwrRsSj6dw5bS8PtA9KE',$,'Pset_WallComon',$,(#2));\n\
          #2=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);",
    good: "#1=IFCPROPERTYSET('0FZwrRsSj6dw5bS8PtA9KE',$,'Pset_WallCommon',$,(#2));\n\
           #2=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);",
};

static PROPOSITION: Code = Code {
    name: "informal-proposition",
    title: "A demand in the text of the standard is not met",
    severity: Severity::Warning,
    finds: "A breach of what the standard demands in its text but not in its schema, mostly of shapes. The message ends \
            with the id that buildingSMART's Validation Service gives the rule.",
    why: "Geometry kernels count on these, and may drop a shape that breaks one.",
    fixes: "Unsafe: respelling a word. Editor only: any fix that changes a number or a shape.",
    bad: "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,1.),(1.,0.),(0.,1.),(0.,0.)));\n#2=IFCINDEXEDPOLYCURVE(#1,$,$);\n\
          #3=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#2);",
    good: "#1=IFCCARTESIANPOINTLIST2D(((0.,0.),(1.,0.),(1.,1.),(0.,1.),(0.,0.)));\n#2=IFCINDEXEDPOLYCURVE(#1,$,$);\n\
           #3=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#2);",
};

static PRACTICE: Code = Code {
    name: "industry-practice",
    title: "Common practice is not followed",
    severity: Severity::Warning,
    finds: "A departure from common practice, of which buildingSMART's Validation Service warns. The message ends with \
            the rule's id.",
    why: "The file is valid, but other programs may not read it as it was meant. Most of these are off by default.",
    fixes: "Unsafe: respelling a word, and naming the successor of what is deprecated. Editor only: any fix that \
            changes a number, a shape or where an object is.",
    bad: "#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n\
          #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Modle',3,$,#2,$);\n\
          #4=IFCPROJECT('0FZwrRsSj6dw5bS8PtA9KE',$,'House',$,$,$,$,(#3),$);",
    good: "#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n\
           #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,$,#2,$);\n\
           #4=IFCPROJECT('0FZwrRsSj6dw5bS8PtA9KE',$,'House',$,$,$,$,(#3),$);",
};

pub struct Agreement {
    pub id: &'static str,
    pub code: &'static Code,
    /// Its level in the default profile.
    default: Option<Severity>,
    /// IFC4X1 and IFC4X2, which the service refuses, count as IFC4.
    pub releases: RangeInclusive<Release>,
    pub demands: &'static str,
    /// None if a check of the schema reports the fault, with this rule's id.
    tests: &'static [Test],
    /// In the [notation](crate::checks::notation), after `IFC2X3: ` or the like if they are not for the newest
    /// release that has the rule. The first is one that the default profile finds, if it has the rule on.
    examples: &'static [&'static str],
}

type Verdict = Option<Finding>;

/// How much of a rule is applied.
#[derive(Clone, Copy, PartialEq)]
enum Rigour {
    /// What harms a model or is most likely a typo, and what no other finding says already.
    Usual,
    /// All that the service demands, since the profile or the rule's own level asks for it.
    Full,
}

/// One demand of a rule. It gives at most one finding for a record.
#[derive(Clone, Copy)]
enum Test {
    /// On the instances of these entities and their subtypes.
    On(&'static [TypeName], fn(Instance) -> Verdict),
    /// As `On`, at full rigour only.
    Strict(&'static [TypeName], fn(Instance) -> Verdict),
    /// As `On`, with more to find at full rigour.
    Graded(&'static [TypeName], fn(Instance, Rigour) -> Verdict),
    /// On the instances of each entity that a table lists.
    Listed(fn(&Schema, TypeName) -> bool, fn(Instance) -> Verdict),
    /// On the statement of the header with this keyword.
    Header(&'static str, fn(Record, Rigour) -> Verdict),
}

impl Agreement {
    pub fn all() -> impl Iterator<Item = &'static Agreement> {
        SUBJECTS.iter().copied().flatten().copied()
    }

    pub fn named(rule: RuleName) -> Option<&'static Agreement> {
        if rule.owner.is_some() {
            return None;
        }
        Agreement::all().find(|agreement| agreement.id == rule.label)
    }

    pub fn name(&self) -> RuleName {
        RuleName::global(self.id)
    }

    pub fn service_level(&self) -> Severity {
        if self.code == &PRACTICE { Severity::Warning } else { Severity::Error }
    }

    /// The level of a finding with this rule. One with another code is never less than that code makes it.
    pub fn level(&self, code: &Code, profile: Profile) -> Option<Severity> {
        match profile {
            Profile::Default if code == self.code => self.default,
            Profile::Default => Some(code.severity),
            Profile::BuildingSmart => Some(self.service_level().min(code.severity)),
        }
    }

    pub fn default_in_words(&self) -> String {
        let Some(level) = self.default else { return "off".to_owned() };
        let is_partial = self.tests.iter().any(|test| matches!(test, Test::Strict(..) | Test::Graded(..)));
        format!("{}{}", level.as_str(), if is_partial { ", in part" } else { "" })
    }

    pub fn examples(&self) -> impl Iterator<Item = Example> {
        self.examples.iter().filter_map(|&text| {
            let (schema, notation) = match text.split_once(": ") {
                Some((name, notation)) if name.starts_with("IFC") => (Schema::nearest_to(name)?, notation),
                _ if *self.releases.end() == Release::Ifc4x2 => (Release::Ifc4.schema(), text),
                _ => (self.releases.end().schema(), text),
            };
            Example::new(schema, notation, include_str!("fixtures.txt"), Filling::MadeUp)
        })
    }

    /// How the rule is applied, if at all.
    fn rigour(&self, schema: &Schema, levels: &Levels) -> Option<Rigour> {
        if !self.releases.contains(&schema.release) || !levels.looks_for(self.code, Some(self.name())) {
            return None;
        }
        Some(if self.is_asked_for(levels) { Rigour::Full } else { Rigour::Usual })
    }

    /// Whether the profile, the rule's own level or the selection asks for all that the rule demands.
    fn is_asked_for(&self, levels: &Levels) -> bool {
        let is_off = self.level(self.code, levels.profile).is_none();
        if is_off && levels.selection.names_rule(Some(self.name())) {
            return true;
        }
        levels.profile == Profile::BuildingSmart || levels.rules.get(&self.name()).is_some_and(Option::is_some)
    }

    fn enforcing(&self, verdict: Verdict) -> Verdict {
        Some(Finding { code: self.code, ..verdict? }.enforcing(self.name()))
    }
}

fn plan(plan: &mut Plan) {
    for rule in Agreement::all() {
        let (schema, subject) = (plan.schema, plan.subject);
        let is_about = |test: &&Test| match **test {
            Test::On(entities, _) | Test::Strict(entities, _) | Test::Graded(entities, _) => plan.is_about(entities),
            Test::Listed(is_listed, _) => schema.entity(subject).is_some() && is_listed(schema, subject),
            Test::Header(..) => false,
        };
        for &test in Vec::from_iter(rule.tests.iter().filter(is_about)) {
            let Some(rigour) = rule.rigour(schema, &plan.registry.levels) else { break };
            match test {
                Test::Strict(..) if rigour == Rigour::Usual => {}
                Test::On(_, run) | Test::Strict(_, run) | Test::Listed(_, run) => {
                    plan.on_instances(move |it, report| report.extend(rule.enforcing(run(it))));
                }
                Test::Graded(_, run) => {
                    plan.on_instances(move |it, report| report.extend(rule.enforcing(run(it, rigour))))
                }
                Test::Header(..) => {}
            }
        }
    }
}

fn check_header(view: &View, report: &mut Report) {
    if !view.has_schema() || !view.schema.is_ifc() {
        return;
    }
    for rule in Agreement::all() {
        for test in rule.tests {
            if let Test::Header(keyword, run) = test
                && let Some(rigour) = rule.rigour(view.schema, &report.registry.levels)
                && let Some(record) = ifc::header::statement(view, keyword)
                && let Some(finding) = rule.enforcing(run(record, rigour))
            {
                report.at(record.place, finding);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::checks::testing;

    /// Runs one rule, in full or as by default.
    fn tester(rule: &Agreement, rigour: Rigour) -> testing::Tester {
        let others = Agreement::all().filter(|other| other.id != rule.id).map(|other| (other.name(), None));
        let mut levels = Levels { rules: others.collect(), ..Levels::default() };
        if rigour == Rigour::Full {
            levels.profile = Profile::BuildingSmart;
        }
        testing::only_at(&[&INSTANCES, &HEADER], levels)
    }

    #[test]
    fn every_rule_fails_and_passes() {
        let mut problems = Vec::new();
        for rule in Agreement::all() {
            assert!(rule.examples().count() == rule.examples.len().max(1), "{} lacks an example or an entity", rule.id);
            for (index, example) in rule.examples().enumerate() {
                let [bad, good] = example.files();
                let messages = |text: &str, rigour| {
                    let found = tester(rule, rigour).check_text(text);
                    Vec::from_iter(found.into_iter().map(|found| found.finding.message))
                };
                let is_own = |found: &[String]| !found.is_empty() && found.iter().all(|it| it.contains(rule.id));
                let (in_bad, in_good) = (messages(&bad, Rigour::Full), messages(&good, Rigour::Full));
                let is_default_right = index > 0 || is_own(&messages(&bad, Rigour::Usual)) == rule.default.is_some();
                if !is_own(&in_bad) || !in_good.is_empty() || !is_default_right {
                    problems.push(format!("{} {index}: bad {in_bad:?}, good {in_good:?}", rule.id));
                }
            }
        }
        assert!(problems.is_empty(), "{}", problems.join("\n"));
    }

    #[test]
    fn all_71_rules_and_the_header_policy_are_listed_once() {
        let ids = std::collections::BTreeSet::from_iter(Agreement::all().map(|rule| rule.id));
        assert_eq!((ids.len(), Agreement::all().count()), (72, 72));
    }

    #[test]
    fn a_level_comes_from_the_rule_then_the_code_then_the_profile() {
        let level = |levels: &Levels, id| {
            let rule = Agreement::named(RuleName::global(id)).unwrap();
            levels.of(rule.code, Some(rule.name())).map_or("off", Severity::as_str)
        };
        let all = |levels: &Levels| ["SPS007", "IFC102", "GEM111", "GRF003"].map(|id| level(levels, id));
        let mut levels = Levels::default();
        assert_eq!(all(&levels), ["warning", "hint", "off", "off"]);
        levels.profile = Profile::BuildingSmart;
        assert_eq!(all(&levels), ["error", "error", "error", "warning"]);
        levels.profile = Profile::Default;
        levels.codes.insert(AGREEMENT.name, Some(Severity::Info));
        levels.rules.insert(RuleName::global("GRF003"), Some(Severity::Error));
        assert_eq!(all(&levels), ["info", "info", "off", "error"]);
    }
}
