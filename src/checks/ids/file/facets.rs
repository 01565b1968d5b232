//! Reads the six facets and their values.

use super::xml::{Element, Problem};
use crate::checks::ids::{
    AttributeFacet, Bound, ClassificationFacet, Constraint, EntityFacet, Facet, Limit, MaterialFacet, PartOfFacet,
    Pattern, PropertyFacet,
};
use crate::ifc::spatial::{AGGREGATION, CONTAINMENT, FILLING, GROUPING, Link, NESTING, VOIDING};
use crate::schema::TypeName;
use crate::text::words::quoted;
use foldhash::{HashMap, HashSet};
use std::sync::Arc;

pub const NAMES: [&str; 6] = ["entity", "partOf", "classification", "attribute", "property", "material"];
pub const BOUNDS: [&str; 4] = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"];
const MAX_PATTERNS: usize = 1000;

#[derive(Default)]
pub struct FacetReader {
    patterns: HashMap<String, Arc<Pattern>>,
}

impl FacetReader {
    pub fn facet(&mut self, element: Element) -> Result<Facet, Problem> {
        if let Some(sign) = draft_sign(element) {
            return Err(element.older_draft(&sign));
        }
        let allows = |children: &[&str], own: &[&str]| {
            element.allows_once(children, &[own, &["cardinality", "instructions", "uri"]].concat())
        };
        Ok(match element.name() {
            "entity" => Facet::Entity(self.entity(element)?),
            "partOf" => {
                allows(&["entity"], &["relation"])?;
                Facet::PartOf(PartOfFacet {
                    whole: self.entity(element.required_child("entity")?)?,
                    links: links(element)?,
                })
            }
            "classification" => {
                allows(&["value", "system"], &[])?;
                let (system, value) = (self.optional(element, "system")?, self.optional(element, "value")?);
                Facet::Classification(ClassificationFacet { system, value })
            }
            "attribute" => {
                allows(&["name", "value"], &[])?;
                let name = self.constraint(element.required_child("name")?)?;
                Facet::Attribute(AttributeFacet { name, value: self.optional(element, "value")? })
            }
            "property" => {
                allows(&["propertySet", "baseName", "value"], &["dataType"])?;
                Facet::Property(PropertyFacet {
                    set: self.constraint(element.required_child("propertySet")?)?,
                    name: Arc::new(self.constraint(element.required_child("baseName")?)?),
                    data_type: data_type(element)?,
                    value: self.optional(element, "value")?,
                })
            }
            _ => {
                allows(&["value"], &[])?;
                Facet::Material(MaterialFacet { value: self.optional(element, "value")? })
            }
        })
    }

    fn entity(&mut self, element: Element) -> Result<EntityFacet, Problem> {
        element.allows_once(&["name", "predefinedType"], &["cardinality", "instructions"])?;
        let holder = element.required_child("name")?;
        let mut name = self.constraint(holder)?;
        name.values.iter_mut().for_each(|value| *value = value.trim().to_owned());
        // Such a name matches nothing, so its specification would seem to be met.
        let mut spellings = name.values.iter().filter_map(|value| Some((value, TypeName::parse(value)?.keyword())));
        if let Some((value, keyword)) = spellings.find(|(value, keyword)| value != keyword) {
            return Err(holder.problem(format!("IDS names entities in upper case: write {keyword} for {value}")));
        }
        Ok(EntityFacet { name, predefined_type: self.optional(element, "predefinedType")? })
    }

    fn optional(&mut self, facet: Element, name: &str) -> Result<Option<Constraint>, Problem> {
        facet.child(name).map(|holder| self.constraint(holder)).transpose()
    }

    fn constraint(&mut self, holder: Element) -> Result<Constraint, Problem> {
        holder.allows_once(&["simpleValue", "restriction"], &[])?;
        match (holder.child("simpleValue"), holder.child("restriction")) {
            (Some(value), None) => Ok(Constraint { values: vec![value.text()], ..Constraint::default() }),
            (None, Some(restriction)) => self.restriction(restriction),
            _ => {
                Err(holder.problem(format!("<{}> needs either a <simpleValue> or an <xs:restriction>", holder.name())))
            }
        }
    }

