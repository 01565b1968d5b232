//! Warnings about a usable IDS file: what in it no model can match, and what in it has no effect.
//! None of them changes a verdict.

mod names;
mod properties;
#[cfg(test)]
mod tests;
mod values;

use super::xml::{Element, Written};
use crate::checks::ids::{Cardinality, Facet, IDS_FILE, Specification};
use crate::checks::{Finding, Fix};
use crate::schema::{Release, SCHEMAS, Schema, TypeName};
use crate::text::words::{join, quoted};
use crate::text::{Span, excerpt};
use std::sync::Arc;

/// Looking for the nearest name is slow, and nobody reads more.
const MAX_WARNINGS: usize = 1000;
const VERSIONS: [(&str, Release); 3] =
    [("IFC2X3", Release::Ifc2x3), ("IFC4", Release::Ifc4), ("IFC4X3_ADD2", Release::Ifc4x3)];

#[derive(Default)]
struct Review {
    warnings: Vec<Finding>,
    /// The releases that the specification at hand is written for.
    schemas: Vec<&'static Schema>,
    /// The entities that it applies to. Empty if it does not say.
    subjects: Vec<TypeName>,
}

pub fn warnings(root: Element, specifications: &[Arc<Specification>]) -> Vec<Finding> {
    let mut review = Review::default();
    let lists = Vec::from_iter(root.children().filter(|child| child.name() == "specifications"));
    review.repeats(root, "specifications");
    for element in lists.iter().copied().chain([root]) {
        review.stray_attributes(element);
    }
    for (element, specification) in lists.iter().flat_map(|list| list.children()).zip(specifications) {
        if !review.is_full() {
            review.specification(element, specification);
        }
    }
    review.warnings.sort_by_key(|warning| warning.span);
    review.warnings
}

impl Review {
    fn is_full(&self) -> bool {
        self.warnings.len() >= MAX_WARNINGS
    }

    fn add(&mut self, finding: Finding) {
        // One mistake gets one warning.
        if !self.is_full() && self.warnings.iter().all(|known| known.span != finding.span) {
            self.warnings.push(finding);
        }
    }

    fn warn(&mut self, span: Span, message: String) {
        self.add(Finding::new(&IDS_FILE, span, excerpt(&message, 600)));
    }

    /// A warning that ends with the right form, if that is known.
    fn correct(&mut self, written: &Written, problem: String, right: Option<&str>) {
        let Some(right) = right else { return self.warn(written.span, problem) };
        let title = format!("write {}", excerpt(right, 80));
        let finding = Finding::new(&IDS_FILE, written.span, format!("{}; {title}", excerpt(&problem, 500)));
        self.add(finding.fix(Fix::new(title, written.span, quick_xml::escape::escape(right)).one_at_a_time()));
    }

    /// `IFC2X3 or IFC4`
    fn releases(&self) -> String {
        if self.schemas.len() >= VERSIONS.len() {
            return "IFC".to_owned();
        }
        join(self.schemas.iter().map(|schema| schema.name), "or")
    }

    fn stray_attributes(&mut self, element: Element) {
        for (name, span) in element.attribute_names() {
            let advice = if name == "schemaLocation" { "; write xsi:schemaLocation, and declare xsi" } else { "" };
            self.warn(span, format!("<{}> has no attribute {name}, so it is passed over{advice}", element.name()));
        }
    }

    fn repeats(&mut self, parent: Element, name: &str) {
        for repeat in parent.children().filter(|child| child.name() == name).skip(1) {
            self.warn(repeat.span(), format!("only the first <{name}> is read; move all into that one"));
        }
    }

