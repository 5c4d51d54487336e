//! Runs in Tina's `.scn` format: `t1 t2`, or `t1@delay`, or `t1$date`, one form to a file.

use std::collections::BTreeSet;
use std::sync::Arc;

use hashbrown::HashMap;
use tinalens_checker::{Date, Ending, Net, SetId, TimedRun};
use tinalens_grammar::{Span, in_backticks, line_spans, quote, unquote};

use crate::words::{code, printable};
use crate::{Code, Finding, Location, Source, date};

/// The comment that holds a last wait, for which the format has no word.
const WAIT: &str = "# wait until ";
/// How `selt` opens the comment before the steps that repeat.
const LOOP: &str = "# loop";

/// What a scenario asks to be fired.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Scenario {
    pub steps: Vec<Step>,
    /// The date until which time passes after the last step.
    pub until: Option<Date>,
    /// The position of the first step that is said to repeat.
    pub loop_from: Option<usize>,
    /// Why the file was not read to its end. The steps are those before that place.
    pub error: Option<Finding>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    pub set: SetId,
    /// Counted from the start of the run. Either all the steps have one, or none has.
    pub date: Option<Date>,
    pub location: Location,
}

/// Reads a scenario of this net.
pub fn read(source: &Arc<Source>, net: &Net) -> Scenario {
    let mut reader =
        Reader { net, sets: sets_by_name(net), sign: None, scenario: Scenario::default() };
    let read = line_spans(&source.text).try_for_each(|line| reader.line(&source.at(line)));
    Scenario { error: read.err().map(|error| *error), ..reader.scenario }
}

/// The run, with the delay before each step.
///
/// The format has decimals only. If a date such as 1/3 has none, all dates are rounded in a way
/// that keeps their whole parts and the order of their fractions. Since the bounds of a net are
/// whole numbers, the rounded run is as valid as the exact one (Alur and Dill's regions).
pub fn write(net: &Net, run: &TimedRun) -> String {
    let until = if let Ending::WaitsUntil(date) = run.ending { Some(date) } else { None };
    let exact: Vec<Date> = run.steps.iter().map(|step| step.date).chain(until).collect();
    let dates = as_decimals(&exact);
    let spell = |date: Date| date::decimal(date).unwrap_or_else(|| date.to_string());

    let mut text = String::new();
    if dates != exact {
        text += "# The dates are rounded to decimals, which leaves the run valid.\n";
    }
    let mut now = Date::from(0);
    for (index, (step, &date)) in run.steps.iter().zip(&dates).enumerate() {
        if run.ending == (Ending::Repeats { from: index }) {
            text += &format!("{LOOP}\n");
        }
        text += &format!("{}@{}\n", quote(&set_name(net, step.set)), spell(date - now));
        now = date;
    }
    if let Some(&last) = dates.get(run.steps.len()).filter(|&&last| last > now) {
        text += &format!("{WAIT}{}\n", spell(last));
    }
    text
}

/// The name of a transition, or those of a firing set with `|` between them.
pub fn set_name(net: &Net, set: SetId) -> String {
    let names: Vec<_> = net[set].members.iter().map(|&t| printable(&net[t].name)).collect();
    names.join("|")
}

fn as_decimals(dates: &[Date]) -> Vec<Date> {
    if dates.iter().all(|&date| date::decimal(date).is_some()) {
        return dates.into();
    }
    let fractions: BTreeSet<Date> = dates.iter().map(Date::fract).chain([Date::from(0)]).collect();
    let cut = |fraction: &Date, digits| {
        let scale = 10i128.pow(digits);
        Some(Date::new(fraction.numer().checked_mul(scale)? / fraction.denom(), scale))
    };
    let rounded = (3..=15).find_map(|digits| {
        let rounded: Vec<Date> = fractions.iter().map(|f| cut(f, digits)).collect::<Option<_>>()?;
        rounded.is_sorted_by(|a, b| a < b).then_some(rounded)
    });
    // Any fractions in the same order will do.
    let spread = || {
        (0..fractions.len() as i128)
            .map(|n| Date::new(n, 10i128.pow(fractions.len().ilog10() + 1)))
            .collect()
    };
    let rounded: HashMap<Date, Date> =
        fractions.iter().copied().zip(rounded.unwrap_or_else(spread)).collect();
    dates.iter().map(|date| date.trunc() + rounded[&date.fract()]).collect()
}

