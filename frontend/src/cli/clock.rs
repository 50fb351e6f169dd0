//! The time limit of a whole command. Each stage runs on a thread of its own, while the main thread keeps time.

use std::time::{Duration, Instant};

use super::{Failure, console, print};
use crate::stack::{self, Unfinished};
use crate::{Answer, Format, Verdict};

/// How long after the limit reading or checking may still end.
const WORK_GRACE: Duration = Duration::from_millis(200);
/// How long after the limit the proof may still be rendered.
const RENDER_GRACE: Duration = Duration::from_millis(800);

pub(super) struct Clock {
    deadline: Instant,
}

impl Clock {
    pub fn start(limit: Duration) -> Self {
        Self { deadline: Instant::now() + limit }
    }

    #[cfg(feature = "search")]
    pub fn left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// The result of `stage`, or `None` if time runs out first.
    pub fn run<T: Send + 'static>(
        &self,
        stage: impl FnOnce() -> Result<T, Failure> + Send + 'static,
    ) -> Result<Option<T>, Failure> {
        match stack::until(self.deadline + WORK_GRACE, stage) {
            Ok(result) => result.map(Some),
            Err(Unfinished::Late) => Ok(None),
            Err(Unfinished::Failed(why)) => Err(Failure::usage(format!("internal failure: {why}"))),
        }
    }

    /// The answer in this format. A verdict is never lost for want of time to show its proof.
    pub fn render(&self, answer: Answer, format: Format) -> String {
        let verdict = answer.verdict();
        let render = move || {
            let text = answer.render(format);
            // The process is about to end, and freeing a large proof takes time.
            std::mem::forget(answer);
            text
        };
        stack::until(self.deadline + RENDER_GRACE, render).unwrap_or_else(|unfinished| {
            let why = match unfinished {
                Unfinished::Late => "Time ran out before the details were written.",
                Unfinished::Failed(_) => "The details could not be written, which is a bug in surely.",
            };
            console::warning(why);
            verdict_alone(verdict, why, format)
        })
    }

    pub fn show(&self, answer: Answer, format: Format) -> Result<(), Failure> {
        let verdict = answer.verdict();
        let text = self.render(answer, format);
        let style = match verdict {
            Verdict::Yes => "1;32",
            Verdict::No => "1;31",
            Verdict::Maybe => "1;33",
        };
        match text.split_once('\n').filter(|_| format == Format::Text) {
            Some((first, rest)) => print(&format!("{}\n{rest}", console::paint(first, style, &std::io::stdout()))),
            None => print(&text),
        }
    }
}

/// A document of the format with nothing but the verdict and one fixed sentence.
pub(super) fn verdict_alone(verdict: Verdict, why: &'static str, format: Format) -> String {
    match format {
        Format::Text => format!("{verdict}\n\n{why}\n"),
        Format::Json => format!("{}\n", serde_json::json!({ "verdict": verdict.to_string(), "incomplete": why })),
        Format::Html => format!("<!DOCTYPE html>\n<title>{verdict}</title>\n<h1>{verdict}</h1>\n<p>{why}</p>\n"),
        Format::Latex => format!("\\textbf{{{verdict}.}} {why}\n"),
    }
}
