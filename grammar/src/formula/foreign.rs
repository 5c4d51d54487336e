//! Says what to write for the notations of other checkers, such as UPPAAL, NuSMV, Spot and LoLA.
//!
//! These are looked for only in a formula that cannot be read. None gets a repair, since each tool
//! groups in its own way, and a repair would have to guess.

use super::items::Scope;
use super::primitives::{is_infix, is_operator};
use crate::{Problem, Span, Token, TokenKind, in_backticks};

/// The longest part of a formula that the advice repeats.
const MAX_REPEATED: usize = 20;

const TIMED: &str = "a formula has no intervals and says nothing of dates; to bound the time \
    between two events, write `#@ latency FROM TO within N`";

/// The problem of one such notation.
pub(super) fn notation(text: &str, tokens: &[Token], scope: &dyn Scope) -> Option<Problem> {
    let finder = Finder { text, tokens, scope };
    // Advice on an outer quantifier would be of no use if an inner one has no counterpart.
    let is_existential = |at: &usize| finder.written(*at).starts_with('E');
    let inner = (1..tokens.len()).filter(is_existential).find_map(|at| finder.quantifier(at));
    inner.or_else(|| (0..tokens.len()).find_map(|at| finder.at(at)))
}

struct Finder<'a> {
    text: &'a str,
    tokens: &'a [Token],
    scope: &'a dyn Scope,
}

