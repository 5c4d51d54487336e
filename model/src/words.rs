//! The small phrases that messages are made of.

use std::borrow::Cow;

use tinalens_checker::{MAX_TOKENS, Name, Net, Stop};
use tinalens_grammar::{in_backticks, quote};

/// The most items that a sentence lists.
const MAX_LISTED: usize = 6;

/// `1 class`, `2 classes`.
pub fn count(number: u64, noun: &str) -> String {
    let ending = match number {
        1 => "",
        _ if noun.ends_with('s') => "es",
        _ => "s",
    };
    format!("{number} {noun}{ending}")
}

/// A name in backticks, spelt as in a `.net` file.
pub fn code(name: &str) -> String {
    in_backticks(&quote(name))
}

/// The clause with a capital and a full stop.
pub fn sentence(clause: &str) -> String {
    let mut characters = clause.chars();
    let first = characters.next().map(|first| first.to_ascii_uppercase());
    first.into_iter().chain(characters).chain(['.']).collect()
}

/// `a`, `a and b`, `a, b and c`. The end of a long list is only counted.
pub fn list(items: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut rest = items.into_iter();
    let mut items: Vec<String> = rest.by_ref().take(MAX_LISTED).collect();
    if let left_out @ 1.. = rest.count() {
        items[MAX_LISTED - 1] = format!("{} more", left_out + 1);
    }
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} {conjunction} {last}", others.join(", ")),
        None => String::new(),
    }
}

/// As [`list`], for names. Only those that are shown are spelt.
pub fn names<'a>(names: impl IntoIterator<Item = &'a Name>, conjunction: &str) -> String {
    let spell =
        |(index, name): (usize, &Name)| if index < MAX_LISTED { code(name) } else { String::new() };
    list(names.into_iter().enumerate().map(spell), conjunction)
}

/// Why an exploration of `net` ended early, as a clause.
pub fn stop_reason(stop: Stop, net: &Net) -> String {
    match stop {
        Stop::Classes => "the budget of classes ran out".into(),
        Stop::Memory => "the memory budget ran out".into(),
        Stop::Time => "the time budget ran out".into(),
        Stop::Cancelled => "the work was cancelled".into(),
        Stop::TokenOverflow(place) => {
            format!("{} would hold more than {MAX_TOKENS} tokens", code(&net[place].name))
        }
        Stop::LongRun => "a run that bears on it was found, but is too long to show".into(),
        Stop::DateOverflow => "a delay grew too large to compute with".into(),
    }
}

/// Whether a terminal would obey the character instead of showing it.
pub fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with each unprintable character spelt out, as in `\u{1b}`.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let spell = |c: char| if is_unprintable(c) { c.escape_unicode().to_string() } else { c.into() };
    text.chars().map(spell).collect::<String>().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_read_as_english_and_stay_short() {
        let first = |n| list((1..=n).map(|i: u32| i.to_string()), "or");
        assert_eq!([first(1), first(2), first(3)], ["1", "1 or 2", "1, 2 or 3"]);
        assert_eq!(first(6), "1, 2, 3, 4, 5 or 6");
        assert_eq!(first(9), "1, 2, 3, 4, 5 or 4 more");
    }

    #[test]
    fn control_characters_are_spelt_out() {
        assert_eq!(printable("é\x1b[2J\u{9b}\u{202e}"), r"é\u{1b}[2J\u{9b}\u{202e}");
    }
}
