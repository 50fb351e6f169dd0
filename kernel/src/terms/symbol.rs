//! Function symbols.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::hash::hash_of;

/// A name with an arity. In a certificate it is the string `name/arity`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Symbol {
    // The hash comes first, so that unequal symbols differ at once.
    hash: u64,
    name_and_arity: Arc<(String, usize)>,
}

impl Symbol {
    pub fn new(name: &str, arity: usize) -> Self {
        Self { hash: hash_of(&(name, arity)), name_and_arity: Arc::new((name.to_owned(), arity)) }
    }

    pub fn name(&self) -> &str {
        &self.name_and_arity.0
    }

    pub fn arity(&self) -> usize {
        self.name_and_arity.1
    }
}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.name().escape_debug(), self.arity())
    }
}

impl From<Symbol> for String {
    fn from(symbol: Symbol) -> Self {
        format!("{}/{}", symbol.name(), symbol.arity())
    }
}

impl TryFrom<String> for Symbol {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let read = |(name, arity): (&str, &str)| Some(Self::new(name, arity.parse::<u32>().ok()? as usize));
        text.rsplit_once('/').and_then(read).ok_or("a symbol must be a name and an arity, such as \"f/2\"")
    }
}
