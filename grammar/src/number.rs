//! Whole numbers, as Tina writes them.

/// The largest weight or number of tokens.
pub(crate) const MAX_AMOUNT: u32 = 2_147_483_647;
/// Powers of 1000.
pub(crate) const SUFFIXES: &str = "KMGTPE";

/// The value of a run of digits, which saturates.
pub(crate) fn digits(word: &str) -> Option<u64> {
    let add = |value: u64, byte: u8| {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add((byte - b'0').into()))
    };
    word.bytes().try_fold(0, add).filter(|_| !word.is_empty())
}

/// The value of digits with an optional suffix, which saturates.
pub(crate) fn scaled(word: &str) -> Option<u64> {
    digits(word).or_else(|| {
        let power = SUFFIXES.find(word.chars().next_back()?.to_ascii_uppercase())? as u32 + 1;
        Some(digits(&word[..word.len() - 1])?.saturating_mul(1000u64.pow(power)))
    })
}

/// A coordinate of a drawing, with a decimal point or comma.
pub(crate) fn coordinate(field: &str) -> Option<f64> {
    field.replace(',', ".").parse().ok()
}
