//! Turns a body into a message that `tower-lsp` accepts, mending what clients really send.

use serde_json::{Value, json};
use tower_lsp::jsonrpc::{self, ErrorCode, Id, Request, Response};
use tower_lsp::lsp_types::{InitializeParams, Url};

use super::unnamed;

pub enum Incoming {
    /// A request or a notification.
    Call(Request),
    Answer(Response),
    /// The error to send back for a frame that holds no message.
    Refused(Response),
}

impl Incoming {
    pub fn decode(frame: Result<Vec<u8>, &'static str>) -> Self {
        let refuse = |id, code, why| Self::Refused(Response::from_error(id, error(code, why)));
        let mut message = match frame.map_err(String::from).and_then(parse) {
            Ok(message) => message,
            Err(why) => return refuse(Id::Null, ErrorCode::ParseError, why),
        };
        let (id, decoded) = if message.get("method").is_some() {
            mend_params(&mut message);
            let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
            (id, serde_json::from_value(message).map(Self::Call))
        } else {
            mend_answer(&mut message);
            (Id::Null, serde_json::from_value(message).map(Self::Answer))
        };
        decoded.unwrap_or_else(|why| refuse(id, ErrorCode::InvalidRequest, why.to_string()))
    }
}

pub fn error(code: ErrorCode, message: impl Into<String>) -> jsonrpc::Error {
    jsonrpc::Error { code, message: message.into().into(), data: None }
}

/// A dropped edit would leave the document wrong for good. So text that is not Unicode is
/// replaced by text of the same length, which keeps later positions right.
fn parse(mut body: Vec<u8>) -> Result<Value, String> {
    serde_json::from_slice(&body).or_else(|_| {
        replace_invalid_bytes(&mut body);
        replace_lone_surrogates(&mut body);
        serde_json::from_slice(&body).map_err(|why| why.to_string())
    })
}

fn replace_invalid_bytes(mut bytes: &mut [u8]) {
    while let Err(invalid) = str::from_utf8(bytes) {
        bytes = &mut bytes[invalid.valid_up_to()..];
        bytes[0] = b'?';
    }
}

fn replace_lone_surrogates(json: &mut [u8]) {
    let escaped_unit = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(skipped) = json.get(at..).and_then(|rest| memchr::memchr(b'\\', rest)) {
        at += skipped;
        at += match (escaped_unit(json, at), escaped_unit(json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 12,
            (Some(0xD800..=0xDFFF), _) => {
                json[at..at + 6].copy_from_slice(b"\\ufffd");
                6
            }
            _ => 2,
        };
    }
}

fn mend_params(message: &mut Value) {
    if message["method"] == "shutdown" {
        message.as_object_mut().map(|fields| fields.remove("params"));
    } else if message["method"] == "initialize" {
        message["params"] = initialize_params(&message["params"]);
    } else if let Some(params) = message.get_mut("params") {
        mend_fields(params);
        // Some clients send null for a command without arguments.
        if let Some(arguments @ Value::Null) = params.get_mut("arguments") {
            *arguments = json!([]);
        }
    }
}

/// The types of `lsp-types` refuse a value that their enumerations lack, though the protocol says
/// to ignore it. So only what we read is kept, and the capabilities pass where any JSON may.
fn initialize_params(sent: &Value) -> Value {
    let is_uri = |uri: &Value| uri.as_str().is_some_and(|uri| Url::parse(uri).is_ok());
    let folders = sent["workspaceFolders"].as_array().into_iter().flatten();
    let folders = folders.map(|folder| &folder["uri"]).chain([&sent["rootUri"]]);
    let folders: Vec<Value> =
        folders.filter(|uri| is_uri(uri)).map(|uri| json!({"uri": uri, "name": ""})).collect();
    let client = &sent["clientInfo"];
    json!({
        "processId": sent["processId"].as_u64().and_then(|id| u32::try_from(id).ok()),
        "clientInfo": {"name": client["name"].as_str().unwrap_or_default(), "version": client["version"].as_str()},
        "workspaceFolders": folders,
        "initializationOptions": sent["initializationOptions"],
        "capabilities": {"experimental": sent["capabilities"]},
    })
}

/// All the capabilities, as the client sent them.
pub fn sent_capabilities(params: &InitializeParams) -> &Value {
    params.capabilities.experimental.as_ref().unwrap_or(&Value::Null)
}

/// Some clients leave out a `result` that is null, or send both fields with one of them null.
fn mend_answer(message: &mut Value) {
    let Some(fields) = message.as_object_mut().filter(|fields| fields.contains_key("id")) else {
        return;
    };
    if fields.get("error").is_none_or(Value::is_null) {
        fields.remove("error");
        fields.entry("result").or_insert(Value::Null);
    } else {
        fields.remove("result");
    }
}

/// Clients write "the end" as the largest number that they know, which need not fit 32 bits.
fn mend_fields(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(mend_fields),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), field.as_f64()) {
                    ("line" | "character", Some(number)) => *field = (number as u32).into(),
                    ("uri", _) if let Value::String(uri) = field => unnamed::disguise(uri),
                    _ => mend_fields(field),
                }
            }
        }
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_is_not_unicode_keeps_its_length() {
        let text = parse(br#""a\ud83d \ude00\ud83d\ude00\\ud83d""#.to_vec()).unwrap();
        assert_eq!(text, "a\u{fffd} \u{fffd}😀\\ud83d");
        assert_eq!(parse(b"\"caf\xE9 \xC3\xA9\"".to_vec()).unwrap(), "caf? é");
    }

    #[test]
    fn positions_are_brought_into_range() {
        let mut params = json!([{"end": {"line": -1, "character": 1e300}}]);
        mend_fields(&mut params);
        assert_eq!(params, json!([{"end": {"line": 0, "character": u32::MAX}}]));
    }

    #[test]
    fn an_answer_without_a_result_is_an_answer() {
        let decoded = Incoming::decode(Ok(br#"{"jsonrpc":"2.0","id":1}"#.to_vec()));
        assert!(matches!(decoded, Incoming::Answer(answer) if answer.is_ok()));
    }
}
