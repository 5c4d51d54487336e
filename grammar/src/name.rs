//! How names are spelt: bare, or in braces with escapes.

use std::borrow::Cow;

/// Whether Tina reads the name without braces.
pub fn is_bare_name(name: &str) -> bool {
    !name.is_empty() && name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_' || b == b'\'')
}

/// Spells a name for a `.net` file, in braces if it needs them.
pub fn quote(name: &str) -> Cow<'_, str> {
    if is_bare_name(name) { name.into() } else { in_braces(name).into() }
}

/// Spells a path for a directive or a script, in braces if it needs them.
pub fn quote_path(path: &str) -> Cow<'_, str> {
    let is_special = |c: char| c.is_whitespace() || "{}#\"\u{200b}\u{feff}".contains(c);
    if path.is_empty() || path.contains(is_special) { in_braces(path).into() } else { path.into() }
}

/// The name that a spelling stands for: `{p}` is `p`.
#[inline]
pub fn unquote(spelling: &str) -> Cow<'_, str> {
    let Some(inner) = spelling.strip_prefix('{') else { return spelling.into() };
    let inner = inner.strip_suffix('}').unwrap_or(inner);
    if inner.contains('\\') { unescape(inner).into() } else { inner.into() }
}

/// Quotes a user's text in a message: cut if long, and with control characters spelt out. The result
/// is also one code span of Markdown, whatever the text holds.
pub fn in_backticks(text: &str) -> String {
    const SHOWN: usize = 60;
    let spell = |c: char| if c.is_control() { c.escape_default().to_string() } else { c.into() };
    let mut shown: String = text.chars().take(SHOWN).map(spell).collect();
    shown.extend(text.chars().nth(SHOWN).map(|_| '…'));
    let fence = "`".repeat(1 + shown.split(|c| c != '`').map(str::len).max().unwrap_or(0));
    let padding =
        if shown.is_empty() || shown.starts_with('`') || shown.ends_with('`') { " " } else { "" };
    format!("{fence}{padding}{shown}{padding}{fence}")
}

/// The first candidate that `word` is likeliest to be a slip for, if any is near.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let word = word.to_lowercase();
    let slips = if word.len() < 6 { 1 } else { 2 };
    (candidates.into_iter())
        .filter(|candidate| word.len() <= LONGEST && candidate.len().abs_diff(word.len()) <= slips)
        .map(|candidate| (strsim::osa_distance(&word, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= slips && distance < word.len())
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}

fn unescape(inner: &str) -> String {
    let mut name = String::with_capacity(inner.len());
    let mut characters = inner.chars().peekable();
    while let Some(character) = characters.next() {
        let escaped = characters.next_if(|next| character == '\\' && "{}\\".contains(*next));
        name.push(escaped.unwrap_or(character));
    }
    name
}

pub(crate) fn in_braces(name: &str) -> String {
    let mut spelling = String::from('{');
    for character in name.chars() {
        if "{}\\".contains(character) {
            spelling.push('\\');
        }
        spelling.push(character);
    }
    spelling + "}"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoting_and_unquoting_are_inverse() {
        for (name, spelling) in
            [("p'_1", "p'_1"), ("", "{}"), ("a b", "{a b}"), (r"{\}", r"{\{\\\}}"), ("é", "{é}")]
        {
            assert_eq!(quote(name), spelling);
            assert_eq!(unquote(spelling), name);
        }
    }

    #[test]
    fn quoted_text_cannot_close_its_backticks() {
        assert_eq!(in_backticks("a\u{1b}"), r"`a\u{1b}`");
        assert_eq!(in_backticks("a``b"), "```a``b```");
        assert_eq!(in_backticks("`"), "`` ` ``");
    }

    #[test]
    fn other_backslashes_and_bare_opening_braces_are_text() {
        assert_eq!(unquote(r"{a\n{b}"), r"a\n{b");
    }
}
