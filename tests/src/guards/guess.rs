//! Well-formed steps whose claims are guesses.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::estimates::Pair;
use surely_kernel::goals::{AdpProblem, DpProblem, Goal};
use surely_kernel::limits::Work;
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::{Position, Renumbering, Symbol, Term, matches, unify};

use super::dice::Dice;
use super::draft::{places, random_term, symbols_of, variables};
use super::guess_luck;

/// The rules that can be guessed for a goal, each with the number of guesses that it deserves.
pub(super) fn rules_for(goal: &Goal) -> &'static [(&'static str, usize)] {
    match goal {
        Goal::System(_) => &[
            ("chain_criterion", 1),
            ("switch_to_innermost", 1),
            ("dependency_pairs", 1),
            ("forget_probabilities", 1),
            ("silent_switch", 12),
            ("duplicating_chain_criterion", 12),
            ("monotone_order", 20),
            ("rule_removal", 30),
        ],
        Goal::Adp(_) => &[
            ("dependency_graph", 4),
            ("usable_terms", 4),
            ("usable_rules", 4),
            ("reduction_pair", 100),
            ("filtered_reduction_pair", 60),
            ("subterm_criterion", 6),
            ("probability_removal", 1),
            ("rewriting", 6),
            ("instantiation", 6),
            ("forward_instantiation", 6),
            ("rule_overlap", 8),
            ("single_annotations", 30),
            ("chosen_branches", 60),
            ("geometric_drift", 100),
        ],
        Goal::Dp(_) => &[("pair_graph", 4), ("pair_usable_rules", 4), ("remove_pairs", 6)],
        // The target `bounds` bends the steps for these.
        Goal::Runtime(_) | Goal::Reducts(_) | Goal::Start(_) | Goal::Entered(_) => &[],
    }
}

pub(super) fn guess(rule: &str, goal: &Goal, dice: &mut Dice) -> Option<Step> {
    let mut step = match goal {
        Goal::System(system) => for_system(rule, system.rules(), dice),
        Goal::Adp(problem) => for_adps(rule, problem, dice)?,
        Goal::Dp(problem) => for_pairs(rule, problem, dice),
        Goal::Runtime(_) | Goal::Reducts(_) | Goal::Start(_) | Goal::Entered(_) => return None,
    };
    step["rule"] = json!(rule);
    Some(serde_json::from_value(step).expect("a guess is well-formed"))
}

fn for_system(rule: &str, rules: &RuleSet, dice: &mut Dice) -> Value {
    let symbols = symbols_of(rules);
    match rule {
        "duplicating_chain_criterion" | "silent_switch" => {
            let arguments = |symbol: &Symbol| {
                (0..symbol.arity()).map(|argument| json!({"symbol": symbol, "argument": argument})).collect::<Vec<_>>()
            };
            let copied = dice.some(symbols.iter().filter(|symbol| rules.defines(symbol)).flat_map(arguments));
            let ranks = [dice.some(&symbols), dice.some(&symbols)];
            if rule == "silent_switch" {
                return json!({"copied": copied, "ranks": ranks});
            }
            let projected = symbols.iter().filter(|symbol| rules.defines(symbol));
            let projection: Vec<Value> =
                projected.filter_map(|symbol| dice.pick(&arguments(symbol)).cloned()).collect();
            let projection = if dice.one_in(2) { Vec::new() } else { projection };
            json!({"copied": copied, "ranks": ranks, "projection": projection})
        }
        "monotone_order" | "rule_removal" => {
            let all: Vec<_> = rules.iter().collect();
            let strict = if rule == "monotone_order" && !dice.one_in(4) { all } else { dice.some(all) };
            let strict: Vec<Value> = strict.into_iter().map(|(id, rule)| strict_branch(id, rule, dice)).collect();
            let least = dice.of([1, 1, 0]);
            json!({"interpretation": interpretation(&symbols, &[], least, dice), "strict": strict})
        }
        _ => json!({}),
    }
}

