//! A slow witness as it stands in a certificate. `docs/rules/slow-witnesses.md` specifies it.

use serde::{Deserialize, Serialize};

use super::witness::{Case, Context, Move, Pattern, Promise};
use crate::arithmetic::Exact;
use crate::base::ids::{Counter, PatternId};
use crate::terms::Term;

/// A scheduler in finite form, with lower bounds on the number of its steps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SlowWitness {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub contexts: Vec<Context>,
    pub patterns: Vec<SlowPattern>,
    pub shows: Slowness,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Slowness {
    /// The expected number of steps from `start` is infinite.
    Infinite { start: Term, tree: Vec<Move> },
    /// The instances of this pattern are start terms, so the runtime grows as its steps do.
    Growth(PatternId),
}

/// The claim that each run of an instance of `term` takes at least so many `steps`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SlowPattern {
    pub term: Term,
    #[serde(default)]
    pub counters: usize,
    /// What each run that ends gives back. A variable that `term` lacks stands for anything.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub result: Option<Term>,
    pub steps: Vec<WeightSummand>,
    /// The part of the steps that the calls of a run take over, on average.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub mass: Vec<WeightSummand>,
    pub cases: Vec<Case>,
}

impl SlowPattern {
    /// The same moves as a pattern of a witness, without bounds.
    pub(crate) fn as_pattern(&self) -> Pattern {
        let results = self.result.iter().map(|term| Promise { term: term.clone(), bound: Vec::new() }).collect();
        let (term, cases) = (self.term.clone(), self.cases.clone());
        Pattern { term, counters: self.counters, bound: Vec::new(), results, cases }
    }
}

/// `factor`, times each of the `counters`, times each base to the power of its counter. A missing base is 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WeightSummand {
    pub factor: Exact,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub counters: Vec<Counter>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bases: Vec<Exact>,
}
