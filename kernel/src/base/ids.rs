//! The numbers by which a certificate and a rejection name things.

use serde::{Deserialize, Serialize};

/// The number of a rule or an ADP. The rules of a system count from 0, and later steps keep their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RuleId(pub usize);

/// An annotation by its place among those that its ADP has now, ordered by branch and then by position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AnnotationId {
    pub adp: RuleId,
    pub index: usize,
}

/// The number of a pair. Later steps keep it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PairId(pub usize);

/// A counter of a witness's pattern, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Counter(pub usize);

/// The place of a pattern in its witness.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PatternId(pub usize);

/// The place of a result in its pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ResultId(pub usize);
