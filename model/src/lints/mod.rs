//! What is legal in a finished net but likely a slip, each with its quick fix.

mod directives;
mod encoding;
mod places;
mod similar_name;

use tinalens_checker::Net;

pub(crate) use self::directives::{directive_labels, no_common_label};
pub(crate) use self::encoding::{encoding, stray_bytes};
use crate::finding::Findings;
use crate::{Format, SourceMap};

/// The lints that would be noise on a net with a line missing.
pub(crate) fn whole_net(net: &Net, map: &SourceMap, format: Format, findings: &mut Findings) {
    if matches!(format, Format::Net | Format::Script) {
        let typos = similar_name::check(map, findings);
        places::check(net, map, &typos, findings);
    }
}
