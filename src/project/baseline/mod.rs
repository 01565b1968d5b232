//! Baselines: the findings that models are known to have, so that only new ones are reported.

mod entries;
mod file;

pub use entries::{Entries, Entry};

use super::{Sources, absolute, trust};
use crate::checks::ids::IDS;
use crate::checks::{Code, Finding, Located, Names, Registry, RuleName, Selection, structure};
use crate::ifc::owners::global_id;
use crate::model::{Model, View};
use crate::schema::names::IfcProject;
use foldhash::{HashMap, HashSet};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

const MAX_BYTES: u64 = 1 << 30;

pub struct Baseline {
    /// The paths of the models count from here.
    folder: PathBuf,
    models: BTreeMap<String, Known>,
    /// It hides none of these.
    pub spared: Names,
}

/// The findings of one model.
pub struct Known {
    /// The GlobalId by which the model is recognised under another name.
    project: Option<String>,
    counts: HashMap<Entry, usize>,
}

pub struct Sifted<'a> {
    /// A finding that stands for several objects names only the new ones.
    pub new: Vec<Located<Cow<'a, Finding>>>,
    /// Both count such a finding once for each object.
    pub hidden: usize,
    pub mended: usize,
    /// The entries that no finding matches, sorted.
    pub stale: Vec<Entry>,
    /// The baseline lists no model of this path, and one of the same project stood in for it.
    pub is_by_project: bool,
}

fn project_of(view: &View) -> Option<String> {
    Some(global_id(view.first(IfcProject)?)?.into_owned())
}

impl Known {
    /// To accept that a model is not checked would be to accept whatever is in it.
    pub fn of(model: &Model, findings: &[Located<&Finding>]) -> Result<Known, String> {
        if let Some(found) = findings.iter().rfind(|found| structure::stops_checks(found.finding, model)) {
            return Err(format!("{}; mend that first, since no baseline can accept it", found.finding.message));
        }
        let view = View::new(model);
        let (mut entries, mut counts) = (Entries::new(model, &view), HashMap::default());
        for entry in findings.iter().flat_map(|found| entries.of(found)) {
            *counts.entry(entry).or_default() += 1;
        }
        Ok(Known { project: project_of(&view), counts })
    }

    pub fn count(&self) -> usize {
        self.counts.values().sum()
    }
}

impl Baseline {
    /// A problem starts with the path.
    pub fn load(path: &Path, sources: &mut Sources) -> Result<Baseline, String> {
        let bytes = sources.read_large(path, MAX_BYTES).map_err(|problem| match trust::may_read(path) {
            Ok(()) if matches!(path.try_exists(), Ok(false)) => {
                "there is no such baseline; `ifcls check --write-baseline` writes one".to_owned()
            }
            _ => problem,
        });
        bytes
            .and_then(|bytes| Baseline::parse(&bytes, path))
            .map_err(|problem| format!("{}: {problem}", path.display()))
    }

    /// `path` is where it is to be kept.
    pub fn new(path: &Path) -> Baseline {
        let path = absolute(path);
        Baseline {
            folder: path.parent().unwrap_or(&path).to_owned(),
            models: BTreeMap::new(),
            spared: Names::default(),
        }
    }

    /// With `/` on every platform, and with `..` where the model lies outside the folder.
    fn name_of(&self, model: &Path) -> String {
        let model = absolute(model);
        let common = self.folder.components().zip(model.components()).take_while(|(a, b)| a == b).count();
        let up = self.folder.components().skip(common).map(|_| Cow::from(".."));
        let down = model.components().skip(common).map(|part| part.as_os_str().to_string_lossy());
        Vec::from_iter(up.chain(down)).join("/")
    }

