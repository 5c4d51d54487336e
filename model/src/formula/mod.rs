//! From the text of formulas to what the checker verifies: names, definitions and `.ltl` files.
//!
//! ```
//! use tinalens_model::formula::Reader;
//! use tinalens_model::{Model, Source};
//!
//! let model = Model::load(Source::new(None, "pl idle (1)\ntr go idle -> busy".into()), &[]);
//! let mut reader = Reader::new(&model.net, &[]);
//! reader.read(Source::new(None, "op safe p = [] (p <= 1); safe busy;".into()));
//! let formulas = reader.finish();
//! assert!(formulas.findings.is_empty() && formulas.requirements[0].formula.is_some());
//! ```

mod expand;
mod files;
mod names;
mod reading;
mod resolve;
#[cfg(test)]
mod tests;

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use hashbrown::HashMap;
use tinalens_checker::temporal::{Formula, Term};
use tinalens_checker::{Name, Net, TransitionId};
use tinalens_grammar::formula::{self, Command, Commands, Fixity, Remainder, Scope, Tree};
use tinalens_grammar::{Edit, Problem, Span, TokenKind, unquote};

use self::expand::{Expander, Leaf};
use self::files::Sourcing;
use self::names::Names;
pub(crate) use self::names::Subject;
use crate::format::holds_formulas;
use crate::limits::{MAX_FINDINGS_PER_CODE, MAX_FORMULAS};
use crate::{Code, Files, Finding, Location, Source};

/// A formula that a user asks to have checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requirement {
    /// As written, on one line, without comments and the final `;`.
    pub text: String,
    pub location: Location,
    /// `None` if it cannot be checked, which an error on it or on the net explains.
    pub formula: Option<Formula>,
    /// The formula in words, as a sentence with names in backticks. Empty if there is no formula.
    pub reading: String,
    /// What `assert FORMULA "yes" "no"` says if the formula holds, and if it does not.
    pub messages: Option<[String; 2]>,
    premises: Vec<(Term, Location)>,
}

/// All that a [`Reader`] has read.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Formulas {
    /// In the order of reading.
    pub requirements: Vec<Requirement>,
    pub findings: Vec<Finding>,
    /// Every file that was named, whether or not it could be read.
    pub dependencies: Vec<PathBuf>,
}

/// Reads formulas about one net.
pub struct Reader<'a> {
    files: &'a dyn Files,
    names: Names<'a>,
    /// Whether the net has all its names, so that another is an error.
    is_whole: bool,
    definitions: HashMap<Name, (Fixity, Leaf)>,
    expander: Expander,
    sourcing: Sourcing,
    mentions: Vec<Mention>,
    /// The formulas that files have asked for.
    checks: usize,
    /// With those that are past the limit of the list.
    errors: usize,
    read: Formulas,
}

/// Where a formula names a node or a label.
pub(crate) struct Mention {
    pub name: Name,
    pub subject: Subject,
    pub location: Location,
}

/// The transitions that have this label, or else the one of this name. An error is a sentence.
pub fn event(net: &Net, name: &str) -> Result<Vec<TransitionId>, String> {
    let mut reader = Reader::new(net, &[]);
    let transitions =
        reader.read_event(name, &Arc::new(Source::new(None, String::new())).at(Span::at(0)));
    let error = reader.read.findings.into_iter().find(Finding::is_error);
    error.map_or(Ok(transitions), |error| Err(error.message))
}

impl<'a> Reader<'a> {
    /// In a composed net, `p` also stands for `{p.1}` if only one copy has that node.
    pub fn new(net: &'a Net, files: &'a dyn Files) -> Self {
        Self::of_model(net, files, true)
    }

    /// For a file of formulas on its own. No name is looked up, so only the syntax is checked.
    pub fn without_net(files: &'a dyn Files) -> Self {
        static EMPTY: LazyLock<Net> = LazyLock::new(Net::default);
        Self::of_model(&EMPTY, files, false)
    }

    pub(crate) fn of_model(net: &'a Net, files: &'a dyn Files, is_whole: bool) -> Self {
        Self {
            files,
            names: Names::new(net),
            is_whole,
            definitions: HashMap::new(),
            expander: Expander::default(),
            sourcing: Sourcing::default(),
            mentions: Vec::new(),
            checks: 0,
            errors: 0,
            read: Formulas::default(),
        }
    }

    /// Reads the commands of an `.ltl` file, or a formula alone. Definitions last for later calls.
    pub fn read(&mut self, source: Source) {
        self.run(&Arc::new(source));
        self.sourcing.has_quit = false;
    }

    pub fn finish(self) -> Formulas {
        self.read
    }

    /// Reads the one formula of an `#@ assert`, and adds one requirement.
    pub(crate) fn read_assertion(&mut self, Location { file, span }: &Location) {
        let parsed = formula::parse(&file.text, *span, self);
        self.require(file, *span, parsed, None);
    }

    pub(crate) fn take_requirements(&mut self) -> Vec<Requirement> {
        std::mem::take(&mut self.read.requirements)
    }

    pub(crate) fn take_mentions(&mut self) -> Vec<Mention> {
        std::mem::take(&mut self.mentions)
    }

