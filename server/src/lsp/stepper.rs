//! Plays a run again, does one action to it, and shows where it stands.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use tinalens_checker::{Budget, Control};
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Location;

use super::answer::slowly;
use super::protocol::stepper::{self as protocol, Mark, MarkKind, StepAction, StepRequest};
use super::snapshot::Snapshot;
use super::state::Server;
use super::subject::{choice_of, subject};
use super::to_proto::{failure, refused};
use super::transport::CancelOnDrop;
use crate::analysis::{Move, Stepper, StepperView};
use crate::model::words::printable;

/// Every request carries the whole run, which must stay quick to send and to show.
const MAX_RANDOM_STEPS: usize = 10_000;
/// For dating a scenario.
const LOADING_TIME: Duration = Duration::from_secs(10);
/// More tokens than this are counted, not drawn.
const MAX_DOTS: u32 = 3;

impl Server {
    pub async fn step(&self, request: StepRequest) -> Result<protocol::Stepper<Location>> {
        let document = self.snapshot(&request.uri);
        let document = document.ok_or_else(|| failure(&format!("{} is not open.", request.uri)))?;
        let budget = Budget { deadline: Some(Instant::now() + LOADING_TIME), ..Budget::default() };
        let control = Control { budget, ..Control::default() };
        let _guard = CancelOnDrop(Arc::clone(&control.cancel));
        slowly(move || step(&document, request, &control)).await?
    }
}

fn step(
    document: &Snapshot,
    StepRequest { uri, mut net, moves, ahead, action }: StepRequest,
    control: &Control,
) -> Result<protocol::Stepper<Location>> {
    let mut run = moves.unwrap_or_default();
    let mut position = run.len();
    run.extend(ahead.unwrap_or_default());
    match &action {
        Some(StepAction::Back) => position = position.saturating_sub(1),
        Some(StepAction::Forward) => position += 1,
        Some(StepAction::GoTo { position: wanted }) => position = *wanted,
        Some(StepAction::Load { .. }) => run.clear(),
        Some(StepAction::Open { run: id, copy }) => {
            let gone = || failure("The net has changed since that run was found. Check it again.");
            let trace = document.run(id).ok_or_else(gone)?;
            (run, position) = (trace.moves(copy.unwrap_or_default()), 0);
            if run.is_empty() && !trace.outline().is_empty() {
                return Err(failure("The run is too long to step through."));
            }
            net = choice_of(document, &trace.subject())?;
        }
        _ => {}
    }
    let stepper = Stepper::start(Arc::clone(&document.model), subject(document, &net)?);
    let mut stepper = stepper.map_err(|refusal| refused(&refusal))?;
    let mut ahead = play(&mut stepper, run, position);

    let before = stepper.moves();
    let done = match action {
        Some(StepAction::Fire { fire, date }) => stepper.fire(&fire, date.as_deref()),
        Some(StepAction::Wait { delay }) => stepper.wait(&delay),
        Some(StepAction::NextEvent) => stepper.wait_for_next_event(),
        Some(StepAction::Load { scenario }) => stepper.load_scenario(&scenario, control),
        Some(StepAction::Random { steps, seed }) => {
            stepper.random(steps.min(MAX_RANDOM_STEPS), seed);
            Ok(())
        }
        _ => Ok(()),
    };
    done.map_err(|why| failure(&why))?;

    let view = stepper.view(&|site| document.locate(site));
    // What lay ahead is kept only if the user has just made its first move.
    if view.moves != before {
        let is_followed =
            view.moves.len() <= before.len() + 1 && view.moves.last() == ahead.first();
        ahead.drain(..if is_followed { 1 } else { ahead.len() });
    }
    let (moves, ahead) = (Some(view.moves.clone()), Some(ahead));
    let request = StepRequest { uri, net, moves, ahead, action: None };
    Ok(protocol::Stepper { marks: marks(&view), view, request })
}

/// Plays the moves before `position`, and returns the rest. Those that no longer play are part of
/// the rest, so that undoing an edit brings them back.
fn play(stepper: &mut Stepper, mut run: Vec<Move>, position: usize) -> Vec<Move> {
    let mut position = position.min(run.len());
    stepper.replay(&run[..position]);
    if stepper.note().is_some() {
        let played = stepper.moves();
        let same = run.iter().zip(&played).take_while(|(asked, played)| asked == played).count();
        let fired = played.iter().filter(|played| !played.fire.is_empty()).count();
        let firings = (0..position).filter(|&index| !run[index].fire.is_empty());
        position = same.max(firings.take(fired).last().map_or(0, |index| index + 1));
    }
    run.split_off(position)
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
