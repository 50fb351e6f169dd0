//! Dependency pairs.

use serde::{Deserialize, Serialize};

use crate::base::limits::{Limit, Work};
use crate::rejection::{Missing, Rejection};
use crate::terms::{Position, Renumbering, Term, matches};

/// `lhs# → rhs#`. Neither side is a variable, and `rhs` has only variables of `lhs`. The mark on the two
/// roots is understood, not stored.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Pair {
    pub lhs: Term,
    pub rhs: Term,
}

impl Pair {
    pub fn size(&self) -> usize {
        self.lhs.size().saturating_add(self.rhs.size())
    }

    /// With its variables numbered from 0, in the order of their first occurrence.
    pub(crate) fn renumbered(&self, work: &Work) -> Result<Self, Limit> {
        work.keep(self.size())?;
        let mut renumbering = Renumbering::default();
        Ok(Self { lhs: renumbering.apply(self.lhs.clone())?, rhs: renumbering.apply(self.rhs.clone())? })
    }

    /// The pair with `new` at a position of its right side.
    pub(crate) fn with_subterm(&self, position: &[usize], new: Term, work: &Work) -> Result<Self, Rejection> {
        work.spend(self.rhs.size())?;
        let rhs =
            self.rhs.replace(position, new).ok_or_else(|| Missing::NoSuchPosition(Position(position.to_vec())))?;
        Ok(Self { lhs: self.lhs.clone(), rhs })
    }

    /// Whether one matcher turns this pair into `special`.
    pub fn subsumes(&self, special: &Self) -> bool {
        matches(&self.lhs, &special.lhs).is_some_and(|mut matcher| matcher.extend_to_match(&self.rhs, &special.rhs))
    }
}
