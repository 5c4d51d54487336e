//! Exact dates, as people and spreadsheets write them.

use tinalens_checker::Date;
use tinalens_grammar::in_backticks;

/// The most digits of a date on each side of its decimal mark.
const MAX_DIGITS: u32 = 18;
/// What may stand between groups of three digits, besides a point or a comma.
const GROUPERS: [char; 4] = [' ', '\u{a0}', '\u{202f}', '\''];

/// Reads `3`, `3.5`, `3,5`, `7/2`, `1e3` or `1,234.5`. An error is a sentence.
///
/// A single point or comma is always the decimal mark.
pub fn parse(text: &str) -> Result<Date, String> {
    let text = text.trim();
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    let date = match unsigned.split_once('/') {
        Some((above, below)) => fraction(above.trim(), below.trim()),
        None => number(unsigned),
    };
    let why = match date {
        Ok(date) if *date.numer() == 0 || !text.starts_with(['-', '−']) => return Ok(date),
        Ok(_) => "is negative, and time starts at 0".into(),
        Err(Wrong::Size) => format!("has more than {MAX_DIGITS} digits before or after its point"),
        Err(Wrong::Shape) if is_on_a_clock(text) => {
            "is a day or a time of day; a date here is the \
            time since the start, in the unit of the net, such as `3.5`"
                .into()
        }
        Err(Wrong::Shape) => "is not a number, such as `3`, `3.5` or `7/2`".into(),
    };
    Err(format!("{} {why}.", in_backticks(text)))
}

/// The date with a decimal point, if that takes no more digits than [`parse`] reads.
pub fn decimal(date: Date) -> Option<String> {
    let digits = (0..=MAX_DIGITS).find(|&digits| 10i128.pow(digits) % date.denom() == 0)?;
    let fraction = (date.numer() % date.denom()).abs() * (10i128.pow(digits) / date.denom());
    let (sign, whole) = (if *date.numer() < 0 { "-" } else { "" }, date.to_integer().abs());
    Some(match digits as usize {
        0 => format!("{sign}{whole}"),
        digits => format!("{sign}{whole}.{fraction:0digits$}"),
    })
}

/// The sum, if it is still a date that [`parse`] could give.
pub(crate) fn sum(date: Date, delay: Date) -> Option<Date> {
    let most = 10i128.pow(MAX_DIGITS);
    let denominator = *Date::new(*date.denom(), *delay.denom()).numer() * delay.denom();
    (denominator <= most).then(|| date + delay).filter(|sum| sum.to_integer() < most)
}

enum Wrong {
    Shape,
    Size,
}

fn fraction(above: &str, below: &str) -> Result<Date, Wrong> {
    match (whole(above)?, whole(below)?) {
        (_, 0) => Err(Wrong::Shape),
        (above, below) => Ok(Date::new(above, below)),
    }
}

fn whole(digits: &str) -> Result<i128, Wrong> {
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Wrong::Shape);
    }
    let value = digits.parse::<u64>().map_err(|_| Wrong::Size)?;
    if value < 10u64.pow(MAX_DIGITS) { Ok(value.into()) } else { Err(Wrong::Size) }
}

fn number(text: &str) -> Result<Date, Wrong> {
    let (text, exponent) = match text.split_once(['e', 'E']) {
        Some((text, exponent)) => (text, exponent.parse::<i16>().map_err(|_| Wrong::Shape)?),
        None => (text, 0),
    };
    // The last point or comma is the decimal mark, unless it is one of several alike.
    let mark = text.rfind(['.', ',']).filter(|&at| !text[..at].contains(&text[at..=at]));
    let (integer, decimals) = mark.map_or((text, ""), |at| (&text[..at], &text[at + 1..]));
    let digits = ungrouped(integer).ok_or(Wrong::Shape)? + decimals;
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(Wrong::Shape);
    }
    let significant = digits.trim_end_matches('0');
    let zeros = digits.len() - significant.len();
    let power = i64::from(exponent) + zeros as i64 - decimals.len() as i64;
    let significant = significant.trim_start_matches('0');
    if significant.is_empty() {
        return Ok(Date::from(0));
    }
    if power < -i64::from(MAX_DIGITS) || significant.len() as i64 + power > MAX_DIGITS.into() {
        return Err(Wrong::Size);
    }
    let value: i128 = significant.parse().map_err(|_| Wrong::Size)?;
    let scale = 10i128.pow(power.unsigned_abs() as u32);
    Ok(if power < 0 { Date::new(value, scale) } else { Date::from(value * scale) })
}

/// `1234` for `1,234` or `1 234`.
fn ungrouped(integer: &str) -> Option<String> {
    let Some(mark) = integer.chars().find(|c| ['.', ','].contains(c) || GROUPERS.contains(c))
    else {
        return Some(integer.into());
    };
    let mut groups = integer.split(mark);
    let is_grouped =
        (1..=3).contains(&groups.next()?.len()) && groups.all(|group| group.len() == 3);
    is_grouped.then(|| integer.replace(mark, ""))
}

fn is_on_a_clock(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_digit())
        && (text.contains(':') || text.matches(['-', '/', '.']).count() == 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_exact_value() {
        for text in
            ["1234.5", "1234,50", " +2469/2", "1,234.5", "1.234,5", "1\u{a0}234,5", "1.2345E+03"]
        {
            assert_eq!(parse(text), Ok(Date::new(2469, 2)), "{text}");
        }
        assert_eq!(parse("1,234"), Ok(Date::new(1234, 1000)));
        assert_eq!(parse("1,000,000"), Ok(Date::from(1_000_000)));
        assert_eq!([".1", "1e-1"].map(parse), [Ok(Date::new(1, 10)), Ok(Date::new(1, 10))]);
    }

    #[test]
    fn what_is_no_date_says_why() {
        for (text, why) in [
            ("-1", "negative"),
            ("12:30:01", "time of day"),
            ("01/02/2024", "time of day"),
            ("1.2.2024", "time of day"),
            ("1e30", "digits"),
            ("1e-30", "digits"),
            ("1/0", "not a number"),
            ("1,23.5", "not a number"),
            ("NaN", "not a number"),
            (".", "not a number"),
            ("", "not a number"),
        ] {
            assert!(parse(text).unwrap_err().contains(why), "{text}");
        }
    }

    #[test]
    fn decimals_are_exact_or_absent() {
        let written =
            [(3, 1), (1, 40), (1, 3)].map(|(above, below)| decimal(Date::new(above, below)));
        assert_eq!(written, [Some("3".into()), Some("0.025".into()), None]);
    }
}
