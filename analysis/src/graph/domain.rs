//! Writes a firing domain as inequalities.

use tinalens_checker::{Class, Limit};

/// One line for each enabled transition, then one for each difference that those lines do not
/// imply. `names` holds the spelling of every transition of the net.
pub(super) fn inequalities(class: &Class, names: &[String]) -> Vec<String> {
    let name = |variable: usize| &names[class.enabled[variable - 1].index()];
    let mut lines = Vec::new();
    for variable in 1..=class.enabled.len() {
        let lower = class.limit(0, variable).unwrap_or(Limit { value: 0, strict: false });
        let upper = match class.limit(variable, 0) {
            Some(upper) => format!("{} {}", sign(upper), upper.value),
            None => "<  w".into(),
        };
        lines.push(format!("{} {} {} {upper}", -lower.value, sign(lower), name(variable)));
    }
    let timed: Vec<usize> = class.timed().collect();
    for &left in &timed {
        for &right in timed.iter().filter(|&&right| right != left) {
            let implied = class.limit(left, 0).zip(class.limit(0, right)).map(|(up, down)| Limit {
                value: up.value + down.value,
                strict: up.strict || down.strict,
            });
            if let Some(limit) = class.limit(left, right).filter(|&limit| Some(limit) != implied) {
                lines.push(format!(
                    "{} - {} {} {}",
                    name(left),
                    name(right),
                    sign(limit),
                    limit.value
                ));
            }
        }
    }
    lines
}

fn sign(limit: Limit) -> &'static str {
    if limit.strict { "< " } else { "<=" }
}
