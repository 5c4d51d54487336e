//! Drives a server whose handlers panic and hang on purpose.

use std::io::{BufReader, PipeReader, PipeWriter, Write};
use std::thread::JoinHandle;

use serde_json::{Value, json};
use tower_lsp::lsp_types::request::WorkspaceFoldersRequest;
use tower_lsp::lsp_types::{InitializeParams, InitializeResult};

use super::*;

struct Unruly {
    client: Client,
    cancelled: Arc<AtomicBool>,
}

#[tower_lsp::async_trait]
impl LanguageServer for Unruly {
    async fn initialize(&self, _: InitializeParams) -> jsonrpc::Result<InitializeResult> {
        Ok(InitializeResult::default())
    }

    async fn shutdown(&self) -> jsonrpc::Result<()> {
        Ok(())
    }
}

impl Unruly {
    async fn panic(&self, late: bool) -> jsonrpc::Result<()> {
        if late {
            tokio::task::yield_now().await;
        }
        panic!("on purpose")
    }

    async fn hang(&self) -> jsonrpc::Result<()> {
        let _guard = CancelOnDrop(self.cancelled.clone());
        std::future::pending().await
    }

    async fn ask(&self) -> jsonrpc::Result<bool> {
        Ok(ask::<WorkspaceFoldersRequest>(&self.client, ()).await.is_some())
    }

    async fn cancelled(&self) -> jsonrpc::Result<bool> {
        Ok(self.cancelled.load(Ordering::Relaxed))
    }
}

struct Peer {
    input: PipeWriter,
    output: BufReader<PipeReader>,
    server: JoinHandle<bool>,
}

impl Peer {
    fn start() -> Self {
        let (stdin, input) = std::io::pipe().unwrap();
        let (output, stdout) = std::io::pipe().unwrap();
        let server = std::thread::spawn(|| {
            let (service, socket) =
                LspService::build(|client| Unruly { client, cancelled: Arc::default() })
                    .custom_method("panic", Unruly::panic)
                    .custom_method("hang", Unruly::hang)
                    .custom_method("ask", Unruly::ask)
                    .custom_method("cancelled", Unruly::cancelled)
                    .finish();
            let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
            runtime.block_on(serve(service, socket, stdin, Output::new(stdout)))
        });
        let mut peer = Self { input, output: BufReader::new(output), server };
        peer.call(json!({"id": 0, "method": "initialize", "params": {"capabilities": {}}}));
        peer
    }

    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let body = message.to_string();
        write!(self.input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    }

    fn call(&mut self, message: Value) -> Value {
        self.send(message);
        serde_json::from_slice(&frames::read(&mut self.output).unwrap().unwrap()).unwrap()
    }
}

#[test]
fn a_panic_costs_one_request() {
    let mut peer = Peer::start();
    for late in [false, true] {
        let answer =
            peer.call(json!({"id": 1 + u8::from(late), "method": "panic", "params": late}));
        assert_eq!(answer["error"]["message"], "internal error in tinalens: on purpose");
    }
    assert_eq!(peer.call(json!({"id": 3, "method": "cancelled"}))["result"], false);
}

#[test]
fn slow_handlers_starve_no_other_and_stop_when_cancelled() {
    let mut peer = Peer::start();
    for id in 100..400 {
        peer.send(json!({"id": id, "method": "hang"}));
    }
    assert_eq!(peer.call(json!({"id": 1, "method": "cancelled"}))["result"], false);
    let answer = peer.call(json!({"method": "$/cancelRequest", "params": {"id": 399}}));
    assert_eq!((&answer["id"], &answer["error"]["code"]), (&json!(399), &json!(-32800)));
    assert_eq!(peer.call(json!({"id": 2, "method": "cancelled"}))["result"], true);
}

#[test]
fn an_answer_may_come_after_its_asker_was_cancelled() {
    let mut peer = Peer::start();
    let question = peer.call(json!({"id": 1, "method": "ask"}));
    peer.call(json!({"method": "$/cancelRequest", "params": {"id": 1}}));
    peer.send(json!({"id": question["id"], "result": null}));
    assert_eq!(peer.call(json!({"id": 2, "method": "cancelled"}))["result"], false);
}

#[test]
fn exit_ends_the_loop_while_the_input_is_open() {
    for params in [None, Some(json!(null)), Some(json!({}))] {
        let mut peer = Peer::start();
        if let Some(params) = &params {
            let answer = peer.call(json!({"id": 1, "method": "shutdown", "params": params}));
            assert_eq!(answer.get("result"), Some(&Value::Null));
        }
        peer.send(json!({"method": "exit"}));
        assert_eq!(peer.server.join().unwrap(), params.is_some());
    }
}
