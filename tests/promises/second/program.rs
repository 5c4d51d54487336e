//! A program written against the Rust items that are new in the second release. It is never edited
//! to follow them.
#![allow(deprecated, reason = "it uses the released names")]

use std::sync::Arc;

use tinalens::analysis::{GraphOf, Stepper};
use tinalens::model::{Model, Source, formula, log, scenario};
use tinalens_checker::diagnosis::{self, Detection, Fault, Question};
use tinalens_checker::{
    Abstraction, Answer, Control, Date, encoding, invariants, latency, stepper, temporal,
};

#[allow(unused_imports, reason = "each released item only has to be where it was")]
mod paths {
    mod analysis {
        use tinalens::analysis::{
            Choice, ComposedNet, Fired, FormulaQuestion, Invariants, InvariantsJson, LatencyJson,
            LatencyOutcome, LatencyQuestion, MarkedPlace, MonitorError, MonitorJson,
            MonitorOutcome, Move, NetEncoding, NetFormat, PlayJson, PlayedStep, RequirementCheck,
            RequirementOutcome, RunCopy, Stepper, StepperView, Unwritten, Verification, VerifyJson,
            composed_system, monitor_log, unasked_faults, written_net,
        };
    }
    mod ide {
        use tinalens::ide::{
            FaultCandidate, FormulaFile, Offer, Task, composed_view, conservation_laws,
            declare_transition, fault_candidates, hazards, hovered_place, offers, rewrites,
        };
    }
    mod model {
        use tinalens::model::{Components, Event, Layout, Position, Requirement};
    }
    mod model_date {
        use tinalens::model::date::{decimal, parse};
    }
    mod model_formula {
        use tinalens::model::formula::{Formulas, Reader, Requirement, event};
    }
    mod model_log {
        use tinalens::model::log::{Error, Observation, Reader};
    }
    mod model_scenario {
        use tinalens::model::scenario::{Scenario, Step, meant_transition, read, set_name, write};
    }
    mod model_write {
        use tinalens::model::write::{
            aut_label, dot_label, system_to_dot, system_to_net, system_to_pnml,
        };
    }
    mod checker {
        use tinalens_checker::{
            Answer, Ending, Evidence, Malformed, Outline, Reason, Relation, RelationKind, Stretch,
            System, TimedRun,
        };
    }
    mod checker_behaviour {
        use tinalens_checker::behaviour::{
            Behaviour, Cutoff, Death, DeathCause, Exploration, FiringWindow, Growth, Lock,
            LockedClasses, Locks, PlaceBound, Pump, Timelock, WholeGraphFacts, Window, ZenoTrap,
            behaviour, explore, locks,
        };
    }
    mod checker_diagnosis {
        use tinalens_checker::diagnosis::{
            CycleTest, Detection, Disagreement, Fault, HealthyFault, Method, Origin, PairRun,
            Placement, Question, Report, SensorReport, SensorRules, TwinPlant, check_pattern,
            cycle_test, diagnose, diagnose_by, place_sensors,
        };
    }
    mod checker_encoding {
        use tinalens_checker::encoding::{Cause, Encoded, Refusal, composable, iptpn};
    }
    mod checker_invariants {
        use tinalens_checker::invariants::{
            Invariants, PlaceInvariant, TransitionInvariant, place_bounds, place_invariants,
            transition_invariants,
        };
    }
    mod checker_latency {
        use tinalens_checker::latency::{Extreme, Latency, Measured, Question, latency};
    }
    mod checker_monitor {
        use tinalens_checker::monitor::{
            Change, Expected, Explanation, Misfit, Monitor, Presence, Rejection,
        };
    }
    mod checker_observer {
        use tinalens_checker::observer::{
            Interference, Observation, Restraint, Restriction, Verdict, check, observe,
        };
    }
    mod checker_stepper {
        use tinalens_checker::stepper::{
            Dates, Dating, Failure, Hindrance, Moment, Obstacle, Prospect, Stepper, date_scenario,
        };
    }
    mod checker_temporal {
        use tinalens_checker::temporal::{
            Atom, Binary, Counterexample, Formula, FormulaBuilder, ModalOperand, Obstacle, Proof,
            Report, Sequel, Term, Unary, Verifier, verify,
        };
    }
    mod grammar {
        use tinalens_grammar::{LineEnds, drawn_position};
    }
    mod grammar_formula {
        use tinalens_grammar::formula::{
            Binary, Command, Commands, Constant, Definition, Fixity, Form, MAX_NESTING, MAX_TOKENS,
            Node, NodeId, PRIMITIVES, Qualifier, Scope, Surprise, Tree, Unary, manual, parse,
            quote_name, surprises, tokens,
        };
    }
    mod grammar_syntax {
        use tinalens_grammar::syntax::RelationKind;
    }
}

const FILES: [(&str, &str); 2] = [
    ("lift.ltl", include_str!("stored/lift.ltl")),
    ("parts/words.ltl", include_str!("stored/parts/words.ltl")),
];

fn lift() -> Arc<Model> {
    let text = include_str!("stored/lift.net");
    Arc::new(Model::load(Source::new(Some("lift.net".into()), text.into()), &FILES))
}

#[test]
fn the_checker_answers_as_it_did() {
    let (model, control) = (lift(), Control::default());
    let system = model.system().unwrap();
    assert_eq!(system.class_graph(Abstraction::Automatic, &control).unwrap().summary().classes, 7);

    let question = Question { fault: Fault::Label("slip"), hidden: &[], within: None };
    let report = diagnosis::diagnose(system, &question, &control).unwrap();
    assert!(matches!(report.answer, Answer::Proved(Detection::Within(7))));

    let mut reader = formula::Reader::new(&model.net, &FILES);
    reader.read(Source::new(None, "[] <> open; <> wear".into()));
    let holds = |requirement: &formula::Requirement| {
        let report = temporal::verify(system, requirement.formula.as_ref().unwrap(), &control);
        matches!(report.unwrap().answer, Answer::Proved(_))
    };
    assert!(reader.finish().requirements.iter().map(holds).eq([true, false]));

    let [call, arrive] = ["call", "arrive"].map(|name| formula::event(&model.net, name).unwrap());
    let measured =
        latency::latency(system, &latency::Question::new(call, arrive), &control).unwrap();
    assert_eq!((measured.least.time(), measured.greatest.time()), (Some(2), Some(8)));

    assert_eq!(invariants::place_invariants(system, &control).found[0].tokens, 1);
    assert!(encoding::iptpn(system).is_ok());
}

#[test]
fn runs_are_read_and_played_as_they_were() {
    let model = lift();
    let source = || Source::new(None, include_str!("stored/delays.scn").into());
    let mut played = stepper::Stepper::new(model.system().unwrap()).unwrap();
    for step in scenario::read(&Arc::new(source()), &model.net).steps {
        played.fire_at(step.set, step.date.unwrap()).unwrap();
    }
    assert_eq!(played.now(), Date::new(9, 2));
    assert_eq!(scenario::write(&model.net, &played.run()), "start@1.5\nstop@2\nshut@1\n");

    let Ok(mut shown) = Stepper::start(model, GraphOf::Net) else { panic!("the net is usable") };
    shown.play(source()).unwrap();
    assert_eq!(shown.date().to_string(), "9/2");

    let labels = ["call", "arrive"].map(Into::into);
    let log = log::Reader::new(&include_bytes!("stored/worn.csv")[..], labels);
    let last = log.last().unwrap().unwrap();
    assert_eq!((last.line, last.date, last.label.as_str()), (5, Date::from(15), "arrive"));
}
