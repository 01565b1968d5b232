//! Makes a table of a user's declarations: each name has one spelling and leads somewhere, and nothing goes round in a
//! circle or grows without bound. All later steps rely on that.

use crate::schema::table::{Declaration, Line, Table, TypeWords};
use crate::schema::{NAME_COUNT, TypeName, nearest, tables};
use foldhash::{HashMap, HashSet};

const MAX_DECLARATIONS: usize = 10_000;
/// Of supertypes, and of types that are defined on each other.
const MAX_DEPTH: usize = 64;
/// The attributes and rules of an entity, with those that it inherits.
const MAX_MEMBERS: usize = 500;
/// The names that a type comes to when it is written out.
const MAX_EXPANSION: usize = 20_000;

const EXPLICIT: [&str; 2] = ["required", "optional"];

/// The number of a line of the table, and what is wrong there.
pub type Flaw = (usize, String);

fn flaw<T>(line: &Line, message: String) -> Result<T, Flaw> {
    Err((line.number, message))
}

pub fn table_of(mut declarations: Vec<Declaration>) -> Result<Table, Flaw> {
    if let Some(surplus) = declarations.get(MAX_DECLARATIONS) {
        return flaw(&surplus.line, format!("a schema can have at most {MAX_DECLARATIONS} declarations"));
    }
    respell_names(&mut declarations)?;
    let mut table = Table::of(declarations);
    let mut in_order = Vec::from_iter(table.declarations.values());
    in_order.sort_by_key(|it| it.line.number);
    let mut expansions = HashMap::default();
    for &declaration in &in_order {
        match declaration.is_entity() {
            true => check_supertypes(&table, declaration)?,
            false => _ = expansion(&table, declaration, 0, &mut expansions)?,
        }
    }
    in_order.iter().filter(|it| it.is_entity()).try_for_each(|entity| check_members(&table, entity))?;
    respell_inverses(&mut table)?;
    Ok(table)
}

/// The positions in `rest` that hold names of entities or types.
fn references(line: &Line) -> std::ops::Range<usize> {
    let count = line.rest.len();
    match line.kind {
        "entity" | "abstract" | "select" => 0..count,
        "inverse" => 2..3,
        "type" | "required" | "optional" | "now-required" | "now-optional"
            if TypeWords::name_in(&line.rest).is_some() =>
        {
            count - 1..count
        }
        _ => 0..0,
    }
}

/// EXPRESS ignores letter case. What IFC has is spelt as there.
fn respell_names<'a>(declarations: &mut [Declaration<'a>]) -> Result<(), Flaw> {
    let attributes = HashMap::from_iter(tables::ATTR_NAMES.iter().map(|&name| (name.to_ascii_uppercase(), name)));
    let mut spellings: HashMap<String, &'a str> = HashMap::default();
    for declaration in declarations.iter_mut().filter(|it| it.line.kind != "global") {
        let Declaration { line, members } = declaration;
        if let Some(known) = TypeName::parse(line.name).filter(|name| name.index() < NAME_COUNT) {
            line.name = known.as_str();
            for member in members.iter_mut().filter(|it| EXPLICIT.contains(&it.kind) || it.kind == "inverse") {
                if tables::ATTR_NAMES.binary_search(&member.name).is_err() {
                    member.name = attributes.get(&member.name.to_ascii_uppercase()).copied().unwrap_or(member.name);
                }
            }
        }
        spellings.insert(line.name.to_ascii_uppercase(), line.name);
    }
    for line in declarations.iter_mut().flat_map(|it| [&mut it.line].into_iter().chain(&mut it.members)) {
        for position in references(line) {
            let name = line.rest[position];
            let Some(spelling) = spellings.get(&name.to_ascii_uppercase()) else {
                let meant = nearest(name, spellings.values().copied());
                let advice = meant.map_or(String::new(), |meant| format!("; did you mean {meant}?"));
                return flaw(line, format!("no entity or type is named {name}{advice}"));
            };
            line.rest[position] = spelling;
        }
    }
    Ok(())
}

