//! What the user can set.

use std::time::{Duration, Instant};

use serde_json::Value;
use tinalens_checker::Budget;

use super::log::Verbosity;
use crate::analysis::{CHECK_MEMORY, MAX_THREADS, MEGABYTE, memory_to_spare, search_memory};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    pub when: When,
    /// For the checks that run unasked.
    pub check: Allowance,
    /// For commands.
    pub lens: Allowance,
    pub inlay_hints: bool,
    pub log: Verbosity,
}

/// When a file is checked unasked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Save,
    Idle,
    Manual,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Allowance {
    pub time: Duration,
    /// In bytes.
    pub memory: u64,
    pub threads: Option<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        let allowance = |seconds, memory| Allowance {
            time: Duration::from_secs(seconds),
            memory,
            threads: None,
        };
        let (check, lens) = (allowance(10, CHECK_MEMORY), allowance(300, 4096 * MEGABYTE));
        Self { when: When::Save, check, lens, inlay_hints: true, log: Verbosity::Off }
    }
}

impl Settings {
    /// Takes what `json` sets, nested or with dotted keys, inside a section `tinalens` or not.
    /// Returns a complaint for each wrong value, which leaves its setting as it was.
    pub fn update(&mut self, json: &Value) -> Vec<String> {
        let mut reader = Reader { json, complaints: Vec::new() };
        reader.read("check.when", "\"save\", \"idle\" or \"manual\"", &mut self.when, |value| {
            match value.as_str()? {
                "save" => Some(When::Save),
                "idle" => Some(When::Idle),
                "manual" => Some(When::Manual),
                _ => None,
            }
        });
        let positive = |value: &Value| value.as_f64().filter(|&number| number > 0.0);
        for (section, allowance) in [("check", &mut self.check), ("lens", &mut self.lens)] {
            let (timeout, memory) = (format!("{section}.timeout"), format!("{section}.maxMemory"));
            reader.read(&timeout, "a positive number of seconds", &mut allowance.time, |value| {
                Some(Duration::try_from_secs_f64(positive(value)?).unwrap_or(Duration::MAX))
            });
            reader.read(&memory, "a positive number of MB", &mut allowance.memory, |value| {
                Some((positive(value)? * MEGABYTE as f64) as u64)
            });
        }
        reader.read("threads", "a whole number up to 1024", &mut self.check.threads, |value| {
            let count = value.as_u64().filter(|&count| count <= MAX_THREADS)?;
            Some((count > 0).then_some(count as usize))
        });
        self.lens.threads = self.check.threads;
        reader.read("inlayHints", "true or false", &mut self.inlay_hints, Value::as_bool);
        reader.read("log", "\"off\", \"info\" or \"debug\"", &mut self.log, |value| {
            Verbosity::parse(value.as_str()?)
        });
        reader.complaints
    }
}

impl Allowance {
    /// The budget of a job that starts now, as far as the machine has the memory. `apart` is
    /// what the process may hold under another budget.
    pub fn budget(self, apart: u64) -> Budget {
        Budget {
            max_classes: None,
            max_memory: Some(search_memory(self.memory.min(memory_to_spare()), apart)),
            deadline: Instant::now().checked_add(self.time),
            threads: self.threads,
        }
    }
}

struct Reader<'a> {
    json: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn read<T>(
        &mut self,
        name: &str,
        expected: &str,
        setting: &mut T,
        parse: impl Fn(&Value) -> Option<T>,
    ) {
        let found = find(self.json, &format!("tinalens.{name}")).or_else(|| find(self.json, name));
        let Some(value) = found.filter(|value| !value.is_null()) else { return };
        match parse(value) {
            Some(parsed) => *setting = parsed,
            None => (self.complaints)
                .push(format!("The setting tinalens.{name} must be {expected}, not {value}.")),
        }
    }
}

fn find<'a>(json: &'a Value, name: &str) -> Option<&'a Value> {
    json.get(name).or_else(|| {
        let (section, rest) = name.split_once('.')?;
        find(json.get(section)?, rest)
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn keys_may_be_nested_or_dotted() {
        for json in [
            json!({"check": {"timeout": 0.5}}),
            json!({"check.timeout": 0.5}),
            json!({"tinalens": {"check": {"timeout": 0.5}}}),
            json!({"tinalens.check.timeout": 0.5}),
        ] {
            let mut settings = Settings::default();
            assert!(settings.update(&json).is_empty());
            assert_eq!(settings.check.time, Duration::from_millis(500));
        }
    }

    #[test]
    fn a_wrong_value_is_named_and_costs_only_itself() {
        let mut settings = Settings::default();
        let complaints = settings.update(&json!({"lens": {"maxMemory": -1}, "threads": 2}));
        let expected =
            "The setting tinalens.lens.maxMemory must be a positive number of MB, not -1.";
        assert_eq!(complaints, [expected]);
        assert_eq!((settings.lens.memory, settings.lens.threads), (4096 * MEGABYTE, Some(2)));
    }

    #[test]
    fn an_endless_timeout_is_no_deadline() {
        let mut settings = Settings::default();
        settings.update(&json!({"lens.timeout": 1e300}));
        assert_eq!(settings.lens.budget(0).deadline, None);
    }
}
