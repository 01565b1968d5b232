//! Writes the tables as Rust for `src/schema`.

use crate::table::{Declaration, Indexed, Table, TypeWords, bound};
use std::collections::{BTreeSet, HashMap};

/// The source of the name constants, and of the static data.
pub fn rust(tables: &[(&str, Table)]) -> (String, String) {
    let declarations = || tables.iter().flat_map(|(_, table)| table.declarations.values());
    let types: BTreeSet<&str> = declarations().filter(|d| d.line.kind != "global").map(|d| d.line.name).collect();
    let members = declarations().flat_map(|d| d.members(&["required", "optional", "inverse"]));
    let attributes: BTreeSet<&str> = members.map(|line| line.name).collect();

    let mut names = String::new();
    for (index, name) in types.iter().enumerate() {
        names += &format!("pub const {name}: TypeName = TypeName::at({index});\n");
    }
    for (index, name) in attributes.iter().enumerate() {
        names += &format!("pub const {name}: AttrName = AttrName({index});\n");
    }

    let (mut pool, mut shared) = (TypePool::default(), Shared::default());
    let schemas = list(tables.iter().map(|(name, table)| schema(name, table, &types, &mut pool, &mut shared)));
    let data = [
        format!("pub const NAME_COUNT: usize = {};", types.len()),
        format!("pub static TYPE_NAMES: [&str; NAME_COUNT] = {:?};", Vec::from_iter(&types)),
        format!(
            "pub static KEYWORDS: [&str; NAME_COUNT] = {:?};",
            Vec::from_iter(types.iter().map(|n| n.to_uppercase()))
        ),
        format!("pub static ATTR_NAMES: &[&str] = &{:?};", Vec::from_iter(&attributes)),
        format!("pub static TYPES: &[Type] = {};", list(pool.sources)),
        format!("pub static SCHEMAS: &[Schema; {}] = {schemas};", tables.len()),
        shared.source,
    ];
    (names, data.join("\n"))
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("&[{}]", items.into_iter().collect::<Vec<_>>().join(",\n"))
}

fn constants(names: &[&str]) -> String {
    format!("&[{}]", names.join(","))
}

fn rules(declaration: &Declaration) -> String {
    list(declaration.members(&["rule"]).iter().map(|rule| format!("{:?}", rule.name)))
}

/// Subtypes and releases repeat most attributes and inverses. Naming each once keeps the source small, and the
/// compiler quick.
#[derive(Default)]
struct Shared {
    source: String,
    names: HashMap<String, String>,
}

impl Shared {
    /// The name of a constant with this value.
    fn constant(&mut self, ty: &str, value: String) -> String {
        if let Some(name) = self.names.get(&value) {
            return name.clone();
        }
        let name = format!("C{}", self.names.len());
        self.source += &format!("const {name}: {ty} = {value};\n");
        self.names.insert(value, name.clone());
        name
    }

    fn slice(&mut self, ty: &str, values: Vec<String>) -> String {
        if values.is_empty() {
            return "&[]".to_owned();
        }
        let members = list(values.into_iter().map(|value| self.constant(ty, value)));
        self.constant(&format!("&[{ty}]"), members)
    }
}

/// The types of all releases, each distinct one once.
#[derive(Default)]
struct TypePool {
    sources: Vec<String>,
    ids: HashMap<String, usize>,
}

impl TypePool {
    fn id(&mut self, table: &Table, words: &[&str]) -> String {
        let source = self.source(table, words);
        let id = *self.ids.entry(source.clone()).or_insert(self.sources.len());
        if id == self.sources.len() {
            self.sources.push(source);
        }
        format!("TypeId({id})")
    }

    fn source(&mut self, table: &Table, words: &[&str]) -> String {
        match TypeWords::of(words) {
            TypeWords::Aggregate { kind, min, max, unique, element } => {
                let element = self.id(table, element);
                format!(
                    "Type::Aggregate(Aggregate{{kind:{kind:?},min:{min},max:{max},unique:{unique},element:{element}}})"
                )
            }
            TypeWords::String { max } => format!("Type::String{{max:{max}}}"),
            TypeWords::Simple(simple) => format!("Type::{}{}", simple[..1].to_uppercase(), &simple[1..]),
            TypeWords::Named(name) => self.named(table, &table.declarations[name]),
        }
    }

