//! An order as it stands in a certificate.

use serde::{Deserialize, Serialize};

use crate::arithmetic::Monomial;
use crate::terms::Symbol;

/// The greatest of some polynomials. In a natural component, 0 is among them too.
pub type Maximum = Vec<Vec<Monomial>>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Order {
    /// How many components of a value are natural numbers. They come first.
    pub natural: usize,
    /// How many are integers or −∞.
    pub arctic: usize,
    /// How many of the arctic components, the last ones, are at most 0.
    #[serde(default)]
    pub nonpositive: usize,
    /// Whether precedence and status decide between terms whose values decrease only weakly.
    pub path: bool,
    pub symbols: Vec<Entry>,
}

/// What a symbol means. Without an entry it has the least value, the precedence 0 and the empty status.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub symbol: Symbol,
    pub annotated: bool,
    pub meaning: Meaning,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Meaning {
    /// A term with this root stands for the argument.
    Argument(usize),
    Function {
        components: Vec<Maximum>,
        #[serde(default)]
        precedence: u32,
        /// The arguments that the path order compares, in turn.
        #[serde(default)]
        status: Vec<usize>,
    },
}
