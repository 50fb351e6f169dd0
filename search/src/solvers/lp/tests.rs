use num_rational::BigRational;

use super::{Failure, Linear, Number, Program, Unknown};
use crate::engine::testing::Purse;

fn linear(constant: i64, terms: &[(i64, Unknown)]) -> Linear {
    let mut sum = Linear::default();
    sum.add_constant(&constant.into());
    for &(factor, unknown) in terms {
        sum.add_term(&factor.into(), unknown);
    }
    sum
}

fn program() -> Program<'static> {
    Program::new(usize::MAX, Box::leak(Box::new(Box::leak(Box::new(Purse::untimed())).budget())))
}

#[test]
fn arithmetic_agrees_with_big_rationals_across_the_word_boundary() {
    let integers = [0, 1, -1, 2, 6, -15, 1 << 32, i64::MAX, i64::MAX - 1, i64::MIN, i64::MIN + 1];
    let mut rationals = Vec::new();
    for n in integers {
        rationals.extend(integers[1..].iter().map(|&d| BigRational::new(n.into(), d.into())));
    }
    for a in &rationals {
        for b in &rationals {
            let (x, y) = (Number::from(a), Number::from(b));
            assert_eq!(&x + &y, Number::from(a + b));
            assert_eq!(&x - &y, Number::from(a - b));
            assert_eq!((&x * &y).to_rational(), a * b);
            assert_eq!(x.cmp(&y), a.cmp(b));
            if !y.is_zero() {
                assert_eq!(&x / &y, Number::from(a / b));
            }
        }
    }
}

#[test]
fn a_gap_of_one_in_ten_to_the_seventeen_decides_feasibility() {
    const BIG: i64 = 100_000_000_000_000_000;
    for (weight, expected) in [(BIG, Ok(())), (BIG + 1, Err(Failure::Infeasible))] {
        let mut lp = program();
        let (x, y) = (lp.unknown(Some(Number::ONE), None), lp.non_negative());
        lp.require(&linear(0, &[(BIG, x), (-BIG + 7, y)]));
        lp.require(&linear(0, &[(BIG - 7, y), (-weight, x)]));
        assert_eq!(lp.solve(), expected);
    }
}

#[test]
fn retracting_restores_feasibility() {
    let mut lp = program();
    let x = lp.non_negative();
    lp.require(&linear(3, &[(-1, x)]));
    let checkpoint = lp.checkpoint();
    lp.require(&linear(-5, &[(1, x)]));
    assert_eq!(lp.solve(), Err(Failure::Infeasible));
    lp.retract(checkpoint);
    assert_eq!(lp.minimize(&linear(0, &[(-1, x)])), Ok((-3).into()));
}

#[test]
fn an_objective_can_be_unbounded() {
    let mut lp = program();
    let x = lp.unknown(None, None);
    assert_eq!(lp.minimize(&x.into()), Err(Failure::Unbounded));
}

#[test]
fn the_limit_on_work_and_the_clock_end_the_search() {
    for (units, purse) in [(0, Purse::untimed()), (usize::MAX, Purse::new(std::time::Duration::ZERO))] {
        let budget = purse.budget();
        let mut lp = Program::new(units, &budget);
        let x = lp.non_negative();
        lp.require(&linear(-1, &[(1, x)]));
        assert_eq!(lp.solve(), Err(Failure::GaveUp));
        assert!(budget.has_run_out());
    }
}

#[test]
fn long_numbers_cost_more_work() {
    let solves = |factor: BigRational| {
        let purse = Purse::untimed();
        let budget = purse.budget();
        let mut lp = Program::new(2_000, &budget);
        let (x, y) = (lp.non_negative(), lp.non_negative());
        let mut row = linear(-1, &[(-1, y)]);
        row.add_term(&factor.into(), x);
        lp.require(&row);
        lp.require(&linear(-1, &[(1, x), (1, y)]));
        lp.solve().is_ok()
    };
    assert!(solves(BigRational::from_integer(3.into())));
    assert!(!solves(BigRational::from_integer(3.into()).pow(2_000)));
}

/// A feasible program's optimum is that of its dual; each side certifies the other.
#[test]
fn random_programs_meet_their_duals() {
    let mut seed = 1_u64;
    let mut random = move || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (seed >> 40) as i64 % 7 - 3
    };
    let mut optima = 0;
    for _ in 0..500 {
        let matrix: [[i64; 4]; 5] = std::array::from_fn(|_| std::array::from_fn(|_| random()));
        let (b, c): ([i64; 5], [i64; 4]) = (std::array::from_fn(|_| random() - 1), [0; 4].map(|_| random() + 1));
        let (mut primal, mut dual) = (program(), program());
        let (x, y) = (c.map(|_| primal.non_negative()), b.map(|_| dual.non_negative()));
        let rows = [0, 1, 2, 3, 4].map(|i| linear(-b[i], &[0, 1, 2, 3].map(|j| (matrix[i][j], x[j]))));
        rows.iter().for_each(|row| primal.require(row));
        for j in 0..4 {
            dual.require(&linear(c[j], &[0, 1, 2, 3, 4].map(|i| (-matrix[i][j], y[i]))));
        }
        let least = primal.minimize(&linear(0, &[0, 1, 2, 3].map(|j| (c[j], x[j]))));
        let greatest = dual.minimize(&linear(0, &[0, 1, 2, 3, 4].map(|i| (-b[i], y[i]))));
        match (least, greatest) {
            (Ok(least), Ok(greatest)) => {
                optima += 1;
                assert_eq!(least, -&greatest);
                assert!(rows.iter().all(|row| primal.evaluate(row) >= Number::ZERO));
            }
            outcomes => {
                assert!(matches!(outcomes, (Err(Failure::Infeasible), Err(_)) | (Err(_), Err(Failure::Infeasible))))
            }
        }
    }
    assert!(optima > 100);
}
