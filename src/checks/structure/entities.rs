//! The entity that an instance names.

use super::habits::commas;
use super::values::Walker;
use crate::checks::{Code, Finding, Fix, Severity};
use crate::edits::migration::table::{self, Fate};
use crate::schema::{Entity, Schema, TypeName, nearest};
use crate::syntax::{Kind, complex_parts};
use crate::text::words;
use crate::text::{Span, excerpt, starts_ignoring_case};

pub static KEYWORD_CASE: Code = Code {
    name: "keyword-case",
    title: "A keyword in lower case",
    severity: Severity::Error,
    finds: "An entity name, type name, enumeration value or section keyword that is not in upper case.",
    why: "The documentation writes IfcMaterial, but the file format allows upper case only, and strict readers stop there.",
    fixes: "Safe: writing it in upper case.",
    bad: "#1=IfcMaterial('Oak',$,$);",
    good: "#1=IFCMATERIAL('Oak',$,$);",
};

pub static UNKNOWN_ENTITY: Code = Code {
    name: "unknown-entity",
    title: "A kind of record that IFC does not have",
    severity: Severity::Error,
    finds: "An instance of an entity that the file's IFC release does not have.",
    why: "The name is misspelt or belongs to another release. Readers drop the instance or refuse the file.",
    fixes: "Unsafe: the nearest entity, if the name is a mere misspelling of it. Editor only: a near name that may \
            mean something else.",
    bad: "#1=IFCMATERAIL('Oak',$,$);",
    good: "#1=IFCMATERIAL('Oak',$,$);",
};

pub static ABSTRACT_ENTITY: Code = Code {
    name: "abstract-entity",
    title: "Too general a kind of record",
    severity: Severity::Error,
    finds: "An instance of an abstract entity.",
    why: "An abstract entity only gathers what its subtypes share. A file must name one of the subtypes.",
    fixes: "",
    bad: "#1=IFCEXTERNALREFERENCE('https://example.org/a.pdf',$,'Plan');",
    good: "#1=IFCDOCUMENTREFERENCE('https://example.org/a.pdf',$,'Plan',$,$);",
};

pub fn case_finding(text: &str, span: Span) -> Option<Finding> {
    let written = &text[span];
    written.bytes().any(|byte| byte.is_ascii_lowercase()).then(|| {
        let message = format!("{} must be written in upper case", excerpt(written, 60));
        Finding::new(&KEYWORD_CASE, span, message).fix(Fix::write(span, written.to_ascii_uppercase()).safe())
    })
}

impl Walker<'_, '_> {
    pub(super) fn check_case(&mut self, span: Span) {
        if let Some(finding) = case_finding(self.text, span) {
            self.add(finding);
        }
    }

    /// The entity of a keyword, with a finding if there is none.
    fn entity(&mut self, keyword: Span) -> Option<&'static Entity> {
        if !self.view.has_schema() {
            self.check_case(keyword);
            return None;
        }
        let schema = self.view.schema;
        let entity = TypeName::parse(&self.text[keyword]).and_then(|name| schema.entity(name));
        match entity {
            Some(_) => self.check_case(keyword),
            None => self.add(unknown_entity(schema, &self.text[keyword], keyword)),
        }
        entity
    }
}

/// Whether each value can be matched with an attribute.
#[inline]
pub(super) fn check_simple(walker: &mut Walker) -> bool {
    let is_plain = walker.instance.is_some_and(|instance| {
        let Some(&first) = instance.value_starts().and_then(<[u32]>::first) else { return false };
        let head = || walker.text.as_bytes()[..first as usize].strip_suffix(b"(");
        let is_keyword = |head: &[u8]| head.ends_with(instance.entity.name.keyword().as_bytes());
        !instance.entity.is_abstract && (walker.record.is_usual() || head().is_some_and(is_keyword))
    });
    is_plain || check_closely(walker)
}

#[cold]
fn check_closely(walker: &mut Walker) -> bool {
    let Some(keyword) = walker.lexer.find(|token| token.kind == Kind::Keyword).map(|token| token.span()) else {
        return false;
    };
    let Some(entity) = walker.entity(keyword) else { return false };
    if entity.is_abstract {
        walker.add(abstract_entity(walker.view.schema, entity, keyword));
    }
    let has_layout = walker.instance.is_some_and(|instance| instance.is_well_formed());
    if !has_layout && !entity.is_abstract {
        let open = walker.lexer.token().start;
        walker.commas = commas::judge(walker.record);
        if walker.commas.is_none() {
            walker.wrong_count(entity, keyword, open);
        }
    }
    has_layout
}

/// Whether the parts spell out one entity with its supertypes, the only combination that IFC has a use for.
#[cold]
pub(super) fn check_complex(walker: &mut Walker) -> bool {
    let (schema, parts) = (walker.view.schema, complex_parts(walker.text));
    let entities: Vec<_> = parts.iter().map(|part| walker.entity(part.0)).collect();
    let names: foldhash::HashSet<_> = entities.iter().map(|entity| entity.map(|entity| entity.name)).collect();
    for (&entity, (keyword, values)) in entities.iter().zip(&parts) {
        let Some(entity) = entity else { continue };
        let own = entity.own_attributes().len();
        // An unknown part may be the missing one, misspelt.
        let is_part = |name| names.contains(&Some(name)) || names.contains(&None);
        if own != values.len() {
            let (takes, has) = (words::count(own, "attribute"), values.len());
            let message =
                format!("as part of a complex instance {} takes its own {takes}, but this has {has}", entity.name);
            walker.add(Finding::new(&super::layout::ATTRIBUTE_COUNT, *keyword, message));
        } else if let Some(supertype) = entity.supertype.filter(|&supertype| !is_part(supertype)) {
            let message =
                format!("a complex instance with {} also needs a part for its supertype {supertype}", entity.name);
            walker.add(Finding::new(&super::layout::ATTRIBUTE_COUNT, *keyword, message));
        }
    }
    if let Some(instance) = walker.instance.filter(|instance| instance.entity.is_abstract) {
        walker.add(abstract_entity(schema, instance.entity, parts[0].0));
    }
    walker.instance.is_some()
}

