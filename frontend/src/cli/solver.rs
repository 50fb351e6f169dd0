//! `surely solver`: the interface of the Termination Competition.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};
use surely_command::console::print;
use surely_command::{Failure, PropertyArg, QuestionArgs, RulesArg, SearchArgs, StartTermsArg, StrategyArg, seconds};

use super::clock::{Shown, verdict_alone};
use super::paths::{self, WarningArgs};
use super::prove;
use crate::{Format, Property, StartTerms, Verdict};

/// Answer as the Termination Competition expects
///
/// Under the name `solver`, through a link or a copy, the program is this command.
#[derive(Args)]
#[command(after_help = "Examples:
  surely solver --name
  surely solver --timeout=60 --category=PTRS_Innermost problem.ari
  ln -s \"$(command -v surely)\" solver && ./solver --name")]
pub(super) struct Solver {
    /// Print the name of the tool
    #[arg(long, exclusive = true)]
    name: bool,
    /// The time by which the answer must be out
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// The category, which gives the strategy and the words of the answer
    #[arg(long, required_unless_present = "name")]
    category: Option<Category>,
    /// The problem; `-` is standard input
    #[arg(required_unless_present = "name")]
    file: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Category {
    #[value(name = "PTRS_Standard")]
    PtrsStandard,
    #[value(name = "PTRS_Innermost")]
    PtrsInnermost,
    #[value(name = "TRS_Standard")]
    TrsStandard,
    #[value(name = "TRS_Innermost")]
    TrsInnermost,
    #[value(name = "SRS_Standard")]
    SrsStandard,
    #[value(name = "Runtime_Complexity_Full_Rewriting", alias = "Runtime_Complexity_TRS")]
    RuntimeFull,
    #[value(name = "Runtime_Complexity_Innermost_Rewriting", alias = "Runtime_Complexity_TRS_Innermost")]
    RuntimeInnermost,
}

impl Category {
    fn strategy(self) -> StrategyArg {
        match self {
            Self::PtrsStandard | Self::TrsStandard | Self::SrsStandard | Self::RuntimeFull => StrategyArg::Full,
            Self::PtrsInnermost | Self::TrsInnermost | Self::RuntimeInnermost => StrategyArg::Innermost,
        }
    }

    fn is_probabilistic(self) -> bool {
        matches!(self, Self::PtrsStandard | Self::PtrsInnermost)
    }

    /// The first question. The other categories speak of AST, which without probabilities is termination.
    fn question(self) -> QuestionArgs {
        let (property, start_terms) = match self {
            Self::RuntimeFull | Self::RuntimeInnermost => (PropertyArg::Complexity, Some(StartTermsArg::Basic)),
            _ => (PropertyArg::Ast, None),
        };
        QuestionArgs { property: Some(property), strategy: Some(self.strategy()), start_terms, from: None }
    }
}

impl Solver {
    pub(super) fn run(self) -> Result<(), Failure> {
        let (Some(category), Some(file)) = (self.category, self.file) else { return print("surely\n") };
        // The competition ends the process at its limit, and ours holds only to within a second.
        let timeout = self.timeout.saturating_sub(Duration::from_secs(1)).max(self.timeout / 2);
        let deadline = Instant::now() + timeout;
        let read = move || paths::read_question(&file, &category.question(), WarningArgs::default());
        let share = if category.is_probabilistic() { timeout / 2 } else { timeout };
        let first = match prove::answer(read, search(share), Format::Text)? {
            Ok(shown) => shown,
            Err(why) => return print(&verdict_alone(&Verdict::Maybe.to_string(), why, Format::Text)),
        };
        if category.is_probabilistic() {
            return answer_with_runtime(&first, deadline);
        }
        // Here YES would claim that every run ends, which is more than AST.
        if first.answer.headline() == Verdict::Yes.to_string() && !first.answer.problem().statement().system.is_sure() {
            return Err(Failure::usage("the system has probabilities, so its category must be a PTRS one"));
        }
        print(&first.text)
    }
}

fn search(timeout: Duration) -> SearchArgs {
    SearchArgs {
        question: QuestionArgs::default(),
        timeout,
        memory: None,
        precision: None,
        threads: None,
        rules: RulesArg::All,
        disable: Vec::new(),
    }
}

/// Unless AST is refuted, the time that is left goes to the expected runtime.
fn answer_with_runtime(ast: &Shown, deadline: Instant) -> Result<(), Failure> {
    let problem = ast.answer.problem().clone().with_property(Property::Sast).with_start_terms(StartTerms::All);
    let left = deadline.saturating_duration_since(Instant::now());
    let mut sast = None;
    if ast.answer.verdict() != Verdict::No && !left.is_zero() {
        sast = prove::answer(move || Ok(problem), search(left), Format::Text)?.ok();
    }
    let (word, proofs) = match (ast.answer.verdict(), sast.as_ref().map(|sast| (sast.answer.verdict(), sast))) {
        (Verdict::No, _) => ("WORST_CASE(Non-AST,?)", vec![ast]),
        (_, Some((Verdict::Yes, sast))) => ("WORST_CASE(?,SAST)", vec![sast]),
        (Verdict::Yes, Some((Verdict::No, sast))) => ("WORST_CASE(Non-SAST,AST)", vec![ast, sast]),
        (Verdict::Maybe, Some((Verdict::No, sast))) => ("WORST_CASE(Non-SAST,?)", vec![sast]),
        (Verdict::Yes, _) => ("WORST_CASE(?,AST)", vec![ast]),
        (Verdict::Maybe, _) => ("MAYBE", vec![ast]),
    };
    print(&format!("{word}\n"))?;
    proofs.into_iter().try_for_each(|shown| print(shown.text.split_once('\n').map_or("", |(_, proof)| proof)))
}
