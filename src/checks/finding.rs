//! What a check reports.

use super::Code;
use crate::schema::{AttrName, TypeName};
use crate::text::Span;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

impl Severity {
    pub const ALL: [Severity; 4] = [Severity::Error, Severity::Warning, Severity::Info, Severity::Hint];

    pub fn as_str(self) -> &'static str {
        ["error", "warning", "info", "hint"][self as usize]
    }
}

/// `IfcWall.CorrectPredefinedType`, or the name of a global rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct RuleName {
    pub owner: Option<TypeName>,
    pub label: &'static str,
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
    /// The finding holds only if this path, relative to the model, does not exist. Checks do no I/O themselves.
    pub unless_exists: Option<Box<str>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    pub title: String,
    /// The meaning is kept for certain, so the fix may be applied unseen.
    pub is_safe: bool,
    pub edits: Vec<(Span, Replacement)>,
}

/// What depends on chance or on the whole file is worked out only when a fix is applied.
#[derive(Clone, Debug, PartialEq)]
pub enum Replacement {
    Text(String),
    /// Lines, each followed by the file's line break.
    Lines(Vec<&'static str>),
    NewGlobalId,
    NewId,
    NewRecord(u64, TypeName),
    /// The record, and those tied to it, in the layout of the file's release.
    OtherLayout,
}

impl Fix {
    pub fn new(title: impl Into<String>, span: Span, text: impl Into<String>) -> Fix {
        Fix::with(title, span, Replacement::Text(text.into()))
    }

    pub fn with(title: impl Into<String>, span: Span, replacement: Replacement) -> Fix {
        Fix { title: title.into(), is_safe: false, edits: vec![(span, replacement)] }
    }

    /// A fix that is named after the text it writes.
    pub fn write(span: Span, text: impl Into<String>) -> Fix {
        let text = text.into();
        Fix::new(format!("write {}", crate::text::excerpt(&text, 60)), span, text)
    }

    pub fn and(mut self, span: Span, text: impl Into<String>) -> Fix {
        self.edits.push((span, Replacement::Text(text.into())));
        self
    }

    pub fn safe(self) -> Fix {
        self.safe_if(true)
    }

    pub fn safe_if(self, is_safe: bool) -> Fix {
        Fix { is_safe, ..self }
    }
}

impl Finding {
    pub fn new(code: &'static Code, span: Span, message: impl Into<String>) -> Finding {
        let (attribute, rule, help, related, unless_exists) = Default::default();
        Finding {
            code,
            span,
            message: message.into(),
            attribute,
            rule,
            help,
            related,
            fixes: Vec::new(),
            unless_exists,
        }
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

    pub fn fix(self, fix: Fix) -> Finding {
        self.fixes([fix])
    }

    pub fn fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Finding {
        self.fixes.extend(fixes);
        self.fixes.shrink_to_fit();
        self
    }

    pub fn safe_fix(&self) -> Option<&Fix> {
        self.fixes.iter().find(|fix| fix.is_safe)
    }

    /// The name that silences the finding most narrowly: its rule, or else its code.
    pub fn name(&self) -> String {
        self.rule.map_or(self.code.name.to_owned(), |rule| rule.to_string())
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
