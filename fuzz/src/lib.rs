//! What must hold of any input. `docs/development.md` tells how to run the targets.

use std::sync::Arc;

use tinalens::analysis::{
    FileJson, Graph, GraphFormat, GraphOf, Outcome, PageRequest, behaviour_checks,
    directive_checks, reports,
};
use tinalens::ide;
use tinalens::model::write::{system_to_dot, system_to_net, system_to_pnml};
use tinalens::model::{Finding, Model, Source, formula, log, scenario};
use tinalens_checker::{Abstraction, Budget, Control, Ending, Step, TimedRun};
use tinalens_grammar::{Span, apply_edits};

/// What directives and scripts may name.
const FILES: [(&str, &str); 4] = [
    ("o", "pl w (1)\ntr see : a w -> w\ntr late [3,w[ w?1 ->"),
    ("m", "pl s (1)\ntr one : f s -> found\ntr more : f found -> found"),
    ("s", "load o\ndup\nsync 2"),
    ("l.ltl", "op both x y = x /\\ y;\ninfix 1 x then y = [] (x => <> y);\n<> T;"),
];

/// What formulas, scenarios and logs speak of.
const NET: &str = "pl p : r (1)\ntr t : a [1,2] p -> q\ntr u : a q -> p\ntr {v 1} : b\npxl x y";

/// Reading never panics, and what is read can be shown, mended, formatted and written.
pub fn read(name: &str, bytes: &[u8]) {
    let Some(model) = load(name, bytes) else { return };
    model.findings.iter().for_each(lies_in_its_text);
    let text = &model.source.text;
    let offset = text.floor_char_boundary(
        bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() % (text.len() + 1),
    );
    use_in_an_editor(&model, &[], offset as u32);

    if let Some(tidy) = model.formatted() {
        let tidy = load(name, &tidy).expect("formatting keeps the encoding");
        assert!(
            tidy.formatted().is_none()
                && tidy.net == model.net
                && tidy.relations() == model.relations()
        );
    }
    assert_eq!(model.system().is_some(), model.net_error.is_none());
    model.layout();
    model.components();
    if let Some(system) = model.system().filter(|system| system.transitions.len() < 1000) {
        system_to_dot(system, &model.annotations());
        for (name, written) in
            [("b.net", system_to_net(system, &[])), ("b.pnml", system_to_pnml(system, &[]))]
        {
            let Ok(written) = written else { continue };
            let copy = Model::load(Source::new(Some(name.into()), written), &[]);
            match &copy.net_error {
                Some(error) => assert_eq!(error.code.as_str(), "limit-exceeded"),
                None => assert_eq!(copy.relations(), model.relations()),
            }
        }
    }
}

/// A formula is either ready to be checked or has an error, and its text alone means the same.
pub fn formulas(bytes: &[u8]) {
    let Ok(source) = Source::decode(Some("a.ltl".into()), bytes) else { return };
    let net = &load("a.net", NET.as_bytes()).unwrap().net;
    let read = |source| {
        let mut reader = formula::Reader::new(net, &FILES);
        reader.read(source);
        reader.finish()
    };
    let all = read(source);
    all.findings.iter().for_each(lies_in_its_text);
    let has_error = all.findings.iter().any(Finding::is_error);
    assert!(has_error || all.requirements.iter().all(|requirement| requirement.formula.is_some()));
    if let [only] = &all.requirements[..]
        && !has_error
        && only.location.span.start == 0
    {
        assert_eq!(read(Source::new(None, only.text.clone())).requirements, all.requirements);
    }
}

/// What is read of a scenario can be written, and is read back as the same firings.
pub fn scenarios(bytes: &[u8]) {
    let Ok(source) = Source::decode(None, bytes) else { return };
    let net = &load("a.net", NET.as_bytes()).unwrap().net;
    let read = scenario::read(&Arc::new(source), net);
    read.error.iter().for_each(lies_in_its_text);
    let step = |step: &scenario::Step| Step { date: step.date.unwrap_or_default(), set: step.set };
    let ending = read.until.map_or(Ending::Ends, Ending::WaitsUntil);
    let written =
        scenario::write(net, &TimedRun::new(read.steps.iter().map(step).collect(), ending));
    let copy = scenario::read(&Arc::new(Source::new(None, written)), net);
    assert!(copy.steps.iter().map(|step| step.set).eq(read.steps.iter().map(|step| step.set)));
}

