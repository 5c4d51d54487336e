//! Declares a label or a transition as a fault.

use hashbrown::{HashMap, HashSet};
use tinalens_checker::{Name, Net, TransitionId};
use tinalens_grammar::syntax::Declaration;
use tinalens_grammar::{Edit, Span, line_at, parse_line, quote};

use super::line::{CursorLine, add_directive};
use crate::model::words::{code, count, names};
use crate::model::{DirectiveKind, Fix, Format, Model};

/// What a user may want to declare: a label, or a transition that has none.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FaultCandidate {
    pub name: Name,
    pub is_label: bool,
    pub detail: String,
}

/// `None` if the label is a fault already.
pub fn declare_fault(model: &Model, label: &str) -> Option<Edit> {
    let is_new = model.has_lines() && model.faults().all(|fault| fault.value != label);
    is_new.then(|| add_directive(model, &format!("fault {}", quote(label))))
}

/// The label that stands for the transition, and the edits that give it that label if it has none
/// and declare it. `None` if the file cannot be edited so.
pub fn declare_transition(model: &Model, transition: TransitionId) -> Option<(Name, Vec<Edit>)> {
    let net = &model.net;
    if !model.has_lines() {
        return None;
    } else if let Some(label) = &net[transition].label {
        return Some((label.clone(), declare_fault(model, label).into_iter().collect()));
    }
    // A label that another net carries would synchronise the two.
    let nets = [model].into_iter().chain(model.linked().map(|other| &**other));
    let labels: HashSet<Name> = nets.flat_map(|model| model.net.labels()).collect();
    let name = &net[transition].name;
    let numbered = (2..).map(|number| Name::from(format!("{name}_{number}")));
    let label = [name.clone()].into_iter().chain(numbered).find(|new| !labels.contains(new))?;
    let mut edits = vec![declare_fault(model, &label)].into_iter().flatten().collect::<Vec<_>>();
    for member in firing_together(net, transition) {
        edits.push(labelling(model, member, &label)?);
    }
    Some((label, edits))
}

/// Those whose names suggest a fault come first. What is declared already is left out.
pub fn fault_candidates(model: &Model) -> Vec<FaultCandidate> {
    let net = &model.net;
    let mut carriers: HashMap<&Name, Vec<&Name>> = HashMap::new();
    for transition in &net.transitions {
        if let Some(label) = &transition.label {
            carriers.entry(label).or_default().push(&transition.name);
        }
    }
    model.faults().for_each(|fault| _ = carriers.remove(&fault.value));
    let mut candidates = Vec::new();
    for transition in &net.transitions {
        let (name, detail) = match &transition.label {
            Some(label) => match carriers.remove(label) {
                Some(carriers) => (label, format!("the label of {}", names(carriers, "and"))),
                None => continue,
            },
            None if model.has_lines() => (&transition.name, "a transition without a label".into()),
            None => continue,
        };
        let is_label = transition.label.is_some();
        candidates.push(FaultCandidate { name: name.clone(), is_label, detail });
    }
    candidates.sort_by_cached_key(|candidate| {
        let name = candidate.name.to_lowercase();
        let stems = ["fail", "fault", "error", "leak", "los", "stuck", "crash", "break", "broken"];
        !(is_named_like_a_fault(&name) || stems.iter().any(|stem| name.contains(stem)))
    });
    candidates
}

/// "Declare as fault", for the transition that is named at the cursor or declared on its line.
pub(super) fn declaration_at(model: &Model, offset: u32) -> Option<Fix> {
    let line = CursorLine::at(model, offset)?;
    let subject = match parse_line(&model.source.text, line.span).declaration {
        Some(Declaration::Transition { name, .. }) => Some(name.span.start),
        _ => None,
    };
    let transition = [offset].into_iter().chain(subject).find_map(|offset| {
        model.map.transitions_of(model.map.occurrence_at(offset)?.symbol).next()
    })?;
    let (label, edits) = declare_transition(model, transition).filter(|(_, e)| !e.is_empty())?;
    let carriers = model.net.transitions.iter().filter(|t| t.label.as_ref() == Some(&label));
    let title = match carriers.count() {
        0 | 1 => "Declare as fault".into(),
        all => {
            format!(
                "Declare as fault: all {} labelled {}",
                count(all as u64, "transition"),
                code(&label)
            )
        }
    };
    Some(Fix { title, edits })
}

/// The first use of each label that is named like a fault, and that no directive names.
pub(super) fn likely_faults(model: &Model) -> impl Iterator<Item = (Span, &str)> {
    let followed = model.directives.iter().filter_map(|directive| match &directive.kind {
        DirectiveKind::Pattern { pattern, .. } => pattern.model.as_ref(),
        _ => None,
    });
    let mut settled: HashSet<&str> =
        model.faults().chain(model.hidden()).map(|l| l.value.as_str()).collect();
    settled.extend(
        followed.flat_map(|pattern| &pattern.net.transitions).filter_map(|t| t.label.as_deref()),
    );
    let labels = model.net.transitions.iter().filter_map(|transition| transition.label.as_deref());
    (labels.filter(move |label| is_named_like_a_fault(label) && settled.insert(label))).filter_map(
        |label| {
            let site = model.map.label(label).filter(|site| site.is_in(&model.source))?;
            model.has_lines().then_some((site.span, label))
        },
    )
}

fn is_named_like_a_fault(label: &str) -> bool {
    let Some(rest) = label.strip_prefix(['f', 'F']) else { return false };
    rest.trim_start_matches('_').bytes().all(|byte| byte.is_ascii_digit())
        || rest.get(..4).is_some_and(|stem| stem.eq_ignore_ascii_case("ault"))
}

