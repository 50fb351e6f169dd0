//! One JSON object for programs to read. `docs/reference/output.md` specifies each field.

use serde::Serialize;
use surely_formats::Diagnostic;
use surely_kernel::certificate::{Evidence, Inference};
use surely_kernel::goals::Goal;
use surely_kernel::{Bounds, Certificate, StartTerms, Theorem};

use super::inline::Label;
use super::notation::Notation;
use super::{
    Finding, Report, Stop, claim, constants, goals, headline, maybe, names, numbers, steps, summary, text, verdict_word,
};

#[derive(Serialize)]
struct Output<'a> {
    format: &'static str,
    version: u32,
    verdict: String,
    file: &'a str,
    property: &'static str,
    strategy: &'static str,
    start_terms: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    from: Option<StartTerm<'a>>,
    summary: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    bounds: Option<BothBounds>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    steps: Vec<Steps>,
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
struct StartTerm<'a> {
    term: String,
    variables: &'a [String],
}

#[derive(Serialize)]
struct BothBounds {
    lower: String,
    upper: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    decimals: Option<[String; 2]>,
    stop: Option<&'static str>,
}

#[derive(Serialize)]
struct Steps {
    start: String,
    at_most: String,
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
    let start_term =
        |term| StartTerm { term: text::line(&notation.term(term, Some(term))), variables: report.variables };
    let mut output = Output {
        format: "surely-answer",
        version: 1,
        verdict: headline(report.question, report.theorem()),
        file: report.file,
        property: report.question.property.name(),
        strategy: goals::strategy_word(statement.strategy),
        start_terms: match (&statement.from, statement.start) {
            (Some(_), _) => "from",
            (None, StartTerms::Basic) => "basic",
            (None, _) => "all",
        },
        from: statement.from.as_ref().map(start_term),
        summary: text::line(&claim::of(&notation, report)),
        bounds: None,
        steps: Vec::new(),
        warnings: report.warnings.iter().filter_map(warning).collect(),
        system: entries(&notation, &Goal::initial(&statement.clone().with_start_term(None))),
        rules_used: Vec::new(),
        rules_verified: None,
        proof: None,
        disproof: None,
        open: None,
        variables: Vec::new(),
        certificate: None,
    };
    match report.finding {
        Finding::Decided { theorem, certificate, shortfall } => {
            output.certificate = serde_json::from_str(certificate).ok();
            output.bounds = theorem.bounds().and_then(|bounds| both_bounds(bounds, shortfall));
            output.add_theorem(&notation, theorem);
        }
        Finding::Open { goals, tried, stop, other_strategy } => {
            let (stop, bug) = (stop_word(stop), if let Stop::Bug(why) = stop { Some(why.as_str()) } else { None });
            let open_goal = |goal| OpenGoal { outline: outline(goal), entries: entries(&notation, goal) };
            let goals = maybe::smallest_first(goals).into_iter().map(open_goal).collect();
            let other_strategy = other_strategy.map(|verdict| verdict_word(Some(verdict)));
            output.open = Some(Open { stop, bug, goals, tried, other_strategy });
        }
    }
    output.variables = notation.used_variables().into_iter().collect();
    escaped(&serde_json::to_string(&output).expect("the keys of every map are strings")) + "\n"
}

impl Output<'_> {
    fn add_theorem(&mut self, notation: &Notation, theorem: &Theorem) {
        (self.rules_used, self.rules_verified) = (theorem.rules_used(), Some(theorem.is_verified()));
        let in_words =
            |steps: constants::Steps| Steps { start: text::line(&steps.start), at_most: text::line(&steps.at_most) };
        self.steps = constants::steps(notation, theorem).into_iter().map(in_words).collect();
        for evidence in theorem.all_evidence() {
            if let Evidence::Proof(proof) = evidence {
                self.proof = Some(proof.iter().map(|inference| step(notation, proof, inference)).collect());
            }
            if let Some(start) = summary::start_of(evidence) {
                let survival =
                    if let Evidence::Disproof(own) = evidence { own.survival.to_string() } else { 0.to_string() };
                let start = text::line(&notation.term(start, None));
                self.disproof = Some(Disproof { start, runs_forever_at_least: survival });
            }
        }
    }
}

fn both_bounds(bounds: &Bounds, shortfall: Option<&Stop>) -> Option<BothBounds> {
    let (lower, upper, decimals) = match bounds {
        Bounds::Growth { lower, upper } => (lower.as_lower(), upper.as_upper(), None),
        Bounds::Probability { lower, upper } => {
            (lower.to_string(), upper.to_string(), Some(numbers::interval(&lower.0, &upper.0)))
        }
        _ => return None,
    };
    Some(BothBounds { lower, upper, decimals, stop: shortfall.map(stop_word) })
}

fn stop_word(stop: &Stop) -> &'static str {
    match stop {
        Stop::Exhausted => "exhausted",
        Stop::TimeLimit => "time_limit",
        Stop::MemoryLimit => "memory_limit",
        Stop::CheckLimit(_) => "check_limit",
        Stop::ExtraVariable => "extra_variable",
        Stop::NoQuestion(_) => "no_question",
        Stop::Bug(_) => "bug",
    }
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
        Goal::Runtime(_) => ("runtime", goal.weight()),
        Goal::Reducts(problem) => ("reducts", problem.pairs().pairs().len()),
        Goal::Start(problem) => ("start", problem.rules().len()),
        Goal::Entered(problem) => ("adp_from_start", problem.adps().annotated().len()),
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
