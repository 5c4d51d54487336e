//! Which faults are to be diagnosed, and what is observed meanwhile.

use std::sync::Arc;

use tinalens_checker::{Error, Fault, Name, PatternError, Question};
use tinalens_grammar::in_backticks;
use tinalens_model::words::code;
use tinalens_model::{Code, DirectiveKind, Finding, Located, Location, Model};

use crate::standing::{Refusal, refusal, usable};

/// What a command line puts in place of the directives.
#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// If there are any, they are asked in place of the `fault` directives, whose labels stay hidden.
    pub faults: Vec<Name>,
    /// Hidden on top of what the file hides.
    pub hidden: Vec<Name>,
    /// One more pattern, with its path as written.
    pub pattern: Option<(String, Arc<Model>)>,
}

/// One fault or pattern to diagnose.
#[derive(Clone, Debug)]
pub struct FaultQuestion {
    /// The label, or the path of the pattern as written.
    pub name: Name,
    /// The position in [`Model::directives`] of the line that asks, if one does.
    pub directive: Option<usize>,
    pub within: Option<u32>,
    pub(crate) pattern: Option<Arc<Model>>,
    /// The labels that are not observed, sorted. All questions of a file share the list.
    pub(crate) hidden: Arc<[Name]>,
    /// Those of them that stand for faults or make up patterns.
    pub(crate) faults: Arc<[Name]>,
    /// The other patterns, by their paths as written, with the labels that they alone hide.
    pub(crate) other_patterns: Vec<(Name, Vec<Name>)>,
}

impl FaultQuestion {
    /// The questions of the directives and the overrides, each once. What the file or one of them
    /// takes for a fault is hidden in all of them.
    pub fn all(model: &Model, overrides: &Overrides) -> Vec<Self> {
        let mut questions: Vec<Self> = overrides.faults.iter().map(Self::bare).collect();
        for (index, directive) in model.directives.iter().enumerate() {
            let asked = |name: &str, within: &Option<Located<u32>>| Self {
                directive: Some(index),
                within: within.as_ref().map(|within| within.value),
                ..Self::bare(name)
            };
            match &directive.kind {
                DirectiveKind::Fault { labels, within } if overrides.faults.is_empty() => {
                    questions.extend(labels.iter().map(|label| asked(&label.value, within)));
                }
                DirectiveKind::Pattern { pattern, within } if pattern.model.is_some() => {
                    let question = asked(&pattern.written, within);
                    questions.push(Self { pattern: pattern.model.clone(), ..question });
                }
                _ => {}
            }
        }
        if let Some((written, pattern)) = &overrides.pattern {
            questions.push(Self { pattern: Some(Arc::clone(pattern)), ..Self::bare(written) });
        }

        let mut seen = hashbrown::HashSet::new();
        questions.retain(|question| seen.insert((question.key(), question.directive.is_some())));
        let declared = model.faults().map(|label| label.value.clone());
        let faults: Arc<[Name]> =
            sorted(questions.iter().flat_map(Self::own_labels).chain(declared)).into();
        let hidden = model.hidden().map(|label| &label.value).chain(&overrides.hidden);
        let hidden: Arc<[Name]> = sorted(hidden.chain(&*faults).cloned()).into();
        let patterns = followed_labels(&questions, model);
        for question in &mut questions {
            let own = question.own_labels();
            let others = |labels: &[Name]| -> Vec<Name> {
                labels.iter().filter(|label| !own.contains(label)).cloned().collect()
            };
            (question.hidden, question.faults) = (Arc::clone(&hidden), Arc::clone(&faults));
            let patterns = patterns.iter().map(|(name, labels)| (name.clone(), others(labels)));
            question.other_patterns = patterns.collect();
        }
        questions
    }

    /// The questions on one label or one pattern (by its path as written), or else all that the
    /// file asks. The label need not be declared. The faults of the file stay hidden.
    pub fn select(
        model: &Model,
        fault: Option<&str>,
        pattern: Option<&str>,
    ) -> Result<Vec<Self>, Refusal> {
        usable(model)?;
        every_pattern_loads(model)?;
        let mut questions = Self::all(model, &Overrides::default());
        match (fault, pattern) {
            (Some(label), _) => questions.retain(|q| !q.is_pattern() && q.name == label),
            (None, Some(path)) => questions.retain(|q| q.is_pattern() && q.name == path),
            (None, None) => {}
        }
        if let (Some(label), true) = (fault, questions.is_empty()) {
            let overrides = Overrides { faults: vec![label.into()], ..Overrides::default() };
            questions = Self::all(model, &overrides);
            questions.truncate(1);
        }
        if questions.is_empty() {
            let message = match pattern {
                Some(path) => format!("No `#@ pattern` line names `{path}`."),
                None => "No fault is declared. Add a line such as `#@ fault f`.".into(),
            };
            return Err(refusal(Finding::new(Code::UnknownLabel, model.header.clone(), message)));
        }
        questions.iter().try_for_each(|question| question.names_a_label(model))?;
        Ok(questions)
    }

    /// A question on the label that no directive bears on: every other label is observed.
    pub fn bare(label: impl AsRef<str>) -> Self {
        Self {
            name: label.as_ref().into(),
            directive: None,
            within: None,
            pattern: None,
            hidden: Arc::default(),
            faults: Arc::default(),
            other_patterns: Vec::new(),
        }
    }

    pub fn is_pattern(&self) -> bool {
        self.pattern.is_some()
    }

