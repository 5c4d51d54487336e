//! Nets on which one step of an analysis is long: how well a time limit holds, and what a window costs.

use crate::support::{Folder, binary, far_window, ranked_loops};
use crate::timing::{cost, header, median, once};

pub fn long_steps() {
    header("Long steps", &["Command", "Time", "Peak memory"]);
    let folder =
        Folder::with(&[("window.net", &far_window(250_000)), ("loops.net", &ranked_loops(2000))]);
    for arguments in [
        "graph window.net",
        "check window.net",
        "graph loops.net --timeout 1",
        "check loops.net --timeout 1",
    ] {
        let run = median(|| once(binary(), &folder.path(""), arguments));
        println!("| `{arguments}` | {} |", cost(&run));
    }
}
