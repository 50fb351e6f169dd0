//! Small systems with no design behind them, and so with no known answer.

use fastrand::Rng;

use super::weights;
use crate::sketch::{Sketch, SketchRule, Tree, app};

type Signature = [(&'static str, usize)];

pub(super) fn draw(rng: &mut Rng) -> Sketch {
    let defined: Vec<_> = ["f", "g", "h"][..rng.usize(1..=3)].iter().map(|&name| (name, rng.usize(0..=2))).collect();
    let mut constructors = vec![("a", 0)];
    constructors.extend([("b", 0), ("s", 1), ("c", 2)].into_iter().filter(|_| rng.usize(..3) > 0));
    let all = [defined.as_slice(), &constructors].concat();
    let rule = |rng: &mut Rng| {
        let (name, arity) = defined[rng.usize(..defined.len())];
        let in_patterns = if rng.usize(..5) == 0 { &all } else { &constructors };
        let mut fresh = 0;
        let mut variable = |rng: &mut Rng| {
            fresh += 1;
            // Now and then a variable is repeated.
            Some(if rng.usize(..8) == 0 { 0 } else { fresh - 1 })
        };
        let lhs = app(name, (0..arity).map(|_| tree(rng, in_patterns, 2, &mut variable)));
        let bound = lhs.variables();
        let mut variable = |rng: &mut Rng| rng.choice(&bound).copied();
        let branches = (0..rng.usize(1..=3)).map(|_| (weights::any(rng), tree(rng, &all, 3, &mut variable)));
        SketchRule { branches: branches.collect(), lhs }
    };
    Sketch { rules: (0..rng.usize(1..=5)).map(|_| rule(rng)).collect() }
}

fn tree(rng: &mut Rng, symbols: &Signature, depth: usize, variable: &mut impl FnMut(&mut Rng) -> Option<u32>) -> Tree {
    if rng.usize(..=depth) == 0
        && let Some(index) = variable(rng)
    {
        return Tree::Var(index);
    }
    let fitting: Vec<_> = symbols.iter().filter(|(_, arity)| depth > 0 || *arity == 0).collect();
    let &(name, arity) = fitting[rng.usize(..fitting.len())];
    app(name, (0..arity).map(|_| tree(rng, symbols, depth - 1, variable)))
}
