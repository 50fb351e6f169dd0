//! Guards and helper functions on numerals and truth values.
//!
//! Their rules are sure, linear, free of overlaps and terminating, so a term built from them has one normal
//! form. The exact answers rest on that.

use fastrand::Rng;

use crate::sketch::{Sketch, SketchRule, Tree, app, constant};

pub(super) const X: Tree = Tree::Var(0);
pub(super) const Y: Tree = Tree::Var(1);

pub(super) fn stop() -> Tree {
    constant("stop")
}

pub(super) fn truth(value: bool) -> Tree {
    constant(if value { "true" } else { "false" })
}

/// `s(…s(base))`, with `count` times `s`.
pub(super) fn successors(count: usize, base: Tree) -> Tree {
    (0..count).fold(base, |tree, _| app("s", [tree]))
}

pub(super) fn numeral(value: usize) -> Tree {
    successors(value, constant("0"))
}

/// A term whose normal form is that of `base` with `count` more `s` on top.
pub(super) fn raised(rng: &mut Rng, base: Tree, count: usize) -> Tree {
    if count > 0 && rng.usize(..3) == 0 { app("plus", [numeral(count), base]) } else { successors(count, base) }
}

/// A term whose normal form is that of `base` without its top `count` symbols, if these are all `s`.
pub(super) fn lowered(rng: &mut Rng, base: Tree, count: usize) -> Tree {
    if count > 0 && rng.usize(..3) == 0 {
        app("minus", [base, numeral(count)])
    } else {
        (0..count).fold(base, |tree, _| app("pred", [tree]))
    }
}

/// A guard that is true if the normal form of `counter` starts with `least` times `s`, false if it is a
/// smaller numeral, and stuck otherwise. `least` is positive.
pub(super) fn at_least(rng: &mut Rng, counter: Tree, least: usize) -> Tree {
    match rng.usize(..3) {
        0 if least == 1 => app("positive", [counter]),
        1 if least == 1 => app("not", [app("zero", [counter])]),
        _ => app("gt", [counter, numeral(least - 1)]),
    }
}

/// A ground guard whose normal form is `value`.
pub(super) fn guard(rng: &mut Rng, value: bool) -> Tree {
    let least = rng.usize(1..=2);
    let counter = if value { rng.usize(least..=least + 1) } else { rng.usize(..least) };
    at_least(rng, numeral(counter), least)
}

/// Adds the rules of each helper that occurs in `sketch`.
pub(super) fn define(sketch: &mut Sketch) {
    for (name, _) in sketch.symbols() {
        sketch.rules.extend(rules(&name));
    }
}

fn rules(name: &str) -> Vec<SketchRule> {
    let s = |tree| successors(1, tree);
    let rule = |arguments: Vec<Tree>, rhs| SketchRule::sure(app(name, arguments), rhs);
    match name {
        "pred" => vec![rule(vec![numeral(0)], numeral(0)), rule(vec![s(X)], X)],
        "plus" => vec![rule(vec![numeral(0), Y], Y), rule(vec![s(X), Y], s(app(name, [X, Y])))],
        "minus" => vec![rule(vec![X, numeral(0)], X), rule(vec![s(X), s(Y)], app(name, [X, Y]))],
        "positive" => vec![rule(vec![numeral(0)], truth(false)), rule(vec![s(X)], truth(true))],
        "zero" => vec![rule(vec![numeral(0)], truth(true)), rule(vec![s(X)], truth(false))],
        "not" => vec![rule(vec![truth(true)], truth(false)), rule(vec![truth(false)], truth(true))],
        "gt" => vec![
            rule(vec![numeral(0), Y], truth(false)),
            rule(vec![s(X), numeral(0)], truth(true)),
            rule(vec![s(X), s(Y)], app(name, [X, Y])),
        ],
        _ => Vec::new(),
    }
}
