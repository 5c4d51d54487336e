//! The PNML of each tool, with its habits.

use crate::support::Folder;

/// `go` moves a token from `idle` to `busy`. The extra text goes in the page, and after it.
fn document(tokens: &str, in_arc: &str, in_page: &str, in_net: &str) -> String {
    format!(
        "<?xml version='1.0' encoding='UTF-8'?>\n<pnml><net id='n' type='P/T net'><page id='g'>
         <place id='idle'><initialMarking><text>{tokens}</text></initialMarking></place>
         <place id='busy'/><transition id='go'/>
         <arc id='a' source='idle' target='go'>{in_arc}</arc>
         <arc id='b' source='go' target='busy'>{in_arc}</arc>
         {in_page}</page>{in_net}</net></pnml>"
    )
}

fn classes(xml: &str) -> u64 {
    let folder = Folder::with(&[("a.pnml", xml)]);
    assert_eq!(folder.findings("a.pnml"), [""; 0], "{xml}");
    folder.run("graph a.pnml --format json").json()["classes"].as_u64().unwrap()
}

fn as_net(xml: &str) -> String {
    Folder::with(&[("a.pnml", xml)]).as_net("a.pnml")
}

#[test]
fn pm4py_and_prom() {
    let goal = "<finalmarkings><marking><place idref='busy'><text>1</text></place></marking></finalmarkings>";
    assert_eq!(classes(&document("1", "", "", goal)), 2);
    let normal = "<name><text>1</text></name><arctype><text>normal</text></arctype>";
    let inhibitor =
        "<arc id='c' source='busy' target='go'><arctype><text>inhibitor</text></arctype></arc>";
    assert_eq!(classes(&document("3", normal, "", "")), 4);
    assert_eq!(classes(&document("3", normal, inhibitor, "")), 2);
}

fn pipe(prefix: &str, capacity: u32) -> String {
    let in_arc = format!(
        "<inscription><value>{prefix}2</value></inscription><tagged><value>false</value></tagged>
         <arcpath id='0' x='1' y='1'/><arcpath id='1' x='2' y='2'/><type value='normal'/>"
    );
    let notes = "<token id='Default' red='0'/><labels x='1' y='1'><text>A note</text></labels>";
    let settings = "<orientation><value>0</value></orientation><rate><value>1.0</value></rate>
        <timed><value>false</value></timed><infiniteServer><value>false</value></infiniteServer>
        <priority><value>1</value></priority>";
    let capacity = format!("<capacity><value>{capacity}</value></capacity>");
    document(&format!("{prefix}4"), &in_arc, "", notes)
        .replace("<place id='busy'/>", &format!("<place id='busy'>{capacity}</place>"))
        .replace("<transition id='go'/>", &format!("<transition id='go'>{settings}</transition>"))
}

#[test]
fn pipe_has_defaults_one_colour_and_capacities() {
    assert_eq!(classes(&pipe("", 0)), 3);
    assert_eq!(classes(&pipe("Default,", 0)), 3);
    assert_eq!([2, 3, 4].map(|capacity| classes(&pipe("", capacity))), [2, 2, 3]);
}

#[test]
fn tina_and_yasper_have_more_kinds_of_arc() {
    let stopwatch =
        "<arc id='c' source='busy' target='go'><type value='stopwatchinhibitor'/></arc>";
    assert!(as_net(&document("1", "", stopwatch, "")).contains("tr go idle busy!-1 -> busy"));
    let reset = "<arc id='c' source='go' target='busy'><type><text>reset</text></type></arc>";
    assert!(as_net(&document("1", "", reset, "")).contains("tr go idle busy** -> busy"));
}

#[test]
fn empty_values_wrappers_and_comments_change_nothing() {
    assert_eq!(classes(&document("1", "<inscription><text></text></inscription>", "", "")), 2);
    let both = "<inscription><value>1</value><text>1</text></inscription>";
    assert_eq!(classes(&document("1", both, "", "")), 2);
    let comment = "<comment id='c'><name><value>why</value></name></comment>";
    assert_eq!(classes(&document("1", "", "", comment)), 2);
    let wrapped = document("1", "", "", "")
        .replace("<net ", "<module><net ")
        .replace("</net>", "</net></module>");
    assert_eq!(classes(&wrapped), 2);
}

#[test]
fn a_subprocess_of_woped_is_flattened() {
    let inner = "<page id='go'><net><place id='idle'/><place id='half'/><place id='busy'/>
        <transition id='start'/><transition id='end'/>
        <arc id='1' source='idle' target='start'/><arc id='2' source='start' target='half'/>
        <arc id='3' source='half' target='end'/><arc id='4' source='end' target='busy'/></net></page>";
    assert_eq!(
        as_net(&document("1", "", "", inner)),
        "pl idle (1)\npl busy\npl half\ntr start idle -> half\ntr end half -> busy\n"
    );
}

fn named(name: &str) -> String {
    document("1", "", &format!("<place id='spare'><name><text>{name}</text></name></place>"), "")
}

#[test]
fn a_node_without_a_name_goes_by_its_id() {
    assert!(as_net(&named("")).contains("pl spare\n"));
}

#[test]
fn a_stray_byte_is_pointed_at_and_costs_no_other_accent() {
    let folder = Folder::with(&[]);
    let bytes = named("été d~or")
        .bytes()
        .map(|byte| if byte == b'~' { 0x92 } else { byte })
        .collect::<Vec<_>>();
    folder.write("a.pnml", bytes);
    assert!(folder.as_net("a.pnml").contains("pl {été d’or}\n"));
    let shown = folder.run("check --syntax-only a.pnml").shown();
    assert!(shown.contains("warning[stray-character]") && shown.contains("a.pnml:7:45"), "{shown}");
}

#[test]
fn a_name_on_two_lines_is_drawn_on_two_lines() {
    let folder = Folder::with(&[(
        "a.pnml",
        &named("one\ntwo")
            .replace("</name>", "</name><initialMarking><text>1</text></initialMarking>"),
    )]);
    for command in ["convert a.pnml --to dot", "graph a.pnml --format dot"] {
        let dot = folder.run(command).stdout;
        assert!(dot.contains(r"one\ntwo"), "{dot}");
    }
}

#[test]
fn timing_that_is_left_out_gets_a_hint() {
    let timed = "<transition id='slow'><toolspecific tool='WoPeD' version='1.0'><time>20</time></toolspecific></transition>";
    assert_eq!(
        Folder::with(&[("a.pnml", &document("1", "", timed, ""))]).findings("a.pnml"),
        ["dropped-detail: The section of `WoPeD` holds timing, which is not read."]
    );
}
