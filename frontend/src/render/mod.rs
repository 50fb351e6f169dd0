//! Every output of a verdict. A [`Report`] becomes a [`document::Document`], which each format writes in its own way.
//!
//! Rendering recurses on the depth of terms, as the kernel does. `docs/reference/output.md` describes the formats.

#[macro_use]
mod inline;

mod claim;
mod constants;
mod delay;
mod disproof;
mod document;
mod entry_points;
mod formulas;
mod goals;
mod html;
mod json;
mod latex;
mod maybe;
mod names;
mod notation;
mod numbers;
mod proof;
mod steps;
mod summary;
mod text;
mod trees;
mod writer;

use num_traits::{One, Zero};
use surely_formats::Diagnostic;
use surely_kernel::goals::Goal;
use surely_kernel::{Bounds, Growth, Property, Statement, Theorem, Verdict};

pub(crate) use self::latex::headline as latex_headline;

/// A question and what is known of it.
pub(crate) struct Report<'a> {
    pub file: &'a str,
    pub warnings: &'a [Diagnostic],
    pub question: &'a Statement,
    /// The user's names for the variables of the start term.
    pub variables: &'a [String],
    /// The statement about AST that the steps and the goals speak of.
    pub statement: &'a Statement,
    pub finding: Finding<'a>,
}

pub(crate) enum Finding<'a> {
    /// `certificate` is the JSON from which the kernel made the theorem.
    Decided {
        theorem: &'a Theorem,
        certificate: &'a str,
        /// Why the search has ended before its bounds met.
        shortfall: Option<&'a Stop>,
    },
    Open {
        goals: &'a [Goal],
        tried: &'a [&'static str],
        stop: &'a Stop,
        other_strategy: Option<Verdict>,
    },
}

/// Why there is no verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "search"), expect(dead_code, reason = "only the search leaves a problem open"))]
pub(crate) enum Stop {
    Exhausted,
    TimeLimit,
    MemoryLimit,
    /// What the search found cannot be checked within this limit.
    CheckLimit(String),
    /// Innermost rewriting with a rule whose right side has a variable of its own.
    ExtraVariable,
    /// The question has no answer, or none with the chosen rules, for this reason.
    NoQuestion(String),
    /// The search failed, or the kernel refused its certificate, for this reason.
    Bug(String),
}

impl Report<'_> {
    fn theorem(&self) -> Option<&Theorem> {
        match self.finding {
            Finding::Decided { theorem, .. } => Some(theorem),
            Finding::Open { .. } => None,
        }
    }
}

/// Bounds that say nothing are no verdict.
pub(crate) fn verdict_of(theorem: &Theorem) -> Option<Verdict> {
    let says_nothing = match theorem.bounds() {
        Some(Bounds::Growth { lower, upper }) => (*lower, *upper) == (Growth::Polynomial(0), Growth::Infinite),
        Some(Bounds::Probability { lower, upper }) => lower.0.is_zero() && upper.0.is_one(),
        _ => false,
    };
    (!says_nothing).then(|| theorem.verdict())
}

/// Line 1 of the text. For a probability it is always an interval.
pub(crate) fn headline(question: &Statement, theorem: Option<&Theorem>) -> String {
    match (theorem.and_then(verdict_of), theorem.and_then(Theorem::bounds)) {
        (Some(_), Some(bounds)) => bounds.to_string(),
        (None, _) if question.property == Property::Probability => "[0, 1]".to_owned(),
        (verdict, _) => verdict_word(verdict).to_owned(),
    }
}

fn verdict_word(verdict: Option<Verdict>) -> &'static str {
    match verdict {
        Some(Verdict::Yes) => "YES",
        Some(Verdict::No) => "NO",
        None => "MAYBE",
    }
}

pub(crate) fn text(report: &Report) -> String {
    text::write(&summary::document(report))
}

pub(crate) fn json(report: &Report) -> String {
    json::write(report)
}

pub(crate) fn html(report: &Report) -> String {
    html::write(&summary::document(report), report.file)
}

pub(crate) fn latex(report: &Report) -> String {
    latex::write(&summary::document(report))
}
