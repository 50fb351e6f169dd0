//! Every output of a verdict. A [`Report`] becomes a [`document::Document`], which each format writes in its own way.
//!
//! Rendering recurses on the depth of terms, as the kernel does. `docs/reference/output.md` describes the formats.

#[macro_use]
mod inline;

mod disproof;
mod document;
mod formulas;
mod goals;
mod html;
mod json;
mod latex;
mod maybe;
mod names;
mod notation;
mod proof;
mod steps;
mod summary;
mod text;
mod writer;

use surely_formats::Diagnostic;
use surely_kernel::goals::Goal;
use surely_kernel::{Statement, Theorem, Verdict};

/// A question and what is known of it.
pub(crate) struct Report<'a> {
    pub file: &'a str,
    pub warnings: &'a [Diagnostic],
    pub question: &'a Statement,
    /// The statement about AST that the steps and the goals speak of.
    pub statement: &'a Statement,
    pub finding: Finding<'a>,
}

pub(crate) enum Finding<'a> {
    /// `certificate` is the JSON from which the kernel made the theorem.
    Decided {
        theorem: &'a Theorem,
        certificate: &'a str,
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
    /// The search failed, or the kernel refused its certificate, for this reason.
    Bug(String),
}

impl Report<'_> {
    fn verdict(&self) -> Option<Verdict> {
        match self.finding {
            Finding::Decided { theorem, .. } => Some(theorem.verdict()),
            Finding::Open { .. } => None,
        }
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