    fn restriction(&mut self, element: Element) -> Result<Constraint, Problem> {
        const OTHERS: [&str; 7] =
            ["enumeration", "pattern", "length", "minLength", "maxLength", "annotation", "whiteSpace"];
        element.allows(&[&OTHERS[..], &BOUNDS].concat(), &["base", "id"])?;
        let base = element.attribute("base").and_then(|base| base.rsplit(':').next());
        let is_moment = matches!(base, Some("date" | "dateTime" | "time" | "duration"));
        let mut constraint = Constraint::default();
        for part in element.children().filter(|part| !matches!(part.name(), "annotation" | "whiteSpace")) {
            let kind = part.name();
            let value = part.attribute("value").ok_or_else(|| part.problem(format!("<{kind}> lacks its value")))?;
            let no_number = || part.problem(format!("<{kind}> needs a number, not {}", quoted(value)));
            let length = || value.trim().parse().map(Some).map_err(|_| no_number());
            match kind {
                "enumeration" => constraint.values.push(value.to_owned()),
                "pattern" => constraint.patterns.push(self.pattern(part, value)?),
                "length" => (constraint.min_length, constraint.max_length) = (length()?, length()?),
                "minLength" => constraint.min_length = length()?,
                "maxLength" => constraint.max_length = length()?,
                _ => {
                    let limit = Limit::parse(value);
                    if limit == Limit::Unreadable && !is_moment {
                        return Err(no_number());
                    }
                    let side = if kind.starts_with("min") { &mut constraint.lower } else { &mut constraint.upper };
                    *side =
                        Some(Bound { text: value.trim().to_owned(), limit, is_inclusive: kind.ends_with("Inclusive") });
                }
            }
        }
        Ok(constraint)
    }

    fn pattern(&mut self, element: Element, source: &str) -> Result<Arc<Pattern>, Problem> {
        if let Some(known) = self.patterns.get(source) {
            return Ok(known.clone());
        }
        let unusable = |cause| element.problem(format!("the pattern {} cannot be used: {cause}", quoted(source)));
        let pattern = Pattern::shared(source).map_err(unusable)?;
        self.patterns.insert(source.to_owned(), pattern.clone());
        Ok(pattern)
    }
}

/// Compiling patterns is slow, so they are counted first.
pub fn limit_patterns(root: Element) -> Result<(), Problem> {
    let mut sources = HashSet::default();
    for pattern in root.0.descendants().map(Element).filter(|element| element.name() == "pattern") {
        sources.insert(pattern.attribute("value"));
        if sources.len() > MAX_PATTERNS {
            return Err(pattern.problem(format!("an IDS file may have at most {MAX_PATTERNS} different patterns")));
        }
    }
    Ok(())
}

/// What shows a facet to be written for a draft before 1.0.
fn draft_sign(facet: Element) -> Option<String> {
    const ATTRIBUTES: [&str; 6] = ["minOccurs", "maxOccurs", "measure", "datatype", "location", "use"];
    if let Some(old) = ATTRIBUTES.into_iter().find(|name| facet.attribute(name).is_some()) {
        return Some(format!("<{}> has the attribute {old}", facet.name()));
    }
    let has_old_name = facet.name() == "property" && facet.child("name").is_some();
    has_old_name.then(|| "<property> has <name> for <baseName>".to_owned())
}

fn data_type(property: Element) -> Result<Option<TypeName>, Problem> {
    let Some(name) = property.attribute("dataType").map(str::trim).filter(|name| !name.is_empty()) else {
        return Ok(None);
    };
    let unknown = || property.problem(format!("the dataType {} is no type of IFC", quoted(name)));
    TypeName::parse(name).map(Some).ok_or_else(unknown)
}

fn links(part_of: Element) -> Result<&'static [Link], Problem> {
    Ok(match part_of.attribute("relation").map(str::trim) {
        None => &[CONTAINMENT, AGGREGATION, NESTING, GROUPING, FILLING, VOIDING],
        Some("IFCRELAGGREGATES") => &[AGGREGATION],
        Some("IFCRELASSIGNSTOGROUP") => &[GROUPING],
        Some("IFCRELCONTAINEDINSPATIALSTRUCTURE") => &[CONTAINMENT],
        Some("IFCRELNESTS") => &[NESTING],
        Some("IFCRELVOIDSELEMENT IFCRELFILLSELEMENT") => &[FILLING, VOIDING],
        Some(old @ ("IFCRELVOIDSELEMENT" | "IFCRELFILLSELEMENT")) => {
            return Err(part_of.older_draft(&format!("the relation {old} stands alone")));
        }
        Some(other) => return Err(part_of.problem(format!("{} is no relation that IDS follows", quoted(other)))),
    })
}
