//! Text for hovers, in Markdown or plain. Whatever comes from the file goes into code spans, where it stays text.

use crate::text::printable;

#[derive(Clone)]
pub enum Part {
    /// Our own words.
    Words(String),
    Strong(String),
    Code(String),
    Link(&'static str, String),
    /// Our own words for the instance with this id.
    Instance(String, u64),
}

#[derive(Clone, Copy)]
pub enum Format<'a> {
    Plain,
    /// With the address of each instance, for a client that can follow one.
    Markdown(&'a dyn Fn(u64) -> Option<String>),
}

pub fn words(text: impl ToString) -> Part {
    Part::Words(text.to_string())
}

pub fn strong(text: impl ToString) -> Part {
    Part::Strong(text.to_string())
}

pub fn code(text: impl ToString) -> Part {
    Part::Code(text.to_string().chars().map(printable).collect())
}

enum Line {
    Paragraph(Vec<Part>),
    Item(Vec<Part>),
    Rule,
}

#[derive(Default)]
pub struct Markup(Vec<Line>);

impl Markup {
    pub fn paragraph(&mut self, parts: impl IntoIterator<Item = Part>) {
        self.0.push(Line::Paragraph(parts.into_iter().collect()));
    }

    /// `label: value` as an item of a list, unless the value is empty.
    pub fn item(&mut self, label: impl ToString, value: Vec<Part>) {
        if !value.is_empty() {
            self.0.push(Line::Item([vec![words(label), words(": ")], value].concat()));
        }
    }

    /// An item whose label comes from the file.
    pub fn bullet(&mut self, parts: Vec<Part>) {
        self.0.push(Line::Item(parts));
    }

    /// Adds another section below a line.
    pub fn append(&mut self, other: Markup) {
        if !self.is_empty() && !other.is_empty() {
            self.0.push(Line::Rule);
        }
        self.extend(other);
    }

    pub fn extend(&mut self, other: Markup) {
        self.0.extend(other.0);
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn render(&self, format: Format) -> String {
        let join = |parts: &[Part]| parts.iter().map(|part| part.render(format)).collect::<String>();
        let mut text = String::new();
        for (index, line) in self.0.iter().enumerate() {
            text += match (index.checked_sub(1).map(|previous| &self.0[previous]), line) {
                (None, _) => "",
                (Some(Line::Item(_)), Line::Item(_)) => "\n",
                _ => "\n\n",
            };
            text += &match line {
                Line::Paragraph(parts) => join(parts),
                Line::Item(parts) => format!("- {}", join(parts)),
                Line::Rule => "---".to_owned(),
            };
        }
        text
    }
}

impl Part {
    fn render(&self, format: Format) -> String {
        let as_markdown = matches!(format, Format::Markdown(_));
        match self {
            Part::Instance(text, id) => match format {
                Format::Markdown(address) => address(*id).map_or(text.clone(), |url| format!("[{text}]({url})")),
                Format::Plain => text.clone(),
            },
            Part::Link(label, url) if as_markdown => format!("[{label}]({url})"),
            Part::Link(label, url) => format!("{label}: {url}"),
            Part::Strong(text) if as_markdown => format!("**{text}**"),
            Part::Code(text) if as_markdown => {
                let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1);
                let pad = if fence.len() > 1 || text.is_empty() { " " } else { "" };
                format!("{fence}{pad}{text}{pad}{fence}")
            }
            Part::Words(text) | Part::Strong(text) | Part::Code(text) => text.clone(),
        }
    }
}
