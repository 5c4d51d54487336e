//! Writes a net as `.net`, PNML or DOT. What a format cannot hold is refused, never dropped.
//!
//! Each writer also takes annotations: the notes and directives, as `.net` lines.

mod dot;
mod net;
mod pnml;

use std::borrow::Cow;

use tinalens_checker::{Name, Net};
use tinalens_grammar::quote;

pub use self::dot::{dot_label, dot_string, system_to_dot, to_dot};
pub use self::net::{place_line, system_to_net, to_net, transition_line};
pub use self::pnml::{system_to_pnml, to_pnml};
use super::words::{code, is_unprintable};
use super::{Code, Model, Note};

/// Names the part of a net that a format cannot hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{format} cannot hold {what}")]
pub struct Refusal {
    format: &'static str,
    what: String,
}

impl Model {
    /// The directives and the notes, as `.net` lines.
    pub fn annotations(&self) -> Vec<String> {
        let directives = self.directives.iter().map(|directive| directive.location.text().into());
        let allowed = self.allowed.iter().map(|code: &Code| format!("#@ allow {code}"));
        let notes = self.notes.iter().map(|Note { name, shown, text }| {
            format!("an {} {} {}", quote(name), u8::from(*shown), quote(text))
        });
        directives.chain(allowed).chain(notes).collect()
    }
}

/// The text as it can stand between the quotes of a label in Aldebaran's `.aut` format, which has
/// no escapes. A double quote and a backquote become `'`, and a control character a space.
pub fn aut_label(text: &str) -> Cow<'_, str> {
    let allowed = |character| match character {
        '"' | '`' => '\'',
        _ if is_unprintable(character) => ' ',
        _ => character,
    };
    match text.chars().all(|character| allowed(character) == character) {
        true => text.into(),
        false => text.chars().map(allowed).collect::<String>().into(),
    }
}

/// Refuses the first name or label that has a character which the format cannot hold.
fn check_names(
    net: &Net,
    format: &'static str,
    is_refused: fn(char) -> bool,
) -> Result<(), Refusal> {
    let places = net.places.iter().map(|place| (&place.name, &place.label));
    let nodes = places.chain(net.transitions.iter().map(|t| (&t.name, &t.label)));
    let mut names = nodes.flat_map(|(name, label)| label.iter().chain([name])).chain(&net.name);
    match names.find(|name: &&Name| name.contains(is_refused)) {
        Some(name) => {
            Err(Refusal { format, what: format!("the control character in {}", code(name)) })
        }
        None => Ok(()),
    }
}

/// For each transition, whether it is in no firing set.
fn blocked(net: &Net) -> Vec<bool> {
    let mut blocked = vec![true; net.transitions.len()];
    net.sets.iter().flat_map(|set| &set.members).for_each(|t| blocked[t.index()] = false);
    blocked
}
