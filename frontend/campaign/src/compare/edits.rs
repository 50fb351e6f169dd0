//! The ways to make a system smaller: by rules, branches, symbols, subterms and weights.

use std::collections::BTreeMap;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

use crate::sketch::{Sketch, SketchRule, Tree, app};

/// Lists the candidates of one kind, lazily and in a fixed order. Not all need be smaller, or well formed.
pub(super) type Pass = for<'a> fn(&'a Sketch) -> Box<dyn Iterator<Item = Edit<'a>> + 'a>;
pub(super) type Edit<'a> = Box<dyn FnOnce() -> Sketch + 'a>;

/// Coarse before fine.
pub(super) const PASSES: [Pass; 8] = [
    drop_rules,
    drop_a_branch,
    inline_a_rule,
    drop_an_argument,
    hoist_a_subterm,
    cut_to_a_leaf,
    merge_symbols,
    lower_weights,
];

/// What an edit must lower, in lexicographic order. So shrinking ends.
pub(super) fn measure(sketch: &Sketch) -> impl Ord + use<> {
    let branches = || sketch.rules.iter().flat_map(|rule| &rule.branches);
    let weight: BigUint = branches().map(|(weight, _)| weight).sum();
    (sketch.rules.len(), branches().count(), sketch.nodes().count(), sketch.symbols().len(), weight)
}

fn edit<'a>(sketch: &'a Sketch, change: impl FnOnce(&mut Vec<SketchRule>) + 'a) -> Edit<'a> {
    Box::new(move || {
        let mut copy = sketch.clone();
        change(&mut copy.rules);
        copy
    })
}

/// Halves, then quarters, and so on down to single rules.
fn drop_rules(sketch: &Sketch) -> Box<dyn Iterator<Item = Edit<'_>> + '_> {
    let count = sketch.rules.len();
    let lengths = std::iter::successors(Some(count.div_ceil(2).max(1)), |&length| (length > 1).then_some(length / 2));
    let ranges =
        lengths.flat_map(move |length| (0..count).step_by(length).map(move |start| start..count.min(start + length)));
    Box::new(ranges.map(|range| edit(sketch, |rules| drop(rules.drain(range)))))
}

fn drop_a_branch(sketch: &Sketch) -> Box<dyn Iterator<Item = Edit<'_>> + '_> {
    let with_choice = sketch.rules.iter().enumerate().filter(|(_, rule)| rule.branches.len() > 1);
    let branches = with_choice.flat_map(|(index, rule)| (0..rule.branches.len()).map(move |branch| (index, branch)));
    Box::new(branches.map(|(index, branch)| edit(sketch, move |rules| drop(rules[index].branches.remove(branch)))))
}

/// Applies a sure rule in the right sides of the others, and drops it.
fn inline_a_rule(sketch: &Sketch) -> Box<dyn Iterator<Item = Edit<'_>> + '_> {
    let sure = (0..sketch.rules.len()).filter(|&index| sketch.rules[index].branches.len() == 1);
    Box::new(sure.map(|index| {
        edit(sketch, move |rules| {
            let inlined = rules.remove(index);
            for (_, rhs) in rules.iter_mut().flat_map(|rule| &mut rule.branches) {
                *rhs = rhs.mapped(&mut |node| rewritten(&inlined, &node).unwrap_or(node));
            }
        })
    }))
}

/// One step at the root, unless it makes the term much larger.
fn rewritten(rule: &SketchRule, term: &Tree) -> Option<Tree> {
    const LARGEST: usize = 200;
    let mut images = BTreeMap::new();
    let mut pending = vec![(&rule.lhs, term)];
    while let Some((pattern, term)) = pending.pop() {
        match pattern {
            Tree::Var(_) if *images.entry(pattern).or_insert(term) == term => {}
            Tree::App(_, arguments) if pattern.name() == term.name() && arguments.len() == term.arguments().len() => {
                pending.extend(arguments.iter().zip(term.arguments()));
            }
            _ => return None,
        }
    }
    let result = rule.branches[0].1.mapped(&mut |node| images.get(&node).map_or(node.clone(), |&image| image.clone()));
    (result.nodes().count() <= LARGEST).then_some(result)
}

