//! The certificate: what the search hands to the kernel, and what users store.

use serde::{Deserialize, Serialize};

use super::step::Step;
use crate::arithmetic::Exact;
use crate::statement::{Growth, Property};

/// The answer to a [`Statement`](crate::Statement).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    /// The system has the property.
    Yes,
    /// It does not.
    No,
}

/// The bound that the steps of a certificate prove, for a question about bounds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Claim {
    /// The expected runtime grows no faster.
    Growth(Growth),
    /// The start term stops with at least this probability.
    Probability(Exact),
}

/// A claimed proof or disproof. It names its property, but no system: the statement comes from the user.
/// `docs/reference/certificates.md` specifies its JSON form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    format: Format,
    version: Version,
    property: Property,
    #[doc(hidden)]
    pub verdict: Verdict,
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub claim: Option<Claim>,
    #[doc(hidden)]
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
enum Format {
    #[serde(rename = "surely-certificate")]
    Surely,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
struct Version(u64);

const VERSION: u64 = 1;

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u64::deserialize(deserializer)? {
            VERSION => Ok(Self(VERSION)),
            other => Err(serde::de::Error::custom(format!("this release reads version {VERSION}, not {other}"))),
        }
    }
}

impl Certificate {
    #[doc(hidden)]
    pub fn new(verdict: Verdict, steps: Vec<Step>) -> Self {
        Self { format: Format::Surely, version: Version(VERSION), property: Property::Ast, verdict, claim: None, steps }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_property(self, property: Property) -> Self {
        Self { property, ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_claim(self, claim: Option<Claim>) -> Self {
        Self { claim, ..self }
    }

    /// The property that the certificate is for.
    pub fn property(&self) -> Property {
        self.property
    }
}
