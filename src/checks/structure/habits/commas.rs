//! Decimal commas: which reading of a number the file settles, and what is said of it.

use super::readings::{Group, Reading, groups};
use super::{Note, dimensions};
use crate::checks::structure::repair::OFFERED;
use crate::checks::structure::{aggregates, layout, mismatch, syntax};
use crate::checks::{Finding, Fix};
use crate::edits::Draft;
use crate::model::{BlockId, Place, Record, View};
use crate::schema::names::{IfcCartesianPoint, IfcDirection};
use crate::text::{Edit, Span, apply, excerpt, words};
use foldhash::HashMap;
use std::sync::Arc;

const NOTE: Note = Note("/* Some numbers in this file still have decimal commas. */");

/// With fewer records that plainly have a decimal comma, each is a slip of its own.
const HABIT: usize = 3;

/// What the rest of the file tells about a record's numbers.
#[derive(Clone, Copy, Default)]
struct Context {
    /// Of a point or direction.
    dimension: Option<usize>,
    /// The file writes both `1` and `5,0`.
    allows_mixed_styles: bool,
}

impl Group {
    /// The readings that the context leaves. A test that would leave none is passed over.
    fn candidates(&self, context: Context) -> Vec<&Reading> {
        let mut left = Vec::from_iter(&self.readings);
        let mut narrow = |test: &dyn Fn(&Reading) -> bool| {
            if left.iter().any(|reading| test(reading)) {
                left.retain(|reading| test(reading));
            }
        };
        narrow(&|reading| Some(reading.length) == context.dimension);
        narrow(&|reading| reading.is_plausible(context.allows_mixed_styles));
        left
    }

    fn settled(&self, context: Context) -> Option<&Reading> {
        let candidates = self.candidates(context);
        let has_rival = self.is_open || candidates.iter().any(|other| !other.agrees_with(candidates[0]));
        (!has_rival).then_some(candidates[0])
    }

    /// The reading that the types and the count settle alone.
    fn certain(&self) -> Option<&Reading> {
        let first = &self.readings[0];
        (!self.is_open && self.readings.iter().all(|other| other.agrees_with(first))).then_some(first)
    }

    fn fits_as_written(&self) -> bool {
        self.readings[0].comma.is_none()
    }
}

/// What a record adds to the survey in one context.
#[derive(Clone, Copy, Default, PartialEq)]
struct Standing {
    /// Only a decimal comma explains it.
    is_evidence: bool,
    has_settled: bool,
    has_settled_comma: bool,
    has_unsettled: bool,
    /// Something unsettled would pass for integers in a file without decimal commas.
    is_at_risk: bool,
}

impl Standing {
    fn of(groups: &[Group], context: Context) -> Standing {
        let mut standing = Standing::default();
        for group in groups {
            let (candidates, settled) = (group.candidates(context), group.settled(context));
            let may_be_as_written = candidates[0].comma.is_none();
            let is_plausible = candidates[0].is_plausible(context.allows_mixed_styles);
            standing.is_evidence |= !may_be_as_written && (is_plausible || !group.fits_as_written());
            standing.has_settled |= settled.is_some();
            standing.has_settled_comma |= settled.is_some_and(|reading| reading.comma.is_some());
            standing.has_unsettled |= settled.is_none();
            standing.is_at_risk |= settled.is_none() && may_be_as_written;
        }
        standing
    }
}

/// A record with a number that is no real. It is small, since a file may have millions.
#[derive(PartialEq)]
struct Suspect {
    place: Place,
    is_vector: bool,
    /// Of a point or direction whose likely readings all have the same.
    dimension: Option<usize>,
    has_rivals: bool,
    has_certain: bool,
    shows_mixed_styles: bool,
    /// By whether styles may be mixed, then for an unknown dimension, 2 and 3.
    standings: [[Standing; 3]; 2],
}

impl Suspect {
    fn of(record: Record) -> Option<Suspect> {
        let groups = groups(record)?;
        let likely = groups[0].candidates(Context { dimension: None, allows_mixed_styles: true });
        let standings = |allows_mixed_styles| {
            [None, Some(2), Some(3)].map(|dimension| Standing::of(&groups, Context { dimension, allows_mixed_styles }))
        };
        Some(Suspect {
            place: record.place,
            is_vector: record.instance()?.is_any(&[IfcCartesianPoint, IfcDirection]),
            dimension: Some(likely[0].length).filter(|&first| likely.iter().all(|other| other.length == first)),
            has_rivals: groups.iter().any(|group| group.certain().is_none()),
            has_certain: groups.iter().any(|group| group.certain().is_some()),
            shows_mixed_styles: groups.iter().any(|group| group.readings.iter().all(Reading::mixes_styles)),
            standings: [false, true].map(standings),
        })
    }