/// A set also goes by the name of a member that is in no other.
fn sets_by_name(net: &Net) -> HashMap<String, Vec<SetId>> {
    let mut sets: HashMap<String, Vec<SetId>> = HashMap::new();
    for set in net.set_ids() {
        for &member in &net[set].members {
            sets.entry(net[member].name.to_string()).or_default().push(set);
        }
    }
    sets.extend(net.set_ids().map(|set| (set_name(net, set), vec![set])));
    sets
}

struct Reader<'a> {
    net: &'a Net,
    sets: HashMap<String, Vec<SetId>>,
    /// What stands after the name in the first step: `@`, `$` or nothing.
    sign: Option<Option<char>>,
    scenario: Scenario,
}

impl Reader<'_> {
    fn line(&mut self, line: &Location) -> Result<(), Box<Finding>> {
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}');
        let mut rest = line.text().trim_start_matches(is_blank);
        while !rest.is_empty() && !rest.starts_with('#') {
            let name = name_length(rest);
            let length = rest[name..].find(is_blank).map_or(rest.len(), |time| name + time);
            let start = line.span.end as usize - rest.len();
            self.step(line.file.at(Span::new(start, start + length)), name)?;
            rest = rest[length..].trim_start_matches(is_blank);
        }
        if rest.starts_with(LOOP) {
            self.scenario.loop_from = Some(self.scenario.steps.len());
        } else if let Some(date) = rest.strip_prefix(WAIT) {
            self.scenario.until = date::parse(date).ok().filter(|&until| until >= self.now());
        }
        Ok(())
    }

    fn step(&mut self, location: Location, name_length: usize) -> Result<(), Box<Finding>> {
        let wrong =
            |message: String| Box::new(Finding::new(Code::Syntax, location.clone(), message));
        let (name, time) = location.text().split_at(name_length);
        let sign = time.chars().next();
        if name.is_empty()
            || name.starts_with('{') && !name.ends_with('}')
            || sign.is_some_and(|sign| !"@$".contains(sign))
        {
            return Err(wrong(
                "A step is written `t`, `t@delay` or `t$date`, with no space in it.".into(),
            ));
        }
        let set = self
            .set(name, location.file.at(Span::new(0, name.len()).shifted(location.span.start)))?;
        if *self.sign.get_or_insert(sign) != sign {
            let first = in_backticks(self.scenario.steps[0].location.text());
            return Err(wrong(format!("All the steps need the form of the first, {first}.")));
        }
        let date = match sign {
            None => None,
            Some('@') => {
                let date = date::sum(self.now(), date::parse(&time[1..]).map_err(wrong)?);
                Some(date.ok_or_else(|| {
                    wrong("The delays add up to a date with too many digits.".into())
                })?)
            }
            Some(_) => Some(date::parse(&time[1..]).map_err(wrong)?),
        };
        if date.is_some_and(|date| date < self.now()) {
            return Err(wrong(
                "This date is before that of the step before. A delay is written with `@`.".into(),
            ));
        }
        self.scenario.until = None;
        self.scenario.steps.push(Step { set, date, location });
        Ok(())
    }

    fn set(&self, spelling: &str, location: Location) -> Result<SetId, Box<Finding>> {
        let (net, name) = (self.net, unquote(spelling));
        let error = |message| Finding::new(Code::UnknownNode, location, message);
        let labelled = net.transitions.iter().find(|t| t.label.as_deref() == Some(&*name));
        Err(Box::new(match self.sets.get(&*name).map(Vec::as_slice) {
            Some(&[set]) => return Ok(set),
            Some(sets) => error(format!(
                "{} fires in several sets; name a whole one, such as {}.",
                code(&name),
                code(&set_name(net, sets[0]))
            )),
            None if net.transitions.iter().any(|t| t.name == *name) => {
                error(format!("{} never fires, as it has no partner in the product.", code(&name)))
            }
            None => match labelled {
                Some(t) => error(format!(
                    "{} is a label; a scenario names transitions, such as {}.",
                    code(&name),
                    code(&t.name)
                )),
                None => {
                    let known = net.transitions.iter().map(|t| t.name.as_str());
                    error(format!("The net has no transition {}.", code(&name)))
                        .suggesting(&name, known, quote)
                }
            },
        }))
    }

    fn now(&self) -> Date {
        self.scenario.steps.last().and_then(|step| step.date).unwrap_or_default()
    }
}

