//! Drives the real server over stdio and times it.

use crate::process::median;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::Instant;

const URI: &str = "file:///benchmark/model.ifc";
const REPEATS: usize = 41;

struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
    uri: String,
    version: usize,
    has_published: bool,
}

impl Client {
    fn start(ifcls: &Path) -> Client {
        let mut server =
            Command::new(ifcls).arg("server").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(server.stdout.take().unwrap());
        let mut client = Client { output, server, uri: URI.to_owned(), version: 0, has_published: false };
        let resolves = json!({"resolveSupport": {"properties": ["edit"]}});
        client.request("initialize", json!({"capabilities": {"textDocument": {"codeAction": resolves}}}));
        client
    }

    fn send(&mut self, message: Value) {
        let body = message.to_string();
        self.server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .unwrap();
    }

    /// Messages are searched rather than parsed, to keep the client's own work out of the times.
    fn wait_for(&mut self, part: &str) -> String {
        loop {
            let mut header = String::new();
            while !header.ends_with("\r\n\r\n") {
                assert!(self.output.read_line(&mut header).unwrap() > 0, "the server ended");
            }
            let mut body = vec![0; header["Content-Length:".len()..].trim().parse().unwrap()];
            self.output.read_exact(&mut body).unwrap();
            let body = String::from_utf8(body).unwrap();
            self.has_published |= body.contains("publishDiagnostics");
            if body.contains(part) {
                return body;
            }
        }
    }

    fn request(&mut self, method: &str, params: Value) -> f64 {
        let start = Instant::now();
        self.send(json!({"id": 1, "method": method, "params": params}));
        self.wait_for("\"result\"");
        start.elapsed().as_secs_f64()
    }

    fn open(&mut self, text: &str) {
        self.send(json!({"method": "textDocument/didOpen", "params": {"textDocument": {"uri": self.uri, "languageId": "ifc", "version": 0, "text": text}}}));
    }

    fn wait_for_diagnostics(&mut self) {
        self.wait_for(&format!("\"version\":{}}}", self.version));
    }

