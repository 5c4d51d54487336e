//! Hands the declarations of `.net` and `.ndr` lines to the builder.

use tinalens_checker::{ArcKind, Endpoint, Interval, TransitionId};
use tinalens_grammar::Span;
use tinalens_grammar::syntax::{self, Declaration};

use crate::Role;
use crate::builder::{Builder, Spelling, Word};
use crate::part::Node;
use crate::syntax::Parsed;

impl<'a> Parsed<'a> {
    pub fn word(&self, name: syntax::Name) -> Word<'a> {
        Word {
            key: name.key,
            span: name.span.shifted(self.offset),
            spelling: Spelling::InLine(self.text, name.span),
        }
    }
}

impl Builder {
    /// Names are noted from left to right, which keeps the source map sorted.
    pub fn declare(&mut self, declaration: &Declaration, line: Parsed<'_>) -> Option<()> {
        match declaration {
            Declaration::Net { name } => self.top.net.name = Some(line.word(*name).name().into()),
            Declaration::Transition { name, label, interval, arcs } => {
                let (transition, other) = self.transition(&line.word(*name), Role::Declaration)?;
                self.labelled(
                    Node::Transition(transition),
                    *label,
                    interval.map(|i| i.span),
                    line,
                    |this| {
                        if let Some(written) = interval {
                            let span = written.span.shifted(line.offset);
                            this.add_interval((transition, other), to_interval(written), span);
                        }
                    },
                );
                self.top.net[transition].arcs.reserve_exact(arcs.len());
                for arc in arcs {
                    let kind = to_kind(arc.kind);
                    if let Some((place, _)) =
                        self.place(&line.word(arc.node), Role::Arc { kind, other })
                    {
                        self.add_arc(transition, place, kind, arc.weight);
                    }
                }
            }
            Declaration::Place { name, label, tokens, arcs } => {
                let (place, other) = self.place(&line.word(*name), Role::Declaration)?;
                self.labelled(Node::Place(place), *label, tokens.map(|t| t.span), line, |this| {
                    if let Some(tokens) = tokens {
                        this.add_tokens(
                            (place, other),
                            tokens.value,
                            tokens.span.shifted(line.offset),
                        );
                    }
                });
                for arc in arcs {
                    let kind = to_kind(arc.kind);
                    if let Some((t, _)) =
                        self.transition(&line.word(arc.node), Role::Arc { kind, other })
                    {
                        self.add_arc(t, place, kind, arc.weight);
                    }
                }
            }
            Declaration::Priority { higher, lower } => {
                let descends = higher[0].span < lower[0].span;
                let sides = if descends { [higher, lower] } else { [lower, higher] };
                let [left, right] = sides.map(|side| self.transitions(side, line));
                let (higher, lower) = if descends { (left, right) } else { (right, left) };
                self.add_priorities(&higher, &lower, line.code());
            }
            Declaration::Label { node, label } => {
                let (node, _) = self.declared(&line.word(*node), Role::Reference)?;
                self.set_label(node, &line.word(*label));
            }
            Declaration::FiringSet { members } => {
                let members = Some(self.transitions(members, line)).filter(|m| !m.is_empty())?;
                self.add_set(members, line.code());
            }
            Declaration::Edge { from, to, kind, weight } => {
                let ends = [&line.word(*from), &line.word(*to)];
                self.add_edge(ends, to_kind(*kind), weight.value, line.code());
            }
            Declaration::Note { .. } | Declaration::Directive(_) | Declaration::Command(_) => {}
        }
        Some(())
    }

    /// A label stands before the interval or the tokens in a net, and after them in a drawing.
    fn labelled(
        &mut self,
        node: Node,
        label: Option<syntax::Name>,
        value: Option<Span>,
        line: Parsed<'_>,
        add_value: impl FnOnce(&mut Self),
    ) {
        let (early, late) = match label {
            Some(label) if value.is_some_and(|value| value < label.span) => (None, Some(label)),
            label => (label, None),
        };
        early.into_iter().for_each(|label| self.set_label(node, &line.word(label)));
        add_value(self);
        late.into_iter().for_each(|label| self.set_label(node, &line.word(label)));
    }

    fn transitions(&mut self, names: &[syntax::Name], line: Parsed<'_>) -> Vec<TransitionId> {
        let mut transition = |name| self.transition(&line.word(name), Role::Reference);
        names.iter().filter_map(|&name| Some(transition(name)?.0)).collect()
    }
}

pub fn to_interval(written: &syntax::Interval) -> Interval {
    let endpoint = |bound: syntax::Bound| Endpoint { value: bound.value, open: bound.open };
    Interval { lower: endpoint(written.lower), upper: written.upper.map(endpoint) }
}

fn to_kind(kind: syntax::ArcKind) -> ArcKind {
    match kind {
        syntax::ArcKind::Input => ArcKind::Input,
        syntax::ArcKind::Output => ArcKind::Output,
        syntax::ArcKind::Read => ArcKind::Read,
        syntax::ArcKind::Inhibitor => ArcKind::Inhibitor,
        syntax::ArcKind::Stopwatch => ArcKind::Stopwatch,
        syntax::ArcKind::StopwatchInhibitor => ArcKind::StopwatchInhibitor,
        syntax::ArcKind::Reset => ArcKind::Reset,
    }
}