fn merge_symbols(sketch: &Sketch) -> Box<dyn Iterator<Item = Edit<'_>> + '_> {
    let symbols: Vec<(String, usize)> = sketch.symbols().into_iter().collect();
    let count = symbols.len();
    let pairs = (0..count).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
    Box::new(pairs.filter_map(move |(earlier, later)| {
        let (kept, merged) = (symbols[earlier].clone(), symbols[later].clone());
        let is_possible = kept.1 == merged.1;
        let rename = move |arguments| app(&kept.0, arguments);
        is_possible.then(|| at_each_occurrence(sketch, merged, rename))
    }))
}

fn drop_an_argument(sketch: &Sketch) -> Box<dyn Iterator<Item = Edit<'_>> + '_> {
    Box::new(sketch.symbols().into_iter().flat_map(move |symbol| {
        (0..symbol.1).map(move |index| {
            let name = symbol.0.clone();
            at_each_occurrence(sketch, symbol.clone(), move |mut arguments| {
                arguments.remove(index);
                app(&name, arguments)
            })
        })
    }))
}

fn at_each_occurrence<'a>(
    sketch: &'a Sketch,
    symbol: (String, usize),
    image: impl Fn(Vec<Tree>) -> Tree + 'a,
) -> Edit<'a> {
    Box::new(move || {
        sketch.mapped(&mut |node| match node {
            Tree::App(name, arguments) if name == symbol.0 && arguments.len() == symbol.1 => image(arguments),
            other => other,
        })
    })
}

/// Puts an argument in the place of its parent.
fn hoist_a_subterm(sketch: &Sketch) -> Box<dyn Iterator<Item = Edit<'_>> + '_> {
    replace_a_subterm(sketch, |subterm| subterm.arguments().to_vec())
}

/// Puts a constant in the place of a compound subterm.
fn cut_to_a_leaf(sketch: &Sketch) -> Box<dyn Iterator<Item = Edit<'_>> + '_> {
    const MOST_CONSTANTS: usize = 4;
    let constants = sketch.symbols().into_iter().filter(|(_, arity)| *arity == 0).map(|(name, _)| name);
    let names = constants.take(MOST_CONSTANTS).chain([sketch.fresh_name("c")]);
    let leaves: Vec<Tree> = names.map(|name| app(&name, [])).collect();
    replace_a_subterm(sketch, move |subterm| if subterm.arguments().is_empty() { Vec::new() } else { leaves.clone() })
}

fn replace_a_subterm<'a>(
    sketch: &'a Sketch,
    images: impl Fn(&Tree) -> Vec<Tree> + 'a,
) -> Box<dyn Iterator<Item = Edit<'a>> + 'a> {
    let sides = (sketch.rules.iter().enumerate())
        .flat_map(|(index, rule)| rule.sides().enumerate().map(move |side| (index, side)));
    let places =
        sides.flat_map(|(index, (side, tree))| tree.subterms().into_iter().map(move |place| (index, side, place)));
    Box::new(places.flat_map(move |(index, side, (position, subterm))| {
        images(subterm).into_iter().map(move |image| {
            let position = position.clone();
            edit(sketch, move |rules| {
                let rule = &mut rules[index];
                let tree = if side == 0 { &mut rule.lhs } else { &mut rule.branches[side - 1].1 };
                *tree = tree.replaced(&position, image);
            })
        })
    }))
}

/// Divides all weights of a rule by a number, large ones first. Rounding up keeps a lead of one.
fn lower_weights(sketch: &Sketch) -> Box<dyn Iterator<Item = Edit<'_>> + '_> {
    Box::new(sketch.rules.iter().enumerate().flat_map(move |(index, rule)| {
        let largest = rule.branches.iter().map(|(weight, _)| weight.clone()).max().unwrap_or_else(BigUint::one);
        let exponents =
            std::iter::successors(Some(largest.to_string().len() as u32), |&digits| (digits > 1).then_some(digits / 2));
        let divisors = exponents.map(|digits| BigUint::from(10u32).pow(digits)).chain([3u32.into(), 2u32.into()]);
        divisors.map(move |divisor| {
            edit(sketch, move |rules| {
                rules[index].branches.iter_mut().for_each(|(weight, _)| *weight = weight.div_ceil(&divisor))
            })
        })
    }))
}
