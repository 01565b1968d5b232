//! All codes and rules of all families, by name.

use super::ids::{IDS, IDS_FILE, Specification};
use super::structure::NOT_STEP;
use super::{Agreement, Code, Levels, Names, Profile, Registry, RuleName, Selection, Severity};
use crate::schema::{SCHEMAS, Schema, Type, TypeName};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::LazyLock;

/// The codes that are about a file beside the model, and so belong to no check.
static OF_OTHER_FILES: [&Code; 2] = [&IDS_FILE, &UNUSABLE_SETTINGS];

pub static UNUSABLE_SETTINGS: Code = Code {
    name: "unusable-settings",
    title: "The settings cannot be used",
    severity: Severity::Error,
    finds: "A fault in `ifcls.toml`, or a file that it names and that cannot be used. Editors show it at its place, and \
            on the first line of each open model under these settings; `ifcls check` exits 2. It cannot be turned off.",
    why: "The models are not checked as was asked, so having no other findings proves nothing. The examples are TOML.",
    fixes: "",
    bad: "profil = \"buildingsmart\"",
    good: "profile = \"buildingsmart\"",
};

impl Code {
    pub fn all() -> impl Iterator<Item = &'static Code> {
        static ALL: LazyLock<Vec<&Code>> = LazyLock::new(|| {
            let mut all = Vec::new();
            for &code in super::all().flat_map(|check| check.codes) {
                if !all.contains(&code) {
                    all.push(code);
                }
            }
            all.extend(OF_OTHER_FILES);
            all
        });
        ALL.iter().copied()
    }

    pub fn named(name: &str) -> Option<&'static Code> {
        Code::all().find(|code| code.name == name)
    }
}

impl RuleName {
    /// The labels of the rules that an entity or defined type declares in one release.
    fn labels(schema: &Schema, owner: TypeName) -> Vec<&'static str> {
        match (schema.entity(owner), schema.named_type(owner)) {
            (Some(entity), _) => {
                let uniques = entity.uniques.iter().filter(|unique| unique.owner == owner).map(|unique| unique.label);
                entity.rules.iter().copied().chain(uniques).collect()
            }
            (_, Some(Type::Defined { rules, .. })) => rules.to_vec(),
            _ => Vec::new(),
        }
    }

    /// Whether the schema of a release has this rule.
    pub fn is_in(self, schema: &Schema) -> bool {
        match self.owner {
            Some(owner) => RuleName::labels(schema, owner).contains(&self.label),
            None => schema.global_rules.contains(&self.label),
        }
    }

    /// The rules of an entity or defined type, in any release.
    fn owned_by(owner: TypeName) -> impl Iterator<Item = RuleName> {
        let labels = Schema::all_known().flat_map(move |schema| RuleName::labels(schema, owner));
        labels.map(move |label| RuleName { owner: Some(owner), label })
    }

    fn globals() -> impl Iterator<Item = RuleName> {
        let of_schemas = SCHEMAS.iter().flat_map(|schema| schema.global_rules).copied().map(RuleName::global);
        let of_federations = super::federation::RULES.map(|rule| rule.name);
        of_schemas.chain(Agreement::all().map(Agreement::name)).chain(of_federations)
    }

    pub fn parse(name: &str) -> Option<RuleName> {
        match name.split_once('.') {
            Some((owner, label)) => RuleName::owned_by(TypeName::parse(owner).filter(|found| found.as_str() == owner)?)
                .find(|rule| rule.label == label),
            None => RuleName::globals().find(|rule| rule.label == name),
        }
    }

    /// The spelt-out names of all rules of all releases.
    pub fn all() -> &'static BTreeSet<String> {
        static ALL: LazyLock<BTreeSet<String>> = LazyLock::new(|| {
            TypeName::all()
                .flat_map(RuleName::owned_by)
                .chain(RuleName::globals())
                .map(|rule| rule.to_string())
                .collect()
        });
        &ALL
    }
}

impl Default for Levels {
    fn default() -> Levels {
        let (profile, codes, rules, selection) = Default::default();
        Levels { profile, in_profile, codes, rules, selection, counts_hidden: false, fades_unused: false }
    }
}

impl Levels {
    /// Keeps comments from silencing these specifications, and what would leave them unchecked.
    pub fn demand(&mut self, specifications: impl Iterator<Item = RuleName>) {
        let rules = Vec::from_iter(specifications);
        if !rules.is_empty() {
            self.selection.demanded = Names { codes: vec![NOT_STEP.name, IDS_FILE.name], rules };
        }
    }

    /// Takes back what the settings have lowered of what is demanded.
    pub fn restore_demands(&mut self) {
        let Names { codes, rules } = &self.selection.demanded;
        self.codes.retain(|code, level| !codes.contains(code) || *level == Some(Severity::Error));
        self.rules.extend(rules.iter().map(|&rule| (rule, Some(IDS.severity))));
    }
}

/// Profiles differ in buildingSMART's rules alone. A specification may be called like one of them.
fn in_profile(profile: Profile, code: &'static Code, rule: RuleName) -> Option<Severity> {
    match Agreement::named(rule) {
        Some(agreement) if code != &IDS => agreement.level(code, profile),
        _ => Some(code.severity),
    }
}

