//! Media types and language tags.

use crate::checks::{Check, Code, Finding, Fix, Runs, Severity};
use crate::ifc::media_types;
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::text::words::quoted;
use oxilangtag::LanguageTag;

pub static MEDIA_TYPES: Check = Check {
    codes: &[&INVALID_MEDIA_TYPE],
    runs: Runs::Instances(&[IfcDocumentInformation, IfcDocumentElectronicFormat], |it, report| {
        report.extend(check_media_type(it))
    }),
};

pub static LANGUAGES: Check =
    Check { codes: &[&INVALID_LANGUAGE_TAG], runs: Runs::Values(IfcLanguageId, check_language) };

pub static INVALID_MEDIA_TYPE: Code = Code {
    name: "invalid-media-type",
    title: "A malformed file format",
    severity: Severity::Warning,
    finds: "An ElectronicFormat that is not of the form type/subtype. In IFC2X3, a MimeContentType that is no main type.",
    why: "Programs choose a viewer by the media type, and a file extension is not one.",
    fixes: "Safe: the media type of an extension that has only one. Unsafe: the usual one of an extension that has \
            several. Editor only: IFC2X3's main type and subtype, as that writes a second attribute.",
    bad: "#1=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,$,$,$,$,$,'pdf',$,$,$,$);",
    good: "#1=IFCDOCUMENTINFORMATION('A-1','Plan',$,$,$,$,$,$,$,$,$,$,'application/pdf',$,$,$,$);",
};

pub static INVALID_LANGUAGE_TAG: Code = Code {
    name: "invalid-language-tag",
    title: "A malformed language",
    severity: Severity::Warning,
    finds: "An IfcLanguageId that is no BCP 47 tag.",
    why: "A tag is a code of two or three letters, with a hyphen before any region: `de`, `en-GB`.",
    fixes: "Safe: a hyphen for an underscore. Unsafe: dropping an encoding such as `.UTF-8`.",
    bad: "#1=IFCLIBRARYREFERENCE($,'K1','Door',$,'en_GB',$);",
    good: "#1=IFCLIBRARYREFERENCE($,'K1','Door',$,'en-GB',$);",
};

const MAIN_TYPES: [&str; 11] =
    ["application", "audio", "example", "font", "haptics", "image", "message", "model", "multipart", "text", "video"];

fn is_media_type(text: &str) -> bool {
    text.parse::<mime::Mime>()
        .is_ok_and(|parsed| parsed.type_() != "*" && !["*", ""].contains(&parsed.subtype().as_str()))
}

fn check_media_type(it: Instance) -> Option<Finding> {
    let value = it.get_any(&[ElectronicFormat, MimeContentType]);
    let (text, name) = (value.text().filter(|text| !is_media_type(text))?, value.attribute?.name);
    let (problem, fix) = if name == ElectronicFormat {
        let fix = media_types::of_extension(&text)
            .map(|(media_type, is_sure)| Fix::write(value.span(), format!("'{media_type}'")).safe_if(is_sure));
        ("is no media type of the form type/subtype", fix)
    } else if MAIN_TYPES.contains(&&*text.to_ascii_lowercase()) || text.starts_with("x-") {
        return None;
    } else {
        let fix = media_types::of_extension(&text).and_then(|guess| guess.0.split_once('/')).map(|(main, sub)| {
            let subtype = it.get(MimeSubtype);
            let fix = Fix::new(format!("write '{main}','{sub}'"), value.span(), format!("'{main}'"))
                .and(subtype.span(), format!("'{sub}'"));
            let replaces_subtype = subtype.text().is_some_and(|old| !old.is_empty() && !old.eq_ignore_ascii_case(sub));
            if replaces_subtype { fix.one_at_a_time() } else { fix }
        });
        ("is no main media type such as 'application' or 'image'", fix)
    };
    Some(
        Finding::new(&INVALID_MEDIA_TYPE, value.span(), format!("{name} {} {problem}", quoted(&text)))
            .on(name)
            .fixes(fix),
    )
}

/// The grammar would let a word such as `english` pass, but no language is registered with more than three letters.
fn is_language_tag(text: &str) -> bool {
    LanguageTag::parse(text).is_ok() && text.split('-').next().is_some_and(|language| language.len() <= 3)
}

fn check_language(value: Value) -> Option<Finding> {
    let (subject, text, span) = (value.attribute?.name, &*value.text()?, value.span());
    if is_language_tag(text) {
        return None;
    }
    let mended = text.trim().split('.').next().unwrap_or_default().replace('_', "-");
    let fix = is_language_tag(&mended).then(|| Fix::write(span, format!("'{mended}'")).safe_if(!text.contains('.')));
    Some(
        Finding::new(
            &INVALID_LANGUAGE_TAG,
            span,
            format!("{subject} {} is no language tag such as 'de' or 'en-GB'", quoted(text)),
        )
        .fixes(fix),
    )
}

#[test]
fn formats_and_languages() {
    use crate::checks::testing;
    for schema in ["IFC4", "IFC4X3_ADD2"] {
        testing::only(&[&MEDIA_TYPES, &LANGUAGES]).check(
            schema,
            "#1=IFCDOCUMENTINFORMATION('A','A',$,$,$,$,$,$,$,$,$,$,'.PDF',$,$,$,$);
                                                                   ^^^^^^ invalid-media-type: write 'application/pdf'
             #2=IFCDOCUMENTINFORMATION('B','B',$,$,$,$,$,$,$,$,$,$,'text/plain; charset=utf-8',$,$,$,$);
             #3=IFCLIBRARYREFERENCE($,'K',$,$,'en_GB',$);
                                              ^^^^^^^ invalid-language-tag: write 'en-GB'
             #4=IFCLIBRARYREFERENCE($,'K',$,$,'English',$);
                                              ^^^^^^^^^ invalid-language-tag
             #5=IFCLIBRARYREFERENCE($,'K',$,$,'zh-Hant-TW',$);",
        );
    }
    testing::only(&[&MEDIA_TYPES, &LANGUAGES]).check(
        "IFC2X3",
        "#1=IFCDOCUMENTELECTRONICFORMAT('pdf','application','pdf');
         #2=IFCDOCUMENTELECTRONICFORMAT($,'pdf',$);
                                          ^^^^^ invalid-media-type: write 'application','pdf'",
    );
}
