//! Reads the declarations of an EXPRESS schema into a table of facts. `schemas/README.md` gives the format.
//!
//! `xtask` includes this module too, so it uses nothing else of the crate.

mod tokens;

pub use tokens::{Token, is_in_word, tokens};

use std::collections::HashSet;
use tokens::digest;

const SIMPLE_TYPES: [&str; 7] = ["real", "integer", "number", "boolean", "logical", "binary", "string"];
const AGGREGATES: [&str; 4] = ["list", "set", "bag", "array"];
const SECTIONS: [&str; 5] = ["DERIVE", "INVERSE", "UNIQUE", "WHERE", "END_ENTITY"];
/// No name or expression goes on over one of these.
const BOUNDARIES: [&str; 6] = ["ENTITY", "END_ENTITY", "TYPE", "END_TYPE", "SCHEMA", "END_SCHEMA"];
const MAX_NESTED_AGGREGATES: usize = 8;
const MAX_NAME: usize = 200;

#[derive(Debug)]
pub struct Fault {
    pub offset: usize,
    pub message: String,
}

#[derive(Default)]
pub struct Facts {
    pub name: String,
    /// The schema of USE FROM, and where it is named.
    pub used: Option<(String, usize)>,
    pub table: String,
    /// For each line of the table, where the text says that.
    pub offsets: Vec<usize>,
}

type Result<T> = std::result::Result<T, Fault>;
type Clause<'a> = fn(&mut Reader<'a>) -> Result<()>;

pub fn read(text: &str) -> Result<Facts> {
    let (tokens, unclosed) = tokens(text);
    if let Some(fault) = unclosed {
        return Err(fault);
    }
    let end = Token { text: "", offset: text.trim_end().len() };
    let mut reader = Reader { tokens, at: 0, end, clauses: 0, declared: HashSet::new(), facts: Facts::default() };
    reader.schema()?;
    Ok(reader.facts)
}

struct Reader<'a> {
    tokens: Vec<Token<'a>>,
    at: usize,
    end: Token<'a>,
    /// How many rules of the present section have been met.
    clauses: usize,
    /// In upper case.
    declared: HashSet<String>,
    facts: Facts,
}

fn fault<T>(token: Token, message: impl Into<String>) -> Result<T> {
    Err(Fault { offset: token.offset, message: message.into() })
}

