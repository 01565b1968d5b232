//! Prints a run's output in one format, from its opening to its close.

use super::{Format, Rendered, disarmed, disarmed_json, lines, sarif};
use crate::cli::{complain, warn, write_out};
use std::io::{self, Write};

pub struct Printer {
    /// `None` if a diff or statistics stand in for the findings.
    format: Option<Format>,
    /// The fixed text of standard input takes standard output, so the findings make way.
    uses_stderr: bool,
    has_findings: bool,
    sarif: sarif::Log,
}

impl Printer {
    pub fn new(format: Option<Format>, uses_stderr: bool) -> Printer {
        Printer { format, uses_stderr, has_findings: false, sarif: sarif::Log::default() }
    }

    pub fn findings(&mut self, findings: Vec<Rendered>) -> Result<(), String> {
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
    }

    pub fn warning(&mut self, warning: &str) -> Result<(), String> {
        warn(warning);
        self.sarif.warn(warning);
        match self.format {
            Some(Format::Github) => self.write(&lines::github_warning(warning), false),
            _ => Ok(()),
        }
    }

    pub fn close(&mut self) -> Result<(), String> {
        match self.format {
            Some(Format::Json) => self.write(if self.has_findings { "\n]\n" } else { "[\n]\n" }, true),
            Some(Format::Sarif) => {
                if let Some(warning) = self.sarif.cap() {
                    self.warning(&warning)?;
                }
                self.write(&self.sarif.text(), true)
            }
            _ => Ok(()),
        }
    }

    pub fn write(&self, text: &str, is_json: bool) -> Result<(), String> {
        let text = if is_json { disarmed_json(text) } else { disarmed(text) };
        // The classic Windows console needs colour codes translated.
        let has_colours = self.format == Some(Format::Text);
        match (self.uses_stderr, has_colours) {
            (true, true) => _ = anstream::stderr().write_all(text.as_bytes()),
            (true, false) => _ = io::stderr().write_all(text.as_bytes()),
            (false, true) => _ = write_out(anstream::stdout().lock(), text.as_bytes())?,
            (false, false) => _ = write_out(io::stdout().lock(), text.as_bytes())?,
        }
        Ok(())
    }
}
