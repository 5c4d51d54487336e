//! `tinalens twina`: Twina's flags and output, for scripts that were written against it.

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use tinalens_checker::Budget;

use super::arguments::Twina;
use super::budget::with_progress;
use super::output::{note, print};
use super::{Ending, Failure, convert, graph, input};
use crate::analysis::{
    FaultQuestion, GraphFormat, GraphOf, NetEncoding, NetFormat, PaperTest, Standing, composed_net,
    usable,
};
use crate::model::Model;
use crate::model::words::{printable, stop_reason};

/// The default of `-fault`, which a net need not have.
const NO_FAULT: &str = "_";

#[derive(Default)]
struct Call {
    files: Vec<PathBuf>,
    fault: String,
    strong: bool,
    product: bool,
    twin: bool,
    diag: bool,
    aut: bool,
    kaut: bool,
    labels: bool,
    verbose: bool,
    net: bool,
    iptpn: bool,
    parse: bool,
}

pub fn run(arguments: &Twina) -> Ending {
    let call = Call::parse(arguments).map_err(Failure::Message)?;
    input::read_stdin_once(call.files.iter().map(PathBuf::as_path))?;
    let mut standing = Standing::Passed;
    for files in call.files.chunks(if call.product { 2 } else { 1 }) {
        standing = standing.max(call.run(files, arguments.budgets.start())?);
    }
    Ok(standing)
}

impl Call {
    fn parse(arguments: &Twina) -> Result<Self, String> {
        let mut call = Self { fault: NO_FAULT.into(), ..Self::default() };
        let mut words = arguments.words.iter();
        while let Some(word) = words.next() {
            // Twina takes two dashes as well as one.
            let written = word.to_str().unwrap_or_default();
            match written.strip_prefix('-').filter(|rest| rest.starts_with('-')).unwrap_or(written)
            {
                "-W" => call.strong = false,
                "-S" => call.strong = true,
                "-I" => call.product = true,
                "-twin" => call.twin = true,
                "-diag" => call.diag = true,
                "-aut" => call.aut = true,
                "-kaut" => call.kaut = true,
                "-lt" => call.labels = true,
                "-v" => call.verbose = true,
                "-net" => call.net = true,
                "-iptpn" => call.iptpn = true,
                "-parse" => call.parse = true,
                "-P" => {}
                "-fault" => {
                    call.fault = words.next().ok_or("-fault needs a label")?.display().to_string()
                }
                flag if flag.starts_with("-fault=") => call.fault = flag["-fault=".len()..].into(),
                flag if flag.starts_with('-') && flag != "-" => {
                    return Err(format!("unknown flag {written}; see `tinalens twina --help`"));
                }
                _ => call.files.push(word.into()),
            }
        }
        match call.files.len() {
            0 => Err("a file is needed, or - for standard input".into()),
            _ if call.product && (call.twin || call.diag) => {
                Err("-I cannot go with -twin or -diag".into())
            }
            count if call.product && count != 2 => Err("-I needs two files".into()),
            _ => Ok(call),
        }
    }

    fn run(&self, files: &[PathBuf], budget: Budget) -> Ending {
        let start = Instant::now();
        let model = input::load(&files[0])?;
        usable(&model)?;
        let question = FaultQuestion::bare(&self.fault);
        let of = match files.get(1) {
            Some(other) => GraphOf::Product(input::load(other)?),
            None if self.twin || self.diag => {
                if self.diag || self.fault != NO_FAULT {
                    question.names_a_label(&model)?;
                }
                GraphOf::Twin(question.clone())
            }
            None => GraphOf::Net,
        };
        if self.net || self.iptpn {
            let encoding = self.iptpn.then_some(NetEncoding::Iptpn);
            return convert::write(&model, &of, encoding, NetFormat::Net, budget);
        }
        let (summary, standing) = if self.parse {
            let net = composed_net(&model, &of)?;
            let (places, transitions) = (net.places.len(), net.transitions.len());
            (format!("{places} place(s), {transitions} transition(s)\n"), Standing::Passed)
        } else if self.diag {
            (String::new(), cycle_test(&model, &question, budget)?)
        } else {
            return self.graph(model, of, budget, start);
        };
        print(|out| writeln!(out, "{summary}{}", elapsed(start)))?;
        Ok(standing)
    }

    fn graph(&self, model: Arc<Model>, of: GraphOf, budget: Budget, start: Instant) -> Ending {
        let graph = graph::explore(Arc::clone(&model), of, self.strong, budget)?;
        if self.kaut {
            graph::export_with_markings(&graph)?;
            return Ok(graph::standing(&graph));
        } else if self.aut || self.verbose {
            let aut = GraphFormat::Aut { labels: self.labels };
            graph::export(
                &graph,
                if self.aut { aut } else { GraphFormat::Text { silent: self.labels } },
            )?;
            return Ok(graph::standing(&graph));
        }
        let json = graph.json();
        let domains =
            with_progress("Counting domains", budget, |control| graph.count_domains(control));
        print(|out| {
            writeln!(
                out,
                "{} classe(s), {} marking(s), {} domain(s), {} transition(s)\n{}",
                json.classes,
                json.markings,
                domains.map_or("?".into(), |count| count.to_string()),
                json.edges,
                elapsed(start)
            )
        })?;
        Ok(match (graph::standing(&graph), domains) {
            (Standing::Passed, Err(stop)) => {
                note(
                    "inconclusive",
                    &format!("The domains were not counted: {}.", stop_reason(stop, &model.net)),
                );
                Standing::Inconclusive
            }
            (standing, _) => standing,
        })
    }
}

fn cycle_test(model: &Model, question: &FaultQuestion, budget: Budget) -> Ending {
    let test =
        with_progress("Testing the twin", budget, |c| PaperTest::run(model, &question.name, c))?;
    let fault = printable(&question.name);
    let is_diagnosable = match test {
        PaperTest::Inconclusive(finding) => {
            note("inconclusive", &finding.message);
            return Ok(Standing::Inconclusive);
        }
        PaperTest::NoCycle => {
            print(|out| writeln!(out, "net is diagnosable: the twin has no cycle after {fault}"))?;
            true
        }
        PaperTest::Cycle(run) => {
            print(|out| {
                writeln!(out, "net is NOT diagnosable: the twin has a cycle after {fault}\n")?;
                out.write_all(run.table().as_bytes())
            })?;
            false
        }
    };
    let ours = with_progress("Diagnosing", budget, |control| question.diagnose(model, control));
    if ours.is_diagnosable() == Some(!is_diagnosable) {
        note(
            "note",
            &format!("the verdict of `tinalens diagnose` differs. {}", ours.sentence(model)),
        );
    }
    Ok(if is_diagnosable { Standing::Passed } else { Standing::Failed })
}

fn elapsed(start: Instant) -> String {
    format!("{:.3}s", start.elapsed().as_secs_f64())
}