fn check_supertypes(table: &Table, entity: &Declaration) -> Result<(), Flaw> {
    let mut below = entity;
    for _ in 0..MAX_DEPTH {
        let Some(name) = below.line.rest.first() else { return Ok(()) };
        let above = &table.declarations[name];
        if !above.is_entity() {
            return flaw(&below.line, format!("{name} is no entity, so {} cannot be its subtype", below.line.name));
        }
        if above.line.name == entity.line.name {
            return flaw(&entity.line, format!("{name} would be its own supertype"));
        }
        below = above;
    }
    flaw(
        &entity.line,
        format!("the supertypes of {} go round in a circle, or are more than {MAX_DEPTH}", entity.line.name),
    )
}

/// How many names a type comes to, and how deep they go.
fn expansion<'a>(
    table: &Table<'a>,
    declaration: &Declaration<'a>,
    level: usize,
    known: &mut HashMap<&'a str, (usize, usize)>,
) -> Result<(usize, usize), Flaw> {
    let line = &declaration.line;
    if let Some(&known) = known.get(line.name) {
        return Ok(known);
    }
    let too_deep = || flaw(line, format!("{} is defined on itself, or on over {MAX_DEPTH} types in a row", line.name));
    if level > MAX_DEPTH {
        return too_deep();
    }
    let (mut count, mut depth) = (1, 0);
    for name in line.rest[references(line)].iter().filter(|_| !declaration.is_entity()) {
        let (inner_count, inner_depth) = expansion(table, &table.declarations[name], level + 1, known)?;
        (count, depth) = (count + inner_count, depth.max(inner_depth + 1));
    }
    if depth > MAX_DEPTH {
        return too_deep();
    }
    if count > MAX_EXPANSION {
        return flaw(line, format!("{} comes to more than {MAX_EXPANSION} names", line.name));
    }
    known.insert(line.name, (count, depth));
    Ok((count, depth))
}

fn check_members(table: &Table, entity: &Declaration) -> Result<(), Flaw> {
    let name = entity.line.name;
    if table.lineage(name).iter().map(|it| it.members.len()).sum::<usize>() > MAX_MEMBERS {
        return flaw(&entity.line, format!("{name} has more than {MAX_MEMBERS} attributes and rules"));
    }
    let mut names = HashSet::default();
    for (owner, line) in table.inherited(name, &["required", "optional", "now-required", "now-optional"]) {
        match (EXPLICIT.contains(&line.kind), names.insert(line.name.to_ascii_uppercase())) {
            (true, false) => return flaw(line, format!("{owner} has an attribute {} already", line.name)),
            (false, true) => return flaw(line, format!("{owner} inherits no attribute {}", line.name)),
            _ => {}
        }
    }
    names.extend(table.inherited(name, &["derived", "inverse"]).iter().map(|(_, it)| it.name.to_ascii_uppercase()));
    for rule in entity.members(&["unique"]) {
        if let Some(unknown) = rule.rest.iter().find(|it| !names.contains(&it.to_ascii_uppercase())) {
            return flaw(rule, format!("{name} has no attribute {unknown}"));
        }
    }
    Ok(())
}

fn respell_inverses<'a>(table: &mut Table<'a>) -> Result<(), Flaw> {
    let mut spellings: HashMap<usize, &'a str> = HashMap::default();
    for line in table.declarations.values().flat_map(|it| it.members(&["inverse"])) {
        let (source, attribute) = (line.rest[2], line.rest[3]);
        let has_attributes = table.declarations[source].is_entity();
        let attributes = if has_attributes { table.inherited(source, &EXPLICIT) } else { Vec::new() };
        match attributes.iter().find(|(_, it)| it.name.eq_ignore_ascii_case(attribute)) {
            Some((_, found)) if TypeWords::name_in(&found.rest).is_none() => {
                return flaw(line, format!("{source}.{attribute} holds no reference, so it has no inverse"));
            }
            Some((_, found)) => spellings.insert(line.number, found.name),
            None => return flaw(line, format!("{source} has no attribute {attribute}")),
        };
    }
    for line in table.declarations.values_mut().flat_map(|it| &mut it.members) {
        if let Some(spelling) = spellings.get(&line.number) {
            line.rest[3] = spelling;
        }
    }
    Ok(())
}
