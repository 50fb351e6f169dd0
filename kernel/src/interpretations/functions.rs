//! What an interpretation assigns to symbols.

use crate::base::hash::Map;
use crate::rejection::{FunctionFlaw, Rejection, require};
use crate::terms::{Symbol, Term};

/// At most one function for each symbol, and one more for its annotated form.
pub struct Functions<'a, F>(Map<(&'a Symbol, bool), F>);

impl<F> Default for Functions<'_, F> {
    fn default() -> Self {
        Self(Map::default())
    }
}

impl<'a, F> Functions<'a, F> {
    /// Adds a function, which must be the first for its symbol, and one that `fits` the arity and the dimension.
    pub(crate) fn define(
        &mut self,
        symbol: &'a Symbol,
        annotated: bool,
        function: F,
        fits: bool,
    ) -> Result<(), Rejection> {
        let is_new = self.0.insert((symbol, annotated), function).is_none();
        require(fits && is_new, FunctionFlaw::IllFormedFunction(symbol.clone()))
    }

    pub(crate) fn get<'s>(&'s self, symbol: &'s Symbol, annotated: bool) -> Option<&'s F> {
        let functions: &'s Map<(&'s Symbol, bool), F> = &self.0;
        functions.get(&(symbol, annotated))
    }

    /// The function of the term's root.
    pub(crate) fn of_root<'s>(&'s self, term: &'s Term, annotated: bool) -> Option<&'s F> {
        self.get(term.root()?, annotated)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &F> + Clone {
        self.0.values()
    }
}

/// Strict monotonicity of a function, which the caller can test for one argument.
pub(crate) fn require_strictly_monotone(
    symbol: &Symbol,
    grows_with: impl Fn(usize) -> Result<bool, Rejection>,
) -> Result<(), Rejection> {
    let in_argument = |argument| require(grows_with(argument)?, FunctionFlaw::NotMonotone(symbol.clone(), argument));
    (0..symbol.arity()).try_for_each(in_argument)
}
