//! Plays a run again, does one action to it, and shows where it stands.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde_json::Value;
use tinalens_checker::{Budget, Control};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Location;

use super::protocol::stepper::{self as protocol, Mark, MarkKind, StepAction, StepRequest};
use super::snapshot::Snapshot;
use super::state::Server;
use super::subject::{choice_of, subject};
use super::to_proto::{failure, refused};
use super::transport::CancelOnDrop;
use crate::analysis::{Move, Stepper, StepperView};
use crate::model::words::printable;
use crate::model::{date, scenario};

/// Every request carries the whole run, which must stay quick to send and to show.
const MAX_RANDOM_STEPS: usize = 10_000;
/// For dating a scenario.
const LOADING_TIME: Duration = Duration::from_secs(10);
/// More tokens than this are counted, not drawn.
const MAX_DOTS: u32 = 3;

impl Server {
    pub async fn step(&self, request: StepRequest) -> Result<Value> {
        let document = self.snapshot(&request.uri);
        let document = document.ok_or_else(|| failure(&format!("{} is not open.", request.uri)))?;
        let budget = Budget { deadline: Some(Instant::now() + LOADING_TIME), ..Budget::default() };
        let control = Control { budget, ..Control::default() };
        let _guard = CancelOnDrop(Arc::clone(&control.cancel));
        self.at_length(move || step(&document, request, &control)).await
    }
}

fn step(
    document: &Snapshot,
    StepRequest { uri, mut net, moves, ahead, mut unfinished, listed, action }: StepRequest,
    control: &Control,
) -> Result<protocol::Stepper<Location>> {
    let mut run = moves.unwrap_or_default();
    let mut position = run.len();
    run.extend(ahead.unwrap_or_default());
    match &action {
        Some(StepAction::Load { scenario }) => {
            (run, position, unfinished) = (Vec::new(), 0, Some(scenario.clone()));
        }
        Some(StepAction::Open { run: id, copy }) => {
            let gone = || failure("The net has changed since that run was found. Check it again.");
            let trace = document.run(id).ok_or_else(gone)?;
            (run, position, unfinished) = (trace.moves(copy.unwrap_or_default()), 0, None);
            if trace.steps.is_empty() && !trace.outline().is_empty() {
                return Err(failure("The run is too long to step through."));
            } else if run.is_empty() && !trace.outline().is_empty() {
                return Err(failure("The start of the run is not kept, so it cannot be played."));
            }
            net = choice_of(document, &trace.subject())?;
        }
        _ => {}
    }
    let of = subject(document, &net)?;
    let start = || Stepper::start(Arc::clone(&document.model), of.clone()).map_err(|e| refused(&e));

    // A scenario is read again each time, so that mending the net brings back the rest.
    let mut cut = None;
    if let Some(text) = &unfinished {
        let mut loaded = start()?;
        cut = match loaded.load_scenario(text, control) {
            Err(why) if matches!(action, Some(StepAction::Load { .. })) => {
                return Err(failure(&why));
            }
            Err(why) => Some(why),
            Ok(()) => loaded.note().map(String::from),
        };
        let is_at_end = position == run.len();
        run = loaded.moves();
        position = if is_at_end { run.len() } else { position.min(run.len()) };
    }
    let position = match action {
        Some(StepAction::Back) => position.saturating_sub(1),
        Some(StepAction::Forward) => position + 1,
        Some(StepAction::GoTo { position }) => position,
        _ => position,
    };
    let (mut stepper, position) = (start()?, position.min(run.len()));
    let played = play(&mut stepper, &run[..position]);
    let mut whole = stepper.note().and_then(|_| scenario_of(&run[..position]));
    let mut ahead = run.split_off(played);

    let before = stepper.moves();
    let done = match action {
        Some(StepAction::Fire { fire, date }) => stepper.fire(&fire, date.as_deref()),
        Some(StepAction::Wait { delay }) => stepper.wait(&delay),
        Some(StepAction::NextEvent) => stepper.wait_for_next_event(),
        Some(StepAction::Random { steps, seed }) => {
            stepper.random(steps.min(MAX_RANDOM_STEPS), seed);
            Ok(())
        }
        _ => Ok(()),
    };
    done.map_err(|why| failure(&why))?;

    let mut view = stepper.view(&|site| document.locate(site));
    // What lay ahead is kept only if the user has just made its first move.
    if view.moves != before {
        let is_followed =
            view.moves.len() <= before.len() + 1 && view.moves.last() == ahead.first();
        ahead.drain(..if is_followed { 1 } else { ahead.len() });
        (whole, cut) = (None, cut.filter(|_| is_followed));
    }
    let unfinished = unfinished.filter(|_| cut.is_some());
    view.note = view.note.or(cut.map(|why| format!("The scenario plays only in part. {why}")));
    // Saving a run that is cut must not lose the rest.
    view.scenario = unfinished.clone().or(whole).unwrap_or(view.scenario);
    let earlier = view.steps.len().saturating_sub(listed.unwrap_or(usize::MAX));
    view.steps.drain(..earlier);

    let (moves, ahead) = (Some(view.moves.clone()), Some(ahead));
    let request = StepRequest { uri, net, moves, ahead, unfinished, listed, action: None };
    Ok(protocol::Stepper { marks: marks(&view), view, request, earlier })
}

/// The moves as a scenario, whether or not the net allows them.
fn scenario_of(moves: &[Move]) -> Option<String> {
    let dated = moves.iter().map(|it| Some((it.fire.clone(), date::parse(&it.date).ok()?)));
    Some(scenario::write_moves(&dated.collect::<Option<Vec<_>>>()?))
}

/// Returns the number of moves that still play. The others stay ahead, so that undoing an edit
/// brings them back.
fn play(stepper: &mut Stepper, run: &[Move]) -> usize {
    stepper.replay(run);
    if stepper.note().is_none() {
        return run.len();
    }
    let played = stepper.moves();
    let same = run.iter().zip(&played).take_while(|(asked, played)| asked == played).count();
    let fired = played.iter().filter(|played| !played.fire.is_empty()).count();
    let firings = (0..run.len()).filter(|&index| !run[index].fire.is_empty());
    same.max(firings.take(fired).last().map_or(0, |index| index + 1))
}

/// One line of a script or a twin stands for several nodes, whose marks are joined.
fn marks(view: &StepperView<Location>) -> Vec<Mark<Location>> {
    let tokens = view.marking.iter().map(|place| {
        let text = match place.tokens {
            ..=MAX_DOTS => "●".repeat(place.tokens as usize),
            many => format!("● {many}"),
        };
        (&place.location, MarkKind::Tokens, text)
    });
    let enabled = view.choices.iter().flat_map(|choice| {
        let (kind, text) = match choice.ready {
            true => (MarkKind::Ready, "ready".into()),
            false => (MarkKind::Enabled, printable(&choice.text).into_owned()),
        };
        choice.transitions.iter().map(move |member| (&member.location, kind, text.clone()))
    });
    let mut marks: BTreeMap<_, Mark<Location>> = BTreeMap::new();
    for (location, kind, text) in tokens.chain(enabled) {
        let key = (&location.uri, location.range.start);
        match marks.get_mut(&key) {
            Some(mark) if kind == MarkKind::Tokens => mark.text += &format!(" | {text}"),
            Some(mark) if mark.kind <= kind => {}
            _ => _ = marks.insert(key, Mark { location: location.clone(), text, kind }),
        }
    }
    marks.into_values().collect()
}
