//! What a check reports.

use super::Code;
use crate::edits::Draft;
use crate::model::{Place, Value};
use crate::schema::{AttrName, TypeName, is_misspelling};
use crate::text::{Edit, Span};
use std::any::Any;
use std::fmt;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

impl Severity {
    /// What a summary counts it as.
    pub fn noun(self) -> &'static str {
        ["error", "warning", "note", "hint"][self as usize]
    }

    pub const ALL: [Severity; 4] = [Severity::Error, Severity::Warning, Severity::Info, Severity::Hint];

    pub fn as_str(self) -> &'static str {
        ["error", "warning", "info", "hint"][self as usize]
    }
}

/// `IfcWall.CorrectPredefinedType`, or the name of a global rule or of one of buildingSMART's, such as `SPS007`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleName {
    pub owner: Option<TypeName>,
    pub label: &'static str,
}

impl RuleName {
    pub const fn global(label: &'static str) -> RuleName {
        RuleName { owner: None, label }
    }
}

impl fmt::Display for RuleName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.owner.map_or(Ok(()), |owner| write!(f, "{owner}."))?;
        f.write_str(self.label)
    }
}

/// All spans count from the start of the statement that the finding is reported on.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub code: &'static Code,
    pub span: Span,
    pub message: String,
    pub attribute: Option<AttrName>,
    pub rule: Option<RuleName>,
    pub help: Option<String>,
    /// Another instance to look at, and why.
    pub related: Option<(u64, &'static str)>,
    pub fixes: Vec<Fix>,
    pub tag: Option<Tag>,
    /// The finding holds only if this path, relative to the model, does not exist. Checks do no I/O themselves.
    pub unless_exists: Option<Box<str>>,
    pub detail: Option<Arc<dyn Detail>>,
}

/// What a family tells reports and baselines of a finding beyond its message, in a type of its own.
pub trait Detail: Any + fmt::Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl PartialEq for dyn Detail {
    fn eq(&self, other: &dyn Detail) -> bool {
        self.equals(other)
    }
}

/// How an editor may show the span, beside its severity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    Unnecessary,
    Deprecated,
}

/// How much a person must see of a fix before it is applied. Each allows all that those after it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Applicability {
    /// It keeps the meaning for certain. `--fix` applies it.
    Safe,
    /// It restores what was most likely meant. `--unsafe-fixes` applies it, if it is the finding's first.
    Unsafe,
    /// Only a person can tell that it is right. "Fix all like this" repeats that choice.
    Choice,
    /// It invents something, or replaces or drops what the model states. Editors apply it to one finding at a time.
    Single,
}

/// A title now, and edits when it is chosen.
#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub title: String,
    pub applicability: Applicability,
    /// It changes how many records are read, so the errors that appear after it were there before, but hidden.
    pub reinterprets: bool,
    /// What is known already, within the statement.
    pub edits: Vec<Edit>,
    builder: Option<Builder>,
}

type Build = dyn Fn(&mut Draft, Option<Place>) + Send + Sync;

/// Builds the edits that depend on chance or on other records, given the statement that the finding is on.
#[derive(Clone)]
struct Builder(Arc<Build>);

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("..")
    }
}

/// A builder reads the model as it is then, so it cannot go stale.
impl PartialEq for Builder {
    fn eq(&self, _: &Builder) -> bool {
        true
    }
}

impl Fix {
    pub fn new(title: impl Into<String>, span: Span, text: impl Into<String>) -> Fix {
        Fix::of_edits(title, vec![Edit::new(span, text)])
    }

    pub fn of_edits(title: impl Into<String>, edits: Vec<Edit>) -> Fix {
        Fix { title: title.into(), applicability: Applicability::Unsafe, reinterprets: false, edits, builder: None }
    }

    pub fn built(title: impl Into<String>, build: impl Fn(&mut Draft, Place) + Send + Sync + 'static) -> Fix {
        let build =
            move |draft: &mut Draft, place: Option<Place>| place.into_iter().for_each(|place| build(draft, place));
        Fix { builder: Some(Builder(Arc::new(build))), ..Fix::of_edits(title, Vec::new()) }
    }

    /// As `built`, for a finding on no statement.
    pub fn of_file(title: impl Into<String>, build: fn(&mut Draft)) -> Fix {
        Fix { builder: Some(Builder(Arc::new(move |draft, _| build(draft)))), ..Fix::of_edits(title, Vec::new()) }
    }

    pub fn new_global_id(span: Span) -> Fix {
        Fix::built("write a new GlobalId", move |draft, place| {
            let global_id = draft.global_id();
            draft.replace(place, span, format!("'{global_id}'"))
        })
    }

    /// `base` is what the spans count from.
    pub fn build(&self, draft: &mut Draft, base: usize, place: Option<Place>) {
        for edit in &self.edits {
            draft.push(edit.clone().shifted(base));
        }
        if let Some(Builder(build)) = &self.builder {
            build(draft, place);
        }
    }

