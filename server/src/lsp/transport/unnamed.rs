//! Neovim calls a buffer without a name `file://`. Parsing would make that the root folder,
//! `file:///`, so inside the server it goes by a URI that names no file.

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
