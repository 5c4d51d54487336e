//! Looks up the names of a formula: among the parameters, then the definitions, then the net.

use std::sync::Arc;

use tinalens_checker::{Name, TransitionId};
use tinalens_grammar::formula::{
    Form, Node, NodeId, Qualifier, Tree, Unary, loose_prefixes, quote_name, surprises,
};
use tinalens_grammar::{Problem, Span, in_backticks, quote, unquote};

use super::expand::{Body, Leaf};
use super::names::Meaning;
use super::{Mention, Reader, is_for_selt};
use crate::words::{code, names, sentence};
use crate::{Code, Finding, Location, Source};

impl Reader<'_> {
    /// `None` if the formula is broken, or uses a name or a definition that is.
    pub(super) fn resolve(
        &mut self,
        file: &Arc<Source>,
        parsed: Result<Tree, Problem>,
        parameters: &[Span],
    ) -> Option<Body> {
        let tree = parsed.map_err(|why| self.report(Finding::of_problem(&why, file, 0))).ok()?;
        let ambiguous = surprises(&file.text, &tree).into_iter();
        let refused = loose_prefixes(&file.text, &tree, is_for_selt(file)).into_iter();
        let ambiguous = ambiguous.map(|surprise| (Code::AmbiguousFormula, surprise));
        for (code, surprise) in ambiguous.chain(refused.map(|surprise| (Code::NotTina, surprise))) {
            let (location, message) = (file.at(surprise.span), sentence(&surprise.message));
            let finding = Finding::new(code, location, message);
            let repairs = surprise.repairs.into_iter();
            self.report(repairs.fold(finding, |f, fix| f.with_fix(fix.title, vec![fix.edit])));
        }
        let parameters: Vec<_> = parameters.iter().map(|&span| unquote(&file.text[span])).collect();
        let leaves: Vec<Leaf> = (tree.nodes().iter())
            .map(|node| {
                let name = unquote(&file.text[node.word]);
                match node.form {
                    Form::Name(None) | Form::Call(_) => {
                        (parameters.iter().rposition(|p| *p == name))
                            .map(Leaf::Parameter)
                            .or_else(|| self.definitions.get(&*name).map(|&(_, leaf)| leaf))
                            .unwrap_or_else(|| self.atom(&name, None, file, node))
                    }
                    Form::Name(qualifier) => self.atom(&name, qualifier, file, node),
                    Form::Constant(_) if node.span == node.word => {
                        self.check_hidden_name(&name, file.at(node.word));
                        Leaf::None
                    }
                    _ => Leaf::None,
                }
            })
            .collect();
        if let Form::Integer(_) = tree[tree.inside(tree.root())].form {
            self.check_hidden_number(file, &tree[tree.inside(tree.root())]);
        }
        for node in tree.nodes() {
            truth_operands(&node.form)
                .for_each(|id| self.check_hidden_number(file, &tree[tree.inside(id)]));
        }
        let is_sound = self.is_whole && !leaves.contains(&Leaf::Broken);
        is_sound.then(|| Body { file: Arc::clone(file), tree, leaves })
    }

    /// The transitions with the label, or else the one with the name. Empty if there is none.
    pub(crate) fn read_event(&mut self, name: &str, location: &Location) -> Vec<TransitionId> {
        let meanings: Vec<_> = self.names.meanings(name, Some(Qualifier::Event)).collect();
        let (subject, transitions) = match meanings.last() {
            Some(meaning @ Meaning::TransitionLabel(all)) => (meaning.subject(), all.to_vec()),
            Some(meaning @ Meaning::Transition(only)) => (meaning.subject(), vec![*only]),
            _ => {
                self.unknown(name, Some(Qualifier::Event), location.clone(), quote);
                return Vec::new();
            }
        };
        if let [Meaning::Transition(namesake), _] = meanings[..]
            && !transitions.contains(&namesake)
        {
            let message = format!(
                "{} is the label here, which the transition of that name does not have.",
                code(name)
            );
            self.report(Finding::new(Code::AmbiguousFormula, location.clone(), message));
        }
        self.mentions.push(Mention { name: name.into(), subject, location: location.clone() });
        transitions
    }

    fn atom(
        &mut self,
        name: &str,
        qualifier: Option<Qualifier>,
        file: &Arc<Source>,
        node: &Node,
    ) -> Leaf {
        let (mut meanings, location) = (self.names.meanings(name, qualifier), file.at(node.word));
        let Some(meaning) = meanings.next() else {
            drop(meanings);
            self.unknown(name, qualifier, location, quote_name);
            return Leaf::Broken;
        };
        let other = meanings.find(|&other| qualifier.is_none() && meaning.differs_from(other));
        drop(meanings);
        let warning = other.map(|other| ambiguous(name, [meaning, other], location.clone()));
        let leaf = self.expander.atom(meaning);
        self.mentions.push(Mention { name: Name::new(name), subject: meaning.subject(), location });
        warning.into_iter().for_each(|warning| self.report(warning));
        leaf
    }

    fn unknown(
        &mut self,
        name: &str,
        qualifier: Option<Qualifier>,
        location: Location,
        spell: fn(&str) -> std::borrow::Cow<'_, str>,
    ) {
        if !self.is_whole {
            return;
        }
        let wanted = match qualifier {
            None => "place, transition or label",
            Some(Qualifier::State) => "place",
            Some(Qualifier::Event) => "transition or label of transitions",
            Some(Qualifier::Label) => "label",
        };
        let (shown, copies) = (code(name), self.names.copies(name));
        let error = |message| Finding::new(Code::UnknownNode, location.clone(), message);
        let finding = if let Some(other) = self.names.meanings(name, None).next() {
            error(format!("{shown} is a {}, and this needs a {wanted}.", other.noun()))
        } else if !copies.is_empty() {
            let message = format!("{shown} could be {}.", names(copies.iter().copied(), "or"));
            copies.iter().take(4).fold(error(message), |f, copy| f.with_replacement(&spell(copy)))
        } else if name.parse::<f64>().is_ok()
            && name.starts_with(|c: char| c.is_ascii_digit())
            && name.contains('.')
        {
            let message = format!("{} is not a whole number.", in_backticks(name));
            Finding::new(Code::Syntax, location.clone(), message)
        } else if let Some(meant) = self.with_operator(name).filter(|_| qualifier.is_none()) {
            let meant = in_backticks(&meant);
            error(format!(
                "The net has no {wanted} {shown}. If that holds an operator, write {meant}."
            ))
        } else {
            let finding = error(format!("The net has no {wanted} {shown}."));
            let mut defined: Vec<&str> =
                self.definitions.keys().take(1000).map(Name::as_str).collect();
            defined.retain(|_| qualifier.is_none());
            defined.sort_unstable();
            let known = defined.into_iter().chain(self.names.all(qualifier));
            finding.suggesting(name, known.take_while(|_| self.has_room()), spell)
        };
        self.report(finding);
    }

    /// Spot writes `GFa` for `[] <> a`, and TLA+ writes `a'` for the next value of `a`. To suggest
    /// the near name `a` would drop the operator.
    fn with_operator(&self, name: &str) -> Option<String> {
        if let Some(plain) = name.strip_suffix('\'').filter(|plain| self.names.has(plain)) {
            return Some(format!("() {}", quote_name(plain)));
        }
        let letters = name.len() - name.trim_start_matches(['G', 'F', 'X']).len();
        let length = (1..=letters.min(8)).find(|&length| self.names.has(&name[length..]))?;
        let (operators, plain) = name.split_at(length);
        let operators = operators.replace('G', "[] ").replace('F', "<> ").replace('X', "() ");
        Some(operators + &quote_name(plain))
    }

    /// `dead` is the constant, even if the net has a place of that name.
    fn check_hidden_name(&mut self, name: &str, location: Location) {
        let Some(hidden) = self.names.meanings(name, None).next() else { return };
        let message = format!(
            "As in `selt`, {} is the constant here, not the {} of that name.",
            code(name),
            hidden.noun()
        );
        let finding = Finding::new(Code::AmbiguousFormula, location, message);
        let finding = match name.starts_with(|first: char| first.is_ascii_digit()) {
            true => finding,
            false => finding.with_replacement(&format!("L.{name}")),
        };
        self.report(finding.with_other_reading(&qualified(name, hidden)));
    }

    /// A number where a truth is wanted is likely meant as the node that has it for a name.
    fn check_hidden_number(&mut self, file: &Arc<Source>, node: &Node) {
        if let Form::Integer(_) = node.form {
            self.check_hidden_name(&file.text[node.word], file.at(node.word));
        }
    }
}

