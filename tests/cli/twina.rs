//! Twina's flags and output.

use expect_test::expect;

use crate::support::{Folder, run_in};

const NET: &str = "pl p (1)\ntr ask : a [2,3] p -> q\ntr reply : b [1,2] q -> p\ntr fail : f q -> r\ntr hang [3,3] r ->";

/// Without the time, whose form is checked.
fn shown(folder: &Folder, flags: &str) -> String {
    let is_time = |line: &str| {
        line.strip_suffix('s').is_some_and(|time| time.len() > 4 && time.parse::<f64>().is_ok())
    };
    let shown = folder.run(&format!("twina {flags}")).shown();
    let lines =
        shown.lines().map(|line| if is_time(line) { "TIME\n".into() } else { format!("{line}\n") });
    format!("$ {flags}\n{}", lines.collect::<String>())
}

#[test]
fn each_flag() {
    let folder = Folder::with(&[("a.net", NET), ("b.net", "tr see : a")]);
    let calls = [
        "a.net",
        "-S -P a.net",
        "-I a.net b.net -aut",
        "-twin -fault=f -aut -lt a.net",
        "-twin --fault=f -v a.net",
        "-diag -fault f a.net",
        "-net -I b.net b.net",
        "-parse a.net",
        "-kaut a.net",
        "-I a.net",
        "-x a.net",
    ];
    expect![[r#"
        $ a.net
        4 classe(s), 4 marking(s), 4 domain(s), 4 transition(s)
        TIME
        [exit 0]
        $ -S -P a.net
        4 classe(s), 4 marking(s), 3 domain(s), 4 transition(s)
        TIME
        [exit 0]
        $ -I a.net b.net -aut
        des(0,4,4)
        (0,"ask.1|see.2",1)
        (1,"reply.1",0)
        (1,"fail.1",2)
        (2,"hang.1",3)
        [exit 0]
        $ -twin -fault=f -aut -lt a.net
        des(0,3,3)
        (0,"a",1)
        (1,"b",0)
        (1,"f",2)
        [exit 0]
        $ -twin --fault=f -v a.net
        # states 3
        # transitions 3

        class 0
        marking: {p.1} {p.2}
        domain:
        2 <= {ask.1} <= 3
        2 <= {ask.2} <= 3
        successors: {ask.1}|{ask.2}:"a"/1

        class 1
        marking: {q.1} {q.2}
        domain:
        1 <= {reply.1} <= 2
        0 <= {fail.1} <  w
        1 <= {reply.2} <= 2
        successors: {reply.1}|{reply.2}:"b"/0 {fail.1}:"f"/2

        class 2
        marking: {r.1} {q.2}
        domain:
        3 <= {hang.1} <= 3
        0 <= {reply.2} <= 2
        successors:
        [exit 0]
        $ -diag -fault f a.net
        net is diagnosable: the twin has no cycle after f
        TIME
        [exit 0]
        $ -net -I b.net b.net
        tr {see.1} : a
        tr {see.2} : a
        pxl {see.1} {see.2}
        [exit 0]
        $ -parse a.net
        3 place(s), 4 transition(s)
        TIME
        [exit 0]
        $ -kaut a.net
        des(0,8,4)
        (0,"S.`p`",0)
        (0,"E.`ask`",1)
        (1,"S.`q`",1)
        (1,"E.`reply`",0)
        (1,"E.`fail`",2)
        (2,"S.`r`",2)
        (2,"E.`hang`",3)
        (3,"S.``",3)
        [exit 0]
        $ -I a.net
        error: -I needs two files
        [exit 2]
        $ -x a.net
        error: unknown flag -x; see `tinalens twina --help`
        [exit 2]
    "#]]
    .assert_eq(&calls.map(|flags| shown(&folder, flags)).concat());
    let piped = run_in(&folder.path(""), "twina -W -", NET.as_bytes());
    assert_eq!(piped.stdout.lines().next(), folder.run("twina a.net").stdout.lines().next());
}

#[test]
fn the_cycle_test_gives_a_counter_example() {
    let folder = Folder::with(&[("a.net", "tr tick : a [1,1]\ntr fail : f")]);
    expect![[r#"
        $ -diag -fault=f a.net
        net is NOT diagnosable: the twin has a cycle after f

          date  observed  faulty run  healthy run
             0  -         fail        -            <- the fault
                (what follows repeats for ever)
             1  a         tick        tick

        TIME
        [exit 1]
    "#]]
    .assert_eq(&shown(&folder, "-diag -fault=f a.net"));
}
