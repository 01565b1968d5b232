//! Runs the real binary.

pub mod editor;

use serde_json::Value;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_ifcls");

/// A project, a document and a classification, for small cases outside IFC2X3.
pub const PRELUDE: &str = "#1=IFCPROJECT('0aaaaaaaaaaaaaaaaaaaaa',$,'Project',$,$,$,$,$,$);
#2=IFCDOCUMENTINFORMATION('D1','Manual',$,$,$,$,$,$,$,$,$,$,$,$,$,$,$);
#3=IFCCLASSIFICATION($,$,$,'Codes',$,$,$);
";

pub fn file(schema: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n\
         FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn json(&self) -> Vec<Value> {
        serde_json::from_str(&self.out).unwrap()
    }

    pub fn field(&self, name: &str) -> Vec<String> {
        self.json().iter().map(|finding| finding[name].to_string().trim_matches('"').to_owned()).collect()
    }
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// `name` is escaped already.
    pub fn uri(&self, name: &str) -> String {
        format!("file:///{}", self.path(name).to_string_lossy().replace('\\', "/").trim_start_matches('/'))
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Folder {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// `arguments` are split at spaces.
    pub fn run(&self, arguments: &str) -> Run {
        self.pipe(arguments, b"")
    }

    pub fn run_with(&self, arguments: &[String]) -> Run {
        feed(self.command().args(arguments), b"")
    }

    pub fn pipe(&self, arguments: &str, input: &[u8]) -> Run {
        feed(self.command().args(arguments.split(' ')), input)
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.path("")).env_remove("CLICOLOR_FORCE");
        command
    }
}

pub fn feed(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}
