//! An open document, with all that is known of it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock, Weak};

use hashbrown::HashMap;

use super::buffers::{Buffer, Buffers};
use super::disk::Stamp;
use super::transport::panic_message;
use super::uri::{Key, is_formula_file};
use crate::analysis::{Invariants, Outcome, Report, SensorOutcome, Trace, reports};
use crate::ide::Action;
use crate::model::formula::Reader;
use crate::model::{Code, Finding, Model, Source};

const MAX_OTHER_RUNS: usize = 16;

pub struct Document {
    pub buffer: Buffer,
    pub model: Arc<Model>,
    /// Whether the buffer, or a file that it names, may differ from what the model has read.
    pub is_dirty: bool,
    /// Counts the times that a check was put off, so that only the last wait ends in one.
    pub postponements: u64,
    /// When the user was last at work in it. See [`super::state::State::visit`].
    pub last_visit: u64,
    /// For a file of formulas, what can be said of it without a net.
    formula_findings: Vec<Finding>,
    /// The other files that were read for it, or tried.
    pub dependencies: Vec<Dependency>,
    pub reports: Arc<Vec<Report>>,
    /// The other files that some of the reports stand in.
    pub reported_in: Vec<Key>,
    pub results: Results,
}

pub struct Dependency {
    pub path: PathBuf,
    /// What was on the disk when it was read.
    pub stamp: Stamp,
    /// As it is written, and without symbolic links.
    keys: [Key; 2],
}

/// What holds for as long as the net and its directives keep their meaning.
pub struct Results {
    /// Unique among all documents, past and present.
    pub generation: u64,
    /// Whether the checks of a save are done, running or queued.
    pub is_checked: bool,
    pub outcomes: Arc<Vec<Outcome>>,
    /// What the panics of checks said.
    pub failures: Vec<String>,
    /// The size of each graph that a lens has built, with the other file that went into it.
    pub computed: HashMap<Action, (String, Option<Key>)>,
    pub sensors: HashMap<Action, Option<SensorOutcome>>,
    /// Empty while they are looked for.
    pub invariants: Option<Arc<OnceLock<Invariants>>>,
    /// The latest runs that no check has made: to a class of a graph, or through a log.
    pub other_runs: Vec<Arc<Trace>>,
    jobs: Vec<Weak<AtomicBool>>,
}

impl Document {
    /// The first refresh reads the text.
    pub fn new(buffer: Buffer) -> Self {
        Self {
            buffer,
            model: Arc::new(empty_model(None)),
            is_dirty: true,
            postponements: 0,
            last_visit: 0,
            formula_findings: Vec::new(),
            dependencies: Vec::new(),
            reports: Arc::default(),
            reported_in: Vec::new(),
            results: Results::new(),
        }
    }

    /// Returns the old model, which can be dropped once the client has its answer.
    pub fn reload(&mut self, buffers: &Buffers) -> Arc<Model> {
        self.is_dirty = false;
        let mut named = Vec::new();
        let load = AssertUnwindSafe(|| {
            if self.buffer.is_formulas() {
                let mut reader = Reader::without_net(buffers);
                reader.read(buffers.source(&self.buffer));
                let formulas = reader.finish();
                (self.formula_findings, named) = (formulas.findings, formulas.dependencies);
            }
            self.model.reload(buffers.source(&self.buffer), buffers)
        });
        let model =
            catch_unwind(load).unwrap_or_else(|panic| empty_model(Some(panic_message(&*panic))));
        let dependency = |path: &PathBuf| {
            let stamp = buffers.stamp(path)?;
            let keys = [path, &stamp.real].map(|path| Key::of_path(path));
            Some(Dependency { path: path.clone(), stamp, keys })
        };
        self.dependencies =
            named.iter().chain(&model.dependencies).filter_map(dependency).collect();
        if !model.same_meaning(&self.model) {
            self.results = Results::new();
        }
        std::mem::replace(&mut self.model, Arc::new(model))
    }

