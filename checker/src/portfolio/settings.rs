//! How a question is to be decided, and what the caller hears meanwhile.

use std::sync::Arc;

use super::account::Range;
use crate::Control;

/// A [`Control`], and all else that steers a question. Make one with `Settings::from(&control)`.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The budget, the cancel flag and the callback that counts classes.
    pub control: Control,
    /// If given, only the methods with these names run. The answer may then stay unknown.
    pub methods: Option<Vec<String>>,
    /// Called, from any thread, when a method has tightened a bound.
    pub on_update: Option<Arc<dyn Fn(Update) + Send + Sync>>,
}

/// What is known while a question is being decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Update {
    /// The method that has just found something.
    pub method: &'static str,
    /// The bounds of all methods together.
    pub range: Range,
}

impl Settings {
    /// The same settings, with only these methods.
    #[must_use]
    pub fn only(self, methods: &[&str]) -> Self {
        Self { methods: Some(methods.iter().map(|&name| name.into()).collect()), ..self }
    }
}

impl From<&Control> for Settings {
    fn from(control: &Control) -> Self {
        Self { control: control.clone(), ..Self::default() }
    }
}
