//! A level crossing with any number of trains: the scalable family of the tests and the benchmark.

/// The initial marking and the transitions, in the notation of [`super::notation`]. A gate that
/// jams, the fault `jam`, raises an alarm within 4.
pub fn crossing(trains: usize) -> (String, Vec<String>) {
    let mut marked = String::from("open");
    let mut lines: Vec<String> = [
        "close:down [0,0] open busy?1 -> closing",
        "shut [1,2] closing -> closed",
        "lift:up [0,1] closed busy?-1 -> opening",
        "rest [1,2] opening -> open",
        "stick:jam closed -> stuck",
        "warn:alarm [2,4] stuck -> closed",
    ]
    .map(String::from)
    .into();
    for train in 1..=trains {
        marked += &format!(" away{train}");
        lines.push(format!("approach{train}:approach [2,w[ away{train} -> near{train} busy"));
        lines.push(format!("enter{train} [4,6] near{train} -> on{train}"));
        lines.push(format!("leave{train}:leave [1,3] on{train} busy -> away{train}"));
    }
    (marked, lines)
}
