//! Prints a run's output in one format, from its opening to its close.

use super::{Format, Listing, Rendered, disarmed, disarmed_json, lines, sarif};
use crate::cli::{complain, save, warn};
use crate::project::saving::{self, Output};
use crate::reports::{self, Evidence, Omissions};
use std::io::{self, Write};

pub struct Printer {
    /// `None` if something else stands in for the findings, such as a diff.
    format: Option<Format>,
    target: Target,
    has_findings: bool,
    sarif: sarif::Log,
    evidence: Vec<Evidence>,
    problems: Vec<String>,
}

enum Target {
    Stdout,
    Stderr,
    /// It is written at the close, wholly or not at all.
    File(Output, Vec<u8>),
}

impl Printer {
    /// If the fixed text of standard input takes standard output, the findings make way.
    pub fn new(format: Option<Format>, output: Option<Output>, makes_way: bool) -> Printer {
        let target = match output {
            Some(file) => Target::File(file, Vec::new()),
            None if makes_way => Target::Stderr,
            None => Target::Stdout,
        };
        let (sarif, evidence, problems) = Default::default();
        Printer { format, target, has_findings: false, sarif, evidence, problems }
    }

    pub fn findings(&mut self, listing: Listing) -> Result<(), String> {
        match listing {
            Listing::Nothing => {}
            Listing::Rendered(findings) => self.rendered(findings)?,
            Listing::Evidence(evidence) => self.evidence.push(*evidence),
        }
        Ok(())
    }

    fn rendered(&mut self, findings: Vec<Rendered>) -> Result<(), String> {
        let mut output = String::new();
        for finding in findings {
            match self.format {
                Some(Format::Sarif) => self.sarif.add(finding),
                Some(Format::Json) => {
                    output += if self.has_findings { ",\n" } else { "[\n" };
                    output += &finding.text;
                }
                _ => output += &finding.text,
            }
            self.has_findings = true;
        }
        self.write(&output, self.format == Some(Format::Json))
    }

    /// Something that makes the run fail.
    pub fn problem(&mut self, problem: &str) {
        complain(problem);
        self.sarif.fail(problem);
        self.problems.push(problem.to_owned());
    }

    pub fn has_problems(&self) -> bool {
        !self.problems.is_empty()
    }

    pub fn warning(&mut self, warning: &str) -> Result<(), String> {
        warn(warning);
        self.sarif.warn(warning);
        match self.format {
            Some(Format::Github) => self.write(&lines::github_warning(warning), false),
            _ => Ok(()),
        }
    }

    pub fn close(mut self, omissions: Omissions) -> Result<(), String> {
        if let Some(sentence) = omissions.sentence() {
            self.sarif.note(&sentence);
        }
        match (self.format, self.format.and_then(Format::report)) {
            (Some(Format::Json), _) => self.write(if self.has_findings { "\n]\n" } else { "[\n]\n" }, true)?,
            (Some(Format::Sarif), _) => {
                if let Some(warning) = self.sarif.cap() {
                    self.warning(&warning)?;
                }
                self.write(&self.sarif.text(), true)?;
            }
            (_, Some(format)) => {
                self.write_bytes(&reports::write(format, &self.evidence, &self.problems, omissions)?)?
            }
            _ => {}
        }
        let Target::File(file, bytes) = &self.target else { return Ok(()) };
        Ok(save(file, bytes)?)
    }

    pub fn write(&mut self, text: &str, is_json: bool) -> Result<(), String> {
        self.write_bytes(if is_json { disarmed_json(text) } else { disarmed(text) }.as_bytes())
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> Result<(), String> {
        // The classic Windows console needs colour codes translated.
        let has_colours = self.format == Some(Format::Text);
        match (&mut self.target, has_colours) {
            (Target::File(_, all), true) => all.extend(anstream::adapter::strip_bytes(bytes).flatten()),
            (Target::File(_, all), false) => all.extend_from_slice(bytes),
            (Target::Stderr, true) => _ = anstream::stderr().write_all(bytes),
            (Target::Stderr, false) => _ = io::stderr().write_all(bytes),
            (Target::Stdout, true) => saving::print(anstream::stdout().lock(), bytes)?,
            (Target::Stdout, false) => saving::print(io::stdout().lock(), bytes)?,
        }
        Ok(())
    }
}
