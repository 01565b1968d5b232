//! Entities, predefined types and attributes that no model has.

use super::{Review, literals, parts, slip_for};
use crate::checks::ids::file::xml::{Element, Written};
use crate::checks::ids::{AttributeFacet, Constraint, EntityFacet, Facet, Specification};
use crate::schema::{Entity, Release, SCHEMAS, TypeName, names::*, nearest};
use crate::text::words::{join, quoted};

impl Review {
    /// What a name stands for in the releases at hand. In IFC2X3, IDS calls equipment as IFC4 does.
    fn definitions(&self, name: TypeName) -> Vec<&'static Entity> {
        let mut found = Vec::new();
        for schema in &self.schemas {
            let has_type = || TypeName::parse(&format!("{name}Type")).is_some_and(|it| schema.entity(it).is_some());
            match schema.entity(name) {
                Some(entity) => found.push(entity),
                None if schema.is_ifc2x3() && has_type() => found.extend(Release::Ifc4.schema().entity(name)),
                None => {}
            }
        }
        found
    }

    fn has_instances(&self, name: TypeName) -> bool {
        self.definitions(name).iter().any(|entity| !entity.is_abstract)
    }

    fn entities_named(&self, wanted: &Constraint) -> Vec<TypeName> {
        let mut names = if wanted.values.is_empty() {
            Vec::from_iter(TypeName::all().filter(|name| wanted.matches_text(name.keyword())))
        } else {
            Vec::from_iter(wanted.values.iter().filter_map(|value| TypeName::parse(value)))
        };
        names.sort_unstable();
        names.dedup();
        names.retain(|&name| self.has_instances(name));
        names
    }

    pub(super) fn subjects_of(&self, specification: &Specification) -> Vec<TypeName> {
        let named = specification.applicability.iter().find_map(|facet| match facet {
            Facet::Entity(facet) => Some(self.entities_named(&facet.name)),
            _ => None,
        });
        named.unwrap_or_default()
    }

    pub(super) fn entity(&mut self, element: Element, facet: &EntityFacet) {
        for written in literals(element.child("name")) {
            if !self.is_full() {
                self.entity_name(&written, &facet.name);
            }
        }
        let named = self.entities_named(&facet.name);
        if named.is_empty() {
            for pattern in parts(element.child("name"), &["pattern"]) {
                let problem =
                    "matches no entity that can have instances; IDS names them in upper case, as in IFCWALL.*";
                self.warn(pattern.span, format!("the pattern {} {problem}", quoted(&pattern.text)));
            }
        }
        let entities = named.into_iter().flat_map(|name| self.definitions(name));
        let attributes = entities.filter_map(|entity| entity.attribute(PredefinedType));
        let words = Vec::from_iter(attributes.flat_map(|attribute| attribute.ty.get().values()).copied());
        // Any other word may be the name of a user-defined type.
        for written in literals(element.child("predefinedType")) {
            if !self.is_full()
                && !words.contains(&written.text.as_str())
                && let Some(meant) = slip_for(&written.text, words.iter().copied())
            {
                let problem =
                    format!("{} is no predefined type, and matches only a user-defined one", quoted(&written.text));
                self.correct(&written, problem, Some(meant));
            }
        }
    }

    fn entity_name(&mut self, written: &Written, wanted: &Constraint) {
        let text = written.text.trim();
        let is_entity = |name: &TypeName| SCHEMAS.iter().any(|schema| schema.entity(*name).is_some());
        let Some(name) = TypeName::parse(text).filter(is_entity) else {
            let entities = self.schemas.iter().flat_map(|schema| schema.entities).filter(|it| !it.is_abstract);
            let keywords = entities.map(|entity| entity.name.keyword());
            let meant = nearest(text, keywords.clone()).or_else(|| nearest(&format!("IFC{text}"), keywords));
            return self.correct(
                written,
                format!("{} is no entity of IFC, so it matches nothing", quoted(text)),
                meant,
            );
        };
        if self.has_instances(name) {
            return;
        }
        if self.definitions(name).is_empty() {
            // A list may name an entity of each release, so that one file serves them all.
            if self.entities_named(wanted).is_empty() {
                self.warn(written.span, format!("{text} is no entity of {}, which ifcVersion names", self.releases()));
            }
            return;
        }
        let family = self.schemas.iter().flat_map(|schema| schema.family(name)).filter(|it| !it.is_abstract);
        let mut left_out = Vec::from_iter(family.map(|it| it.name.keyword()).filter(|it| !wanted.matches_text(it)));
        left_out.sort_unstable();
        left_out.dedup();
        if !left_out.is_empty() {
            let problem = format!("{text} is abstract and IDS does not match subtypes, so it matches nothing");
            self.warn(written.span, format!("{problem}; enumerate those that are meant: {}", join(left_out, "or")));
        }
    }

    pub(super) fn attribute(&mut self, element: Element, facet: &AttributeFacet) {
        let entities = match self.subjects.is_empty() {
            true => Vec::from_iter(self.schemas.iter().flat_map(|schema| schema.entities)),
            false => Vec::from_iter(self.subjects.iter().flat_map(|&name| self.definitions(name))),
        };
        let attributes = || entities.iter().flat_map(|entity| entity.attributes);
        let written_ones = || attributes().filter(|attribute| !attribute.derived);
        let owner = match self.subjects.is_empty() {
            true => "any entity".to_owned(),
            false => format!("an {}", join(&self.subjects, "or")),
        };
        for written in literals(element.child("name")) {
            let text = written.text.as_str();
            if self.is_full() || written_ones().any(|attribute| attribute.name.as_str() == text) {
                continue;
            }
            let mut inverses = entities.iter().flat_map(|entity| entity.inverses);
            if attributes().any(|it| it.name.as_str() == text) || inverses.any(|it| it.name.as_str() == text) {
                self.warn(written.span, format!("{text} is not written in a file but derived, so IDS cannot check it"));
                continue;
            }
            let meant = nearest(text, written_ones().map(|attribute| attribute.name.as_str()));
            let problem =
                format!("{} is no attribute of {owner} in {}, so it matches nothing", quoted(text), self.releases());
            self.correct(&written, problem, meant);
        }
        let matching = written_ones().filter(|attribute| facet.name.matches_text(attribute.name.as_str()));
        let mut types = Vec::from_iter(matching.map(|attribute| attribute.ty.get()));
        types.sort_by_key(|&ty| std::ptr::from_ref(ty));
        types.dedup_by_key(|ty| std::ptr::from_ref(*ty));
        if types.is_empty() {
            for pattern in parts(element.child("name"), &["pattern"]) {
                self.warn(
                    pattern.span,
                    format!("the pattern {} matches no attribute of {owner}", quoted(&pattern.text)),
                );
            }
            return;
        }
        self.values(element.child("value"), &types);
    }
}