fn for_adps(rule: &str, problem: &AdpProblem, dice: &mut Dice) -> Option<Value> {
    let annotated: Vec<RuleId> = problem.annotated().keys().copied().collect();
    let adp = *dice.pick(&annotated)?;
    let chosen = problem.all().get(adp).ok()?;
    let annotations = problem.annotations().map(|(id, _)| id);
    Some(match rule {
        "dependency_graph" => json!({"components": components(annotated, dice)}),
        "usable_terms" => json!({"drop": dice.some(annotations)}),
        "usable_rules" => json!({"keep": kept(problem.flagged(), dice)}),
        "reduction_pair" | "filtered_reduction_pair" => {
            let interpretation = interpretation(&symbols_of(problem.all()), &roots(problem.pairs()), 0, dice);
            match dice.one_in(4) {
                true => json!({"interpretation": interpretation, "strict": [], "in_expectation": [adp]}),
                false => json!({"interpretation": interpretation, "strict": [strict_branch(adp, chosen, dice)]}),
            }
        }
        "geometric_drift" => {
            let interpretation = interpretation(&symbols_of(problem.all()), &roots(problem.pairs()), 0, dice);
            let rules = annotated.iter().filter_map(|&adp| problem.all().get(adp).ok());
            let exponents: Vec<Vec<i32>> =
                rules.map(|rule| rule.branches().iter().map(|_| dice.of([-2, -1, -1, 0, 0, 1])).collect()).collect();
            json!({"interpretation": interpretation, "base": dice.of(["2", "2", "3/2", "1", "1/2"]), "exponents": exponents})
        }
        "chosen_branches" => guess_luck::chosen_branches(problem, &roots(problem.pairs()), dice)?,
        "subterm_criterion" => json!({"projection": projection(problem.pairs(), dice), "strict": dice.some(annotated)}),
        "rewriting" => rewriting(problem, adp, chosen, dice)?,
        "instantiation" | "forward_instantiation" => {
            json!({"adp": adp, "substitutions": substitutions(problem, adp, chosen, dice)})
        }
        "rule_overlap" => {
            let covered = dice.some(0..problem.annotations_of(adp).len());
            json!({"adp": adp, "substitutions": substitutions(problem, adp, chosen, dice), "covered": covered})
        }
        "single_annotations" => {
            let argument = match dice.below(4) {
                0 => None,
                1 => Some(subterm_argument(problem.pairs(), dice)),
                _ => Some(order_with_open_symbols(problem, dice)),
            };
            json!({"drop": dice.some(annotations), "argument": argument})
        }
        _ => json!({}),
    })
}

fn for_pairs(rule: &str, problem: &DpProblem, dice: &mut Dice) -> Value {
    let ids = problem.pairs().keys();
    match rule {
        "pair_graph" => json!({"components": components(ids.collect(), dice)}),
        "pair_usable_rules" => json!({"keep": kept(problem.rewriting().rules(), dice)}),
        _ => json!({"strict": dice.some(ids), "argument": subterm_argument(problem.pairs().values(), dice)}),
    }
}

fn strict_branch(id: RuleId, rule: &Rule, dice: &mut Dice) -> Value {
    json!({"rule": id, "branch": dice.below(rule.branches().len())})
}

fn kept(rules: &RuleSet, dice: &mut Dice) -> Vec<RuleId> {
    let ids = rules.iter().map(|(id, _)| id);
    if dice.one_in(4) { Vec::new() } else { dice.some(ids) }
}

fn components<T>(nodes: Vec<T>, dice: &mut Dice) -> Vec<Vec<T>> {
    let mut groups = [Vec::new(), Vec::new(), Vec::new()];
    nodes.into_iter().for_each(|node| groups[dice.below(3)].push(node));
    groups.into_iter().skip(1).filter(|group| !group.is_empty()).collect()
}

fn roots<'a>(pairs: impl Iterator<Item = &'a Pair>) -> Vec<Symbol> {
    let roots: BTreeSet<&Symbol> = pairs.flat_map(|pair| [&pair.lhs, &pair.rhs]).filter_map(Term::root).collect();
    roots.into_iter().cloned().collect()
}

fn projection<'a>(pairs: impl Iterator<Item = &'a Pair>, dice: &mut Dice) -> Vec<Value> {
    let projected = roots(pairs).into_iter().filter(|symbol| symbol.arity() > 0);
    projected.map(|symbol| json!({"argument": dice.below(symbol.arity()), "symbol": symbol})).collect()
}

fn subterm_argument<'a>(pairs: impl Iterator<Item = &'a Pair>, dice: &mut Dice) -> Value {
    json!({"kind": "subterm", "projection": projection(pairs, dice)})
}

/// Linear functions with small coefficients, of which those of some defined symbols are measures.
fn order_with_open_symbols(problem: &AdpProblem, dice: &mut Dice) -> Value {
    let (flat, annotated) = (symbols_of(problem.all()), roots(problem.pairs()));
    let mut entry = |symbol: &Symbol, annotated: bool| {
        let factors = [json!([])].into_iter().chain((0..symbol.arity()).map(|argument| json!([[argument, 0]])));
        let sum: Vec<Value> =
            factors.map(|factors| json!({"coefficient": dice.of(["0", "1", "1"]), "factors": factors})).collect();
        let function = json!({"components": [[sum]], "precedence": 0, "status": []});
        json!({"symbol": symbol, "annotated": annotated, "meaning": {"function": function}})
    };
    let all = flat.iter().map(|symbol| (symbol, false)).chain(annotated.iter().map(|symbol| (symbol, true)));
    let symbols: Vec<Value> = all.map(|(symbol, annotated)| entry(symbol, annotated)).collect();
    let open = dice.some(flat.iter().filter(|symbol| problem.all().defines(symbol)));
    json!({"kind": "reduction_pair", "order": {"natural": 1, "arctic": 0, "path": false, "symbols": symbols}, "open": open})
}

