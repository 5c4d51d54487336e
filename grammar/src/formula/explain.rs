//! Says, in the user's words, why the grammar stopped on a formula.

use super::items::{Item, Meaning, Part, Scope};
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
        let open = unclosed(read).unwrap_or(last);
        return Problem::syntax(open.span, "this parenthesis is never closed")
            .repaired("Add `)` at the end", Edit::new(Span::at(last.span.end), ")"));
    };
    if found.part == Part::Close {
        return Problem::syntax(found.span, "this parenthesis closes nothing")
            .repaired("Remove it", Edit::new(found.span, ""));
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
        && let Some(meant) = closest(&text[unknown.span], WORDS)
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

/// The last parenthesis that is still open.
fn unclosed(items: &[Item]) -> Option<&Item> {
    let mut open = Vec::new();
    for item in items {
        match item.part {
            Part::Open => open.push(item),
            Part::Close => _ = open.pop(),
            _ => {}
        }
    }
    open.pop()
}
