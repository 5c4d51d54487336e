//! Writes a choice of sensors into the main file.

use hashbrown::HashMap;
use tinalens_checker::{Name, TransitionId};
use tinalens_grammar::syntax::Declaration;
use tinalens_grammar::{Edit, Span, line_at, parse_line, quote};
use tinalens_model::{Format, Model};

use super::labelling::Labelling;

pub(super) fn edits(labelling: &Labelling, model: &Model) -> Option<Vec<Edit>> {
    if !matches!(model.format, Format::Net | Format::Script) {
        return None;
    }
    let (source, net) = (&model.source, &model.net);
    let (mut edits, mut added) = (Vec::new(), Vec::new());
    for (transition, label) in labelling.labels().filter(|&(t, l)| net[t].label.as_ref() != Some(l))
    {
        match in_place(transition, label, model) {
            Some(edit) => edits.push(edit),
            None => added.push(format!("lb {} {}", quote(&net[transition].name), quote(label))),
        }
    }
    if !added.is_empty() {
        let last = source.text.trim_end().len() as u32;
        edits.push(source.line_after(last, &added.join(source.line_end())));
    }

    let observed: HashMap<TransitionId, &Name> = labelling.labels().collect();
    let is_spent = |label: &Name| {
        let mut carriers =
            net.transition_ids().filter(|&t| net[t].label.as_ref() == Some(label)).peekable();
        carriers.peek().is_some() && carriers.all(|t| observed.contains_key(&t))
    };
    for directive in &model.directives {
        let hidden = directive.hidden();
        let spent: Vec<_> = hidden.iter().filter(|label| is_spent(&label.value)).collect();
        match spent.first() {
            Some(first) if spent.len() == hidden.len() => {
                edits.push(source.line_removal(first.location.span.start));
            }
            _ => edits.extend(spent.iter().map(|label| source.word_removal(label.location.span))),
        }
    }
    Some(edits)
}

/// Rewrites the label that counts, or else adds one to the first `tr` line.
fn in_place(transition: TransitionId, label: &str, model: &Model) -> Option<Edit> {
    if model.format != Format::Net {
        return None;
    }
    let text = &model.source.text;
    let mut edit = None;
    for occurrence in model.map.occurrences_of(model.map.transition_symbols(transition)[0]) {
        match parse_line(text, line_at(text, occurrence.span.start)).declaration {
            Some(
                Declaration::Transition { label: Some(old), .. }
                | Declaration::Label { label: old, .. },
            ) => {
                edit = Some(Edit::new(old.span, quote(label)));
            }
            Some(Declaration::Transition { name, .. }) if edit.is_none() => {
                edit = Some(Edit::new(Span::at(name.span.end), format!(" : {}", quote(label))));
            }
            _ => {}
        }
    }
    edit
}
