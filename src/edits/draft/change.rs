//! What a draft holds for one attribute, and for one new record.

use crate::edits::rewrite;
use crate::model::Place;
use crate::schema::{AttrName, Attribute, Schema, TypeName};
use crate::syntax::{Elements, Kind, Lexer, parse_id};
use crate::text::{Edit, Span, apply};
use foldhash::{HashMap, HashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Membership {
    Added,
    Removed,
    ReplacedBy(u64),
}

/// A new value for an attribute, or other members for its list, or first the one and then the other.
pub struct Change {
    /// Of the value in its record's text.
    pub span: Span,
    attribute: &'static Attribute,
    text: Option<String>,
    memberships: HashMap<u64, Membership>,
    /// The order in which members came. `memberships` says which of them are still there.
    arrivals: Vec<u64>,
}

impl Change {
    pub fn new(span: Span, attribute: &'static Attribute) -> Change {
        Change { span, attribute, text: None, memberships: HashMap::default(), arrivals: Vec::new() }
    }

    pub fn with_text(&self, text: &str) -> Change {
        Change { text: Some(text.to_owned()), ..Change::new(self.span, self.attribute) }
    }

    pub fn membership(&self, id: u64) -> Option<Membership> {
        self.memberships.get(&id).copied()
    }

    /// Gives what it was before.
    pub fn set_membership(&mut self, id: u64, membership: Option<Membership>) -> Option<Membership> {
        if membership == Some(Membership::Added) {
            self.arrivals.push(id);
        }
        match membership {
            Some(membership) => self.memberships.insert(id, membership),
            None => self.memberships.remove(&id),
        }
    }

    /// The value that members join and leave.
    fn base<'a>(&'a self, record: &'a str) -> &'a str {
        self.text.as_deref().unwrap_or(&record[self.span])
    }

    pub fn is_list(&self, record: &str) -> bool {
        self.base(record).starts_with(['(', '$'])
    }

    /// The value after the change. There is none if a list that is required has lost all its members.
    pub fn value(&self, record: &str) -> Option<String> {
        let base = self.base(record);
        Some(apply(base, &self.member_edits(base)?))
    }

    /// As `value`, as edits of the record.
    pub fn edits(&self, record: &str) -> Option<Vec<Edit>> {
        if self.text.is_none() {
            let edits = self.member_edits(&record[self.span])?;
            return Some(edits.into_iter().map(|edit| edit.shifted(self.span.start)).collect());
        }
        let value = self.value(record)?;
        Some(if value == record[self.span] { Vec::new() } else { vec![Edit::new(self.span, value)] })
    }

    fn member_edits(&self, list: &str) -> Option<Vec<Edit>> {
        if self.memberships.is_empty() {
            return Some(Vec::new());
        }
        let whole = Span::new(0, list.len());
        let members = if list.starts_with('(') { Vec::from_iter(Elements::new(list, 0)) } else { Vec::new() };
        let mut edits = Vec::new();
        let mut present = HashSet::default();
        for &member in members.iter().filter(|&&member| list[member].starts_with('#')) {
            let id = parse_id(&list[member]);
            match self.membership(id) {
                Some(Membership::Added) => _ = present.insert(id),
                Some(Membership::ReplacedBy(new)) => edits.push(Edit::new(member, format!("#{new}"))),
                Some(Membership::Removed) | None => {}
            }
        }
        let mut added = self.arrivals.clone();
        added.retain(|&id| self.membership(id) == Some(Membership::Added) && present.insert(id));

        let is_removed = |id| self.membership(id) == Some(Membership::Removed);
        let removals = if members.is_empty() { None } else { rewrite::remove_members(list, whole, is_removed) };
        if let Some(removals) = removals {
            edits.extend(removals);
            if !added.is_empty() {
                edits.extend(rewrite::add_members(list, whole, added));
            }
            return Some(edits);
        }
        // No old member is left.
        let comments = rewrite::remove_values(list, whole).text;
        if !added.is_empty() {
            return Some(vec![Edit::new(whole, format!("({comments}{})", rewrite::joined(added)))]);
        }
        if self.attribute.optional { Some(vec![Edit::new(whole, comments + "$")]) } else { None }
    }
}

/// A new record, or a comment among them.
pub struct NewLine {
    pub text: String,
    pub id: Option<u64>,
    /// `None` is the end of the data.
    pub before: Option<Place>,
}

impl NewLine {
    pub fn new(text: String) -> NewLine {
        let line = text.as_str();
        let first = Lexer::new(line, 0).find(|token| token.kind != Kind::Comment).map(|token| &line[token.span()]);
        let id = first.filter(|first| first.starts_with('#')).map(parse_id);
        NewLine { text, id, before: None }
    }

    pub fn entity(&self) -> Option<TypeName> {
        let keyword = Lexer::new(&self.text, 0).find(|token| token.kind == Kind::Keyword)?;
        TypeName::parse(&self.text.as_str()[keyword.span()])
    }

    pub fn untouched(&self, schema: &Schema, name: AttrName) -> Option<Change> {
        let entity = schema.entity(self.entity()?)?;
        let position = entity.position(name)?;
        let open = Lexer::new(&self.text, 0).find(|token| token.kind == Kind::Open)?;
        let span = Elements::new(&self.text, open.start).nth(position)?;
        Some(Change::new(span, &entity.attributes[position]))
    }
}
