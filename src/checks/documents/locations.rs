//! Locations: whether they are URIs, and where they lead.

use crate::checks::{Check, Code, Finding, Fix, Runs, Severity};
use crate::ifc::locations::{self, Destination, destination, location};
use crate::model::{Instance, Value};
use crate::schema::names::*;
use crate::syntax::strings;
use crate::text::uri::{escape_spaces_and_letters, has_drive, is_banned, is_valid, mended};
use crate::text::words::quoted;

pub static URIS: Check =
    Check { codes: &[&INVALID_URI, &UNENCODED_URI], runs: Runs::Values(IfcURIReference, check_uri) };

pub static FILES: Check = Check {
    codes: &[&MISSING_FILE],
    runs: Runs::Instances(&locations::HOLDERS, |it, report| report.extend(check_file(it))),
};

pub static INVALID_URI: Code = Code {
    name: "invalid-uri",
    title: "A malformed address",
    severity: Severity::Warning,
    finds: "An IfcURIReference that is no RFC 3986 reference: it has backslashes, brackets or a stray `%`. IFC2X3 \
            locations are free text, and are not checked.",
    why: "A Windows path works on one machine at best. A URI has forward slashes everywhere.",
    fixes: "Safe: forward slashes. Unsafe: percent escapes and `file:`, since some programs take the text as a plain \
            path.",
    bad: "#1=IFCDOCUMENTREFERENCE('https://example.org\\\\plans\\\\a.pdf',$,'Plan',$,$);",
    good: "#1=IFCDOCUMENTREFERENCE('https://example.org/plans/a.pdf',$,'Plan',$,$);",
};

pub static UNENCODED_URI: Code = Code {
    name: "unencoded-uri",
    title: "An address with characters that need encoding",
    severity: Severity::Hint,
    finds: "A URI whose only fault is spaces or letters outside ASCII.",
    why: "Strictly they need percent escapes. Most programs cope without, and some do not decode the escapes.",
    fixes: "Unsafe: percent escapes. Bonsai takes the text as a plain path, and will not find the file.",
    bad: "#1=IFCDOCUMENTREFERENCE('https://example.org/plan 1.pdf',$,'Plan',$,$);",
    good: "#1=IFCDOCUMENTREFERENCE('https://example.org/plan%201.pdf',$,'Plan',$,$);",
};

pub static MISSING_FILE: Code = Code {
    name: "missing-file",
    title: "A linked file is missing",
    severity: Severity::Info,
    finds: "A relative Location that leads to no file from the model's folder. Web addresses, absolute paths and \
            network shares are never looked at. A web address without its scheme is a relative Location too.",
    why: "Whoever gets the model needs the file to travel with it.",
    fixes: "Unsafe: `https://` before a web address that lacks its scheme. Editors also offer to relink to a file of the \
            same name nearby.",
    bad: "#1=IFCDOCUMENTREFERENCE('gone.pdf',$,'Plan',$,$);",
    good: "#1=IFCDOCUMENTREFERENCE('plan.pdf',$,'Plan',$,$);",
};

fn check_uri(value: Value) -> Option<Finding> {
    let text = &*value.text()?;
    if is_valid(text) {
        return None;
    }
    let with_name_kept = locations::escape_signs_in_name(text);
    let (subject, span) = (value.attribute?.name, value.span());
    let write = |uri: &str| {
        let fix = Fix::write(span, strings::quote(uri));
        let escapes_a_path = !text.contains("://") && uri.matches('%').count() > text.matches('%').count();
        let title = format!("{}; Bonsai will then not find the file", fix.title);
        if escapes_a_path { fix.titled(title) } else { fix }
    };
    let (escaped, shown) = (escape_spaces_and_letters(text), quoted(text));
    if is_valid(&escaped) && !text.contains(char::is_control) {
        let message = format!("{subject} {shown} has spaces or letters that a URI writes with percent escapes");
        return Some(
            Finding::new(&UNENCODED_URI, span, message).fix(write(&escape_spaces_and_letters(with_name_kept.trim()))),
        );
    }
    let slashed = match with_name_kept.replace('\\', "/") {
        path if has_drive(&path) => format!("file:///{path}"),
        path if text.starts_with("\\\\") => format!("file:{path}"),
        path => path,
    };
    let problem = match slashed.char_indices().find(|&(at, c)| is_banned(&slashed, at, c)) {
        _ if text.contains('\\') => "a URI has forward slashes only".to_owned(),
        Some((_, '%')) => "% must be followed by two hexadecimal digits".to_owned(),
        Some((_, c)) => format!("{} must be written as a percent escape", quoted(&c.to_string())),
        None => "it does not follow RFC 3986".to_owned(),
    };
    let mended = mended(&slashed);
    let fix = is_valid(&mended).then(|| write(&mended).safe_if(mended == text.replace('\\', "/")));
    Some(Finding::new(&INVALID_URI, span, format!("{subject} {shown} is no URI: {problem}")).fixes(fix))
}

