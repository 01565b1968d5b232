//! Reads the format that `schemas/README.md` describes.

use std::collections::BTreeMap;

pub struct Table<'a> {
    pub name: &'a str,
    pub declarations: BTreeMap<&'a str, Declaration<'a>>,
}

pub struct Declaration<'a> {
    pub line: Line<'a>,
    members: Vec<Line<'a>>,
}

pub struct Line<'a> {
    pub kind: &'a str,
    pub name: &'a str,
    pub rest: Vec<&'a str>,
}

pub fn parse<'a>(name: &'a str, text: &'a str) -> Table<'a> {
    let mut declarations: Vec<Declaration> = Vec::new();
    for text in text.lines().filter(|line| !line.starts_with('#')) {
        let words: Vec<&str> = text.split_whitespace().collect();
        let line = Line { kind: words[0], name: words[1], rest: words[2..].to_vec() };
        match declarations.last_mut() {
            Some(last) if text.starts_with(' ') => last.members.push(line),
            _ => declarations.push(Declaration { line, members: Vec::new() }),
        }
    }
    Table { name, declarations: declarations.into_iter().map(|found| (found.line.name, found)).collect() }
}

impl<'a> Declaration<'a> {
    pub fn is_entity(&self) -> bool {
        matches!(self.line.kind, "entity" | "abstract")
    }

    pub fn members(&self, kinds: &[&str]) -> Vec<&Line<'a>> {
        self.members.iter().filter(|line| kinds.contains(&line.kind)).collect()
    }
}

impl<'a> Table<'a> {
    /// The entity's supertypes from the root down, then the entity.
    pub fn lineage(&self, name: &str) -> Vec<&Declaration<'a>> {
        let entity = &self.declarations[name];
        let mut lineage = entity.line.rest.first().map_or_else(Vec::new, |parent| self.lineage(parent));
        lineage.push(entity);
        lineage
    }

    /// The names of all entities, each directly followed by its subtypes.
    pub fn preorder(&self) -> Vec<&'a str> {
        let mut names: Vec<_> = self.declarations.values().filter(|d| d.is_entity()).map(|d| d.line.name).collect();
        names.sort_by_cached_key(|name| self.lineage(name).iter().map(|d| d.line.name).collect::<Vec<_>>());
        names
    }

    /// The entities and types that a select ends in.
    pub fn leaves(&self, name: &'a str) -> Vec<&'a str> {
        let line = &self.declarations[name].line;
        if line.kind != "select" {
            return vec![name];
        }
        let mut leaves: Vec<_> = line.rest.iter().flat_map(|member| self.leaves(member)).collect();
        leaves.sort_unstable();
        leaves.dedup();
        leaves
    }
}
