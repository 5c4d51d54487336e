//! Directives that name what is not there, or that say nothing.

use hashbrown::HashSet;
use tinalens_checker::{Name, Net};
use tinalens_grammar::syntax::Declaration;
use tinalens_grammar::{Edit, Keyword, Span, in_backticks, line_at, parse_line, quote};

use crate::finding::Findings;
use crate::words::code;
use crate::{Code, Directive, DirectiveKind, Finding, Format, Link, Located, Location, SourceMap};

pub fn directive_labels(
    directives: &[Directive],
    net: &Net,
    map: &SourceMap,
    format: Format,
    findings: &mut Findings,
) {
    let carried = || net.transitions.iter().filter_map(|t| t.label.as_deref());
    let known: HashSet<&str> = carried().collect();
    let faults: HashSet<&Name> =
        directives.iter().flat_map(Directive::faults).map(|l| &l.value).collect();
    for directive in directives {
        for Located { value: label, location } in
            directive.faults().iter().chain(directive.hidden())
        {
            if !known.contains(label.as_str()) {
                findings.push_with(Code::UnknownLabel, || {
                    names_a_transition(label, location, net, map, format).unwrap_or_else(|| {
                        let message = format!("No transition has the label {}.", code(label));
                        let finding = Finding::new(Code::UnknownLabel, location.clone(), message);
                        finding.suggesting(label, carried(), quote)
                    })
                });
            }
        }
        let hidden = directive.hidden();
        for Located { value, location } in hidden.iter().filter(|l| faults.contains(&l.value)) {
            let message = format!("{} is a fault, and so is never observed anyway.", code(value));
            let edit = match hidden.len() {
                1 => location.file.line_removal(location.span.start),
                _ => location.file.word_removal(location.span),
            };
            let finding = Finding::new(Code::HiddenFault, location.clone(), message);
            findings.push(finding.with_fix("Remove it from `hide`", vec![edit]));
        }
        if let DirectiveKind::Pattern {
            pattern: Link { model: Some(model), location, .. }, ..
        } = &directive.kind
        {
            for label in model.net.labels().iter().filter(|label| !known.contains(label.as_str())) {
                let message =
                    format!("The pattern follows {}, which no transition here has.", code(label));
                findings.push(Finding::new(Code::UnknownLabel, location.clone(), message));
            }
        }
    }
}

/// A directive takes labels, but people write the name of the transition.
fn names_a_transition(
    name: &Name,
    location: &Location,
    net: &Net,
    map: &SourceMap,
    format: Format,
) -> Option<Finding> {
    let transition = net.transition_ids().find(|&t| net[t].name == *name)?;
    let finding = |remedy: String| {
        let message =
            format!("{} is a transition, and the directive needs a label. {remedy}", code(name));
        Finding::new(Code::UnknownLabel, location.clone(), message)
    };
    let edit = labelling(name, &map.transition(transition), location, format);
    let title = format!("Give {} the label {}", code(name), code(name));
    let relabel =
        |finding: Finding| edit.into_iter().fold(finding, |f, edit| f.with_fix(&title, vec![edit]));
    Some(match &net[transition].label {
        None => relabel(finding("It has none.".into())),
        Some(label) => {
            let carriers = net.transitions.iter().filter(|t| t.label.as_ref() == Some(label));
            let remedy = match carriers.count() {
                1 => format!("Its label is {}.", code(label)),
                _ => format!("Its label is {}, which other transitions have too.", code(label)),
            };
            finding(remedy).with_replacement(&quote(label))
        }
    })
}

/// The edit to the file of the directive that gives an unlabelled transition its name as a label.
fn labelling(
    name: &Name,
    declared: &Location,
    directive: &Location,
    format: Format,
) -> Option<Edit> {
    let (file, name) = (&directive.file, quote(name));
    if format == Format::Script {
        let last = file.text.trim_end().len() as u32;
        return Some(file.line_after(last, &format!("lb {name} {name}")));
    }
    let span = line_at(&file.text, declared.span.start);
    let line = parse_line(&file.text, span);
    match (format, line.keyword?.0, line.declaration?) {
        (Format::Net, Keyword::Tr, Declaration::Transition { label: Some(empty), .. }) => {
            Some(Edit::new(empty.span, name))
        }
        (Format::Net, Keyword::Tr, _) => {
            Some(Edit::new(Span::at(declared.span.end), format!(" : {name}")))
        }
        (Format::Net, Keyword::Pl | Keyword::Pr | Keyword::Pxl, _) => {
            Some(file.line_after(declared.span.start, &format!("tr {name} : {name}")))
        }
        // Only the long form of the line has a label, and it has an anchor after the name too.
        (
            Format::Drawing,
            Keyword::DrawnTransition,
            Declaration::Transition { label: None, interval, .. },
        ) => {
            let (start, end) =
                (interval?.span.start, line.comment.map_or(span.end, |comment| comment.start));
            let rest = file.text[Span { start, end }].trim_end();
            Some(Edit::new(Span::new(0, rest.len()).shifted(start), format!("c {rest} {name} s")))
        }
        (Format::Drawing, _, Declaration::Transition { label: Some(empty), .. }) => {
            Some(Edit::new(empty.span, name))
        }
        _ => None,
    }
}

