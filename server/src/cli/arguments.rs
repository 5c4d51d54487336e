//! Commands and flags. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, value_parser};
use tinalens_checker::Date;
use tinalens_checker::MAX_BOUND;

use super::budget::Budgets;
use crate::model::date;

/// Check time Petri nets: errors, state classes, products and fault diagnosis.
#[derive(Parser)]
#[command(name = "tinalens", version, after_help = EXIT_CODES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

const EXIT_CODES: &str = "\
A FILE is a .net, .tpn, .ndr or .pnml file, or - for standard input.

Exit codes:
  0  done; at most lint warnings
  1  a check failed; for `check`, also an error in the file
  2  wrong call, unreadable file, or a net that the command cannot use
  3  a budget ran out before the answer";

const TWINA_FLAGS: &str = "\
Twina's flags, which follow any budgets:
  -W            linear classes (the default)
  -S            strong classes
  -I            the product of two files
  -twin         the twin plant
  -diag         the cycle test on the twin plant
  -fault=LABEL  the fault, for -twin and -diag (the default is _)
  -aut          print the graph in Aldebaran's format
  -kaut         the same, with the markings
  -lt           print labels, and i for none
  -v            print every class
  -net          print the net, and build no graph
  -iptpn        print the net with forbid and permit relations, and no firing sets
  -parse        only read the net
  -P            accepted, with no effect";

#[derive(Subcommand)]
pub enum Command {
    /// Report what the editor shows after a save
    Check(Check),
    /// Build the state class graph of a net, a product or a twin
    Graph(Graph),
    /// Tell whether each fault is diagnosable, and how soon
    Diagnose {
        /// Also tell what each method tried, and why it went no further
        #[arg(long)]
        explain: bool,
        /// Use only these methods
        #[arg(long, value_name = "NAME,...", value_delimiter = ',',
              value_parser = tinalens_checker::diagnosis::method_names())]
        methods: Option<Vec<String>>,
        #[command(flatten)]
        arguments: Diagnose,
    },
    /// Find the fewest transitions to observe so that a fault is diagnosable
    Sensors(Diagnose),
    /// Tell whether formulas of temporal logic hold on a net, a product or a twin
    Verify(Verify),
    /// Find the least and the greatest time from one event to the next of another
    Latency(Latency),
    /// List the place and transition invariants of a net
    Invariants(Invariants),
    /// Replay a scenario, or fire transitions one by one
    Play(Play),
    /// Tell whether each fault has happened, given a log of dated observations
    Monitor(Monitor),
    /// Tidy the spacing of files in place
    Fmt(Fmt),
    /// Write a net, a product or a twin in another format
    Convert(Convert),
    /// Run with Twina's flags and output
    #[command(after_help = TWINA_FLAGS)]
    Twina(Twina),
    /// Serve the Language Server Protocol on standard input and output
    Lsp {
        /// Accepted, as many clients pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print the completion script for a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
pub struct Check {
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Report errors and lints only, and explore nothing
    #[arg(long)]
    pub syntax_only: bool,
    #[command(flatten)]
    pub labels: Labels,
    #[arg(long, value_enum, default_value_t)]
    pub format: Style,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Graph {
    #[command(flatten)]
    pub subject: Subject,
    /// Build strong classes, which hold ages. A timed net with priorities always gets them
    #[arg(long)]
    pub strong: bool,
    #[arg(long, value_enum, default_value_t)]
    pub format: GraphStyle,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
#[group(skip)]
pub struct Diagnose {
    #[command(flatten)]
    pub question: Question,
    #[arg(long, value_enum, default_value_t)]
    pub format: Style,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Play {
    #[command(flatten)]
    pub subject: Subject,
    /// A scenario in Tina's format. Without one, commands are read from standard input
    #[arg(value_name = "RUN.scn")]
    pub scenario: Option<PathBuf>,
    #[arg(long, value_enum, default_value_t)]
    pub format: Style,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub subject: Subject,
    /// A file of formulas, as selt reads them [default: those of the directives]
    #[arg(value_name = "FORMULAS.ltl")]
    pub formulas: Option<PathBuf>,
    /// Verify this formula, after those of the file. May be repeated
    #[arg(short, long, allow_hyphen_values = true)]
    pub formula: Vec<String>,
    #[arg(long, value_enum, default_value_t)]
    pub format: Style,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Latency {
    pub file: PathBuf,
    /// The label or transition from which the time counts
    pub from: String,
    /// The label or transition that ends it
    pub to: String,
    /// Fail if the time can be longer than this
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(..=i64::from(MAX_BOUND)))]
    pub within: Option<u32>,
    #[arg(long, value_enum, default_value_t)]
    pub format: Style,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Monitor {
    #[command(flatten)]
    pub question: Question,
    /// Lines of `date,label`, or - to follow standard input
    pub log: PathBuf,
    /// Answer for this date, with silence after the last line before it
    #[arg(long, value_name = "DATE", value_parser = date::parse)]
    pub until: Option<Date>,
    #[arg(long, value_enum, default_value_t)]
    pub format: Style,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Invariants {
    pub file: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    pub format: Style,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Fmt {
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Change nothing, and list the files that are not tidy
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub subject: Subject,
    /// Replace firing sets by single transitions, so that Tina's tools take the net
    #[arg(long, value_enum, value_name = "ENCODING")]
    pub encode: Option<Encoding>,
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub to: NetFormat,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Twina {
    #[arg(value_name = "FLAG or FILE", required = true, allow_hyphen_values = true)]
    pub words: Vec<std::ffi::OsString>,
    #[command(flatten)]
    pub budgets: Budgets,
}

#[derive(Args)]
pub struct Subject {
    pub file: PathBuf,
    /// Take the product with this net, on their common labels
    #[arg(long, value_name = "OTHER", conflicts_with = "twin")]
    pub product: Option<PathBuf>,
    /// Take the twin plant for the fault with this label
    #[arg(long, value_name = "FAULT")]
    pub twin: Option<String>,
}

#[derive(Args)]
pub struct Question {
    pub file: PathBuf,
    #[command(flatten)]
    pub labels: Labels,
    /// Take the pattern in this net for the fault
    #[arg(long, value_name = "FILE")]
    pub pattern: Option<PathBuf>,
}

#[derive(Args)]
pub struct Labels {
    /// Take this label for a fault, in place of the `fault` directives. May be repeated
    #[arg(long, value_name = "LABEL")]
    pub fault: Vec<String>,
    /// Do not observe this label, on top of the `hide` directives. May be repeated
    #[arg(long, value_name = "LABEL")]
    pub hide: Vec<String>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Style {
    #[default]
    Human,
    Json,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum GraphStyle {
    #[default]
    Summary,
    Json,
    Text,
    Aut,
    /// Aldebaran's format with the markings, for Tina's ktzio and selt
    Kaut,
    Dot,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum NetFormat {
    Net,
    Pnml,
    Dot,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Encoding {
    /// With forbid and permit relations; for any net
    Iptpn,
    /// A plain time Petri net; for a safe net whose intervals are closed on the right
    Composable,
}
