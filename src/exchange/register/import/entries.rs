//! Which entry of the register each row is about. One that the model lacks is made.

use super::headings::Role;
use super::known::{CODE_ABOVE, Key, NAME, REVISION, Traits, filed, folded};
use super::mentions::leading_id;
use super::{Entry, Import};
use crate::edits::register::documents;
use crate::exchange::register::Register;
use crate::exchange::register::columns::Heading;
use crate::exchange::register::rows::BEFORE_REVISION;
use crate::exchange::tables::plain;
use crate::ifc::libraries::trimmed;
use crate::ifc::{locations, register};
use crate::schema::{TypeName, names::*};
use crate::text::{uri, words};
use foldhash::{HashMap, HashSet};

/// What a row says of its entry.
pub struct Wanted {
    pub row: usize,
    pub entity: TypeName,
    pub key: Key,
    traits: Traits,
    id: Option<u64>,
    /// It supersedes a revision of its own number, or is superseded by one.
    has_other_revision: bool,
}

/// Bonsai gives every document the number `X`.
fn is_placeholder(key: &Key) -> bool {
    matches!(key, Key::Whole(number) if number.is_empty() || number == "X")
}

impl Import<'_, '_> {
    pub(super) fn find_entries(&mut self) {
        let (mut wholes, mut parts, mut foreign) = (Vec::new(), Vec::new(), Vec::new());
        for row in self.rows_for_this_model() {
            if self.is_no_entry(row) {
                self.passed_over.push(self.table.row_number(row));
                continue;
            }
            if self.columns.is_foreign(row) {
                foreign.push(row);
                continue;
            }
            if let Some(id) = self.text(Heading::Id, row).and_then(leading_id) {
                self.known.rows_by_id.entry(id).or_insert(row);
            }
            match self.entity_of(row) {
                Some(entity) if entity == self.register.entities()[0] => wholes.push((row, entity)),
                Some(entity) => parts.push((row, entity)),
                None => {}
            }
        }
        let wanted = Vec::from_iter(wholes.into_iter().filter_map(|(row, entity)| self.wanted(row, entity, None)));
        // A table of records says which references there are.
        let parts_are_listed = !parts.is_empty()
            || self.columns.get(Heading::Id.into()).is_some() && self.columns.get(Heading::Entity.into()).is_some();
        self.match_rows(&wanted, !parts_are_listed);
        self.find_in_cobie(&foreign);
        let scopes = self.wholes_of(&parts);
        let scoped =
            parts.into_iter().zip(scopes).filter_map(|((row, entity), whole)| self.wanted(row, entity, whole?));
        let wanted_parts = Vec::from_iter(scoped);
        self.match_rows(&wanted_parts, false);

        let mut with_parts = HashSet::from_iter(self.entries.iter().flatten().filter_map(|entry| entry.whole));
        for wanted in wanted.iter().filter(|wanted| wanted.entity == IfcDocumentInformation) {
            let (Some(entry), Key::Whole(number)) = (self.entries[wanted.row], &wanted.key) else { continue };
            if let Some(&own) = self.known.with_key(&Key::Part(Some(entry.id), number.clone())).first() {
                documents::adopt_reference(self.draft, entry.id, own);
            } else if self.stored(entry.id).is_none()
                && parts_are_listed
                && wanted.id.is_none()
                && with_parts.insert(entry.id)
            {
                documents::give_reference(self.draft, entry.id, number);
            }
        }
    }

    fn entity_of(&mut self, row: usize) -> Option<TypeName> {
        let entities = self.register.entities();
        let Some(text) = self.text(Heading::Entity, row) else {
            let is_part = self.register != Register::Documents && self.text(Heading::Identification, row).is_some();
            return Some(entities[usize::from(is_part)]);
        };
        let entity = entities.iter().copied().find(|entity| plain(entity.as_str()) == plain(text));
        if entity.is_none() {
            self.refuse(
                Heading::Entity,
                row,
                format!("{} is not {}", words::quoted(text), words::join(entities, "or")),
            );
        }
        entity
    }

    fn wanted(&mut self, row: usize, entity: TypeName, whole: Option<u64>) -> Option<Wanted> {
        let mut cell = |heading| self.text(heading, row).map(str::to_owned);
        let (number, mut name) = (cell(Heading::Identification), cell(Heading::Name));
        let id = cell(Heading::Id).as_deref().and_then(leading_id);
        let (revision, parent, system) = (cell(Heading::Revision), cell(Heading::Parent), cell(Heading::System));
        let cites_own_number = |text: String| {
            let is_own =
                |cited: &str| Some(cited.trim().split(BEFORE_REVISION).next().unwrap_or_default()) == number.as_deref();
            text.split([';', ',', '\n']).any(is_own)
        };
        let has_other_revision =
            [Heading::Supersedes, Heading::SupersededBy].into_iter().filter_map(cell).any(cites_own_number);
        let is_whole = entity == self.register.entities()[0];
        let key = match entity {
            IfcDocumentInformation => Key::Whole(number.unwrap_or_default()),
            _ if is_whole => {
                if name.as_ref().zip(system.as_ref()).is_some_and(|(name, system)| folded(name) != folded(system)) {
                    self.refuse(Heading::Identification, row, "this row has no code");
                    return None;
                }
                name = name.or(system);
                Key::Whole(folded(name.as_deref().unwrap_or_default()))
            }
            _ => {
                let location = self.location(row).map(|given| locations::written(&given, self.view.schema));
                let path =
                    location.map(|text| uri::decoded_path(&text).filter(|_| !text.contains("://")).unwrap_or(text));
                Key::Part(whole, number.or(path).or(name.clone()).unwrap_or_default())
            }
        };
        let key = self.unmangled(key, row, name.as_deref())?;
        let above = parent.filter(|_| !is_whole && self.register == Register::Classifications);
        Some(Wanted {
            row,
            entity,
            key,
            traits: [revision.filter(|_| is_whole), above.map(|text| self.code_in(&text)), name],
            id,
            has_other_revision,
        })
    }

