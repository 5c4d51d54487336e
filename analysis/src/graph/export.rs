//! Writes a whole graph, one class at a time.

use std::io::{self, Write};

use tinalens_checker::{Class, ClassId, Control, SetId, Status};
use tinalens_grammar::quote;
use tinalens_model::words::printable;
use tinalens_model::write::{aut_label, dot_label, dot_string};

use super::Graph;
use super::domain::inequalities;
use super::marks::status_name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GraphFormat {
    /// Each class with its marking, domain and successors. `silent` writes the lack of a label too.
    Text {
        silent: bool,
    },
    /// Aldebaran's format. Edges carry the names of their transitions, or else their labels.
    Aut {
        labels: bool,
    },
    Dot,
}

/// What AUT calls an edge with no label.
const SILENT: &str = "i";

impl Graph {
    /// Writes all that was explored. The cancel flag of `control` makes it fail, but no budget does.
    pub fn export(
        &self,
        format: GraphFormat,
        out: &mut impl Write,
        control: &Control,
    ) -> io::Result<()> {
        let ids = self.ids_until_cancelled(control);
        match format {
            GraphFormat::Text { silent } => self.write_text(ids, silent, out),
            GraphFormat::Aut { labels } => self.write_aut(ids, labels, out),
            GraphFormat::Dot => self.write_dot(ids, out),
        }
    }

    pub(super) fn ids_until_cancelled(&self, control: &Control) -> impl Ids {
        let control = Control { cancel: control.cancel.clone(), ..Control::default() };
        self.ids().map(move |id| match control.poll() {
            Ok(()) => Ok(id),
            Err(_) => Err(io::Error::other("the export was cancelled")),
        })
    }

    fn write_text(&self, ids: impl Ids, silent: bool, out: &mut impl Write) -> io::Result<()> {
        let net = &self.composition.system;
        let spell = |name: &str| printable(&quote(name)).into_owned();
        let places: Vec<String> = net.places.iter().map(|place| spell(&place.name)).collect();
        let names: Vec<String> = net.transitions.iter().map(|t| spell(&t.name)).collect();
        let sets = self.for_each_set(|set| match silent || net.label_of(set).is_some() {
            true => {
                format!("{}:{}", self.members(set, spell), in_quotes(self.label_or_silent(set)))
            }
            false => self.members(set, spell),
        });
        let summary = self.classes.summary();
        writeln!(out, "# states {}\n# transitions {}", summary.classes, summary.edges)?;
        if let Some(incomplete) = self.incomplete() {
            writeln!(out, "# {}", printable(&incomplete.message))?;
        }
        for id in ids {
            let id = id?;
            let class = self.classes.class(id);
            write!(out, "\nclass {id}\nmarking:")?;
            for place in marked(&class, &places) {
                write!(out, " {place}")?;
            }
            writeln!(out, "\ndomain:")?;
            for line in inequalities(&class, &names) {
                writeln!(out, "{line}")?;
            }
            write!(out, "successors:")?;
            for edge in self.classes.successors(id) {
                write!(out, " {}/{}", sets[edge.set.index()], edge.target)?;
            }
            writeln!(out, "{}", if self.classes.is_expanded(id) { "" } else { " (not explored)" })?;
        }
        Ok(())
    }

    fn write_aut(&self, ids: impl Ids, labels: bool, out: &mut impl Write) -> io::Result<()> {
        let sets = self.for_each_set(|set| match labels {
            true => aut_label(self.label_or_silent(set)).into(),
            false => aut_label(&self.members(set, str::to_string)).into(),
        });
        let summary = self.classes.summary();
        writeln!(out, "des(0,{},{})", summary.edges, summary.classes)?;
        for id in ids {
            let id = id?;
            for edge in self.classes.successors(id) {
                writeln!(out, "({id},\"{}\",{})", sets[edge.set.index()], edge.target)?;
            }
        }
        Ok(())
    }

    fn write_dot(&self, ids: impl Ids, out: &mut impl Write) -> io::Result<()> {
        let net = &self.composition.system;
        let places: Vec<String> = net.places.iter().map(|p| p.name.to_string()).collect();
        let sets = self.for_each_set(|set| {
            let label = net.label_of(set).map(|label| format!(" : {label}")).unwrap_or_default();
            dot_label(&(self.members(set, str::to_string) + &label))
        });
        writeln!(out, "digraph {} {{", dot_string(&printable(&self.title())))?;
        let caveats: Vec<String> = (self.incomplete().map(|finding| finding.message).into_iter())
            .chain(
                self.marks.are_lacking.then(|| "Some classes after a fault are not dashed.".into()),
            )
            .collect();
        if !caveats.is_empty() {
            writeln!(out, "  label={};", dot_string(&printable(&caveats.join(" "))))?;
        }
        writeln!(out, "  node [shape=box, style=rounded];")?;
        for id in ids {
            let id = id?;
            let class = self.classes.class(id);
            let mut text =
                format!("{id}\n{}", marked(&class, &places).collect::<Vec<_>>().join(" "));
            let mut style = String::from(if id == 0 { ", peripheries=2" } else { "" });
            if class.status != Status::Live {
                text = format!("{}\n({})", text.trim_end(), status_name(class.status));
                style += ", shape=octagon";
            } else if !self.classes.is_expanded(id) {
                text += "\n(not explored)";
            }
            if self.marks.is_post_fault(id) {
                style += ", style=\"rounded,dashed\"";
            }
            writeln!(out, "  {id} [label={}{style}];", dot_label(&text))?;
            for edge in self.classes.successors(id) {
                writeln!(out, "  {id} -> {} [label={}];", edge.target, sets[edge.set.index()])?;
            }
        }
        writeln!(out, "}}")
    }

    pub(super) fn for_each_set(&self, spell: impl Fn(SetId) -> String) -> Vec<String> {
        self.composition.system.set_ids().map(spell).collect()
    }

    fn members(&self, set: SetId, spell: impl Fn(&str) -> String) -> String {
        let net = &self.composition.system;
        net[set].members.iter().map(|&t| spell(&net[t].name)).collect::<Vec<_>>().join("|")
    }

    fn label_or_silent(&self, set: SetId) -> &str {
        self.composition.system.label_of(set).map_or(SILENT, |label| label)
    }
}

pub(super) trait Ids: Iterator<Item = io::Result<ClassId>> {}

impl<I: Iterator<Item = io::Result<ClassId>>> Ids for I {}

/// `p`, or `p*2`.
pub(super) fn marked(class: &Class, places: &[String]) -> impl Iterator<Item = String> {
    class.marking.iter().map(|&(place, tokens)| match tokens {
        1 => places[place.index()].clone(),
        _ => format!("{}*{tokens}", places[place.index()]),
    })
}

fn in_quotes(text: &str) -> String {
    format!("\"{}\"", printable(&text.replace('\\', r"\\").replace('"', "\\\"")))
}
