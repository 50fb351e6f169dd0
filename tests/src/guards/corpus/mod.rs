//! The seed corpus: small questions with checked answers, from which the fast targets start. They run no search.
//!
//! `fuzz/solved.jsonl` has one case on each line. The cases of a *family* ask one question about systems that are a few
//! edits apart. Where two have opposite answers, the certificate of one is a near miss for the other.

mod choose;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use surely::Problem;
use surely_kernel::certificate::{Evidence, Inference};
use surely_kernel::terms::Term;
use surely_kernel::{Bounds, Certificate, Scope, Statement, Theorem, check};

use super::dice::Dice;
pub use choose::choose;

pub const FILE: &str = "fuzz/solved.jsonl";

#[derive(Serialize, Deserialize)]
struct Line {
    family: usize,
    /// In WST, with its strategy and start terms.
    system: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    from: Option<Term>,
    certificate: Certificate,
}

impl Line {
    fn statement(&self) -> Statement {
        let problem = Problem::parse(FILE, &self.system).expect("the systems of the corpus are well-formed");
        problem.statement().clone().with_property(self.certificate.property()).with_start_term(self.from.clone())
    }
}

pub(super) struct Case {
    pub theorem: Theorem,
    pub certificate: Certificate,
    pub json: Value,
    family: usize,
}

impl Case {
    pub fn statement(&self) -> &Statement {
        self.theorem.statement()
    }

    /// The steps with their goals, without the witness.
    pub fn proof(&self) -> &[Inference] {
        match self.theorem.evidence() {
            Evidence::Proof(proof) => proof,
            Evidence::Disproof(_) | Evidence::Delay(_) => &[],
        }
    }

    /// The JSON of a step.
    pub fn step(&self, place: usize) -> &Value {
        &self.json["steps"][place]
    }

    /// The place of the witness, if there is one.
    pub fn witness(&self) -> Option<usize> {
        Some(self.proof().len()).filter(|&place| place < self.certificate.steps.len())
    }
}

/// A case, and the place of one of its steps.
pub(super) type Spot = (&'static Case, usize);

pub(super) struct Corpus {
    cases: Vec<Case>,
    /// For each form of a step, the cases and the places that have it.
    forms: Vec<Vec<(usize, usize)>>,
    /// The pairs of cases of one family that have opposite answers, in both orders.
    rivals: Vec<(usize, usize)>,
}

pub(super) static CORPUS: LazyLock<Corpus> = LazyLock::new(|| {
    let text = std::fs::read_to_string(crate::root().join(FILE)).expect("the corpus is in the repository");
    let case = |(number, text): (usize, &str)| {
        let line: Line = serde_json::from_str(text).unwrap_or_else(|why| panic!("{FILE}:{number}: {why}"));
        let checked = check(&line.statement(), &line.certificate, Scope::All);
        let theorem = checked.unwrap_or_else(|why| panic!("{FILE}:{number}: {why}"));
        Case { theorem, json: serde_json::json!(line.certificate), certificate: line.certificate, family: line.family }
    };
    Corpus::new((1..).zip(text.lines()).map(case).collect())
});

impl Corpus {
    fn new(cases: Vec<Case>) -> Self {
        let (mut forms, mut rivals) = (BTreeMap::<String, Vec<_>>::new(), Vec::new());
        for (number, case) in cases.iter().enumerate() {
            for place in 0..case.certificate.steps.len() {
                forms.entry(form(case.step(place))).or_default().push((number, place));
            }
            let is_rival = |other: &Case| other.family == case.family && are_opposed(&case.theorem, &other.theorem);
            rivals.extend((0..cases.len()).filter(|&other| is_rival(&cases[other])).map(|other| (number, other)));
        }
        Self { cases, forms: forms.into_values().collect(), rivals }
    }

    pub fn cases(&self) -> &[Case] {
        &self.cases
    }

    /// Each form of a step is as likely as any other.
    pub fn spot(&'static self, dice: &mut Dice) -> Spot {
        let of_form = dice.pick(&self.forms).expect("the corpus has steps");
        let (case, place) = of_form[dice.below(of_form.len())];
        (&self.cases[case], place)
    }

    /// Two cases with opposite answers.
    pub fn rivals(&self, dice: &mut Dice) -> (&Case, &Case) {
        let &(one, other) = dice.pick(&self.rivals).expect("the corpus has rivals");
        (&self.cases[one], &self.cases[other])
    }
}

/// The rule of a step, with its kind of measure or argument and the optional parts that it has.
fn form(step: &Value) -> String {
    let first_pattern = &step["patterns"][0];
    let kinds =
        [&step["rule"], &step["measure"]["kind"], &step["argument"]["kind"]].into_iter().filter_map(Value::as_str);
    let optional = [
        ("open", &step["argument"]),
        ("random", &step["measure"]),
        ("restarts", &step["measure"]),
        ("callers", step),
        ("copies", step),
        ("families", step),
        ("counters", first_pattern),
        ("results", first_pattern),
        ("growth", &step["shows"]),
    ];
    let present = optional.into_iter().filter(|(field, part)| !part[field].is_null()).map(|(field, _)| field);
    kinds.chain(present).collect::<Vec<_>>().join(" ")
}

/// Whether no question can have both answers.
pub(super) fn are_opposed(one: &Theorem, other: &Theorem) -> bool {
    match (one.bounds(), other.bounds()) {
        (Some(Bounds::Growth { lower, upper }), Some(Bounds::Growth { lower: least, upper: most })) => {
            lower > most || least > upper
        }
        (Some(Bounds::Probability { lower, upper }), Some(Bounds::Probability { lower: least, upper: most })) => {
            lower.0 > most.0 || least.0 > upper.0
        }
        _ => one.verdict() != other.verdict(),
    }
}