    fn standing(&self, context: Context) -> Standing {
        let by_dimension = &self.standings[usize::from(context.allows_mixed_styles)];
        match context.dimension {
            Some(2) => by_dimension[1],
            Some(3) => by_dimension[2],
            _ => by_dimension[0],
        }
    }
}

fn suspects_in(view: &View, block: BlockId) -> Arc<[Suspect]> {
    view.records_of(block).filter_map(Suspect::of).collect()
}

#[derive(Default, PartialEq)]
struct Survey {
    is_habit: bool,
    allows_mixed_styles: bool,
    dimensions: HashMap<u64, usize>,
    /// The first record with a decimal comma that is settled. It has the finding about them all.
    first: Option<Place>,
    /// The numbers of records.
    settled: usize,
    certain: usize,
    unsettled: usize,
    at_risk: usize,
    /// Something is settled only by a dimension or by how numbers are usually written.
    needs_context: bool,
}

impl Survey {
    fn context(&self, id: u64) -> Context {
        Context { dimension: self.dimensions.get(&id).copied(), allows_mixed_styles: self.allows_mixed_styles }
    }
}

fn survey(view: &View, (): ()) -> Arc<Survey> {
    let model = view.whole_file();
    let blocks = Vec::from_iter(model.block_ids().iter().map(|&block| view.memoise(suspects_in, block)));
    let suspects = || blocks.iter().flat_map(|block| block.iter());
    let id = |suspect: &Suspect| model.statement(suspect.place).id;
    let vectors = || suspects().filter(|suspect| suspect.is_vector);
    let wanted = Vec::from_iter(vectors().filter(|vector| vector.has_rivals).map(id));
    let damaged = vectors().map(|vector| (id(vector), vector.dimension)).collect();
    let mut survey = Survey {
        allows_mixed_styles: suspects().any(|suspect| suspect.shows_mixed_styles),
        dimensions: dimensions::infer(view, &wanted, &damaged),
        ..Survey::default()
    };
    let mut evidence = 0;
    for suspect in suspects() {
        let standing = suspect.standing(survey.context(id(suspect)));
        if standing.has_settled_comma {
            survey.first.get_or_insert(suspect.place);
        }
        evidence += usize::from(standing.is_evidence);
        survey.settled += usize::from(standing.has_settled);
        survey.certain += usize::from(suspect.has_certain);
        survey.unsettled += usize::from(standing.has_unsettled);
        survey.at_risk += usize::from(standing.is_at_risk);
        survey.needs_context |= standing.has_settled && suspect.has_rivals;
    }
    survey.is_habit = evidence >= HABIT || survey.at_risk > 0 && (evidence > 0 || NOTE.find(model).is_some());
    Arc::new(survey)
}

/// What is said of a record in place of the findings about its numbers.
pub struct Verdict {
    pub findings: Vec<Finding>,
    /// The lists and typed values that those findings would be in.
    spans: Vec<Span>,
}

impl Verdict {
    pub fn replaces(&self, finding: &Finding) -> bool {
        let is_within = |span: &Span| span.start <= finding.span.start && finding.span.end <= span.end;
        let nearest = self.spans[..self.spans.partition_point(|span| span.start <= finding.span.start)].last();
        is_about_a_number(finding) && finding.code != &aggregates::AGGREGATE_BOUNDS || nearest.is_some_and(is_within)
    }
}

/// Whether a decimal comma can be the cause of a finding on a record that has the right number of values.
pub fn is_about_a_number(finding: &Finding) -> bool {
    [&mismatch::INTEGER_FOR_REAL, &syntax::SYNTAX_ERROR, &aggregates::AGGREGATE_BOUNDS].contains(&finding.code)
}

/// `None` if the record can be judged on its own.
#[cold]
pub fn judge(record: Record) -> Option<Verdict> {
    let groups = groups(record)?;
    let survey = record.view.memoise(survey, ());
    let context = survey.context(record.statement.id);
    let mut findings = Vec::new();
    if survey.is_habit && survey.first.is_some() {
        if survey.first == Some(record.place) {
            let comma = groups.iter().find_map(|group| group.settled(context)?.comma)?;
            findings.push(about_habit(&survey, record.text, comma));
        }
        let unsettled = groups.iter().filter(|group| group.settled(context).is_none());
        findings.extend(unsettled.map(|group| about_group(record, group, context)));
    } else {
        let is_in_doubt = |group: &Group| {
            let may_join_exponent = group.readings.iter().any(|reading| reading.joins_exponent);
            let may_be_as_written = group.candidates(context)[0].comma.is_none();
            let is_unsettled = group.settled(context).is_none();
            may_join_exponent || group.certain().is_none() && (!may_be_as_written || survey.is_habit && is_unsettled)
        };
        if !groups.iter().any(is_in_doubt) {
            return None;
        }
        findings.extend(groups.iter().map(|group| about_group(record, group, context)));
    }
    let spans = groups.iter().filter(|group| !group.is_outermost).map(|group| group.span).collect();
    Some(Verdict { findings, spans })
}