/// A log gives observations in the order of their dates, then at most one error.
pub fn logs(bytes: &[u8]) {
    let mut read: Vec<_> = log::Reader::new(bytes, ["a", "b", "1"].map(Into::into)).collect();
    read.pop_if(|last| last.is_err());
    let observations: Vec<_> = read.into_iter().map(Result::unwrap).collect();
    assert!(observations.is_sorted_by(|a, b| a.line < b.line && a.date <= b.date));
}

/// Every analysis ends within a small budget, with findings that can be shown.
pub fn check(bytes: &[u8]) {
    let Some(model) = load("a.tpn", bytes).filter(|model| model.net.transitions.len() < 100) else {
        return;
    };
    let budget = Budget {
        max_classes: Some(200),
        max_memory: Some(1 << 20),
        threads: Some(1),
        deadline: None,
    };
    let control = Control { budget, ..Control::default() };
    let checks = directive_checks(&model).into_iter().chain(behaviour_checks(&model));
    let outcomes: Vec<Outcome> = checks.map(|check| check.run(&model, &control)).collect();
    let found = reports(&outcomes, &model);
    FileJson::new(&model.source, &found);
    for report in &found {
        lies_in_its_text(&report.finding);
        report.run.iter().for_each(|run| _ = run.view(&|_| ()));
        let sensors = report.question.as_ref().filter(|_| !report.echo);
        if let Some(fix) =
            sensors.and_then(|question| question.sensors(&model, &control).ok()?.fix(&model))
        {
            let mended =
                Source::new(Some("a.tpn".into()), apply_edits(&model.source.text, &fix.edits));
            assert!(Model::load(mended, &FILES).net_error.is_none());
        }
    }
    use_in_an_editor(&model, &outcomes, 3);
    if let Ok(mut graph) =
        Graph::explore(Arc::clone(&model), GraphOf::Net, Abstraction::Strong, &control)
    {
        graph.mark_post_fault(&control);
        graph.page(&PageRequest::default(), &model, &|_| ());
        graph.export(GraphFormat::Dot, &mut std::io::sink(), &control).unwrap();
    }
}

fn load(name: &str, bytes: &[u8]) -> Option<Arc<Model>> {
    Some(Arc::new(Model::load(Source::decode(Some(name.into()), bytes).ok()?, &FILES)))
}

fn lies_in_its_text(finding: &Finding) {
    finding
        .related
        .iter()
        .map(|related| &related.location)
        .chain([&finding.location])
        .for_each(|site| _ = site.text());
    finding.fixes.iter().for_each(|fix| _ = apply_edits(&finding.location.file.text, &fix.edits));
}

fn use_in_an_editor(model: &Arc<Model>, outcomes: &[Outcome], offset: u32) {
    let (all, offset) = (
        Span::new(0, model.source.text.len()),
        model.source.text.floor_char_boundary(offset as usize) as u32,
    );
    let found = reports(outcomes, model);
    ide::hover(model, outcomes, offset);
    ide::completions(model, &FILES, offset);
    ide::signature(model, offset);
    ide::definition(model, offset);
    ide::references(model, offset);
    ide::selection_ranges(model, &ide::folds(model), offset);
    ide::document_symbols(model);
    ide::semantic_tokens(model, all);
    ide::inlay_hints(model, outcomes, all);
    ide::lenses(model, outcomes, &found, |_| None);
    ide::code_actions(model, &found, all, |_| None);
    ide::net_view(model, offset, 5, |_| ());
    _ = ide::rename(model, offset, "n", &FILES, &[]);
}
