//! Reads IDS files.

mod facets;
mod xml;

use crate::checks::RuleName;
use crate::checks::ids::{Cardinality, Requirement, Specification};
use crate::text::{decode, excerpt};
use facets::FacetReader;
use foldhash::HashSet;
use parking_lot::Mutex;
use std::sync::{Arc, LazyLock};
use xml::{Element, Problem};

pub const MAX_BYTES: usize = 16 << 20;
const NAMESPACE: &str = "http://standards.buildingsmart.org/IDS";

/// The specifications of a file, or the line and the cause of what makes it unusable.
pub fn parse(bytes: Vec<u8>) -> Result<Vec<Arc<Specification>>, String> {
    if bytes.len() > MAX_BYTES {
        return Err(format!("an IDS file may have at most {} MiB", MAX_BYTES >> 20));
    }
    let whole = decode(bytes).text;
    // XML allows nothing before its declaration, but a pasted file often has a blank line there.
    let text = whole.trim_start();
    let skipped_lines = whole[..whole.len() - text.len()].matches('\n').count();
    let specifications = xml::parse(text).and_then(|document| specifications(Element(document.root_element())));
    specifications.map_err(|Problem { line, cause }| format!("line {}: {}", line + skipped_lines, excerpt(&cause, 400)))
}

fn specifications(root: Element) -> Result<Vec<Arc<Specification>>, Problem> {
    if root.name() != "ids" {
        return Err(root.problem(format!("this is no IDS file: it starts with <{}>, not <ids>", root.name())));
    }
    if let Some(other) = root.0.tag_name().namespace().filter(|&namespace| namespace != NAMESPACE) {
        return Err(root.problem(format!("the namespace is {other}, but that of IDS 1.0 is {NAMESPACE}")));
    }
    if let Some(loose) = root.child("specification") {
        return Err(loose.older_draft("<specification> stands outside <specifications>"));
    }
    root.allows(&["info", "specifications"], &[])?;
    let list = root.required_child("specifications")?;
    list.allows(&["specification"], &[])?;
    list.required_child("specification")?;
    let mut reader = FacetReader::default();
    list.children().map(|element| specification(element, &mut reader).map(Arc::new)).collect()
}

fn specification(element: Element, reader: &mut FacetReader) -> Result<Specification, Problem> {
    if let Some(old) = ["minOccurs", "maxOccurs", "use"].into_iter().find(|name| element.attribute(name).is_some()) {
        return Err(element.older_draft(&format!("{old} stands on <specification>")));
    }
    let attributes = ["name", "ifcVersion", "identifier", "description", "instructions"];
    element.allows(&["applicability", "requirements"], &attributes)?;
    let name = element.prose("name").or_else(|| element.prose("identifier"));
    let name = name.unwrap_or_else(|| format!("Specification on line {}", element.line()));
    let subjects = element.required_child("applicability")?;
    subjects.allows(&facets::NAMES, &["minOccurs", "maxOccurs"])?;
    let applicability: Vec<_> = subjects.children().map(|facet| reader.facet(facet)).collect::<Result<_, _>>()?;
    if applicability.is_empty() {
        return Err(subjects.problem("<applicability> is empty, so it does not say which objects are meant"));
    }
    let mut requirements = Vec::new();
    if let Some(list) = element.child("requirements") {
        list.allows(&facets::NAMES, &["description"])?;
        for facet in list.children() {
            let (cardinality, instructions) = (facet_cardinality(facet)?, facet.prose("instructions"));
            requirements.push(Requirement { facet: reader.facet(facet)?, cardinality, instructions });
        }
    }
    Ok(Specification {
        rule: RuleName::global(interned(element.prose("identifier").as_ref().unwrap_or(&name))),
        name,
        instructions: element.prose("instructions"),
        cardinality: occurrences(subjects)?,
        applicability,
        requirements,
    })
}

fn occurrences(applicability: Element) -> Result<Cardinality, Problem> {
    let given = |name| applicability.attribute(name).map(str::trim);
    match (given("minOccurs"), given("maxOccurs")) {
        (None | Some("0"), Some("0")) => Ok(Cardinality::Prohibited),
        (Some("0"), None | Some("unbounded" | "1")) => Ok(Cardinality::Optional),
        (None | Some("1"), None | Some("unbounded" | "1")) => Ok(Cardinality::Required),
        _ => Err(applicability.problem("minOccurs and maxOccurs must be 1 and unbounded, 0 and unbounded, or 0 and 0")),
    }
}

fn facet_cardinality(facet: Element) -> Result<Cardinality, Problem> {
    match facet.attribute("cardinality").map(str::trim) {
        None | Some("required") => Ok(Cardinality::Required),
        Some("prohibited") => Ok(Cardinality::Prohibited),
        Some("optional") if !matches!(facet.name(), "entity" | "partOf") => Ok(Cardinality::Optional),
        Some("optional") => Err(facet.problem(format!("<{}> cannot be optional", facet.name()))),
        Some(other) => Err(facet.problem(format!("cardinality is '{other}', not required, optional or prohibited"))),
    }
}

/// The names of rules live as long as the program. Each is kept once, however often its file is read.
fn interned(name: &str) -> &'static str {
    static KNOWN: LazyLock<Mutex<HashSet<&str>>> = LazyLock::new(Mutex::default);
    let mut known = KNOWN.lock();
    let kept = known.get(name).copied().unwrap_or_else(|| Box::leak(name.into()));
    known.insert(kept);
    kept
}
