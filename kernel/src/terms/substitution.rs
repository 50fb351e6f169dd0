//! Substitutions and matching.

use super::term::{Term, Var, View};
use crate::base::hash::Map;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Substitution(pub Map<Var, Term>);

impl Substitution {
    /// Maps variable `i` to `images[i]`.
    pub fn of(images: &[Term]) -> Self {
        Self((0..).map(Var).zip(images.iter().cloned()).collect())
    }

    /// Takes time linear in `term`. The result may be beyond the [limits](Term::within_limits).
    pub fn apply(&self, term: &Term) -> Term {
        term.map_variables(&mut |var| self.0.get(&var).cloned().unwrap_or_else(|| Term::var(var)))
    }

    /// Extends the substitution so that it maps `pattern` to `term`, and says if it could.
    pub fn extend_to_match(&mut self, pattern: &Term, term: &Term) -> bool {
        match pattern.view() {
            View::Var(var) => self.0.entry(*var).or_insert_with(|| term.clone()) == term,
            View::App(symbol, args) => {
                term.root() == Some(symbol)
                    && args.iter().zip(term.args()).all(|(pattern, term)| self.extend_to_match(pattern, term))
            }
        }
    }
}

/// The substitution that maps `pattern` to `term`. The variables of `term` count as constants.
pub fn matches(pattern: &Term, term: &Term) -> Option<Substitution> {
    let mut matcher = Substitution::default();
    (pattern.size() <= term.size() && matcher.extend_to_match(pattern, term)).then_some(matcher)
}
