//! Addresses in the buildingSMART Data Dictionary that disagree with the record that has them.

use crate::checks::{Check, Code, Finding, Fix, Runs, Severity};
use crate::ifc::libraries::{Libraries, Listed, bsdd_class, trimmed};
use crate::ifc::{classifications, locations, register};
use crate::model::{Instance, Value, View};
use crate::schema::names::*;
use crate::syntax::strings;
use crate::text::{uri, words::quoted};

pub static CHECK: Check = Check {
    codes: &[&BSDD_MISMATCH],
    runs: Runs::Instances(&[IfcClassification, IfcClassificationReference], |it, report| {
        report.extend(check(it, &report.registry.libraries))
    }),
};

pub static BSDD_MISMATCH: Code = Code {
    name: "bsdd-mismatch",
    title: "A code that differs from its bSDD address",
    severity: Severity::Warning,
    finds: "An address in the buildingSMART Data Dictionary whose class is not the reference's code, or whose version \
            is not the Edition of its classification. A code that differs only in its signs, or that a library gives as the \
            ReferenceCode of that class, is accepted. The address is read, and never visited.",
    why: "Programs that follow the address and programs that read the code see different classes.",
    fixes: "Editor only: writing the address for the code or edition, or the code or edition of the address.",
    bad: "#1=IFCCLASSIFICATIONREFERENCE('https://identifier.buildingsmart.org/uri/org/codes/2/class/22','21',$,$,$,$);",
    good: "#1=IFCCLASSIFICATIONREFERENCE('https://identifier.buildingsmart.org/uri/org/codes/2/class/21','21',$,$,$,$);",
};

const HOST: &str = "identifier.buildingsmart.org/uri/";

/// `https://HOST/ORGANIZATION/DICTIONARY/VERSION/class/CODE`, with or without the class.
struct Address<'a> {
    value: Value<'a>,
    /// Up to the version, with the slash before it.
    dictionary: String,
    version: String,
    /// With its percent escapes.
    class: Option<String>,
}

impl<'a> Address<'a> {
    fn of(it: Instance<'a>) -> Option<Address<'a>> {
        // An IFC2X3 classification has no other place for it than Source.
        let value =
            if it.is(IfcClassification) && it.schema().is_ifc2x3() { it.get(Source) } else { locations::location(it) };
        let text = trimmed(value)?;
        let (scheme, path) = text.split_once(HOST)?;
        let parts = Vec::from_iter(path.trim_end_matches('/').splitn(5, '/'));
        let (organization, name, version, class) = match parts[..] {
            [organization, name, version] => (organization, name, version, None),
            [organization, name, version, "class", class] if !class.contains("/prop/") => {
                (organization, name, version, Some(class.to_owned()))
            }
            _ => return None,
        };
        Some(Address {
            value,
            dictionary: format!("{scheme}{HOST}{organization}/{name}/"),
            version: version.to_owned(),
            class,
        })
    }

    fn fix(&self, what: &str, version: &str, class: Option<&str>) -> Fix {
        let class = class.map_or(String::new(), |class| format!("/class/{class}"));
        let address = strings::quote(&format!("{}{version}{class}", self.dictionary));
        Fix::new(format!("write the address of {what}"), self.value.span(), address).one_at_a_time()
    }

    fn is_of_edition(&self, edition: &str) -> bool {
        let plain = |version: &str| version.to_lowercase().trim_start_matches('v').trim_end_matches(".0").to_owned();
        self.version == "latest"
            || uri::decoded_path(&self.version).is_none_or(|version| plain(&version) == plain(edition))
    }
}

fn check(it: Instance, libraries: &Libraries) -> Option<Finding> {
    let address = Address::of(it)?;
    other_code(it, &address, libraries).or_else(|| other_edition(it, &address))
}

fn other_code(it: Instance, address: &Address, libraries: &Libraries) -> Option<Finding> {
    let (value, class) = (register::identification(it), uri::decoded_path(address.class.as_ref()?)?);
    let code = trimmed(value)?;
    // A class's ReferenceCode may have signs that an address cannot, or be another altogether.
    let letters = |code: &str| code.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let is_its_class = |listed: &Listed| {
        View::new(&listed.library.model).instance(listed.entry.id).and_then(bsdd_class).as_ref() == Some(&class)
    };
    if letters(&class) == letters(&code) || libraries.with_code(None, &code).iter().any(is_its_class) {
        return None;
    }
    let message =
        format!("this bSDD address is that of the class {}, but the code is {}", quoted(&class), quoted(&code));
    let to_code = address.fix(&quoted(&code), &address.version, Some(&uri::escaped_path(&code)));
    let to_class = Fix::new(format!("write the code {}", quoted(&class)), value.span(), strings::quote(&class));
    Some(Finding::at(&BSDD_MISMATCH, address.value, message).fix(to_code).fix(to_class.one_at_a_time()))
}

fn other_edition(it: Instance, address: &Address) -> Option<Finding> {
    let system = classifications::lineage(it).pop().filter(|top| top.is(IfcClassification))?;
    let edition = trimmed(system.get(Edition)).filter(|edition| !address.is_of_edition(edition))?;
    let (version, shown) = (quoted(&address.version), quoted(&edition));
    let fix = address.fix(&format!("version {shown}"), &uri::escaped_path(&edition), address.class.as_deref());
    if system == it {
        let message = format!("this bSDD address is that of version {version}, but the Edition is {shown}");
        let to_version =
            Fix::new(format!("write the Edition {version}"), it.get(Edition).span(), strings::quote(&address.version));
        return Some(Finding::at(&BSDD_MISMATCH, address.value, message).fix(to_version.one_at_a_time()).fix(fix));
    }
    // Where all addresses agree, it is the Edition that is wrong, and the system has the one finding.
    if Address::of(system).is_some_and(|own| own.version == address.version) {
        return None;
    }
    let message = format!("this bSDD address is that of version {version}, but {system} has the Edition {shown}");
    Some(Finding::at(&BSDD_MISMATCH, address.value, message).related(system.id(), "its classification").fix(fix))
}

#[test]
fn an_address_agrees_with_its_code_and_edition() {
    let found = |edition: &str, address: &str, code: &str| {
        let start = "https://identifier.buildingsmart.org/uri/org/codes";
        let records = format!(
            "#1=IFCCLASSIFICATION($,'{edition}',$,'Codes',$,'{start}/2.0',$);
             #2=IFCCLASSIFICATIONREFERENCE('{start}/{address}','{code}',$,#1,$,$);"
        );
        let findings =
            crate::checks::testing::only(&[&CHECK]).check_text(&crate::checks::testing::file("IFC4X3_ADD2", &records));
        Vec::from_iter(findings.iter().filter_map(|found| found.instance))
    };
    assert_eq!(found("2", "2.0/class/A%201", "A 1"), [0; 0]);
    assert_eq!(found("2.0", "latest/class/A", "A"), [0; 0]);
    assert_eq!(found("2.0", "2.0/class/A", "B"), [2]);
    assert_eq!(found("2.0", "1.0/class/A", "A"), [2]);
    assert_eq!(found("1.0", "latest/class/A", "A"), [1]);
}
