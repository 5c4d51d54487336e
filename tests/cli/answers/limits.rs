//! No limit of the checker becomes a proof, or a sentence about the net.

use serde_json::{Value, json};

use crate::support::Folder;

#[test]
fn a_bound_beyond_the_most_tokens_is_not_proved() {
    let folder = Folder::with(&[("a.net", "tr t [1,1] -> p*2G")]);
    let run = folder.run_with(&["verify", "a.net", "-f", "[] (p <= 3000000000)"]);
    assert!(run.code == 3 && run.stdout.contains("`p` would hold more than"), "{run:?}");
}

fn misfit(net: &str, log: &str) -> Value {
    let net = format!("#@ fault f\ntr fail : f never ->\npl p (1)\n{net}");
    let run =
        Folder::with(&[("a.net", &net), ("a.csv", log)]).run("monitor a.net a.csv --format json");
    assert_eq!(run.code, 1, "{run:?}");
    run.json()
}

fn says(found: &Value, words: &str) -> bool {
    found["message"].as_str().unwrap().contains(words)
}

#[test]
fn a_label_is_expected_however_long_the_silence_before_it() {
    let found = misfit("pl n (500)\ntr t [1,1] n ->\ntr u : a [1,1] p n?-1 ->", "0,a");
    assert_eq!(found["expected"], json!([{"label": "a", "dates": ["[501,501]"]}]));
    assert!(says(&found, "`a` at 501.") && found["searchedUntil"].is_null(), "{found}");
}

#[test]
fn nothing_more_can_be_observed_only_if_the_silence_ends_or_repeats() {
    for net in ["tr u : a q ->", "tr tick [3,3] ->\ntr u : a q ->"] {
        assert!(says(&misfit(net, "1,a"), "Nothing more can be observed."), "{net}");
    }
    let found = misfit("tr tick [1,1] -> n\ntr u : a n*2G ->", "1,a");
    assert!(says(&found, "in a search that ended at") && !says(&found, "Nothing more"), "{found}");
    assert!(found["searchedUntil"].is_string());
}

#[test]
fn expected_dates_have_no_gap_and_no_end_that_the_search_made() {
    let net = "tr tick [1,1] ->\ntr u : a [3,w[ p -> q\ntr v : b q ->";
    for log in ["100000000,b", "1,b", "50,b"] {
        assert_eq!(
            misfit(net, log)["expected"],
            json!([{"label": "a", "dates": ["[3,w["]}]),
            "{log}"
        );
    }
    let found = misfit(&net.replace("[1,1] ->", "[1,1] -> n"), "5,b");
    assert!(says(&found, "`a` from 3 to") && says(&found, "The search ended at"), "{found}");
}

#[test]
fn dates_that_are_left_out_are_mentioned() {
    let net = "tr up [9,9] p -> q\ntr down [1,1] q -> p\ntr u : a q?1 ->";
    for (date, nearest) in [(5, "[9,10]"), (75, "[69,70]"), (100_000_005, "[99999999,100000000]")] {
        let found = misfit(net, &format!("{date},a"));
        let expected = &found["expected"][0];
        let dates = expected["dates"].as_array().unwrap();
        assert!(dates.contains(&nearest.into()) && dates.len() <= 6, "{found}");
        assert!(expected["otherDates"] == true && says(&found, "(among other dates)"), "{found}");
        assert!(found["searchedUntil"].is_null());
    }
}
