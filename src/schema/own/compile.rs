//! Makes a [`Schema`] of a user's table, as the build script does of the official ones.

use super::Own;
use super::store::{Full, KEEPER, Keeper, Lists};
use crate::schema::table::{Declaration, Indexed, Line, Table, TypeWords, bound};
use crate::schema::{
    Aggregate, AttrName, Attribute, Entity, Inverse, Release, Schema, Slot, Type, TypeId, TypeName, Unique,
};
use foldhash::HashMap;

static WORDS: Lists<&str> = Lists::new();
static TYPE_NAMES: Lists<TypeName> = Lists::new();
static ATTRIBUTE_NAMES: Lists<AttrName> = Lists::new();
static ATTRIBUTES: Lists<Attribute> = Lists::new();
static INVERSES: Lists<Inverse> = Lists::new();
static UNIQUES: Lists<Unique> = Lists::new();

/// The release that a schema extends, with its table.
pub struct Base {
    pub release: Release,
    pub table: Table<'static>,
}

struct Compiler<'t> {
    table: &'t Table<'t>,
    base: Option<&'t Table<'t>>,
    indexed: Indexed<'t>,
    keeper: &'t mut Keeper,
    named_types: HashMap<&'t str, TypeId>,
    own: Own,
}

pub fn schema(name: &str, table: &Table, base: Option<&Base>) -> Result<Schema, Full> {
    let mut indexed = table.indexed();
    // What knows the meaning of an entity looks back where the release does.
    indexed.inverted.extend(base.iter().flat_map(|base| base.table.indexed().inverted));
    let mut keeper = KEEPER.lock();
    let mut compiler = Compiler {
        table,
        base: base.map(|base| &base.table),
        indexed,
        keeper: &mut keeper,
        named_types: HashMap::default(),
        own: Own { extends_ifc: base.is_some(), changed: Vec::new(), unchecked_rules: Vec::new() },
    };
    let (mut entities, mut meanings, mut global_rules) = (Vec::new(), Vec::new(), Vec::new());
    for (name, family) in table.preorder() {
        let entity = compiler.entity(&table.declarations[name])?;
        meanings.push((entity.name, Slot::Entity { first: family.start as u16, end: family.end as u16 }));
        entities.push(entity);
    }
    for declaration in table.declarations.values().filter(|it| !it.is_entity()) {
        let Line { kind, name, ref rest, .. } = declaration.line;
        if kind != "global" {
            meanings.push((compiler.keeper.type_name(name)?, Slot::Type(compiler.type_id(&[name])?)));
        } else if compiler.official(name).is_some_and(|official| official.line.rest == *rest) {
            global_rules.push(compiler.keeper.text(name));
        } else {
            compiler.own.unchecked_rules.push(name.to_owned());
        }
    }
    let mut slots = vec![Slot::Absent; meanings.iter().map(|(name, _)| name.index() + 1).max().unwrap_or(0)];
    for (name, slot) in meanings {
        slots[name.index()] = slot;
    }
    table.declarations.values().for_each(|declaration| compiler.note_widths(declaration));
    compiler.own.unchecked_rules.sort();
    Ok(Schema {
        name: compiler.keeper.text(&name.to_ascii_uppercase()),
        release: base.map_or(Release::Ifc4, |base| base.release),
        slots: slots.leak(),
        entities: entities.leak(),
        global_rules: WORDS.keep(global_rules),
        own: Some(Box::leak(Box::new(compiler.own))),
    })
}

impl<'t> Compiler<'t> {
    fn official(&self, name: &str) -> Option<&'t Declaration<'t>> {
        self.base?.declarations.get(name)
    }

    /// Whether IFC's entity of that name has lost a supertype, or has lost or retyped an attribute. Adding does no harm.
    fn is_changed(&self, entity: &str) -> bool {
        let (Some(base), Some(official)) = (self.base, self.official(entity)) else {
            return self.table.declarations[entity].line.rest.first().is_some_and(|above| self.is_changed(above));
        };
        if !official.is_entity() {
            return true;
        }
        let (lineage, attributes) = (self.table.lineage(entity), self.table.attributes(entity));
        !base.lineage(entity).iter().all(|old| lineage.iter().any(|new| new.line.name == old.line.name))
            || !base
                .attributes(entity)
                .iter()
                .all(|old| attributes.iter().any(|new| (new.name, new.ty) == (old.name, old.ty)))
    }

