//! Cuts a system down for as long as it keeps a property, and tells equal results from different ones.

use std::collections::BTreeMap;
use std::time::Instant;

use surely_command::Failure;
use surely_kernel::System;

use super::edits::{PASSES, measure};
use crate::sketch::{Sketch, SketchRule, Tree};

/// Applies edits that keep `holds` true, until no edit does or the `deadline` has passed.
pub(super) fn shrink(
    system: &System,
    deadline: Instant,
    mut holds: impl FnMut(&System) -> Result<bool, Failure>,
) -> Result<System, Failure> {
    // Tools disagree on what an extra variable means, so a finding must not come to rest on one.
    let has_extra_variable = |system: &System| system.rules().iter().any(|(_, rule)| rule.has_extra_variable());
    let may_have_extra_variable = has_extra_variable(system);
    let (mut best, mut sketch) = (system.clone(), Sketch::of(system));
    let mut idle_passes = 0;
    for pass in PASSES.iter().cycle() {
        idle_passes += 1;
        // After a success, the next candidate has moved up into the place of the last.
        let mut place = 0;
        loop {
            let Some(edit) = pass(&sketch).nth(place) else { break };
            if Instant::now() >= deadline {
                return Ok(best);
            }
            let candidate = edit().system().filter(|system| may_have_extra_variable || !has_extra_variable(system));
            match candidate.map(|system| (Sketch::of(&system), system)) {
                Some((smaller, system)) if is_worth_trying(&smaller, &sketch) && holds(&system)? => {
                    (best, sketch, idle_passes) = (system, smaller, 0);
                }
                _ => place += 1,
            }
        }
        if idle_passes == PASSES.len() {
            break;
        }
    }
    Ok(best)
}

fn is_worth_trying(candidate: &Sketch, current: &Sketch) -> bool {
    // Not every tool reads a system without rules, or one name at two arities.
    let overloads = |sketch: &Sketch| {
        let symbols: Vec<_> = sketch.symbols().into_iter().collect();
        symbols.windows(2).filter(|pair| pair[0].0 == pair[1].0).count()
    };
    !candidate.rules.is_empty() && measure(candidate) < measure(current) && overloads(candidate) <= overloads(current)
}

/// A text that small systems share if they differ only in names and in the order of rules and branches.
///
/// Equal texts always mean such systems. The converse may fail where branches have one shape and one
/// weight, and beyond [`MOST_PERMUTED`] rules.
pub(super) fn fingerprint(system: &System) -> String {
    const MOST_PERMUTED: usize = 5;
    let mut rules = Sketch::of(system).rules;
    for rule in &mut rules {
        let root = rule.lhs.name().map(str::to_owned);
        let blind =
            |node: &Tree| (node.name() == root.as_deref(), node.arguments().len(), matches!(node, Tree::Var(_)));
        rule.branches.sort_by_cached_key(|(weight, rhs)| (weight.clone(), rhs.nodes().map(blind).collect::<Vec<_>>()));
    }
    let mut orders: Vec<Vec<&SketchRule>> = vec![Vec::new()];
    for rule in &rules {
        let first = if rules.len() <= MOST_PERMUTED { 0 } else { orders[0].len() };
        let inserted = |order: &Vec<_>, place: usize| [&order[..place], &[rule], &order[place..]].concat();
        orders = orders.iter().flat_map(|order| (first..=order.len()).map(|place| inserted(order, place))).collect();
    }
    orders.iter().map(|order| spelled(order)).min().unwrap_or_default()
}

/// The rules in prefix notation, with each symbol replaced by the rank of its first occurrence.
fn spelled(rules: &[&SketchRule]) -> String {
    let mut numbers = BTreeMap::new();
    let mut text = String::new();
    for rule in rules {
        for node in rule.sides().flat_map(Tree::nodes) {
            let next = numbers.len();
            text += &match node {
                Tree::Var(index) => format!("x{index} "),
                Tree::App(name, all) => format!("{}/{} ", numbers.entry((name, all.len())).or_insert(next), all.len()),
            };
        }
        text.extend(rule.branches.iter().map(|(weight, _)| format!(":{weight}")));
        text.push('\n');
    }
    text
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use surely_formats::Problem;

    fn system(rules: &str) -> System {
        Problem::parse("test", format!("(VAR x y) (RULES {rules})")).unwrap().statement().system.clone()
    }

    fn shrunk(rules: &str, holds: impl Fn(&System) -> bool) -> String {
        let deadline = Instant::now() + Duration::from_secs(3600);
        fingerprint(&shrink(&system(rules), deadline, |system| Ok(holds(system))).unwrap())
    }

    #[test]
    fn all_that_is_beside_the_point_goes() {
        let rules = "a -> b  f(s(x), y) -> 7 : g(h(x), k(x, y)) || 2 : a  h(x) -> x";
        let duplicates = |system: &System| system.rules().iter().any(|(_, rule)| rule.is_duplicating());
        assert_eq!(shrunk(rules, duplicates), fingerprint(&system("f(x) -> g(x, x)")));
    }

    #[test]
    fn weights_shrink_with_their_lead_intact() {
        let leads = |system: &System| {
            let rules = || system.rules().iter().map(|(_, rule)| rule.branches());
            rules().any(|branches| branches.len() == 2 && branches[0].probability > branches[1].probability)
        };
        let rules = "a -> 100000000000000000001 : a || 100000000000000000000 : a";
        assert_eq!(shrunk(rules, leads), fingerprint(&system("a -> 2 : a || 1 : a")));
    }

    #[test]
    fn no_extra_variable_comes_in() {
        let has_extra_variable = |system: &System| system.rules().iter().any(|(_, rule)| rule.has_extra_variable());
        assert_eq!(shrunk("f(s(x)) -> x", has_extra_variable), fingerprint(&system("f(s(x)) -> x")));
    }

    #[test]
    fn a_fingerprint_ignores_names_and_order_only() {
        let of = |rules| fingerprint(&system(rules));
        assert_eq!(of("f(x) -> 1 : a || 2 : f(x)  a -> b"), of("c -> d  g(y) -> 4 : g(y) || 2 : c"));
        assert_ne!(of("f(x) -> 1 : a || 2 : f(x)"), of("f(x) -> 2 : a || 1 : f(x)"));
        assert_ne!(of("a -> b  b -> a"), of("a -> b  b -> c"));
    }
}