    fn named(&mut self, table: &Table, declaration: &Declaration) -> String {
        let (name, rest) = (declaration.line.name, &declaration.line.rest);
        match declaration.line.kind {
            "type" => {
                format!("Type::Defined{{name:{name},base:{},rules:{}}}", self.id(table, rest), rules(declaration))
            }
            "enum" => format!("Type::Enumeration{{name:{name},values:&{rest:?}}}"),
            "select" => {
                let (entities, types): (Vec<&str>, Vec<&str>) = table
                    .leaves(name)
                    .iter()
                    .map(|leaf| leaf.line.name)
                    .partition(|leaf| table.declarations[leaf].is_entity());
                format!("Type::Select{{name:{name},entities:{},types:{}}}", constants(&entities), constants(&types))
            }
            _ => format!("Type::Entity({name})"),
        }
    }
}

fn schema(name: &str, table: &Table, names: &BTreeSet<&str>, pool: &mut TypePool, shared: &mut Shared) -> String {
    let order = table.preorder();
    let families = HashMap::<_, _>::from_iter(order.iter().cloned());
    let slots = list(names.iter().map(|name| match (table.declarations.get(name), families.get(name)) {
        (_, Some(family)) => format!("Slot::Entity{{first:{},end:{}}}", family.start, family.end),
        (Some(_), None) => format!("Slot::Type({})", pool.id(table, &[name])),
        (None, None) => "Slot::Absent".to_owned(),
    }));
    let indexed = table.indexed();
    let entities = list(order.iter().map(|(name, _)| entity(table, name, &indexed, pool, shared)));
    let globals = table.declarations.values().filter(|d| d.line.kind == "global");
    let globals = list(globals.map(|d| format!("{:?}", d.line.name)));
    let release = format!("Release::Ifc{}", name[3..].trim_end_matches("_ADD2").to_lowercase());
    format!(
        "Schema{{name:{name:?},release:{release},slots:{slots},entities:{entities},global_rules:{globals},own:None}}"
    )
}

fn entity(table: &Table, name: &str, indexed: &Indexed, pool: &mut TypePool, shared: &mut Shared) -> String {
    let own = &table.declarations[name];
    let inherited = |kinds| table.inherited(name, kinds).into_iter();
    let attributes = Vec::from_iter(table.attributes(name).iter().map(|it| {
        format!(
            "Attribute{{name:{},owner:{},ty:{},optional:{},derived:{},is_indexed:{}}}",
            it.name,
            it.owner,
            pool.id(table, it.ty),
            it.optional,
            it.derived,
            table.is_indexed(indexed, name, it),
        )
    }));
    let inverses = Vec::from_iter(inherited(&["inverse"]).map(|(_, line)| {
        let (min, max, source, attribute) = (line.rest[0], bound(line.rest[1]), line.rest[2], line.rest[3]);
        format!("Inverse{{name:{},min:{min},max:{max},source:{source},attribute:{attribute}}}", line.name)
    }));
    let uniques = Vec::from_iter(inherited(&["unique"]).map(|(owner, line)| {
        format!("Unique{{owner:{owner},label:{:?},attributes:{}}}", line.name, constants(&line.rest))
    }));
    let attributes = shared.slice("Attribute", attributes);
    let inverses = shared.slice("Inverse", inverses);
    let uniques = shared.slice("Unique", uniques);
    let entity = format!(
        "Entity{{name:{name},supertype:{},is_abstract:{},attributes:{attributes},inverses:{inverses},\
         uniques:{uniques},rules:{},group:{:?}}}",
        own.line.rest.first().map_or("None".to_owned(), |parent| format!("Some({parent})")),
        own.line.kind == "abstract",
        rules(own),
        own.members(&["group"]).first().map(|line| line.name),
    );
    shared.constant("Entity", entity)
}
