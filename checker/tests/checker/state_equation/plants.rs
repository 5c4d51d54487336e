//! Untimed plants of any size, as their marked places and their transitions in the notation of
//! [`crate::support::notation`]. Each has the fault `f`.

fn lines(parts: impl IntoIterator<Item = String>) -> Vec<String> {
    parts
        .into_iter()
        .flat_map(|part| part.split("; ").map(String::from).collect::<Vec<_>>())
        .collect()
}

/// An order forks into one part for each bench. A part can stray to the next bench.
pub fn workshop(size: u32) -> (String, Vec<String>) {
    let all = |stem: &str| (0..size).map(|i| format!("{stem}{i} ")).collect::<String>();
    let common = format!("fork:fork order -> {}; join:join {}-> order", all("raw"), all("done"));
    let benches =
        (0..size).map(|i| format!("cut{i} raw{i} -> cut{i}; sand{i}:sand{i} cut{i} -> done{i}"));
    let strays = (1..size).map(|i| format!("stray{i}:f cut{} -> cut{i}", i - 1));
    ("order".into(), lines([common].into_iter().chain(benches).chain(strays)))
}

/// Trains ask a gate for leave to cross. The gate can spring open.
pub fn crossing(size: u32) -> (String, Vec<String>) {
    let gate = format!(
        "lower:lower asked clear up -> down leave; keep:keep asked clear down -> down leave; \
         raise:raise clear?{size} down -> up; spring:f down -> up; note:note gone -> clear"
    );
    let trains = (0..size).map(|i| {
        format!(
            "ask{i}:ask{i} far{i} -> near{i} asked; cross{i}:cross{i} near{i} leave -> far{i} gone"
        )
    });
    let far: String = (0..size).map(|i| format!("far{i} ")).collect();
    (format!("{far}up clear*{size}"), lines([gate].into_iter().chain(trains)))
}

/// Two lines take turns, and share a store and a cart. A robot can derail, and the cart can drop a part.
/// The transitions whose names start with `fault` are the fault.
pub fn factory(pallets: u32, fault: &str) -> (String, Vec<String>) {
    let steps = "take#:take# pallet# turn# -> a#; load# a# press# -> b# turn@; \
                 pick#:pick# b# robot# -> c# press#; store#:store# c# slot -> d# robot#; \
                 fetch#:fetch# d# robot# -> e# slot; board#:board# e# cart -> g# robot#; \
                 ship#:ship# g# -> pallet# cart; snatch#:snatch# b# astray# -> held# press#; \
                 derail# robot# -> astray#; drop# g# -> dropped";
    let line = |(own, other)| steps.replace('#', own).replace('@', other);
    let mut all = lines([("1", "2"), ("2", "1")].map(line));
    for line in all.iter_mut().filter(|line| line.starts_with(fault)) {
        *line = line.replacen(' ', ":f ", 1);
    }
    all.push("scrap:scrap dropped ->".into());
    (
        format!(
            "pallet1*{pallets} pallet2*{pallets} turn1 press1 press2 robot1 robot2 slot*4 cart"
        ),
        all,
    )
}
