//! What a family has drawn, and knows about it.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::answers::Known;
use crate::sketch::{Sketch, Tree};

/// The digits of a probability that is not known as a fraction.
const DIGITS: usize = 18;

pub(super) struct Drawn {
    pub(super) sketch: Sketch,
    /// AST from all terms.
    pub(super) known: Known,
    /// A finite expected runtime from all terms.
    pub(super) finite: Known,
    /// This takes longer than all the rest, so it waits until it is wanted.
    pub(super) start: Box<dyn Fn() -> Option<Start> + Send + Sync>,
}

impl From<Sketch> for Drawn {
    fn from(sketch: Sketch) -> Self {
        Self { sketch, known: Known::default(), finite: Known::default(), start: Box::new(|| None) }
    }
}

/// A ground term, and the least probability that it stops under innermost rewriting.
#[derive(Clone, Debug)]
pub struct Start {
    pub term: String,
    pub probability: BigRational,
    /// Otherwise the probability is right to far more digits than are written, and the true one is below 1.
    pub is_exact: bool,
}

impl Start {
    pub(super) fn new(term: &Tree, probability: BigRational, is_exact: bool) -> Self {
        Self { term: spelled(term), probability, is_exact }
    }

    /// A fraction if it is exact, and else a decimal.
    pub(super) fn written_probability(&self) -> String {
        if self.is_exact {
            return self.probability.to_string();
        }
        let digits = (&self.probability * num_traits::pow(BigInt::from(10), DIGITS)).round().to_integer().to_string();
        let padded = format!("{digits:0>width$}", width = DIGITS + 1);
        format!("{}.{}", &padded[..1], &padded[1..])
    }
}

/// Empty brackets keep a constant from being read as a variable, if no rule has it.
fn spelled(term: &Tree) -> String {
    let (name, arguments): (_, Vec<String>) =
        (term.name().unwrap_or_default(), term.arguments().iter().map(spelled).collect());
    if name == "0" { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}
