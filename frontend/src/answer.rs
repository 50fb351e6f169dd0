//! What `prove` and `check` give back.

use std::fmt;

use surely_formats::Diagnostic;
use surely_formats::stack::on_large_stack;
use surely_kernel::goals::Goal;
use surely_kernel::{Statement, Strategy, Theorem};

use crate::Problem;
use crate::render::{self, Report, Stop};

/// Whether a system has the property that was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// It does, and the kernel has checked the proof.
    Yes,
    /// It does not, and the kernel has checked the witness.
    No,
    /// Neither was shown.
    Maybe,
}

impl fmt::Display for Verdict {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(match self {
            Self::Yes => "YES",
            Self::No => "NO",
            Self::Maybe => "MAYBE",
        })
    }
}

/// A way to show an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// The verdict on the first line, then the proof.
    Text,
    /// One JSON object.
    Json,
    /// One self-contained page.
    Html,
    /// A proof to paste into a paper.
    Latex,
}

/// A verdict, with its checked proof or with the reason that there is none.
#[derive(Clone, Debug)]
pub struct Answer {
    name: String,
    warnings: Vec<Diagnostic>,
    statement: Statement,
    finding: Finding,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "search"), expect(dead_code, reason = "only the search leaves a problem open"))]
pub(crate) enum Finding {
    Decided { theorem: Theorem, certificate: String },
    Open(Open),
}

#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub goals: Vec<Goal>,
    pub tried: Vec<&'static str>,
    pub stop: Stop,
    /// The theorem about the same system under the other strategy.
    pub other_strategy: Option<Theorem>,
}

#[cfg(feature = "search")]
impl Open {
    pub(crate) fn new(goals: Vec<Goal>, stop: Stop) -> Self {
        Self { goals, tried: Vec::new(), stop, other_strategy: None }
    }
}

impl Answer {
    pub(crate) fn new(problem: &Problem, finding: Finding) -> Self {
        Self {
            name: problem.name().to_owned(),
            warnings: problem.warnings().to_vec(),
            statement: problem.statement().clone(),
            finding,
        }
    }

    /// YES, NO or MAYBE.
    pub fn verdict(&self) -> Verdict {
        match self.theorem().map(Theorem::verdict) {
            Some(surely_kernel::Verdict::Yes) => Verdict::Yes,
            Some(surely_kernel::Verdict::No) => Verdict::No,
            None => Verdict::Maybe,
        }
    }

    /// The kernel's theorem, for a YES or a NO.
    pub fn theorem(&self) -> Option<&Theorem> {
        if let Finding::Decided { theorem, .. } = &self.finding { Some(theorem) } else { None }
    }

    /// The JSON that the kernel has checked, for a YES or a NO.
    pub fn certificate(&self) -> Option<&str> {
        if let Finding::Decided { certificate, .. } = &self.finding { Some(certificate) } else { None }
    }

    /// Whether this is a MAYBE because time ran out.
    pub fn timed_out(&self) -> bool {
        matches!(&self.finding, Finding::Open(open) if open.stop == Stop::TimeLimit)
    }

    /// For a MAYBE, a failure of the search itself, such as a certificate that the kernel rejected.
    pub fn bug(&self) -> Option<&str> {
        if let Finding::Open(Open { stop: Stop::Bug(why), .. }) = &self.finding { Some(why) } else { None }
    }

    /// The verdict with its proof, or with the goals left open.
    pub fn render(&self, format: Format) -> String {
        let stop;
        let finding = match &self.finding {
            Finding::Decided { theorem, certificate } => render::Finding::Decided { theorem, certificate },
            Finding::Open(open) => {
                stop = self.stop(open);
                let other_strategy = open.other_strategy.as_ref().map(Theorem::verdict);
                render::Finding::Open { goals: &open.goals, tried: &open.tried, stop: &stop, other_strategy }
            }
        };
        let subject = self.theorem().map_or_else(|| self.statement.as_ast(), |theorem| theorem.subject().clone());
        let report = Report {
            file: &self.name,
            warnings: &self.warnings,
            question: &self.statement,
            statement: &subject,
            finding,
        };
        on_large_stack(|| match format {
            Format::Text => render::text(&report),
            Format::Json => render::json(&report),
            Format::Html => render::html(&report),
            Format::Latex => render::latex(&report),
        })
    }

    fn stop(&self, open: &Open) -> Stop {
        let has_extra_variable = || self.statement.system.rules().iter().any(|(_, rule)| rule.has_extra_variable());
        match &open.stop {
            Stop::Bug(_) => open.stop.clone(),
            _ if self.statement.strategy == Strategy::Innermost && has_extra_variable() => Stop::ExtraVariable,
            stop => stop.clone(),
        }
    }
}
