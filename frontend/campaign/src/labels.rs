//! What tables and headers know about runtimes, start terms and probabilities, and what follows for a question.
//!
//! All such facts place a system on one scale, from a constant runtime to not being AST. More redexes and more start
//! terms can only move it up. So an upper bound carries down to fewer of them, and a lower bound up.

use num_rational::BigRational;
use num_traits::{One, Zero};
use surely_kernel::{Bounds, Growth, Property, StartTerms, Statement, Strategy};

use super::bounds::{self, CONSTANT};
use super::results::Reply;
use super::words::{self, Said};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    /// It is AST, and the runtime grows so.
    Stops(Growth),
    MayNotStop,
}

const AST: Level = Level::Stops(Growth::Infinite);

/// What a column or a header line is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Topic {
    /// Without one, it is that of the question.
    strategy: Option<Strategy>,
    /// Without any, they are those of the question.
    start: Option<StartTerms>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// YES or NO for this property.
    Verdict(Property),
    /// `finite`, `infinite`, or a growth that is both bounds.
    Runtime,
    Lower,
    Upper,
    Probability,
}

#[derive(Clone, Debug)]
pub(super) struct Label {
    topic: Topic,
    lower: Level,
    upper: Level,
    probability: Option<Bounds>,
}

impl Topic {
    /// `stated` is the question that the keys `innermost` and `full` answer, if that is not AST from all terms.
    pub(super) fn named(key: &str, stated: Option<&Statement>) -> Option<Self> {
        let key = key.to_ascii_lowercase().replace('-', "_");
        let (first, rest) = key.split_once('_').unwrap_or((&key, ""));
        let of_question = |kind| rest.is_empty().then_some(Self { strategy: None, start: None, kind });
        let strategy = match first {
            "innermost" => Strategy::Innermost,
            "full" => Strategy::Full,
            "answer" => return of_question(Kind::Verdict(Property::Ast)),
            "runtime" => return of_question(Kind::Runtime),
            "lower" => return of_question(Kind::Lower),
            "upper" => return of_question(Kind::Upper),
            "probability" => return of_question(Kind::Probability),
            _ => return None,
        };
        let (start, kind) = match (rest, stated) {
            ("", None) => (StartTerms::All, Kind::Verdict(Property::Ast)),
            ("", Some(stated)) => (stated.start, Kind::Verdict(stated.property)),
            ("runtime" | "all", _) => (StartTerms::All, Kind::Runtime),
            ("basic", _) => (StartTerms::Basic, Kind::Runtime),
            ("bound", _) => (StartTerms::Basic, Kind::Upper),
            _ => return None,
        };
        Some(Self { strategy: Some(strategy), start: Some(start), kind })
    }

    /// Reads a cell, which may say that nothing is known.
    pub(super) fn label(self, cell: &str) -> Result<Label, &'static str> {
        let word = cell.split_whitespace().collect::<String>().to_ascii_uppercase();
        let open = Label { topic: self, lower: Level::Stops(CONSTANT), upper: Level::MayNotStop, probability: None };
        let at_least = |growth| Label { lower: Level::Stops(growth), ..open.clone() };
        let at_most = |growth| Label { upper: Level::Stops(growth), ..open.clone() };
        if matches!(word.as_str(), "?" | "-" | "MAYBE") {
            return Ok(open);
        }
        match self.kind {
            Kind::Verdict(property) => {
                let reply = words::about_termination(&word.replace("NON-", "Non-"));
                Ok(match (property, reply.ok_or("is no answer; write YES, NO or ?")?) {
                    (Property::Ast, Reply::Yes) => at_most(Growth::Infinite),
                    (Property::Ast, Reply::No) => Label { lower: Level::MayNotStop, ..open },
                    (Property::Termination | Property::Sast, Reply::Yes) => at_most(Growth::Finite),
                    (Property::Sast, Reply::No) => at_least(Growth::Infinite),
                    _ => open,
                })
            }
            Kind::Runtime => match (word.as_str(), bounds::upper(&word)) {
                ("FINITE" | "YES", _) => Ok(at_most(Growth::Finite)),
                ("INFINITE" | "INF" | "NO", _) => Ok(at_least(Growth::Infinite)),
                (_, Some(growth)) => Ok(Label { lower: Level::Stops(growth), ..at_most(growth) }),
                _ => Err("is no runtime; write finite, infinite, a tight bound such as O(n^2), or ?"),
            },
            Kind::Lower => {
                bounds::lower(&word).map(at_least).ok_or("is no lower bound; write Omega(n^2), NON_POLY, INF or ?")
            }
            Kind::Upper => match bounds::upper(&word) {
                Some(Growth::Infinite) => Ok(open),
                growth => growth.map(at_most).ok_or("is no upper bound; write O(1), O(n^2), EXP, FINITE or ?"),
            },
            Kind::Probability => match bounds::read(&word) {
                Some(bounds @ Bounds::Probability { .. }) => Ok(Label { probability: Some(bounds), ..open }),
                _ => Err("is no probability; write 1/3, 0.333333, [1/4, 1/2] or ?"),
            },
        }
    }

    /// Whether each run that the question is about is one that this is about.
    fn covers(self, question: &Statement) -> bool {
        let is_basic = |term| question.system.rules().is_basic(term);
        let asks_basic = question.from.as_ref().map_or(question.start == StartTerms::Basic, is_basic);
        (self.strategy != Some(Strategy::Innermost) || question.strategy == Strategy::Innermost)
            && (self.start != Some(StartTerms::Basic) || asks_basic)
    }

    /// The converse.
    fn is_covered_by(self, question: &Statement) -> bool {
        let has_start =
            |start| question.from.is_none() && (question.start == StartTerms::All || start == question.start);
        (self.strategy != Some(Strategy::Full) || question.strategy == Strategy::Full)
            && self.start.is_none_or(has_start)
    }
}

