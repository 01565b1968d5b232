//! The objects that a cell names: by GlobalId, as `list` mentions them, by a selector, or as COBie does.

use super::mentions::{is_mention_of, leading_id, split};
use crate::exchange::register::cobie;
use crate::exchange::register::rows::THE_PROJECT;
use crate::model::{Instance, View};
use crate::query::{Intent, Many, Selector};
use crate::schema::names::*;
use crate::syntax::guid;
use crate::text::words::{self, quoted};
use foldhash::HashMap;
use std::borrow::Cow;
use std::cell::OnceCell;

const SEPARATORS: [char; 3] = [',', ';', '\n'];

type Index<'a> = HashMap<Cow<'a, str>, Vec<Instance<'a>>>;

pub struct Targets<'a> {
    view: &'a View<'a>,
    by_global_id: OnceCell<Index<'a>>,
    by_name: OnceCell<Index<'a>>,
    selectors: Many<'a>,
    selected: HashMap<String, Result<Vec<Instance<'a>>, String>>,
}

fn index<'a>(view: &'a View<'a>, attribute: crate::schema::AttrName) -> Index<'a> {
    let mut index = Index::default();
    for it in [IfcObjectDefinition, IfcPropertyDefinition, IfcRelAssociatesDocument]
        .into_iter()
        .flat_map(|entity| view.all(entity))
    {
        if let Some(key) = it.get(attribute).text() {
            index.entry(key).or_default().push(it);
        }
    }
    index
}

fn starts_with_global_id(text: &str) -> bool {
    text.split([',', ';', '\n', ' ']).next().is_some_and(|first| guid::is_valid(first) || first == THE_PROJECT)
}

impl<'a> Targets<'a> {
    pub fn new(view: &'a View<'a>) -> Targets<'a> {
        Targets {
            view,
            by_global_id: OnceCell::new(),
            by_name: OnceCell::new(),
            selectors: Many::new(view),
            selected: HashMap::default(),
        }
    }

    /// With `has_global_ids`, another cell names the same objects more surely, and the ids may be another model's.
    pub fn named_by(&mut self, text: &str, has_global_ids: bool) -> Result<Vec<Instance<'a>>, String> {
        let mut mentions = split(text, &SEPARATORS, starts_with_global_id);
        if !text.contains('#') {
            mentions = mentions.into_iter().flat_map(str::split_whitespace).collect();
        }
        let is_plain = |mention: &&str| {
            leading_id(mention).is_some()
                || self.global_ids().contains_key(*mention)
                || guid::is_valid(mention)
                || *mention == THE_PROJECT
        };
        if !mentions.iter().all(is_plain) {
            return self.selected_by(text);
        }
        let mut found = Vec::new();
        for mention in mentions {
            match leading_id(mention) {
                None if mention == THE_PROJECT => {
                    found.extend(self.view.first(IfcProject).or_else(|| self.view.first(IfcProjectLibrary)));
                }
                Some(id) => match self.view.instance(id).filter(|&it| is_mention_of(mention, it)) {
                    Some(it) if has_global_ids && it.is(IfcRoot) && mention != it.to_string() => {}
                    Some(it) => found.push(it),
                    None if has_global_ids => {}
                    None => return Err(format!("the model has no {}; give a GlobalId", quoted(mention))),
                },
                None => match self.global_ids().get(mention).map(Vec::as_slice) {
                    Some(&[only]) => found.push(only),
                    Some(several) => {
                        return Err(format!("{} have the GlobalId {mention}", words::join(several, "and")));
                    }
                    None => return Err(format!("no object has the GlobalId {mention}")),
                },
            }
        }
        Ok(found)
    }

    pub fn with_global_id(&self, global_id: &str) -> Option<Instance<'a>> {
        if let [only] = self.global_ids().get(global_id)?[..] { Some(only) } else { None }
    }

    fn global_ids(&self) -> &Index<'a> {
        self.by_global_id.get_or_init(|| index(self.view, GlobalId))
    }

    /// Several selectors may stand in a cell as several values do.
    fn selected_by(&mut self, text: &str) -> Result<Vec<Instance<'a>>, String> {
        if let Some(known) = self.selected.get(text) {
            return known.clone();
        }
        let has_several = text.contains([';', '\n']) && !text.contains(['"', '/']);
        let texts = if has_several {
            text.split([';', '\n']).map(str::trim).filter(|part| !part.is_empty()).collect()
        } else {
            vec![text]
        };
        let found: Result<Vec<_>, _> = texts.into_iter().map(|text| self.select(text)).collect();
        self.selected.entry(text.to_owned()).or_insert(found.map(|found| found.concat())).clone()
    }

    fn select(&mut self, text: &str) -> Result<Vec<Instance<'a>>, String> {
        let selector = Selector::parse(text).map_err(|problem| {
            format!("{} is no GlobalId, and no selector such as Tag=D01: {problem}", quoted(text))
        })?;
        if !selector.is_narrow() {
            selector.vet(self.view, Intent::Write).map_err(|causes| causes.join("; "))?;
        }
        let found = self.selectors.select(&selector);
        if found.is_empty() {
            let why = selector.warnings(self.view).first().map_or(String::new(), |warning| format!("; {warning}"));
            return Err(format!("{} matches nothing{why}", quoted(text)));
        }
        Ok(found)
    }

    pub fn in_cobie(&self, sheet: Option<&str>, name: &str) -> Result<Instance<'a>, String> {
        let named = self.by_name.get_or_init(|| index(self.view, Name)).get(name);
        let is_on_sheet = |it: &&Instance| {
            sheet.is_none_or(|sheet| cobie::sheet_name(**it).is_some_and(|own| own.eq_ignore_ascii_case(sheet)))
        };
        let mut found = Vec::from_iter(named.into_iter().flatten().filter(is_on_sheet).copied());
        if found.len() > 1 {
            found.retain(|&it| cobie::with_a_row(it) == it);
        }
        match found[..] {
            [only] => Ok(only),
            [] => Err(format!("no {} has the name {}", sheet.unwrap_or("object"), quoted(name))),
            ref several => Err(format!("{} have the name {}", words::join(several, "and"), quoted(name))),
        }
    }
}