    fn specification(&mut self, element: Element, specification: &Specification) {
        self.versions(element);
        self.repeats(element, "applicability");
        self.repeats(element, "requirements");
        self.subjects = self.subjects_of(specification);
        let facets = |name| element.child(name).into_iter().flat_map(Element::children);
        for (written, facet) in facets("applicability").zip(&specification.applicability) {
            if let Some(cardinality) = written.written_attribute("cardinality").filter(|it| it.text != "required") {
                let problem = "cardinality has no effect in <applicability>, where every facet must match";
                self.warn(cardinality.span, problem.to_owned());
            }
            self.facet(written, facet);
        }
        for (written, requirement) in facets("requirements").zip(&specification.requirements) {
            self.facet(written, &requirement.facet);
        }
        let problem = match (specification.cardinality, specification.requirements.is_empty()) {
            (Cardinality::Optional, true) => "has no requirements and needs no object, so every model passes",
            (Cardinality::Prohibited, false) => {
                "forbids its objects (maxOccurs is 0), so its requirements are not checked"
            }
            _ => return,
        };
        self.warn(element.span(), format!("{} {problem}", quoted(&specification.name)));
    }

    fn versions(&mut self, specification: Element) {
        self.schemas.clear();
        if let Some(written) = specification.written_attribute("ifcVersion") {
            self.schemas.extend(written.text.split([' ', ',', ';']).filter_map(Schema::nearest_to));
            let is_known = |word| VERSIONS.iter().any(|&(name, _)| name == word);
            if let Some(odd) = written.text.split_whitespace().find(|&word| !is_known(word)) {
                let is_meant = |release| self.schemas.iter().any(|schema| schema.release == release);
                let meant = Vec::from_iter(VERSIONS.iter().filter(|it| is_meant(it.1)).map(|it| it.0)).join(" ");
                let problem = format!("IDS knows the versions IFC2X3, IFC4 and IFC4X3_ADD2, but not {}", quoted(odd));
                self.correct(&written, problem, if meant.is_empty() { None } else { Some(&meant) });
            }
        }
        self.schemas.sort_by_key(|schema| schema.release);
        self.schemas.dedup_by_key(|schema| schema.release);
        if self.schemas.is_empty() {
            self.schemas.extend(SCHEMAS.iter());
        }
    }

    fn facet(&mut self, element: Element, facet: &Facet) {
        // The form of a pattern comes first, since a `^` is also why it matches no name.
        let holders = element.children().flat_map(|child| match child.name() {
            "entity" => Vec::from_iter(child.children()),
            _ => vec![child],
        });
        for holder in holders {
            self.form(holder);
        }
        match facet {
            Facet::Entity(facet) => self.entity(element, facet),
            Facet::PartOf(facet) => element.children().for_each(|whole| self.entity(whole, &facet.whole)),
            Facet::Attribute(facet) => self.attribute(element, facet),
            Facet::Property(facet) => self.property(element, facet),
            Facet::Classification(_) | Facet::Material(_) => {}
        }
    }
}

/// The values of the parts of a holder's restriction that are of these kinds.
fn parts(holder: Option<Element>, kinds: &[&str]) -> Vec<Written> {
    let all = holder.and_then(|holder| holder.child("restriction")).into_iter().flat_map(Element::children);
    all.filter(|part| kinds.contains(&part.name())).filter_map(|part| part.written_attribute("value")).collect()
}

/// The simple value of a holder such as `<name>`, or those that it enumerates.
fn literals(holder: Option<Element>) -> Vec<Written> {
    match holder.and_then(|holder| holder.child("simpleValue")) {
        Some(value) => vec![value.written_text()],
        None => parts(holder, &["enumeration"]),
    }
}

/// The candidate that differs from a name by case, spacing or one slip, and so is hardly a name of its own.
fn slip_for<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let plain = |text: &str| text.replace([' ', '_', '-'], "").to_ascii_uppercase();
    let meant = crate::schema::nearest(name, candidates)?;
    let allowed = if name.len() < 6 { 0 } else { 1 };
    if strsim::osa_distance(&plain(name), &plain(meant)) <= allowed { Some(meant) } else { None }
}
