//! Families of constructor terms, which are defined by recursion on an index.

use super::witness::{Family, Sum};
use crate::base::hash::{Map, Set};
use crate::base::ids::Counter;
use crate::base::limits::Work;
use crate::rejection::{Rejection, WitnessFlaw, require};
use crate::terms::{Symbol, Term};

/// The families of a witness.
pub(super) struct Families<'a> {
    all: &'a [Family],
    /// For each member, the place of its family and the counter that is its index.
    members: Map<Symbol, (usize, Counter)>,
    work: &'a Work,
}

impl<'a> Families<'a> {
    /// The members must be new constants. This does not look at the definitions.
    pub(super) fn new(all: &'a [Family], signature: &Set<Symbol>, work: &'a Work) -> Result<Self, Rejection> {
        let mut members = Map::default();
        for (place, family) in work.over(all)?.enumerate() {
            for (counter, symbol) in (0..).map(Counter).zip(work.over(&family.members)?) {
                let is_new = members.insert(symbol.clone(), (place, counter)).is_none();
                require(
                    is_new && symbol.arity() == 0 && !signature.contains(symbol),
                    WitnessFlaw::NoMember(symbol.clone()),
                )?;
            }
        }
        Ok(Self { all, members, work })
    }

    /// If the symbol is a member, the place of its family and its counter.
    pub(super) fn member(&self, symbol: &Symbol) -> Option<(usize, Counter)> {
        self.members.get(symbol).copied()
    }

    /// The term of a family at an index, with the constant of the index unfolded.
    pub(super) fn unfold(&self, family: usize, index: &Sum) -> Result<Term, Rejection> {
        self.work.keep(self.all.len())?;
        let lowest = |family: &Family| match index.counters[..] {
            [] => Ok(family.first.clone()),
            [counter] => {
                let member = family.members.get(counter.0).ok_or(WitnessFlaw::NoSuchCounter(counter))?;
                Ok(Term::app(member.clone(), Vec::new()))
            }
            _ => Err(WitnessFlaw::SumAsIndex),
        };
        let mut terms: Vec<Term> = self.all.iter().map(lowest).collect::<Result<_, _>>()?;
        for _ in 0..index.constant {
            let earlier = |part: Term| {
                // To find a member compares its name, which may be long.
                self.work.spend(part.root().map_or(0, |root| root.name().len() / 64))?;
                match part.root().and_then(|root| self.member(root)) {
                    Some((family, _)) => Ok(terms[family].clone()),
                    None => part.within_limits(),
                }
            };
            let next = self.all.iter().map(|family| family.next.map_upwards(&earlier, self.work));
            terms = next.collect::<Result<_, _>>()?;
        }
        self.work.spend(terms[family].size())?;
        Ok(terms.swap_remove(family))
    }
}
