//! Carries messages between the standard streams and a `tower-lsp` service.
//!
//! Every mend to `tower-lsp` 0.20 is here. Its own `Server` loop stops at the first bad frame or
//! panic, runs four handlers at a time in no set order, and outlives `exit`, so this loop drives
//! the service instead.

mod frames;
mod message;
mod output;
mod prepared;
#[cfg(test)]
mod tests;
mod unnamed;

use std::any::Any;
use std::io::{BufReader, Read};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use futures::future::poll_fn;
use futures::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc;
use tower_lsp::jsonrpc::{self, ErrorCode, Request, Response};
use tower_lsp::lsp_types::request::Request as RequestKind;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use message::Incoming;
pub use message::{error, sent_capabilities};
pub use output::Output;
pub use prepared::{Prepared, Room};

/// `tower-lsp` drops this notification unless it is registered as a custom method.
pub const CANCEL_PROGRESS: &str = "window/workDoneProgress/cancel";

/// Serves until the client leaves, and tells whether it asked for a shutdown first.
pub async fn serve<S: LanguageServer>(
    mut service: LspService<S>,
    socket: ClientSocket,
    input: impl Read + Send + 'static,
    output: Output,
) -> bool {
    let mut incoming = read_in_background(input);
    let (requests, mut responses) = socket.split();
    let writer = output.clone();
    tokio::spawn(requests.map(move |request| writer.send(&request)).collect::<()>());

    let mut shut_down = false;
    loop {
        let message = tokio::select! {
            biased;
            () = output.closed() => None,
            message = incoming.recv() => message,
        };
        match message {
            None => return shut_down,
            Some(Incoming::Call(request)) if request.method() == "exit" => return shut_down,
            Some(Incoming::Call(request)) => {
                shut_down |= request.method() == "shutdown";
                if poll_fn(|context| service.poll_ready(context)).await.is_err() {
                    return shut_down;
                }
                dispatch(&mut service, request, &output).await;
            }
            Some(Incoming::Answer(response)) => drop(responses.send(response).await),
            Some(Incoming::Refused(response)) => output.send(&response),
        }
    }
}

/// Asks the client something. `tower-lsp` panics at an answer that nobody waits for any more, so
/// the waiting is done by a task that outlives the caller.
pub fn ask<R: RequestKind + 'static>(
    client: &Client,
    params: R::Params,
) -> impl Future<Output = Option<R::Result>> + use<R>
where
    R::Params: Send,
    R::Result: Send,
{
    let client = client.clone();
    tokio::spawn(async move { client.send_request::<R>(params).await }).map(|end| end.ok()?.ok())
}

/// Cancelling a request only drops its future. Holding this there also stops its blocking work.
pub struct CancelOnDrop(pub Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// What a caught panic said.
pub fn panic_message(panic: &(dyn Any + Send)) -> String {
    let said = panic.downcast_ref::<String>().map(String::as_str);
    let said = said.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
    tracing::error!("panic: {said}");
    format!("internal error in tinalens: {said}")
}

/// Runs the handler up to its first wait before the next message is read, so edits apply in
/// order. The rest of it runs as a task of its own, so none starves another.
async fn dispatch<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
    output: &Output,
) {
    let (id, method, start) = (request.id().cloned(), request.method().to_owned(), Instant::now());
    let output = output.clone();
    let call = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut handler = Box::pin(async move {
        let (answer, prepared) = prepared::watch(call).await;
        tracing::debug!(took = ?start.elapsed(), "{method}");
        let failure = match answer {
            Ok(Ok(Some(response))) => {
                if let Some(error) = response.error() {
                    tracing::info!("{method} failed: {}", error.message);
                }
                return match prepared.filter(|_| response.is_ok()) {
                    Some(result) => output.send_result(response.id(), result),
                    None => output.send(&response),
                };
            }
            // An unknown request that starts with `$/` would get no answer at all.
            Ok(_) => jsonrpc::Error::method_not_found(),
            Err(panic) => error(ErrorCode::InternalError, panic_message(&*panic)),
        };
        if let Some(id) = id {
            output.send(&Response::from_error(id, failure));
        }
    });
    if futures::poll!(&mut handler).is_pending() {
        tokio::spawn(handler);
    }
}

fn read_in_background(input: impl Read + Send + 'static) -> mpsc::UnboundedReceiver<Incoming> {
    let (sender, receiver) = mpsc::unbounded_channel();
    std::thread::spawn(move || {
        let mut input = BufReader::with_capacity(1 << 16, input);
        while let Some(frame) = frames::read(&mut input) {
            if sender.send(Incoming::decode(frame)).is_err() {
                break;
            }
        }
    });
    receiver
}
