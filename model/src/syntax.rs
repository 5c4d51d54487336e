//! The parsed lines of a file, in chunks that survive an edit elsewhere.

use std::sync::Arc;

use tinalens_grammar::{Line, LineEnds, Span, parse_line_with};

use crate::keys::Keys;

const LINES_PER_CHUNK: usize = 64;

#[derive(Debug, Default)]
pub(crate) struct Syntax {
    chunks: Vec<Arc<Chunk>>,
}

/// Whole lines, with their ends. Spans count from the start of the chunk.
#[derive(Debug)]
struct Chunk {
    bytes: usize,
    /// Without blank lines and comments.
    lines: Box<[(Span, Line)]>,
    /// Of all the names on them.
    keys: Box<[u32]>,
}

/// A line whose spans index `text`, which starts at `offset` in the file.
#[derive(Clone, Copy)]
pub(crate) struct Parsed<'a> {
    pub line: &'a Line,
    pub span: Span,
    pub text: &'a str,
    pub offset: u32,
}

impl Syntax {
    pub fn parse(text: &str, keys: &mut Keys) -> Self {
        Self { chunks: chunks_of(text, LineEnds::of(text), keys) }
    }

    /// The syntax of `new`, given that this is the syntax of `old`.
    pub fn reparse(&self, old: &str, new: &str, keys: &mut Keys) -> Self {
        let ends = LineEnds::of(new);
        if ends != LineEnds::of(old) {
            return Self::parse(new, keys);
        }
        let (old_bytes, new_bytes) = (old.as_bytes(), new.as_bytes());
        // A chunk is kept only if the byte next to it is unchanged too, since its line may go on.
        let mut start = 0;
        let head = self.chunks.iter().take_while(|chunk| {
            let bytes = start..start + chunk.bytes + 1;
            let is_kept =
                bytes.end <= old.len() && old_bytes.get(bytes.clone()) == new_bytes.get(bytes);
            start += if is_kept { chunk.bytes } else { 0 };
            is_kept
        });
        let head = head.count();
        let (mut old_end, mut new_end) = (old.len(), new.len());
        let tail = self.chunks[head..].iter().rev().take_while(|chunk| {
            let length = chunk.bytes + 1;
            let is_kept = start + length <= old_end.min(new_end)
                && old_bytes[old_end - length..old_end] == new_bytes[new_end - length..new_end];
            if is_kept {
                (old_end, new_end) = (old_end - chunk.bytes, new_end - chunk.bytes);
            }
            is_kept
        });
        let tail = self.chunks.len() - tail.count();
        let changed = chunks_of(&new[start..new_end], ends, keys);
        Self { chunks: [&self.chunks[..head], &changed, &self.chunks[tail..]].concat() }
    }

    pub fn lines<'a>(&'a self, text: &'a str) -> impl Iterator<Item = Parsed<'a>> {
        self.chunks(text).flat_map(|(_, lines)| lines)
    }

    /// The lines in groups, each with the keys of its names.
    pub fn chunks<'a>(
        &'a self,
        text: &'a str,
    ) -> impl Iterator<Item = (&'a [u32], impl Iterator<Item = Parsed<'a>>)> {
        let mut end = 0;
        self.chunks.iter().map(move |chunk| {
            let offset = end;
            end += chunk.bytes;
            let (text, offset) = (&text[offset..end], offset as u32);
            (
                &*chunk.keys,
                chunk.lines.iter().map(move |(span, line)| Parsed {
                    line,
                    span: *span,
                    text,
                    offset,
                }),
            )
        })
    }
}

impl Parsed<'_> {
    /// In the file, from the first word to the last, without the comment.
    pub fn code(&self) -> Span {
        let end = self.line.comment.map_or(self.span.end, |comment| comment.start);
        let code = &self.text[Span { end, ..self.span }];
        let start = self.span.start as usize + code.len() - code.trim_start().len();
        Span::new(start, start + code.trim().len()).shifted(self.offset)
    }
}

fn chunks_of(mut text: &str, ends: LineEnds, keys: &mut Keys) -> Vec<Arc<Chunk>> {
    let mut chunks = Vec::new();
    while !text.is_empty() {
        let (mut spans, mut used) = (ends.spans(text), Vec::new());
        let mut key_of = |name: &str| *used.push_mut(keys.key(name));
        let lines = (spans.by_ref().take(LINES_PER_CHUNK))
            .map(|span| (span, parse_line_with(text, span, &mut key_of)))
            .filter(|(_, line)| line.declaration.is_some() || !line.problems.is_empty())
            .collect();
        let bytes = spans.next().map_or(text.len(), |next| next.start as usize);
        chunks.push(Arc::new(Chunk { bytes, lines, keys: used.into() }));
        text = &text[bytes..];
    }
    chunks
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_parses_one_chunk_again_wherever_it_falls() {
        let old = "tr t p -> q\n".repeat(4 * LINES_PER_CHUNK);
        let keys = &mut Keys::default();
        let (syntax, edge) = (Syntax::parse(&old, keys), 12 * LINES_PER_CHUNK);
        let read = |syntax: &Syntax, text| syntax.lines(text).map(|l| l.code()).collect::<Vec<_>>();
        let edits = [0, edge - 1, edge, edge + 1, old.len()].map(|at| {
            ["\n", "x", "\rpl p\r"].map(|typed| format!("{}{typed}{}", &old[..at], &old[at..]))
        });
        for new in edits.iter().flatten() {
            let reparsed = syntax.reparse(&old, new, keys);
            assert_eq!(read(&reparsed, new), read(&Syntax::parse(new, keys), new));
            let is_shared = |chunk: &&Arc<Chunk>| Arc::strong_count(chunk) > 1;
            assert!(reparsed.chunks.iter().filter(is_shared).count() >= 2);
        }
    }

    #[test]
    fn the_first_lf_changes_what_every_cr_means() {
        let (old, keys) = ("pl p\r".repeat(4 * LINES_PER_CHUNK), &mut Keys::default());
        let new = format!("{old}\n");
        assert_eq!(Syntax::parse(&old, keys).reparse(&old, &new, keys).lines(&new).count(), 1);
    }
}
