//! The regular expressions of XML Schema, run by an engine whose time is linear in the text.

use foldhash::HashMap;
use parking_lot::{Mutex, RwLock};
use regex::{Regex, RegexBuilder};
use std::sync::{Arc, LazyLock, Weak};

const MAX_LENGTH: usize = 10_000;
const MAX_COMPILED_BYTES: usize = 16 << 20;
const MAX_REMEMBERED: usize = 4096;

pub struct Pattern {
    pub source: String,
    regex: Regex,
    /// A model has the same few names many thousands of times.
    remembered: RwLock<HashMap<Box<str>, bool>>,
}

impl Pattern {
    /// A compiled pattern can take megabytes, so all IDS files that are loaded with one pattern share it.
    pub fn shared(source: &str) -> Result<Arc<Pattern>, String> {
        static IN_USE: LazyLock<Mutex<HashMap<String, Weak<Pattern>>>> = LazyLock::new(Mutex::default);
        if let Some(known) = IN_USE.lock().get(source).and_then(Weak::upgrade) {
            return Ok(known);
        }
        let pattern = Arc::new(Pattern::new(source)?);
        let mut in_use = IN_USE.lock();
        in_use.retain(|_, pattern| pattern.strong_count() > 0);
        in_use.insert(source.to_owned(), Arc::downgrade(&pattern));
        Ok(pattern)
    }

    pub fn new(source: &str) -> Result<Pattern, String> {
        if source.chars().count() > MAX_LENGTH {
            return Err(format!("it has more than {MAX_LENGTH} characters"));
        }
        let regex = RegexBuilder::new(&format!("^(?:{})$", translated(source)?)).size_limit(MAX_COMPILED_BYTES).build();
        let regex = regex.map_err(|error| match error {
            regex::Error::CompiledTooBig(_) => "it repeats too much".to_owned(),
            // The lines before the last quote the translation, which the author has never seen.
            other => other.to_string().lines().last().unwrap_or_default().trim_start_matches("error: ").to_owned(),
        })?;
        Ok(Pattern { source: source.to_owned(), regex, remembered: RwLock::default() })
    }

    /// Whether the whole text matches.
    pub fn matches(&self, text: &str) -> bool {
        if let Some(&known) = self.remembered.read().get(text) {
            return known;
        }
        let is_match = self.regex.is_match(text);
        let mut remembered = self.remembered.write();
        if remembered.len() < MAX_REMEMBERED && text.len() <= 256 {
            remembered.insert(text.into(), is_match);
        }
        is_match
    }
}

type Chars<'a> = std::iter::Peekable<std::str::Chars<'a>>;

fn translated(source: &str) -> Result<String, String> {
    let (mut out, mut chars, mut open_groups) = (String::new(), source.chars().peekable(), 0_usize);
    while let Some(c) = chars.next() {
        match c {
            '\\' => out += &escape(&mut chars)?,
            '[' => out += &class(&mut chars, 0)?,
            '.' => out += r"[^\n\r]",
            '^' | '$' => out.extend(['\\', c]),
            '(' if chars.peek() == Some(&'?') => return Err("XML Schema has no groups that start with (?".to_owned()),
            '(' => {
                out += "(?:";
                open_groups += 1;
            }
            ')' => {
                out.push(c);
                open_groups = open_groups.checked_sub(1).ok_or("a ) closes no group")?;
            }
            _ => out.push(c),
        }
    }
    Ok(out)
}

/// What follows a `[`, up to its `]`. It may end with a class to leave out, as `[a-z-[aeiou]]` does.
fn class(chars: &mut Chars, depth: usize) -> Result<String, String> {
    const MAX_DEPTH: usize = 16;
    let mut members = String::new();
    loop {
        match chars.next().filter(|_| depth < MAX_DEPTH).ok_or("a [ is not closed")? {
            ']' => return Ok(format!("[{members}]")),
            '\\' => members += &escape(chars)?,
            '-' if chars.next_if_eq(&'[').is_some() => {
                let left_out = class(chars, depth + 1)?;
                chars.next_if_eq(&']').ok_or("a class goes on after the class that it leaves out")?;
                return Ok(format!("[[{members}]--{left_out}]"));
            }
            '-' if members.ends_with('-') => members += r"\-",
            c @ ('[' | '&' | '~') => members.extend(['\\', c]),
            c => members.push(c),
        }
    }
}

