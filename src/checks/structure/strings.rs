//! Escapes, lengths and GlobalIds.

use super::values::Walker;
use crate::checks::{Code, Finding, Fix, RuleName, Severity};
use crate::schema::{Type, names};
use crate::syntax::strings::{self, Flaw};
use crate::syntax::{Token, dates::Form, guid};
use crate::text::words;
use crate::text::{Edit, Span, excerpt, invisible};

pub static INVALID_ESCAPE: Code = Code {
    name: "invalid-escape",
    title: "A malformed special character",
    severity: Severity::Error,
    finds: "A backslash in a string that starts no valid escape.",
    why: "A backslash itself is written twice. Other characters are `\\X2\\`, four upper-case hexadecimal digits each, \
          and `\\X0\\`.",
    fixes: "Safe: upper-case digits, removing an empty escape, and doubling a backslash that can only mean itself. \
            Unsafe: doubling one that could start an escape, reading it as JSON does, and ending an escape that \
            lacks its end. Editor only: doubling a backslash beside a broken escape.",
    bad: "#1=IFCMATERIAL('Oak','see D:\\jobs',$);",
    good: "#1=IFCMATERIAL('Oak','see D:\\\\jobs',$);",
};

pub static NON_ASCII_CHARACTER: Code = Code {
    name: "non-ascii-character",
    title: "A character that may be misread",
    severity: Severity::Warning,
    finds: "A character outside printable ASCII, written into a string as it is.",
    why: "IFC files declare no encoding, so each reader guesses one, and accents come out garbled or are dropped.",
    fixes: "Safe: writing the character as an escape. Unsafe: the same in a string that may have been misread, and \
            removing an invisible character.",
    bad: "#1=IFCMATERIAL('Grès',$,$);",
    good: "#1=IFCMATERIAL('Gr\\X2\\00E8\\X0\\s',$,$);",
};

pub static STRING_LENGTH: Code = Code {
    name: "string-length",
    title: "Too long a text",
    severity: Severity::Error,
    finds: "A string with more characters than its type allows: 255 for labels and identifiers from IFC4 on.",
    why: "Programs cut the text off or refuse it. Long text belongs in an IfcText, such as Description.",
    fixes: "",
    bad: concat!(
        "#1=IFCMATERIAL('Oak from a managed forest, sawn on the quarter, dried in the air for two years and then in a kiln, ",
        "planed on four sides, sanded, and finished with two coats of hard wax oil, with knots of at most ten millimetres ",
        "and without sapwood on the face that stays in view',$,$);"
    ),
    good: "#1=IFCMATERIAL('Oak','From a managed forest, sawn on the quarter, ...',$);",
};

pub static INVALID_GUID: Code = Code {
    name: "invalid-guid",
    title: "A malformed GlobalId",
    severity: Severity::Error,
    finds: "A GlobalId that is not 22 characters of `0-9`, `A-Z`, `a-z`, `_` and `$`, the first of them 0 to 3.",
    why: "A GlobalId is a 128-bit number in IFC's own base 64. Programs decode it to recognise an object again.",
    fixes: "Safe: compressing a UUID, and removing spaces. Unsafe: a new GlobalId, since other files may know the \
            object by the old one, and moving a value that stands one place off. Editor only: one of several equally \
            likely moves.",
    bad: "#1=IFCGROUP('0f8fad5b-d9cb-469f-a165-70867728950e',$,$,$,$);",
    good: "#1=IFCGROUP('0FZwrRsSj6dw5bS8PtA9KE',$,$,$,$);",
};

