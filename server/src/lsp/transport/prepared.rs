//! Results that grow with a run. `tower-lsp` would make a tree of each, at some forty times the size
//! of its text, and on the thread of all handlers. These go round it as text.

use std::cell::Cell;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;
use serde_json::Value;

use super::unnamed;

tokio::task_local! {
    static RESULT: Cell<Option<Prepared>>;
}

type Writing = dyn FnOnce(&mut dyn Write) -> io::Result<()> + Send;

/// A result whose length is known.
pub struct Prepared {
    pub(super) length: u64,
    pub(super) write: Box<Writing>,
}

/// In bytes of JSON.
#[derive(Clone, Copy)]
pub struct Room {
    /// A longer text is not kept, but made again while it is sent.
    pub kept: u64,
    /// A longer text is refused.
    pub most: u64,
}

struct Measure<'a> {
    length: u64,
    kept: Option<Vec<u8>>,
    room: Room,
    cancel: &'a AtomicBool,
}

impl Prepared {
    /// This is the slow part. `None` if the text is too long, or if `cancel` is set meanwhile.
    pub fn new(
        result: impl Serialize + Send + 'static,
        room: Room,
        cancel: &AtomicBool,
    ) -> Option<Self> {
        let mut measure = Measure { length: 0, kept: Some(Vec::new()), room, cancel };
        serde_json::to_writer(unnamed::Restoring(&mut measure), &result).ok()?;
        let length = measure.length;
        Some(match measure.kept {
            Some(text) => Self { length, write: Box::new(move |out| out.write_all(&text)) },
            None => Self {
                length,
                write: Box::new(move |out| {
                    Ok(serde_json::to_writer(unnamed::Restoring(out), &result)?)
                }),
            },
        })
    }

    /// Makes it the result of the request that is being handled, whose handler must return this.
    pub fn answer(self) -> Value {
        RESULT.with(|result| result.set(Some(self)));
        Value::Null
    }
}

/// What the handler returns, and the result that it has prepared.
pub async fn watch<T>(handler: impl Future<Output = T>) -> (T, Option<Prepared>) {
    RESULT.scope(Cell::new(None), async { (handler.await, RESULT.with(Cell::take)) }).await
}

impl Write for Measure<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length += bytes.len() as u64;
        if self.length > self.room.most || self.cancel.load(Ordering::Relaxed) {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        match &mut self.kept {
            Some(kept) if self.length <= self.room.kept => kept.extend_from_slice(bytes),
            kept => *kept = None,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_the_same_whether_it_is_kept_or_made_again() {
        let mut uri = String::from("file://");
        unnamed::disguise(&mut uri);
        let prepare = |kept, most, is_cancelled: bool| {
            Prepared::new([uri.clone(), "é".into()], Room { kept, most }, &is_cancelled.into())
        };
        for kept in [0, 15, 16] {
            let (prepared, mut sent) = (prepare(kept, 16, false).unwrap(), Vec::new());
            (prepared.write)(&mut sent).unwrap();
            assert_eq!((prepared.length, &sent[..]), (16, r#"["file://","é"]"#.as_bytes()));
        }
        assert!(prepare(0, 15, false).is_none() && prepare(16, 16, true).is_none());
    }
}
