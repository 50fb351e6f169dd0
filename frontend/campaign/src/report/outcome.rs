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
    /// Our certificate proves the same, or more.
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
        let (said, ours) = (run.said(), row.our_answer());
        (run.prover != OURS).then(|| match run.answer {
            _ if run.wrong_runtime.is_some() || said.contradicts(&ours) => Self::Refuted,
            Reply::Maybe => Self::Open,
            Reply::Timeout => Self::Timeout,
            Reply::Crash | Reply::Rejected | Reply::Unreadable => Self::Crash,
            _ if ours.implies(&said) => Self::Agreement,
            _ if row.runs.iter().any(|other| said.contradicts(&other.said())) => Self::Conflict,
            Reply::Yes | Reply::No | Reply::Bounds => Self::Unconfirmed,
        })
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}
