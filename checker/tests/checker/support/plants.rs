//! Families of plants of any size, in the notation of [`super::notation`]. Each has the fault `f`.

pub const FAMILIES: [&str; 8] =
    ["alarm", "slow_gate", "cells", "mirage", "shop", "pumps", "ring", "line"];

/// The exact detection delay from size 4 on, or `None` if the fault is not diagnosable.
pub fn delay(family: &str, size: u64) -> Option<u64> {
    match family {
        "alarm" => Some(4),
        "slow_gate" => Some(2),
        "cells" => Some(5),
        "ring" => Some(3 * size + 2),
        "line" => Some(3 * size + 1 - 2 * ((size - 1) / 2)),
        _ => None,
    }
}

/// The marked places and the transitions.
pub fn plant(family: &str, size: u64) -> (String, Vec<String>) {
    let (last, middle) = (size, size.div_ceil(2));
    let all = |stem: &str| (1..=size).map(|i| format!("{stem}{i} ")).collect::<String>();
    let gate = "close:down [0,0] open busy?1 -> closing; lift:up [0,1] closed busy?-1 -> opening; rest [1,2] opening -> open";
    let worn_tool = "wear:f cutting1 -> worn; scrape:done1 [7,8] worn -> ready1";
    let (marked, common) = match family {
        "alarm" => (
            all("away") + "open",
            format!(
                "{gate}; shut [1,2] closing -> closed; stick:f closed -> stuck; warn:alarm [2,4] stuck -> closed"
            ),
        ),
        "slow_gate" => (
            all("away") + "open",
            format!(
                "{gate}; shut:shut [1,2] closing -> closed; drag:f closing -> dragging; crawl:shut [3,4] dragging -> closed"
            ),
        ),
        "cells" => (all("idle") + "robot", worn_tool.into()),
        "mirage" => (
            all("idle") + "robot",
            format!(
                "{worn_tool}; lucky:done1 [1,2] worn cutting{last}?1 cutting{}?1 -> ready1",
                last - 1
            ),
        ),
        "shop" => (
            "store*2".into(),
            format!(
                "begin:begin store -> {}; finish:finish {}-> store; stray:f b1 -> b2",
                all("a"),
                all("d")
            ),
        ),
        "pumps" => (all("resting"), "seize:f running1 ->".into()),
        "ring" => (
            all("quiet") + "token1 watch",
            format!(
                "lose:f token{last} ->; expire:timeout [{0},{0}] watch -> watch token1; kick [0,0] seen watch -> watch",
                4 * size + 1
            ),
        ),
        "line" => (
            all("free") + "source",
            format!(
                "feed:in [4,5] source -> source part1; ship:out [0,1] part{} ->; jam:f work{middle} -> jammed",
                last + 1
            ),
        ),
        _ => panic!("there is no family `{family}`"),
    };
    let parts = [common].into_iter().chain((1..=size).map(|i| part(family, i, size)));
    (
        marked,
        parts.flat_map(|lines| lines.split("; ").map(String::from).collect::<Vec<_>>()).collect(),
    )
}

fn part(family: &str, i: u64, size: u64) -> String {
    match family {
        "alarm" | "slow_gate" => format!(
            "approach{i}:approach [2,w[ away{i} -> near{i} busy; enter{i} [4,6] near{i} -> on{i}; \
             leave{i}:leave [1,3] on{i} busy -> away{i}"
        ),
        "cells" | "mirage" => format!(
            "fetch{i} [1,{}] idle{i} robot -> loading{i}; load{i}:load{i} [1,2] loading{i} -> cutting{i} robot; \
             cut{i}:done{i} [{},{}] cutting{i} -> ready{i}; clear{i} [1,{}] ready{i} -> idle{i}",
            2 + i % 3,
            2 + i % 2,
            4 + i % 3,
            1 + i
        ),
        "shop" => format!("x{i} a{i} -> b{i}; y{i} b{i} -> c{i}; z{i}:end{i} c{i} -> d{i}"),
        "pumps" => format!(
            "start{i}:start [1,2] resting{i} -> running{i}; stop{i}:stop [2,3] running{i} -> resting{i}"
        ),
        "ring" => {
            let next = if i == size { "token1 seen".into() } else { format!("token{}", i + 1) };
            format!(
                "want{i} [3,w[ quiet{i} -> frame{i}; pass{i} [1,1] token{i} frame{i}?-1 -> {next}; \
                 take{i} [0,1] token{i} frame{i} -> sending{i}; send{i}:data [1,2] sending{i} -> quiet{i} {next}"
            )
        }
        _ => format!(
            "start{i} [0,0] part{i} free{i} -> work{i}; end{i} [2,3] work{i} -> free{i} part{}",
            i + 1
        ),
    }
}