    /// Replaces what is known of a model, but for the codes and rules that the selection left out.
    pub fn record(&mut self, model: &Path, mut known: Known, registry: &Registry) {
        let name = self.name_of(model);
        if let Some(old) = self.models.remove(&name) {
            let selection: &Selection = &registry.levels.selection;
            let is_left_out =
                |entry: &Entry| kind_of(entry, registry).is_some_and(|(code, rule)| !selection.admits(code, rule));
            known.counts.extend(old.counts.into_iter().filter(|(entry, _)| is_left_out(entry)));
        }
        self.models.insert(name, known);
    }

    pub fn forget_missing_models(&mut self) {
        self.models.retain(|name, _| self.folder.join(name).exists());
    }

    /// `findings` are all those of the model, since equal entries are counted.
    pub fn sift<'a>(
        &self,
        path: &Path,
        model: &Model,
        registry: &Registry,
        findings: Vec<Located<&'a Finding>>,
    ) -> Sifted<'a> {
        let view = View::new(model);
        let by_path = self.models.get(&self.name_of(path));
        let known = by_path.or_else(|| {
            let project = project_of(&view);
            let is_telling = project.is_some() || self.models.len() == 1;
            self.models.values().find(|known| is_telling && known.project == project)
        });
        let mut left: HashMap<&Entry, usize> =
            known.into_iter().flat_map(|it| &it.counts).map(|(entry, &count)| (entry, count)).collect();
        if !self.spared.rules.is_empty() {
            left.retain(|entry, _| {
                kind_of(entry, registry).is_none_or(|(code, rule)| !self.spared.has((code.name, rule)))
            });
        }
        let kinds = HashSet::from_iter(left.keys().map(|entry| (entry.code.as_str(), entry.rule.as_deref())));

        let mut sifted =
            Sifted { new: Vec::new(), hidden: 0, mended: 0, stale: Vec::new(), is_by_project: by_path.is_none() };
        let mut entries = Entries::new(model, &view);
        for Located { finding, severity, base, instance, place } in findings {
            let mut report = |finding| sifted.new.push(Located { finding, severity, base, instance, place });
            let rule = finding.rule.map(|rule| rule.to_string());
            if !kinds.contains(&(finding.code.name, rule.as_deref())) || structure::stops_checks(finding, model) {
                report(Cow::Borrowed(finding));
                continue;
            }
            let found = Located { finding, severity, base, instance, place };
            let own = entries.of(&found);
            let mut is_known =
                |entry| take_one(&mut left, entry) || take_one(&mut left, &entries.in_version_1(&found, entry));
            let are_new = Vec::from_iter(own.iter().map(|entry| !is_known(entry)));
            let hidden = are_new.iter().filter(|&&is_new| !is_new).count();
            if hidden == 0 {
                report(Cow::Borrowed(finding));
            } else if hidden < own.len() {
                report(Cow::Owned(finding.narrowed(&are_new, &view)));
            }
            sifted.hidden += hidden;
        }
        // What was not looked for is not mended.
        let was_checked =
            |entry| kind_of(entry, registry).is_some_and(|(code, rule)| registry.levels.reported(code, rule).is_some());
        if model.schema.is_some() && !model.is_cut_off {
            left.retain(|&entry, count| *count > 0 && was_checked(entry));
            sifted.mended = left.values().sum();
            sifted.stale = left.into_keys().cloned().collect();
            sifted.stale.sort_unstable();
        }
        sifted
    }
}

fn take_one(left: &mut HashMap<&Entry, usize>, entry: &Entry) -> bool {
    match left.get_mut(entry) {
        Some(count) if *count > 0 => {
            *count -= 1;
            true
        }
        _ => false,
    }
}

/// `None` for a code, rule or specification that this run does not know.
fn kind_of(entry: &Entry, registry: &Registry) -> Option<(&'static Code, Option<RuleName>)> {
    let code = Code::named(&entry.code)?;
    let Some(name) = &entry.rule else { return Some((code, None)) };
    let rule = match code == &IDS {
        true => registry.specifications().iter().map(|it| it.rule).find(|rule| rule.label == name)?,
        false => RuleName::parse(name)?,
    };
    Some((code, Some(rule)))
}
