//! The size of a graph, in words.

use tinalens_checker::Summary;
use tinalens_model::words::count;

/// "57 classes, 103 edges".
pub(crate) fn size(summary: &Summary) -> String {
    let size = format!("{}, {}", count(summary.classes, "class"), count(summary.edges, "edge"));
    if summary.stop.is_some() { format!("{size} (incomplete)") } else { size }
}