/// What the labels say to the question, unless they contradict each other.
pub(super) fn answer(labels: &[Label], question: &Statement) -> Option<Said> {
    let below = labels.iter().filter(|label| label.topic.is_covered_by(question)).map(|label| label.lower);
    let above = labels.iter().filter(|label| label.topic.covers(question)).map(|label| label.upper);
    let (lower, upper) = (below.max().unwrap_or(Level::Stops(CONSTANT)), above.min().unwrap_or(Level::MayNotStop));
    let verdict = |is_yes: bool, is_no: bool| Reply::of((is_yes || is_no).then_some(is_yes)).into();
    let growth = |level| if let Level::Stops(growth) = level { growth } else { Growth::Infinite };
    (lower <= upper).then(|| match question.property {
        Property::Ast => verdict(upper <= AST, lower > AST),
        Property::Sast => verdict(upper < AST, lower >= AST),
        Property::Complexity => Bounds::Growth { lower: growth(lower), upper: growth(upper) }.into(),
        Property::Probability => {
            let least = if upper <= AST { BigRational::one() } else { BigRational::zero() };
            let listed = labels.iter().find_map(|label| label.probability.clone());
            listed.unwrap_or_else(|| bounds::between(least, BigRational::one())).into()
        }
        _ => verdict(upper <= AST && question.system.is_sure(), lower >= AST),
    })
}

#[cfg(test)]
mod tests {
    use surely_formats::Problem;

    use super::*;

    fn known(cells: &[(&str, &str)], settings: &str, from: Option<&str>) -> Option<String> {
        let labels: Vec<Label> =
            cells.iter().map(|(key, cell)| Topic::named(key, None).unwrap().label(cell).unwrap()).collect();
        let problem = Problem::parse("test", format!("(VAR x) {settings} (RULES f(x) -> 1 : x || 1 : a)")).unwrap();
        let problem = from.iter().fold(problem, |problem, term| problem.with_start_term(term).unwrap());
        answer(&labels, problem.statement()).map(|said| said.to_string())
    }

    #[test]
    fn a_bound_carries_to_fewer_runs_and_a_refutation_to_more() {
        let sast = |key, cell, settings| known(&[(key, cell)], &format!("(GOAL SAST) {settings}"), None).unwrap();
        assert_eq!(sast("full_all", "finite", "(STRATEGY INNERMOST) (STARTTERM BASIC)"), "YES");
        assert_eq!(sast("innermost_basic", "infinite", ""), "NO");
        assert_eq!(sast("innermost-runtime", "finite", ""), "MAYBE");
        assert_eq!(sast("full_basic", "finite", ""), "MAYBE");
        assert_eq!(sast("full_runtime", "infinite", "(STRATEGY INNERMOST)"), "MAYBE");
        assert_eq!(sast("full_runtime", "infinite", "(STARTTERM BASIC)"), "MAYBE");
        assert_eq!((sast("full", "YES", ""), sast("full", "NO", "")), ("MAYBE".into(), "NO".into()));
    }

    #[test]
    fn only_a_yes_carries_to_one_start_term() {
        assert_eq!(known(&[("full", "YES")], "", Some("f(f(y))")).unwrap(), "YES");
        assert_eq!(known(&[("full", "NO")], "", Some("f(y)")).unwrap(), "MAYBE");
        assert_eq!(known(&[("full_bound", "O(n)")], "", Some("f(f(y))")).unwrap(), "MAYBE");
        assert_eq!(known(&[("answer", "NO")], "", Some("f(y)")).unwrap(), "NO");
    }

    #[test]
    fn bounds_come_from_all_labels_together() {
        let growth = |cells: &[_]| known(cells, "(GOAL COMPLEXITY)", None);
        assert_eq!(
            growth(&[("lower", "Omega(n)"), ("full_bound", "O(n^2)")]).unwrap(),
            "WORST_CASE(Omega(n^1),O(n^2))"
        );
        assert_eq!(growth(&[("innermost-basic", "O(n^2)")]).unwrap(), "WORST_CASE(Omega(n^2),?)");
        assert_eq!(growth(&[("lower", "NON_POLY"), ("upper", "O(n)")]), None);
    }
}
