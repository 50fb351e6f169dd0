use std::time::{Duration, Instant};

use serde_json::Value;
use surely_formats::{Problem, read};
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Term, matches};

use super::{Scheduler, Settings, simulate};

const ALL: [Scheduler; 3] = [Scheduler::Innermost, Scheduler::Outermost, Scheduler::Random];

fn start_of(rules: &str, start: &str) -> (Problem, Term) {
    let problem = Problem::parse("test", format!("(VAR x y) (RULES {rules})")).unwrap();
    let (term, _) = read::start_term(start, &problem.statement().system).unwrap();
    (problem, term)
}

fn summary(rules: &str, start: &str, scheduler: Scheduler, runs: u64) -> Value {
    let (problem, term) = start_of(rules, start);
    let settings = Settings { scheduler, seed: 7, runs, steps: 200 };
    let deadline = Instant::now() + Duration::from_secs(3600);
    serde_json::from_str(&simulate(&problem.statement().system, &term, settings, deadline).to_json()).unwrap()
}

fn share(summary: &Value) -> f64 {
    summary["stopped"].as_f64().unwrap() / summary["runs"].as_f64().unwrap()
}

#[test]
fn a_walk_that_drifts_up_stops_with_its_ruin_probability() {
    for scheduler in ALL {
        let summary = summary("w(s(x)) -> 2 : w(s(s(x))) || 1 : w(x)", "w(s^2(0))", scheduler, 2000);
        assert!((share(&summary) - 0.25).abs() < 0.04, "{summary}");
    }
}

#[test]
fn copies_of_a_call_flip_their_own_coins() {
    let rules = "copy(x) -> same(x, x)  coin -> a || b  same(a, b) -> loop  loop -> loop";
    assert_eq!(share(&summary(rules, "copy(coin)", Scheduler::Innermost, 500)), 1.0);
    assert!((share(&summary(rules, "copy(coin)", Scheduler::Outermost, 2000)) - 0.75).abs() < 0.04);
}

#[test]
fn the_random_scheduler_gives_each_redex_and_each_rule_an_equal_chance() {
    // Of the three redexes, only the root leads to a normal form at once.
    let by_redex = summary("f(c(a, a)) -> stop  a -> b  b -> b", "f(c(a, a))", Scheduler::Random, 2000);
    assert!((share(&by_redex) - 1.0 / 3.0).abs() < 0.04, "{by_redex}");
    let by_rule = summary("a -> stop  a -> b  b -> b", "a", Scheduler::Random, 2000);
    assert!((share(&by_rule) - 0.5).abs() < 0.04, "{by_rule}");
}

#[test]
fn exponentially_many_redexes_do_not_stop_the_machine() {
    let rules = "f(x) -> f(c(x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x, x))  a -> a";
    for scheduler in ALL {
        assert_eq!(summary(rules, "f(a)", scheduler, 3)["too_long"], 3);
    }
}

/// One step by the definition, from the root.
fn step(rules: &[&Rule], term: &Term, scheduler: Scheduler) -> Option<Term> {
    let here = || rules.iter().find_map(|rule| Some(matches(rule.lhs(), term)?.apply(&rule.branches()[0].rhs)));
    let below = || {
        let mut arguments = term.args().iter().enumerate();
        arguments.find_map(|(index, argument)| term.replace(&[index], step(rules, argument, scheduler)?))
    };
    if scheduler == Scheduler::Innermost { below().or_else(here) } else { here().or_else(below) }
}

#[test]
fn the_machine_takes_as_many_steps_as_the_definition() {
    let arithmetic = "plus(0, y) -> y  plus(s(x), y) -> s(plus(x, y))  times(0, y) -> 0 \
                      times(s(x), y) -> plus(y, times(x, y))  half(s(s(x))) -> s(half(x))  half(0) -> 0";
    let comparing = format!("{arithmetic}  same(x, x) -> 0");
    let mut random = fastrand::Rng::with_seed(1);
    fn term(depth: u32, random: &mut fastrand::Rng) -> String {
        match if depth == 0 { 0 } else { random.u8(..8) } {
            0 => "s(0)".to_owned(),
            1 | 2 => format!("s({})", term(depth - 1, random)),
            3 => format!("half({})", term(depth - 1, random)),
            binary => {
                let name = ["plus", "times", "same", "pair"][usize::from(binary - 4)];
                format!("{name}({}, {})", term(depth - 1, random), term(depth - 1, random))
            }
        }
    }
    for case in 0..300 {
        let (rules, start) = (if case % 2 == 0 { arithmetic } else { &comparing }, term(4, &mut random));
        let (problem, first) = start_of(rules, &start);
        let system: Vec<&Rule> = problem.statement().system.rules().iter().map(|(_, rule)| rule).collect();
        for scheduler in [Scheduler::Innermost, Scheduler::Outermost] {
            let run = std::iter::successors(Some(first.clone()), |term| step(&system, term, scheduler));
            let steps = run.take(202).count() as u64 - 1;
            let measured = summary(rules, &start, scheduler, 1)["lengths"][0][0].as_u64();
            assert_eq!(measured, (steps <= 200).then_some(steps), "{start} under {scheduler:?}");
        }
    }
}
