//! The state of a stepper, as an editor draws it.

use serde::Serialize;
use tinalens_checker::stepper::Prospect;
use tinalens_checker::{Name, TransitionId};
use tinalens_grammar::quote;
use tinalens_model::Location;
use tinalens_model::words::sentence;

use super::{Stepper, obstacle};
use crate::trace::{Fired, Move};
use crate::wording;

/// With locations of type `L`. Dates are integers or fractions.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct StepperView<L> {
    pub title: String,
    pub date: String,
    pub marking: Vec<MarkedPlace<L>>,
    /// What has been played: the steps, and a last wait if time has passed since.
    pub moves: Vec<Move>,
    pub steps: Vec<PlayedStep<L>>,
    /// Says that a part of the run could not be played, and why.
    pub note: Option<String>,
    pub choices: Vec<Choice<L>>,
    /// Says how far time can pass, and whether the net has stopped.
    pub wait_text: String,
    pub can_wait: bool,
    /// The run as a Tina scenario.
    pub scenario: String,
    /// The run as a table.
    pub text: String,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct MarkedPlace<L> {
    pub place: String,
    pub tokens: u32,
    pub location: L,
}

#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct PlayedStep<L> {
    pub date: String,
    pub label: Option<String>,
    pub transitions: Vec<Fired<L>>,
}

/// An enabled firing set, or an enabled transition that has no enabled partner.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Choice<L> {
    pub name: String,
    /// What to pass to the stepper to fire it.
    pub fire: Vec<String>,
    pub label: Option<String>,
    pub transitions: Vec<Fired<L>>,
    /// Whether it can fire without a wait.
    pub ready: bool,
    /// Whether it can fire, now or after a wait.
    pub can_fire: bool,
    pub earliest: Option<String>,
    /// The dates at which it can fire, or why it cannot.
    pub text: String,
}

impl Stepper {
    pub fn view<L>(&self, locate: &impl Fn(&Location) -> L) -> StepperView<L> {
        let now = self.state.now();
        let steps = self.state.steps().iter().map(|step| PlayedStep {
            date: step.date.to_string(),
            label: self.net().label_of(step.set).map(Name::to_string),
            transitions: self.located(&self.net()[step.set].members, locate),
        });
        StepperView {
            title: self.title(),
            date: now.to_string(),
            marking: self.marking(locate),
            moves: self.moves(),
            steps: steps.collect(),
            note: self.note.clone(),
            choices: self.choices(locate),
            wait_text: self.outlook(),
            can_wait: self.state.deadline().is_none_or(|(_, at)| at.date > now),
            scenario: self.scenario(),
            text: self.text(),
        }
    }

    /// The places that hold tokens.
    pub fn marking<L>(&self, locate: &impl Fn(&Location) -> L) -> Vec<MarkedPlace<L>> {
        let places = self.net().place_ids().zip(self.state.marking());
        (places.filter(|&(_, &tokens)| tokens > 0))
            .map(|(place, &tokens)| MarkedPlace {
                place: self.net()[place].name.to_string(),
                tokens,
                location: locate(&self.placed().place_site(place)),
            })
            .collect()
    }

    /// What is enabled, in the order of the file.
    pub fn choices<L>(&self, locate: &impl Fn(&Location) -> L) -> Vec<Choice<L>> {
        let net = self.net();
        let choice = |Prospect { transition, set, dates, .. }: Prospect| {
            let members = set.map_or(vec![transition], |set| net[set].members.to_vec());
            let fire: Vec<String> = members.iter().map(|&t| net[t].name.to_string()).collect();
            let label = set.map_or(net[transition].label.as_ref(), |set| net.label_of(set));
            Choice {
                name: fire.iter().map(|name| quote(name)).collect::<Vec<_>>().join(" "),
                fire,
                label: label.map(Name::to_string),
                transitions: self.located(&members, locate),
                ready: dates.as_ref().is_ok_and(|dates| dates.contains(self.state.now())),
                can_fire: dates.is_ok(),
                earliest: dates.as_ref().ok().map(|dates| dates.first().to_string()),
                text: match &dates {
                    Ok(dates) => wording::dates(dates, |date| date.to_string()),
                    Err(why) => format!("cannot fire: {}", obstacle::obstacles(why, &self.state)),
                },
            }
        };
        self.state.prospects().into_iter().map(choice).collect()
    }

    /// A sentence on how far time can pass, and on whether the net has stopped.
    pub fn outlook(&self) -> String {
        sentence(&obstacle::outlook(&self.state))
    }

    fn located<L>(&self, set: &[TransitionId], locate: &impl Fn(&Location) -> L) -> Vec<Fired<L>> {
        let fired = |&t: &TransitionId| Fired {
            name: self.net()[t].name.to_string(),
            location: locate(&self.placed().transition_site(t)),
        };
        set.iter().map(fired).collect()
    }
}
