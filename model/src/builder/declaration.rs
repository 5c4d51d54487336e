//! Hands the declarations of `.net` and `.ndr` lines to the builder.

use tinalens_checker::{ArcKind, Endpoint, Interval, RelationKind, TransitionId};
use tinalens_grammar::syntax::{self, Declaration};
use tinalens_grammar::{Keyword, Span, drawn_position};

use super::part::Node;
use super::{Builder, Spelling, Word, checks};
use crate::Role;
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
            Declaration::Transition { name, .. } | Declaration::Place { name, .. }
                if self.is_drawing && self.is_drawn_again(declaration, &line.word(*name)) => {}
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
                let [higher, lower] = self.sides([higher, lower], line);
                self.add_priorities(&higher, &lower, line.code());
            }
            Declaration::Relation { kind, from, to } => {
                let kind = match kind {
                    syntax::RelationKind::Forbids => RelationKind::Forbids,
                    syntax::RelationKind::Permits => RelationKind::Permits,
                };
                if let Some((Keyword::DrawnEdge, _)) = line.line.keyword {
                    self.add_related(kind, [&line.word(from[0]), &line.word(to[0])], line.code());
                } else {
                    let [from, to] = self.sides([from, to], line);
                    self.add_relations(kind, &from, &to, line.code());
                }
            }
            Declaration::Label { node, label } => {
                let (node, _) = self.declared(&line.word(*node), Role::Reference)?;
                let label = self.label(&line.word(*label), Role::Declaration);
                self.set_label(node, label);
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
        if let Declaration::Place { name, .. } | Declaration::Transition { name, .. } = declaration
            && self.is_drawing
            && let Some((_, Some(symbol))) = self.scope.node(name.key)
            && let Some(position) = drawn_position(line.text, line.span)
        {
            self.map.positions.entry(symbol).or_insert(position);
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
        early.into_iter().for_each(|label| self.add_label(node, &line.word(label)));
        add_value(self);
        late.into_iter().for_each(|label| self.add_label(node, &line.word(label)));
    }

    /// Whether an earlier line has drawn this node. If so, that is reported.
    fn is_drawn_again(&mut self, declaration: &Declaration, name: &Word<'_>) -> bool {
        let ((Declaration::Place { .. }, Some((Node::Place(_), Some(symbol))))
        | (Declaration::Transition { .. }, Some((Node::Transition(_), Some(symbol))))) =
            (declaration, self.scope.node(name.key))
        else {
            return false;
        };
        self.map.note(symbol, self.site(name.span), Role::Reference);
        checks::repeated_drawing(self, symbol, name.span);
        true
    }

    /// The two sides of a `pr` line, of which the left is read first.
    fn sides(&mut self, sides: [&[syntax::Name]; 2], line: Parsed<'_>) -> [Vec<TransitionId>; 2] {
        let start = |side: &[syntax::Name]| side.first().map(|name| name.span);
        let order = if start(sides[0]) < start(sides[1]) { [0, 1] } else { [1, 0] };
        let mut read = [Vec::new(), Vec::new()];
        order.into_iter().for_each(|side| read[side] = self.transitions(sides[side], line));
        read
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
