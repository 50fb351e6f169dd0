//! How a command fails, and the exit status that says so.

use std::fmt::Display;
use std::process::ExitCode;

use surely_formats::{Diagnostic, InputError};

use crate::console;

#[derive(Debug)]
pub enum Failure {
    /// A rejected certificate or a wrong answer: exit status 1.
    Refuted(String),
    /// A malformed certificate: exit status 1.
    Malformed(Diagnostic),
    /// Bad usage, or a file that cannot be opened or written: exit status 2.
    Usage(String),
    /// A malformed system: exit status 2.
    Input(InputError),
}

impl Failure {
    pub fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub fn refuted(message: impl Display) -> Self {
        Self::Refuted(message.to_string())
    }

    pub fn report(self) -> ExitCode {
        match &self {
            Self::Refuted(message) | Self::Usage(message) => console::error(message),
            Self::Malformed(error) | Self::Input(error) => console::diagnostic(error),
        }
        ExitCode::from(if matches!(self, Self::Refuted(_) | Self::Malformed(_)) { 1 } else { 2 })
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Input(error)
    }
}
