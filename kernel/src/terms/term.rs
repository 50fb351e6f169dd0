//! Terms and positions.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::symbol::Symbol;
use crate::base::hash::{Map, hash_of};
use crate::base::limits::{Limit, MAX_DEPTH, MAX_TERM_SIZE};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Var(pub u32);

/// The variables of rules, pairs and certificates are below this number, and those of a term that is
/// [renamed apart](Term::apart) are not.
pub const FIRST_APART: u32 = 1 << 30;

/// The way from the root to a subterm. Arguments count from 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Position(pub Vec<usize>);

impl Position {
    /// Whether `other` is at or below this position.
    pub fn is_prefix_of(&self, other: &Self) -> bool {
        other.0.starts_with(&self.0)
    }

    pub fn then(&self, rest: &[usize]) -> Self {
        Self([&self.0, rest].concat())
    }
}

/// An immutable term. Clones share it.
#[derive(Clone, PartialEq, Eq)]
pub struct Term(Arc<Node>);

#[derive(PartialEq, Eq)]
struct Node {
    // The hash comes first, so that unequal terms differ at once.
    hash: u64,
    size: usize,
    depth: usize,
    variable_bound: u32,
    view: View,
}

#[derive(PartialEq, Eq, Hash)]
pub enum View {
    Var(Var),
    App(Symbol, Vec<Term>),
}

impl Term {
    pub fn var(var: Var) -> Self {
        let variable_bound = var.0.saturating_add(1);
        Self(Arc::new(Node { hash: hash_of(&var), size: 1, depth: 1, variable_bound, view: View::Var(var) }))
    }

    /// A symbol is a name with an arity, so with another number of arguments this is another symbol's term.
    pub fn app(symbol: Symbol, args: Vec<Term>) -> Self {
        let symbol = if symbol.arity() == args.len() { symbol } else { Symbol::new(symbol.name(), args.len()) };
        let size = args.iter().map(Term::size).fold(1, usize::saturating_add);
        let depth = 1 + args.iter().map(Term::depth).max().unwrap_or(0);
        let variable_bound = args.iter().map(Term::variable_bound).max().unwrap_or(0);
        let view = View::App(symbol, args);
        Self(Arc::new(Node { hash: hash_of(&view), size, depth, variable_bound, view }))
    }

    pub fn view(&self) -> &View {
        &self.0.view
    }

    pub fn root(&self) -> Option<&Symbol> {
        if let View::App(symbol, _) = self.view() { Some(symbol) } else { None }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let View::Var(var) = self.view() { Some(*var) } else { None }
    }

    pub fn args(&self) -> &[Term] {
        if let View::App(_, args) = self.view() { args } else { &[] }
    }

    /// The number of positions.
    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// The least number above all variables of the term. It is 0 for a ground term.
    pub fn variable_bound(&self) -> u32 {
        self.0.variable_bound
    }

    /// A test in constant time. If it holds, both terms are ground, and they differ.
    pub(super) fn is_other_ground_term(&self, other: &Self) -> bool {
        self.variable_bound() == 0 && other.variable_bound() == 0 && self.0.hash != other.0.hash
    }

    /// Sharing makes huge terms cheap to build. This test comes before anything walks over one.
    pub fn within_limits(self) -> Result<Self, Limit> {
        if self.depth() > MAX_DEPTH {
            return Err(Limit::Depth);
        }
        if self.size() > MAX_TERM_SIZE { Err(Limit::TermSize) } else { Ok(self) }
    }

    /// The subterm at each position, in preorder.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|term| pending.extend(term.args().iter().rev())))
    }

    /// Each occurrence of a variable, in preorder.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.subterms().filter_map(Term::as_var)
    }

    pub fn occurrences(&self) -> Map<Var, usize> {
        let mut counts = Map::default();
        self.variables().for_each(|var| *counts.entry(var).or_default() += 1);
        counts
    }

    pub fn is_linear(&self) -> bool {
        self.occurrences().values().all(|&count| count == 1)
    }

    /// Calls `visit` on each position and its subterm, in preorder, until it fails.
    pub fn visit<E>(&self, visit: &mut impl FnMut(&[usize], &Term) -> Result<(), E>) -> Result<(), E> {
        self.visit_from(&mut Vec::new(), visit)
    }

    fn visit_from<E>(
        &self,
        path: &mut Vec<usize>,
        visit: &mut impl FnMut(&[usize], &Term) -> Result<(), E>,
    ) -> Result<(), E> {
        visit(path, self)?;
        for (index, arg) in self.args().iter().enumerate() {
            path.push(index);
            arg.visit_from(path, visit)?;
            path.pop();
        }
        Ok(())
    }

    pub fn at(&self, position: &[usize]) -> Option<&Term> {
        position.iter().try_fold(self, |term, &index| term.args().get(index))
    }

    /// The term with `new` at the position, if the position exists.
    pub fn replace(&self, position: &[usize], new: Term) -> Option<Term> {
        let Some((&index, rest)) = position.split_first() else { return Some(new) };
        let mut args = self.args().to_vec();
        let arg = args.get_mut(index)?;
        *arg = arg.replace(rest, new)?;
        Some(self.with_args(args))
    }

    /// The same root over other arguments.
    pub fn with_args(&self, args: Vec<Term>) -> Term {
        self.root().map_or_else(|| self.clone(), |symbol| Term::app(symbol.clone(), args))
    }

    /// Replaces each occurrence of a variable, from left to right.
    pub fn map_variables(&self, image: &mut impl FnMut(Var) -> Term) -> Term {
        match self.view() {
            View::Var(var) => image(*var),
            View::App(..) if self.variable_bound() == 0 => self.clone(),
            View::App(_, args) => self.with_args(args.iter().map(|arg| arg.map_variables(image)).collect()),
        }
    }

    /// A copy that shares no variable with a rule, a pair or a certificate.
    pub fn apart(&self) -> Term {
        self.map_variables(&mut |var| Term::var(Var(var.0 | FIRST_APART)))
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// Terms in messages. A large term shows only its root.
impl fmt::Debug for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LARGE: usize = 200;
        match self.view() {
            View::Var(var) => write!(out, "x{}", var.0),
            View::App(symbol, args) => {
                let name = symbol.name().escape_debug().to_string();
                if self.size() > LARGE {
                    return write!(out, "{name}(…)");
                }
                args.iter().fold(&mut out.debug_tuple(&name), |tuple, arg| tuple.field(arg)).finish()
            }
        }
    }
}
