//! A program written against the Rust items of version 0.1.0. It is never edited to follow them.
#![allow(deprecated, reason = "it uses the released names")]

use std::sync::Arc;

use tinalens::analysis::{
    Facts, FaultQuestion, Graph, GraphFormat, GraphJson, GraphOf, Outcome, Overrides, PageRequest,
    Report, RunKind, Standing, behaviour_checks, composed_net, directive_checks, reports, summary,
};
use tinalens::model::{Code, Model, Source};
use tinalens_checker::{
    Abstraction, Budget, Control, Delay, Diagnosis, Fault, Net, Question, Sensors, Stop,
    TransitionId, Verdict, Witness, behaviour, class_graph, diagnose, sensors, twin,
};

#[allow(unused_imports, reason = "each released item only has to be where it was")]
mod paths {
    mod analysis {
        use tinalens::analysis::{
            BehaviourOutcome, Bound, CHECK_MEMORY, Check, CheckJson, Facts, FaultJson,
            FaultOutcome, FaultQuestion, Faults, FileJson, Graph, GraphFormat, GraphJson, GraphOf,
            GraphPage, LabelFacts, LabelRole, LabelRoles, MAX_THREADS, MEGABYTE, ObserverOutcome,
            Outcome, Overrides, PageRequest, PaperTest, ProductCheck, Refusal, Report, RunJson,
            RunKind, RunView, SensorJson, SensorOutcome, Standing, Trace, TraceStep,
            behaviour_checks, composed_net, directive_checks, memory_to_spare, reports,
            search_memory, summary, usable,
        };
    }
    mod ide {
        use tinalens::ide::{
            Action, CodeAction, Command, Completion, CompletionKind, Completions, Effect,
            FileEdits, Fold, Highlight, Hover, InlayHint, Lens, NetView, Outline, Reference,
            Signature, code_actions, completions, declare_fault, definition, document_symbols,
            folds, hover, inlay_hints, lenses, matching_symbols, net_view, prepare_rename,
            references, rename, selection_ranges, semantic_tokens, signature,
        };
    }
    mod model {
        use tinalens::model::{
            Code, Directive, DirectiveKind, Disk, Encoding, Files, Finding, Fix, Format, Link,
            Located, Location, MAX_FILE_BYTES, Model, Note, Occurrence, ReadError, Related, Role,
            Severity, Source, SourceMap, Symbol, SymbolId, SymbolKind, to_interval, without_dots,
            write_atomically,
        };
    }
    mod write {
        use tinalens::model::write::{
            Refusal, dot_string, place_line, to_dot, to_net, to_pnml, transition_line,
        };
    }
    mod words {
        use tinalens::model::words::{
            code, count, is_unprintable, list, names, printable, sentence, stop_reason,
        };
    }
    mod checker {
        use tinalens_checker::{
            Abstraction, Arc, ArcKind, Behaviour, Budget, Class, ClassGraph, ClassId, Control,
            Date, DeathCause, Delay, Diagnosis, Disagreement, Edge, Endpoint, Error, Fault,
            Feature, FiringSet, Interference, Interval, Limit, MAX_BOUND, MAX_SETS, MAX_TOKENS,
            Marking, Name, Net, Observation, PairStep, PatternError, Place, PlaceId, Progress,
            Pump, Question, Run, Sensors, SetId, Status, Step, Stop, Summary, Timelock, Transition,
            TransitionId, Twin, TwinCycle, Verdict, WholeGraphFacts, Window, Witness, behaviour,
            class_graph, common_labels, diagnose, diagnose_depth_first, observe, priority_cycle,
            product, sensors, twin, twin_cycle,
        };
    }
    mod grammar {
        use tinalens_grammar::{
            Dialect, Edit, Keyword, Line, MAX_LINE_BYTES, MAX_NAME_BYTES, Problem, ProblemKind,
            Repair, Span, Token, TokenKind, apply_edits, closest, format_lines, in_backticks,
            is_bare_name, line_at, line_end, line_spans, parse_line, parse_line_with, quote,
            quote_path, tokens, unquote,
        };
    }
    mod syntax {
        use tinalens_grammar::syntax::{
            Arc, ArcKind, Bound, Command, Composition, Declaration, Directive, Interval, Line,
            Name, Number, Relabelling,
        };
    }
    mod binary {
        use tinalens::{cli::run, lsp::run as serve};
    }
}

const NET: &str = include_str!("stored/parts/burner.net");

