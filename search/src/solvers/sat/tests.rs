use num_bigint::BigUint;

use super::solver::Answer;
use super::{Bit, Circuit, Number, Solver};
use crate::engine::testing::Purse;

fn equals(circuit: &mut Circuit, number: Number, value: u64) -> Bit {
    let value = circuit.constant(value);
    let differs = [circuit.greater(number, value), circuit.greater(value, number)];
    !circuit.any(differs)
}

/// With the inputs fixed, each result has its value in the model, and the clauses allow it no other.
fn check_arithmetic(mut circuit: Circuit, maxima: [u64; 2], ceiling: u64) {
    let [a, b] = maxima.map(|maximum| circuit.unknown(maximum));
    let (sum, product, max) = (circuit.add(a, b), circuit.multiply(a, b), circuit.max(a, b));
    let nested = circuit.multiply(sum, max);
    let (at_least, greater) = (circuit.at_least(sum, product), circuit.greater(sum, product));
    let purse = Purse::untimed();
    let budget = purse.budget();
    let mut solver = Solver::new(&budget);
    for (x, y) in (0..=maxima[0]).flat_map(|x| (0..=maxima[1]).map(move |y| (x, y))) {
        let inputs = [equals(&mut circuit, a, x), equals(&mut circuit, b, y)];
        let model = solver.solve(&circuit, &inputs, 1000).model().unwrap();
        let mut facts = Vec::new();
        for (number, value) in [(sum, x + y), (product, x * y), (max, x.max(y)), (nested, (x + y) * x.max(y))] {
            assert_eq!(model.value(&circuit, number), value.min(ceiling), "{x} {y}");
            facts.push(equals(&mut circuit, number, value));
        }
        facts.push(if x + y >= x * y && x * y < ceiling { at_least } else { !at_least });
        facts.push(if x + y > x * y && x * y < ceiling { greater } else { !greater });
        let all = circuit.all(facts);
        assert!(solver.solve(&circuit, &[inputs[0], inputs[1], all], 1000).model().is_some());
        assert!(matches!(solver.solve(&circuit, &[inputs[0], inputs[1], !all], 1000), Answer::Unsatisfiable));
    }
}

#[test]
fn exact_arithmetic_in_unary_and_binary() {
    for maxima in [[1, 1], [3, 4], [7, 5], [18, 3]] {
        check_arithmetic(Circuit::new(usize::MAX), maxima, u64::MAX);
    }
}

#[test]
fn saturating_arithmetic_in_unary_and_binary() {
    check_arithmetic(Circuit::saturating(usize::MAX, 3), [5, 6], 7);
    check_arithmetic(Circuit::saturating(usize::MAX, 5), [20, 4], 31);
}

#[test]
fn decrementing_stops_at_zero() {
    for maximum in [4, 17] {
        let mut circuit = Circuit::new(usize::MAX);
        let (number, condition) = (circuit.unknown(maximum), circuit.unknown_bit());
        let result = circuit.decrement(number, condition);
        for value in 0..=maximum {
            let input = equals(&mut circuit, number, value);
            for (condition, expected) in [(condition, value.saturating_sub(1)), (!condition, value)] {
                let model =
                    Solver::new(&Purse::untimed().budget()).solve(&circuit, &[input, condition], 1000).model().unwrap();
                assert_eq!(model.value(&circuit, result), expected);
            }
        }
    }
}

#[test]
fn an_unknown_stays_within_its_maximum() {
    let mut circuit = Circuit::new(usize::MAX);
    let (number, maximum) = (circuit.unknown(20), circuit.constant(20));
    let above = circuit.greater(number, maximum);
    assert!(matches!(Solver::new(&Purse::untimed().budget()).solve(&circuit, &[above], 1000), Answer::Unsatisfiable));
}

#[test]
fn factors_past_64_bits_are_exact() {
    let mut circuit = Circuit::new(usize::MAX);
    let (a, b) = (circuit.unknown(2), circuit.unknown(2));
    let big = BigUint::from(1u8) << 70;
    let (left, right) = (circuit.scale(a, &big), circuit.scale(b, &(big + 1u8)));
    let wanted = [circuit.at_least(left, right), circuit.is_positive(b)];
    let model = Solver::new(&Purse::untimed().budget()).solve(&circuit, &wanted, 1000).model().unwrap();
    assert_eq!([a, b].map(|number| model.value(&circuit, number)), [2, 1]);
}

#[test]
fn gates_fold_and_are_shared() {
    let mut circuit = Circuit::new(usize::MAX);
    let (a, b) = (circuit.unknown_bit(), circuit.unknown_bit());
    assert_eq!(circuit.and(a, b), circuit.all([b, Bit::TRUE, a, b]));
    assert_eq!(circuit.xor(a, b), !circuit.xor(!b, a));
    assert_eq!(circuit.any([a, b, !a]), Bit::TRUE);
    assert_eq!(circuit.ite(a, b, Bit::TRUE), circuit.implies(a, b));
}

fn pigeons(holes: usize, size_limit: usize) -> Circuit {
    let mut circuit = Circuit::new(size_limit);
    let sits: Vec<Vec<Bit>> = (0..=holes).map(|_| (0..holes).map(|_| circuit.unknown_bit()).collect()).collect();
    for (index, pigeon) in sits.iter().enumerate() {
        circuit.require_any(pigeon.iter().copied());
        for (&here, &other) in sits[..index].iter().flat_map(|other| pigeon.iter().zip(other)) {
            circuit.require_implication(here, !other);
        }
    }
    circuit
}

#[test]
fn each_limit_ends_the_attempt_and_is_noted_in_the_budget() {
    let runs_out = |purse: Purse, circuit: &Circuit, conflicts| {
        let budget = purse.budget();
        let answer = Solver::new(&budget).solve(circuit, &[], conflicts);
        assert_eq!(matches!(answer, Answer::Unknown), budget.has_run_out());
        budget.has_run_out()
    };
    let circuit = pigeons(6, usize::MAX);
    assert!(!runs_out(Purse::untimed(), &circuit, usize::MAX));
    assert!(runs_out(Purse::untimed(), &circuit, 5));
    assert!(runs_out(Purse::new(std::time::Duration::ZERO), &circuit, usize::MAX));
    assert!(runs_out(Purse::untimed(), &pigeons(6, 50), usize::MAX));
}
