//! The whole that each reference or code of the table belongs to, and the making of systems, libraries and codes.

use super::known::{Key, NAME, REVISION, folded};
use super::mentions::leading_id;
use super::{Entry, Import};
use crate::edits::register;
use crate::exchange::register::Register;
use crate::exchange::register::columns::Heading;
use crate::schema::{TypeName, names::*};
use crate::syntax::strings;
use crate::text::words::quoted;
use foldhash::HashMap;

/// No real tree of codes is deeper.
const MAX_DEPTH: usize = 64;

impl Import<'_, '_> {
    /// For each row, its whole or none. A row that is refused has nothing.
    pub(super) fn wholes_of(&mut self, parts: &[(usize, TypeName)]) -> Vec<Option<Option<u64>>> {
        let mut rows_by_code = HashMap::default();
        for &(row, _) in parts {
            if let Some(code) = self.text(Heading::Identification, row) {
                rows_by_code.entry(code).or_insert(row);
            }
        }
        let mut wholes = Vec::new();
        for &(row, _) in parts {
            let whole = match self.register {
                Register::Classifications => self.system_of(row, &rows_by_code),
                _ => self.owner_of(row),
            };
            wholes.push(whole.map_err(|(heading, cause)| self.refuse(heading, row, cause)).ok());
        }
        wholes
    }

    /// The document or library of a reference.
    fn owner_of(&mut self, row: usize) -> Result<Option<u64>, (Heading, String)> {
        if let Some(text) = self.text(Heading::Parent, row) {
            let is_new_library = self.register == Register::Libraries && leading_id(text).is_none();
            let whole = if is_new_library { self.named_whole(text, row) } else { self.mentioned_whole(text, None) };
            return whole.map(Some).map_err(|cause| (Heading::Parent, cause));
        }
        match self.text(Heading::System, row) {
            Some(name) if self.register == Register::Libraries => {
                self.named_whole(name, row).map(Some).map_err(|cause| (Heading::System, cause))
            }
            _ => Ok(self.whole_by_own_number(row).flatten()),
        }
    }

    /// The whole of the model's entry that the row can only be about.
    fn whole_by_own_number(&mut self, row: usize) -> Option<Option<u64>> {
        let code = self.text(Heading::Identification, row);
        let by_id = self.text(Heading::Id, row).and_then(leading_id).and_then(|id| self.stored(id));
        let own_code = |it| crate::ifc::libraries::trimmed(crate::ifc::register::identification(it));
        if let Some((entry, _)) =
            by_id.filter(|&it| own_code(it).as_deref() == code).and_then(|it| self.known.entries.get(&it.id()))
        {
            return Some(entry.whole);
        }
        self.only_whole_with(code?)
    }

    fn only_whole_with(&self, code: &str) -> Option<Option<u64>> {
        let mut wholes = self.known.by_code.get(code)?.iter().map(|&id| self.known.entry(id).whole);
        let first = wholes.next()?;
        if wholes.all(|other| other == first) { Some(first) } else { None }
    }