fn load(text: &str) -> Arc<Model> {
    Arc::new(Model::load(Source::new(Some("a.net".into()), text.into()), &[]))
}

fn control() -> Control {
    let budget = Budget { max_classes: None, max_memory: None, deadline: None, threads: Some(1) };
    Control { budget, cancel: Arc::default(), progress: None }
}

#[test]
fn the_checker_answers_as_it_did() {
    let Net { name, places, transitions, sets, priorities } = Net::clone(&load(NET).net);
    let net = Net { name, places, transitions, sets, priorities };
    let question = Question { fault: Fault::Label("crack"), hidden: &[], within: None };
    let Diagnosis { verdict, missed_deadline: _, paper_differs: _, growing: _, classes: _ } =
        diagnose(&net, &question, &control()).unwrap();
    let fault_step = match verdict {
        Verdict::NotDiagnosable(Witness { prefix: _, cycle: _, fault_step, until: _ }) => {
            fault_step
        }
        Verdict::Diagnosable(
            Delay::NeverFires | Delay::Bounded(_) | Delay::Unbounded { .. } | Delay::Unknown(_),
        )
        | Verdict::Inconclusive(
            Stop::Classes
            | Stop::Memory
            | Stop::Time
            | Stop::Cancelled
            | Stop::TokenOverflow(_)
            | Stop::DateOverflow
            | Stop::LongRun,
        ) => None,
    };
    assert_eq!(fault_step, Some(0));
    let found = Sensors::Found { observe: vec![TransitionId(2)], stop: None };
    assert_eq!(sensors(&net, &question, &[], &control()).unwrap(), found);
    assert_eq!(behaviour(&net, &control()).unwrap().summary.classes, 6);
    let twin = twin(&net, "crack", &[]).unwrap().net;
    let graph = class_graph(&twin, Abstraction::Automatic, &control()).unwrap();
    assert_eq!((graph.summary().edges, graph.run_to(1).unwrap().len()), (7, 1));
}

#[test]
fn the_analysis_answers_as_it_did() {
    let model = load(&format!("#@ fault crack\n{NET}"));
    let checks = directive_checks(&model).into_iter().chain(behaviour_checks(&model));
    let outcomes: Vec<Outcome> = checks.map(|check| check.run(&model, &control())).collect();
    let found = reports(&outcomes, &model);
    assert_eq!(summary(&model, &outcomes, &found), "a.net: 1 warning; crack: not diagnosable");
    let Report { finding, run, standing, echo, question } = found[0].clone();
    assert_eq!((finding.code, standing, echo), (Code::NotDiagnosable, Standing::Failed, false));
    let run = run.unwrap();
    assert_eq!((run.kind, run.fault_step, run.until), (RunKind::Pair, Some(0), None));
    assert_eq!(run.names(&run.steps[0]), [vec!["crack".to_string()], Vec::new()]);
    assert_eq!(run.invitation(), "Show how the fault crack hides");
    let fix = question.unwrap().sensors(&model, &control()).unwrap().fix(&model).unwrap();
    assert_eq!(fix.title, "Observe `smoulder`");
    assert_eq!(Facts::of(&outcomes, &model).death_sentence(TransitionId(0)), None);
    assert!(tinalens::ide::hover(&model, &outcomes, 4).is_some());
    assert!(!tinalens::ide::lenses(&model, &outcomes, &found, |_| None).is_empty());

    let overrides = Overrides { faults: vec!["on".into()], hidden: Vec::new(), pattern: None };
    assert_eq!(overrides.questions(&model).unwrap()[0].name, "on");
    let of = GraphOf::Twin(FaultQuestion::bare("crack"));
    assert_eq!(composed_net(&model, &of).unwrap().transitions.len(), 9);
    let graph = Graph::explore(Arc::clone(&model), of, Abstraction::Automatic, &control()).unwrap();
    let size = GraphJson {
        places: 8,
        transitions: 9,
        classes: 6,
        edges: 7,
        markings: 5,
        dead: 0,
        complete: true,
        strong: false,
        message: None,
    };
    assert_eq!(graph.json(), size);
    assert!(!graph.page(&PageRequest { ids: vec![0], radius: 1, limit: 9 }, &model, &|_| ()).stale);
    let mut aut = Vec::new();
    graph.export(GraphFormat::Aut { labels: true }, &mut aut, &control()).unwrap();
    assert!(aut.starts_with(b"des(0,7,6)"));
}
