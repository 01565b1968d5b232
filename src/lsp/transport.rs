//! JSON-RPC messages in `Content-Length` frames. A malformed one gets an error reply, and reading goes on.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};
use std::ops::Range;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

pub const PARSE_ERROR: i32 = -32700;
pub const INVALID_REQUEST: i32 = -32600;
pub const METHOD_NOT_FOUND: i32 = -32601;
pub const INVALID_PARAMS: i32 = -32602;
pub const INTERNAL_ERROR: i32 = -32603;

#[derive(Debug, Serialize)]
pub struct Error {
    pub code: i32,
    pub message: String,
}

impl Error {
    pub fn new(code: impl TryInto<i32>, message: impl ToString) -> Error {
        Error { code: code.try_into().unwrap_or(INTERNAL_ERROR), message: message.to_string() }
    }
}

/// A request has an id and a method, a notification only a method, and a response only an id.
pub struct Message {
    pub id: Option<Value>,
    pub method: Option<String>,
    body: String,
    /// The parameters or the result. They are parsed straight into their type, since they may hold a whole model.
    payload: Option<Range<usize>>,
}

impl Message {
    fn parse(body: Vec<u8>) -> Result<Message, Error> {
        #[derive(Deserialize)]
        struct Envelope<'a> {
            id: Option<Value>,
            method: Option<Value>,
            #[serde(borrow, alias = "result")]
            params: Option<&'a RawValue>,
        }
        let body =
            String::from_utf8(body).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned());
        let Envelope { id, method, params } = serde_json::from_str(&body)
            .map_err(|error| Error::new(if error.is_data() { INVALID_REQUEST } else { PARSE_ERROR }, error))?;
        if id.is_none() && method.is_none() && !body.contains("\"error\"") {
            return Err(Error::new(INVALID_REQUEST, "a message needs a method or an id"));
        }
        let payload = params.map(|raw| {
            let start = raw.get().as_ptr().addr() - body.as_ptr().addr();
            start..start + raw.get().len()
        });
        let method = method.map(|method| method.as_str().unwrap_or_default().to_owned());
        Ok(Message { id, method, body, payload })
    }

    pub fn payload<T: DeserializeOwned>(&self) -> Result<T, Error> {
        let text = self.payload.clone().map_or("null", |range| &self.body[range]);
        serde_json::from_str(text)
            .or_else(|_| serde_json::from_str(&without_lone_surrogates(text)))
            .map_err(|error| Error::new(INVALID_PARAMS, error))
    }
}

/// An editor's text can hold half a surrogate pair. U+FFFD is as long in UTF-16, so positions stay right.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |at: usize| u16::from_str_radix(json.get(at..at + 6)?.strip_prefix("\\u")?, 16).ok();
    let (mut mended, mut at) = (json.to_owned(), 0);
    while let Some(offset) = json.get(at..).and_then(|rest| rest.find('\\')) {
        at += offset;
        at += match (unit(at), unit(at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                mended.replace_range(at..at + 6, "\\ufffd");
                6
            }
            _ => 2,
        };
    }
    mended
}

/// Sends on every message until the input ends.
pub fn read_all(mut input: impl BufRead, messages: &Sender<Result<Message, Error>>) {
    while let Ok(Some(frame)) = read_frame(&mut input) {
        if messages.send(frame.and_then(Message::parse)).is_err() {
            break;
        }
    }
}

fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Result<Vec<u8>, Error>>> {
    const NAME: &str = "content-length:";
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        if input.take(1 << 20).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        // After a frame of the wrong length, the next header follows the leftovers on one line.
        let text = String::from_utf8_lossy(&line).to_ascii_lowercase();
        match (text.rfind(NAME), length) {
            (Some(at), _) => length = Some(text[at + NAME.len()..].trim().parse::<u32>().ok()),
            (None, Some(Some(length))) if text.trim().is_empty() => {
                let mut body = Vec::new();
                _ = body.try_reserve_exact(length as usize);
                let is_whole = input.take(length.into()).read_to_end(&mut body)? == length as usize;
                return Ok(is_whole.then_some(Ok(body)));
            }
            (None, Some(None)) if text.trim().is_empty() => {
                return Ok(Some(Err(Error::new(PARSE_ERROR, "Content-Length is no usable length"))));
            }
            _ => {}
        }
    }
}

/// The way to the editor. Sending never waits for it.
#[derive(Clone)]
pub struct Client(Sender<Option<String>>);

impl Client {
    pub fn on(mut output: impl Write + Send + 'static) -> (Client, JoinHandle<io::Result<()>>) {
        let (sender, bodies) = channel::<Option<String>>();
        let write = move || {
            while let Ok(Some(body)) = bodies.recv() {
                output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
                output.flush()?;
            }
            Ok(())
        };
        (Client(sender), std::thread::spawn(write))
    }

    fn send(&self, head: Value, key: &str, payload: &impl Serialize) {
        let (head, payload) = (head.to_string(), serde_json::to_string(payload).unwrap_or("null".into()));
        let last = if payload == "null" && key == "params" { String::new() } else { format!(",\"{key}\":{payload}") };
        _ = self.0.send(Some(format!("{}{last}}}", &head[..head.len() - 1])));
    }

    pub fn respond(&self, id: &Value, result: Result<Box<RawValue>, Error>) {
        let head = json!({"jsonrpc": "2.0", "id": id});
        match result {
            Ok(result) => self.send(head, "result", &result),
            Err(error) => self.send(head, "error", &error),
        }
    }

    pub fn notify(&self, method: &str, params: impl Serialize) {
        self.send(json!({"jsonrpc": "2.0", "method": method}), "params", &params);
    }

    /// The id starts with the method, which is all that the reply needs to be understood.
    pub fn request(&self, method: &str, params: impl Serialize) {
        static COUNT: std::sync::atomic::AtomicU64 = std::sync::atomic::AtomicU64::new(0);
        let id = format!("{method} {}", COUNT.fetch_add(1, std::sync::atomic::Ordering::Relaxed));
        self.send(json!({"jsonrpc": "2.0", "id": id, "method": method}), "params", &params);
    }

    pub fn show_error(&self, message: &str) {
        self.notify("window/showMessage", json!({"type": 1, "message": format!("ifcls: {message}")}));
    }

    /// Ends the writer once it has written what was sent before.
    pub fn close(&self) {
        _ = self.0.send(None);
    }
}
