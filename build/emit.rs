//! Writes the tables as Rust for `src/schema`.

use crate::tables::{Declaration, Table};
use std::collections::{BTreeSet, HashMap, HashSet};

/// The source of the name constants, and of the static data.
pub fn rust(tables: &[Table]) -> (String, String) {
    let declarations = || tables.iter().flat_map(|table| table.declarations.values());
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
    let schemas = list(tables.iter().map(|table| schema(table, &types, &mut pool, &mut shared)));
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

fn upper_bound(word: &str) -> &str {
    if word == "?" { "u32::MAX" } else { word }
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
        match words {
            [kind @ ("list" | "set" | "array"), low, high, rest @ ..] => {
                let element = rest.strip_prefix(&["unique"]);
                let min = if *kind == "array" { high } else { low };
                assert!(*kind != "array" || *low == "1", "arrays are expected to start at 1");
                format!(
                    "Type::Aggregate(Aggregate{{kind:{kind:?},min:{min},max:{},unique:{},element:{}}})",
                    upper_bound(high),
                    *kind == "set" || element.is_some(),
                    self.id(table, element.unwrap_or(rest))
                )
            }
            ["string", rest @ ..] => format!("Type::String{{max:{}}}", upper_bound(rest.first().unwrap_or(&"?"))),
            [simple @ ("real" | "integer" | "number" | "boolean" | "logical" | "binary"), ..] => {
                format!("Type::{}{}", simple[..1].to_uppercase(), &simple[1..])
            }
            [name] => self.named(table, &table.declarations[name]),
            _ => panic!("{}: cannot read the type {words:?}", table.name),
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
                let (entities, types): (Vec<&str>, Vec<&str>) =
                    table.leaves(name).into_iter().partition(|leaf| table.declarations[leaf].is_entity());
                format!("Type::Select{{name:{name},entities:{},types:{}}}", constants(&entities), constants(&types))
            }
            _ => format!("Type::Entity({name})"),
        }
    }
}

fn schema(table: &Table, names: &BTreeSet<&str>, pool: &mut TypePool, shared: &mut Shared) -> String {
    let order = table.preorder();
    let is_under = |name: &str, ancestor: &str| table.lineage(name).iter().any(|d| d.line.name == ancestor);
    let slots = names.iter().map(|name| match (table.declarations.get(name), order.iter().position(|n| n == name)) {
        (_, Some(first)) => {
            let count = order[first..].iter().take_while(|other| is_under(other, name)).count();
            format!("Slot::Entity{{first:{first},end:{}}}", first + count)
        }
        (Some(_), None) => format!("Slot::Type({})", pool.id(table, &[name])),
        (None, None) => "Slot::Absent".to_owned(),
    });
    let slots = list(slots);
    let inverses = table.declarations.values().flat_map(|d| d.members(&["inverse"]));
    let mut inverted: HashSet<(&str, &str)> = inverses.map(|line| (line.rest[2], line.rest[3])).collect();
    // A rule looks back along this one, though no inverse is declared.
    inverted.insert(("IfcDraughtingCallout", "Contents"));
    let entities = list(order.iter().map(|name| entity(table, name, &inverted, pool, shared)));
    let globals = table.declarations.values().filter(|d| d.line.kind == "global");
    let globals = list(globals.map(|d| format!("{:?}", d.line.name)));
    let name = table.name;
    let release = format!("Release::Ifc{}", name[3..].trim_end_matches("_ADD2").to_lowercase());
    format!("Schema{{name:{name:?},release:{release},slots:{slots},entities:{entities},global_rules:{globals}}}")
}

fn leads_to_resource(table: &Table, ty: &[&str]) -> bool {
    const STARTS: [&str; 5] =
        ["IfcDocument", "IfcLibrary", "IfcClassification", "IfcExternalReference", "IfcExternalInformation"];
    entities_of(table, ty).iter().any(|leaf| STARTS.iter().any(|start| leaf.starts_with(start)))
}

/// The entities that a value of this type, or its elements, can refer to.
fn entities_of<'a>(table: &Table<'a>, ty: &[&str]) -> Vec<&'a str> {
    let declaration = ty.last().and_then(|name| table.declarations.get(*name));
    let mut leaves = declaration.map_or(Vec::new(), |found| table.leaves(found.line.name));
    leaves.retain(|leaf| table.declarations[leaf].is_entity());
    leaves
}

/// Whether the type can refer to a property, material or solid shape, of which a check asks whether it is in use.
fn leads_to_part(table: &Table, ty: &[&str]) -> bool {
    const PARTS: [&str; 13] = [
        "IfcProperty",
        "IfcPhysicalQuantity",
        "IfcMaterial",
        "IfcMaterialDefinition",
        "IfcMaterialLayerSet",
        "IfcRepresentationMap",
        "IfcSolidModel",
        "IfcBooleanResult",
        "IfcCsgPrimitive3D",
        "IfcTessellatedFaceSet",
        "IfcShellBasedSurfaceModel",
        "IfcFaceBasedSurfaceModel",
        "IfcMappedItem",
    ];
    let is_a = |entity: &str, ancestor: &str| table.lineage(entity).iter().any(|found| found.line.name == ancestor);
    let is_related = |leaf: &str| {
        let mut parts = PARTS.iter().filter(|&part| table.declarations.contains_key(part));
        parts.any(|part| is_a(part, leaf) || is_a(leaf, part))
    };
    entities_of(table, ty).into_iter().any(is_related)
}

fn entity(
    table: &Table,
    name: &str,
    inverted: &HashSet<(&str, &str)>,
    pool: &mut TypePool,
    shared: &mut Shared,
) -> String {
    let lineage = table.lineage(name);
    let own = &table.declarations[name];
    let inherited = |kinds: &'static [&str]| {
        lineage.iter().flat_map(move |owner| owner.members(kinds).into_iter().map(|line| (owner.line.name, line)))
    };
    let attributes = Vec::from_iter(inherited(&["required", "optional"]).map(|(owner, line)| {
        let mut below = lineage.iter().skip_while(|d| d.line.name != owner).skip(1);
        format!(
            "Attribute{{name:{},owner:{owner},ty:{},optional:{},derived:{},is_indexed:{}}}",
            line.name,
            pool.id(table, &line.rest),
            line.kind == "optional",
            below.any(|d| d.members(&["derived"]).iter().any(|derived| derived.name == line.name)),
            lineage.iter().any(|d| inverted.contains(&(d.line.name, line.name)))
                || leads_to_resource(table, &line.rest)
                || leads_to_part(table, &line.rest),
        )
    }));
    let inverses = Vec::from_iter(inherited(&["inverse"]).map(|(_, line)| {
        let (min, max, source, attribute) = (line.rest[0], upper_bound(line.rest[1]), line.rest[2], line.rest[3]);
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
