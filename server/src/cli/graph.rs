//! `tinalens graph`

use std::io::Write;
use std::sync::Arc;

use tinalens_checker::{Abstraction, Budget, Control};

use super::arguments::{self, GraphStyle};
use super::budget::with_progress;
use super::output::{note, print, print_json};
use super::{Ending, Failure};
use crate::analysis::{Graph, GraphFormat, GraphOf, Standing};
use crate::model::Model;
use crate::model::words::{count, printable};

pub fn run(arguments: &arguments::Graph) -> Ending {
    let (model, of) = arguments.subject.load_with(None)?;
    let budget = arguments.budgets.start();
    let mut graph = explore(model, of, arguments.strong, budget)?;
    match arguments.format {
        GraphStyle::Summary => print(|out| out.write_all(summary(&graph).as_bytes()))?,
        GraphStyle::Json => print_json(&graph.json())?,
        GraphStyle::Text => export(&graph, GraphFormat::Text { silent: false })?,
        GraphStyle::Aut => export(&graph, GraphFormat::Aut { labels: false })?,
        GraphStyle::Kaut => export_with_markings(&graph)?,
        GraphStyle::Dot => {
            graph.mark_post_fault(&Control::default());
            export(&graph, GraphFormat::Dot)?
        }
    };
    Ok(standing(&graph))
}

pub fn explore(
    model: Arc<Model>,
    of: GraphOf,
    strong: bool,
    budget: Budget,
) -> Result<Graph, Failure> {
    let abstraction = if strong { Abstraction::Strong } else { Abstraction::Automatic };
    Ok(with_progress("Exploring", budget, |control| {
        Graph::explore(model, of, abstraction, control)
    })?)
}

pub fn export(graph: &Graph, format: GraphFormat) -> Result<bool, Failure> {
    print(|out| graph.export(format, out, &Control::default()))
}

pub fn export_with_markings(graph: &Graph) -> Result<bool, Failure> {
    print(|out| graph.export_with_markings(out, &Control::default()))
}

/// Says on standard error why the graph is incomplete, if it is.
pub fn standing(graph: &Graph) -> Standing {
    graph.incomplete().map_or(Standing::Passed, |finding| {
        note("inconclusive", &finding.message);
        Standing::Inconclusive
    })
}

fn summary(graph: &Graph) -> String {
    let json = graph.json();
    format!(
        "{}{}\n  {}, {}\n  {}, {}, {} dead\n",
        printable(&graph.title()),
        if json.strong { " (strong classes)" } else { "" },
        count(json.places as u64, "place"),
        count(json.transitions as u64, "transition"),
        graph.headline(),
        count(json.markings, "marking"),
        json.dead,
    )
}
