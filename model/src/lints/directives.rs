//! Directives that name what is not there, or that say nothing.

use std::path::Path;

use hashbrown::HashSet;
use tinalens_checker::{Name, Net};
use tinalens_grammar::{in_backticks, quote, quote_path};

use super::suggest;
use crate::builder::Word;
use crate::finding::Findings;
use crate::format::{Recognised, Unreadable};
use crate::load::Loader;
use crate::words::code;
use crate::{Code, Directive, DirectiveKind, Finding, Link, Located, ReadError};

pub fn directive_labels(directives: &[Directive], net: &Net, findings: &mut Findings) {
    let carried = || net.transitions.iter().filter_map(|t| t.label.as_deref());
    let known: HashSet<&str> = carried().collect();
    let faults: HashSet<&Name> =
        directives.iter().flat_map(Directive::faults).map(|l| &l.value).collect();
    for directive in directives {
        for Located { value: label, location } in
            directive.faults().iter().chain(directive.hidden())
        {
            if !known.contains(label.as_str()) {
                let message = format!("No transition has the label {}.", code(label));
                let finding = Finding::new(Code::UnknownLabel, location.clone(), message);
                suggest(finding, label, carried(), quote, findings);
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

pub fn no_common_label(Link { written, location, .. }: &Link, findings: &mut Findings) {
    let name = in_backticks(written);
    let message =
        format!("{name} shares no label with this net, so the two only run side by side.");
    let edit = location.file.line_removal(location.span.start);
    let finding = Finding::new(Code::NoCommonLabel, location.clone(), message);
    findings.push(finding.with_fix("Remove the directive", vec![edit]));
}

pub fn unknown_file(loader: &mut Loader<'_>, word: &Word<'_>, path: &Path, why: &ReadError) {
    if loader.builder.findings.skips(Code::UnknownFile) {
        return;
    }
    let message = format!("Cannot read {}: {why}.", in_backticks(&word.name()));
    let finding = Finding::new(Code::UnknownFile, loader.builder.at(word.span), message);
    let written = word.name();
    let (folder, name) = written.split_at(written.rfind(['/', '\\']).map_or(0, |at| at + 1));
    let neighbours = match path.parent().filter(|_| *why == ReadError::NotFound) {
        Some(parent) => loader.files.list(parent),
        None => Vec::new(),
    };
    let spell = |meant| quote_path(&format!("{folder}{meant}")).into_owned().into();
    suggest(
        finding,
        name,
        neighbours.iter().map(String::as_str),
        spell,
        &mut loader.builder.findings,
    );
}

/// Says nothing of the content, which may be private.
pub fn no_net(written: &str, file: &Recognised) -> String {
    let name = in_backticks(written);
    match file.refusal {
        Some(Unreadable::LooksLike(what)) => format!("{name} looks like {what}."),
        Some(Unreadable::TooLarge) => format!("{name} is too large."),
        None => format!("{name} is not a net, or most of its lines have errors."),
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_findings_beside, check_fix};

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
                   ^^^ unknown-directive: The directives are `fault`, `hide`, `product`, `pattern` and `allow`; this line is read as a comment.
                tr t : leak
                tr u : f
                tr v : a
            "#]],
        );
    }

    #[test]
    fn fixes() {
        check_fix("#@ fault leek\ntr t : leak", "#@ fault leak\ntr t : leak");
        check_fix("#@ fault f\n#@ hide f\ntr t : f", "#@ fault f\ntr t : f");
        check_fix(
            "#@ fault f\n#@ hide f g\ntr t : f\ntr u : g",
            "#@ fault f\n#@ hide g\ntr t : f\ntr u : g",
        );
    }
}
