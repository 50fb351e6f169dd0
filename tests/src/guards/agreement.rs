//! The kernel against the checker in Lean, on certificates and questions that are a few edits from accepted ones.

use std::path::PathBuf;
use std::sync::LazyLock;

use serde_json::{Value, json};
use surely::{CheckError, Problem};
use surely_kernel::{Certificate, Property, Scope, StartTerms, Statement, Strategy, Verdict};

use super::Tally;
use super::dice::Dice;
use super::draft::neighbour;
use super::known::{STORED, Sample, TRAPS};
use super::mutation::{JSON_WORDS, Reach, damage, mutate};
use crate::stored::{self, Stored};
use crate::verified::{self, Opinion};

/// The level at which the search labels a statement.
const LABEL_LEVEL: u8 = 1;

/// The stored certificates, and those that the search finds for the traps and for the public problems, if any.
static ACCEPTED: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let mut samples = TRAPS.clone();
    if let Some(public) = std::env::var_os("SURELY_BENCHMARKS").map(PathBuf::from) {
        for (set, stride) in [("ptrs", 1), ("trs-innermost", 4), ("trs", 8)] {
            let paths = crate::problem_files(&public.join(set)).into_iter().step_by(stride);
            let read = |path| Problem::read(path).expect("a public problem is well-formed");
            let strategy = if set == "trs" { Strategy::Full } else { Strategy::Innermost };
            samples.extend(paths.map(|path| Sample::unknown(read(path).with_strategy(strategy).statement().clone())));
        }
    }
    let searched = samples.into_iter().map(|sample| sample.searched(Scope::Verified, LABEL_LEVEL));
    searched.filter(|sample| sample.certificate.is_some()).collect()
});

fn accepted(dice: &mut Dice) -> (&'static Sample, Value) {
    let pool = if dice.one_in(2) { &STORED } else { &ACCEPTED };
    let is_verified = |sample: &&Sample| {
        sample.certificate.iter().flat_map(|certificate| &certificate.steps).all(|step| step.is_in(Scope::Verified))
    };
    let verified: Vec<&Sample> = pool.iter().filter(is_verified).collect();
    let sample = *dice.pick(&verified).expect("there are samples");
    (sample, serde_json::to_value(&sample.certificate).expect("a certificate can be written"))
}

pub(super) fn on_mutants(dice: &mut Dice, tally: &mut Tally) {
    let (sample, json) = accepted(dice);
    let statement = if dice.one_in(5) { another_question(&sample.statement, dice) } else { sample.statement.clone() };
    let known = sample.verdict.filter(|_| statement == sample.statement);
    require_agreement(&Problem::from(statement), &mutant(json, dice), known, tally);
}

/// The same for the stored certificates about runtimes, start terms and probabilities.
pub(super) fn on_mutated_bounds(dice: &mut Dice, tally: &mut Tally) {
    static BOUNDS: LazyLock<Vec<Stored>> = LazyLock::new(stored::bounds);
    let Stored { problem, certificate, .. } = dice.pick(&BOUNDS).expect("there are samples");
    let problem = match dice.below(10) {
        0 => problem.clone().with_strategy(dice.of([Strategy::Full, Strategy::Innermost])),
        1 if problem.statement().from.is_none() => {
            problem.clone().with_start_terms(dice.of([StartTerms::All, StartTerms::Basic]))
        }
        _ => problem.clone(),
    };
    let json = serde_json::from_slice(certificate).expect("the certificate is JSON");
    require_agreement(&problem, &mutant(json, dice), None, tally);
}