impl Default for Registry {
    fn default() -> Registry {
        Registry::new(super::all(), Levels::default())
    }
}

impl Selection {
    /// Each list has names with commas between them. Those that are unknown stand for nothing.
    pub fn new(select: &[String], ignore: &[String], specifications: &[Arc<Specification>]) -> Selection {
        let mut selected = names_in(select, specifications);
        // Whoever asks for a specification must hear that it can match nothing.
        if selected.codes.contains(&IDS.name) || specifications.iter().any(|it| selected.rules.contains(&it.rule)) {
            selected.codes.push(IDS_FILE.name);
        }
        let selected = if select.is_empty() { None } else { Some(selected) };
        Selection { selected, ignored: names_in(ignore, specifications), demanded: Names::default() }
    }

    /// The name of a specification may have commas of its own.
    pub fn split<'a>(list: &'a str, specifications: &[Arc<Specification>]) -> Vec<&'a str> {
        if specifications.iter().any(|it| it.is_called(list)) {
            return vec![list];
        }
        list.split(',').map(str::trim).collect()
    }
}

fn names_in(lists: &[String], specifications: &[Arc<Specification>]) -> Names {
    let mut names = Names::default();
    for name in lists.iter().flat_map(|list| Selection::split(list, specifications)) {
        names.codes.extend(Code::named(name).map(|code| code.name));
        names.rules.extend(RuleName::parse(name));
        names.rules.extend(specifications.iter().filter(|it| it.is_called(name)).map(|it| it.rule));
    }
    names
}

/// The code or rule name that a misspelt one was meant to be.
pub fn nearest_name(name: &str) -> Option<&'static str> {
    let nearest_rule = || crate::schema::nearest(name, RuleName::all().iter().map(String::as_str));
    crate::schema::nearest(name, Code::all().map(|code| code.name)).or_else(nearest_rule)
}

#[cfg(test)]
mod tests {
    use super::Code;
    use crate::checks::federation::MODELS_DISAGREE;
    use crate::checks::testing;
    use std::path::Path;

    #[test]
    fn the_examples_show_what_they_claim() {
        for code in Code::all().filter(|code| !super::OF_OTHER_FILES.contains(code)) {
            let checks = Vec::from_iter(crate::checks::all().filter(|check| check.codes.contains(&code)));
            let codes_of = |example: &str| {
                let findings = testing::only(&checks)
                    .held_to(testing::fire_doors())
                    .with_office_codes()
                    .with_draft()
                    .beside(if code == &MODELS_DISAGREE { code.good } else { "" })
                    .findings(&testing::example_file(example));
                Vec::from_iter(findings.iter().map(|found| found.finding.code.name))
            };
            assert!(codes_of(code.bad).contains(&code.name), "{}: {:?}", code.name, codes_of(code.bad));
            assert_eq!(codes_of(code.good), [""; 0], "{}", code.name);
        }
    }

    /// The names of the codes, and the number of checks, that the source under `path` declares.
    fn declared(path: &Path, codes: &mut Vec<String>, checks: &mut usize) {
        if path.is_dir() {
            return path.read_dir().unwrap().for_each(|entry| declared(&entry.unwrap().path(), codes, checks));
        }
        let source = std::fs::read_to_string(path).unwrap();
        let product = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
        codes.extend(product.split(": Code =").skip(1).map(|rest| rest.split('"').nth(1).unwrap().to_owned()));
        *checks += product.matches(": Check =").count();
    }

    #[test]
    fn every_code_and_check_is_registered() {
        let (mut codes, mut checks) = (Vec::new(), 0);
        declared(Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/src/checks")), &mut codes, &mut checks);
        assert_eq!(codes.len(), Code::all().count(), "a code is declared twice, or no check lists it");
        codes.retain(|name| Code::named(name).is_none());
        assert_eq!(codes, [""; 0], "no check lists these codes");
        assert_eq!(checks, crate::checks::all().count(), "a check is missing from its family's CHECKS");
    }

    #[test]
    fn the_reference_is_current() {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/diagnostics.md");
        let mut page = "# Diagnostics\n\n<!-- Written by `UPDATE_DOCS=1 cargo test reference`. Edit the code beside each check. -->\n\n\
            `ifcls explain CODE` prints each entry. The examples are IFC4. [Fixes](fixes.md) explains safe and unsafe.\n\n| Code | Severity |\n|---|---|\n"
            .to_owned();
        page.extend(Code::all().map(|code| format!("| [{0}](#{0}) | {1} |\n", code.name, code.severity.as_str())));
        page.extend(Code::all().map(|code| format!("\n{}", code.explanation())));
        page += "\n## buildingSMART's rules\n\n`ifcls explain RULE` adds an example. Where the default says \"in part\", \
            the rest is checked when the [profile](rules.md#buildingsmarts-rules) or `[rules]` asks for the rule.\n\n\
            | Rule | Default | Demands |\n|---|---|---|\n";
        for rule in crate::checks::Agreement::all() {
            page += &format!("| {} | {} | {} |\n", rule.id, rule.default_in_words(), rule.demands);
        }
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, &page).unwrap();
        }
        let current = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        assert!(current == page, "docs/diagnostics.md is stale: run `UPDATE_DOCS=1 cargo test reference`");
    }
}
