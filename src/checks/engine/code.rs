//! A diagnostic code. Each is declared, with its explanation, beside the check that reports it.

use super::Severity;
use std::fmt;

pub struct Code {
    pub name: &'static str,
    /// For readers of a report, who know neither STEP nor the code.
    pub title: &'static str,
    pub severity: Severity,
    pub finds: &'static str,
    pub why: &'static str,
    /// When its fixes may be applied, in sentences that start with `Safe:`, `Unsafe:` or `Editor only:`. It is empty
    /// if there are none.
    pub fixes: &'static str,
    /// The examples are IFC4, and run as tests. `<1A>` stands for a byte.
    pub bad: &'static str,
    pub good: &'static str,
}

impl PartialEq for Code {
    fn eq(&self, other: &Code) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

impl Code {
    /// The explanation in Markdown, which also reads well in a terminal.
    pub fn explanation(&self) -> String {
        let Code { name, severity, finds, why, fixes, bad, good, .. } = self;
        let fixes = if fixes.is_empty() { "It has no fix." } else { fixes };
        let severity = severity.as_str();
        format!(
            "## {name}\n\nSeverity: {severity}. {finds}\n\n{why}\n\n{fixes}\n\nBad:\n\n```\n{bad}\n```\n\nGood:\n\n```\n{good}\n```\n"
        )
    }
}