/// The length of the name that opens the text, with its braces.
fn name_length(text: &str) -> usize {
    if !text.starts_with('{') {
        return text.find(|c: char| c.is_whitespace() || "@$".contains(c)).unwrap_or(text.len());
    }
    let mut is_escaped = false;
    let closes = |character| {
        let closes = character == '}' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        closes
    };
    text.find(closes).map_or(text.len(), |end| end + 1)
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::testing::{load, summary};

    const NET: &str = "tr go : ask\ntr {a\\} b}\npxl x y\npxl x z";

    fn steps(text: &str) -> (Vec<String>, Scenario) {
        let net = load(NET).net;
        let scenario = read(&Arc::new(Source::new(None, text.into())), &net);
        let date = |step: &Step| step.date.map(|date| format!(" {date}")).unwrap_or_default();
        (
            scenario.steps.iter().map(|step| set_name(&net, step.set) + &date(step)).collect(),
            scenario,
        )
    }

    #[test]
    fn the_three_forms_are_read() {
        assert_eq!(steps("go {a\\} b}\r\n\n # why\n{x|y} z").0, ["go", "a} b", "x|y", "x|z"]);
        assert_eq!(steps("go@1.5\tgo@0.25 # why").0, ["go 3/2", "go 7/4"]);
        assert_eq!(steps("go$1.5 {go}$2").0, ["go 3/2", "go 2"]);
        assert_eq!(steps("go \n# loop accepting\ngo").1.loop_from, Some(1));
    }

    #[test]
    fn an_error_names_its_place_and_keeps_the_steps_before_it() {
        let texts =
            ["go og", "go ask", "go x", "go go@1", "go@1 go@-1", "go$2 go$1", "go @1", "go {a"];
        let errors = texts.map(|text| {
            let (steps, scenario) = steps(text);
            assert_eq!(steps.len(), 1);
            summary(scenario.error.as_slice()).concat()
        });
        expect![[r#"
            this file:1:4 unknown-node: The net has no transition `og`. Did you mean `go`?
            this file:1:4 unknown-node: `ask` is a label; a scenario names transitions, such as `go`.
            this file:1:4 unknown-node: `x` fires in several sets; name a whole one, such as `{x|y}`.
            this file:1:4 syntax: All the steps need the form of the first, `go`.
            this file:1:6 syntax: `-1` is negative, and time starts at 0.
            this file:1:6 syntax: This date is before that of the step before. A delay is written with `@`.
            this file:1:4 syntax: A step is written `t`, `t@delay` or `t$date`, with no space in it.
            this file:1:4 syntax: A step is written `t`, `t@delay` or `t$date`, with no space in it."#]].assert_eq(&errors.join("\n"));
    }

    fn run(dates: &[(i128, i128)], ending: Ending) -> TimedRun {
        let step = |&(above, below)| tinalens_checker::Step {
            date: Date::new(above, below),
            set: SetId(0),
        };
        TimedRun::new(dates.iter().map(step).collect(), ending)
    }

    #[test]
    fn what_is_written_is_read_back() {
        let text =
            write(&load(NET).net, &run(&[(1, 2), (2, 1)], Ending::WaitsUntil(Date::from(5))));
        assert_eq!(text, "go@0.5\ngo@1.5\n# wait until 5\n");
        assert_eq!(steps(&text).1.until, Some(Date::from(5)));
        let text = write(&load(NET).net, &run(&[(1, 1), (2, 1)], Ending::Repeats { from: 1 }));
        assert_eq!(steps(&text).1.loop_from, Some(1));
    }

    #[test]
    fn rounding_keeps_every_comparison_with_a_whole_number() {
        for close in [(10_001, 30_000), (10i128.pow(20) + 1, 3 * 10i128.pow(20))] {
            let run = run(&[(0, 1), (1, 3), close, (2, 3), (1, 1), (4, 3), (7, 2)], Ending::Ends);
            let read = steps(&write(&load(NET).net, &run)).1.steps;
            let region = |delay: Date| (delay.floor(), delay.ceil());
            assert_eq!(read.len(), run.steps.len());
            for (a, b) in (0..read.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let rounded = read[a].date.unwrap() - read[b].date.unwrap();
                assert_eq!(region(rounded), region(run.steps[a].date - run.steps[b].date));
            }
        }
    }
}