    /// Places the findings in the text, and returns the other files whose diagnostics may change.
    pub fn place_reports(&mut self, buffers: &Buffers) -> Vec<Key> {
        let mut found = reports(self.results.outcomes.iter(), &self.model);
        if self.is_foreign() {
            found = self.formula_findings.iter().cloned().map(Report::from).collect();
        }
        let failed = |message: &String| {
            Finding::new(Code::InternalError, self.model.header.clone(), message).into()
        };
        found.extend(self.results.failures.iter().map(failed));
        let elsewhere = found
            .iter()
            .map(|report| &report.finding.location)
            .filter(|l| !l.is_in(&self.model.source));
        let mut keys: Vec<Key> = elsewhere
            .filter_map(|l| l.file.path.as_deref().map(|path| buffers.key(path)))
            .collect();
        // Their own findings give way to those that this net makes, even if it makes none.
        let formulas = self.model.dependencies.iter().filter(|path| is_formula_file(path));
        keys.extend(formulas.map(|path| buffers.key(path)));
        keys.sort_unstable();
        keys.dedup();
        self.reports = Arc::new(found);
        let mut changed = std::mem::replace(&mut self.reported_in, keys.clone());
        changed.retain(|old| !keys.contains(old));
        changed.extend(keys);
        changed
    }

    /// Whether it is no net of ours. We say nothing on it, unless it holds formulas.
    pub fn is_foreign(&self) -> bool {
        self.model.is_foreign()
    }

    /// Whether it names a file that goes by one of these names, or lies in such a folder.
    pub fn depends_on(&self, names: &[Key]) -> bool {
        let mut keys = self.dependencies.iter().flat_map(|dependency| &dependency.keys);
        keys.any(|key| names.iter().any(|name| key.is_within(name)))
    }

    /// Its own name, and that of its file without symbolic links.
    pub fn names(&self) -> Vec<Key> {
        let real = self.buffer.real.as_deref().map(Key::of_path);
        [Key::of_uri(&self.buffer.uri)].into_iter().chain(real).collect()
    }
}

impl Results {
    fn new() -> Self {
        static GENERATIONS: AtomicU64 = AtomicU64::new(1);
        Self {
            generation: GENERATIONS.fetch_add(1, Ordering::Relaxed),
            is_checked: false,
            outcomes: Arc::default(),
            failures: Vec::new(),
            computed: HashMap::new(),
            sensors: HashMap::new(),
            invariants: None,
            other_runs: Vec::new(),
            jobs: Vec::new(),
        }
    }

    /// A cancel flag that is set when these results are dropped.
    pub fn new_job(&mut self) -> Arc<AtomicBool> {
        let cancel = Arc::default();
        self.jobs.retain(|job| job.strong_count() > 0);
        self.jobs.push(Arc::downgrade(&cancel));
        cancel
    }

    pub fn keep_run(&mut self, run: Arc<Trace>) {
        self.other_runs.retain(|older| older.id != run.id);
        self.other_runs.drain(..self.other_runs.len().saturating_sub(MAX_OTHER_RUNS - 1));
        self.other_runs.push(run);
    }

    /// Keeps the outcome, unless it was cut short or would displace a full answer.
    pub fn record(&mut self, outcome: Outcome) {
        if outcome.is_cancelled() {
            return;
        }
        let outcomes = Arc::make_mut(&mut self.outcomes);
        match outcomes.iter_mut().find(|older| outcome.replaces(older)) {
            Some(older) if outcome.is_cut_short() && !older.is_cut_short() => {}
            Some(older) => *older = outcome,
            None => outcomes.push(outcome),
        }
    }
}

impl Drop for Results {
    fn drop(&mut self) {
        self.jobs
            .iter()
            .filter_map(Weak::upgrade)
            .for_each(|cancel| cancel.store(true, Ordering::Relaxed));
    }
}

fn empty_model(failure: Option<String>) -> Model {
    let mut model = Model::load(Source::new(None, String::new()), &[]);
    model.net_error =
        failure.map(|message| Finding::new(Code::InternalError, model.header.clone(), message));
    model.findings.extend(model.net_error.clone());
    model
}
