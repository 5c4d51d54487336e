//! Seeded random transfer lines whose faults stop a station.

use fastrand::Rng;
use tinalens_checker::Net;

use crate::reductions::interval;
use crate::support::notation::net;

/// A short transfer line, with by-passes, stock, full buffers that block a station, and faults that stop
/// it for good, until a repair, or not at all. Also tells which of stock and a repair it has.
pub fn transfer_line(seed: u64) -> (Net, &'static str) {
    let random = &mut Rng::with_seed(seed);
    let (stations, gap) = (random.usize(1..=3), random.u32(3..9));
    let (mut marked, mut kind) = (String::from("source"), "plain");
    let mut lines = vec![
        format!("feed:in [{gap},{}] source -> source part0", gap + random.u32(..2)),
        format!("ship:out {} part{stations} ->", interval(random, 0.95)),
    ];
    let (mut slot, stock) = (String::new(), if random.f32() < 0.7 { 0.4 } else { 0.0 });
    for i in 0..stations {
        if random.f32() < stock / 2.0 {
            (marked, kind) = (format!("{marked} work{i}"), "stock");
        } else {
            marked += &format!(" free{i}{}", if random.f32() < 0.1 { "*2" } else { "" });
        }
        if random.f32() < stock {
            (marked, kind) =
                (format!("{marked} part{}*{}", i + random.usize(..2), random.u32(1..=2)), "stock");
        }
        let [start, end] = [(); 2].map(|()| ["", "", "", "", ":out", ":tick"][random.usize(..6)]);
        lines.push(format!(
            "start{i}{start} [0,{}] part{i} free{i} -> work{i} {slot}",
            random.u32(..2)
        ));
        slot = if i + 1 < stations && random.f32() < 0.2 { format!("slot{i}") } else { "".into() };
        marked += &format!(" {slot}");
        let time = interval(random, 0.95);
        lines.push(format!("end{i}{end} {time} work{i} {slot} -> free{i} part{}", i + 1));
    }
    // Any further place between two transitions makes a fork and a join, or a loop of pallets.
    for place in (0..random.usize(..3)).map(|extra| format!("extra{extra}")) {
        let (from, to, tokens) =
            (random.usize(..lines.len()), random.usize(..lines.len()), random.u32(..3));
        lines[from] += &format!(" {place}");
        lines[to] = lines[to].replacen("->", &format!("{place} ->"), 1);
        marked.extend((tokens > 0).then(|| format!(" {place}*{tokens}")));
    }
    for fault in 0..1 + usize::from(random.f32() < 0.25) {
        let at = random.usize(..stations);
        let outputs = [format!("free{at}"), format!("part{stations}"), format!("work{at}")];
        let jammed = format!("jammed{fault}");
        let gives = ["", "", "", "", &jammed, &jammed, &outputs[0], &outputs[1]][random.usize(..8)];
        lines.push(format!("jam{fault}:f {} work{at} -> {gives}", interval(random, 0.1)));
        if gives == jammed && random.f32() < 0.8 {
            let (call, mend) = (random.u32(..3), random.u32(..10));
            lines.push(format!("call{fault} [{call},3] {jammed} -> called{fault}"));
            lines.push(format!(
                "mend{fault} [{mend},9] called{fault} -> {}",
                outputs[random.usize(..3)]
            ));
            kind = "repair";
        }
    }
    lines.extend((random.f32() < 0.1).then(|| format!("skip [1,2] part0 -> part{stations}")));
    (net(&marked, &lines), kind)
}
