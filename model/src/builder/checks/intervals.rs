//! An interval that holds no date.

use tinalens_checker::Interval;
use tinalens_grammar::Span;

use crate::builder::Builder;
use crate::{Code, Finding};

pub fn empty_interval(builder: &mut Builder, interval: Interval, span: Span) {
    let Some(upper) = interval.upper else { return };
    let (why, meant) = if upper.value == interval.lower.value {
        ("an open end leaves out its only date", Interval::closed(upper.value, upper.value))
    } else {
        let (mut lower, mut upper) = (interval.lower, upper);
        std::mem::swap(&mut lower.value, &mut upper.value);
        ("its lower bound is above its upper bound", Interval { lower, upper: Some(upper) })
    };
    let message = format!("The interval {interval} is empty: {why}.");
    let finding = Finding::new(Code::EmptyInterval, builder.at(span), message);
    let is_in_brackets = finding.location.text().starts_with(['[', ']']);
    builder.findings.push(match is_in_brackets {
        true => finding.with_replacement(&meant.to_string()),
        false => finding,
    });
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_findings, check_fix};

    #[test]
    fn reversed_and_open_intervals() {
        check_findings(expect![[r#"
            tr a [5,2]
                 ^^^^^ empty-interval: The interval [5,2] is empty: its lower bound is above its upper bound.
            tr b [2,2[
                 ^^^^^ empty-interval: The interval [2,2[ is empty: an open end leaves out its only date.
            tr c [2,2]
        "#]]);
        check_fix("tr a ]5,2]", "tr a ]2,5]");
        check_fix("tr a ]2,2[", "tr a [2,2]");
    }

    #[test]
    fn allow_silences_an_error_but_does_not_mend_the_net() {
        let model = crate::testing::load("#@ allow empty-interval\ntr a [5,2]");
        assert!(model.findings.is_empty() && model.net_error.is_some());
    }
}
