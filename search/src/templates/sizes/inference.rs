//! The least sizes of one group of symbols after another.

use rustc_hash::FxHashSet;
use surely_kernel::statement::RuleSet;
use surely_kernel::terms::Symbol;

use super::{Norm, Open, Reading, Size, Sizes, monomials};
use crate::analyses::calls::recursive_groups;
use crate::analyses::sorts::Sorts;
use crate::engine::Budget;
use crate::solvers::lp::{Linear, Number, Program};

/// The constants of the sizes that are assumed for a recursive call within another.
const ASSUMED_CONSTANTS: [i64; 3] = [0, 1, 3];

pub(crate) struct Inference<'a, 'b> {
    pub rules: &'a RuleSet,
    pub sorts: &'b Sorts<'a>,
    pub norm: &'b Norm,
    /// The highest degree of a size.
    pub degree: usize,
    /// The highest power of one argument, which is also the number of moments.
    pub power: usize,
    /// Whether a symbol that flips coins gets moments even if it has a sure size.
    pub prefers_means: bool,
    pub work: usize,
    pub budget: &'b Budget<'b>,
}

impl<'a> Inference<'a, '_> {
    /// Sizes for all constructors, and for those of the `needed` symbols that have one.
    pub(crate) fn run(&self, needed: &RuleSet) -> Option<Sizes<'a>> {
        let mut sizes = Sizes::none(self.rules);
        for constructor in self.sorts.symbols().filter(|symbol| !self.rules.defines(symbol)) {
            sizes.sizes.insert(constructor, Size::Sure(self.norm.size(constructor, self.sorts)));
        }
        let random: FxHashSet<&Symbol> = self.rules.random_symbols(&self.budget.work()).ok()?.into_iter().collect();
        for group in recursive_groups(self.rules).into_iter().filter(|group| needed.defines(group[0])) {
            let readings: &[Reading] = match (random.contains(group[0]), self.prefers_means) {
                (false, _) => &[Reading::Sure],
                (true, false) => &[Reading::Sure, Reading::Mean],
                (true, true) => &[Reading::Mean],
            };
            let mut ways = (1..=self.degree).flat_map(|degree| readings.iter().map(move |&reading| (degree, reading)));
            let fits = |(degree, reading)| {
                group.iter().for_each(|symbol| drop(sizes.sizes.remove(symbol)));
                let powers = if reading == Reading::Sure { 1 } else { self.power };
                (1..=powers).all(|power| self.fit(&group, (degree, power, reading), &mut sizes))
            };
            if !ways.any(fits) {
                group.iter().for_each(|symbol| drop(sizes.sizes.remove(symbol)));
            }
            self.budget.or_run_out((!self.budget.stopped()).then_some(()))?;
        }
        Some(sizes)
    }

    /// Gives the group its sizes, or its next moments.
    fn fit(&self, group: &[&'a Symbol], way: (usize, usize, Reading), sizes: &mut Sizes<'a>) -> bool {
        for constant in ASSUMED_CONSTANTS {
            for &symbol in group {
                sizes.assumed.insert(symbol, Open::sum(constant, self.norm.arguments(symbol, self.sorts)));
            }
            let mut lp = Program::new(self.work, self.budget);
            let objective = self.require_rules(group, way, sizes, &mut lp);
            let has_assumed = sizes.require_side_conditions(&mut lp);
            if objective.zip(has_assumed).is_some_and(|(objective, _)| lp.minimize(&objective).is_ok()) {
                for &symbol in group {
                    set(sizes, symbol, way, sizes.polynomials(symbol)[way.1 - 1].solved(&lp));
                }
                return true;
            } else if has_assumed != Some(true) {
                break;
            }
        }
        false
    }

    /// Gives the objective.
    fn require_rules(
        &self,
        group: &[&'a Symbol],
        way @ (degree, power, reading): (usize, usize, Reading),
        sizes: &mut Sizes<'a>,
        lp: &mut Program,
    ) -> Option<Linear> {
        let mut objective = Linear::default();
        for &symbol in group {
            // A function may hand on an argument that no rule looks into.
            let mut shape = monomials(&Vec::from_iter(0..symbol.arity()), power, power);
            let products = monomials(&self.norm.arguments(symbol, self.sorts), degree * power, self.power);
            shape.extend(products.into_iter().filter(|powers| powers.len() > power));
            let unknown = Open::unknown(shape, lp);
            unknown.add_weight_to(&mut objective);
            // A rule that takes a stuck call apart makes progress only if that call counts as a constructor would.
            if power == 1 && self.sorts.is_matched(symbol) {
                unknown.require_above(&self.norm.size(symbol, self.sorts), &Linear::default(), lp);
            }
            set(sizes, symbol, way, unknown);
        }
        for (_, rule) in group.iter().flat_map(|symbol| self.rules.with_root(symbol)) {
            let left = sizes.at_redex(&sizes.polynomials(rule.root())[power - 1], rule.lhs())?;
            let mut mean = Open::default();
            for branch in rule.branches() {
                let right = sizes.moment(&branch.rhs, power, reading, false)?;
                match reading {
                    Reading::Mean => mean.add_scaled(&Number::from(&branch.probability), &right),
                    _ => left.require_above(&right, &Linear::default(), lp),
                }
            }
            left.require_above(&mean, &Linear::default(), lp);
        }
        Some(objective)
    }
}

fn set<'a>(sizes: &mut Sizes<'a>, symbol: &'a Symbol, (_, power, reading): (usize, usize, Reading), polynomial: Open) {
    let size = match reading {
        Reading::Mean => Size::Random([&sizes.polynomials(symbol)[..power - 1], &[polynomial]].concat()),
        _ => Size::Sure(polynomial),
    };
    sizes.sizes.insert(symbol, size);
}