    fn commands(&mut self, file: &Arc<Source>) {
        let text = &file.text;
        let mut commands = Commands::new(text).skipping_remarks(is_for_selt(file));
        while !self.sourcing.has_quit && !self.expander.is_spent() {
            let command = commands.read(self);
            for remainder in commands.take_remainders() {
                self.note_remainder(file, remainder);
            }
            let Some(command) = command else { break };
            match command {
                Command::Check { span, .. } if self.checks >= MAX_FORMULAS => {
                    let message =
                        format!("There are more than the limit of {MAX_FORMULAS} formulas.");
                    self.report(Finding::new(Code::LimitExceeded, file.at(span), message));
                    self.sourcing.has_quit = true;
                }
                Command::Check { span, formula, messages } => {
                    self.checks += 1;
                    self.require(file, span, formula, messages.map(|m| m.map(|m| text[m].into())));
                }
                Command::Define(definition) => {
                    let leaf = self.define(file, definition.body, &definition.parameters);
                    let name = Name::new(unquote(&text[definition.name]));
                    self.definitions.insert(name, (definition.fixity, leaf));
                }
                Command::Forget { names } => {
                    names.iter().for_each(|&n| _ = self.definitions.remove(&*unquote(&text[n])));
                }
                Command::Source { path } => self.source(&text[path], &file.at(path)),
                Command::Setting => {}
                Command::Quit => self.sourcing.has_quit = true,
                Command::Broken(problem) => self.report(Finding::of_problem(&problem, file, 0)),
            }
        }
    }

    /// `selt` skips what follows a `;` on its line.
    fn note_remainder(&mut self, file: &Arc<Source>, remainder: Remainder) {
        match remainder {
            Remainder::Command { gap, first } if is_for_selt(file) && self.has_room() => {
                let message = "`selt` skips what follows a `;` on its line, and so this command.";
                let edit = Edit::new(gap, file.line_end());
                let finding = Finding::new(Code::NotTina, file.at(first), message);
                self.report(finding.with_fix("Move it to a line of its own", vec![edit]));
            }
            Remainder::Skipped(span) => {
                let message = "As in `selt`, this is skipped: it follows a `;` on its line, and \
                    is no formula about the net.";
                let edit = Edit::new(Span::at(span.start), "# ");
                let finding = Finding::new(Code::AmbiguousFormula, file.at(span), message);
                self.report(finding.with_fix("Make it a comment", vec![edit]));
            }
            _ => {}
        }
    }

    fn require(
        &mut self,
        file: &Arc<Source>,
        span: Span,
        parsed: Result<Tree, Problem>,
        messages: Option<[String; 2]>,
    ) {
        let location = file.at(parsed.as_ref().map_or(span, Tree::span));
        let mut requirement = Requirement { messages, ..Requirement::unread(location) };
        if let Some(body) = self.resolve(file, parsed, &[]) {
            match self.expander.formula(&body) {
                Ok((formula, premises)) => {
                    requirement.formula = Some(formula);
                    requirement.premises = premises;
                    requirement.reading = reading::read_out(&body);
                }
                Err(finding) => self.report(*finding),
            }
        }
        self.read.requirements.push(requirement);
    }

    fn define(
        &mut self,
        file: &Arc<Source>,
        body: Result<Tree, Problem>,
        parameters: &[Span],
    ) -> Leaf {
        let Some(body) = self.resolve(file, body, parameters) else { return Leaf::Broken };
        self.expander.define(body, parameters.len()).unwrap_or_else(|finding| {
            self.report(*finding);
            Leaf::Broken
        })
    }

    /// Whether one more finding is worth making.
    fn has_room(&self) -> bool {
        self.read.findings.len() < 2 * MAX_FINDINGS_PER_CODE
    }

    fn report(&mut self, finding: Finding) {
        // However many warnings there are, the first error is listed, and so is a limit.
        let is_needed = finding.is_error() && self.errors == 0
            || finding.code == Code::LimitExceeded && self.expander.is_spent();
        self.errors += usize::from(finding.is_error());
        if self.has_room() || is_needed {
            self.read.findings.push(finding);
        }
    }
}

/// A directive is a comment to Tina, so only an `.ltl` file has to suit `selt`.
fn is_for_selt(file: &Source) -> bool {
    file.path.as_deref().is_some_and(holds_formulas)
}

impl Scope for Reader<'_> {
    fn is_atom(&self, name: &str) -> bool {
        self.names.has(name)
    }

    fn is_whole(&self) -> bool {
        self.is_whole
    }

    fn fixity(&self, name: &str) -> Option<Fixity> {
        self.definitions.get(name).map(|&(fixity, _)| fixity)
    }
}

impl Requirement {
    /// The left side of this implication, if it is written in the formula itself.
    pub fn premise(&self, implication: Term) -> Option<&Location> {
        self.premises.iter().find(|(term, _)| *term == implication).map(|(_, location)| location)
    }

    pub(crate) fn unread(location: Location) -> Self {
        let source = &location.file.text;
        let (mut text, mut end) = (String::new(), None);
        for token in formula::tokens(source, location.span).filter(|t| t.kind != TokenKind::Comment)
        {
            text += if end.is_some_and(|end| end < token.span.start) { " " } else { "" };
            text += &source[token.span];
            end = Some(token.span.end);
        }
        let (reading, premises) = Default::default();
        Self { text, location, formula: None, reading, messages: None, premises }
    }
}

/// Requirements are equal if they ask the same in the same words, wherever they stand.
impl PartialEq for Requirement {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.formula == other.formula && self.messages == other.messages
    }
}
