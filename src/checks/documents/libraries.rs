//! Classification codes that disagree with the library of their system.

use crate::checks::{Check, Code, Finding, Fix, Report, Runs, Severity};
use crate::ifc::libraries::{Entry, Libraries, is_same_name, trimmed};
use crate::ifc::{classifications, register};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::syntax::strings;
use crate::text::words::{self, quoted};

pub static CHECK: Check = Check {
    codes: &[&UNKNOWN_CODE, &CODE_NAME_DIFFERS],
    runs: Runs::Instances(&[IfcClassificationReference, IfcClassificationItem], check),
};

pub static UNKNOWN_CODE: Code = Code {
    name: "unknown-code",
    title: "A code that the classification does not have",
    severity: Severity::Warning,
    finds: "A classification code that the library of its system does not have. The library is one of `libraries` in \
            `ifcls.toml` with a classification of the same Name, and of the same Edition if there is one.",
    why: "Whoever sorts or prices by the codes will miss these objects.",
    fixes: "Editor only: writing the nearest code.",
    bad: "/* The library has 21, Outer walls. */\n#1=IFCCLASSIFICATION($,$,$,'Office codes',$,$,$);\n\
          #2=IFCCLASSIFICATIONREFERENCE($,'12','Outer walls',#1,$,$);",
    good: "#1=IFCCLASSIFICATION($,$,$,'Office codes',$,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'21','Outer walls',#1,$,$);",
};

pub static CODE_NAME_DIFFERS: Code = Code {
    name: "code-name-differs",
    title: "A code with another name than in the classification",
    severity: Severity::Warning,
    finds: "A classification code whose Name is not the one in the library of its system. Case and spacing do not count.",
    why: "People read the name and programs the code, and one of the two is wrong.",
    fixes: "Editor only: writing the library's name for the code, or its code for the name.",
    bad: "/* The library has 21, Outer walls. */\n#1=IFCCLASSIFICATION($,$,$,'Office codes',$,$,$);\n\
          #2=IFCCLASSIFICATIONREFERENCE($,'21','Roofs',#1,$,$);",
    good: "#1=IFCCLASSIFICATION($,$,$,'Office codes',$,$,$);\n#2=IFCCLASSIFICATIONREFERENCE($,'21','Outer walls',#1,$,$);",
};

fn check(it: Instance, report: &mut Report) {
    let libraries = &report.registry.libraries;
    if !libraries.files.is_empty() {
        let Some(mut finding) = disagreement(it, libraries) else { return };
        if let Some(cause) = libraries.refusal() {
            finding.fixes.clear();
            finding = finding.help(cause);
        }
        report.add(finding);
    }
}

fn disagreement(it: Instance, libraries: &Libraries) -> Option<Finding> {
    let code = trimmed(register::identification(it))?;
    let own_system = *classifications::lineage(it).last()?;
    let mut systems = libraries.systems_for(own_system);
    systems.retain(|(_, system)| system.is_complete);
    let &(library, system) = systems.first()?;
    // Some of its characters are not known, so only a code or name without any such can be told to differ.
    let is_in_doubt = |text: &str| library.refusal.is_some() && !text.is_ascii();
    if is_in_doubt(&code) {
        return None;
    }
    let source = match &system.edition {
        Some(edition) if trimmed(own_system.get(Edition)).is_some_and(|own| own != *edition) => {
            format!("{} (edition {edition})", library.file_name())
        }
        _ => library.file_name(),
    };
    let (code_value, name_value) = (it.get_any(&[Notation, Identification, ItemReference]), it.get_any(&[Name, Title]));
    let name = trimmed(name_value);
    let entries = Vec::from_iter(systems.iter().flat_map(|(_, system)| system.with_code(&code)));
    if entries.is_empty() {
        let nearest = system.nearest(&code, name.as_deref())?;
        let message = format!(
            "{} in {source} has no code {}; the nearest is {}",
            quoted(&system.name),
            quoted(&code),
            quoted(&nearest.label())
        );
        return Some(
            Finding::at(&UNKNOWN_CODE, code_value, message).fixes(write_entry(code_value, name_value, nearest)),
        );
    }
    let name = name?;
    if entries.iter().any(|entry| is_named(entry, &name) || is_in_doubt(&entry.name)) {
        return None;
    }
    let names = words::join(entries.iter().map(|entry| quoted(&entry.name)), "or");
    let mut message = format!("in {source} the code {} is {names}, not {}", quoted(&code), quoted(&name));
    let mut fixes = vec![Fix::write(name_value.span(), strings::quote(&entries[0].name)).one_at_a_time()];
    if let Some(other) = system.nearest(&code, Some(&name)).filter(|other| is_same_name(&other.name, &name)) {
        message += &format!(", which has the code {}", quoted(&other.code));
        fixes.extend(write_entry(code_value, name_value, other));
    }
    Some(Finding::at(&CODE_NAME_DIFFERS, name_value, message).fixes(fixes))
}

/// Some programs write the code before the name, or in its place.
fn is_named(entry: &Entry, name: &str) -> bool {
    let after_code = name.strip_prefix(&entry.code).map(|rest| rest.trim_start_matches([' ', ':', '-']));
    entry.name.is_empty()
        || is_same_name(&entry.name, name)
        || after_code.is_some_and(|rest| rest.is_empty() || is_same_name(&entry.name, rest))
}

fn write_entry(code: Value, name: Value, entry: &Entry) -> Option<Fix> {
    // An IFC2X3 item has its code in another record.
    code.text()?;
    let fix = Fix::new(format!("write the code {}", quoted(&entry.label())), code.span(), strings::quote(&entry.code));
    let keeps_name = trimmed(name).is_none_or(|name| is_named(entry, &name));
    Some(if keeps_name { fix } else { fix.and(name.span(), strings::quote(&entry.name)) }.one_at_a_time())
}

#[test]
fn codes_are_held_to_their_library() {
    crate::checks::testing::only(&[&CHECK]).with_office_codes().check(
        "IFC4",
        "#1=IFCCLASSIFICATION($,'2',$,'OFFICE codes',$,$,$);
         #2=IFCCLASSIFICATIONREFERENCE($,'20','walls',#1,$,$);
         #3=IFCCLASSIFICATIONREFERENCE($,'31',$,#2,$,$);
                                         ^^^^ unknown-code: no code '31'; the nearest is '30 Roofs'
         #4=IFCCLASSIFICATIONREFERENCE($,'21','Inner walls',#2,$,$);
                                              ^^^^^^^^^^^^^ code-name-differs: not 'Inner walls', which has the code '22'
         #5=IFCCLASSIFICATIONREFERENCE($,'A','A : Flat',#1,$,$);
         #6=IFCCLASSIFICATION($,$,$,'Others',$,$,$);
         #7=IFCCLASSIFICATIONREFERENCE($,'99',$,#6,$,$);",
    );
}