    /// A spreadsheet makes 12 of the number `0012`. The name tells whether that is what has happened.
    fn unmangled(&mut self, key: Key, row: usize, name: Option<&str>) -> Option<Key> {
        let column =
            self.columns.filled(Heading::Identification.into(), row).filter(|_| self.known.with_key(&key).is_empty());
        let Some(column) = column else { return Some(key) };
        let alike =
            self.known.with_its_value(&key).iter().find(|other| column.shows_mangled(row, &other.text().into()));
        let Some(other) = alike.cloned() else { return Some(key) };
        let Some(name) = name else {
            let cause = format!(
                "this may be what a spreadsheet made of {}; write that, or give a name",
                words::quoted(other.text())
            );
            self.refuse(Heading::Identification, row, cause);
            return None;
        };
        let has_name = self.known.with_key(&other).iter().any(|&id| self.known.trait_of(id, NAME) == Some(name));
        Some(if has_name { other } else { key })
    }

    /// Rows with one key are about one entry, unless a trait tells them apart.
    fn match_rows(&mut self, all: &[Wanted], gives_references: bool) {
        let mut groups: HashMap<&Key, Vec<&Wanted>> = HashMap::default();
        for wanted in all {
            groups.entry(&wanted.key).or_default().push(wanted);
        }
        let has_row_for_each = self.columns.get(Heading::Entity.into()).is_some() && !self.columns.is_cobie;
        let tellers: HashMap<&Key, [bool; 3]> =
            groups.iter().map(|(&key, group)| (key, telling_traits(key, group, has_row_for_each))).collect();
        let mut made: HashMap<(&Key, Traits), Entry> = HashMap::default();
        let mut new_entries = Vec::new();
        for wanted in all {
            let telling = tellers[&wanted.key];
            let entry = match self.stored_entry(wanted, telling) {
                Ok(Some(id)) => Ok(self.known.entry(id)),
                Ok(None) => {
                    let traits = std::array::from_fn(|which| wanted.traits[which].clone().filter(|_| telling[which]));
                    match made.get(&(&wanted.key, traits.clone())) {
                        Some(&entry) => Ok(entry),
                        None => self.make(wanted, telling.contains(&true), gives_references).inspect(|&entry| {
                            made.insert((&wanted.key, traits), entry);
                            new_entries.push((entry, wanted));
                        }),
                    }
                }
                Err(cause) => Err(cause),
            };
            match entry {
                Ok(entry) => self.entries[wanted.row] = Some(entry),
                Err(cause) => self.refuse(Heading::Identification, wanted.row, cause),
            }
        }
        for (entry, wanted) in new_entries {
            self.known.add(entry, wanted.key.clone(), wanted.traits.clone());
        }
    }

    fn stored_entry(&mut self, wanted: &Wanted, telling: [bool; 3]) -> Result<Option<u64>, String> {
        if let Some(id) = wanted.id.filter(|&id| self.is_meant_by_id(id, wanted)) {
            return Ok(Some(id));
        }
        let mut candidates = match (&wanted.key, &wanted.traits[NAME]) {
            (Key::Whole(number), Some(name)) if number.is_empty() => {
                self.known.by_name.get(&folded(name)).cloned().unwrap_or_default()
            }
            (key, _) => {
                match wanted.traits[REVISION].as_deref().map(|revision| self.known.with_revision(key, revision)) {
                    Some(found) if !found.is_empty() || telling[REVISION] => found.to_vec(),
                    _ => self.known.with_key(key).to_vec(),
                }
            }
        };
        for (which, given) in wanted.traits.iter().enumerate() {
            let agrees = |id: &u64| self.known.trait_of(*id, which) == given.as_deref();
            if telling[which] && (which != CODE_ABOVE || !self.view.schema.is_ifc2x3())
                || given.is_some() && candidates.iter().any(agrees)
            {
                candidates.retain(agrees);
            }
        }
        if candidates.len() <= 1 {
            return Ok(candidates.pop());
        }
        let roles = Vec::from_iter(
            self.columns.all.iter().map(|(role, _)| *role).filter(|role| *role != Role::Listed(Heading::Id)),
        );
        let is_as_listed = |id: &u64| !roles.iter().any(|&role| self.is_news(role, wanted.row, *id));
        if let Some(same) = candidates.iter().copied().find(is_as_listed) {
            return Ok(Some(same));
        }
        let is_current = |id: &&u64| self.stored(**id).is_some_and(|it| register::superseded_by(it).is_empty());
        match Vec::from_iter(candidates.iter().filter(is_current))[..] {
            [&current] => Ok(Some(current)),
            _ => {
                let ids = words::join(candidates.iter().map(|id| format!("#{id}")), "or");
                Err(format!("this may be {ids}; tell them apart by a column Revision, Name or Id"))
            }
        }
    }

