//! A small editor that talks to the real server over stdio. It has one file, and counts in UTF-16.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

pub struct Editor {
    pub server: Child,
    messages: Receiver<Value>,
    /// What arrived while something else was awaited.
    pub unread: Vec<Value>,
    pub uri: String,
    pub text: String,
    version: i64,
    requests: i64,
}

pub fn rich_capabilities() -> Value {
    json!({"textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "completion": {"completionItem": {"snippetSupport": true}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
    }})
}

impl Editor {
    pub fn spawn() -> Editor {
        let mut server = Command::new(super::BINARY)
            .args(["server", "--stdio"])
            .env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let (sender, messages) = channel();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 && output.read_line(&mut header).unwrap() > 0 {
                let mut body = vec![0; std::mem::take(&mut header)["Content-Length:".len()..].trim().parse().unwrap()];
                output.read_exact(&mut body).unwrap();
                _ = sender.send(serde_json::from_slice(&body).unwrap());
            }
        });
        Editor {
            server,
            messages,
            unread: Vec::new(),
            uri: "untitled:model".into(),
            text: String::new(),
            version: 0,
            requests: 0,
        }
    }

    pub fn start(capabilities: Value) -> Editor {
        let mut editor = Editor::spawn();
        editor.request("initialize", json!({"capabilities": capabilities}));
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn with(text: &str) -> Editor {
        let mut editor = Editor::start(rich_capabilities());
        editor.open(text);
        editor
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The limit only keeps a broken server from hanging the test.
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_wanted) {
                return self.unread.remove(index);
            }
            self.unread.push(self.messages.recv_timeout(Duration::from_secs(120)).expect("the server fell silent"));
        }
    }

    /// The whole response.
    pub fn call(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        self.send(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}).to_string());
        self.wait_for(|message| message["id"] == id)
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let mut response = self.call(method, params.clone());
        assert!(response.get("error").is_none(), "{method} {params}: {response}\n{}", self.text);
        response["result"].take()
    }

    pub fn position(&self, offset: usize) -> Value {
        let before = &self.text[..offset];
        json!({"line": before.matches('\n').count(), "character": before.rsplit('\n').next().unwrap().encode_utf16().count()})
    }

    pub fn offset(&self, position: &Value) -> usize {
        let start: usize =
            self.text.split_inclusive('\n').take(position["line"].as_u64().unwrap() as usize).map(str::len).sum();
        let units: Vec<u16> =
            self.text[start..].encode_utf16().take(position["character"].as_u64().unwrap() as usize).collect();
        start + String::from_utf16(&units).unwrap().len()
    }

    pub fn slice(&self, range: &Value) -> &str {
        &self.text[self.offset(&range["start"])..self.offset(&range["end"])]
    }

    /// The offset of `|` in a piece of the text.
    pub fn find(&self, marked: &str) -> usize {
        self.text.find(&marked.replace('|', "")).unwrap_or_else(|| panic!("no {marked} in {}", self.text))
            + marked.find('|').unwrap()
    }

    /// Parameters that serve any request about a position.
    pub fn params(&self, offset: usize) -> Value {
        let at = self.position(offset);
        json!({"textDocument": {"uri": self.uri}, "position": at, "positions": [at], "range": {"start": at, "end": at},
            "context": {"includeDeclaration": true, "diagnostics": []}, "newName": "#900"})
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, marked: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.params(self.find(marked)))
    }

    pub fn ask_all(&mut self, method: &str) -> Value {
        let range = json!({"start": self.position(0), "end": self.position(self.text.len())});
        self.request(
            &format!("textDocument/{method}"),
            json!({"textDocument": {"uri": self.uri}, "range": range, "context": {"diagnostics": []}}),
        )
    }

    pub fn open(&mut self, text: &str) {
        (self.text, self.version) = (text.to_owned(), self.version + 1);
        let item = json!({"uri": self.uri, "languageId": "ifc", "version": self.version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn replace(&mut self, start: usize, end: usize, text: &str) {
        let change = json!({"range": {"start": self.position(start), "end": self.position(end)}, "text": text});
        self.text.replace_range(start..end, text);
        self.version += 1;
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": self.uri, "version": self.version}, "contentChanges": [change]}),
        );
    }

    pub fn change(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        self.replace(start, start + old.len(), new);
    }

    pub fn apply(&mut self, workspace_edit: &Value) {
        let edits = workspace_edit["changes"][&self.uri].as_array().unwrap().iter();
        let mut edits: Vec<_> = edits
            .map(|edit| (self.offset(&edit["range"]["start"]), self.offset(&edit["range"]["end"]), &edit["newText"]))
            .collect();
        edits.sort_by_key(|edit| edit.0);
        edits.into_iter().rev().for_each(|(start, end, text)| self.replace(start, end, text.as_str().unwrap()));
    }

    /// The next publication for the present version.
    pub fn diagnostics(&mut self) -> Vec<Value> {
        let version = self.version;
        let message = self.wait_for(|message| {
            message["method"] == "textDocument/publishDiagnostics" && message["params"]["version"] == version
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    pub fn codes(&mut self) -> Vec<String> {
        self.diagnostics().iter().map(|diagnostic| diagnostic["code"].as_str().unwrap().to_owned()).collect()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        _ = self.server.kill();
        _ = self.server.wait();
    }
}