    /// From the edit to its diagnostics.
    fn edit(&mut self, (line, column): (usize, usize), removed: usize, text: &str) -> f64 {
        self.version += 1;
        let change =
            json!({"range": {"start": position(line, column), "end": position(line, column + removed)}, "text": text});
        let start = Instant::now();
        self.send(json!({"method": "textDocument/didChange", "params": {"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [change]}}));
        self.wait_for_diagnostics();
        start.elapsed().as_secs_f64()
    }

    /// The median time of an edit that is undone after each try.
    fn repeat(&mut self, at: (usize, usize), old: &str, new: &str) -> f64 {
        let once = |_| {
            let seconds = self.edit(at, old.len(), new);
            self.edit(at, new.len(), old);
            seconds
        };
        median((0..REPEATS).map(once).collect())
    }

    /// A larger model has more findings. A limit of 1 leaves the length of their list out of the times.
    fn limit_findings(&mut self, limit: usize) {
        let settings = json!({"diagnostics": {"limit": limit}});
        self.send(json!({"method": "workspace/didChangeConfiguration", "params": {"settings": settings}}));
    }

    fn resident_bytes(&self) -> f64 {
        std::thread::sleep(std::time::Duration::from_millis(2500));
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.server.id())).unwrap();
        status.split_once("VmRSS:").unwrap().1.split_whitespace().next().unwrap().parse::<f64>().unwrap() * 1024.0
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}

fn position(line: usize, character: usize) -> Value {
    json!({"line": line, "character": character})
}

/// From asking for the actions on some lines to the edit of the first whose title holds `title`.
pub fn action(ifcls: &Path, text: &str, lines: Range<usize>, title: &str) -> f64 {
    let mut client = Client::start(ifcls);
    client.open(text);
    client.wait_for_diagnostics();
    let start = Instant::now();
    let range = json!({"start": position(lines.start, 0), "end": position(lines.end, 0)});
    let params = json!({"textDocument": {"uri": URI}, "range": range, "context": {"diagnostics": []}});
    client.send(json!({"id": 1, "method": "textDocument/codeAction", "params": params}));
    let answer: Value = serde_json::from_str(&client.wait_for("\"id\":1")).unwrap();
    let mut actions = answer["result"].as_array().unwrap().iter();
    let chosen = actions.find(|action| action["title"].as_str().unwrap().contains(title)).expect(title);
    client.send(json!({"id": 2, "method": "codeAction/resolve", "params": chosen}));
    assert!(client.wait_for("\"id\":2").contains("newText"), "{title} gave no edit");
    start.elapsed().as_secs_f64()
}

/// From starting the server to the diagnostics of a small file.
pub fn start_up(ifcls: &Path, text: &str) -> f64 {
    let start = Instant::now();
    let mut client = Client::start(ifcls);
    client.open(text);
    client.wait_for_diagnostics();
    start.elapsed().as_secs_f64()
}

/// A client with the model open under these settings, which go into `folder`, and a place in the name of a door.
fn at_door(ifcls: &Path, text: &str, folder: &Path, settings: &str) -> Option<(Client, (usize, usize))> {
    let doors = Vec::from_iter(text.lines().enumerate().filter(|(_, line)| line.contains("IFCDOOR(")));
    let &(line, door) = doors.get(doors.len() / 2)?;
    let (quote, _) = door.match_indices('\'').nth(3)?;
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(folder.join("ifcls.toml"), settings).unwrap();
    let mut client = Client::start(ifcls);
    client.uri = format!("file://{}/model.ifc", folder.display());
    client.limit_findings(1);
    client.open(text);
    client.wait_for_diagnostics();
    Some((client, (line, quote)))
}

pub fn keystroke_in_door(ifcls: &Path, text: &str, folder: &Path, settings: &str) -> Option<f64> {
    let (mut client, at) = at_door(ifcls, text, folder, settings)?;
    Some(client.repeat(at, "", "x"))
}

pub struct InProject {
    pub bytes: f64,
    pub keystroke: f64,
}

/// After the server has had time to read the other models.
pub fn in_project(ifcls: &Path, text: &str, folder: &Path, settings: &str) -> InProject {
    let (mut client, at) = at_door(ifcls, text, folder, settings).expect("a model with a door");
    std::thread::sleep(std::time::Duration::from_secs(6));
    InProject { bytes: client.resident_bytes(), keystroke: client.repeat(at, "", "x") }
}

/// Completion at the end of an unfinished last record, under the settings in `folder`.
pub fn completion_after(ifcls: &Path, model: &str, folder: &Path, record: &str) -> f64 {
    let (data, end) = model.split_at(model.rfind("ENDSEC;").unwrap());
    let mut client = Client::start(ifcls);
    client.uri = format!("file://{}/model.ifc", folder.display());
    client.open(&format!("{data}{record}\n{end}"));
    client.wait_for_diagnostics();
    let params = json!({"textDocument": {"uri": client.uri}, "position": position(data.lines().count(), record.len())});
    median((0..REPEATS).map(|_| client.request("textDocument/completion", params.clone())).collect())
}

pub struct Figures {
    pub seconds: Vec<(&'static str, f64)>,
    pub bytes: [(&'static str, f64); 2],
    pub answers_while_checking: bool,
}

pub fn figures(ifcls: &Path, text: &str) -> Figures {
    let lines: Vec<&str> = text.lines().collect();
    let from_middle = |is_wanted: &dyn Fn(&str) -> bool| {
        (lines.len() / 2..lines.len())
            .chain(0..lines.len() / 2)
            .find(|&line| lines[line].starts_with('#') && is_wanted(lines[line]))
    };
    let named = from_middle(&|line| line.contains("('")).expect("a record with a string");
    let in_string = (named, lines[named].rfind(['\'']).unwrap());
    let referring = from_middle(&|line| line[1..].contains('#')).expect("a record with a reference");
    let reference = lines[referring][1..].find('#').unwrap() + 2;
    let start = position(referring.saturating_sub(20), 0);
    let at_reference = json!({"textDocument": {"uri": URI}, "position": position(referring, reference), "range": {"start": start, "end": position(referring + 20, 0)}});

    let (mut client, began) = (Client::start(ifcls), Instant::now());
    client.open(text);
    client.request("textDocument/hover", at_reference.clone());
    let answers_while_checking = !client.has_published;
    if answers_while_checking {
        client.wait_for_diagnostics();
    }
    let mut seconds = vec![("open, to diagnostics", began.elapsed().as_secs_f64())];
    let loaded = client.resident_bytes();

    seconds.push(("keystroke, sending all findings", client.repeat(in_string, "", "x")));
    client.limit_findings(1);
    seconds.push(("keystroke in a string", client.repeat(in_string, "", "x")));
    if let Some(line) = from_middle(&|line| line.contains("IFCCARTESIANPOINT")) {
        seconds.push(("keystroke in a coordinate", client.repeat((line, lines[line].find('.').unwrap()), "", "1")));
    }
    seconds.push(("new record", client.repeat((named, 0), "", "#999999999=IFCMATERIAL('Oak',$,$);")));
    seconds.push(("deleted record", client.repeat((named, 0), lines[named], "")));
    if let Some(line) = from_middle(&|line| line.contains("IFCOWNERHISTORY")) {
        seconds.push(("owner history: a value", client.repeat((line, lines[line].rfind(')').unwrap()), "", "1")));
        seconds.push(("owner history: its entity", client.repeat((line, lines[line].find('(').unwrap()), "", "X")));
    }
    seconds.push(("opened quote", client.repeat(in_string, "", "'")));
    seconds.push(("opened comment", client.repeat((named, 0), "", "/*")));
    for method in ["hover", "definition", "completion", "inlayHint"] {
        let times = (0..REPEATS).map(|_| client.request(&format!("textDocument/{method}"), at_reference.clone()));
        seconds.push((method, median(times.collect())));
    }

    if let Some(line) = from_middle(&|line| line.contains("IFCDOOR(")) {
        let range = json!({"start": position(line, 1), "end": position(line, 1)});
        let at_door = json!({"textDocument": {"uri": URI}, "position": range["start"], "range": range, "context": {"diagnostics": []}});
        for (name, method) in [("hover on a door", "hover"), ("list of actions on a door", "codeAction")] {
            let times = (0..REPEATS).map(|_| client.request(&format!("textDocument/{method}"), at_door.clone()));
            seconds.push((name, median(times.collect())));
        }
    }

    client.limit_findings(100);
    let short: Vec<usize> =
        (0..lines.len()).filter(|&line| lines[line].starts_with('#') && lines[line].len() < 1000).collect();
    for line in (0..5000).map(|index| short[index * 7919 % short.len()]) {
        client.edit((line, 0), 0, " ");
        client.edit((line, 0), 1, "");
    }
    Figures {
        seconds,
        bytes: [("memory, loaded", loaded), ("memory, after 10,000 edits", client.resident_bytes())],
        answers_while_checking,
    }
}