    /// An id may come from another model, so it counts only where the rest agrees. It lets a row number a document
    /// that had no number, and move a reference to another file.
    fn is_meant_by_id(&mut self, id: u64, wanted: &Wanted) -> bool {
        let Some(it) = self.stored(id).filter(|it| it.entity.name == wanted.entity && it.is_well_formed()) else {
            return false;
        };
        let (_, key) = filed(it);
        let number = trimmed(register::identification(it));
        if self.known.rows_by_id.get(&id) != Some(&wanted.row) {
            return false;
        }
        let with_key = self.known.with_key(&wanted.key);
        let differences = |id: u64| {
            let differs = |(which, given): &(usize, &Option<String>)| {
                given.is_some() && self.known.trait_of(id, *which) != given.as_deref()
            };
            wanted.traits.iter().enumerate().filter(differs).count()
        };
        if key == wanted.key {
            return differences(id) == 0 || with_key.iter().all(|&other| differences(other) >= differences(id));
        }
        match (&key, &wanted.key) {
            _ if !with_key.is_empty() => false,
            (Key::Part(whole, _), Key::Part(wanted_whole, _)) => {
                // A document that this table has made cannot have had the reference.
                let is_stored = wanted_whole.is_none_or(|whole| self.stored(whole).is_some());
                let may_move = number.is_some() && self.register != Register::Classifications && is_stored;
                number.as_deref() == self.text(Heading::Identification, wanted.row)
                    && (whole == wanted_whole || may_move)
            }
            _ => is_placeholder(&key) && self.known.trait_of(id, NAME) == wanted.traits[NAME].as_deref(),
        }
    }

    fn make(&mut self, wanted: &Wanted, has_namesakes: bool, gives_reference: bool) -> Result<Entry, String> {
        let name = wanted.traits[NAME].as_deref();
        let (id, entity, whole) = match &wanted.key {
            Key::Whole(number) if wanted.entity == IfcDocumentInformation => {
                if number.is_empty() {
                    return Err(
                        "a new document needs a number; `--column HEADING=Identification` names its column".into()
                    );
                }
                if self.table.texts_in(wanted.row).len() == 1 && self.columns.all.len() > 1 {
                    return Err(format!(
                        "this row has nothing but {}, and a new document needs a name",
                        words::quoted(number)
                    ));
                }
                if let Some(other) = self.known.spellings.get(&folded(number))
                    && self.known.with_key(&wanted.key).is_empty()
                {
                    return Err(format!("the model has {}; write the number so", words::quoted(other)));
                }
                let id = documents::new(self.draft, number, name.unwrap_or_default());
                if name.is_none() {
                    self.nameless.push((id, words::quoted(number)));
                }
                if gives_reference {
                    documents::give_reference(self.draft, id, number);
                }
                (id, wanted.entity, None)
            }
            Key::Whole(_) => (
                self.make_whole(name.ok_or("this row has neither a code nor a name")?, has_namesakes),
                wanted.entity,
                None,
            ),
            Key::Part(_, key) if key.is_empty() => return Err("this row has no number, location or name".into()),
            &Key::Part(whole, _) if self.register == Register::Classifications => {
                (self.make_code(wanted.row, whole), IfcClassificationReference, whole)
            }
            &Key::Part(whole, _) => {
                (documents::new_reference(self.draft, wanted.entity, whole, &[]), wanted.entity, whole)
            }
        };
        Ok(Entry { id, entity, whole })
    }
}

fn telling_traits(key: &Key, group: &[&Wanted], has_row_for_each: bool) -> [bool; 3] {
    let mut telling =
        std::array::from_fn(|which| varies(group.iter().filter_map(|wanted| wanted.traits[which].as_ref())));
    // Otherwise two names for one number are a slip, which is refused.
    let are_different_records = has_row_for_each || varies(group.iter().filter_map(|wanted| wanted.id));
    let has_revisions = group.iter().any(|wanted| wanted.traits[REVISION].is_some());
    telling[REVISION] |= has_revisions && group.iter().any(|wanted| wanted.has_other_revision)
        || are_different_records && varies(group.iter().map(|wanted| &wanted.traits[REVISION]));
    telling[NAME] &= (is_placeholder(key) || are_different_records) && !telling[REVISION] && !telling[CODE_ABOVE];
    telling
}

fn varies(mut values: impl Iterator<Item = impl PartialEq>) -> bool {
    values.next().is_some_and(|first| values.any(|other| other != first))
}
