//! A term in a certificate: its symbols and variables as one flat list in preorder, such as
//! `["f/2", 0, "s/1", 1]`. Reading it needs no recursion.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::symbol::Symbol;
use super::term::{Term, Var, View};
use crate::base::limits::MAX_TERM_SIZE;

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a term must list variable numbers and symbols such as \"f/2\"")]
enum Token {
    Var(Var),
    Symbol(Symbol),
}

impl Serialize for Term {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.subterms().map(|term| match term.view() {
            View::Var(var) => Token::Var(*var),
            View::App(symbol, _) => Token::Symbol(symbol.clone()),
        }))
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut built: Vec<Term> = Vec::new();
        for token in Vec::<Token>::deserialize(deserializer)?.into_iter().rev() {
            let term = match token {
                Token::Var(var) if (var.0 as usize) < MAX_TERM_SIZE => Term::var(var),
                Token::Var(_) => {
                    return Err(D::Error::custom(format!("a variable is not below {MAX_TERM_SIZE}")));
                }
                Token::Symbol(symbol) => {
                    let first = built.len().checked_sub(symbol.arity());
                    let first = first.ok_or_else(|| D::Error::custom(format!("{symbol:?} lacks arguments")))?;
                    Term::app(symbol, built.drain(first..).rev().collect())
                }
            };
            built.push(term.within_limits().map_err(D::Error::custom)?);
        }
        built.pop().filter(|_| built.is_empty()).ok_or_else(|| D::Error::custom("the list is not one term"))
    }
}
