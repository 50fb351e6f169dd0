//! A term given on the command line, in the syntax of WST or ARI.

use std::collections::{HashMap, HashSet};

use surely_kernel::System;
use surely_kernel::terms::{Renumbering, Symbol, Term, Var};

use super::diagnostic::{Diagnostic, InputError};
use super::draft::{Occurrence, Shape, Signature, too_deep};
use super::fault::{Fault, quote};
use super::scanner::Word;
use super::slips::{arguments, is_near};
use super::{ari, resolve, wst};
use crate::resources::limits::{MAX_DEPTH, MAX_TERM_SIZE};

const PLACE: &str = "<term>";
/// The most symbols that a hint lists.
const MAX_LISTED: usize = 12;
/// The most warnings about one term.
const MAX_WARNINGS: usize = 20;

/// Reads a ground term, with a warning for each name that the rules lack.
pub fn start_term(text: &str, system: &System) -> Result<(Term, Vec<Diagnostic>), InputError> {
    let mut reader = Reader::new(system, &[], None);
    Ok((reader.read(text)?, reader.warnings(text)))
}

pub(crate) struct TermWithVariables {
    pub term: Term,
    /// The name of each variable, in the order of their first occurrences.
    pub variables: Vec<String>,
    pub warnings: Vec<Diagnostic>,
}

/// Reads a term whose variables are the names that are no symbol and no numeral.
pub(crate) fn term_with_variables(
    text: &str,
    system: &System,
    declared: &[Symbol],
) -> Result<TermWithVariables, InputError> {
    let mut reader = Reader::new(system, declared, Some(HashMap::new()));
    let (term, warnings) = (reader.read(text)?, reader.warnings(text));
    let names: HashMap<Var, &str> = reader.variables.into_iter().flatten().map(|(name, var)| (var, name)).collect();
    let mut seen = HashSet::new();
    let variables = term.variables().filter(|&var| seen.insert(var)).map(|var| names[&var].to_owned()).collect();
    let term = Renumbering::default().apply(term).map_err(|limit| Diagnostic::unplaced(limit.to_string()))?;
    Ok(TermWithVariables { term, variables, warnings })
}

struct Reader<'a> {
    signature: Signature<'a>,
    /// There is no such table if the term must be ground.
    variables: Option<HashMap<&'a str, Var>>,
    strangers: HashSet<&'a str>,
    warnings: Vec<Fault>,
}

impl<'a> Reader<'a> {
    fn new(system: &'a System, declared: &'a [Symbol], variables: Option<HashMap<&'a str, Var>>) -> Self {
        let mut signature = Signature::default();
        system.rules().symbols().chain(declared).for_each(|symbol| signature.declare(symbol.name(), symbol.arity()));
        Self { signature, variables, strangers: HashSet::new(), warnings: Vec::new() }
    }

    fn read(&mut self, text: &'a str) -> Result<Term, InputError> {
        self.term(text).map_err(|fault| Diagnostic::error(PLACE, text, fault))
    }

    fn term(&mut self, text: &'a str) -> Result<Term, Fault> {
        let is_ari = text.trim_start().starts_with(['(', '|']);
        let draft = if is_ari { ari::parse_term(text)? } else { wst::parse_term(text)? };
        let (term, root) = (resolve::build(&draft, |name, arguments| self.node(name, arguments))?, draft.root().name);
        if term.as_var().is_some() {
            return Err(self.unknown(root, "so the whole start term would be a variable"));
        }
        if term.size() > MAX_TERM_SIZE {
            return Err(Fault::new(root.span, format!("this term exceeds the limit of {MAX_TERM_SIZE} symbols")));
        }
        Ok(term)
    }

    fn warnings(&mut self, text: &str) -> Vec<Diagnostic> {
        let first = self.warnings.drain(..).rev().take(MAX_WARNINGS);
        first.map(|fault| Diagnostic::warning(PLACE, text, fault)).collect()
    }

    fn node(&mut self, occurrence: &Occurrence<'a>, below: Vec<Term>) -> Result<Term, Fault> {
        let Occurrence { name, arity, .. } = *occurrence;
        match (self.signature.arity(name.text), self.power(name.text), below.as_slice()) {
            (Some(known), ..) if !self.signature.has(name.text, arity) => {
                let cause = format!("{name} has {} in the rules, but {} here", arguments(known), arguments(arity));
                Err(Fault::new(name.span, cause))
            }
            (Some(_), ..) => Ok(Term::app(Symbol::new(name.text, arity), below)),
            (None, Some((_, times)), [inner]) if times.saturating_add(inner.depth()) > MAX_DEPTH => {
                Err(too_deep(name.span))
            }
            (None, Some((symbol, times)), [inner]) => {
                Ok((0..times).fold(inner.clone(), |term, _| Term::app(symbol.clone(), vec![term])))
            }
            (None, ..) => self.stranger(occurrence, below),
        }
    }

    /// A name that is no symbol of the system.
    fn stranger(
        &mut self,
        &Occurrence { name, arity, shape }: &Occurrence<'a>,
        below: Vec<Term>,
    ) -> Result<Term, Fault> {
        let is_new = self.strangers.insert(name.text);
        let is_numeral = name.text.bytes().all(|byte| byte.is_ascii_digit());
        match &mut self.variables {
            Some(_) if arity > 0 => return Err(self.unknown(name, "and a variable takes no arguments")),
            Some(variables) if shape == Shape::Bare && !is_numeral => {
                let next = Var(variables.len() as u32);
                let var = *variables.entry(name.text).or_insert(next);
                if is_new && let Some(hint) = self.near_miss(name.text) {
                    self.warnings.push(Fault::new(name.span, format!("{name} is read as a variable")).hint(hint));
                }
                return Ok(Term::var(var));
            }
            // The rules of a counter often never mention its zero.
            _ if is_new && name.text != "0" => self.warnings.push(
                Fault::new(name.span, format!("{name} does not occur in the rules"))
                    .hint("it is read as a constructor"),
            ),
            _ => {}
        }
        Ok(Term::app(Symbol::new(name.text, arity), below))
    }

    fn unknown(&self, name: Word, trouble: &str) -> Fault {
        let all = || {
            let mut names: Vec<&str> = self.signature.names().collect();
            names.sort_unstable();
            let listed: Vec<String> = names.iter().take(MAX_LISTED).map(|name| quote(name)).collect();
            format!("its symbols are {}{}", listed.join(", "), if names.len() > MAX_LISTED { " and more" } else { "" })
        };
        Fault::new(name.span, format!("{name} is no symbol of the system, {trouble}"))
            .hint(self.near_miss(name.text).unwrap_or_else(all))
    }

    /// One letter is not a slip for another: `n` beside `N` is a variable on purpose.
    fn near_miss(&self, name: &str) -> Option<String> {
        const LENGTHS: std::ops::RangeInclusive<usize> = 2..=40;
        let is_worth_a_look = LENGTHS.contains(&name.len()) && self.strangers.len() <= MAX_WARNINGS;
        let meant = self.signature.names().filter(|known| is_worth_a_look && is_near(name, known)).min()?;
        Some(format!("did you mean {}?", quote(meant)))
    }

    /// Reads `s^10` as ten times `s`.
    fn power(&self, name: &str) -> Option<(Symbol, usize)> {
        let (base, times) = name.rsplit_once('^').filter(|(base, _)| self.signature.has(base, 1))?;
        Some((Symbol::new(base, 1), times.parse().ok()?))
    }
}
