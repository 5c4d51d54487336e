//! Errors and lints beyond syntax, each with its quick fix.

mod directives;
mod encoding;
mod firing_sets;
mod intervals;
mod names;
mod places;
mod priorities;
mod repeats;
mod similar_name;

use std::borrow::Cow;

use tinalens_checker::Net;
use tinalens_grammar::{closest, in_backticks};

pub(super) use self::directives::{directive_labels, no_common_label, no_net, unknown_file};
pub(super) use self::encoding::encoding;
pub(super) use self::firing_sets::firing_sets;
pub(super) use self::intervals::empty_interval;
pub(super) use self::names::{name_clash, unknown_node};
pub(super) use self::priorities::priority_cycle;
pub(super) use self::repeats::{repeated_arc, repeated_interval, repeated_tokens};
use super::finding::Findings;
use super::{Finding, Format, SourceMap};

/// The most names that a suggestion is sought among.
const MAX_CANDIDATES: usize = 5_000;

/// The lints that would be noise on a net with a line missing.
pub(super) fn whole_net(net: &Net, map: &SourceMap, format: Format, findings: &mut Findings) {
    if matches!(format, Format::Net | Format::Script) {
        let typos = similar_name::check(map, findings);
        places::check(net, map, &typos, findings);
    }
}

/// Reports the finding on `word`, with a fix if one of the known words is close to it.
pub(super) fn suggest<'a>(
    mut finding: Finding,
    word: &str,
    known: impl Iterator<Item = &'a str>,
    spell: impl Fn(&'a str) -> Cow<'a, str>,
    findings: &mut Findings,
) {
    if findings.skips(finding.code) {
        return;
    }
    if let Some(meant) = closest(word, known.take(MAX_CANDIDATES)).map(spell) {
        finding.message += &format!(" Did you mean {}?", in_backticks(&meant));
        finding = finding.with_replacement(&meant);
    }
    findings.push(finding);
}
