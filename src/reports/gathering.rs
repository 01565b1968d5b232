//! Sorts the findings of a file by requirement and rule, and looks up the objects that they are about.

use super::evidence::{About, Evidence, Group, Object, Row, Selected, Source, Verdict};
use super::objects::{MAX_NAME, Objects};
use super::{Format, plain};
use crate::checks::ids::{self, Cardinality, IDS, Specification};
use crate::checks::{Agreement, Code, Finding, Located, Registry, RuleName, Severity};
use crate::ifc::extent::{self, Extent};
use crate::ifc::owners::{Owners, global_id};
use crate::ifc::{header, units};
use crate::model::{Instance, Model, View};
use crate::schema::names::*;
use crate::text::{excerpt, words};
use foldhash::{HashMap, HashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

/// A finding with its line.
pub type Lined<'a> = (&'a Located<&'a Finding>, usize);

impl Evidence {
    /// For a file that is no model.
    pub fn of_text<'a>(source: Source, findings: impl Iterator<Item = Lined<'a>>) -> Evidence {
        let mut others = Rules::default();
        for (found, line) in findings {
            others.add(found, line, None, None, found.finding.message.clone());
        }
        Evidence { source, others: others.groups(), ..Evidence::default() }
    }

    /// It works out only what the format shows.
    pub fn of_model<'a>(
        format: Format,
        source: Source,
        model: &Model,
        registry: &Registry,
        findings: impl Iterator<Item = Lined<'a>>,
    ) -> Evidence {
        let view = View::new(model);
        let findings = Vec::from_iter(findings);
        let subjects = findings.iter().flat_map(|(found, _)| match found.finding.shared() {
            Some(shared) => &shared.objects[..],
            None => found.instance.as_slice(),
        });
        let (mut owners, mut objects) =
            (Owners::new(model, &view), Objects::expecting(model, subjects.copied().collect()));
        let mut verdicts = Vec::from_iter(registry.specifications().iter().filter_map(|specification| {
            Some(Verdict::new(specification, registry.levels.reported(&IDS, Some(specification.rule))?))
        }));
        let positions =
            HashMap::from_iter(verdicts.iter().enumerate().map(|(at, it)| (Arc::as_ptr(&it.specification), at)));
        let mut others = Rules::default();
        let for_client = |text: &str| {
            if format == Format::Csv { String::new() } else { plain::capitalised(&plain::with_names(text, &view)) }
        };
        for (found, line) in findings {
            let record = found.place.filter(|_| found.instance.is_some()).and_then(|place| view.at(place));
            let Some(unmet) = found.finding.unmet() else {
                let object = record.map(|record| objects.get(owners.of(record).unwrap_or(record)));
                let plain = for_client(plain::without_rule(found.finding));
                others.add(found, line, object, found.blamed_member(&view).map(Instance::id), plain);
                continue;
            };
            let verdict = &mut verdicts[positions[&Arc::as_ptr(&unmet.specification)]];
            let Group { rows, title, .. } =
                &mut verdict.groups[unmet.requirement.unwrap_or(unmet.specification.requirements.len())];
            let mut add = |object: Option<Instance>, message: &str| {
                let (object, value) = (object.map(|object| objects.get(object)), unmet.value.clone());
                let after_demand = message.split_once(title.as_str()).and_then(|(_, rest)| rest.strip_prefix(", but "));
                let plain = if value.is_empty() { for_client(after_demand.unwrap_or(message)) } else { String::new() };
                rows.push(Row {
                    plain,
                    object,
                    member: None,
                    instance: found.instance,
                    line,
                    value,
                    message: message.to_owned(),
                    help: None,
                });
            };
            match &unmet.shared {
                Some(shared) => {
                    for &id in shared.objects.iter() {
                        add(view.instance(id), &found.finding.message[..shared.sentence_end]);
                    }
                }
                None => add(record, &found.finding.message),
            }
        }
        for group in verdicts.iter_mut().flat_map(|verdict| &mut verdict.groups) {
            group.join_rows_of_one_object();
        }
        let date = header::statement(&view, "FILE_NAME").and_then(|record| header::field(record, 1)?.1.pop());
        let about = About {
            schema: model.schema.map(|schema| schema.name),
            date: date.map(|date| excerpt(&date, MAX_NAME)),
            project: view.first(IfcProject).map(|project| objects.get(project)),
            landmark: None,
            boxes: Vec::new(),
        };
        let mut evidence = Evidence { source, model: Some(about), specifications: verdicts, others: others.groups() };
        match format {
            Format::Html => {
                evidence.specifications.iter_mut().for_each(|verdict| verdict.count(model, registry, &view))
            }
            Format::Bcf => evidence.locate(&view, &mut owners),
            Format::Csv => {}
        }
        evidence
    }

    /// A group whose objects have no place gets that of the whole model.
    fn locate<'a>(&mut self, view: &'a View<'a>, owners: &mut Owners<'a>) {
        let unit = units::project_factor(view, "LENGTHUNIT").unwrap_or(1.0);
        let Some(about) = &mut self.model else { return };
        let elements = Vec::from_iter(view.all(IfcElement));
        about.landmark = elements.iter().filter_map(|&it| global_id(it)).min().map(Into::into);
        about.boxes = extent::of_each(&elements);
        let of_requirements = self.specifications.iter_mut().flat_map(|verdict| &mut verdict.groups);
        for group in of_requirements.chain(&mut self.others).filter(|group| !group.rows.is_empty()) {
            let records =
                group.rows.iter().filter_map(|row| view.instance(row.member.or(Some(row.object.as_ref()?.id))?));
            // All objects share these, and none is at fault for them.
            let objects = owners.sharing(records);
            let select =
                |&it: &Instance| Some(Selected { global_id: global_id(it)?.into_owned(), entity: it.entity.name });
            group.selection = objects.iter().filter_map(select).collect();
            group.boxes = extent::of_each(&objects);
            let extent =
                Extent::around(if group.boxes.is_empty() { &about.boxes } else { &group.boxes }.iter().copied());
            group.extent = extent.map(|Extent { min, max }| Extent { min: min * unit, max: max * unit });
        }
    }
}