fn truth_operands(form: &Form) -> impl Iterator<Item = NodeId> + use<> {
    let operands = match *form {
        Form::Unary(unary, only) if unary != Unary::Minus => [Some(only), None],
        Form::Binary(binary, left, right) if !binary.takes_numbers() => [Some(left), Some(right)],
        _ => [None, None],
    };
    operands.into_iter().flatten()
}

fn ambiguous(name: &str, [taken, other]: [Meaning<'_>; 2], location: Location) -> Finding {
    let message =
        format!("{} is the {} here, but it is also a {}.", code(name), taken.noun(), other.noun());
    let other = match (taken, other) {
        (Meaning::Transition(_), Meaning::TransitionLabel(_))
        | (Meaning::Place(_), Meaning::PlaceLabel(_)) => format!("L.{}", quote_name(name)),
        _ => qualified(name, other),
    };
    Finding::new(Code::AmbiguousFormula, location, message)
        .with_replacement(&qualified(name, taken))
        .with_other_reading(&other)
}

fn qualified(name: &str, meaning: Meaning<'_>) -> String {
    match meaning {
        Meaning::Place(_) | Meaning::PlaceLabel(_) => format!("S.{}", quote(name)),
        Meaning::Transition(_) | Meaning::TransitionLabel(_) => format!("E.{}", quote(name)),
    }
}