    /// The title without what differs from one record to the next, so that like fixes can be told.
    pub fn manner(&self) -> String {
        // A title may end by naming the reading that it takes.
        if let Some((_, reading)) = self.title.rsplit_once(", reading ") {
            return reading.to_owned();
        }
        let words = self.title.split(' ').take_while(|word| !matches!(*word, "before" | "after" | "(giving"));
        let plain = words.filter(|word| word.bytes().all(|byte| byte.is_ascii_alphabetic()) || word.ends_with("(...)"));
        match self.title.starts_with("write ") {
            _ if self.applicability == Applicability::Choice => self.title.clone(),
            true => "write".to_owned(),
            false => Vec::from_iter(plain).join(" "),
        }
    }

    pub fn titled(self, title: impl Into<String>) -> Fix {
        Fix { title: title.into(), ..self }
    }

    /// A fix that is named after the text it writes.
    pub fn write(span: Span, text: impl Into<String>) -> Fix {
        let text = text.into();
        Fix::new(format!("write {}", crate::text::excerpt(&text, 60)), span, text)
    }

    pub fn and(mut self, span: Span, text: impl Into<String>) -> Fix {
        self.edits.push(Edit::new(span, text));
        self
    }

    /// See [`Applicability::Choice`].
    pub fn by_choice(self) -> Fix {
        self.at_most(Applicability::Choice)
    }

    /// See [`Applicability::Single`].
    pub fn one_at_a_time(self) -> Fix {
        self.at_most(Applicability::Single)
    }

    /// See [`Fix::reinterprets`].
    pub fn reinterpreting(self) -> Fix {
        Fix { reinterprets: true, ..self }
    }

    /// For a fix that writes the known name nearest to an unknown one. SUPERSTRUCTURE is near SUBSTRUCTURE too.
    pub fn respelling(self, written: &str, known: &str) -> Fix {
        if is_misspelling(written, known) { self } else { self.one_at_a_time() }
    }

    /// The fix, applied no more freely than `limit` allows.
    pub fn at_most(self, limit: Applicability) -> Fix {
        Fix { applicability: self.applicability.max(limit), ..self }
    }

    pub fn safe(self) -> Fix {
        self.safe_if(true)
    }

    pub fn safe_if(self, is_safe: bool) -> Fix {
        if is_safe { Fix { applicability: Applicability::Safe, ..self } } else { self.at_most(Applicability::Unsafe) }
    }

    pub fn is_safe(&self) -> bool {
        self.applicability == Applicability::Safe
    }

    /// Whether "Fix all like this" may apply it.
    pub fn is_repeatable(&self) -> bool {
        self.applicability != Applicability::Single && !self.reinterprets
    }
}

impl Finding {
    pub fn new(code: &'static Code, span: Span, message: impl Into<String>) -> Finding {
        Finding {
            code,
            span,
            message: message.into(),
            attribute: None,
            rule: None,
            help: None,
            related: None,
            fixes: Vec::new(),
            tag: None,
            unless_exists: None,
            detail: None,
        }
    }

    /// A finding on a value of the instance being checked.
    pub fn at(code: &'static Code, value: Value, message: impl Into<String>) -> Finding {
        Finding::new(code, value.span(), message).on(value.attribute.map(|attribute| attribute.name))
    }

    pub fn on(self, attribute: impl Into<Option<AttrName>>) -> Finding {
        Finding { attribute: attribute.into(), ..self }
    }

    /// Names the rule, also at the end of the message.
    pub fn enforcing(self, rule: RuleName) -> Finding {
        Finding { rule: Some(rule), message: format!("{} ({rule})", self.message), ..self }
    }

    pub fn help(self, help: impl Into<String>) -> Finding {
        Finding { help: Some(help.into()), ..self }
    }

    pub fn related(self, id: u64, why: &'static str) -> Finding {
        Finding { related: Some((id, why)), ..self }
    }

    pub fn tagged(self, tag: Tag) -> Finding {
        Finding { tag: Some(tag), ..self }
    }

    pub fn fix(self, fix: Fix) -> Finding {
        self.fixes([fix])
    }

    pub fn fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Finding {
        self.fixes.extend(fixes);
        self.fixes.shrink_to_fit();
        self
    }

    pub fn safe_fix(&self) -> Option<&Fix> {
        self.fixes.iter().find(|fix| fix.is_safe())
    }

    /// The fix that `--unsafe-fixes` applies.
    pub fn likeliest_fix(&self) -> Option<&Fix> {
        self.safe_fix().or(self.fixes.first().filter(|fix| fix.applicability == Applicability::Unsafe))
    }

    /// For outputs that have no place of their own for the advice.
    pub fn message_with_advice(&self) -> String {
        self.advice().map_or_else(|| self.message.clone(), |advice| format!("{}\nhelp: {advice}", self.message))
    }

    /// What to do: the finding's own advice, or else what its fixes would do.
    pub fn advice(&self) -> Option<String> {
        let titles = || self.fixes.iter().map(|fix| fix.title.as_str()).collect::<Vec<_>>().join(", or ");
        self.help.clone().or_else(|| (!self.fixes.is_empty()).then(titles))
    }
}