fn about_habit(survey: &Survey, text: &str, comma: Span) -> Finding {
    let shown = excerpt(&text[comma], 40);
    let message = format!("this file has decimal commas, as in {shown}, but a real is written with a point");
    let records = |count| words::count(count, "record");
    let title = format!("write the numbers of {} with points", records(survey.settled));
    let mut help = title.clone();
    if survey.unsettled > 0 {
        help +=
            &format!("; what can be read in several ways, in {}, has an error of its own", records(survey.unsettled));
    }
    let all = Fix::built(title, |draft, _| write_points(draft, true)).reinterpreting();
    let mut finding = syntax::error(comma, message).help(help).fix(all.safe_if(!survey.needs_context));
    if survey.needs_context && survey.certain > 0 {
        let title =
            format!("write points only where the count of values leaves no doubt, in {}", records(survey.certain));
        finding = finding.fix(Fix::built(title, |draft, _| write_points(draft, false)).reinterpreting().safe());
    }
    finding
}

fn write_points(draft: &mut Draft, heeds_context: bool) {
    let (model, view) = (draft.model, draft.view());
    let survey = view.memoise(survey, ());
    NOTE.set(draft, survey.at_risk > 0);
    for &block in model.block_ids() {
        for suspect in view.memoise(suspects_in, block).iter() {
            let record = model.record(&view, suspect.place);
            let context = survey.context(record.statement.id);
            for group in groups(record).unwrap_or_default() {
                let reading = if heeds_context { group.settled(context) } else { group.certain() };
                for edit in reading.into_iter().flat_map(|reading| &reading.edits) {
                    draft.replace(suspect.place, edit.span, edit.text.clone());
                }
            }
        }
    }
}

fn about_group(record: Record, group: &Group, context: Context) -> Finding {
    let text = record.text;
    let mut readings: Vec<&Reading> = Vec::new();
    for reading in group.candidates(context).into_iter().chain(&group.readings) {
        if readings.len() < OFFERED && !readings.iter().any(|other| other.agrees_with(reading)) {
            readings.push(reading);
        }
    }
    let spans = || readings.iter().flat_map(|reading| &reading.edits).map(|edit| edit.span);
    let start = spans().map(|span| span.start).min().unwrap_or(group.span.start);
    let span = Span::new(start, spans().map(|span| span.end).max().unwrap_or(group.span.end));
    let settled = group.settled(context);
    let fix = |reading: &&Reading| {
        let relative = |edit: &Edit| Span::new(edit.span.start - span.start, edit.span.end - span.start);
        let local = Vec::from_iter(reading.edits.iter().map(|edit| Edit::new(relative(edit), edit.text.clone())));
        let fix = Fix::of_edits(format!("write {}", excerpt(&apply(&text[span], &local), 120)), reading.edits.clone());
        if settled.is_some_and(|settled| settled.agrees_with(reading)) { fix } else { fix.one_at_a_time() }
    };
    let code = match () {
        _ if !record.statement.is_readable() => &syntax::SYNTAX_ERROR,
        _ if group.fits_as_written() => &mismatch::INTEGER_FOR_REAL,
        _ if group.is_outermost => &layout::ATTRIBUTE_COUNT,
        _ => &aggregates::AGGREGATE_BOUNDS,
    };
    let shown = excerpt(&text[span], 60);
    let message = match settled.map(|reading| reading.comma) {
        Some(Some(comma)) => {
            format!("{} reads as two numbers; a real is written with a point", excerpt(&text[comma], 40))
        }
        Some(None) => format!("{shown} is not written as reals are; each needs a point"),
        None => format!("{shown} can be read in several ways, since a comma may stand for a point"),
    };
    let holds_span = |&start: &u32| start as usize <= span.start;
    let attribute =
        record.instance().and_then(|it| it.entity.attributes.get(it.value_starts()?.iter().rposition(holds_span)?));
    Finding::new(code, span, message).on(attribute.map(|attribute| attribute.name)).fixes(readings.iter().map(fix))
}