/// What follows a backslash.
fn escape(chars: &mut Chars) -> Result<String, String> {
    let c = chars.next().ok_or("it ends with a backslash")?;
    let members = match c.to_ascii_lowercase() {
        'd' => r"\p{Nd}".to_owned(),
        's' => r" \t\n\r".to_owned(),
        'w' => r"\p{L}\p{M}\p{N}\p{S}".to_owned(),
        'i' => r"\p{L}_:".to_owned(),
        'c' => r"\p{L}\p{M}\p{Nd}_:.\-\x{B7}".to_owned(),
        'p' if chars.next_if_eq(&'{').is_some() => category(&String::from_iter(chars.take_while(|&c| c != '}')))?,
        _ if matches!(c, 'n' | 'r' | 't') => return Ok(format!("\\{c}")),
        _ if c.is_alphanumeric() => return Err(format!("XML Schema has no escape \\{c}")),
        _ => return Ok(format!("\\x{{{:X}}}", u32::from(c))),
    };
    Ok(format!("[{}{members}]", if c.is_ascii_uppercase() { "^" } else { "" }))
}

/// A general category such as `Lu`, or one of the more common blocks of Unicode.
fn category(name: &str) -> Result<String, String> {
    let (first, last) = match name {
        "IsBasicLatin" => (0, 0x7F),
        "IsLatin-1Supplement" => (0x80, 0xFF),
        "IsLatinExtended-A" => (0x100, 0x17F),
        "IsLatinExtended-B" => (0x180, 0x24F),
        "IsGreek" | "IsGreekandCoptic" => (0x370, 0x3FF),
        "IsCyrillic" => (0x400, 0x4FF),
        "IsHebrew" => (0x590, 0x5FF),
        "IsArabic" => (0x600, 0x6FF),
        "IsHiragana" => (0x3040, 0x309F),
        "IsKatakana" => (0x30A0, 0x30FF),
        "IsCJKUnifiedIdeographs" => (0x4E00, 0x9FFF),
        "IsHangulSyllables" => (0xAC00, 0xD7AF),
        _ if name.len() <= 2 && name.chars().all(|c| c.is_ascii_alphabetic()) => return Ok(format!("\\p{{{name}}}")),
        _ => return Err(format!("ifcls does not know the characters of \\p{{{name}}}")),
    };
    Ok(format!("\\x{{{first:X}}}-\\x{{{last:X}}}"))
}

#[test]
fn a_pattern_is_compiled_once_and_freed_with_its_last_user() {
    let [one, other] = [(); 2].map(|()| Pattern::shared("shared [0-9]+").unwrap());
    assert!(Arc::ptr_eq(&one, &other));
    let pattern = Arc::downgrade(&one);
    drop((one, other));
    assert!(pattern.upgrade().is_none());
}

#[test]
fn patterns_mean_what_xml_schema_says() {
    for (source, matching, other) in [
        ("EI[0-9]{2,3}", "EI120", "REI120"),
        ("a|b", "b", "ab"),
        ("^a$", "^a$", "a"),
        (r"\w+", "Grès", "a_b"),
        ("[a-z-[aeiou]]+", "xyz", "xaz"),
        ("[^a-z-[0-9]]", "A", "5"),
        (r"[\S\s]+\.\d", "a b.1", "a b-1"),
        (r"\p{Lu}\P{IsBasicLatin}[a&&b]", "Aé&", "Ae&"),
        ("(a*)*b", "aab", &"a".repeat(5000)),
    ] {
        let pattern = Pattern::new(source).unwrap();
        assert!(pattern.matches(matching) && !pattern.matches(other), "{source}");
    }
    for source in ["(a", "a)|(b", "[a", r"\b", "(?i)a", "(a{1000}){1000}", r"\p{IsNothing}"] {
        assert!(Pattern::new(source).is_err(), "{source}");
    }
}
