//! A file as written, in a form that all formats share: names are not yet symbols or variables.

use std::collections::{HashMap, HashSet};

use surely_kernel::{Property, StartTerms, Strategy};

use super::fault::{Fault, Span};
use super::scanner::Word;
use crate::resources::limits::{MAX_DEPTH, MAX_OCCURRENCES, MAX_RULES, MAX_TERM_SIZE};

/// A name in a term.
#[derive(Clone, Copy)]
pub(super) struct Occurrence<'a> {
    pub name: Word<'a>,
    pub arity: usize,
    pub shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    /// A name alone. The declarations say whether it is a variable.
    Bare,
    /// A name with an argument list, which may be empty.
    Applied,
    /// Marked as a variable where it stands, as in XTC.
    Variable,
}

/// A term in prefix order, never empty. It is flat so that reading and dropping it need no recursion.
pub(super) struct DraftTerm<'a>(Vec<Occurrence<'a>>);

impl<'a> DraftTerm<'a> {
    pub fn root(&self) -> Occurrence<'a> {
        self.0[0]
    }

    pub fn occurrences(&self) -> &[Occurrence<'a>] {
        &self.0
    }
}

/// Collects the terms of a file, one name at a time, and enforces the limits on their size.
#[derive(Default)]
pub(super) struct TermBuilder<'a> {
    occurrences: Vec<Occurrence<'a>>,
    /// The applications whose argument lists are open, outermost first.
    open: Vec<usize>,
    total: usize,
}

impl<'a> TermBuilder<'a> {
    /// Adds a name as the next argument. An applied name takes arguments until `close`.
    pub fn push(&mut self, name: Word<'a>, shape: Shape) -> Result<(), Fault> {
        if self.open.len() >= MAX_DEPTH {
            return Err(too_deep(name.span));
        }
        if self.occurrences.len() >= MAX_TERM_SIZE {
            return Err(Fault::new(name.span, format!("this term exceeds the limit of {MAX_TERM_SIZE} symbols")));
        }
        self.total += 1;
        if self.total > MAX_OCCURRENCES {
            let cause = format!("the terms of this file exceed the limit of {MAX_OCCURRENCES} symbols in all");
            return Err(Fault::new(name.span, cause));
        }
        if name.text.contains(char::is_control) {
            return Err(Fault::new(name.span, format!("the name {name} contains a control character"))
                .hint("remove it, or save the file as plain UTF-8 text"));
        }
        if let Some(&parent) = self.open.last() {
            self.occurrences[parent].arity += 1;
        }
        if shape == Shape::Applied {
            self.open.push(self.occurrences.len());
        }
        self.occurrences.push(Occurrence { name, arity: 0, shape });
        Ok(())
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    /// The innermost name that still takes arguments.
    pub fn innermost(&self) -> Option<Word<'a>> {
        self.open.last().map(|&index| self.occurrences[index].name)
    }

    /// The term, once it is complete.
    pub fn finish(&mut self) -> Option<DraftTerm<'a>> {
        let complete = self.open.is_empty() && !self.occurrences.is_empty();
        complete.then(|| DraftTerm(std::mem::take(&mut self.occurrences)))
    }
}

pub(super) fn too_deep(span: Span) -> Fault {
    Fault::new(span, format!("this term is nested deeper than the limit of {MAX_DEPTH}"))
}

pub(super) struct DraftBranch<'a> {
    pub weight: Option<Word<'a>>,
    pub rhs: DraftTerm<'a>,
}

pub(super) struct DraftRule<'a> {
    pub lhs: DraftTerm<'a>,
    pub branches: Vec<DraftBranch<'a>>,
}

impl<'a> DraftRule<'a> {
    pub fn sure(lhs: DraftTerm<'a>, rhs: DraftTerm<'a>) -> Self {
        Self { lhs, branches: vec![DraftBranch { weight: None, rhs }] }
    }

    pub fn occurrences(&self) -> impl Iterator<Item = &Occurrence<'a>> {
        self.lhs.occurrences().iter().chain(self.branches.iter().flat_map(|branch| branch.rhs.occurrences()))
    }
}

/// The declared symbols, by name and arity.
#[derive(Default)]
pub(super) struct Signature<'a> {
    symbols: HashSet<(&'a str, usize)>,
    first_arities: HashMap<&'a str, usize>,
}

impl<'a> Signature<'a> {
    pub fn declare(&mut self, name: &'a str, arity: usize) {
        self.symbols.insert((name, arity));
        self.first_arities.entry(name).or_insert(arity);
    }

    pub fn has(&self, name: &str, arity: usize) -> bool {
        self.symbols.contains(&(name, arity))
    }

    /// The arity at which the name was first declared.
    pub fn arity(&self, name: &str) -> Option<usize> {
        self.first_arities.get(name).copied()
    }

    pub fn symbols(&self) -> impl Iterator<Item = (&'a str, usize)> {
        self.symbols.iter().copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.first_arities.keys().copied()
    }
}

/// How a format tells variables from symbols.
#[derive(Default)]
pub(super) enum Variables<'a> {
    /// ARI: every name that is not in the signature.
    #[default]
    Undeclared,
    /// WST: the names in `VAR`.
    Listed(HashSet<&'a str>),
    /// XTC: each occurrence says what it is.
    Marked,
}

/// What kind of system a file is written as. The competition's categories go by this, and not by the rules.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Terms,
    Probabilistic,
    Strings,
}

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub rules: Vec<DraftRule<'a>>,
    pub signature: Signature<'a>,
    pub variables: Variables<'a>,
    /// Whether some rule is written as a distribution, if only with one branch.
    pub probabilistic: bool,
    pub kind: Kind,
    /// What the parser has to say about the text.
    pub warnings: Vec<Fault>,
    pub property: Option<Property>,
    pub strategy: Option<Strategy>,
    pub start: Option<StartTerms>,
    /// The error for a question about the runtime, if a rule has a cost other than 1.
    pub other_cost: Option<Fault>,
}

impl<'a> Draft<'a> {
    pub fn add_rule(&mut self, rule: DraftRule<'a>) -> Result<(), Fault> {
        if self.rules.len() >= MAX_RULES {
            let cause = format!("the system has more than the limit of {MAX_RULES} rules");
            return Err(Fault::new(rule.lhs.root().name.span, cause));
        }
        self.rules.push(rule);
        Ok(())
    }

    pub fn is_variable(&self, occurrence: &Occurrence) -> bool {
        match &self.variables {
            Variables::Undeclared => self.signature.arity(occurrence.name.text).is_none(),
            Variables::Listed(names) => names.contains(occurrence.name.text),
            Variables::Marked => occurrence.shape == Shape::Variable,
        }
    }
}
