//! A small LSP client for the real binary.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp::lsp_types::Url;

use super::{Folder, binary};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    pub process: Child,
    pub folder: Folder,
    /// What the server has sent, other than answers and diagnostics.
    pub received: Vec<Value>,
    /// The last that were published for each URI.
    pub published: HashMap<String, Value>,
    pub input: Option<ChildStdin>,
    /// The requests of the server that get the error of an unknown method.
    pub unknown_methods: Vec<&'static str>,
    messages: Receiver<Value>,
    answers: HashMap<u64, Value>,
    versions: HashMap<String, i64>,
    last_id: u64,
}

pub fn position(line: usize, character: usize) -> Value {
    json!({"line": line, "character": character})
}

pub fn range(line: usize, from: usize, to: usize) -> Value {
    json!({"start": position(line, from), "end": position(line, to)})
}

pub fn plain_capabilities() -> Value {
    json!({
        "window": {"showMessage": {}},
        "workspace": {"applyEdit": true},
        "textDocument": {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}},
    })
}

/// The field of each item of a list.
pub fn each<'a>(list: &'a Value, pointer: &str) -> Vec<&'a str> {
    let items = list.as_array().unwrap_or_else(|| panic!("no list: {list}")).iter();
    items.map(|item| item.pointer(pointer).and_then(Value::as_str).unwrap_or_default()).collect()
}

impl Client {
    /// A client that takes edits and questions, and declares nothing else.
    pub fn start(files: &[(&str, &str)]) -> Self {
        Self::with(files, json!({"capabilities": plain_capabilities()}))
    }