/// The transition and all that firing sets join to it, which must have one label.
fn firing_together(net: &Net, transition: TransitionId) -> Vec<TransitionId> {
    let shared: Vec<_> = net.sets.iter().filter(|set| set.members.len() > 1).collect();
    let (mut found, mut next) = (vec![transition], 0);
    while let Some(&member) = found.get(next) {
        next += 1;
        for partner in
            shared.iter().filter(|s| s.members.contains(&member)).flat_map(|s| &s.members)
        {
            if !found.contains(partner) {
                found.push(*partner);
            }
        }
    }
    found
}

/// On the line that declares the transition, unless a later line would undo that.
fn labelling(model: &Model, transition: TransitionId, label: &str) -> Option<Edit> {
    let (source, text) = (&model.source, &model.source.text);
    let (mut line, mut is_plain) = (None, model.format != Format::Script);
    let symbol = model.map.transition_symbols(transition)[0];
    for occurrence in model.map.occurrences_of(symbol) {
        let site = model.map.location(occurrence);
        let span = Some(site.span.start).filter(|_| site.is_in(source)).map(|at| line_at(text, at));
        match span.and_then(|span| parse_line(text, span).declaration) {
            Some(Declaration::Transition { name, label: None, .. }) => {
                line = line.or(span.map(|span| (name.span, span)))
            }
            Some(Declaration::Transition { .. } | Declaration::Label { .. }) => is_plain = false,
            _ => {}
        }
    }
    match (model.format, line.filter(|_| is_plain)) {
        // `t X Y NAME EFT LFT ANCHOR` becomes `t X Y NAME ANCHOR EFT LFT ANCHOR LABEL ANCHOR`.
        (Format::Drawing, Some((name, line))) => {
            let fields: Vec<&str> =
                text[Span { start: name.end, ..line }].split_whitespace().collect();
            let [earliest, latest, anchor] = fields[..] else { return None };
            let written = format!(" n {earliest} {latest} {anchor} {} s", quote(label));
            Some(Edit::new(Span { start: name.end, ..line }, written))
        }
        (Format::Drawing, None) => None,
        (_, Some((name, _))) => Some(Edit::new(Span::at(name.end), format!(" : {}", quote(label)))),
        (_, None) => {
            let line = format!("lb {} {}", quote(&model.net[transition].name), quote(label));
            Some(source.line_after(text.trim_end().len() as u32, &line))
        }
    }
}

#[cfg(test)]
mod tests {
    use tinalens_grammar::apply_edits;

    use super::*;
    use crate::testing::{cursor, load, load_files};

    #[test]
    fn a_fault_is_declared_below_the_opening_comment() {
        for (before, after) in [
            ("tr t : f\r\n", "#@ fault f\r\ntr t : f\r\n"),
            ("# A net.\ntr t : f", "# A net.\n#@ fault f\ntr t : f"),
            ("tr t : f\nnet n", "tr t : f\nnet n\n#@ fault f"),
        ] {
            assert_eq!(apply_edits(before, &[declare_fault(&load(before), "f").unwrap()]), after);
            assert_eq!(declare_fault(&load(after), "f"), None);
        }
    }

    #[test]
    fn any_transition_can_be_declared_and_gets_a_label_if_it_needs_one() {
        for (path, marked, after) in [
            ("a.net", "tr t : a [1,2] p$0 ->", "#@ fault a\ntr t : a [1,2] p ->"),
            ("a.net", "tr {a b} [1,2] p ->$0", "#@ fault {a b}\ntr {a b} : {a b} [1,2] p ->"),
            ("a.net", "tr u : t\ntr t$0", "#@ fault t_2\ntr u : t\ntr t : t_2"),
            ("a.net", "pl p (1) -> t$0\n", "#@ fault t\npl p (1) -> t\nlb t t\n"),
            ("a.net", "tr t$0\ntr u\npxl t u", "#@ fault t\ntr t : t\ntr u : t\npxl t u"),
            ("a.tpn", "tr t$0\ndup\nmerge 2", "#@ fault {t.1}\ntr t\ndup\nmerge 2\nlb {t.1} {t.1}"),
            ("a.ndr", "t 1 2 t$0 0 w ne\n", "#@ fault t\nt 1 2 t n 0 w ne t s\n"),
        ] {
            let (text, offset) = cursor(marked);
            let fix = declaration_at(&load_files([(path, &text)]), offset).expect(marked);
            assert_eq!(apply_edits(&text, &fix.edits), after);
            let declared = load_files([(path, after)]);
            assert!(declared.findings.iter().all(|finding| !finding.is_error()), "{after}");
        }
        assert_eq!(declaration_at(&load("#@ fault f\ntr t : f"), 15), None);
        let shared = declaration_at(&load("tr t : a\ntr u : a"), 0).unwrap();
        assert_eq!(shared.title, "Declare as fault: all 2 transitions labelled `a`");
    }

    #[test]
    fn likely_candidates_come_first() {
        let model = load("#@ fault g\ntr a : go\ntr b : go\ntr c : g\ntr pump_fails\ntr d : f1");
        let listed =
            fault_candidates(&model).into_iter().map(|c| format!("{}: {}", c.name, c.detail));
        let expected = [
            "pump_fails: a transition without a label",
            "f1: the label of `d`",
            "go: the label of `a` and `b`",
        ];
        assert_eq!(listed.collect::<Vec<_>>(), expected);
    }
}
