//! The kernel against the checker in Lean, which keeps running as one process.
//!
//! A certificate need not be a proof for this. Both must also refuse the same step, or leave as many goals open.

use std::sync::{LazyLock, Mutex, PoisonError};

use serde_json::json;
use surely::{CheckError, Problem};
use surely_kernel::certificate::Step;
use surely_kernel::{Certificate, Scope, Statement};

use super::Tally;
use super::corpus::{CORPUS, Case};
use super::dice::Dice;
use super::draft::{neighbour, random_question, show};
use super::forger::{Forger, forged_witness, wants_a_witness};
use super::mutation::damaged_certificate;
use crate::verified::{Reply, Server, refused_step};

static LEAN: LazyLock<Mutex<Server>> = LazyLock::new(|| Mutex::new(Server::start()));

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let (case, _) = CORPUS.spot(dice);
    match dice.below(8) {
        0 | 1 => on_text(case.statement(), &damaged_certificate(case.json.clone(), dice), tally),
        2 | 3 => on_a_forgery(case.statement(), Some(case), dice, tally),
        4 | 5 => on_a_forgery(&neighbour(case.statement(), dice), Some(case), dice, tally),
        6 => {
            let (victim, donor) = CORPUS.rivals(dice);
            on_a_forgery(victim.statement(), Some(donor), dice, tally);
        }
        _ => on_a_forgery(&random_question(dice), None, dice, tally),
    }
}

fn ask(problem: &Problem, certificate: &[u8]) -> Reply {
    LEAN.lock().unwrap_or_else(PoisonError::into_inner).ask(problem, certificate)
}

/// No file can ask about a start term with a function that its system lacks.
fn as_a_user_asks(question: &Statement) -> Option<Problem> {
    let problem = Problem::from(question.clone());
    let Some(term) = &question.from else { return Some(problem) };
    problem.with_start_term(&format!("{term:?}")).ok().filter(|asked| asked.statement() == question)
}

fn on_a_forgery(question: &Statement, model: Option<&Case>, dice: &mut Dice, tally: &mut Tally) {
    if wants_a_witness(model, dice) {
        if let Some(certificate) = forged_witness(question, model, dice) {
            on_text(question, json!(certificate).to_string().as_bytes(), tally);
        }
        return;
    }
    let mut forger = Forger::new(question, model, dice);
    forger.run(dice, tally);
    let mut certificate = forger.certificate();
    certificate.steps.extend(forger.refused);
    on_text(question, json!(certificate).to_string().as_bytes(), tally);
}

fn on_text(question: &Statement, bytes: &[u8], tally: &mut Tally) {
    let Some(problem) = as_a_user_asks(question) else { return };
    let kernel = surely::check(&problem, bytes, Scope::Verified);
    // The kernel alone has limits on its work, and Lean might never answer.
    if matches!(&kernel, Err(CheckError::Rejected(why)) if why.limit().is_some()) {
        tally.is_slow = true;
        return tally.note("beyond a limit of the kernel");
    }
    // Only `surely` guesses another encoding.
    if str::from_utf8(bytes).is_err() || bytes.contains(&0) {
        return tally.note("a known difference");
    }
    let lean = ask(&problem, bytes);
    if let Reply::Refuses(why) = &lean
        && let Some(plainer) = without_a_known_difference(&problem, bytes, why)
    {
        tally.note("a known difference");
        return on_text(question, &plainer, tally);
    }
    let ours = match &kernel {
        Ok(answer) => Reply::agreeing_with(answer),
        Err(why) => Reply::Refuses(why.to_string()),
    };
    let event = match (&ours, &lean) {
        (Reply::Confirms(one), Reply::Confirms(other)) => (one == other).then_some("both accept"),
        (Reply::Refuses(_), Reply::Refuses(_)) if !matches!(kernel, Err(CheckError::Rejected(_))) => {
            Some("both refuse the text")
        }
        (Reply::Refuses(one), Reply::Refuses(other)) => same_refusal(one, other),
        _ => None,
    };
    let report = || format!("{}{}", show(question), String::from_utf8_lossy(bytes));
    tally.note(
        event.unwrap_or_else(|| panic!("the checkers differ\nthe kernel: {ours:?}\nLean: {lean:?}\n{}", report())),
    );
}

/// The kernel's reader is more lenient in two ways. If Lean refuses the text for one of them, this gives a text that
/// the kernel takes in the same way. `docs/internals/lean-checker.md` lists the differences.
fn without_a_known_difference(problem: &Problem, bytes: &[u8], why: &str) -> Option<Vec<u8>> {
    let mut certificate: Certificate = why.contains("malformed").then(|| serde_json::from_slice(bytes).ok())??;
    if !why.contains("expected an object") {
        let Step::SingleAnnotations(step) = certificate.steps.get_mut(refused_step(why)?)? else { return None };
        step.argument = None;
    }
    let plainer = json!(certificate).to_string().into_bytes();
    let outcome =
        |text| surely::check(problem, text, Scope::All).map(|own| own.headline()).map_err(|why| why.to_string());
    (plainer != bytes && outcome(bytes) == outcome(&plainer)).then_some(plainer)
}

/// The checkers look at the witness, the claim and the form of the steps in different orders, so only two refusals
/// within the proof can be compared.
fn same_refusal(kernel: &str, lean: &str) -> Option<&'static str> {
    let is_in_the_proof = |why: &str| !why.contains("witness") && !why.contains("malformed");
    let open_goals = |why: &str| why.strip_suffix(" open")?.split(' ').find_map(|word| word.parse::<usize>().ok());
    let [ours, theirs] =
        [kernel, lean].map(|why| (refused_step(why), open_goals(why).filter(|_| refused_step(why).is_none())));
    if !is_in_the_proof(kernel) || !is_in_the_proof(lean) || ours == (None, None) || theirs == (None, None) {
        return Some("both refuse");
    }
    (ours == theirs).then_some(if ours.0.is_some() { "both refuse the same step" } else { "both leave as many goals" })
}
