//! One JSON object for programs to read. `docs/reference/output.md` specifies each field.

use serde::Serialize;
use surely_formats::Diagnostic;
use surely_kernel::certificate::{Evidence, Inference};
use surely_kernel::goals::Goal;
use surely_kernel::{Certificate, StartTerms};

use super::inline::Label;
use super::notation::Notation;
use super::{Finding, Report, Stop, goals, maybe, names, steps, summary, text, verdict_word};

#[derive(Serialize)]
struct Output<'a> {
    format: &'static str,
    version: u32,
    verdict: &'static str,
    file: &'a str,
    property: &'static str,
    strategy: &'static str,
    start_terms: &'static str,
    summary: String,
    warnings: Vec<Warning<'a>>,
    system: Vec<Entry>,
    rules_used: Vec<&'static str>,
    rules_verified: Option<bool>,
    proof: Option<Vec<ProofStep>>,
    disproof: Option<Disproof>,
    open: Option<Open<'a>>,
    variables: Vec<String>,
    certificate: Option<Certificate>,
}

#[derive(Serialize)]
struct Warning<'a> {
    line: usize,
    column: usize,
    cause: &'a str,
}

#[derive(Serialize)]
struct Entry {
    number: usize,
    text: String,
}

#[derive(Serialize)]
struct ProofStep {
    rule: &'static str,
    goal: GoalOutline,
    premises: Vec<usize>,
    explanation: String,
}

#[derive(Serialize)]
struct GoalOutline {
    kind: &'static str,
    strategy: &'static str,
    size: usize,
}

#[derive(Serialize)]
struct Disproof {
    start: String,
    runs_forever_at_least: String,
}

#[derive(Serialize)]
struct Open<'a> {
    stop: &'static str,
    bug: Option<&'a str>,
    goals: Vec<OpenGoal>,
    tried: &'a [&'static str],
    other_strategy: Option<&'static str>,
}

#[derive(Serialize)]
struct OpenGoal {
    #[serde(flatten)]
    outline: GoalOutline,
    entries: Vec<Entry>,
}

fn warning(diagnostic: &Diagnostic) -> Option<Warning<'_>> {
    diagnostic.place().map(|(line, column)| Warning { line, column, cause: diagnostic.cause() })
}

pub(super) fn write(report: &Report) -> String {
    let (statement, notation) = (report.statement, summary::notation(report));
    let mut output = Output {
        format: "surely-answer",
        version: 1,
        verdict: verdict_word(report.verdict()),
        file: report.file,
        property: report.question.property.name(),
        strategy: goals::strategy_word(statement.strategy),
        start_terms: if statement.start == StartTerms::Basic { "basic" } else { "all" },
        summary: text::line(&summary::claim(&notation, report)),
        warnings: report.warnings.iter().filter_map(warning).collect(),
        system: entries(&notation, &Goal::initial(statement)),
        rules_used: Vec::new(),
        rules_verified: None,
        proof: None,
        disproof: None,
        open: None,
        variables: Vec::new(),
        certificate: None,
    };
    match report.finding {
        Finding::Decided { theorem, certificate } => {
            output.rules_used = theorem.rules_used();
            output.rules_verified = Some(theorem.is_verified());
            output.certificate = serde_json::from_str(certificate).ok();
            match theorem.evidence() {
                Evidence::Proof(proof) => {
                    output.proof = Some(proof.iter().map(|inference| step(&notation, proof, inference)).collect());
                }
                Evidence::Disproof(disproof) => {
                    let start = text::line(&notation.term(&disproof.start, None));
                    output.disproof = Some(Disproof { start, runs_forever_at_least: disproof.survival.to_string() });
                }
            }
        }
        Finding::Open { goals, tried, stop, other_strategy } => {
            let (stop, bug) = match stop {
                Stop::Exhausted => ("exhausted", None),
                Stop::TimeLimit => ("time_limit", None),
                Stop::MemoryLimit => ("memory_limit", None),
                Stop::CheckLimit(_) => ("check_limit", None),
                Stop::ExtraVariable => ("extra_variable", None),
                Stop::Bug(why) => ("bug", Some(why.as_str())),
            };
            let open_goal = |goal| OpenGoal { outline: outline(goal), entries: entries(&notation, goal) };
            let goals = maybe::smallest_first(goals).into_iter().map(open_goal).collect();
            let other_strategy = other_strategy.map(|verdict| verdict_word(Some(verdict)));
            output.open = Some(Open { stop, bug, goals, tried, other_strategy });
        }
    }
    output.variables = notation.used_variables().into_iter().collect();
    escaped(&serde_json::to_string(&output).expect("the keys of every map are strings")) + "\n"
}

fn step(notation: &Notation, proof: &[Inference], inference: &Inference) -> ProofStep {
    ProofStep {
        rule: inference.step.name(),
        goal: outline(&inference.goal),
        premises: inference.premises.clone(),
        explanation: text::blocks(&steps::explain(notation, proof, inference).1),
    }
}

fn outline(goal: &Goal) -> GoalOutline {
    let (kind, size) = match goal {
        Goal::System(problem) => ("system", problem.rules().len()),
        Goal::Adp(problem) => ("adp", problem.annotated().len()),
        Goal::Dp(problem) => ("dp", problem.pairs().len()),
    };
    GoalOutline { kind, strategy: goals::strategy_word(goals::strategy_of(goal)), size }
}

fn entries(notation: &Notation, goal: &Goal) -> Vec<Entry> {
    let entry =
        |label: Label| Entry { number: label.number(), text: text::formula(&goals::row(notation, goal, label)) };
    goals::entries(goal).into_iter().map(entry).collect()
}

/// JSON allows some control characters raw in strings, which is the only place where compact JSON has any.
fn escaped(json: &str) -> String {
    let mut out = String::with_capacity(json.len());
    for character in json.chars() {
        if names::is_printable(character) {
            out.push(character);
        } else {
            out.extend(character.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        }
    }
    out
}
