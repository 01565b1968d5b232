//! JSON-RPC messages in `Content-Length` frames. A malformed one gets an error reply, and reading goes on.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use std::io::{self, BufRead, Read};
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Response};

/// An id as the client wrote it. JSON has numbers that no Rust type holds.
pub type RawId = Box<RawValue>;

pub enum Message {
    Request {
        id: RawId,
        method: String,
        params: Result<Value, Error>,
    },
    Notification {
        method: String,
        params: Result<Value, Error>,
    },
    /// `textDocument/didChange`. The file may be known even if the change cannot be read.
    Change {
        uri: Option<String>,
        params: Result<Value, Error>,
    },
    Cancel(RawId),
    /// `None` if it answers nothing that the server could have asked.
    Response(Option<Response>),
    Malformed(Error),
}

pub fn error(code: ErrorCode, message: impl ToString) -> Error {
    Error { code, message: message.to_string().into(), data: None }
}

#[derive(Deserialize)]
struct Envelope<'a> {
    id: Option<RawId>,
    method: Option<Value>,
    #[serde(borrow, alias = "result")]
    params: Option<&'a RawValue>,
    #[serde(borrow)]
    error: Option<&'a RawValue>,
}

impl Message {
    fn parse(body: Vec<u8>) -> Message {
        let envelope: Envelope = match serde_json::from_slice(&body) {
            Ok(envelope) => envelope,
            Err(problem) if problem.is_data() => return Message::Malformed(error(ErrorCode::InvalidRequest, problem)),
            Err(problem) => return Message::Malformed(error(ErrorCode::ParseError, problem)),
        };
        let payload = envelope.params.map_or("null", RawValue::get);
        let method = envelope.method.map(|method| method.as_str().unwrap_or_default().to_owned());
        match (envelope.id, method) {
            (Some(id), Some(method)) => Message::Request { id, method, params: parse_payload(payload) },
            (None, Some(method)) if method == "$/cancelRequest" => match serde_json::from_str(payload) {
                Ok(Envelope { id: Some(id), .. }) => Message::Cancel(id),
                _ => Message::Notification { method, params: Err(Error::invalid_params("it names no id")) },
            },
            (None, Some(method)) if method == "textDocument/didChange" => {
                Message::Change { uri: changed_file(payload), params: parse_payload(payload) }
            }
            (None, Some(method)) => Message::Notification { method, params: parse_payload(payload) },
            (Some(id), None) => {
                let result =
                    if envelope.error.is_some() { Err(Error::internal_error()) } else { parse_payload(payload) };
                Message::Response(serde_json::from_str(id.get()).ok().map(|id| Response::from_parts(id, result)))
            }
            (None, None) if envelope.error.is_some() => Message::Response(None),
            (None, None) => Message::Malformed(error(ErrorCode::InvalidRequest, "a message needs a method or an id")),
        }
    }
}

fn changed_file(payload: &str) -> Option<String> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Params {
        text_document: File,
    }
    #[derive(Deserialize)]
    struct File {
        uri: String,
    }
    Some(serde_json::from_str::<Params>(payload).ok()?.text_document.uri)
}

fn parse_payload(json: &str) -> Result<Value, Error> {
    serde_json::from_str(json).map_err(|problem| error(ErrorCode::InvalidParams, problem))
}

/// The next message, until the input ends. Its buffer is freed, since it may have held a whole model.
pub fn read(input: &mut impl BufRead) -> Option<Message> {
    Some(read_frame(input).ok()??.map_or_else(Message::Malformed, Message::parse))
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
                return Ok(Some(Err(error(ErrorCode::ParseError, "Content-Length is no usable length"))));
            }
            _ => {}
        }
    }
}
