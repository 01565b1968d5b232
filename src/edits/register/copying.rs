//! Copies records from a library, with their dependents, into this one's units and contexts.

use super::converting::Converter;
use super::counterparts::{self, Counterpart};
use crate::edits::Draft;
use crate::ifc::dependents::{self, Dependent};
use crate::ifc::libraries::Library;
use crate::ifc::locations::{self, Destination};
use crate::ifc::spatial::Link;
use crate::model::{Instance, View};
use crate::schema::{Attribute, Type, TypeName, names::*};
use crate::syntax::{Kind, Lexer, parse_id, real, strings};
use crate::text::uri;
use foldhash::{HashMap, HashSet};
use std::collections::VecDeque;

/// In IFC2X3 a reference is valid only with the document that lists it.
const COPIED: [dependents::Kind; 6] = {
    use dependents::Kind::*;
    [Appearance, Aspect, Properties, Layer, Association, Whole]
};

pub struct Copier<'a, 'd, 'm> {
    draft: &'d mut Draft<'m>,
    /// The library's records, as the model's release writes them.
    source: &'a View<'a>,
    library: &'a Library,
    /// Records that have their new id, and are yet to be written.
    waiting: VecDeque<(Instance<'a>, u64)>,
    /// The layers and associations of the originals, each with the copy that is to join it.
    memberships: VecDeque<(Instance<'a>, Dependent, u64)>,
    copied: HashSet<u64>,
    /// The names of the copies whose own name is taken.
    new_names: HashMap<u64, String>,
    converter: Converter<'a>,
}

/// The id that a draft has given to a record of a library. Two types share what they shared there.
pub fn copy_of(draft: &Draft, library: &Library, id: u64) -> Option<u64> {
    draft.known_record(IfcProjectLibrary, &key(library, id))
}

fn key(library: &Library, id: u64) -> String {
    format!("{}\n{id}", library.path.display())
}

impl<'a, 'd, 'm> Copier<'a, 'd, 'm> {
    /// Numbers are in the units that hold for `declared`.
    pub fn new(draft: &'d mut Draft<'m>, declared: Instance<'a>, library: &'a Library) -> Self {
        Copier {
            draft,
            source: declared.view,
            library,
            waiting: VecDeque::new(),
            memberships: VecDeque::new(),
            copied: HashSet::default(),
            new_names: HashMap::default(),
            converter: Converter::new(declared),
        }
    }

    /// Copies a record with all that it needs, and gives the id of the copy.
    pub fn copy(&mut self, it: Instance<'a>) -> Result<u64, String> {
        let id = self.id_for(it);
        self.write_waiting()?;
        while let Some((dependent, row, member)) = self.memberships.pop_front() {
            self.join(dependent, row, member)?;
            self.write_waiting()?;
        }
        Ok(id)
    }

    fn write_waiting(&mut self) -> Result<(), String> {
        while let Some((it, id)) = self.waiting.pop_front() {
            self.write(it, id)?;
            for (dependent, row) in dependents::of(it, &COPIED) {
                if row.is_shared(it.schema()) {
                    self.memberships.push_back((dependent, row, id));
                } else {
                    self.id_for(dependent);
                }
            }
        }
        Ok(())
    }

    /// Puts a copy on the layer of its original, or gives it that one's code, document or material.
    fn join(&mut self, dependent: Instance<'a>, row: Dependent, member: u64) -> Result<(), String> {
        let holder = [RelatingClassification, RelatingDocument, RelatingLibrary, RelatingMaterial, RelatingReference]
            .into_iter()
            .find_map(|name| Some((name, dependent.get(name).instance()?)));
        if let Some((attribute, holder)) = holder {
            let link = Link { entity: dependent.entity.name, holder: attribute, members: row.subject };
            let holder = self.id_for(holder);
            self.draft.link(link, holder, member);
            return Ok(());
        }
        let copy = self.id_for(dependent);
        self.write_waiting()?;
        self.draft.add_members(copy, row.subject, [member]);
        Ok(())
    }

    pub fn has_copied(&self, id: u64) -> bool {
        self.copied.contains(&id)
    }

    fn id_for(&mut self, it: Instance<'a>) -> u64 {
        if let Some(id) = copy_of(self.draft, self.library, it.id()) {
            return id;
        }
        let id = match counterparts::of(self.draft, self.library, &mut self.converter, it) {
            Counterpart::Known(id) => id,
            Counterpart::New { id, name } => {
                self.waiting.push_back((it, id));
                self.copied.insert(it.id());
                self.new_names.extend(name.map(|name| (id, name)));
                id
            }
        };
        self.draft.record_for(IfcProjectLibrary, &key(self.library, it.id()), |_| id)
    }

    /// A path in the library counts from the library's folder, and must now count from the model's.
    fn moved_location(&self, it: Instance) -> Option<String> {
        let Some(Destination::Relative(path)) = locations::destination(it) else { return None };
        let folder = uri::relative_path(self.draft.model_folder.as_deref()?, &self.library.path)?;
        let (folder, _) = folder.rsplit_once('/')?;
        let fragment = locations::fragment(it).map_or(String::new(), |fragment| format!("#{fragment}"));
        Some(locations::written(&format!("{folder}/{path}{fragment}"), self.draft.view().schema))
    }

    fn write(&mut self, it: Instance<'a>, id: u64) -> Result<(), String> {
        let schema = self.draft.view().schema;
        if !it.is_well_formed() {
            return Err(format!("{it} is damaged"));
        }
        let entity =
            schema.entity(it.entity.name).filter(|entity| entity.attributes.len() == it.entity.attributes.len());
        let entity = entity
            .ok_or_else(|| format!("{it} is an {}, which {} lacks or writes otherwise", it.entity.name, schema.name))?;
        self.converter.refuse_mixed_parameters(&self.draft.view(), it)?;
        let shared = Dependent::of_entity(it.schema(), it.entity, &COPIED).filter(|row| row.is_shared(it.schema()));
        let location = if it.is_any(&locations::HOLDERS) { self.moved_location(it) } else { None };
        let mut values = Vec::new();
        for (attribute, target) in it.entity.attributes.iter().zip(entity.attributes) {
            values.push(match attribute.name {
                GlobalId if !it.is(IfcTypeObject) => format!("'{}'", self.draft.global_id()),
                OwnerHistory => self.draft.writer().owner_history(),
                Name if self.new_names.contains_key(&id) => strings::quote(&self.new_names[&id]),
                // Its members join it as they are copied.
                name if shared.is_some_and(|row| row.subject == name) => {
                    if target.optional { "$" } else { "()" }.to_owned()
                }
                Location if location.is_some() => strings::quote(location.as_deref().unwrap_or_default()),
                _ => self.value(it, attribute, target)?,
            });
        }
        self.draft.writer().add_line(format!("#{id}={}({});", entity.name.keyword(), values.join(",")));
        if it.entity.name == IfcGeometricRepresentationContext
            && let Some(project) = self.draft.view().first(IfcProject).map(Instance::id)
        {
            self.draft.add_members(project, RepresentationContexts, [id]);
        }
        Ok(())
    }

    fn value(&mut self, it: Instance<'a>, attribute: &Attribute, target: &Attribute) -> Result<String, String> {
        let (text, schema) = (it.get(attribute.name).source(), self.draft.view().schema);
        let lacks = |what: &str| format!("{it} has {what}, which {} lacks", schema.name);
        let mut ty = target.ty.get();
        let mut written = String::new();
        for token in Lexer::new(text, 0) {
            let source = &text[token.span()];
            match token.kind {
                Kind::Comment => {}
                Kind::Id => {
                    let other = self
                        .source
                        .instance(parse_id(source))
                        .ok_or_else(|| format!("{it} refers to {source}, which is not defined once"))?;
                    written += &format!("#{}", self.id_for(other));
                }
                Kind::Keyword => {
                    ty = TypeName::parse(source)
                        .and_then(|name| schema.named_type(name))
                        .ok_or_else(|| lacks(source))?;
                    written += source;
                }
                Kind::Enumeration
                    if !innermost(ty)
                        .values()
                        .iter()
                        .any(|value| source.trim_matches('.').eq_ignore_ascii_case(value)) =>
                {
                    return Err(lacks(source));
                }
                // The two files need not have one encoding.
                Kind::String if !source.is_ascii() => {
                    written += &strings::quote(&strings::decode(&source[1..source.len() - 1]))
                }
                Kind::Real | Kind::LooseReal | Kind::Integer => {
                    match (self.converter.of(&self.draft.view(), it, attribute.name, innermost(ty))?, source.parse()) {
                        (Some(conversion), Ok(number)) => written += &real(conversion.apply(number)),
                        _ => written += source,
                    }
                }
                _ => written += source,
            }
        }
        Ok(written)
    }
}

fn innermost(ty: &'static Type) -> &'static Type {
    ty.element().map_or(ty, innermost)
}
