//! From a draft to a system: each name becomes a symbol or a variable, and each rule is checked.

use std::collections::{HashMap, HashSet};

use surely_kernel::statement::{Branch, Rule};
use surely_kernel::terms::{Symbol, Term, Var};
use surely_kernel::{Property, Statement, Strategy, System};

use super::draft::{Draft, DraftRule, DraftTerm, Occurrence, Shape, Variables};
use super::fault::{Fault, Span, quote};
use super::question::default_start;
use super::slips::arguments;
use super::weights;

pub(super) fn statement(draft: &Draft, warnings: &mut Vec<Fault>) -> Result<Statement, Fault> {
    let mut resolver = Resolver { draft, symbols: HashMap::new(), warned: HashSet::new(), warnings };
    let rules = draft.rules.iter().map(|rule| resolver.rule(rule)).collect::<Result<_, _>>()?;
    let system = System::new(rules).map_err(|malformed| Fault::new(Span::new(0, 0), malformed.to_string()))?;
    let (strategy, property) = (draft.strategy.unwrap_or(Strategy::Full), draft.property.unwrap_or(Property::Ast));
    Ok(Statement::new(system, strategy, draft.start.unwrap_or(default_start(property))).with_property(property))
}

/// Builds a term from its last name to its first; `node` gets each name with its arguments.
pub(super) fn build<'a>(
    term: &DraftTerm<'a>,
    mut node: impl FnMut(&Occurrence<'a>, Vec<Term>) -> Result<Term, Fault>,
) -> Result<Term, Fault> {
    let mut built = Vec::new();
    for occurrence in term.occurrences().iter().rev() {
        let arguments = built.drain(built.len() - occurrence.arity..).rev().collect();
        built.push(node(occurrence, arguments)?);
    }
    Ok(built.swap_remove(0))
}

struct Resolver<'r, 'a> {
    draft: &'r Draft<'a>,
    symbols: HashMap<(&'a str, usize), Symbol>,
    /// The extra variables that have had their warning.
    warned: HashSet<&'a str>,
    warnings: &'r mut Vec<Fault>,
}

impl<'a> Resolver<'_, 'a> {
    fn rule(&mut self, rule: &DraftRule<'a>) -> Result<Rule, Fault> {
        let root = rule.lhs.root();
        let mut variables = HashMap::new();
        let mut names = Vec::new();
        for (index, occurrence) in rule.occurrences().enumerate() {
            if !self.draft.is_variable(occurrence) {
                self.check_arity(occurrence)?;
            } else if occurrence.shape == Shape::Applied {
                return Err(self.applied_variable(occurrence));
            } else if index == 0 {
                return Err(self.misplaced_variable(occurrence, "a left side cannot be a variable"));
            } else if !variables.contains_key(occurrence.name.text) {
                if index >= rule.lhs.occurrences().len() {
                    self.extra_variable(occurrence)?;
                }
                variables.insert(occurrence.name.text, Term::var(Var(names.len() as u32)));
                names.push(occurrence.name.text.to_owned());
            }
        }
        let lhs = self.term(&rule.lhs, &variables)?;
        let branches = std::iter::zip(weights::probabilities(&rule.branches)?, &rule.branches)
            .map(|(probability, branch)| Ok(Branch { probability, rhs: self.term(&branch.rhs, &variables)? }))
            .collect::<Result<_, Fault>>()?;
        Rule::new(lhs, branches, names).map_err(|malformed| Fault::new(root.name.span, malformed.to_string()))
    }

    fn term(&mut self, term: &DraftTerm<'a>, variables: &HashMap<&str, Term>) -> Result<Term, Fault> {
        build(term, |occurrence, arguments| {
            let (name, arity) = (occurrence.name.text, occurrence.arity);
            if self.draft.is_variable(occurrence) {
                return Ok(variables[name].clone());
            }
            let symbol = self.symbols.entry((name, arity)).or_insert_with(|| Symbol::new(name, arity));
            Ok(Term::app(symbol.clone(), arguments))
        })
    }

    fn check_arity(&self, &Occurrence { name, arity, .. }: &Occurrence) -> Result<(), Fault> {
        if self.draft.signature.has(name.text, arity) {
            return Ok(());
        }
        let Some(declared) = self.draft.signature.arity(name.text) else { return Ok(()) };
        let cause = format!("{name} is declared with {}, but has {} here", arguments(declared), arguments(arity));
        Err(Fault::new(name.span, cause).hint("check the brackets around it, or change its declaration"))
    }

    fn applied_variable(&self, &Occurrence { name, arity, .. }: &Occurrence) -> Fault {
        if matches!(self.draft.variables, Variables::Undeclared) {
            let declaration = quote(&format!("(fun {} {arity})", name.text));
            Fault::new(name.span, format!("{name} is applied to {}, but is not declared", arguments(arity)))
                .hint(format!("add {declaration}; a name without a `fun` line is a variable"))
        } else {
            Fault::new(name.span, format!("the variable {name} is applied, and higher-order terms are not supported"))
                .hint("if it is a function symbol, remove it from (VAR …)")
        }
    }

    fn extra_variable(&mut self, occurrence: &Occurrence<'a>) -> Result<(), Fault> {
        if self.draft.probabilistic {
            return Err(self.misplaced_variable(occurrence, "the left side lacks it"));
        }
        if self.warned.insert(occurrence.name.text) {
            let what = "the left side lacks it: it may stand for any term";
            self.warnings.push(self.misplaced_variable(occurrence, what));
        }
        Ok(())
    }

    /// Says why the name is a variable as well as why it should not be, since either may be the slip.
    fn misplaced_variable(&self, &Occurrence { name, .. }: &Occurrence, trouble: &str) -> Fault {
        let fault = |why: &str| Fault::new(name.span, format!("{name} {why}is a variable, and {trouble}"));
        match self.draft.variables {
            Variables::Undeclared => fault("is not declared, so it ")
                .hint(format!("if it is a constant, add {}", quote(&format!("(fun {} 0)", name.text)))),
            Variables::Listed(_) => fault("").hint("if it is a constant, remove it from (VAR …)"),
            Variables::Marked => fault("").hint("if it is a constant, write it as a <funapp>"),
        }
    }
}
