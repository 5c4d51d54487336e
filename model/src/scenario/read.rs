//! Reads the steps of a scenario, and finds what each one fires.

use std::sync::Arc;

use hashbrown::HashMap;
use tinalens_checker::{Date, Net, SetId};
use tinalens_grammar::{Span, in_backticks, line_spans, quote, unquote};

use super::rows::{Progress, Rows};
use super::write::as_decimals;
use super::{EXACT, LOOP, Scenario, Step, WAIT, meant_transition, set_name};
use crate::words::code;
use crate::{Code, Finding, Location, Source, date};

/// What `selt` writes for a step in which nothing fires.
const IDLE: &str = "{}";

/// Reads a scenario of this net.
pub fn read(source: &Arc<Source>, net: &Net) -> Scenario {
    if let Some(scenario) = Rows::new(net).and_then(|rows| read_rows(source, rows)) {
        return scenario;
    }
    let mut reader = Reader {
        net,
        sets: sets_by_name(net),
        sign: None,
        exact: HashMap::new(),
        scenario: Scenario::default(),
    };
    let read = line_spans(&source.text).try_for_each(|line| reader.line(&source.at(line)));
    reader.take_exact_dates();
    Scenario { error: read.err().map(|error| *error), ..reader.scenario }
}

/// `None` unless the whole file is as `selt` writes it. In any other, one member stands for its set.
fn read_rows(source: &Arc<Source>, mut rows: Rows<'_>) -> Option<Scenario> {
    let (mut scenario, mut first) = (Scenario::default(), None);
    for line in line_spans(&source.text) {
        let (words, comment) = words(&source.text, line);
        for (span, name_length) in words {
            let word = Some(&source.text[span]).filter(|word| word.len() == name_length)?;
            let is_closed = !word.starts_with('{') || word.ends_with('}');
            match rows.push(&unquote(is_closed.then_some(word)?)) {
                Progress::Fires(set) => {
                    let location = source.at(first.take().unwrap_or(span).to(span));
                    scenario.steps.push(Step { set, date: None, location });
                }
                Progress::GoesOn => first = first.or(Some(span)),
                Progress::Breaks if word == IDLE && first.is_none() => {}
                Progress::Breaks => return None,
            }
        }
        if comment.starts_with(LOOP) {
            scenario.loop_from = Some(scenario.steps.len());
        } else if comment.starts_with(WAIT) {
            return None;
        }
    }
    first.is_none().then_some(scenario)
}

/// Each step of a line with the length of its name, and then its comment.
fn words(text: &str, line: Span) -> (Vec<(Span, usize)>, &str) {
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}');
    let (mut words, mut rest) = (Vec::new(), text[line].trim_start_matches(is_blank));
    while !rest.is_empty() && !rest.starts_with('#') {
        let name = name_length(rest);
        let length = rest[name..].find(is_blank).map_or(rest.len(), |time| name + time);
        let start = line.end as usize - rest.len();
        words.push((Span::new(start, start + length), name));
        rest = rest[length..].trim_start_matches(is_blank);
    }
    (words, rest)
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
    /// The dates that comments give, by the number of steps before them.
    exact: HashMap<usize, Date>,
    scenario: Scenario,
}

impl Reader<'_> {
    fn line(&mut self, line: &Location) -> Result<(), Box<Finding>> {
        let (words, rest) = words(&line.file.text, line.span);
        for (span, name_length) in words {
            if &line.file.text[span] != IDLE || self.sets.contains_key("") {
                self.step(line.file.at(span), name_length)?;
            }
        }
        if rest.starts_with(LOOP) {
            self.scenario.loop_from = Some(self.scenario.steps.len());
        } else if let Some(date) = rest.strip_prefix(EXACT) {
            self.exact.extend(date::parse(date).map(|date| (self.scenario.steps.len(), date)));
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
            None => match meant_transition(net, &name) {
                Some(hint) => error(hint),
                None => {
                    let known = net.transitions.iter().map(|t| t.name.as_str());
                    error(format!("The net has no transition {}.", code(&name)))
                        .suggesting(&name, known, quote)
                }
            },
        }))
    }

    /// The comments count only if the dates are what they round to, so an edit by hand wins.
    fn take_exact_dates(&mut self) {
        let Scenario { steps, until, .. } = &mut self.scenario;
        let dates = steps.iter_mut().map(|step| &mut step.date).chain([until]).flatten();
        let dates: Vec<&mut Date> = dates.collect();
        let exact =
            dates.iter().enumerate().map(|(index, date)| *self.exact.get(&index).unwrap_or(date));
        let exact: Vec<Date> = exact.collect();
        if !self.exact.is_empty() && as_decimals(&exact).iter().eq(dates.iter().map(|date| &**date))
        {
            dates.into_iter().zip(exact).for_each(|(date, exact)| *date = exact);
        }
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
