//! Says, in the user's words, why the grammar stopped on a formula.

use super::items::{Item, Meaning, Part, Scope};
use super::tree::{Binary, Form, NodeId, Tree};
use crate::{Edit, Problem, Span, closest, in_backticks, unquote};

/// Words that are operators here, for telling a slip of the pen.
const WORDS: [&str; 8] = ["always", "eventually", "next", "not", "and", "or", "implies", "until"];

/// `stop` is the index of the item that the grammar refused, or the length if the formula ended.
pub(super) fn explain(text: &str, items: &[Item], stop: usize, scope: &dyn Scope) -> Problem {
    let shown = |item: &Item| in_backticks(&text[item.span]);
    let (read, found) = (&items[..stop], items.get(stop));
    let Some(last) = read.last() else {
        let first = &items[0];
        return Problem::syntax(
            first.span,
            format!("a formula cannot start with {}", shown(first)),
        );
    };
    if !matches!(last.part, Part::Operand | Part::Close) {
        return match (last.part, found) {
            (Part::Open, Some(found)) if found.part == Part::Close => {
                Problem::syntax(last.span.to(found.span), "next is written `()`").rewritten("()")
            }
            (_, Some(found)) if matches!(found.part, Part::Function(_)) => nested_call(text, found),
            (Part::Open, Some(found)) => {
                Problem::syntax(found.span, format!("{} needs something on its left", shown(found)))
            }
            _ => Problem::syntax(last.span, format!("{} needs something after it", shown(last))),
        };
    }
    let Some(found) = found else {
        let open = unclosed(read).unwrap_or(stop - 1);
        let problem = Problem::syntax(read[open].span, "this parenthesis is never closed");
        // After a second connective, it could as well have been meant to close before that.
        return match connectives(&read[open + 1..]) {
            ..=1 => problem.repaired("Add `)` at the end", Edit::new(Span::at(last.span.end), ")")),
            _ => problem,
        };
    };
    if found.part == Part::Close {
        let problem = Problem::syntax(found.span, "this parenthesis closes nothing");
        // In `[] a => b)`, it is the other one that is missing.
        return match connectives(read) {
            0 => problem.repaired("Remove it", Edit::new(found.span, "")),
            _ => problem,
        };
    }
    let gap = Span { start: last.span.end, end: found.span.start };
    if text[gap].contains(['\n', '\r']) && unclosed(read).is_none() {
        return Problem::syntax(last.span, "a formula ends with `;`")
            .repaired("Add `;`", Edit::new(Span::at(gap.start), ";"));
    }
    let is_unknown = |item: &&Item| {
        let name = unquote(&text[item.word]);
        item.meaning == Meaning::Name(None)
            && !scope.is_atom(&name)
            && scope.fixity(&name).is_none()
    };
    if let Some(unknown) = [last, found].into_iter().find(is_unknown)
        && let Some(meant) = misspelt(&text[unknown.span]).filter(|meant| !scope.is_atom(meant))
    {
        let message = format!("{} is no operator", shown(unknown));
        return Problem::syntax(unknown.span, message).rewritten(meant);
    }
    let (left, right) = (shown(last), shown(found));
    Problem::syntax(found.span, format!("an operator is missing between {left} and {right}"))
}

fn nested_call(text: &str, function: &Item) -> Problem {
    let name = in_backticks(&text[function.span]);
    Problem::syntax(function.span, format!("{name} and its arguments need parentheses here"))
}

/// `1 <= p <= 2`, whose first comparison is `chain`.
pub(super) fn chained(text: &str, tree: &Tree, chain: NodeId) -> Problem {
    let (mut links, mut rest) = (Vec::new(), chain);
    while let Form::Binary(binary, left, right) = tree[rest].form
        && binary.is_comparison()
    {
        links.push((binary, tree[rest].word, tree[left].span));
        rest = right;
    }
    let problem = Problem::syntax(links[1].1, "comparisons cannot be chained");
    // `p = 1 = q = 1` may be meant as an equivalence.
    if links.iter().any(|(binary, ..)| matches!(binary, Binary::Equal | Binary::Unequal)) {
        return problem;
    }
    let ends = links[1..].iter().map(|link| link.2).chain([tree[rest].span]);
    let each: Vec<_> = links.iter().zip(ends).map(|(link, end)| &text[link.2.to(end)]).collect();
    // Without parentheses, a prefix before it or an `\/` after it would take only one of them.
    let edit = Edit::new(tree[chain].span, format!("({})", each.join(" /\\ ")));
    problem.repaired("Write each comparison apart", edit)
}

/// The operator for which the word is a slip. A short one is a single letter away from words of
/// another meaning, as `or` is from `nor`, so it needs the same letters.
fn misspelt(word: &str) -> Option<&'static str> {
    let letters = |word: &str| {
        let mut letters = word.to_lowercase().into_bytes();
        letters.sort_unstable();
        letters
    };
    closest(word, WORDS).filter(|meant| meant.len() > 3 || letters(meant) == letters(word))
}

/// The infixes between truths that stand in no parentheses.
fn connectives(items: &[Item]) -> usize {
    let (mut depth, mut found) = (0, 0);
    for item in items {
        match item.part {
            Part::Open => depth += 1,
            Part::Close => depth -= 1,
            Part::Infix(..=2) if depth == 0 => found += 1,
            _ => {}
        }
    }
    found
}

/// The index of the last parenthesis that is still open.
fn unclosed(items: &[Item]) -> Option<usize> {
    let mut open = Vec::new();
    for (index, item) in items.iter().enumerate() {
        match item.part {
            Part::Open => open.push(index),
            Part::Close => _ = open.pop(),
            _ => {}
        }
    }
    open.pop()
}
