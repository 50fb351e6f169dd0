//! The limits of a whole command. One thread reads, proves and renders, while the main thread keeps watch.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use surely_command::Failure;
use surely_command::console::{self, print};
use surely_formats::stack::{self, Unfinished};

use crate::{Answer, Format, Verdict};

/// How long after the limit the work may still end by itself.
const WORK_GRACE: Duration = Duration::from_millis(600);
/// How long after the limit an answer that stands in for unfinished work may still be rendered.
const RENDER_GRACE: Duration = Duration::from_millis(750);

/// What the work sees of the time limit.
pub(super) struct Clock {
    deadline: Instant,
    /// The answer to give if the work is cut off now.
    answer: Mutex<Option<Arc<Answer>>>,
}

/// An answer, and its text in the format asked for.
pub(super) struct Shown {
    pub answer: Arc<Answer>,
    pub text: String,
    format: Format,
}

impl Clock {
    #[cfg(feature = "search")]
    pub fn left(&self) -> Duration {
        self.deadline.saturating_duration_since(Instant::now())
    }

    /// Sets the answer to give if time runs out before the work has a better one.
    pub fn settle_for(&self, answer: Answer) -> Arc<Answer> {
        let answer = Arc::new(answer);
        *self.answer.lock().unwrap_or_else(PoisonError::into_inner) = Some(answer.clone());
        answer
    }

    fn answer(&self) -> Option<Arc<Answer>> {
        self.answer.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// Runs `work` and renders its answer, within a second after `limit`. A verdict is never lost for want of time or
/// memory to show its proof. If a limit is met before there is any answer, the result is a sentence that says so.
pub(super) fn within(
    limit: Duration,
    lacks_memory: Option<&dyn Fn() -> bool>,
    format: Format,
    work: impl FnOnce(&Arc<Clock>) -> Result<Answer, Failure> + Send + 'static,
) -> Result<Result<Shown, &'static str>, Failure> {
    let clock = Arc::new(Clock { deadline: Instant::now() + limit, answer: Mutex::default() });
    let worker = clock.clone();
    let result = stack::watched(clock.deadline + WORK_GRACE, lacks_memory, move || {
        Ok(worker.settle_for(work(&worker)?).render(format))
    });
    let Some(answer) = clock.answer() else {
        return match result {
            Ok(Err(failure)) => Err(failure),
            Err(Unfinished::Failed(why)) => Err(Failure::usage(format!("internal failure: {why}"))),
            Err(Unfinished::Alarmed) => Ok(Err("The memory limit was met before the file was read.")),
            Ok(Ok(_)) | Err(Unfinished::Late) => Ok(Err("Time ran out before the file was read.")),
        };
    };
    // The process is about to end, and freeing a large proof takes time.
    std::mem::forget(answer.clone());
    let rendered = match result {
        Ok(text) => Ok(text?),
        Err(Unfinished::Late) => {
            let answer = answer.clone();
            stack::watched(clock.deadline + RENDER_GRACE, lacks_memory, move || answer.render(format))
        }
        Err(failed) => Err(failed),
    };
    let text = rendered.unwrap_or_else(|unfinished| {
        let why = match unfinished {
            Unfinished::Late => "Time ran out before the details were written.",
            Unfinished::Alarmed => "The memory limit was met before the details were written.",
            Unfinished::Failed(_) => "The details could not be written, which is a bug in surely.",
        };
        console::warning(why);
        verdict_alone(&answer.headline(), why, format)
    });
    Ok(Ok(Shown { answer, text, format }))
}

impl Shown {
    pub fn print(&self) -> Result<(), Failure> {
        let style = match self.answer.verdict() {
            Verdict::Yes if self.answer.bounds().is_some() => "1",
            Verdict::Yes => "1;32",
            Verdict::No => "1;31",
            Verdict::Maybe => "1;33",
        };
        match self.text.split_once('\n').filter(|_| self.format == Format::Text) {
            Some((first, rest)) => print(&format!("{}\n{rest}", console::paint(first, style, &std::io::stdout()))),
            None => print(&self.text),
        }
    }
}

/// A document of the format with nothing but the verdict and one fixed sentence.
pub(super) fn verdict_alone(verdict: &str, why: &'static str, format: Format) -> String {
    match format {
        Format::Text => format!("{verdict}\n\n{why}\n"),
        Format::Json => format!("{}\n", serde_json::json!({ "verdict": verdict, "incomplete": why })),
        Format::Html => format!("<!DOCTYPE html>\n<title>{verdict}</title>\n<h1>{verdict}</h1>\n<p>{why}</p>\n"),
        Format::Latex => format!("\\textbf{{{}.}} {why}\n", crate::render::latex_headline(verdict)),
    }
}
