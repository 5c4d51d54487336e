//! A cycle of priorities.

use tinalens_checker::TransitionId;

use crate::builder::Builder;
use crate::words::code;
use crate::{Code, Finding};

pub fn priority_cycle(builder: &mut Builder, (high, low): (TransitionId, TransitionId)) {
    let net = &builder.top.net;
    let index = net.priorities.iter().rposition(|&pair| pair == (high, low)).unwrap_or_default();
    let site = builder.map.locate(builder.top.priority_sites[index]);
    let (above, below) = (code(&net[high].name), code(&net[low].name));
    let message = match high == low {
        true => format!("{above} cannot have priority over itself."),
        false => format!("{above} cannot have priority over {below}, which has priority over it."),
    };
    let removal = site.file.line_removal(site.span.start);
    let finding = Finding::new(Code::PriorityCycle, site, message);
    builder.findings.push(finding.with_fix("Remove this line", vec![removal]));
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_findings, check_fix};

    #[test]
    fn a_cycle_is_found_through_the_closure() {
        check_findings(expect![[r#"
            pr a > b z
            pr c < b
            pr c > a
            ^^^^^^^^ priority-cycle: `c` cannot have priority over `a`, which has priority over it.
        "#]]);
        check_fix("pr a > b\npr a > a\n", "pr a > b\n");
    }
}