impl Verdict {
    fn new(specification: &Arc<Specification>, severity: Severity) -> Verdict {
        let group = |title, subject, requirement| Group {
            title,
            subject,
            help: specification.help(requirement),
            ..Group::new(&IDS, Some(specification.rule), severity)
        };
        let requirements = specification.requirements.iter().enumerate();
        let mut groups = Vec::from_iter(requirements.map(|(at, it)| group(it.in_words(), it.subject(), Some(at))));
        let verb = if specification.cardinality == Cardinality::Prohibited { "forbids" } else { "needs" };
        groups.push(group(format!("{verb} {}", specification.subjects()), String::new(), None));
        Verdict {
            specification: specification.clone(),
            score: Default::default(),
            obstacle: None,
            subtypes: None,
            groups,
        }
    }

    /// The rates count all objects, also those whose findings a baseline or a comment hides.
    fn count(&mut self, model: &Model, registry: &Registry, view: &View) {
        self.obstacle = ids::obstacle(model, &self.specification, registry);
        let ids = |group: &Group| HashSet::from_iter(group.rows.iter().flat_map(|row| &row.object).map(|it| it.id));
        let failing = Vec::from_iter(self.groups.iter().map(ids));
        let scores = self.specification.scores(view, |requirement, id| failing[requirement].contains(&id));
        self.score = scores.whole;
        for (group, score) in self.groups.iter_mut().zip(scores.requirements) {
            group.score = Some(score);
        }
        self.subtypes = self.specification.subtypes_passed_over(view);
    }
}

impl Group {
    fn new(code: &'static Code, rule: Option<RuleName>, severity: Severity) -> Group {
        let title = match rule.and_then(|rule| rule.owner) {
            Some(owner) => format!("{}: {}", code.title, words::spaced(owner.as_str())),
            None => code.title.to_owned(),
        };
        Group {
            code,
            rule,
            severity,
            title,
            subject: String::new(),
            help: None,
            score: None,
            rows: Vec::new(),
            selection: Vec::new(),
            extent: None,
            boxes: Vec::new(),
        }
    }

    /// An object can fail one requirement through several properties. It also sorts the rows by object.
    fn join_rows_of_one_object(&mut self) {
        let id = |row: &Row| row.object.as_ref().map(|object| object.id);
        self.rows.sort_by_key(id);
        self.rows.dedup_by(|later, first| {
            let is_same = id(later) == id(first);
            if is_same && !later.value.is_empty() && later.value != first.value {
                first.value += if first.value.is_empty() { "" } else { "; " };
                first.value += &later.value;
            }
            is_same
        });
    }
}

#[derive(Default)]
struct Rules(BTreeMap<(Severity, &'static str, Option<RuleName>), Group>);

impl Rules {
    fn add(
        &mut self,
        found: &Located<&Finding>,
        line: usize,
        object: Option<Arc<Object>>,
        member: Option<u64>,
        plain: String,
    ) {
        let Finding { code, rule, message, .. } = found.finding;
        let group = self.0.entry((found.severity, code.name, *rule)).or_insert_with(|| {
            let of_federation = || Some(crate::checks::federation::Rule::named((*rule)?)?.demands);
            let demands =
                rule.and_then(Agreement::named).map(|it| it.demands).or_else(of_federation).unwrap_or(code.finds);
            Group { help: Some(demands.replace('`', "")), ..Group::new(code, *rule, found.severity) }
        });
        let (message, help) = (message.clone(), found.finding.advice());
        group.rows.push(Row {
            object,
            member,
            instance: found.instance,
            line,
            value: String::new(),
            message,
            plain,
            help,
        });
    }

    fn groups(self) -> Vec<Group> {
        self.0.into_values().collect()
    }
}
