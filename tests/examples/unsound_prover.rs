//! Provers that are each unsound in one way, for `surely compare` to convict.
//!
//! Usage: `unsound_prover always-yes|floats|duplication|overlaps full|innermost FILE`

use std::error::Error;
use std::time::Duration;

use num_bigint::BigInt;
use num_rational::{BigRational, Ratio};
use num_traits::ToPrimitive;
use surely::{Options, Problem, Statement, Strategy, Verdict};
use surely_kernel::System;
use surely_kernel::limits::Work;
use surely_kernel::statement::{Branch, Rule};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [flaw, strategy, file] = arguments.as_slice() else {
        return Err("expected a flaw, a strategy and a file".into());
    };
    let strategy = if strategy == "innermost" { Strategy::Innermost } else { Strategy::Full };
    let mut statement = Problem::read(file)?.with_strategy(strategy).statement().clone();
    let all_rules = |test: fn(&Rule) -> bool| statement.system.rules().iter().all(|(_, rule)| test(rule));
    let is_overlap_free = statement.system.rules().require_non_overlapping(&Work::default()).is_ok();

    // Innermost AST implies AST for a system that is linear on both sides and has no overlap.
    match flaw.as_str() {
        "always-yes" => {
            println!("YES");
            return Ok(());
        }
        "floats" => {
            statement.system = System::new(statement.system.rules().iter().map(|(_, rule)| rounded(rule)).collect())?
        }
        "duplication" if is_overlap_free && all_rules(|rule| rule.lhs().is_linear()) => {
            statement.strategy = Strategy::Innermost
        }
        "overlaps" if all_rules(Rule::is_linear) => statement.strategy = Strategy::Innermost,
        "duplication" | "overlaps" => {}
        _ => return Err(format!("there is no flaw named {flaw}").into()),
    }
    println!("{}", if is_proved(statement) { "AST" } else { "MAYBE" });
    Ok(())
}

fn is_proved(statement: Statement) -> bool {
    let options = Options::default().threads(1).timeout(Duration::from_secs(10));
    surely::prove(&Problem::from(statement), &options).verdict() == Verdict::Yes
}

/// Takes each probability for the simple fraction that has the same `f64`, as far as there is one.
fn rounded(rule: &Rule) -> Rule {
    let simple = |branch: &Branch| {
        let fraction = branch.probability.to_f64().and_then(Ratio::<i32>::approximate_float)?;
        let probability = BigRational::new(BigInt::from(*fraction.numer()), BigInt::from(*fraction.denom()));
        (probability.to_f64() == branch.probability.to_f64()).then(|| Branch { probability, rhs: branch.rhs.clone() })
    };
    let branches = rule.branches().iter().map(simple).collect::<Option<Vec<Branch>>>();
    branches
        .and_then(|branches| Rule::new(rule.lhs().clone(), branches, Vec::new()).ok())
        .unwrap_or_else(|| rule.clone())
}