/// Small coefficients, at times a fraction, and at times what no interpretation may have: a square or a negative number.
/// Each argument has a coefficient of at least `least`.
fn interpretation(flat: &[Symbol], annotated: &[Symbol], least: usize, dice: &mut Dice) -> Value {
    let dimension = dice.of([1, 1, 1, 1, 2]);
    let (squares, signed) = (dice.one_in(3), dice.one_in(5));
    let mut functions = Vec::new();
    for (symbol, annotated) in flat.iter().map(|f| (f, false)).chain(annotated.iter().map(|f| (f, true))) {
        let mut component = |row: usize| {
            let mut monomials = Vec::new();
            let mut add = |coefficient: usize, factors: Value, dice: &mut Dice| {
                let odd = (signed && dice.one_in(4)).then(|| dice.of(["-1", "1/2", "1/2", "3/2"]).to_owned());
                monomials.push(json!({"coefficient": odd.unwrap_or(coefficient.to_string()), "factors": factors}));
            };
            add(dice.of([0, 0, 1, 1, 2]), json!([]), dice);
            for argument in 0..symbol.arity() {
                let coefficient = dice.of([0, 1, 1, 1, 2]);
                if squares && annotated {
                    add(1, json!([[argument, 0], [dice.below(symbol.arity()), dice.below(dimension)]]), dice);
                } else if row == 0 && least > 0 {
                    add(coefficient.max(least), json!([[argument, 0]]), dice);
                } else {
                    add(coefficient, json!([[argument, dice.below(dimension)]]), dice);
                }
            }
            monomials
        };
        let components: Vec<Vec<Value>> = (0..dimension).map(&mut component).collect();
        functions.push(json!({"symbol": symbol, "annotated": annotated, "components": components}));
    }
    json!({"dimension": dimension, "functions": functions})
}

/// Any redex of the ADP, with any rule that matches it.
fn rewriting(problem: &AdpProblem, adp: RuleId, rule: &Rule, dice: &mut Dice) -> Option<Value> {
    let mut redexes = Vec::new();
    for (branch, rhs) in rule.right_sides().enumerate() {
        for (position, redex) in places(rhs) {
            let matching = problem.all().iter().filter(|(_, with)| matches(with.lhs(), &redex).is_some());
            redexes.extend(matching.map(|with| (branch, position.clone(), with)));
        }
    }
    let (branch, position, (with, used)) = dice.pick(&redexes)?;
    let occurrences = |term: &Term| -> Vec<(Position, Term)> {
        places(term).into_iter().filter(|(_, inner)| inner.as_var().is_some()).collect()
    };
    let mut vrf = Vec::new();
    for (index, rhs) in used.right_sides().enumerate() {
        for (from, var) in occurrences(used.lhs()) {
            let targets = occurrences(rhs).into_iter().filter(|(_, other)| *other == var && dice.one_in(3));
            vrf.extend(targets.map(|(to, _)| json!({"branch": index, "from": from, "to": to})));
        }
    }
    Some(json!({"adp": adp, "branch": branch, "position": position, "with": with, "vrf": vrf}))
}

/// Some of the substitutions under which the ADP meets another directly, and at times a random one.
fn substitutions(problem: &AdpProblem, adp: RuleId, rule: &Rule, dice: &mut Dice) -> Vec<Vec<Term>> {
    let own = variables(rule.lhs().variable_bound());
    let before = problem.pairs().map(|pair| (rule.lhs().clone(), pair.rhs.apart()));
    let calls = problem.annotations_of(adp).iter().flat_map(|mark| mark.pair.rhs.subterms());
    let after = calls
        .filter(|call| call.root().is_some())
        .flat_map(|call| problem.all().iter().map(move |(_, next)| (call.clone(), next.lhs_apart().clone())));
    let meetings: Vec<(Term, Term)> = if dice.one_in(3) { before.collect() } else { after.collect() };
    let work = Work::default();
    let images = |(term, other): &(Term, Term)| {
        let (unifier, mut renumbering) = (unify(term, other, &work).ok()??, Renumbering::default());
        own.iter().map(|var| renumbering.apply(unifier.apply(var, &work).ok()?).ok()).collect::<Option<Vec<Term>>>()
    };
    let mut found = dice.some(meetings.iter().filter_map(images));
    found.dedup();
    found.truncate(4);
    if dice.one_in(4) {
        let symbols = symbols_of(problem.all());
        found.push(own.iter().map(|_| random_term(dice, &symbols, &own, 1)).collect());
    }
    found
}