fn unknown_entity(schema: &'static Schema, written: &str, span: Span) -> Finding {
    let finding = |message: String| Finding::new(&UNKNOWN_ENTITY, span, message);
    if let Some(name) = TypeName::parse(written) {
        if schema.named_type(name).is_some() {
            return finding(format!("{name} is a type, not an entity: it wraps a value inside a record and has no id"));
        }
        let others = crate::schema::SCHEMAS.iter().filter(|other| schema.is_ifc() && other.entity(name).is_some());
        if others.clone().next().is_some() {
            let is_older = others.clone().any(|other| other.release < schema.release);
            let releases = words::join(others.map(|other| other.name), "and");
            let mut message = format!("{name} is not part of {}; it exists in {releases}", schema.name);
            if is_older {
                message += &format!(", and {}", succession(schema, name));
            }
            return finding(message);
        }
    }
    let concrete = schema.entities.iter().filter(|entity| !entity.is_abstract).map(|entity| entity.name.keyword());
    let has_prefix = starts_ignoring_case(written, "IFC");
    let nearest = nearest(written, concrete.clone())
        .or_else(|| (!has_prefix).then(|| nearest(&format!("IFC{written}"), concrete))?);
    finding(format!("{} has no entity {}", schema.name, excerpt(written, 60)))
        .fixes(nearest.map(|name| Fix::write(span, name).respelling(written, name)))
}

/// What has taken the place of an older release's entity.
fn succession(schema: &Schema, entity: TypeName) -> String {
    match table::fate_in(schema, entity) {
        Fate::Becomes(successor) | Fate::Generalises(successor) | Fate::Properties(successor) => {
            format!("its successor is {successor}")
        }
        Fate::Merges(form) => format!("its place is taken by {form}"),
        Fate::Ends => "has no successor".to_owned(),
    }
}

fn abstract_entity(schema: &Schema, entity: &Entity, span: Span) -> Finding {
    let subtypes = schema.family(entity.name).iter().filter(|subtype| !subtype.is_abstract).map(|subtype| subtype.name);
    Finding::new(&ABSTRACT_ENTITY, span, format!("{} is abstract, so it cannot have instances", entity.name))
        .help(format!("use a subtype: {}", words::join(subtypes, "or")))
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn names() {
        testing::structure().check(
            "IFC4",
            "#1=IFCMATERAIL('Oak',$,$);
                ^^^^^^^^^^^ unknown-entity: write IFCMATERIAL
             #2=MATERIAL('Oak',$,$);
                ^^^^^^^^ unknown-entity: write IFCMATERIAL
             #3=IFCMATERIALLIST((#1,#2));
             #4=IFCCALENDARDATE(1,1,2024);
                ^^^^^^^^^^^^^^^ unknown-entity: it exists in IFC2X3
             #5=IFCLABEL('a');
                ^^^^^^^^ unknown-entity: is a type
             #6=IfcMaterial('Oak',$,$);
                ^^^^^^^^^^^ keyword-case
             #7=IFCNAMEDUNIT(*,.LENGTHUNIT.,$,.METRE.);
                ^^^^^^^^^^^^ abstract-entity: IfcSIUnit",
        );
    }

    #[test]
    fn an_older_entity_has_its_successor_named() {
        testing::structure().check(
            "IFC4X3_ADD2",
            "#1=IFCBEAMSTANDARDCASE('0aaaaaaaaaaaaaaaaaaaaa',$,$,$,$,$,$,$,$);
                ^^^^^^^^^^^^^^^^^^^ unknown-entity: its successor is IfcBeam
             #2=IFCCALENDARDATE(1,1,2024);
                ^^^^^^^^^^^^^^^ unknown-entity: taken by a string such as '2024-01-31'
             #3=IFCRELAXATION(0.1,0.2);
                ^^^^^^^^^^^^^ unknown-entity: has no successor",
        );
    }

    #[test]
    fn complex_instances() {
        testing::structure().check(
            "IFC4",
            "#1=(IFCNAMEDUNIT(*,.LENGTHUNIT.)IFCSIUNIT($,.METRE.));
             #2=(IFCNAMEDUNIT(*,.LENGTHUNIT.)IFCSIUNIT($,.METER.));
                                                         ^^^^^^^ invalid-enum
             #3=(IFCNAMEDUNIT(*)IFCSIUNIT($,.METRE.));
                 ^^^^^^^^^^^^ attribute-count: its own 2 attributes
             #4=(IFCSIUNIT($,.METRE.));
                 ^^^^^^^^^ attribute-count: IfcNamedUnit
             #5=IFCMATERIALLIST((#1,#3));
                                 ^^ wrong-type: #1 is an IfcSIUnit",
        );
    }
}
