//! Finite runtimes from finitely many reducts, and the functions that keep a component level.

use std::collections::BTreeSet;

use surely_kernel::Growth;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{Goal, ReductProblem, RuntimeProblem};
use surely_kernel::interpretations::piecewise::{Function, Tree};
use surely_kernel::rules::runtime::finite_state::{FiniteState, Finiteness};
use surely_kernel::rules::runtime::level::Level;
use surely_kernel::terms::Symbol;

use crate::analyses::systems::is_sure;
use crate::engine::{Budget, Method, Role};
use crate::methods::adps::luck::bounding;
use crate::methods::adps::piecewise_linear::{Aim, Piecewise, affine};
use crate::methods::pairs::orders::Bounds;
use crate::methods::system::forget_probabilities::may_terminate;

/// Beyond so many symbols, the rules are not tried out before their termination is taken up.
const MAX_TRIED_SIZE: usize = 5_000;

#[derive(Clone)]
pub(crate) struct FinitelyManyReducts(pub Finiteness);

impl Method for FinitelyManyReducts {
    type Subject = RuntimeProblem;
    const ROLE: Role = Role::Transform;

    fn name(&self) -> &'static str {
        "finite_state"
    }

    fn find(&mut self, problem: &RuntimeProblem, budget: &Budget) -> Option<Vec<Step>> {
        (problem.claim() >= Growth::Finite).then_some(())?;
        let step = Step::FiniteState(FiniteState { by: self.0 });
        let is_promising = match (self.0, is_sure(problem.live())) {
            (by, true) => by == Finiteness::Termination,
            (Finiteness::Levels, false) => true,
            (Finiteness::Termination, false) => match &budget.apply(&Goal::Runtime(problem.clone()), &step).ok()?[..] {
                [Goal::System(sure), _] => sure.rules().size() > MAX_TRIED_SIZE || may_terminate(sure.rules(), budget),
                _ => true,
            },
        };
        is_promising.then(|| vec![step])
    }
}

/// Hands a component to all the classical methods.
#[derive(Clone)]
pub(crate) struct NoChains;

impl Method for NoChains {
    type Subject = ReductProblem;
    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        "forget_levels"
    }

    fn find(&mut self, _: &ReductProblem, _: &Budget) -> Option<Vec<Step>> {
        Some(vec![Step::ForgetLevels {}])
    }
}

/// The ways to find the functions of a level component.
#[derive(Clone)]
pub(crate) enum Levels {
    /// Each symbol adds up its arguments.
    Sizes,
    Orders,
    Pieces(Piecewise),
}

impl Method for Levels {
    type Subject = ReductProblem;

    fn name(&self) -> &'static str {
        "level"
    }

    fn find(&mut self, problem: &ReductProblem, budget: &Budget) -> Option<Vec<Step>> {
        let pairs = problem.pairs();
        pairs.pairs().keys().all(|&pair| !problem.is_nested(pair)).then_some(())?;
        let roots: BTreeSet<&Symbol> = pairs.pairs().values().filter_map(|pair| pair.lhs.root()).collect();
        let mut functions = match self {
            Self::Sizes => roots.iter().filter(|root| root.arity() > 0).map(|root| sum(root, true)).collect(),
            Self::Orders => bounding(pairs, &Bounds::new(roots.into_iter(), problem.visible().iter()), budget)?,
            Self::Pieces(effort) => effort.search(&problem.as_adps(), Aim::Level(problem.visible()), budget)?.functions,
        };
        let known: BTreeSet<Symbol> =
            functions.iter().filter(|own| !own.annotated).map(|own| own.symbol.clone()).collect();
        let lacking = problem.visible().iter().filter(|symbol| symbol.arity() > 0 && !known.contains(symbol));
        functions.extend(lacking.map(|symbol| sum(symbol, false)));
        let step = Step::Level(Level { functions });
        budget.apply(&Goal::Reducts(problem.clone()), &step).is_ok().then(|| vec![step])
    }
}

/// The sum of the arguments, and 1 more for a symbol that is not annotated.
fn sum(symbol: &Symbol, annotated: bool) -> Function {
    let numbers = [vec![i64::from(!annotated)], vec![1; symbol.arity()]].concat();
    Function { symbol: symbol.clone(), annotated, value: Tree::Linear(affine(&numbers)) }
}