    pub fn with(files: &[(&str, &str)], initialize: Value) -> Self {
        let mut process =
            binary().arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut output) =
            (process.stdin.take(), BufReader::new(process.stdout.take().unwrap()));
        let (sender, messages) = channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).is_ok_and(|read| read > 0) {
                let length: usize =
                    header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
                let mut body = vec![0; length + 2];
                if output.read_exact(&mut body).is_ok() {
                    _ = sender.send(serde_json::from_slice(&body).unwrap());
                }
                header.clear();
            }
        });
        let (published, answers, versions) = Default::default();
        let folder = Folder::with(files);
        let mut client = Self {
            process,
            folder,
            received: Vec::new(),
            published,
            input,
            unknown_methods: Vec::new(),
            messages,
            answers,
            versions,
            last_id: 0,
        };
        client.request("initialize", initialize);
        client.notify("initialized", json!({}));
        client
    }

    /// A name with a scheme is a URI already.
    pub fn uri(&self, name: &str) -> String {
        match name.contains(':') {
            true => name.into(),
            false => Url::from_file_path(self.folder.path(name)).unwrap().into(),
        }
    }

    pub fn document(&self, name: &str) -> Value {
        json!({"textDocument": {"uri": self.uri(name)}})
    }

    pub fn open(&mut self, name: &str) {
        self.open_text(name, &String::from_utf8(self.folder.read(name)).unwrap());
    }

    pub fn open_text(&mut self, name: &str, text: &str) {
        let (uri, version) = self.next_version(name);
        let document =
            json!({"uri": uri, "languageId": "tina-net", "version": version, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// A null range is the whole text.
    pub fn edit(&mut self, name: &str, range: Value, text: &str) {
        let (uri, version) = self.next_version(name);
        let changes = json!([{"range": range, "text": text}]);
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": {"uri": uri, "version": version}, "contentChanges": changes}),
        );
    }

    pub fn save(&mut self, name: &str) {
        self.notify("textDocument/didSave", self.document(name));
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", self.document(name));
    }

    /// A request on the document, with more parameters.
    pub fn ask(&mut self, method: &str, name: &str, more: Value) -> Value {
        let mut params = self.document(name);
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.request(&format!("textDocument/{method}"), params)
    }

    /// Waits until diagnostics of the latest version pass the test.
    pub fn diagnostics_until(&mut self, name: &str, is_done: impl Fn(&[&str]) -> bool) -> Value {
        let uri = self.uri(name);
        let version = json!(self.versions.get(&uri));
        self.until(|client| {
            let last = client
                .published
                .get(&uri)
                .filter(|last| last["version"].is_null() || last["version"] == version)?;
            is_done(&each(&last["diagnostics"], "/code")).then(|| last["diagnostics"].clone())
        })
    }

    pub fn diagnostics_with(&mut self, name: &str, code: &str) -> Value {
        self.diagnostics_until(name, |codes| codes.contains(&code))
    }

    /// The codes that stand once the server has read all that was sent.
    pub fn codes(&mut self, name: &str) -> Vec<String> {
        self.ask("documentLink", name, Value::Null);
        each(&self.published[&self.uri(name)]["diagnostics"], "/code")
            .into_iter()
            .map(Into::into)
            .collect()
    }

    /// Takes the parameters of the first such message that the server has sent, or will send.
    pub fn take(&mut self, method: &str, is_it: impl Fn(&Value) -> bool) -> Value {
        self.until(|client| {
            let index = client
                .received
                .iter()
                .position(|m| m["method"] == method && is_it(&m["params"]))?;
            Some(client.received.remove(index)["params"].take())
        })
    }

    /// Returns the id of the request.
    pub fn command(&mut self, command: &str, name: &str, mut argument: Value) -> u64 {
        argument["uri"] = self.uri(name).into();
        self.send_request(
            "workspace/executeCommand",
            json!({"command": command, "arguments": [argument]}),
        )
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.send_request(method, params);
        self.result(id)
    }

    pub fn result(&mut self, id: u64) -> Value {
        let mut answer = self.answer(id);
        assert!(answer.get("error").is_none(), "{answer}");
        answer["result"].take()
    }

    pub fn answer(&mut self, id: u64) -> Value {
        self.until(|client| client.answers.remove(&id))
    }

    pub fn send_request(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(
            &json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}),
        );
        self.last_id
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    pub fn send_frame(&mut self, body: &[u8]) {
        let frame = [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
        self.input.as_mut().unwrap().write_all(&frame).unwrap();
    }

    /// Agrees to every request of the server, and picks the first of any choice.
    pub fn until<T>(&mut self, mut found: impl FnMut(&mut Self) -> Option<T>) -> T {
        loop {
            if let Some(found) = found(self) {
                return found;
            }
            let mut message = (self.messages.recv_timeout(PATIENCE)).unwrap_or_else(|why| {
                panic!("{why}; the last diagnostics were {:?}", self.published)
            });
            match (message["method"].as_str(), message["id"].as_u64()) {
                (None, Some(id)) => _ = self.answers.insert(id, message),
                (Some("textDocument/publishDiagnostics"), _) => {
                    self.published.insert(
                        message["params"]["uri"].as_str().unwrap().into(),
                        message["params"].take(),
                    );
                }
                (Some(method), Some(id)) if self.unknown_methods.contains(&method) => {
                    let error = json!({"code": -32601, "message": "Method not found"});
                    self.send(&json!({"jsonrpc": "2.0", "id": id, "error": error}));
                }
                (Some(method), Some(id)) => {
                    let result = match method {
                        "workspace/applyEdit" => json!({"applied": true}),
                        "window/showMessageRequest" => message["params"]["actions"][0].clone(),
                        _ => Value::Null,
                    };
                    self.send(&json!({"jsonrpc": "2.0", "id": id, "result": result}));
                    self.received.push(message);
                }
                _ => self.received.push(message),
            }
        }
    }

    fn send(&mut self, message: &Value) {
        self.send_frame(message.to_string().as_bytes());
    }

    fn next_version(&mut self, name: &str) -> (String, i64) {
        let uri = self.uri(name);
        let version = self.versions.entry(uri.clone()).or_default();
        *version += 1;
        (uri, *version)
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