impl Finder<'_> {
    fn at(&self, at: usize) -> Option<Problem> {
        let Token { kind, span } = self.tokens[at];
        let written = self.written(at);
        if matches!(kind, TokenKind::Braced | TokenKind::Text)
            || self.scope.fixity(written).is_some()
        {
            return None;
        }
        if let Some(problem) = self.time_bound(at).or_else(|| self.quantifier(at)) {
            return Some(problem);
        }
        if kind == TokenKind::Operator && ["//", "/*"].iter().any(|mark| written.starts_with(mark))
        {
            return Some(Problem::syntax(span, "a comment starts with `#`"));
        }
        let (follows_operand, has_operand) =
            (self.follows_operand(at), self.starts_operand(at + 1));
        if !has_operand || self.scope.is_atom(written) {
            return None;
        }
        let advice = if follows_operand { self.infix(at)? } else { prefix(written)?.into() };
        Some(Problem::syntax(span, format!("{} is not read; {advice}", in_backticks(written))))
    }

    /// `<>[0,5] b`, `F<=5 b` and `a U_[1,2] b`.
    fn time_bound(&self, at: usize) -> Option<Problem> {
        let start = self.tokens[at].span.start;
        let rest = &self.text[self.tokens[at].span.to(self.tokens.last()?.span)];
        let operators = ["[]", "<>", "□", "◇", "always", "eventually", "until", "G", "F", "X", "U"];
        let operator = operators.into_iter().find(|operator| rest.starts_with(operator))?;
        let bound = rest[operator.len()..].trim_start_matches(['_', '{', ' ']);
        let after =
            ["[<=", "[", "]", "<=", "<", "≤"].iter().find_map(|it| bound.strip_prefix(it))?;
        let is_bound = after.trim_start().starts_with(|first: char| first.is_ascii_digit());
        let span = Span::new(0, operator.len()).shifted(start);
        (is_bound && !self.scope.is_atom(operator)).then(|| Problem::syntax(span, TIMED))
    }

    /// `AG p`, `A[] p`, `E F p` and `E (p U q)`.
    fn quantifier(&self, at: usize) -> Option<Problem> {
        let (written, next) = (self.written(at), self.written(at + 1));
        let is_free = !self.scope.is_atom(written);
        let (quantifier, operator, last) = match written {
            "A" | "E" if next.starts_with("[]") || next.starts_with("<>") => {
                (written, &next[..2], at + 1)
            }
            _ if !is_free => return None,
            "A" | "E" if matches!(next, "G" | "F" | "X") => (written, next, at + 1),
            "A" | "E" if next.starts_with(['(', '[']) => (written, "", at),
            _ if !self.starts_operand(at + 1) => return None,
            "AG" | "AF" | "AX" | "EG" | "EF" | "EX" => (&written[..1], &written[1..], at),
            "ALLPATH" => ("A", "", at),
            "EXPATH" => ("E", "", at),
            "REACHABLE" => ("E", "F", at),
            _ => return None,
        };
        let mut span = self.tokens[at].span.to(self.tokens[last].span);
        if last > at {
            span.end = self.tokens[last].span.start + operator.len() as u32;
        }
        // Within a formula, what it ranges over depends on the tool.
        let end = self.tokens.last()?.span.end;
        let p = match at {
            0 if self.written(last + 1) != "[" => self.repeated(Span { start: span.end, end }, "p"),
            _ => "p".into(),
        };
        let shown = in_backticks(&self.text[span]);
        let message = match (quantifier, operator) {
            ("A", "") => format!("{shown} is not read; a formula speaks of all runs without it"),
            ("A", operator) => {
                let meant = in_backticks(&format!("{} {p}", in_selt(operator)));
                format!("{shown} is not read; a formula speaks of all runs, so write {meant}")
            }
            _ if at > 0 => format!(
                "{shown} asks for some run, and a formula speaks of all runs, so it cannot stand in \
                 one; to learn whether some run reaches `p`, verify `[] - p` alone"
            ),
            (_, operator) => {
                let denial = in_backticks(&match in_selt(operator) {
                    "<>" => format!("[] - {p}"),
                    "[]" => format!("<> - {p}"),
                    "()" => format!("() - {p}"),
                    _ => format!("- {p}"),
                });
                format!(
                    "{shown} asks for some run, and a formula speaks of all runs; write {denial}, \
                     which fails exactly if there is such a run, and then shows it"
                )
            }
        };
        Some(Problem::syntax(span, message))
    }

    fn infix(&self, at: usize) -> Option<String> {
        let write = |meant: &str| Some(format!("write {}", in_backticks(meant)));
        let written = self.written(at);
        match &*written.to_lowercase() {
            "-->" | "~>" | "leadsto" | "leads_to" | "↝" | "⇝" => {
                let side = |tokens: &[Token], otherwise| {
                    self.repeated(tokens[0].span.to(tokens[tokens.len() - 1].span), otherwise)
                };
                let depth: isize = (self.tokens[..at].iter())
                    .map(|token| match token.kind {
                        TokenKind::LeftParenthesis => 1,
                        TokenKind::RightParenthesis => -1,
                        _ => 0,
                    })
                    .sum();
                let (p, q) = match depth {
                    0 => (side(&self.tokens[..at], "p"), side(&self.tokens[at + 1..], "q")),
                    _ => ("p".into(), "q".into()),
                };
                Some(format!(
                    "for leads to, write {}",
                    in_backticks(&format!("[] ({p} => <> {q})"))
                ))
            }
            "xor" | "^" | "⊕" | "⊻" | "<+>" => {
                Some("for exactly one of `p` and `q`, write `- (p <=> q)`".into())
            }
            "nand" | "↑" => write("- (p /\\ q)"),
            "nor" | "↓" => write("- (p \\/ q)"),
            "xnor" | "equiv" | "equivalent" | "≡" => write("p <=> q"),
            "imply" | "|->" | "⟹" | "⊃" => write("p => q"),
            "|=>" => write("p => () q"),
            "implied" | "<==" | "⇐" | "←" => write("q => p"),
            "unless" | "weakuntil" | "wuntil" => write("p W q"),
            "stronguntil" => write("p U q"),
            "release" | "releases" => write("p V q"),
            "=<" => write("<="),
            "eq" | "===" => write("="),
            "/=" | "~=" | "=/=" | "!==" | "ne" | "neq" => write("!="),
            // Before a name, `<>` more likely opens a formula whose operator or `;` is missing.
            "<>" if self.written(at + 1).starts_with(|first: char| first.is_ascii_digit()) => {
                write("!=")
            }
            "since" | "triggered" => Some(PAST.into()),
            _ if written == "S" => Some(PAST.into()),
            _ if written == "M" => write("q U (p /\\ q)"),
            _ => None,
        }
    }

    /// The text as an operand, or `otherwise` if it is long or has a comment.
    fn repeated(&self, span: Span, otherwise: &str) -> String {
        let text = self.text[span].trim();
        if text.is_empty() || text.len() > MAX_REPEATED || text.contains(['\n', '#']) {
            return otherwise.into();
        }
        let is_word = text.chars().all(|character| character.is_alphanumeric() || character == '_');
        let inner = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        match is_word || inner.is_some_and(|inner| !inner.contains(')')) {
            true => text.into(),
            false => format!("({text})"),
        }
    }

    fn follows_operand(&self, at: usize) -> bool {
        at.checked_sub(1).is_some_and(|before| match self.tokens[before].kind {
            TokenKind::RightParenthesis | TokenKind::Braced => true,
            TokenKind::Word => {
                let word = self.written(before);
                self.scope.is_atom(word) || !is_operator(word)
            }
            _ => false,
        })
    }

    fn starts_operand(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| match token.kind {
            TokenKind::LeftParenthesis | TokenKind::Braced => true,
            TokenKind::Word | TokenKind::Operator => !is_infix(self.written(at)),
            _ => false,
        })
    }

    fn written(&self, at: usize) -> &str {
        self.tokens.get(at).map_or("", |token| &self.text[token.span])
    }
}

const PAST: &str = "a formula cannot look at the past, so say it from the earlier step, as in \
    `- q W p` for no `q` before `p`";

fn prefix(written: &str) -> Option<&'static str> {
    Some(match &*written.to_lowercase() {
        "globally" | "invariant" | "invarspec" | "henceforth" => "write `[] (p)`",
        "finally" | "sometime" | "sometimes" => "write `<> (p)`",
        "never" | "impossible" => "write `[] - (p)`",
        "nextstate" | "nexttime" => "write `() (p)`",
        "ltlspec" | "ctlspec" | "spec" | "ltl" | "formula" | "property" => {
            "write the formula alone"
        }
        "fireable" | "enabled" => {
            "a transition is true when it fires, so to ask whether it is enabled, compare its \
             places with their weights"
        }
        "tokens" | "marking" | "card" => "a place stands for its tokens, so write its name alone",
        "forall" | "exists" | "sum" => "write out each case, with `/\\`, `\\/` or `+` between them",
        "once" | "historically" | "previously" | "yesterday" => PAST,
        _ if matches!(written, "Y" | "Z" | "H" | "O") => PAST,
        _ => return None,
    })
}

fn in_selt(operator: &str) -> &str {
    match operator {
        "G" => "[]",
        "F" => "<>",
        "X" => "()",
        _ => operator,
    }
}
