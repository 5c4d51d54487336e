//! The log that goes with a bug report. It takes the events of `tracing`, keeps the latest in
//! memory, and sends them to the client if the user asks.

use std::collections::VecDeque;
use std::fmt::{Debug, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use tower_lsp::lsp_types::notification::LogMessage;
use tower_lsp::lsp_types::{LogMessageParams, MessageType};
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::subscriber::Interest;
use tracing::{Event, Level, Metadata, Subscriber};

use super::transport::Output;
use crate::model::words::printable;

const KEPT_LINES: usize = 2_000;

static LOG: Mutex<Kept> = Mutex::new(Kept { verbosity: Verbosity::Off, lines: VecDeque::new() });

/// What is sent to the client. The events of `Info` are kept in memory even when it is `Off`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verbosity {
    Off,
    Info,
    Debug,
}

struct Kept {
    verbosity: Verbosity,
    lines: VecDeque<String>,
}

/// The server opens no spans, so this needs none of the registry of `tracing-subscriber`.
struct Writer {
    output: Output,
    start: Instant,
}

impl Verbosity {
    pub fn parse(name: &str) -> Option<Self> {
        match name {
            "off" => Some(Self::Off),
            "info" => Some(Self::Info),
            "debug" => Some(Self::Debug),
            _ => None,
        }
    }

    fn of_environment() -> Self {
        std::env::var("TINALENS_LOG").ok().and_then(|name| Self::parse(&name)).unwrap_or(Self::Off)
    }
}

/// A program that embeds the server and has a subscriber already keeps its own.
pub fn start(output: Output) {
    _ = tracing::subscriber::set_global_default(Writer { output, start: Instant::now() });
}

/// `TINALENS_LOG` may ask for more than the setting does.
pub fn set(verbosity: Verbosity) {
    kept().verbosity = verbosity.max(Verbosity::of_environment());
}

/// Oldest first.
pub fn lines() -> Vec<String> {
    kept().lines.iter().cloned().collect()
}

fn kept() -> MutexGuard<'static, Kept> {
    LOG.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Subscriber for Writer {
    fn register_callsite(&self, site: &'static Metadata<'static>) -> Interest {
        let is_ours = site.is_event() && site.target().starts_with("tinalens");
        if is_ours { Interest::sometimes() } else { Interest::never() }
    }

    fn enabled(&self, site: &Metadata<'_>) -> bool {
        *site.level() <= Level::INFO || kept().verbosity == Verbosity::Debug
    }

    fn event(&self, event: &Event<'_>) {
        let (seconds, level) = (self.start.elapsed().as_secs_f64(), event.metadata().level());
        let mut line = format!("{seconds:.3} {level}");
        event.record(&mut |field: &Field, value: &dyn Debug| {
            _ = match field.name() {
                "message" => write!(line, " {value:?}"),
                name => write!(line, " {name}={value:?}"),
            }
        });
        let (message, mut kept) = (printable(&line).into_owned(), kept());
        if kept.lines.len() == KEPT_LINES {
            kept.lines.pop_front();
        }
        kept.lines.push_back(message.clone());
        if kept.verbosity != Verbosity::Off {
            self.output.notify::<LogMessage>(LogMessageParams { typ: MessageType::LOG, message });
        }
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}
