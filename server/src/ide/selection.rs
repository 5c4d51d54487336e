//! Ever larger spans round the cursor.

use tinalens_grammar::syntax::{Arc, ArcKind, Declaration};
use tinalens_grammar::{Span, parse_line};

use super::line::CursorLine;
use super::{Fold, line};
use crate::model::Model;

/// From the word to the whole file. Each span holds the one before it.
pub fn selection_ranges(model: &Model, folds: &[Fold], offset: u32) -> Vec<Span> {
    let text = &model.source.text;
    let mut spans = Vec::new();
    if let Some(line) = CursorLine::at(model, offset) {
        let words = line.tokens.iter().filter(|token| line::is_word(token));
        spans.extend(words.map(|token| token.span).find(|span| span.touches(offset)));
        let (interval, arcs) = match parse_line(text, line.span).declaration {
            Some(Declaration::Transition { interval, arcs, .. }) => (interval, arcs),
            Some(Declaration::Place { arcs, .. }) => (None, arcs),
            _ => (None, Vec::new()),
        };
        let is_output = |arc: &Arc| arc.kind == ArcKind::Output;
        let sides = arcs.chunk_by(|left, right| is_output(left) == is_output(right));
        let extent = |arcs: &[Arc]| Some(arcs.first()?.span.to(arcs.last()?.span));
        spans.extend(interval.map(|interval| interval.span));
        spans.extend(
            arcs.iter().map(|arc| arc.span).chain(sides.filter_map(extent)).chain(extent(&arcs)),
        );
        spans.push(line.span);
    }
    spans.extend(folds.iter().map(|fold| fold.span).chain([Span::new(0, text.len())]));
    let mut inner = Span::at(offset);
    spans.retain(|&span| {
        let grows = span.start <= inner.start && inner.end <= span.end && span != inner;
        inner = if grows { span } else { inner };
        grows
    });
    spans
}

#[cfg(test)]
mod tests {
    use crate::testing::{cursor, load};

    #[test]
    fn from_the_name_to_the_file() {
        let (text, offset) = cursor("pl p\ntr t p$0*2 q -> r\n");
        let model = load(&text);
        let spans = super::selection_ranges(&model, &crate::ide::folds(&model), offset);
        let expected =
            ["p", "p*2", "p*2 q", "p*2 q -> r", "tr t p*2 q -> r", text.trim_end(), &text];
        assert_eq!(spans.iter().map(|&span| &text[span]).collect::<Vec<_>>(), expected);
    }
}
