//! What `prove` and `check` give back.

use std::fmt;

use surely_formats::stack::on_large_stack;
use surely_kernel::goals::Goal;
use surely_kernel::{Bounds, Strategy, Theorem};

use crate::Problem;
use crate::render::{self, Report, Stop};

/// Whether a system has the property that was asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// It does, and the kernel has checked the proof. For a question about bounds, it has checked [some](Answer::bounds).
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
    problem: Problem,
    finding: Finding,
}

#[derive(Clone, Debug)]
#[cfg_attr(not(feature = "search"), expect(dead_code, reason = "only the search leaves a problem open"))]
pub(crate) enum Finding {
    Decided {
        theorem: Box<Theorem>,
        certificate: String,
        /// Why the search has ended before its bounds met.
        shortfall: Option<Stop>,
    },
    Open(Open),
}

#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub goals: Vec<Goal>,
    pub tried: Vec<&'static str>,
    pub stop: Stop,
    /// The theorem about the same system under the other strategy.
    pub other_strategy: Option<Box<Theorem>>,
}

#[cfg(feature = "search")]
impl Open {
    pub(crate) fn new(goals: Vec<Goal>, stop: Stop) -> Self {
        Self { goals, tried: Vec::new(), stop, other_strategy: None }
    }
}

impl Answer {
    pub(crate) fn new(problem: &Problem, finding: Finding) -> Self {
        Self { problem: problem.clone(), finding }
    }

    #[cfg(feature = "search")]
    pub(crate) fn problem(&self) -> &Problem {
        &self.problem
    }

    /// Notes why the search has ended before its bounds met.
    #[cfg(feature = "search")]
    pub(crate) fn stopped_short(mut self, stop: Stop) -> Self {
        if let Finding::Decided { shortfall, .. } = &mut self.finding {
            *shortfall = Some(stop);
        }
        self
    }

    /// YES, NO or MAYBE.
    pub fn verdict(&self) -> Verdict {
        match self.theorem().and_then(render::verdict_of) {
            Some(surely_kernel::Verdict::Yes) => Verdict::Yes,
            Some(surely_kernel::Verdict::No) => Verdict::No,
            None => Verdict::Maybe,
        }
    }

    /// The checked bounds, for a question about complexity or probability.
    pub fn bounds(&self) -> Option<&Bounds> {
        self.theorem()?.bounds()
    }

    /// The first line of the text: the verdict, or the bounds.
    pub fn headline(&self) -> String {
        render::headline(self.problem.statement(), self.theorem())
    }

    /// The kernel's theorem, for a YES, a NO or bounds.
    pub fn theorem(&self) -> Option<&Theorem> {
        if let Finding::Decided { theorem, .. } = &self.finding { Some(theorem) } else { None }
    }

    /// The JSON that the kernel has checked, for a YES, a NO or bounds.
    pub fn certificate(&self) -> Option<&str> {
        if let Finding::Decided { certificate, .. } = &self.finding { Some(certificate) } else { None }
    }

    /// Whether this is a MAYBE, or bounds that have not met, because time ran out.
    pub fn timed_out(&self) -> bool {
        self.why_stopped() == Some(&Stop::TimeLimit)
    }

    /// For a MAYBE, or bounds that have not met: a failure of the search itself, such as a step that the kernel rejected.
    pub fn bug(&self) -> Option<&str> {
        if let Some(Stop::Bug(why)) = self.why_stopped() { Some(why) } else { None }
    }

    fn why_stopped(&self) -> Option<&Stop> {
        match &self.finding {
            Finding::Decided { shortfall, .. } => shortfall.as_ref(),
            Finding::Open(open) => Some(&open.stop),
        }
    }

    /// The verdict with its proof, or with the goals left open.
    pub fn render(&self, format: Format) -> String {
        let stop;
        let finding = match &self.finding {
            Finding::Decided { theorem, certificate, shortfall } => {
                render::Finding::Decided { theorem, certificate, shortfall: shortfall.as_ref() }
            }
            Finding::Open(open) => {
                stop = self.stop(open);
                let other_strategy = open.other_strategy.as_deref().map(Theorem::verdict);
                render::Finding::Open { goals: &open.goals, tried: &open.tried, stop: &stop, other_strategy }
            }
        };
        let question = self.problem.statement();
        let subject = self.theorem().map_or_else(|| question.as_ast(), |theorem| theorem.subject().clone());
        let report = Report {
            file: self.problem.name(),
            warnings: self.problem.warnings(),
            question,
            variables: self.problem.start_variables(),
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
        let question = self.problem.statement();
        let has_extra_variable = || question.system.rules().iter().any(|(_, rule)| rule.has_extra_variable());
        match &open.stop {
            Stop::Bug(_) | Stop::NoQuestion(_) => open.stop.clone(),
            _ if question.strategy == Strategy::Innermost && has_extra_variable() => Stop::ExtraVariable,
            stop => stop.clone(),
        }
    }
}
