//! Neovim calls a buffer without a name `file://`. Parsing would make that the root folder,
//! `file:///`, so inside the server it goes by a URI that names no file.

use std::io::{self, Write};

const SENT: &str = "file://";
const INSIDE: &str = "unnamed:neovim-buffer-without-a-name";

/// For a URI that comes in.
pub fn disguise(uri: &mut String) {
    if uri == SENT {
        *uri = INSIDE.into();
    }
}

/// For a message that goes out.
pub fn restore(json: String) -> String {
    match memchr::memmem::find(json.as_bytes(), INSIDE.as_bytes()) {
        Some(_) => json.replace(INSIDE, SENT),
        None => json,
    }
}

/// As [`restore`], for a message that `serde_json` is writing. A URI comes from it in one piece.
pub struct Restoring<W>(pub W);

impl<W: Write> Write for Restoring<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let sent = if bytes == INSIDE.as_bytes() { SENT.as_bytes() } else { bytes };
        self.0.write_all(sent).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
