//! Reads IDS files, and finds the mistakes in them.

mod facets;
mod review;
mod xml;

use crate::checks::ids::{Cardinality, IDS_FILE, Requirement, Specification};
use crate::checks::{Finding, Levels, Located, RuleName, Severity};
use crate::text::{Span, excerpt, line_number};
use facets::FacetReader;
use foldhash::HashSet;
use parking_lot::Mutex;
use sha2::{Digest, Sha256};
use std::sync::{Arc, LazyLock};
use xml::{Element, Problem};

pub const MAX_BYTES: usize = 16 << 20;
const NAMESPACE: &str = "http://standards.buildingsmart.org/IDS";

pub struct IdsFile {
    pub text: String,
    /// Of the bytes, where it was read from such.
    pub sha256: String,
    pub specifications: Vec<Arc<Specification>>,
    /// In the order of the text. If the file cannot be used, there is one error and no specification.
    pub findings: Vec<Located<Finding>>,
}

impl IdsFile {
    pub fn of_bytes(bytes: Vec<u8>) -> IdsFile {
        if bytes.len() > MAX_BYTES {
            return IdsFile::unusable(String::new(), too_large(), 0);
        }
        let sha256 = format!("{:x}", Sha256::digest(&bytes));
        let file = match xml::decode(bytes) {
            Ok(text) => IdsFile::of_text(text),
            Err((text, problem)) => IdsFile::unusable(text, problem, 0),
        };
        IdsFile { sha256, ..file }
    }

    pub fn of_text(text: String) -> IdsFile {
        // XML allows nothing before its declaration, but a pasted file often has a blank line there.
        let xml = text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let base = text.len() - xml.len();
        match read(xml) {
            Ok((specifications, warnings)) => {
                let findings = warnings.into_iter().map(|warning| located(warning, Severity::Warning, base)).collect();
                IdsFile { text, sha256: String::new(), specifications, findings }
            }
            Err(problem) => IdsFile::unusable(text, problem, base),
        }
    }

    fn unusable(text: String, Problem { span, cause }: Problem, base: usize) -> IdsFile {
        let error = located(Finding::new(&IDS_FILE, span, excerpt(&cause, 400)), Severity::Error, base);
        IdsFile { text, sha256: String::new(), specifications: Vec::new(), findings: vec![error] }
    }

    /// The line and the cause of what makes the file unusable.
    pub fn problem(&self) -> Option<String> {
        let error = self.findings.iter().find(|found| found.severity == Severity::Error)?;
        let line = line_number(&self.text, error.span().start);
        Some(format!("line {line}: {}", error.finding.message))
    }
}

/// No setting silences what makes a file unusable.
pub fn at_their_levels<'a>(findings: &'a [Located<Finding>], levels: &Levels) -> Vec<Located<&'a Finding>> {
    let at_its_level = |found: &'a Located<Finding>| {
        let is_fatal = found.severity == Severity::Error;
        let severity = if is_fatal { found.severity } else { levels.reported(&IDS_FILE, None)? };
        Some(Located { severity, ..found.borrowed() })
    };
    findings.iter().filter_map(at_its_level).collect()
}

fn located(finding: Finding, severity: Severity, base: usize) -> Located<Finding> {
    Located { finding, severity, base, instance: None, place: None }
}

fn too_large() -> Problem {
    Problem { span: Span::default(), cause: format!("an IDS file may have at most {} MiB", MAX_BYTES >> 20) }
}

fn read(text: &str) -> Result<(Vec<Arc<Specification>>, Vec<Finding>), Problem> {
    if text.len() > MAX_BYTES {
        return Err(too_large());
    }
    let document = xml::parse(text)?;
    let root = Element(document.root_element());
    let specifications = specifications(root)?;
    let warnings = review::warnings(root, &specifications);
    Ok((specifications, warnings))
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
    root.allows_children(&["info", "specifications"])?;
    let list = root.required_child("specifications")?;
    list.allows_children(&["specification"])?;
    list.required_child("specification")?;
    facets::limit_patterns(list)?;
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