fn check_file(it: Instance) -> Option<Finding> {
    let value = Some(location(it)).filter(|value| !value.source().contains("://"))?;
    if let Some(finding) = address_without_scheme(it, value) {
        return Some(finding);
    }
    let Destination::Relative(path) = destination(it)? else { return None };
    // An invalid URI has its finding already.
    if !it.schema().is_ifc2x3() && !is_valid(&escape_spaces_and_letters(&value.text()?)) {
        return None;
    }
    let finding =
        Finding::new(&MISSING_FILE, value.span(), format!("there is no file {} beside the model", quoted(&path)));
    Some(Finding { unless_exists: Some(path.into()), ..finding.on(value.attribute?.name) })
}

fn address_without_scheme(it: Instance, value: Value) -> Option<Finding> {
    let text = value.text().filter(|text| locations::lacks_scheme(text.trim()))?;
    // A folder may be named after a web site.
    let path = match destination(it) {
        Some(Destination::Relative(path)) => Some(path.into()),
        _ if it.schema().is_ifc2x3() => return None,
        _ => None,
    };
    if !is_valid(&escape_spaces_and_letters(&text)) {
        return None;
    }
    let message =
        format!("{} is a web address without its scheme, so programs look for it beside the model", quoted(&text));
    let fix = Fix::write(value.span(), strings::quote(&format!("https://{}", text.trim())));
    Some(Finding { unless_exists: path, ..Finding::at(&MISSING_FILE, value, message).fix(fix) })
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn uris() {
        testing::only(&[&super::URIS, &super::FILES]).check(
            "IFC4X3_ADD2",
            r"#1=IFCDOCUMENTREFERENCE('docs\\plan.pdf',$,'A',$,$);
                                      ^^^^^^^^^^^^^^^^ invalid-uri: write 'docs/plan.pdf'
              #2=IFCDOCUMENTREFERENCE('C:\\a b\\c.pdf',$,'A',$,$);
                                      ^^^^^^^^^^^^^^^^ invalid-uri: write 'file:///C:/a%20b/c.pdf'
              #3=IFCCLASSIFICATION($,$,$,'C',$,'http://a.example/[1]/5%',$);
                                               ^^^^^^^^^^^^^^^^^^^^^^^^^ invalid-uri: %5B1%5D/5%25
              #4=IFCDOCUMENTREFERENCE('a b/plan.pdf#page=2',$,'A',$,$);
                                      ^^^^^^^^^^^^^^^^^^^^^ unencoded-uri: Bonsai will then not find the file
              #5=IFCDOCUMENTREFERENCE('gone%201.pdf',$,'A',$,$);
                                      ^^^^^^^^^^^^^^ missing-file: 'gone 1.pdf'
              #6=IFCDOCUMENTREFERENCE('www.example.org/a',$,'A',$,$);
                                      ^^^^^^^^^^^^^^^^^^^ missing-file: web address without its scheme
              #7=IFCDOCUMENTREFERENCE('example.org/a.pdf',$,'A',$,$);
                                      ^^^^^^^^^^^^^^^^^^^ missing-file: write 'https://example.org/a.pdf'",
        );
    }
}
