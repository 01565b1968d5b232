//! Properties, held to the standard sets.

use super::{Review, literals, slip_for};
use crate::checks::ids::PropertyFacet;
use crate::checks::ids::file::xml::Element;
use crate::schema::{SCHEMAS, StandardProperty, StandardSet, Type, TypeName, names::*, nearest};
use crate::text::starts_ignoring_case;
use crate::text::words::{join, quoted};

/// The type of a standard property's values, where the tables give one.
fn value_type(property: &StandardProperty) -> Option<TypeName> {
    match property.entity? {
        IfcQuantityLength => Some(IfcLengthMeasure),
        IfcQuantityArea => Some(IfcAreaMeasure),
        IfcQuantityVolume => Some(IfcVolumeMeasure),
        IfcQuantityWeight => Some(IfcMassMeasure),
        IfcQuantityTime => Some(IfcTimeMeasure),
        IfcPropertyEnumeratedValue => Some(IfcLabel),
        IfcPropertySingleValue | IfcPropertyListValue | IfcPropertyBoundedValue => property.value_type,
        // A table has two types, and IFC4 gives some lengths and areas as counts by mistake.
        _ => None,
    }
}

impl Review {
    pub(super) fn property(&mut self, element: Element, facet: &PropertyFacet) {
        let sets = self.standard_sets(element);
        let standard = self.standard_properties(element, &sets);
        let usual: Option<Vec<TypeName>> = standard.iter().map(|property| value_type(property)).collect();
        let mut usual = usual.unwrap_or_default();
        usual.sort_unstable();
        usual.dedup();
        if let Some(data_type) = facet.data_type {
            self.data_type(element, facet, data_type, &usual);
        }
        let names = facet.data_type.map_or(usual, |name| vec![name]);
        let types = names.iter().flat_map(|&name| SCHEMAS.iter().filter_map(move |schema| schema.named_type(name)));
        self.values(element.child("value"), &Vec::from_iter(types));

        if standard.is_empty() || standard.iter().any(|property| property.values.is_empty()) {
            return;
        }
        let mut words = Vec::from_iter(standard.iter().flat_map(|property| property.values.iter().copied()));
        words.sort_unstable();
        words.dedup();
        for written in literals(element.child("value")).iter().filter(|it| !words.contains(&it.text.as_str())) {
            let (name, listed) = (facet.name.as_name(), join(&words, "or"));
            let problem = format!("the standard gives {name} the values {listed}, but not {}", quoted(&written.text));
            self.correct(written, problem, nearest(&written.text, words.iter().copied()));
        }
    }

    /// The sets that the facet names, in each release. None if it may also mean a set of the client's own.
    fn standard_sets(&mut self, element: Element) -> Vec<&'static StandardSet> {
        let (mut sets, mut are_all_standard) = (Vec::new(), true);
        for written in literals(element.child("propertySet")) {
            let name = written.text.as_str();
            // IFC2X3 has no standard quantity sets, and exporters write those of later releases.
            let lacks_quantities = starts_ignoring_case(name, "Qto") && self.schemas.iter().all(|it| it.is_ifc2x3());
            let looks_standard = starts_ignoring_case(name, "Pset") || starts_ignoring_case(name, "Qto");
            if !looks_standard || self.is_full() {
                are_all_standard = false;
                continue;
            }
            let schemas = if lacks_quantities { Vec::from_iter(SCHEMAS.iter()) } else { self.schemas.clone() };
            let found = Vec::from_iter(schemas.iter().filter_map(|schema| schema.standard_set(name)));
            if !found.is_empty() {
                sets.extend(found);
                continue;
            }
            are_all_standard = false;
            let all = schemas.iter().flat_map(|schema| schema.standard_sets()).map(|set| set.name);
            let problem = format!("{} is no standard set of {}", quoted(name), self.releases());
            match slip_for(name, all.clone()) {
                Some(meant) => self.correct(&written, problem, Some(meant)),
                None if name.starts_with("Pset_") || name.starts_with("Qto_") => {
                    let advice = nearest(name, all).map_or(String::new(), |near| format!("; the nearest is {near}"));
                    self.warn(written.span, format!("{problem}, though its prefix is reserved for those{advice}"));
                }
                None => {}
            }
        }
        if are_all_standard { sets } else { Vec::new() }
    }

    /// As `standard_sets`, for the properties in them.
    fn standard_properties(
        &mut self,
        element: Element,
        sets: &[&'static StandardSet],
    ) -> Vec<&'static StandardProperty> {
        let Some(first) = sets.first() else { return Vec::new() };
        let (mut properties, mut are_all_standard) = (Vec::new(), true);
        for written in literals(element.child("baseName")) {
            let found = Vec::from_iter(sets.iter().filter_map(|set| set.property(&written.text)));
            if found.is_empty() && !self.is_full() {
                are_all_standard = false;
                let all = sets.iter().flat_map(|set| &set.properties).map(|property| property.name);
                let problem = format!("{} has no {} in {}", first.name, quoted(&written.text), self.releases());
                self.correct(&written, problem, nearest(&written.text, all));
            }
            properties.extend(found);
        }
        if are_all_standard { properties } else { Vec::new() }
    }

    fn data_type(&mut self, element: Element, facet: &PropertyFacet, given: TypeName, usual: &[TypeName]) {
        let Some(written) = element.written_attribute("dataType") else { return };
        let keyword = given.keyword();
        let types = Vec::from_iter(self.schemas.iter().filter_map(|schema| schema.named_type(given)));
        let standard = usual.first().map(|name| name.keyword());
        if !usual.is_empty() && !usual.contains(&given) {
            let (set, name) = (facet.set.as_name(), facet.name.as_name());
            let problem = format!("the standard makes {set}.{name} an {}, not an {given}", join(usual, "or"));
            self.correct(&written, problem, standard);
        } else if types.iter().all(|ty| matches!(ty, Type::Select { .. })) {
            let problem = format!("no value is an {given} in {}, so it matches nothing", self.releases());
            self.correct(&written, problem, standard);
        } else if written.text != keyword {
            self.correct(&written, "IDS names data types in upper case".to_owned(), Some(keyword));
        }
    }
}