    /// Refuses a fault that no transition carries: a slip of the pen must not pass for diagnosable.
    pub fn names_a_label(&self, model: &Model) -> Result<(), Refusal> {
        if self.is_pattern() { Ok(()) } else { known_label(model, &self.name, self.site(model)) }
    }

    /// "fault `f`" or "pattern `twice.net`".
    pub fn subject(&self) -> String {
        match self.pattern {
            Some(_) => format!("pattern {}", in_backticks(&self.name)),
            None => format!("fault {}", code(&self.name)),
        }
    }

    /// Tells this question from the others of its file.
    pub(crate) fn key(&self) -> String {
        let kind = if self.is_pattern() { "pattern" } else { "fault" };
        let within = self.within.map(|within| format!(" within {within}")).unwrap_or_default();
        format!("{kind} {}{within}", tinalens_grammar::quote(&self.name))
    }

    /// Fails for a pattern with relations, which the checker's question has no room for.
    pub(crate) fn for_checker(&self) -> Result<Question<'_>, Error> {
        let fault = match &self.pattern {
            Some(pattern) => match pattern.relations().first() {
                Some(relation) => return Err(PatternError::NotPlain(relation.from).into()),
                None => Fault::Pattern(&pattern.net),
            },
            None => Fault::Label(&self.name),
        };
        Ok(Question { fault, hidden: &self.hidden, within: self.within.map(u64::from) })
    }

    /// Where findings on the question stand: on its directive, or else on its label.
    pub(crate) fn site(&self, model: &Model) -> Location {
        let Some(directive) = self.directive.map(|index| &model.directives[index]) else {
            let label = model.map.label(&self.name).filter(|_| !self.is_pattern());
            return label.unwrap_or_else(|| model.header.clone());
        };
        let label = match &directive.kind {
            DirectiveKind::Fault { labels, .. } if labels.len() > 1 => {
                labels.iter().find(|label| label.value == self.name)
            }
            _ => None,
        };
        label.map_or(&directive.location, |label| &label.location).clone()
    }

    /// The pattern, as `model` last read it.
    pub(crate) fn pattern_in<'a>(&'a self, model: &'a Model) -> Option<&'a Model> {
        let link = self.directive.and_then(|index| model.directives[index].link());
        link.and_then(|link| link.model.as_deref()).or(self.pattern.as_deref())
    }

    fn own_labels(&self) -> Vec<Name> {
        self.pattern.as_ref().map_or_else(|| vec![self.name.clone()], |model| model.net.labels())
    }
}

impl Overrides {
    /// Refuses a label that no transition carries, and a pattern with errors.
    pub fn fit(&self, model: &Model) -> Result<(), Refusal> {
        usable(model)?;
        self.pattern.iter().try_for_each(|(_, pattern)| usable(pattern))?;
        (self.faults.iter().chain(&self.hidden))
            .try_for_each(|label| known_label(model, label, model.header.clone()))
    }

    /// The questions that the overrides ask, or else those of the file. There may be none.
    pub fn questions(&self, model: &Model) -> Result<Vec<FaultQuestion>, Refusal> {
        self.fit(model)?;
        every_pattern_loads(model)?;
        let mut questions = FaultQuestion::all(model, self);
        if !self.faults.is_empty() || self.pattern.is_some() {
            questions.retain(|question| question.directive.is_none());
        }
        questions.iter().try_for_each(|question| question.names_a_label(model))?;
        Ok(questions)
    }
}

/// Without a pattern's labels, it is not known what is observed.
pub(crate) fn every_pattern_loads(model: &Model) -> Result<(), Refusal> {
    let broken = model.directives.iter().find_map(|directive| match &directive.kind {
        DirectiveKind::Pattern { pattern, .. } if pattern.model.is_none() => Some(pattern),
        _ => None,
    });
    let Some(link) = broken else { return Ok(()) };
    let cause = model.findings.iter().find(|f| f.is_error() && f.location == link.location);
    Err(refusal(cause.cloned().unwrap_or_else(|| {
        let message = format!("The pattern `{}` cannot be read.", link.written);
        Finding::new(Code::BrokenFile, link.location.clone(), message)
    })))
}

/// For each pattern among the questions, the labels that it follows and that nothing else hides.
fn followed_labels(questions: &[FaultQuestion], model: &Model) -> Vec<(Name, Vec<Name>)> {
    let declared = sorted(model.hidden().chain(model.faults()).map(|label| label.value.clone()));
    let mut patterns: Vec<(Name, Vec<Name>)> = (questions.iter().filter(|q| q.is_pattern()))
        .map(|pattern| {
            let mut labels = pattern.own_labels();
            labels.retain(|label| declared.binary_search(label).is_err());
            (pattern.name.clone(), labels)
        })
        .collect();
    patterns.sort_unstable();
    patterns.dedup();
    patterns
}

fn known_label(model: &Model, label: &str, location: Location) -> Result<(), Refusal> {
    if model.net.transitions.iter().any(|t| t.label.as_deref() == Some(label)) {
        return Ok(());
    }
    let labels = model.net.labels();
    let known = match labels.as_slice() {
        [] => "The net has no labels.".into(),
        _ => format!(
            "The net has {}.",
            tinalens_model::words::list(labels.iter().map(|l| code(l)), "and")
        ),
    };
    let message = format!("No transition has the label {}. {known}", code(label));
    Err(refusal(Finding::new(Code::UnknownLabel, location, message)))
}

fn sorted(labels: impl Iterator<Item = Name>) -> Vec<Name> {
    let mut labels: Vec<Name> = labels.collect();
    labels.sort_unstable();
    labels.dedup();
    labels
}