/// Both checkers give one answer, or both refuse. The kernel alone has limits on its work.
fn require_agreement(problem: &Problem, bytes: &[u8], known: Option<Verdict>, tally: &mut Tally) {
    let kernel = surely::check(problem, bytes, Scope::Verified);
    let (lean, report) = verified::check(problem, bytes);
    if let (Opinion::Confirms(verdict), Some(known)) = (&lean, known) {
        assert_eq!(*verdict, known, "a false statement\n{report}");
    }
    match (kernel, &lean) {
        (Ok(answer), _) if lean == Opinion::agreeing_with(&answer) => tally.note("both accept"),
        (Err(_), Opinion::Refuses) => tally.note("both refuse"),
        (Err(CheckError::Rejected(why)), _) if why.limit().is_some() => tally.note("beyond a limit of the kernel"),
        // The kernel's reader also takes a list of an object's values. Lean must confirm what it made of that.
        (Ok(answer), Opinion::Refuses) if report.contains("expected an object") => {
            let as_read: Certificate = serde_json::from_slice(bytes).expect("the kernel has read it");
            let (lean, report) = verified::check(problem, json!(as_read).to_string().as_bytes());
            assert_eq!(lean, Opinion::agreeing_with(&answer), "{report}");
            tally.note("a list in the place of an object");
        }
        (Ok(answer), _) => panic!("the kernel says {}, and Lean {lean:?}\n{report}", answer.headline()),
        (Err(why), _) => panic!("the kernel refuses, and Lean {lean:?}: {why}\n{report}"),
    }
}

/// A certificate is put to a near question whose answer is the opposite.
pub(super) fn on_opposites(dice: &mut Dice, tally: &mut Tally) {
    let (sample, json) = accepted(dice);
    let near = Sample::unknown(another_question(&sample.statement, dice)).searched(Scope::All, LABEL_LEVEL);
    if near.verdict.is_some() && near.verdict != sample.verdict {
        let (lean, report) = verified::check(&Problem::from(near.statement), json.to_string().as_bytes());
        assert_eq!(lean, Opinion::Refuses, "a false statement\n{report}");
        tally.note(if sample.verdict == Some(Verdict::Yes) { "a false YES refused" } else { "a false NO refused" });
    }
}

fn another_question(statement: &Statement, dice: &mut Dice) -> Statement {
    let problem = Problem::from(statement.clone());
    let changed = match dice.below(8) {
        0 if statement.strategy == Strategy::Full => problem.with_strategy(Strategy::Innermost),
        0 => problem.with_strategy(Strategy::Full),
        1 => problem.with_start_terms(StartTerms::Basic),
        2 => problem.with_property(Property::Termination),
        _ => return neighbour(statement, dice),
    };
    changed.statement().clone()
}

fn mutant(mut json: Value, dice: &mut Dice) -> Vec<u8> {
    let style = dice.below(12);
    match style {
        0 => {}
        1 => mutate(&mut json, Reach::Hostile, dice),
        2 => change_a_field(&mut json, dice),
        3..=5 => mutate(&mut json["steps"], Reach::Hostile, dice),
        _ => (0..dice.of([1, 1, 2])).for_each(|_| mutate(&mut json["steps"], Reach::Plausible, dice)),
    }
    let mut bytes = json.to_string().into_bytes();
    if style == 0 {
        damage(&mut bytes, JSON_WORDS, dice);
    }
    bytes
}

/// Walks down to some object, and there drops a field, makes one null, or adds an unknown one.
fn change_a_field(json: &mut Value, dice: &mut Dice) {
    let has_object = |value: &Value| value.to_string().contains('{');
    match json {
        Value::Array(items) => {
            let holders: Vec<usize> = (0..items.len()).filter(|&at| has_object(&items[at])).collect();
            if let Some(&at) = dice.pick(&holders) {
                change_a_field(&mut items[at], dice);
            }
        }
        Value::Object(fields) => {
            let names: Vec<String> = fields.keys().cloned().collect();
            let holders: Vec<&String> = names.iter().filter(|&name| has_object(&fields[name])).collect();
            match (dice.pick(&holders), dice.pick(&names), dice.below(3)) {
                (Some(&name), ..) if !dice.one_in(4) => change_a_field(&mut fields[name], dice),
                (_, Some(name), 0) => drop(fields.remove(name)),
                (_, Some(name), 1) => fields[name] = Value::Null,
                _ => drop(fields.insert("unknown".to_owned(), json!(0))),
            }
        }
        _ => {}
    }
}