pub fn no_common_label(Link { written, location, .. }: &Link, findings: &mut Findings) {
    let name = in_backticks(written);
    let message =
        format!("{name} shares no label with this net, so the two only run side by side.");
    let edit = location.file.line_removal(location.span.start);
    let finding = Finding::new(Code::NoCommonLabel, location.clone(), message);
    findings.push(finding.with_fix("Remove the directive", vec![edit]));
}

#[cfg(test)]
mod tests {
    use expect_test::expect;
    use tinalens_grammar::apply_edits;

    use crate::testing::{check_findings_beside, check_fix, load_files};

    #[test]
    fn what_a_directive_names_must_exist() {
        let files = [
            ("watch.net", "tr alarm : a"),
            ("alone.net", "tr t : z"),
            ("broken.net", "pl p\npl q\ntr t [2,1]"),
            ("notes.txt", "my secret"),
        ];
        check_findings_beside(
            files,
            expect![[r#"
                #@ fault leek f
                         ^^^^ unknown-label: No transition has the label `leek`. Did you mean `leak`?
                #@ hide f
                        ^ hidden-fault: `f` is a fault, and so is never observed anyway.
                #@ product wacth.net
                           ^^^^^^^^^ unknown-file: Cannot read `wacth.net`: there is no such file. Did you mean `watch.net`?
                #@ product watch.net never alram
                                           ^^^^^ unknown-node: watch.net has no transition `alram`. Did you mean `alarm`?
                #@ product alone.net
                           ^^^^^^^^^ no-common-label: `alone.net` shares no label with this net, so the two only run side by side.
                #@ pattern alone.net
                           ^^^^^^^^^ unknown-label: The pattern follows `z`, which no transition here has.
                #@ pattern broken.net
                           ^^^^^^^^^^ broken-file: `broken.net` has errors.
                #@ product notes.txt
                           ^^^^^^^^^ broken-file: `notes.txt` is not a net, or most of its lines have errors.
                #@ allow dead-lock
                         ^^^^^^^^^ unknown-code: `dead-lock` is not a diagnostic code. Did you mean `deadlock`?
                #@ hid a
                   ^^^ unknown-directive: The directives are `fault`, `hide`, `product`, `pattern`, `assert`, `verify`, `latency` and `allow`; this line is read as a comment.
                tr t : leak
                tr u : f
                tr v : a
            "#]],
        );
    }

    #[test]
    fn a_fault_is_labelled_in_a_drawing_and_in_a_script() {
        for (path, before, after) in [
            ("a.ndr", "#@ fault f\nt 1 1 f 0 w n\n", "#@ fault f\nt 1 1 f c 0 w n f s\n"),
            ("untitled", "#@ fault f\nsource c.net\n", "#@ fault f\nsource c.net\nlb f f\n"),
        ] {
            let findings = |text| load_files([(path, text), ("c.net", "tr f")]).findings;
            assert_eq!(apply_edits(before, &findings(before)[0].fixes[0].edits), after);
            assert_eq!(findings(after), []);
        }
    }

    #[test]
    fn fixes() {
        check_fix("#@ fault leek\ntr t : leak", "#@ fault leak\ntr t : leak");
        check_fix("#@ fault slip\ntr slip : f", "#@ fault f\ntr slip : f");
        check_fix("#@ fault slip\ntr slip [1,2] -> p", "#@ fault slip\ntr slip : slip [1,2] -> p");
        check_fix("#@ hide t\npl p t ->", "#@ hide t\npl p t ->\ntr t : t");
        check_fix("# @ fault f\ntr t : f", "#@ fault f\ntr t : f");
        check_fix("#@ fault f\n#@ hide f\ntr t : f", "#@ fault f\ntr t : f");
        check_fix(
            "#@ fault f\n#@ hide f g\ntr t : f\ntr u : g",
            "#@ fault f\n#@ hide g\ntr t : f\ntr u : g",
        );
    }
}
