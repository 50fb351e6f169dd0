//! What another prover's answer amounts to, beside ours and those of the rest.

use std::fmt;

use crate::results::{OURS, Reply, Row, Run};

/// From the worst to the least remarkable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    /// Our certificate proves the opposite.
    Refuted,
    /// Another prover says the opposite, and we have no certificate.
    Conflict,
    Crash,
    Timeout,
    /// Our certificate proves the same.
    Agreement,
    /// Nobody says the opposite, and we have no certificate.
    Unconfirmed,
    /// The prover says MAYBE.
    Open,
}

impl Outcome {
    pub(super) const ALL: [Self; 7] =
        [Self::Refuted, Self::Conflict, Self::Crash, Self::Timeout, Self::Agreement, Self::Unconfirmed, Self::Open];

    /// Our own run has no outcome.
    pub(super) fn of(row: &Row, run: &Run) -> Option<Self> {
        (run.prover != OURS).then(|| match run.answer {
            Reply::Maybe => Self::Open,
            Reply::Timeout => Self::Timeout,
            Reply::Crash | Reply::Rejected | Reply::Unreadable => Self::Crash,
            answer if answer == row.our_answer() => Self::Agreement,
            answer if answer.contradicts(row.our_answer()) => Self::Refuted,
            answer if row.runs.iter().any(|other| answer.contradicts(other.answer)) => Self::Conflict,
            Reply::Yes | Reply::No => Self::Unconfirmed,
        })
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}
