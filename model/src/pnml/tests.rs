use expect_test::expect;

use crate::testing::{load_files, summary};
use crate::write::{system_to_net, to_net};
use crate::{Model, Position};

fn load(content: &str) -> Model {
    load_files([(
        "a.pnml",
        &format!("<pnml><net id='n'><page id='g'>{content}</page></net></pnml>"),
    )])
}

#[test]
fn pages_references_and_the_additions_of_tina() {
    let model = load(
        "<place id='p'><name><text>\n a &amp; b\n</text></name><initialMarking><text> 2 </text></initialMarking></place>
         <page id='h'><referencePlace id='r' ref='p'/>
           <transition id='t'><name><text>same</text></name><label><text>x</text></label>
             <delay><interval closure='open'><cn>1</cn><ci>infty</ci></interval></delay></transition>
           <transition id='u'><name><text>same</text></name></transition></page>
         <arc id='1' source='r' target='t'><type value='inhibitor'/><inscription><text>3</text></inscription></arc>
         <arc id='2' source='u' target='p'/><arc id='3' source='t' target='u'/>",
    );
    assert_eq!(model.findings, []);
    expect![[r#"
        pl {a & b} (2)
        tr t : x ]1,w[ {a & b}?-3 ->
        tr u -> {a & b}
        pr t > u
    "#]]
    .assert_eq(&to_net(&model.net, &[]).unwrap());
}

#[test]
fn what_cannot_be_read_is_named() {
    let attributes: String = (0..200).map(|n| format!(" a{n}=''")).collect();
    let findings = [
        "<place id='p'><size/></place>",
        "<place id='p'><initialMarking><text>1.5</text></initialMarking></place>",
        "<place id='p'/><place id='p'/>",
        "<arc id='a' source='p' target='t'/>",
        "<referencePlace id='r' ref='r'/>",
        "<transition id='t'><delay><interval><cn>2</cn><cn>1</cn></interval></delay></transition>",
        "<place id='p'>",
        &"<a b='/>'><!-- </a> -->".repeat(100_000),
        &format!("<place{attributes}/>"),
    ]
    .map(|content| summary(&load(content).findings).join("\n"));
    expect![[r#"
        a.pnml:1:47 invalid-pnml: The element `size` has no meaning in a place/transition net.
        a.pnml:1:47 invalid-pnml: `1.5` is not a whole number up to 2147483647.
        a.pnml:1:48 invalid-pnml: Two nodes have the id `p`.
        a.pnml:1:33 invalid-pnml: No place or transition has the id `p`.
        a.pnml:1:33 invalid-pnml: No place or transition has the id `r`.
        a.pnml:1:52 empty-interval: The interval [2,1] is empty: its lower bound is above its upper bound.
        a.pnml:1:46 invalid-pnml: The XML is malformed: expected 'place' tag, not 'page'.
        a.pnml:1:2263 limit-exceeded: The XML nests deeper than 100 elements.
        a.pnml:1:32 limit-exceeded: The XML has an element with more than 100 attributes."#]].assert_eq(&findings.join("\n"));
}

#[test]
fn a_value_in_an_unknown_form_is_not_taken_for_the_default() {
    for content in [
        "<place id='p'><initialMarking><token/></initialMarking></place>",
        "<place id='p'><initialMarking><token>1</token><token>1</token></initialMarking></place>",
        "<place id='p'><initialMarking>1<graphics/>0</initialMarking></place>",
        "<place id='p'><initialMarking><text>1<!-- -->0</text></initialMarking></place>",
        "<place id='p'><initialMarking/><initialMarking><text>1</text></initialMarking></place>",
        "<place id='p'><initialMarking><value>1</value><text>2</text></initialMarking></place>",
        "<place id='p' initialMarking='1'><initialMarking>2</initialMarking></place>",
        "<place id='p' weight='2'/>",
        "<transition id='t' urgent='true'/>",
        "<transition id='t'><delay><interval><cn>1<sep/>2</cn><cn>3</cn></interval></delay></transition>",
        "<place id='p'/><transition id='t'/><arc id='a' source='p' target='t' weight='2' inscription='1'/>",
    ] {
        let error = load(content).net_error.map(|error| error.code.as_str());
        assert_eq!(error, Some("invalid-pnml"), "{content}");
    }
}

#[test]
fn entities_are_never_expanded() {
    let xml = "<?xml version='1.0'?>\n<!DOCTYPE pnml [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]><pnml>&b;</pnml>";
    let findings = summary(&load_files([("a.pnml", xml)]).findings);
    assert_eq!(findings, ["a.pnml:2:1 invalid-pnml: The XML has a DTD, which is not read."]);
}

/// The net in Tina's language, or its error, and then its hints.
fn read(content: &str) -> String {
    let model = load(content);
    let net = model.system().map(|system| system_to_net(system, &[]).unwrap());
    let findings = model.findings.iter().map(|f| format!("{}: {}\n", f.code, f.message));
    net.into_iter().chain(findings).collect()
}

fn with(name: &str, value: &str) -> String {
    format!("<{name}><value>{value}</value></{name}>")
}

fn node(kind: &str, id: &str, content: &str) -> String {
    format!("<{kind} id='{id}'>{content}</{kind}>")
}

fn arc(source: &str, target: &str, content: &str) -> String {
    format!("<arc source='{source}' target='{target}'>{content}</arc>")
}

#[test]
fn each_spelling_of_an_arc_is_read() {
    let kinds = [
        arc(
            "p",
            "t",
            "<arctype><text> Inhibitor </text></arctype><inscription><text/></inscription>",
        ),
        arc("t", "p", "<type><text>reset</text></type>"),
        arc("t", "q", "<type>biflow</type>"),
        arc(
            "q",
            "u",
            "<type value='stopwatchinhibitor'/><inscription><text>2.0</text></inscription>",
        ),
        arc("t", "u", "<type value='disabling'/>"),
        arc("u", "u", "<type value='enabling'/>"),
    ];
    let nodes = "<place id='p'/><place id='q'/><transition id='t'/><transition id='u'/>";
    expect![[r#"
        pl p
        pl q
        tr t p?-1 p** q -> q
        tr u q!-2 ->
        pr t -o u
        pr u -* u
    "#]]
    .assert_eq(&read(&format!("{nodes}{}", kinds.concat())));
    let wrong = [
        arc("p", "t", "<type value='enabling'/>"),
        arc("p", "t", "<type value='test'/><arctype>reset</arctype>"),
    ];
    expect![[r#"
        syntax: Only an arc between two transitions can forbid or permit.
        invalid-pnml: This arc has two types.
    "#]]
    .assert_eq(&wrong.map(|arc| read(&format!("{nodes}{arc}"))).concat());
}

#[test]
fn a_capacity_becomes_inhibitor_arcs() {
    let net = |capacity: &str, tokens: &str, extra: &str| {
        let place =
            node("place", "p", &(with("capacity", capacity) + &with("initialMarking", tokens)));
        let arcs = arc("one", "p", "")
            + &arc("two", "p", &with("inscription", "2"))
            + &arc("p", "take", "");
        read(&format!(
            "{place}<transition id='one'/><transition id='two'/><transition id='take'/>{arcs}{extra}"
        ))
    };
    let all = [
        net("3", "1", ""),
        net("0", "1", ""),
        net("1", "0", ""),
        net("3", "4", ""),
        net("3", "0", &arc("p", "two", "")),
    ];
    expect![[r#"
        pl p (1)
        tr one p?-3 -> p
        tr two p?-2 -> p*2
        tr take p ->

        pl p (1)
        tr one -> p
        tr two -> p*2
        tr take p ->

        invalid-pnml: `p` has the capacity 1, but `two` adds more tokens than that, and so could never fire.

        invalid-pnml: `p` starts with more tokens than its capacity, 3.

        invalid-pnml: `p` has the capacity 3, but `two` both takes from it and gives to it, and tools differ on when that may happen.
    "#]].assert_eq(&all.join("\n"));
}

#[test]
fn the_ranks_of_pipe_become_priorities_and_its_rates_get_a_hint() {
    let transition = |id, timed, rank| {
        node(
            "transition",
            id,
            &(with("timed", timed) + &with("priority", rank) + &with("rate", "1.0")),
        )
    };
    let all = [
        transition("slow", "true", "9"),
        transition("a", "false", "1"),
        transition("b", "false", "1"),
        transition("top", "false", "2"),
    ];
    expect![[r#"
        tr slow
        tr a
        tr b
        tr top
        pr a > slow
        pr b > slow
        pr top > a
        pr top > b
        dropped-detail: The rates of timed transitions are not read, so each may fire after any delay.
    "#]].assert_eq(&read(&all.concat()));
    assert_eq!(read(&all[1..3].concat()), "tr a\ntr b\n");
}

#[test]
fn one_colour_is_no_colour() {
    let place = |id, tokens| node("place", id, &with("initialMarking", tokens));
    assert_eq!(read(&(place("p", "Default,0,Red,2") + &place("q", "Red,0"))), "pl p (2)\npl q\n");
    expect![[r#"
        invalid-pnml: The net has tokens of the colours `Red` and `Blue`, and a place/transition net has one kind.
        invalid-pnml: `1,000` is not a whole number up to 2147483647.
    "#]].assert_eq(
        &[place("p", "Red,1") + &place("q", "Blue,1"), place("p", "1,000")]
            .map(|net| read(&net))
            .concat(),
    );
}

#[test]
fn a_subprocess_takes_the_place_of_its_transition() {
    let outer = format!(
        "<place id='a'/><place id='z'/><transition id='s'/>{}{}",
        arc("a", "s", ""),
        arc("s", "z", "")
    );
    let inner = format!("<transition id='t'/>{}{}", arc("a", "t", ""), arc("t", "z", ""));
    let page = |id, content: &str| {
        read(&format!("{outer}<page id='{id}'><net><place id='a'/>{content}</net></page>"))
    };
    let all = [
        page("s", &format!("<place id='z'/>{inner}")),
        page("s", "<place id='z'/>"),
        page("s", &inner),
        page("x", ""),
    ];
    expect![[r#"
        pl a
        pl z
        tr t a -> z

        pl a
        pl z
        tr s a -> z

        invalid-pnml: The subprocess `s` lacks `z`, a place of its transition.

        invalid-pnml: The subprocess `x` refines no transition.
    "#]]
    .assert_eq(&all.join("\n"));
}

#[test]
fn what_another_tool_would_do_otherwise_is_refused_or_hinted_at() {
    let section =
        |tool, content| format!("<toolspecific tool='{tool}' version='1'>{content}</toolspecific>");
    let transition = |content: &str| read(&node("transition", "t", content));
    let all = [
        transition(&section("WoPeD", "<time>0</time><timeUnit>1</timeUnit>")),
        transition(&section("WoPeD", "<time>20</time>")),
        transition(&section("Any", "<property key='priority'>3</property>")),
        transition(&section("Any", "<timing eft='2' lft='5'/>")),
        transition("<type><text>XOR</text></type>"),
        transition("<send idref='x'/><readVariable>a</readVariable><readVariable>b</readVariable>"),
        read("<transition id='t' guard='a &lt; 2'/>"),
        read("<transition id='t' guard='true'/><variables/>"),
        read("<place id='p'><hlinitialMarking/></place>"),
        read(&format!(
            "<place id='p'/><transition id='t'/>{}",
            arc("p", "t", &section("Any", "<kind>inhibitor</kind>"))
        )),
    ];
    expect![[r#"
        tr t

        tr t
        dropped-detail: The section of `WoPeD` holds timing, which is not read.

        tr t
        dropped-detail: The section of `Any` holds priorities, which are not read.

        tr t
        dropped-detail: The section of `Any` holds timing, which is not read.

        invalid-pnml: A transition of the type `XOR` has no meaning in a place/transition net.

        tr t
        dropped-detail: The ports are not read, so the net runs as if its partners were always ready.

        invalid-pnml: The guard `a < 2` tests data, which a place/transition net lacks.

        tr t

        invalid-pnml: `hlinitialMarking` belongs to a coloured net; unfold it to a place/transition net first.

        pl p
        tr t p ->
        dropped-detail: The section of `Any` holds the kind of an arc, which is read as a plain one.
    "#]].assert_eq(&all.join("\n"));
}

#[test]
fn pages_are_laid_out_one_below_the_other() {
    let place =
        |id, y| node("place", id, &format!("<graphics><position x='7' y='{y}'/></graphics>"));
    let model = load(&format!(
        "{}{}<page id='h'>{}<place id='s'/></page>",
        place("p", 10),
        place("q", 50),
        place("r", 10)
    ));
    let at = |y| Some(Position { x: 7.0, y });
    assert_eq!(model.layout().places, [at(10.0), at(50.0), at(150.0), None]);
    assert_eq!(model.header.text(), "net");
}

#[test]
fn a_doctype_that_declares_nothing_is_skipped() {
    let xml = "<!DOCTYPE pnml SYSTEM 'pnml.dtd'><pnml><net><place id='p'/></net></pnml>";
    assert_eq!(load_files([("a.pnml", xml)]).net.places.len(), 1);
}

#[test]
fn a_number_is_read_wherever_a_tool_puts_it() {
    for form in [
        "><N>2</N>",
        "><N> <graphics/> 2 </N>",
        "><N><token><value>2</value></token></N>",
        "><N value='2'/>",
        "><N tokens='2' x='7'/>",
        " N='2'>",
        " N='2'><N><text>2</text></N>",
    ] {
        let [tokens, capacity, inscription, weight] =
            ["initialMarking", "capacity", "inscription", "weight"].map(|n| form.replace('N', n));
        let net = read(&format!(
            "<place id='p'{tokens}</place><place id='q'{capacity}</place>\
             <transition id='t'><label>a</label></transition>\
             <arc source='p' target='t'{inscription}</arc><arc source='t' target='q'{weight}</arc>"
        ));
        assert_eq!(net, "pl p (2)\npl q\ntr t : a p*2 q?-1 -> q*2\n", "{form}");
    }
}

#[test]
fn a_net_of_tapaal_is_read_if_it_is_untimed() {
    let read = |content: &str| {
        let nodes = "<place id='P0' name='p' initialMarking='3' invariant='&lt; inf'/>\
            <place id='q'/><transition id='t' urgent='false' priority='0' weight='1.0'/>";
        let model = load_files([("a.pnml", &format!("<pnml><net>{nodes}{content}</net></pnml>"))]);
        match model.net_error {
            Some(error) => error.message + "\n",
            None => to_net(&model.net, &[]).unwrap(),
        }
    };
    let for_an_engine = "<inputArc source='P0' target='t'><inscription><value>2</value></inscription>\
        </inputArc><outputArc source='t' target='q' inscription='1' weight='2'/>\
        <inhibitorArc source='q' target='t' inscription='[0,inf)' weight='3'/>";
    let moved = "<transportArc source='P0' transition='t' target='q' inscription='[0, inf)' weight='2'/>\
        <inhibitorArc source='q' target='t' weight='3'/>";
    let drawn = "<arc source='P0' target='t' type='timed' inscription='[0,inf)' weight='2'/>\
        <arc source='t' target='q' type='transport' inscription='[0,inf):1' weight='2'/>\
        <arc source='q' target='t' type='tapnInhibitor' inscription='[0,inf)' weight='3'/>";
    for arcs in [for_an_engine, moved, drawn] {
        assert_eq!(read(arcs), "pl p (3)\npl q\ntr t p*2 q?-3 -> q*2\n");
    }
    let timed = [
        "<inputArc source='q' target='t' inscription='[2,5]'/>",
        "<arc source='q' target='t'><inscription><value>(0,inf)</value></inscription></arc>",
        "<place id='r' invariant='&lt;= 4'/>",
        "<transition id='u' urgent='true'/>",
        "</net><shared-place name='p'/><net>",
    ];
    expect![[r#"
        This is a timed-arc net of TAPAAL, and this arc has the interval `[2,5]`. Its arc intervals and invariants bound the ages of tokens, which a time Petri net lacks, so only an untimed one is read.
        This is a timed-arc net of TAPAAL, and this arc has the interval `(0,inf)`. Its arc intervals and invariants bound the ages of tokens, which a time Petri net lacks, so only an untimed one is read.
        This is a timed-arc net of TAPAAL, and this place has the invariant `<= 4`. Its arc intervals and invariants bound the ages of tokens, which a time Petri net lacks, so only an untimed one is read.
        This is a timed-arc net of TAPAAL, and this transition is urgent. Its arc intervals and invariants bound the ages of tokens, which a time Petri net lacks, so only an untimed one is read.
        This model of TAPAAL has components that share nodes; have TAPAAL merge them into one net first.
    "#]].assert_eq(&timed.map(read).concat());
}