    /// The labels of the WHERE rules that still have the official text. The rest are noted as unchecked.
    fn rules(&mut self, declaration: &Declaration, is_changed: bool) -> &'static [&'static str] {
        let official = self.official(declaration.line.name).filter(|_| !is_changed);
        let official = official.map(|it| it.members(&["rule"])).unwrap_or_default();
        let mut labels = Vec::new();
        for rule in declaration.members(&["rule"]) {
            match official.iter().find(|it| it.name.eq_ignore_ascii_case(rule.name) && it.rest == rule.rest) {
                Some(same) => labels.push(self.keeper.text(same.name)),
                None => self.own.unchecked_rules.push(format!("{}.{}", declaration.line.name, rule.name)),
            }
        }
        WORDS.keep(labels)
    }

    /// Of widths, only the greatest of a string is checked.
    fn note_widths(&mut self, declaration: &Declaration) {
        let has_width = |line: &&Line| matches!(line.rest[..], [.., "fixed"] | [.., "binary", _]);
        let owner = declaration.line.name;
        if self.official(owner).is_none() && declaration.line.kind != "enum" {
            let own = [&declaration.line].into_iter().filter(has_width).map(|_| owner.to_owned());
            let of_members = declaration.members.iter().filter(has_width).map(|line| format!("{owner}.{}", line.name));
            self.own.unchecked_rules.extend(own.chain(of_members).map(|name| format!("the width of {name}")));
        }
    }

    fn entity(&mut self, declaration: &Declaration) -> Result<Entity, Full> {
        let (table, line) = (self.table, &declaration.line);
        let (name, is_changed) = (self.keeper.type_name(line.name)?, self.is_changed(line.name));
        if is_changed {
            self.own.changed.push(name);
        }
        let mut attributes = Vec::new();
        for it in table.attributes(line.name) {
            attributes.push(Attribute {
                name: self.keeper.attribute_name(it.name)?,
                owner: self.keeper.type_name(it.owner)?,
                ty: self.type_id(it.ty)?,
                optional: it.optional,
                derived: it.derived,
                is_indexed: table.is_indexed(&self.indexed, line.name, &it),
            });
        }
        let mut inverses = Vec::new();
        for (_, it) in table.inherited(line.name, &["inverse"]) {
            inverses.push(Inverse {
                name: self.keeper.attribute_name(it.name)?,
                min: bound(it.rest[0]),
                max: bound(it.rest[1]),
                source: self.keeper.type_name(it.rest[2])?,
                attribute: self.keeper.attribute_name(it.rest[3])?,
            });
        }
        Ok(Entity {
            name,
            supertype: line.rest.first().map(|above| self.keeper.type_name(above)).transpose()?,
            is_abstract: line.kind == "abstract",
            uniques: self.uniques(line.name, &attributes)?,
            attributes: ATTRIBUTES.keep(attributes),
            inverses: INVERSES.keep(inverses),
            rules: self.rules(declaration, is_changed),
            group: None,
        })
    }

    /// Only single values that a file writes can be compared.
    fn uniques(&mut self, entity: &str, attributes: &[Attribute]) -> Result<&'static [Unique], Full> {
        let is_single = |it: &&Attribute| {
            !it.derived && !matches!(it.ty.get().base(), Type::Aggregate(_) | Type::Select { types: [_, ..], .. })
        };
        let named =
            |name: &&str| attributes.iter().filter(is_single).find(|it| it.name.as_str().eq_ignore_ascii_case(name));
        let mut uniques = Vec::new();
        for (owner, rule) in self.table.inherited(entity, &["unique"]) {
            match rule.rest.iter().map(|name| Some(named(name)?.name)).collect() {
                Some(names) => uniques.push(Unique {
                    owner: self.keeper.type_name(owner)?,
                    label: self.keeper.text(rule.name),
                    attributes: ATTRIBUTE_NAMES.keep(names),
                }),
                None if owner == entity => self.own.unchecked_rules.push(format!("{owner}.{}", rule.name)),
                None => {}
            }
        }
        Ok(UNIQUES.keep(uniques))
    }

    fn type_id(&mut self, words: &[&str]) -> Result<TypeId, Full> {
        let ty = match TypeWords::of(words) {
            TypeWords::Named(name) => return self.named_type(&self.table.declarations[name]),
            TypeWords::Aggregate { kind, min, max, unique, element } => {
                let (kind, element) = (self.keeper.text(kind), self.type_id(element)?);
                Type::Aggregate(Aggregate { kind, min, max, unique, element })
            }
            TypeWords::String { max } => Type::String { max },
            TypeWords::Simple("real") => Type::Real,
            TypeWords::Simple("integer") => Type::Integer,
            TypeWords::Simple("number") => Type::Number,
            TypeWords::Simple("boolean") => Type::Boolean,
            TypeWords::Simple("logical") => Type::Logical,
            TypeWords::Simple(_) => Type::Binary,
        };
        self.keeper.type_id(ty)
    }

    fn named_type(&mut self, declaration: &'t Declaration<'t>) -> Result<TypeId, Full> {
        let line = &declaration.line;
        if let Some(&known) = self.named_types.get(line.name) {
            return Ok(known);
        }
        let name = self.keeper.type_name(line.name)?;
        let is_changed = self.official(line.name).is_some_and(|official| official.line.rest != line.rest);
        let rules = if declaration.is_entity() { &[] } else { self.rules(declaration, is_changed) };
        let ty = match line.kind {
            "type" => Type::Defined { name, base: self.type_id(&line.rest)?, rules },
            "enum" => Type::Enumeration {
                name,
                values: WORDS.keep(line.rest.iter().map(|it| self.keeper.text(it)).collect()),
            },
            "select" => {
                let (mut entities, mut types) = (Vec::new(), Vec::new());
                for leaf in self.table.leaves(line.name) {
                    let members = if leaf.is_entity() { &mut entities } else { &mut types };
                    members.push(self.keeper.type_name(leaf.line.name)?);
                }
                entities.sort_unstable();
                types.sort_unstable();
                Type::Select { name, entities: TYPE_NAMES.keep(entities), types: TYPE_NAMES.keep(types) }
            }
            _ => Type::Entity(name),
        };
        let id = self.keeper.type_id(ty)?;
        self.named_types.insert(line.name, id);
        Ok(id)
    }
}
