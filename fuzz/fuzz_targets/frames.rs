//! The protocol's frames and messages. Their reader is private, so its source is included.

#![no_main]
#![allow(dead_code)]

#[path = "../../server/src/lsp/transport/frames.rs"]
mod frames;
#[path = "../../server/src/lsp/transport/message.rs"]
mod message;
#[path = "../../server/src/lsp/transport/unnamed.rs"]
mod unnamed;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut input = bytes;
    while let Some(frame) = frames::read(&mut input) {
        message::Incoming::decode(frame);
    }
    message::Incoming::decode(Ok(bytes.into()));
});
