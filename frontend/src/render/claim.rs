//! The result in words.

use surely_kernel::arithmetic::Rational;
use surely_kernel::certificate::Evidence;
use surely_kernel::{Bounds, Growth, Property, StartTerms};

use super::inline::{Span, Text, plural};
use super::notation::Notation;
use super::{Finding, Report, delay, disproof, goals, maybe, numbers};

/// The result in a few sentences.
pub(super) fn of(notation: &Notation, report: &Report) -> Text {
    let (question, setting) = (report.question, setting(notation, report));
    let theorem = match &report.finding {
        Finding::Decided { theorem, .. } => theorem,
        Finding::Open { stop, .. } => {
            return text!["It is not known ", asked(report), setting, ". ", maybe::reason(stop)];
        }
    };
    let mut claim = match (theorem.bounds(), theorem.evidence()) {
        (Some(Bounds::Growth { lower, upper }), _) => growth(report, setting, *lower, *upper),
        (Some(Bounds::Probability { lower, upper }), _) => probability(setting, &lower.0, &upper.0),
        (_, Evidence::Proof(_)) if question.property == Property::Sast => {
            text!["The ", runtime(report), setting, " is finite."]
        }
        (_, _) if question.property == Property::Sast => text!["The ", runtime(report), setting, " is infinite."],
        (_, Evidence::Proof(_)) => text!["The system terminates", surely(report), setting, "."],
        (_, _) => text!["The system does not terminate", surely(report), setting, "."],
    };
    for evidence in theorem.all_evidence().filter(|_| question.property != Property::Probability) {
        claim.push(match evidence {
            Evidence::Proof(_) => None,
            Evidence::Disproof(own) => {
                Some(text![" ", disproof::claim(notation, own, report.statement.system.is_sure())])
            }
            Evidence::Delay(own) => Some(text![" ", delay::claim(notation, own)]),
        });
    }
    if let Finding::Decided { shortfall: Some(stop), .. } = report.finding {
        let gap = match question.property {
            Property::Probability => " The interval is wider than the precision that was asked for. ",
            _ => " The bounds have not met. ",
        };
        claim.push(text![gap, maybe::reason(stop)]);
    }
    claim
}

/// The strategy and the start terms, after a space.
fn setting(notation: &Notation, Report { statement, .. }: &Report) -> Text {
    let from = match &statement.from {
        Some(term) => text![" from ", notation.term(term, Some(term))],
        None => text![(statement.start == StartTerms::Basic).then_some(" from basic start terms")],
    };
    text![" under ", goals::strategy_word(statement.strategy), " rewriting", from]
}

fn surely(Report { question, .. }: &Report) -> Option<&'static str> {
    (!question.system.is_sure()).then_some(match question.property {
        Property::Termination => " on every run",
        _ => " almost surely",
    })
}

fn runtime(report: &Report) -> &'static str {
    if report.question.system.is_sure() { "runtime" } else { "expected runtime" }
}

fn asked(report: &Report) -> Text {
    match report.question.property {
        Property::Sast => text!["whether the ", runtime(report), " is finite"],
        Property::Complexity => text!["how the ", runtime(report), " grows"],
        Property::Probability => text!["how likely the system is to stop"],
        _ => text!["whether the system terminates", surely(report)],
    }
}

fn growth(report: &Report, setting: Text, lower: Growth, upper: Growth) -> Text {
    let at_least = match lower {
        Growth::Infinite => return text!["The ", runtime(report), setting, " is infinite."],
        Growth::Polynomial(0) => None,
        Growth::Polynomial(degree) => Some(text!["in $Ω($", power(degree), "$)$"]),
        _ => Some(text!["at least exponential"]),
    };
    let bounds: Vec<Text> = at_least.into_iter().chain(at_most(upper)).collect();
    if bounds.is_empty() {
        return text!["It is not known ", asked(report), setting, "."];
    }
    let size = (lower, upper) != (Growth::Polynomial(0), Growth::Finite);
    let size = size.then_some(", for start terms of size $n$");
    text!["The worst ", runtime(report), setting, " is ", Text::list(bounds), size, "."]
}

/// "in O(n)", and so on. An infinite bound says nothing.
pub(super) fn at_most(growth: Growth) -> Option<Text> {
    match growth {
        Growth::Polynomial(degree) => Some(text!["in $O($", power(degree), "$)$"]),
        Growth::Exponential => Some(text!["at most exponential"]),
        Growth::Finite => Some(text!["finite"]),
        _ => None,
    }
}

fn power(degree: usize) -> Text {
    match degree {
        0 => text![1],
        _ => text!["$n$", (degree > 1).then(|| Span::Exponent(text![degree]))],
    }
}

fn probability(setting: Text, lower: &Rational, upper: &Rational) -> Text {
    let [low, high] = numbers::interval(lower, upper).map(Span::Integer);
    let value = match (lower == upper, lower.is_integer()) {
        (true, true) => text!["exactly ", lower],
        (true, false) => text!["exactly ", lower, ", which is in $[$", low, "$, $", high, "$]$"],
        (false, _) => text!["in $[$", low, "$, $", high, "$]$"],
    };
    text!["With the worst scheduler, the probability of stopping", setting, " is ", value, "."]
}

/// Which names of the start term were taken for variables.
pub(super) fn variables(notation: &Notation, report: &Report) -> Option<Text> {
    let term = report.statement.from.as_ref()?;
    let count = term.variable_bound() as usize;
    let names = Text::list((0..count).map(|var| notation.variable(var, Some(term))));
    Some(match count {
        0 => text!["The start term has no variables."],
        _ => text![
            "In the start term, ",
            names,
            plural(count, " is a variable. It stands", " are variables. Each stands"),
            " for any ground term without a defined symbol."
        ],
    })
}
