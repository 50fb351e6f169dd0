//! A ground term given on the command line, in the syntax of WST or ARI.

use std::collections::HashSet;

use surely_kernel::System;
use surely_kernel::terms::{Symbol, Term};

use super::diagnostic::{Diagnostic, InputError};
use super::draft::{Occurrence, Signature, too_deep};
use super::fault::Fault;
use super::slips::arguments;
use super::{ari, resolve, wst};
use crate::resources::limits::MAX_DEPTH;

const PLACE: &str = "<term>";

/// Reads a term, with a warning for each name that the rules lack.
pub fn start_term(text: &str, system: &System) -> Result<(Term, Vec<Diagnostic>), InputError> {
    let mut signature = Signature::default();
    for (_, rule) in system.rules().iter() {
        let terms = std::iter::once(rule.lhs()).chain(rule.right_sides()).flat_map(Term::subterms);
        terms.filter_map(Term::root).for_each(|symbol| signature.declare(symbol.name(), symbol.arity()));
    }
    let mut reader = Reader { signature, strangers: HashSet::new(), warnings: Vec::new() };
    let draft = if text.trim_start().starts_with(['(', '|']) { ari::parse_term(text) } else { wst::parse_term(text) };
    let term = draft
        .and_then(|draft| resolve::build(&draft, |occurrence, arguments| reader.node(occurrence, arguments)))
        .map_err(|fault| Diagnostic::error(PLACE, text, fault))?;
    Ok((term, reader.warnings.into_iter().rev().map(|fault| Diagnostic::warning(PLACE, text, fault)).collect()))
}

struct Reader<'a> {
    signature: Signature<'a>,
    strangers: HashSet<&'a str>,
    warnings: Vec<Fault>,
}

impl<'a> Reader<'a> {
    fn node(&mut self, &Occurrence { name, arity, .. }: &Occurrence<'a>, below: Vec<Term>) -> Result<Term, Fault> {
        match (self.signature.arity(name.text), self.power(name.text), below.as_slice()) {
            (Some(known), ..) if !self.signature.has(name.text, arity) => {
                let cause = format!("{name} has {} in the rules, but {} here", arguments(known), arguments(arity));
                return Err(Fault::new(name.span, cause));
            }
            (None, Some((_, times)), [inner]) if times.saturating_add(inner.depth()) > MAX_DEPTH => {
                return Err(too_deep(name.span));
            }
            (None, Some((symbol, times)), [inner]) => {
                return Ok((0..times).fold(inner.clone(), |term, _| Term::app(symbol.clone(), vec![term])));
            }
            // The rules of a counter often never mention its zero.
            (None, ..) if name.text != "0" && self.strangers.insert(name.text) => self.warnings.push(
                Fault::new(name.span, format!("{name} does not occur in the rules"))
                    .hint("it is read as a constructor"),
            ),
            _ => {}
        }
        Ok(Term::app(Symbol::new(name.text, arity), below))
    }

    /// Reads `s^10` as ten times `s`.
    fn power(&self, name: &str) -> Option<(Symbol, usize)> {
        let (base, times) = name.rsplit_once('^').filter(|(base, _)| self.signature.has(base, 1))?;
        Some((Symbol::new(base, 1), times.parse().ok()?))
    }
}