impl Walker<'_, '_> {
    /// `ty` comes with the most characters that it allows. It gives false if an escape is broken.
    #[inline(never)]
    pub(super) fn string(&mut self, token: Token, ty: Option<(&'static Type, u32)>) -> bool {
        let (span, raw) = (token.span(), &self.text[token.start + 1..token.end - 1]);
        if !self.record.is_usual() {
            let mut flaws = strings::flaws(raw);
            // A GlobalId with a stray character has one finding, which says so.
            if ty.is_some_and(|(ty, _)| ty.name() == Some(names::IfcGloballyUniqueId)) {
                flaws.retain(|(flaw, _)| !matches!(flaw, Flaw::Raw | Flaw::Invisible));
            }
            if !flaws.is_empty() && !self.flaws(raw, token.start + 1, flaws) {
                return false;
            }
        }
        let Some((ty, max)) = ty else { return true };
        let (subject, text) = (self.subject(), || strings::decode(raw));
        let finding = match (ty.name(), ty.name().and_then(Form::of)) {
            (Some(names::IfcGloballyUniqueId), _) if !guid::is_valid(raw) => invalid_guid(&text(), span),
            (_, Some(form)) => super::dates::check(form, subject, &text(), span),
            _ if raw.len() > max as usize && text().chars().count() > max as usize => {
                let length = text().chars().count();
                let holder = ty.name().map_or("it".to_owned(), |name| name.with_article());
                let message = format!("{subject} has {length} characters, but {holder} holds at most {max}");
                Some(Finding::new(&STRING_LENGTH, span, message))
            }
            _ => return true,
        };
        if let Some(finding) = finding {
            self.add(finding);
        }
        true
    }

    /// Reports each kind of flaw once, with a fix for the whole string. It gives false if an escape is broken.
    #[cold]
    fn flaws(&mut self, raw: &str, start: usize, flaws: Vec<(Flaw, Span)>) -> bool {
        let of_kind = |kind: Flaw| flaws.iter().filter(move |flaw| flaw.0 == kind).map(|flaw| flaw.1);
        if let Some(finding) = of_kind(Flaw::BadHex).next().and_then(|run| unclosed_run(raw, start, run)) {
            self.add(finding);
            return false;
        }
        for kind in [Flaw::LoneBackslash, Flaw::BadHex, Flaw::EmptyRun, Flaw::LowerCaseHex, Flaw::Raw, Flaw::Invisible]
        {
            let Some(first) = of_kind(kind).next() else { continue };
            let rewrite = |title: String, new: &dyn Fn(&str) -> String| {
                let edits =
                    of_kind(kind).map(|span| Edit::new(span.shifted(start), new(&strings::unwrapped(&raw[span]))));
                Fix::of_edits(title, edits.collect()).safe()
            };
            let (span, shown) = (first.shifted(start), excerpt(&raw[first], 30));
            let escape = |message: String| Finding::new(&INVALID_ESCAPE, span, message);
            self.add(match kind {
                Flaw::LoneBackslash => {
                    let doubling = rewrite("double the backslash".into(), &|_| "\\\\".into());
                    // Beside a broken escape it is more likely a part of that.
                    let doubling = match of_kind(Flaw::BadHex).next() {
                        Some(_) => doubling.one_at_a_time(),
                        None => doubling.safe_if(means_backslashes(raw, of_kind(kind))),
                    };
                    escape("this backslash starts no escape; a backslash itself is written \\\\".into())
                        .fixes(json_escapes(raw, start, of_kind(kind)))
                        .fix(doubling)
                }
                Flaw::BadHex => escape(format!("{shown} is no valid escape"))
                    .help("write \\X\\ and 2 hexadecimal digits, or \\X2\\, 4 digits for each character, and \\X0\\"),
                Flaw::EmptyRun => {
                    escape(format!("{shown} holds no character")).fix(rewrite("remove it".into(), &|_| String::new()))
                }
                Flaw::LowerCaseHex => escape(format!("the digits of {shown} must be in upper case"))
                    .fix(rewrite("write them in upper case".into(), &str::to_ascii_uppercase)),
                Flaw::Invisible => invisible_character(raw, start, of_kind(kind)),
                Flaw::Raw => {
                    let character = raw[first].chars().next().unwrap_or_default();
                    let name = if character.is_control() {
                        format!("U+{:04X}", u32::from(character))
                    } else {
                        words::quoted(&raw[first])
                    };
                    let message = format!("{name} is not printable ASCII, so other programs may misread it");
                    let title =
                        format!("write it as {}", excerpt(&strings::encode(&strings::unwrapped(&raw[first])), 40));
                    // U+FFFD is what an editor shows for bytes that it could not decode.
                    let is_safe = !raw.contains(|c| c == '\u{fffd}' || invisible::is_misread(c))
                        && of_kind(Flaw::LoneBackslash).chain(of_kind(Flaw::BadHex)).next().is_none();
                    Finding::new(&NON_ASCII_CHARACTER, span, message)
                        .fix(rewrite(title, &strings::encode).safe_if(is_safe))
                }
            });
        }
        flaws.iter().all(|flaw| !matches!(flaw.0, Flaw::LoneBackslash | Flaw::BadHex))
    }
}

/// The finding for `\X2\` or `\X4\` with sound digits, whose `\X0\` is missing or lacks a backslash.
fn unclosed_run(raw: &str, start: usize, run: Span) -> Option<Finding> {
    const END: &str = r"\X0\";
    let width = match raw[run].get(..4)? {
        r"\X2\" => 4,
        r"\X4\" => 8,
        _ => return None,
    };
    let digits = raw[run][4..].bytes().take_while(u8::is_ascii_hexdigit).count();
    let digits_end = run.start + 4 + digits;
    let rest = &raw[digits_end..];
    if digits == 0 || digits % width != 0 || rest.starts_with(END) {
        return None;
    }
    let remains = [r"\X0", r"X0\"].into_iter().find(|remains| rest.starts_with(remains));
    if remains.is_none() && (digits_end < run.end || rest.starts_with('\\')) {
        return None;
    }
    let end = Span::new(digits_end, digits_end + remains.map_or(0, str::len)).shifted(start);
    let message = format!("this escape must end with {END}");
    let fix = Fix::new(format!("end it with {END}"), end, END);
    Some(Finding::new(&INVALID_ESCAPE, Span::new(run.start + start, end.end), message).fix(fix))
}

/// An escape would only hide the character better, so none is offered.
fn invisible_character(raw: &str, start: usize, all: impl Iterator<Item = Span> + Clone) -> Finding {
    let character = |span: Span| raw[span].chars().next().unwrap_or_default();
    let first = all.clone().next().unwrap_or_default();
    let found = character(first);
    let message =
        format!("this string holds {}, which cannot be seen but makes it another text", invisible::spelt(found));
    let finding = Finding::new(&NON_ASCII_CHARACTER, first.shifted(start), message);
    if invisible::is_misread(found) {
        return finding.help("the file was most likely opened in the wrong encoding; open it again as Windows-1252");
    }
    let replace = |title: &str, text: &str| {
        let same = all.clone().filter(|&span| character(span) == found);
        Fix::of_edits(title, same.map(|span| Edit::new(span.shifted(start), text)).collect())
    };
    let (removal, space) = (replace("remove it", ""), replace("write a plain space", " "));
    let is_between_words = !raw[..first.start].trim_end_matches(found).is_empty()
        && !raw[first.end..].trim_start_matches(found).is_empty();
    match invisible::is_space(found) {
        true if is_between_words => finding.fixes([space, removal]),
        true => finding.fixes([removal, space]),
        false => finding.fix(removal),
    }
}

/// The fix for `\u00e8` and `\n`, if each lone backslash starts such an escape.
fn json_escapes(raw: &str, start: usize, lone: impl Iterator<Item = Span>) -> Option<Fix> {
    let mut runs: Vec<(Span, Vec<u16>)> = Vec::new();
    for backslash in lone {
        let rest = &raw[backslash.end..];
        let (length, unit) = match rest.chars().next()? {
            'u' => (5, u16::from_str_radix(rest.get(1..5).filter(|hex| !hex.starts_with('+'))?, 16).ok()?),
            'n' => (1, u16::from(b'\n')),
            _ => return None,
        };
        let span = Span::new(backslash.start, backslash.end + length);
        // The two halves of a surrogate pair decode only together.
        match runs.last_mut().filter(|run| run.0.end == span.start) {
            Some((run, units)) => {
                run.end = span.end;
                units.push(unit);
            }
            None => runs.push((span, vec![unit])),
        }
    }
    let edit = |(span, units): (Span, Vec<u16>)| {
        Some(Edit::new(span.shifted(start), strings::encode(&String::from_utf16(&units).ok()?)))
    };
    let edits: Vec<Edit> = runs.into_iter().map(edit).collect::<Option<_>>()?;
    let title = format!("write it as {}", excerpt(&edits.first()?.text, 40));
    (!starts_with_drive(raw)).then(|| Fix::of_edits(title, edits))
}

fn starts_with_drive(raw: &str) -> bool {
    matches!(raw.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', b'\\', ..])
}

/// Whether lone backslashes can only mean themselves, and not `\n` or half of an escape.
fn means_backslashes(raw: &str, lone: impl Iterator<Item = Span> + Clone) -> bool {
    let could_be_escape = |span: Span| {
        strings::unwrapped(&raw[span.end..raw.ceil_char_boundary(span.end + 8)])
            .starts_with(['n', 'r', 't', 'u', 'x', 'X', '"', '\''])
    };
    lone.clone().count() == raw.matches('\\').count()
        && (starts_with_drive(raw) || !lone.into_iter().any(could_be_escape))
}

fn invalid_guid(text: &str, span: Span) -> Option<Finding> {
    let uuid = guid::from_uuid(text);
    let problem = match text.chars().find(|&c| !guid::is_digit(c)) {
        _ if guid::is_valid(text) => return None,
        _ if uuid.is_some() => "is a UUID, but IFC needs its compressed form of 22 characters".to_owned(),
        Some(c) if invisible::is_invisible(c) => format!("holds {}, which cannot be seen", invisible::spelt(c)),
        Some(c) => format!("holds {}, but only 0-9, A-Z, a-z, _ and $ are allowed", words::quoted(&c.to_string())),
        None if text.len() != 22 => format!("has {}, but needs 22", words::count(text.len(), "character")),
        None => "must start with 0, 1, 2 or 3".to_owned(),
    };
    // Others may know the object by its GlobalId, so one that has only gained a space is kept.
    let visible = text.replace(|c: char| c.is_whitespace() || invisible::is_invisible(c), "");
    let meant = if guid::is_valid(&visible) { Some(visible) } else { guid::from_uuid(&visible) };
    let fix = meant.map_or_else(|| Fix::new_global_id(span), |meant| Fix::write(span, format!("'{meant}'")).safe());
    let finding = Finding::new(&INVALID_GUID, span, format!("GlobalId {} {problem}", words::quoted(text)));
    Some(finding.fix(fix).enforcing(RuleName::global("PJS003")))
}

#[cfg(test)]
mod tests {
    use crate::checks::testing;

    #[test]
    fn escapes() {
        testing::structure().check(
            "IFC4",
            r"#1=IFCMATERIAL('D:\a\b','\X2\00E\X0\','\X\e9');
                                ^ invalid-escape: double the backslash
                                       ^^^^^^^^^^^ invalid-escape: no valid escape
                                                     ^^^^^ invalid-escape: upper case
              #2=IFCMATERIAL('Grès été','\X2\\X0\',$);
                                ^ non-ascii-character: \X2\00E8\X0\
                                         ^^^^^^^^ invalid-escape: holds no character",
        );
    }

    #[test]
    fn only_plain_backslashes_are_doubled_unasked() {
        assert_eq!(
            testing::structure().fixed(r"#1=IFCMATERIAL('D:\new','a\nb','\\host\a');"),
            r"#1=IFCMATERIAL('D:\\new','a\nb','\\host\a');"
        );
    }

    #[test]
    fn invisible_characters_are_named_and_never_escaped() {
        let records = "#1=IFCMATERIAL('Gr\u{e8}s\u{200b}','a\u{a0}b','\u{80}5 \u{e8}');\n#2=IFCGROUP(' 0aaaaaaaaaaaaaaaaaaaa\u{ad}a',$,$,$,$);";
        let expected = records.replacen('\u{e8}', "\\X2\\00E8\\X0\\", 1).replace("' 0", "'0").replace('\u{ad}', "");
        assert_eq!(testing::structure().fixed(records), expected);
        let findings = testing::structure().check_text(&testing::file("IFC4", "#1=IFCMATERIAL('Oak\u{200b}',$,$);"));
        assert!(findings[0].finding.message.contains("U+200B (zero-width space)"));
    }

    #[test]
    fn length_counts_decoded_characters() {
        testing::structure().check("IFC4", &format!("#1=IFCMATERIAL('{}',$,$);", r"\X\E9".repeat(255)));
    }

    #[test]
    fn global_ids() {
        testing::structure().check(
            "IFC4",
            "#1=IFCGROUP('',$,$,$,$);
                         ^^ invalid-guid: has 0 characters
             #2=IFCGROUP('',$,$,$,$);
                         ^^ invalid-guid
             #3=IFCGROUP('4aaaaaaaaaaaaaaaaaaaaa',$,$,$,$);
                         ^^^^^^^^^^^^^^^^^^^^^^^^ invalid-guid: must start with
             #4=IFCGROUP('0f8fad5b-d9cb-469f-a165-70867728950e',$,$,$,$);
                         ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^ invalid-guid: write '0FZwrRsSj6dw5bS8PtA9KE'",
        );
    }
}
