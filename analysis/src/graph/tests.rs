use std::sync::Arc;

use serde_json::{Value, json};
use tinalens_checker::{Abstraction, Control};
use tinalens_model::testing::{load, load_files};
use tinalens_model::{Code, Model};

use super::{Graph, GraphFormat, PageRequest};
use crate::composition::GraphOf;
use crate::question::FaultQuestion;

/// The fault is mended, so every class follows one, but only `broken` needs one.
const MENDED: &str = "#@ fault f\npl p (2)\ntr work p*2 -> p {q r}\ntr rest p {q r} -> p*2\n\
                      tr fail : f p*2 -> broken\ntr mend broken -> p*2";

fn explored(text: &str) -> (Arc<Model>, Graph) {
    let (model, control) = (Arc::new(load(text)), Control::default());
    let graph = Graph::explore(Arc::clone(&model), GraphOf::Net, Abstraction::Automatic, &control);
    (model, graph.unwrap())
}

fn of_each_class(graph: &Graph, model: &Model, field: &str) -> Value {
    let page = json!(graph.page(&PageRequest::default(), model, &|_| ()));
    page["nodes"].as_array().unwrap().iter().map(|node| node[field].clone()).collect()
}

#[test]
fn a_graph_says_when_marking_was_cut_short() {
    for is_cut in [false, true] {
        let (model, mut graph) = explored("#@ fault f\npl p (1)\ntr t : f p ->");
        graph.mark_post_fault(&Control { cancel: Arc::new(is_cut.into()), ..Control::default() });
        let page = json!(graph.page(&PageRequest::default(), &model, &|_| ()));
        assert_eq!(page["lacksMarks"], is_cut);
        assert_eq!(page["nodes"][1]["postFault"], !is_cut);
        let mut dot = Vec::new();
        graph.export(GraphFormat::Dot, &mut dot, &Control::default()).unwrap();
        assert_eq!(String::from_utf8(dot).unwrap().contains("are not dashed"), is_cut);
    }
}

#[test]
fn only_what_needs_a_fault_is_said_to_follow_one() {
    let (model, mut graph) = explored(MENDED);
    graph.mark_post_fault(&Control::default());
    assert_eq!(of_each_class(&graph, &model, "postFault"), json!([true, true, true]));
    assert_eq!(of_each_class(&graph, &model, "onlyAfterFault"), json!([false, false, true]));
    assert_eq!(of_each_class(&graph, &model, "traits"), json!([["initial"], [], ["after fault"]]));
}

#[test]
fn a_search_finds_what_the_view_prints() {
    let (_, mut graph) = explored(MENDED);
    graph.mark_post_fault(&Control::default());
    for (query, expected) in [
        ("p", &[0, 1][..]),
        ("p*2", &[0]),
        ("p*1 {q r}", &[1]),
        ("q r*1", &[1]),
        ("p*0", &[2]),
        ("p*3", &[]),
        ("after fault", &[2]),
        ("broken, After Fault", &[2]),
        ("only after a fault mend", &[2]),
        ("after fault p", &[]),
        ("initial", &[0]),
        ("2", &[2]),
    ] {
        assert_eq!(graph.search(query, 9, &Control::default()), expected, "{query}");
    }
}

#[test]
fn a_run_leads_to_each_class() {
    let (model, graph) = explored("pl p (2)\ntr t [1,2] p ->");
    let run = |id, model: &Model| graph.run_to(id, model, &Control::default());
    let dates: Vec<_> = run(2, &model).unwrap().steps.iter().map(|s| s.date.to_string()).collect();
    assert_eq!(dates, ["1", "2"]);
    assert_eq!(run(3, &model).unwrap_err(), "The graph has no class 3.");
    assert!(run(2, &load("tr u")).is_err());

    let (model, graph) = explored("pl p (250000)\ntr t [1,1] p ->");
    let long = graph.run_to(250_000, &model, &Control::default()).unwrap();
    assert_eq!(long.outline(), ["`t` fires 250,000 times"]);
}

#[test]
fn a_class_that_is_locked_in_part_is_told_from_one_that_is_wholly_so() {
    // The pair must fire by 2, but `late` is ready only 1 after `go`.
    let net = "pl p (1)\npl r (1)\ntr go INTERVAL p -> q\ntr late [1,w[ q ->\ntr due [0,2] r ->\npxl late due";
    for (interval, traits) in [("[0,2]", "partly timelocked"), ("[2,2]", "timelock")] {
        let (model, mut graph) = explored(&net.replace("INTERVAL", interval));
        graph.mark_timelocks(&Control::default());
        assert_eq!(of_each_class(&graph, &model, "traits")[1], json!([traits]));
        assert_eq!(of_each_class(&graph, &model, "partlyLocked")[1], interval == "[0,2]");
        for query in [traits, "timelock"] {
            assert_eq!(graph.search(query, 9, &Control::default()), [1], "{query}");
        }
    }
}

#[test]
fn the_twin_of_a_timed_pattern_is_refused() {
    let pattern = ("p.net", "pl s (1)\ntr one : x [5,5] s -> found\ntr more : x found?1 ->");
    let model = load_files([("a.net", "#@ pattern p.net\ntr beat : x [1,1] ->"), pattern]);
    let twin = GraphOf::Twin(FaultQuestion::select(&model, None, None).unwrap().remove(0));
    let graph = Graph::explore(Arc::new(model), twin, Abstraction::Automatic, &Control::default());
    assert_eq!(graph.err().unwrap().code, Code::InvalidPattern);
}