impl<'a> Reader<'a> {
    fn ahead(&self, count: usize) -> Token<'a> {
        self.tokens.get(self.at + count).copied().unwrap_or(self.end)
    }

    fn next(&mut self) -> Token<'a> {
        let token = self.ahead(0);
        self.at += 1;
        token
    }

    fn take(&mut self, word: &str) -> bool {
        let is_there = self.ahead(0).is(word);
        self.at += usize::from(is_there);
        is_there
    }

    fn unexpected<T>(&self, wanted: &str) -> Result<T> {
        let found = self.ahead(0);
        if found.text.is_empty() {
            return fault(found, format!("the file ends where {wanted} belongs"));
        }
        let shown = String::from_iter(found.text.chars().take(40).flat_map(char::escape_debug));
        fault(found, format!("`{shown}` stands where {wanted} belongs"))
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        if self.take(word) { Ok(()) } else { self.unexpected(&format!("`{word}`")) }
    }

    fn name(&mut self) -> Result<Token<'a>> {
        let token = self.ahead(0);
        if token.is_any(&SIMPLE_TYPES) || token.is_any(&AGGREGATES) {
            return fault(token, format!("{} is a reserved word, and cannot be a name", token.text));
        }
        let is_reserved = token.is_any(&BOUNDARIES) || token.is_any(&SECTIONS);
        if is_reserved || token.text.len() > MAX_NAME || !token.text.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return self.unexpected("a name");
        }
        Ok(self.next())
    }

    fn new_name(&mut self) -> Result<Token<'a>> {
        let name = self.name()?;
        if !self.declared.insert(name.text.to_ascii_uppercase()) {
            return fault(name, format!("{} is declared twice", name.text));
        }
        Ok(name)
    }

    /// `(A, B)`
    fn names(&mut self) -> Result<String> {
        self.expect("(")?;
        let mut names = vec![self.name()?.text];
        while self.take(",") {
            names.push(self.name()?.text);
        }
        self.expect(")")?;
        Ok(names.join(" "))
    }

    /// The tokens before the next `end`, which is passed too.
    fn until(&mut self, end: &str) -> Result<Vec<Token<'a>>> {
        let mut tokens = Vec::new();
        while !self.take(end) {
            let (token, is_other_statement) = (self.ahead(0), end.len() == 1 && self.ahead(0).is(";"));
            if token.text.is_empty() || token.is_any(&BOUNDARIES) || is_other_statement {
                return self.unexpected(&format!("`{end}`"));
            }
            tokens.push(self.next());
        }
        Ok(tokens)
    }

    /// Passes all up to the `close` that matches an `open` which was just read.
    fn pass_nested(&mut self, open: &str, close: &str) -> Result<()> {
        let mut depth = 1;
        while depth > 0 {
            if self.ahead(0).text.is_empty() {
                return self.unexpected(&format!("`{close}`"));
            }
            let token = self.next();
            depth += i32::from(token.is(open)) - i32::from(token.is(close));
        }
        Ok(())
    }

    fn add(&mut self, source: Token, line: String) {
        self.facts.table += line.trim_end();
        self.facts.table.push('\n');
        self.facts.offsets.push(source.offset);
    }

    fn schema(&mut self) -> Result<()> {
        self.expect("SCHEMA")?;
        self.facts.name = self.name()?.text.to_owned();
        self.at += usize::from(self.ahead(0).text.starts_with('\''));
        self.expect(";")?;
        while !self.take("END_SCHEMA") {
            let keyword = self.next().text.to_ascii_uppercase();
            match keyword.as_str() {
                "USE" | "REFERENCE" => self.interface()?,
                "TYPE" => self.named_type()?,
                "ENTITY" => self.entity()?,
                "RULE" | "SUBTYPE_CONSTRAINT" => {
                    let (name, body) = (self.new_name()?, self.until(&format!("END_{keyword}"))?);
                    self.add(name, format!("global {} {}", name.text, digest(&body)));
                }
                "FUNCTION" | "PROCEDURE" | "CONSTANT" => self.pass_nested(&keyword, &format!("END_{keyword}"))?,
                _ => {
                    self.at -= 1;
                    return self.unexpected("ENTITY, TYPE, RULE, FUNCTION or END_SCHEMA");
                }
            }
            self.expect(";")?;
        }
        self.expect(";")?;
        match self.tokens.get(self.at) {
            Some(&more) => fault(more, "the text goes on after END_SCHEMA; a file holds one schema"),
            None => Ok(()),
        }
    }

    fn interface(&mut self) -> Result<()> {
        self.expect("FROM")?;
        let name = self.name()?;
        if self.ahead(0).is("(") || self.facts.used.is_some() {
            return fault(name, "a schema can use one other, and only as a whole");
        }
        self.facts.used = Some((name.text.to_owned(), name.offset));
        Ok(())
    }

    fn named_type(&mut self) -> Result<()> {
        let name = self.new_name()?;
        self.expect("=")?;
        self.take("EXTENSIBLE");
        self.take("GENERIC_ENTITY");
        if self.ahead(1).is("BASED_ON") {
            return fault(self.ahead(1), "BASED_ON is not supported; list all the values or members");
        }
        let line = if self.take("ENUMERATION") {
            self.expect("OF")?;
            format!("enum {} {}", name.text, self.values()?)
        } else if self.take("SELECT") {
            format!("select {} {}", name.text, self.names()?)
        } else {
            format!("type {} {}", name.text, self.type_words()?)
        };
        self.add(name, line);
        self.expect(";")?;
        self.where_rules("END_TYPE")
    }

    /// IFC's enumerations have values that are reserved words.
    fn values(&mut self) -> Result<String> {
        self.expect("(")?;
        let mut values = Vec::new();
        while values.is_empty() || self.take(",") {
            if !self.ahead(0).text.starts_with(is_in_word) {
                return self.unexpected("a value");
            }
            values.push(self.next().text.to_ascii_uppercase());
        }
        self.expect(")")?;
        Ok(values.join(" "))
    }

    /// `LIST [1:?] OF UNIQUE IfcLabel` becomes `list 1 ? unique IfcLabel`.
    fn type_words(&mut self) -> Result<String> {
        let mut words = Vec::new();
        while self.ahead(0).is_any(&AGGREGATES) {
            if words.len() == MAX_NESTED_AGGREGATES {
                return fault(self.ahead(0), format!("at most {MAX_NESTED_AGGREGATES} aggregates can be nested"));
            }
            words.push(self.aggregate()?);
        }
        if !self.ahead(0).is_any(&SIMPLE_TYPES) {
            words.push(self.name()?.text.to_owned());
            return Ok(words.join(" "));
        }
        words.push(self.next().text.to_ascii_lowercase());
        if self.take("(") {
            let width = literal(&self.until(")")?);
            let is_fixed = self.take("FIXED");
            words.extend(width.map(|width| if is_fixed { format!("{width} fixed") } else { width.to_string() }));
        }
        Ok(words.join(" "))
    }

    /// A bound that is no plain number bounds nothing.
    fn bounds(&mut self) -> Result<(Option<i64>, Option<i64>)> {
        let start = self.ahead(0);
        if !self.take("[") {
            return Ok((None, None));
        }
        match (literal(&self.until(":")?), literal(&self.until("]")?)) {
            (Some(low), Some(high)) if low > high => fault(start, "the lower bound is above the upper one"),
            bounds => Ok(bounds),
        }
    }

    fn aggregate(&mut self) -> Result<String> {
        let kind = self.next().text.to_ascii_lowercase();
        let words = match (kind.as_str(), self.bounds()?) {
            ("array", (Some(low), Some(high))) => format!("array 1 {}", high - low + 1),
            ("array", _) => "list 0 ?".to_owned(),
            (_, bounds) => format!("{kind} {}", bound_words(bounds)),
        };
        self.expect("OF")?;
        if self.ahead(0).is("OPTIONAL") {
            return fault(self.ahead(0), "an array with OPTIONAL elements is not supported");
        }
        Ok(if self.take("UNIQUE") { words + " unique" } else { words })
    }

    fn entity(&mut self) -> Result<()> {
        let name = self.new_name()?;
        let kind = if self.take("ABSTRACT") { "abstract" } else { "entity" };
        if self.take("SUPERTYPE") && self.take("OF") {
            self.expect("(")?;
            self.pass_nested("(", ")")?;
        }
        let mut supertype = String::new();
        if self.take("SUBTYPE") {
            self.expect("OF")?;
            supertype = self.names()?;
        }
        if supertype.contains(' ') {
            return fault(name, format!("{} has several supertypes, which is not supported", name.text));
        }
        self.expect(";")?;
        self.add(name, format!("{kind} {} {supertype}", name.text));

        self.section(Reader::explicit_attributes)?;
        let sections: [(&str, Clause<'a>); 3] =
            [("DERIVE", Reader::derived), ("INVERSE", Reader::inverse), ("UNIQUE", Reader::unique)];
        for (keyword, clause) in sections {
            if self.take(keyword) {
                self.section(clause)?;
            }
        }
        self.where_rules("END_ENTITY")
    }

    fn section(&mut self, clause: Clause<'a>) -> Result<()> {
        self.clauses = 0;
        while !self.ahead(0).is_any(&SECTIONS) && !self.ahead(0).is_any(&BOUNDARIES) {
            clause(self)?;
        }
        Ok(())
    }

    /// `Name` or `SELF\Entity.Name`, and whether it is the second.
    fn attribute(&mut self) -> Result<(Token<'a>, bool)> {
        if !self.take("SELF") {
            return Ok((self.name()?, false));
        }
        self.expect("\\")?;
        self.name()?;
        self.expect(".")?;
        let name = self.name()?;
        if self.take("RENAMED") {
            self.name()?;
        }
        Ok((name, true))
    }

    fn attributes(&mut self) -> Result<Vec<(Token<'a>, bool)>> {
        let mut attributes = vec![self.attribute()?];
        while self.take(",") {
            attributes.push(self.attribute()?);
        }
        Ok(attributes)
    }

    fn explicit_attributes(&mut self) -> Result<()> {
        let attributes = self.attributes()?;
        self.expect(":")?;
        let need = if self.take("OPTIONAL") { "optional" } else { "required" };
        let ty = self.type_words()?;
        for (name, is_inherited) in attributes {
            let again = if is_inherited { "now-" } else { "" };
            self.add(name, format!("  {again}{need} {} {ty}", name.text));
        }
        self.expect(";")
    }

    fn derived(&mut self) -> Result<()> {
        let (name, _) = self.attribute()?;
        self.expect(":")?;
        self.until(";")?;
        self.add(name, format!("  derived {}", name.text));
        Ok(())
    }

    fn inverse(&mut self) -> Result<()> {
        let (name, _) = self.attribute()?;
        self.expect(":")?;
        let mut bounds = (Some(1), Some(1));
        if self.take("SET") || self.take("BAG") {
            bounds = self.bounds()?;
            self.expect("OF")?;
        }
        let source = self.name()?.text;
        self.expect("FOR")?;
        let mut attribute = self.name()?.text;
        if self.take(".") {
            attribute = self.name()?.text;
        }
        self.add(name, format!("  inverse {} {} {source} {attribute}", name.text, bound_words(bounds)));
        self.expect(";")
    }

    /// A rule without a label is named by its position, as `rule2`.
    fn label(&mut self, prefix: &str) -> Result<String> {
        self.clauses += 1;
        if self.ahead(1).is(":") && !self.ahead(2).is_any(&["=", "<"]) {
            let label = self.name()?.text.to_owned();
            self.at += 1;
            return Ok(label);
        }
        Ok(format!("{prefix}{}", self.clauses))
    }

    fn unique(&mut self) -> Result<()> {
        let (start, label) = (self.ahead(0), self.label("unique")?);
        let attributes = Vec::from_iter(self.attributes()?.iter().map(|(name, _)| name.text));
        self.add(start, format!("  unique {label} {}", attributes.join(" ")));
        self.expect(";")
    }

    fn where_rules(&mut self, end: &str) -> Result<()> {
        if self.take("WHERE") {
            self.section(|reader| {
                let (start, label, body) = (reader.ahead(0), reader.label("rule")?, reader.until(";")?);
                reader.add(start, format!("  rule {label} {}", digest(&body)));
                Ok(())
            })?;
        }
        self.expect(end)
    }
}

fn literal(tokens: &[Token]) -> Option<i64> {
    String::from_iter(tokens.iter().map(|token| token.text)).parse::<i32>().ok().map(i64::from)
}

fn bound_words((low, high): (Option<i64>, Option<i64>)) -> String {
    format!("{} {}", low.unwrap_or(0).max(0), high.map_or("?".to_owned(), |high| high.to_string()))
}
