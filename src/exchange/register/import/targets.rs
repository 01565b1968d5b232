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
    /// Other models may have what this one lacks.
    pub is_one_of_several: bool,
    /// For one of several: what was asked for, and the cause if it is not here.
    pub sought: Vec<(String, Option<String>)>,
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
            is_one_of_several: false,
            sought: Vec::new(),
        }
    }

    /// What the model lacks is no mistake yet, if it is one of several.
    fn here_or_elsewhere(
        &mut self,
        what: &str,
        found: Result<Vec<Instance<'a>>, String>,
    ) -> Result<Vec<Instance<'a>>, String> {
        if !self.is_one_of_several {
            return found;
        }
        self.sought.push((what.to_owned(), found.as_ref().err().map(|cause| format!("{cause}, in any model"))));
        Ok(found.unwrap_or_default())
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
                Some(_) if self.is_one_of_several && !has_global_ids => {
                    return Err(format!("{} is another record in each model; give a GlobalId", quoted(mention)));
                }
                Some(id) => match self.view.instance(id).filter(|&it| is_mention_of(mention, it)) {
                    Some(it) if has_global_ids && it.is(IfcRoot) && mention != it.to_string() => {}
                    Some(it) => found.push(it),
                    None if has_global_ids => {}
                    None => return Err(format!("the model has no {}; give a GlobalId", quoted(mention))),
                },
                None => match self.global_ids().get(mention).map(Vec::as_slice) {
                    Some(&[only]) => found.extend(self.here_or_elsewhere(mention, Ok(vec![only]))?),
                    Some(several) => {
                        return Err(format!("{} have the GlobalId {mention}", words::join(several, "and")));
                    }
                    None => {
                        _ = self.here_or_elsewhere(mention, Err(format!("no object has the GlobalId {mention}")))?
                    }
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
        if let Some(known) = self.selected.get(text).filter(|_| !self.is_one_of_several) {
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
        if self.is_one_of_several && selector.has_ids() {
            return Err(format!("{} has an id, which is another record in each model", quoted(text)));
        }
        let found = self.selectors.select(&selector);
        let may_be_for_another_model = self.is_one_of_several && found.is_empty();
        if !selector.is_narrow() && !may_be_for_another_model {
            selector.vet(self.view, Intent::Write).map_err(|causes| causes.join("; "))?;
        }
        if found.is_empty() {
            let why = selector.warnings(self.view).first().map_or(String::new(), |warning| format!("; {warning}"));
            return self.here_or_elsewhere(text, Err(format!("{} matches nothing{why}", quoted(text))));
        }
        self.here_or_elsewhere(text, Ok(found))
    }

    pub fn in_cobie(&mut self, sheet: Option<&str>, name: &str) -> Result<Vec<Instance<'a>>, String> {
        match self.on_sheet(sheet, name)[..] {
            [only] => self.here_or_elsewhere(name, Ok(vec![only])),
            [] => {
                let cause = format!("no {} has the name {}", sheet.unwrap_or("object"), quoted(name));
                self.here_or_elsewhere(name, Err(cause))
            }
            ref several => Err(format!("{} have the name {}", words::join(several, "and"), quoted(name))),
        }
    }

    /// The objects of that name that a COBie sheet lists.
    pub fn on_sheet(&self, sheet: Option<&str>, name: &str) -> Vec<Instance<'a>> {
        let named = self.by_name.get_or_init(|| index(self.view, Name)).get(name);
        let is_on_sheet = |it: &&Instance| {
            sheet.is_none_or(|sheet| cobie::sheet_name(**it).is_some_and(|own| own.eq_ignore_ascii_case(sheet)))
        };
        let mut found = Vec::from_iter(named.into_iter().flatten().filter(is_on_sheet).copied());
        if found.len() > 1 {
            found.retain(|&it| cobie::with_a_row(it) == it);
        }
        found
    }
}
