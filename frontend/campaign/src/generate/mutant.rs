//! Small changes that carry a system across a side condition of some proof rule.

use fastrand::Rng;
use num_bigint::BigUint;

use crate::sketch::{Sketch, SketchRule, Tree, app, constant};

/// Changes the rule at the given index, or adds one beside it. Gives `None` where it does not apply.
type Mutation = fn(&mut Rng, &mut Sketch, usize) -> Option<()>;

const MUTATIONS: [Mutation; 6] =
    [nudge_a_weight, copy_a_variable, overlap_below_the_root, overlap_at_the_root, merge_variables, copy_a_branch];

/// Applies one or two mutations. `sketch` has a rule.
pub(super) fn of(rng: &mut Rng, mut sketch: Sketch) -> Sketch {
    let mut left = rng.usize(1..=2);
    while left > 0 {
        let index = rng.usize(..sketch.rules.len());
        if MUTATIONS[rng.usize(..MUTATIONS.len())](rng, &mut sketch, index).is_some() {
            left -= 1;
        }
    }
    sketch
}

fn nudge_a_weight(rng: &mut Rng, sketch: &mut Sketch, index: usize) -> Option<()> {
    let branches = Some(&mut sketch.rules[index].branches).filter(|branches| branches.len() > 1)?;
    let scale = BigUint::from(10u32).pow([0, 2, 18][rng.usize(..3)]);
    branches.iter_mut().for_each(|(weight, _)| *weight *= &scale);
    rng.choice(branches.iter_mut())?.0 += 1u32;
    Some(())
}

fn copy_a_variable(rng: &mut Rng, sketch: &mut Sketch, index: usize) -> Option<()> {
    let pair = sketch.fresh_name("pair");
    let (_, rhs) = rng.choice(sketch.rules[index].branches.iter_mut())?;
    let variable = Tree::Var(rng.choice(rhs.variables())?);
    let (position, subterm) = rng.choice(rhs.subterms())?;
    let keeps_the_original = !subterm.variables().iter().any(|&other| Tree::Var(other) == variable);
    let copy = if keeps_the_original { variable } else { app(&pair, [subterm.clone(), variable]) };
    *rhs = rhs.replaced(&position, copy);
    Some(())
}

/// Makes a piece of a pattern a redex.
fn overlap_below_the_root(rng: &mut Rng, sketch: &mut Sketch, index: usize) -> Option<()> {
    let mut pieces = sketch.rules[index].lhs.subterms();
    pieces.retain(|(position, piece)| !position.is_empty() && piece.name().is_some());
    let lhs = rng.choice(pieces)?.1.clone();
    let mut results: Vec<Tree> = lhs.variables().into_iter().map(Tree::Var).collect();
    results.extend(sketch.symbols().iter().filter(|(_, arity)| *arity == 0).map(|(name, _)| constant(name)));
    results.push(constant(&sketch.fresh_name("other")));
    results.retain(|result| *result != lhs);
    sketch.rules.push(SketchRule::sure(lhs, rng.choice(results)?));
    Some(())
}

/// Lets the scheduler choose a piece of one branch.
fn overlap_at_the_root(rng: &mut Rng, sketch: &mut Sketch, index: usize) -> Option<()> {
    let rule = &sketch.rules[index];
    let (_, rhs) = rng.choice(&rule.branches)?;
    let added = SketchRule::sure(rule.lhs.clone(), rng.choice(rhs.subterms())?.1.clone());
    (!sketch.rules.contains(&added)).then(|| sketch.rules.push(added))
}

fn merge_variables(rng: &mut Rng, sketch: &mut Sketch, index: usize) -> Option<()> {
    let rule = &mut sketch.rules[index];
    let mut variables = rule.lhs.variables();
    rng.shuffle(&mut variables);
    let (kept, merged) = (variables.pop()?, variables.pop()?);
    *rule = rule.substituted(merged, &Tree::Var(kept));
    Some(())
}

/// Doubles the calls of one branch.
fn copy_a_branch(rng: &mut Rng, sketch: &mut Sketch, index: usize) -> Option<()> {
    let pair = sketch.fresh_name("pair");
    let (_, rhs) = rng.choice(sketch.rules[index].branches.iter_mut())?;
    *rhs = app(&pair, [rhs.clone(), rhs.clone()]);
    Some(())
}
