use expect_test::expect;

use crate::Model;
use crate::testing::{load_files, summary};
use crate::write::to_net;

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
        "<place id='p'><capacity/></place>",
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
        a.pnml:1:47 invalid-pnml: The element `capacity` has no meaning in a place/transition net.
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
        "<place id='p'><initialMarking><token><value>1</value></token></initialMarking></place>",
        "<place id='p'><initialMarking> <graphics/> 1 </initialMarking></place>",
        "<place id='p'><initialMarking><text>1<!-- -->0</text></initialMarking></place>",
        "<place id='p'><initialMarking/><initialMarking><text>1</text></initialMarking></place>",
        "<place id='p' initialMarking='1'/>",
        "<transition id='t'><label>a</label></transition>",
        "<transition id='t'><delay><interval><cn>1<sep/>2</cn><cn>3</cn></interval></delay></transition>",
        "<place id='p'/><transition id='t'/><arc id='a' source='p' target='t' weight='2'/>",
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