    /// A code's system is the one that it names, or else that of the code above it.
    fn system_of(
        &mut self,
        own_row: usize,
        rows_by_code: &HashMap<&str, usize>,
    ) -> Result<Option<u64>, (Heading, String)> {
        let mut row = own_row;
        let mut ambiguity = None;
        for _ in 0..MAX_DEPTH {
            if let Some(name) = self.text(Heading::System, row) {
                match self.named_whole(name, row) {
                    Ok(system) => return Ok(Some(system)),
                    Err(cause) => ambiguity = Some(cause),
                }
            }
            let Some(parent) = self.text(Heading::Parent, row) else { break };
            if let Some(above) = self.mentioned_by_id(parent).map(|id| self.known.entry(id)) {
                return Ok(if above.is_whole() { Some(above.id) } else { above.whole });
            }
            if let Some(above) = self.mentioned_row(parent).or(rows_by_code.get(parent).copied()) {
                row = above;
                continue;
            }
            if let Some(system) = self.only_whole_with(parent).or(self.mentioned_whole(parent, None).ok().map(Some)) {
                return Ok(system);
            }
            break;
        }
        if let Some(cause) = ambiguity {
            return Err((Heading::System, cause));
        }
        if let [only] = Vec::from_iter(self.entries.iter().flatten().take(2))[..]
            && self.columns.get(Heading::Entity.into()).is_none()
        {
            return Ok(Some(only.id));
        }
        if let Some(system) = self.whole_by_own_number(row) {
            return Ok(system);
        }
        if self.columns.is_uniclass {
            let mut names = self.known.wholes.iter().filter_map(|&id| self.known.trait_of(id, NAME));
            let name = names.find(|name| folded(name).starts_with("uniclass")).unwrap_or("Uniclass").to_owned();
            return self.named_whole(&name, row).map(Some).map_err(|cause| (Heading::System, cause));
        }
        // `list` leaves both cells empty for a code without a system.
        if self.columns.get(Heading::Entity.into()).is_some() {
            return Ok(None);
        }
        let libraries = self.draft.libraries();
        let code = self.text(Heading::Identification, row).unwrap_or_default();
        let with_code = Vec::from_iter(
            libraries.systems(None).into_iter().filter(|(_, system)| system.with_code(code).next().is_some()),
        );
        match (&with_code[..], &self.known.wholes[..]) {
            ([(_, system)], _) => {
                self.named_whole(&system.name, row).map(Some).map_err(|cause| (Heading::System, cause))
            }
            (_, &[only]) => Ok(Some(only)),
            _ => Err((
                Heading::System,
                format!("nothing says which system has {}; name it in a column System", quoted(code)),
            )),
        }
    }

    /// The system or library of a name, in the edition that the row gives. It is made if it is new.
    fn named_whole(&mut self, name: &str, row: usize) -> Result<u64, String> {
        let key = Key::Whole(folded(name));
        let edition = self.text(Heading::Revision, row);
        let mut found = self.known.with_key(&key).to_vec();
        if found.is_empty() {
            let entry = Entry { id: self.make_whole(name, false), entity: self.register.entities()[0], whole: None };
            self.known.add(entry, key, [None, None, Some(name.to_owned())]);
            return Ok(entry.id);
        }
        if found.len() > 1 && edition.is_some() {
            found.retain(|&id| self.known.trait_of(id, REVISION) == edition);
        }
        match found[..] {
            [only] => Ok(only),
            _ => Err(format!("several have the name {}; tell them apart by a column Edition or Version", quoted(name))),
        }
    }

    pub(super) fn make_whole(&mut self, name: &str, has_namesakes: bool) -> u64 {
        if self.register == Register::Classifications && !has_namesakes {
            return register::system(self.draft, name);
        }
        let name = strings::quote(name);
        let mut values = vec![(Name, name.as_str())];
        if self.view.schema.is_ifc2x3() {
            values.extend([(Source, "''"), (Edition, "''")]);
        }
        self.draft.writer().record(self.register.entities()[0], &values)
    }

    pub(super) fn make_code(&mut self, row: usize, system: Option<u64>) -> u64 {
        let code = self.text(Heading::Identification, row);
        match code.and_then(|code| self.copy_from_library(system?, code)) {
            Some(copy) => copy,
            None => register::new_code(self.draft, system, code),
        }
    }

    /// A code that the system's library has comes with its name and the codes above it.
    pub(super) fn copy_from_library(&mut self, system: u64, code: &str) -> Option<u64> {
        let libraries = self.draft.libraries();
        let edition = self.known.trait_of(system, REVISION);
        let mut listed = libraries.with_code(Some(self.known.trait_of(system, NAME)?), code);
        listed.retain(|it| edition.is_none() || it.system.edition.as_deref() == edition);
        let [only] = listed[..] else { return None };
        Some(register::copy_code(self.draft, only))
    }
}
