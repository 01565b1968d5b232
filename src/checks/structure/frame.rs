//! The order of the section keywords and header entities around the instances.

use super::header::{self, INVALID_HEADER};
use super::syntax::SYNTAX_ERROR;
use super::{entities, foreign, references, stray, surroundings};
use crate::checks::{Check, Finding, Fix, Report, Runs};
use crate::edits::rewrite;
use crate::model::{Model, Place, View};
use crate::schema::{HEADER_ENTITIES, REQUIRED_HEADER_ENTITIES, TypeName, nearest};
use crate::syntax::{Health, Lexer, Role};
use crate::text::words;
use crate::text::{Span, excerpt};

/// It leaps over the instances, so it is cheap enough to run after every edit.
pub static CHECK: Check = Check {
    codes: &[&SYNTAX_ERROR, &entities::KEYWORD_CASE, &INVALID_HEADER, &header::UNKNOWN_SCHEMA, &foreign::FILE_ENCODING],
    runs: Runs::File(check),
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum State {
    Start,
    BeforeHeader,
    InHeader,
    BetweenSections,
    InData,
    Ended,
}

/// Each keyword, with the state that it needs and the state that it leads to. ENDSEC also ends a data section.
const STEPS: [(&str, State, State); 5] = [
    ("ISO-10303-21;", State::Start, State::BeforeHeader),
    ("HEADER;", State::BeforeHeader, State::InHeader),
    ("ENDSEC;", State::InHeader, State::BetweenSections),
    ("DATA;", State::BetweenSections, State::InData),
    ("END-ISO-10303-21;", State::BetweenSections, State::Ended),
];

struct Frame<'a, 'r> {
    model: &'a Model,
    report: &'a mut Report<'r>,
    state: State,
    /// Which of `HEADER_ENTITIES` were met.
    seen: Vec<usize>,
    /// The last statement is broken, and may be or may have swallowed the keyword that seems to be missing.
    follows_damage: bool,
    /// Some statement is broken or unknown, and may be the header entity that seems to be missing.
    has_damage: bool,
}

fn check(view: &View, report: &mut Report) {
    let model = view.whole_file();
    let mut frame =
        Frame { model, report, state: State::Start, seen: Vec::new(), follows_damage: false, has_damage: false };
    if let Some(finding) = surroundings::no_header(view) {
        return frame.report.add(finding);
    }
    let mut within = model.all();
    if let Some((finding, step_text)) = surroundings::prose(view) {
        frame.report.add(finding);
        within = step_text;
    }
    let is_within = |place: &Place| (within.start..within.end).contains(&model.span(*place).start);
    let mut places = model.frame().filter(is_within).peekable();
    let mut next = model.places_in(within).find(is_within);
    while let Some(place) = next.filter(is_within) {
        let (statement, mut last) = (model.statement(place), place);
        match statement.role {
            Role::Junk | Role::LineComment => {}
            Role::Instance | Role::Complex => {
                frame.reach(State::InData, place);
                // Nothing can change until the next keyword, so the walk leaps there.
                let end = places.peek().map_or(model.len(), |&keyword| model.span(keyword).start - 1);
                last = model.place_before(end).unwrap_or(place);
            }
            Role::Padding => frame.padding(place),
            Role::Keyword => frame.keyword(place),
        }
        places.next_if_eq(&place);
        if !matches!(statement.role, Role::Padding | Role::LineComment) {
            frame.follows_damage = !model.statement(last).is_readable() && !model.statement(last).defines_id();
        }
        frame.has_damage |= frame.follows_damage;
        next = model.place_after(Some(last));
    }
    frame.finish();
}

fn first_token(model: &Model, place: Place) -> Span {
    Lexer::new(model.statement_text(place), 0).token().span()
}

impl Frame<'_, '_> {
    /// The keywords that lead from the present state to `goal`, or none if it lies behind.
    fn path_to(&self, goal: State) -> Option<Vec<&'static str>> {
        let (mut state, mut path) = (self.state, Vec::new());
        while state != goal {
            let (keyword, _, next) = match state {
                State::InData if goal > State::InHeader => STEPS[2],
                State::BetweenSections if goal == State::Ended => STEPS[4],
                _ if state > goal => return None,
                _ => *STEPS.iter().find(|step| step.1 == state)?,
            };
            path.push(keyword);
            state = next;
        }
        Some(path)
    }

    /// Moves to the state that the statement at `place` needs, reporting what is missing on the way.
    fn reach(&mut self, goal: State, place: Place) -> bool {
        let span = first_token(self.model, place);
        let shown = excerpt(&self.model.statement_text(place)[span], 40);
        let Some(missing) = self.path_to(goal) else {
            let message = match self.state {
                State::Ended => format!("{shown} comes after END-ISO-10303-21;, where the file ends"),
                _ => format!("{shown} is out of place here"),
            };
            self.report.at(place, Finding::new(&SYNTAX_ERROR, span, message));
            return false;
        };
        if !missing.is_empty() && !self.follows_damage {
            let code = if self.state < State::InHeader { &INVALID_HEADER } else { &SYNTAX_ERROR };
            let names = words::join(&missing, "and");
            let finding = Finding::new(code, span, format!("{names} must come before {shown}"));
            self.report.at(
                place,
                finding.fix(Fix::new(format!("add {names}"), Span::empty(0), rewrite::as_lines(self.model, &missing))),
            );
        }
        self.enter(goal, place);
        true
    }

    fn enter(&mut self, state: State, place: Place) {
        if self.state <= State::InHeader && state > State::InHeader {
            self.close_header(place);
        }
        self.state = state;
    }

    fn close_header(&mut self, place: Place) {
        let span = first_token(self.model, place);
        let elsewhere =
            |keyword: &str| self.model.frame().any(|at| self.model.keyword(at).eq_ignore_ascii_case(keyword));
        for (index, entity) in HEADER_ENTITIES[..REQUIRED_HEADER_ENTITIES].iter().enumerate() {
            if !self.seen.contains(&index) && !elsewhere(entity.keyword) {
                let problem = format!("the header has no {}", entity.keyword);
                let finding = match entity.keyword {
                    "FILE_SCHEMA" => header::unknown_schema(span, &problem),
                    _ if self.has_damage => continue,
                    _ => Finding::new(&INVALID_HEADER, span, problem),
                };
                self.report.at(place, finding);
            }
        }
    }

    fn keyword(&mut self, place: Place) {
        let (text, span) = (self.model.statement_text(place), first_token(self.model, place));
        let known =
            || STEPS.iter().map(|step| step.0.trim_end_matches(';')).chain(HEADER_ENTITIES.iter().map(|e| e.keyword));
        let is_whole = self.model.statement(place).health != Health::Broken;
        let (written, shown) = (&text[span], excerpt(&text[span], 40));
        let word = if let Some(word) = known().find(|word| word.eq_ignore_ascii_case(written)) {
            entities::case_finding(text, span).into_iter().for_each(|finding| self.report.at(place, finding));
            word
        } else if let Some(word) = nearest(written, known()) {
            let code = if self.state <= State::InHeader { &INVALID_HEADER } else { &SYNTAX_ERROR };
            self.report
                .at(place, Finding::new(code, span, format!("{shown} is no keyword")).fix(Fix::write(span, word)));
            word
        } else {
            let finding =
                match self.state {
                    _ if !is_whole => return,
                    State::InHeader if written.starts_with('!') => return,
                    State::InHeader => Finding::new(&INVALID_HEADER, span, format!("{shown} is no header entity"))
                        .help("start the name of an entity of your own with !"),
                    _ if TypeName::parse(written).is_some() => {
                        Finding::new(&SYNTAX_ERROR, span, "a record starts with its id, as in #1=")
                            .fix(references::new_id("give it a new id", Span::empty(0), "="))
                    }
                    _ => Finding::new(&SYNTAX_ERROR, span, format!("{shown} is no record or section keyword")),
                };
            self.has_damage = true;
            return self.report.at(place, finding);
        };
        if let Some(&(_, needs, next)) = STEPS.iter().find(|step| step.0.trim_end_matches(';') == word) {
            let needs = if word == "ENDSEC" && self.state > State::InHeader { State::InData } else { needs };
            if word == "ENDSEC" && self.state == State::BetweenSections {
                self.report.at(place, Finding::new(&SYNTAX_ERROR, span, "this ENDSEC ends no section"));
            } else if self.reach(needs, place) {
                self.enter(next, place);
            }
        } else if self.reach(State::InHeader, place) {
            self.header_entity(place, word, span);
        }
    }

    fn header_entity(&mut self, place: Place, word: &str, span: Span) {
        let Some(index) = HEADER_ENTITIES.iter().position(|entity| entity.keyword == word) else { return };
        let is_repeat = self.seen.contains(&index);
        if index < REQUIRED_HEADER_ENTITIES
            && let Some(&later) = self.seen.iter().find(|&&seen| seen >= index)
        {
            let message = if later == index {
                format!("the header has {word} already")
            } else {
                format!("{word} must come before {}", HEADER_ENTITIES[later].keyword)
            };
            self.report.at(place, Finding::new(&INVALID_HEADER, span, message));
        }
        if !is_repeat {
            self.seen.push(index);
        }
    }

    fn padding(&mut self, place: Place) {
        let text = self.model.statement_text(place);
        let span = Span::new(0, text.len());
        let finding = match self.state {
            _ if self.model.span(place).start == 0 && text == "\u{feff}" => {
                foreign::encoding_warning(span, "starts with a byte order mark")
            }
            State::Ended => foreign::encoding_warning(span, "ends in NUL or Ctrl-Z bytes").help("remove them"),
            _ => {
                return stray::invisible_characters(text)
                    .into_iter()
                    .for_each(|finding| self.report.at(place, finding));
            }
        };
        self.report.at(place, finding.fix(Fix::new("remove them", span, "")));
    }

    fn finish(self) {
        let Some(last) = self.model.place_before(self.model.len()) else { return };
        let missing = self.path_to(State::Ended).unwrap_or_default();
        // A file cut off in mid-record has its one finding there.
        if missing.is_empty()
            || self.model.is_cut_off
            || !self.model.statement(last).is_readable() && self.model.statement(last).role != Role::Padding
        {
            return;
        }
        let is_in_header = self.state <= State::InHeader;
        let (text, names) = (self.model.statement_text(last), words::join(&missing, "and"));
        let span = Span::new(text.char_indices().next_back().map_or(0, |(at, _)| at), text.len());
        let finding = Finding::new(&SYNTAX_ERROR, span, format!("the file ends without {names}, so it may be cut off"));
        let ends_line = self.model.byte(self.model.len() - 1).is_some_and(crate::text::is_line_break);
        let lines = if ends_line { vec![] } else { vec![""] };
        let end = Span::empty(self.model.len() - self.model.span(last).start);
        let fix = Fix::new(format!("add {names}"), end, rewrite::as_lines(self.model, &[lines, missing].concat()));
        self.report.at(last, finding.fixes((!is_in_header).then_some(fix)));
    }
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    /// Changes a valid file, and expects one finding.
    #[track_caller]
    fn change(old: &str, new: &str, expected: &str) {
        let text = testing::file("IFC4", "#1=IFCMATERIAL('A',$,$);").replacen(old, new, 1);
        let found: Vec<_> = testing::structure()
            .check_text(&text)
            .iter()
            .map(|f| format!("{}: {}", f.finding.code.name, f.finding.message))
            .collect();
        assert!(found.len() == usize::from(!expected.is_empty()) && found.concat().contains(expected), "{found:?}");
    }

    #[test]
    fn sections() {
        change("ISO-10303-21;\n", "", "invalid-header: ISO-10303-21; must come before HEADER");
        change("HEADER;\n", "", "invalid-header: HEADER; must come before FILE_DESCRIPTION");
        change("ENDSEC;\nDATA;\n", "", "syntax-error: ENDSEC; and DATA; must come before #1");
        change("ISO", "[\nISO", "syntax-error: other text stands before ISO-10303-21;");
        change("DATA;", "DATA", "syntax-error: a ; is missing");
        change("DATA;", "DAT;", "syntax-error: DAT is no keyword");
        change("DATA;", "data;", "keyword-case");
        change("ENDSEC;\nEND-ISO-10303-21;", "", "the file ends without ENDSEC; and END-ISO-10303-21;");
        change("ENDSEC;\nEND-", "END-", "ENDSEC; must come before END-ISO-10303-21");
        change("END-ISO-10303-21;", "END-ISO-10303-21;#2=IFCMATERIAL('B',$,$);", "comes after END-ISO-10303-21");
        change("#1=", "", "a record starts with its id");
        change("ENDSEC;\nEND-", "ENDSEC;DATA('more',('IFC4'));#2=IFCMATERIALLIST((#1));ENDSEC;END-", "");
        change("END-ISO-10303-21;\n", "END-ISO-10303-21;\n\0\0\n\x1a", "file-encoding");
        change("ISO", "\u{feff}ISO", "byte order mark");
    }

    #[test]
    fn header_entities() {
        change("FILE_SCHEMA(('IFC4'));", "", "unknown-schema: the header has no FILE_SCHEMA");
        change("(('IFC4'))", "(())", "unknown-schema");
        change("(('IFC4'))", "('IFC4')", "invalid-header: schema_identifiers needs a list of strings");
        change("'IFC4'", "'IFC4_ADD2'", "schema-fallback: 'IFC4_ADD2' is checked as IFC4");
        change("FILE_DESCRIPTION((''),'2;1');", "", "invalid-header: the header has no FILE_DESCRIPTION");
        change("FILE_NAME", "FILE NAME", "syntax-error: FILE NAME");
        change(",'2;1'", "", "FILE_DESCRIPTION takes 2 values, but this has 1");
        change("'2024-01-31T10:00:00'", "'31.01.2024 10:00'", "invalid-date: time_stamp");
        change("10:00:00'", "10:00:00+01'", "");
        change("ENDSEC;", "FILE_INFO('a');ENDSEC;", "FILE_INFO is no header entity");
        change("ENDSEC;", "SECTION_LANGUAGE($,'en');FILE_POPULATION('IFC4','SECTION_BOUNDARY',$);!OWN(1);ENDSEC;", "");
    }

    #[test]
    fn without_a_schema_references_are_still_checked() {
        let findings = testing::structure().findings(&testing::file("CONFIG_CONTROL_DESIGN", "#1=ANYTHING(#2);"));
        assert_eq!(
            Vec::from_iter(findings.iter().map(|f| f.finding.code.name)),
            ["unknown-schema", "unresolved-reference"]
        );
    }
}
