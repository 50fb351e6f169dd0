//! Terms with iterated contexts and members of families.

use super::families::Families;
use super::witness::{Context, Family, Sum};
use crate::base::hash::{Map, Set};
use crate::base::ids::Counter;
use crate::base::limits::{Limit, Work};
use crate::rejection::{Rejection, WitnessFlaw, require};
use crate::statement::RuleSet;
use crate::terms::{Symbol, Term, matches};

/// The symbols that a witness may use.
pub struct Powers<'a> {
    signature: Set<Symbol>,
    powers: Map<Symbol, (&'a Context, Counter)>,
    families: Families<'a>,
    work: &'a Work,
}

/// A context, applied to `base` as often as `counter` says.
pub struct Power<'a> {
    pub context: &'a Context,
    pub counter: Counter,
    pub base: &'a Term,
}

impl<'a> Powers<'a> {
    /// The symbols of a witness without families.
    pub fn new(rules: &RuleSet, contexts: &'a [Context], work: &'a Work) -> Result<Self, Rejection> {
        Self::with_families(rules, contexts, &[], work)
    }

    /// Checks the declarations of the contexts and the families.
    pub fn with_families(
        rules: &RuleSet,
        contexts: &'a [Context],
        families: &'a [Family],
        work: &'a Work,
    ) -> Result<Self, Rejection> {
        work.spend(rules.size())?;
        let signature = rules.symbols().cloned().collect();
        let members = Families::new(families, &signature, work)?;
        let mut result = Self { signature, powers: Map::default(), families: members, work };
        for context in contexts {
            for (counter, symbol) in (0..).map(Counter).zip(&context.powers) {
                let is_new = result.powers.insert(symbol.clone(), (context, counter)).is_none();
                require(
                    is_new && symbol.arity() == 1 && !result.signature.contains(symbol),
                    WitnessFlaw::NoPower(symbol.clone()),
                )?;
            }
        }
        for Context { term, .. } in contexts {
            result.require_known_symbols(term, 0)?;
            require(term.root().is_some() && term.variables().count() == 1, WitnessFlaw::NoContext(term.clone()))?;
        }
        for Family { first, next, .. } in families {
            result.require_definition(rules, first, 0)?;
            result.require_definition(rules, next, 1)?;
        }
        Ok(result)
    }

    /// Admits the symbols of the user's start term too. None of them may stand for a power or a member.
    pub fn with_symbols_of(mut self, start: Option<&Term>) -> Result<Self, Rejection> {
        let Some(start) = start else { return Ok(self) };
        for symbol in start.walk(self.work)?.filter_map(Term::root) {
            require(!self.powers.contains_key(symbol), WitnessFlaw::NoPower(symbol.clone()))?;
            require(self.families.member(symbol).is_none(), WitnessFlaw::NoMember(symbol.clone()))?;
            self.signature.insert(symbol.clone());
        }
        Ok(self)
    }

    /// A family is built from constructors and members alone, so all its terms are normal forms.
    fn require_definition(&self, rules: &RuleSet, term: &Term, counters: usize) -> Result<(), Rejection> {
        self.require_known_symbols(term, counters)?;
        let is_data = |part: &Term| part.root().is_some() && !rules.is_call(part) && self.view(part).is_none();
        require(term.walk(self.work)?.all(is_data), WitnessFlaw::NoDefinition(term.clone()))
    }

    /// A constant that the system does not use behaves as a variable of the start term does.
    pub fn require_known_symbols(&self, term: &Term, counters: usize) -> Result<(), Rejection> {
        self.work.spend(term.clone().within_limits()?.size())?;
        for symbol in term.subterms().filter_map(Term::root) {
            let is_known = match (self.powers.get(symbol), self.families.member(symbol)) {
                (Some(&(_, counter)), _) | (_, Some((_, counter))) => counter.0 < counters,
                (None, None) => symbol.arity() == 0 || self.signature.contains(symbol),
            };
            require(is_known, WitnessFlaw::UnknownSymbol(symbol.clone()))?;
        }
        Ok(())
    }

    pub fn view<'t>(&'t self, term: &'t Term) -> Option<Power<'t>> {
        let &(context, counter) = self.powers.get(term.root()?)?;
        Some(Power { context, counter, base: term.args().first()? })
    }

    /// The counter of a member of a family.
    pub fn index_of(&self, term: &Term) -> Option<Counter> {
        self.families.member(term.root()?).map(|(_, counter)| counter)
    }

    /// Puts `filling` for the variable of a context, or of one of its subterms.
    pub fn fill(&self, context: &Term, filling: &Term) -> Result<Term, Limit> {
        self.work.keep(context.size())?;
        context.map_variables(&mut |_| filling.clone()).within_limits()
    }

    /// The standard form of `term`, with `sums[j]` put for counter `j` wherever `sums` has that entry.
    pub fn standard_form(&self, term: &Term, sums: &[Sum]) -> Result<Term, Rejection> {
        self.work.spend(4)?;
        if let Some((family, counter)) = term.root().and_then(|root| self.families.member(root))
            && let Some(index) = sums.get(counter.0)
        {
            return self.families.unfold(family, index);
        }
        let Some(power) = self.view(term) else {
            let args = term.args().iter().map(|arg| self.standard_form(arg, sums)).collect::<Result<Vec<_>, _>>()?;
            if args == term.args() {
                return Ok(term.clone());
            }
            self.work.keep(args.len())?;
            return Ok(term.with_args(args).within_limits()?);
        };
        let unchanged = Sum { constant: 0, counters: vec![power.counter] };
        let exponent = sums.get(power.counter.0).unwrap_or(&unchanged);
        let mut result = self.standard_form(power.base, sums)?;
        for &counter in &exponent.counters {
            result = self.sink(power.context, counter, &result)?;
        }
        (0..exponent.constant).try_fold(result, |result, _| Ok(self.fill(&power.context.term, &result)?))
    }

    /// The standard form of a power of `context` over `term`, which is in standard form.
    fn sink(&self, context: &Context, counter: Counter, term: &Term) -> Result<Term, Rejection> {
        self.work.keep(context.term.size())?;
        if let Some(filling) = matches(&context.term, term).and_then(|matcher| matcher.0.into_values().next()) {
            return Ok(self.fill(&context.term, &self.sink(context, counter, &filling)?)?);
        }
        let result = match self.view(term) {
            Some(inner) if std::ptr::eq(inner.context, context) && inner.counter < counter => {
                term.with_args(vec![self.sink(context, counter, inner.base)?])
            }
            _ => {
                let symbol = context.powers.get(counter.0).ok_or(WitnessFlaw::NoSuchCounter(counter))?;
                Term::app(symbol.clone(), vec![term.clone()])
            }
        };
        Ok(result.within_limits()?)
    }
}
