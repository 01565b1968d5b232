//! The release that a file names, and the rest of its header.

use super::patterns::*;
use crate::checks::Tag;
use crate::ifc::header;
use crate::model::{Record, schema_identifier};
use crate::schema::Release;
use regex::Regex;
use std::sync::LazyLock;

pub(super) const RULES: &[&Agreement] = &[&IFC101, &POLICY];

static IFC101: Agreement = Agreement {
    id: "IFC101",
    code: &AGREEMENT,
    default: HINT,
    releases: ALL_RELEASES,
    demands: "FILE_SCHEMA names an official release: IFC2X3, IFC4 or IFC4X3_ADD2. The service checks no other file.",
    tests: &[Test::Header("FILE_SCHEMA", withdrawn_release)],
    examples: &["FILE_SCHEMA(('<IFC4X2|IFC4X3_ADD2>'))", "FILE_SCHEMA(('<IFC4X3|IFC4X3_ADD2>'))"],
};

/// Other names get `schema-fallback` or `unknown-schema`, with this rule's id.
fn withdrawn_release(record: Record, rigour: Rigour) -> Verdict {
    let ((name, span), schema) = (schema_identifier(record.text)?, record.view.schema);
    if schema.own.is_some() {
        let finding =
            Finding::new(&AGREEMENT, span, format!("{} is a schema of your own, and no official release", schema.name));
        return if rigour.is_lenient() { None } else { Some(finding) };
    }
    if !matches!(schema.release, Release::Ifc4x1 | Release::Ifc4x2) || !name.eq_ignore_ascii_case(schema.name) {
        return None;
    }
    let message = format!("{} has been withdrawn, so many programs refuse it", schema.name);
    Some(
        Finding::new(&AGREEMENT, span, message)
            .help("`ifcls migrate --to IFC4X3_ADD2` converts the model")
            .tagged(Tag::Deprecated),
    )
}

static POLICY: Agreement = Agreement {
    id: "HeaderPolicy",
    code: &AGREEMENT,
    default: OFF,
    releases: ALL_RELEASES,
    demands: "FILE_DESCRIPTION names one of the release's official views, the time stamp's zone has minutes, and \
              originating_system reads 'Company - Application - 1.0'. Unlike the service, ifcls takes IFC4X3's \
              DesignTransferView for official, as the standard does.",
    tests: &[
        Test::Header("FILE_DESCRIPTION", official_view),
        Test::Header("FILE_NAME", whole_zone),
        Test::Header("FILE_NAME", originating_system),
    ],
    examples: &[
        "FILE_DESCRIPTION(('ViewDefinition [<DesignView|ReferenceView>]'),'2~1'); \
         FILE_NAME('','2024-01-31T10:00:00',(''),(''),'','Studio - Editor - 1.0','')",
        "FILE_DESCRIPTION(('ViewDefinition [ReferenceView]'),'2~1'); \
         FILE_NAME('','2024-01-31T10:00:00<+01|+01:00>',(''),(''),'','Studio - Editor - <first|1.0rc2>','')",
    ],
};

fn official_view(record: Record, _: Rigour) -> Verdict {
    let official: &[&str] = match record.view.schema.release {
        Release::Ifc2x3 => {
            &["CoordinationView_V2.0", "SpaceBoundaryAddonView", "BasicFMHandoverView", "StructuralAnalysisView"]
        }
        // The standard names the third as official, though the service's list lacks it.
        Release::Ifc4x3 => &["ReferenceView", "Alignment-basedView", "DesignTransferView"],
        _ => &["ReferenceView_V1.2", "IFC4Precast"],
    };
    let names = header::view_definitions(record.view);
    let takes_add_ons = names.iter().any(|name| name.contains("CoordinationView"));
    let is_official = |name: &str| official.contains(&name) || takes_add_ons && name.contains("AddOnView");
    let message = match names.iter().find(|name| !is_official(name)) {
        Some(name) => format!("{} is no official view of {}", quoted(name), record.view.schema.name),
        None if names.is_empty() => "the description names no view definition".to_owned(),
        None => return None,
    };
    let help = format!("write 'ViewDefinition [NAME]' with {}", join(official, "or"));
    Some(Finding::new(&AGREEMENT, header::field(record, 0)?.0, message).help(help))
}

/// Any other fault of the time stamp is an `invalid-date`.
fn whole_zone(record: Record, _: Rigour) -> Verdict {
    let (span, strings) = header::field(record, 1)?;
    let stamp = strings.first()?;
    let (_, zone) = stamp.get(19..)?.split_once(['+', '-'])?;
    if zone.len() != 2 {
        return None;
    }
    let finding = Finding::new(&AGREEMENT, span, "the time zone of time_stamp needs its minutes");
    Some(finding.fix(Fix::write(span, crate::syntax::strings::quote(&format!("{stamp}:00")))))
}

fn originating_system(record: Record, _: Rigour) -> Verdict {
    /// The versions of Python packages, which is what the service takes.
    const VERSION: [&str; 5] = [
        r"v?([0-9]+!)?[0-9]+(\.[0-9]+)*",
        r"([-_.]?(a|b|c|rc|alpha|beta|pre|preview)[-_.]?[0-9]*)?",
        r"(-[0-9]+|[-_.]?(post|rev|r)[-_.]?[0-9]*)?",
        r"([-_.]?dev[-_.]?[0-9]*)?",
        r"(\+[a-z0-9]+([-_.][a-z0-9]+)*)?",
    ];
    const NAME: &str = "[^- ]([^-]*[^- ])?";
    static FORM: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(&format!("^{NAME} - {NAME} - {}$", VERSION.concat())).expect("the pattern is valid")
    });
    let (span, strings) = header::field(record, 5)?;
    let text = strings.first().filter(|text| !FORM.is_match(&text.to_lowercase()))?;
    let message = format!("originating_system is {}, but must name a company, a program and a version", quoted(text));
    Some(Finding::new(&AGREEMENT, span, message).help("write 'Company - Application - 1.0', with no other hyphen"))
}
