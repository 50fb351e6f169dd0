//! Standard output and standard error. Nothing here panics when one of them is closed or full.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use surely_formats::Diagnostic;

use crate::Failure;

/// Writes to standard output. A reader that has left, such as `head`, has what it wanted: that is no failure.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::usage(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error.
pub fn note(message: impl Display) {
    // There is nowhere left to report a failure.
    let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
}

pub fn error(message: impl Display) {
    note(format_args!("{} {message}", paint("error:", "1;31", &io::stderr())));
}

pub fn warning(message: impl Display) {
    note(format_args!("{} {message}", paint("warning:", "1;33", &io::stderr())));
}

pub fn diagnostic(diagnostic: &Diagnostic) {
    note(if has_colour(&io::stderr()) { diagnostic.render_in_colour() } else { diagnostic.render() });
}

/// `text` in the style with this ANSI code, if `stream` shows colour.
pub fn paint(text: &str, style: &str, stream: &impl IsTerminal) -> String {
    if has_colour(stream) { format!("\x1b[{style}m{text}\x1b[0m") } else { text.to_owned() }
}

fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|terminal| terminal != "dumb")
}
