//! A witness as it stands in a certificate. `docs/rules/disproof.md` specifies it.

use serde::{Deserialize, Serialize};

use crate::arithmetic::Exact;
use crate::base::ids::{Counter, PatternId, ResultId, RuleId};
use crate::terms::{Position, Symbol, Term, Var};

/// A scheduler in finite form, with bounds on the probability that it stops.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Witness {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub contexts: Vec<Context>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub families: Vec<Family>,
    pub patterns: Vec<Pattern>,
    pub start: Term,
    pub tree: Vec<Move>,
}

/// A term whose one variable is a hole. `powers[j](u)` is the context applied to `u` as often as counter `j` says.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Context {
    pub term: Term,
    pub powers: Vec<Symbol>,
}

/// A sequence of ground constructor terms. The constant `members[j]` is the one whose index is counter `j`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Family {
    pub members: Vec<Symbol>,
    /// The term at the index 0.
    pub first: Term,
    /// The term at the index `n + 1`. In it, `members[0]` of any family is that family's term at `n`.
    pub next: Term,
}

/// The claim that each instance of `term` stops with probability at most `bound`, unless it returns a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pattern {
    pub term: Term,
    #[serde(default)]
    pub counters: usize,
    pub bound: Vec<Summand>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub results: Vec<Promise>,
    pub cases: Vec<Case>,
}

/// The claim that a pattern returns `term`, over its own variables and counters, with probability at most `bound`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Promise {
    pub term: Term,
    pub bound: Vec<Summand>,
}

/// `factor` times each base to the power of its counter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Summand {
    pub factor: Exact,
    pub bases: Vec<Exact>,
}

/// An entry of a case split, which is listed depth first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Case {
    /// The counter has its least value in the next case, and a greater one in the case after that.
    Split(Counter),
    Tree(Vec<Move>),
}

/// A constant plus some counters, which may repeat.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sum {
    pub constant: usize,
    #[serde(default)]
    pub counters: Vec<Counter>,
}

/// What the scheduler does at a node of a tree, which is listed depth first.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "move", rename_all = "snake_case", deny_unknown_fields)]
pub enum Move {
    /// One step. `bindings` gives the rule's extra variables their values.
    Rewrite {
        position: Position,
        rule: RuleId,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        bindings: Vec<(Var, Term)>,
    },
    /// Runs the subterm as an instance of a pattern. One branch follows for each of its results, and one in which it
    /// stops and a fresh variable stands for what is left. A pattern with results and no bound lacks the last.
    Call {
        position: Position,
        pattern: PatternId,
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        counters: Vec<Sum>,
    },
    /// Runs the subterm in any way. A fresh variable stands for the result.
    Evaluate { position: Position },
    /// Writes the same term with its powers unrolled elsewhere.
    Regroup { term: Term },
    /// Gives up, which counts as stopping.
    End {},
    /// Hands the term, which is this result of the pattern, to the caller.
    Return { result: ResultId },
}
