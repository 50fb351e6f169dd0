//! What is known about the termination of a system under each strategy, and the headers that say so.

use surely_kernel::{Property, StartTerms, Statement, Strategy};

use super::results::Reply;
use super::words;

/// Whether a system has a property under each strategy, as far as that is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Known {
    pub full: Option<bool>,
    pub innermost: Option<bool>,
}

impl Known {
    pub(super) fn exactly(full: bool, innermost: bool) -> Self {
        Self { full: Some(full), innermost: Some(innermost) }
    }

    pub(super) fn only(strategy: Strategy, answer: Option<bool>) -> Self {
        match strategy {
            Strategy::Innermost => Self { full: None, innermost: answer },
            _ => Self { full: answer, innermost: None },
        }
    }

    /// The answer for one strategy. Innermost steps are full steps, so a YES carries down and a NO up.
    pub fn under(self, strategy: Strategy) -> Option<bool> {
        match strategy {
            Strategy::Innermost => self.innermost.or(self.full.filter(|&yes| yes)),
            _ => self.full.or(self.innermost.filter(|&yes| !yes)),
        }
    }

    /// What the answers to one question imply for another about the same system.
    pub(super) fn carried(self, from: &Statement, to: &Statement) -> Self {
        let implies = |one: &Statement, other: &Statement| {
            let is_stronger =
                matches!((one.property, other.property), (Property::Termination, _) | (Property::Sast, Property::Ast));
            (one.property == other.property || is_stronger || one.system.is_sure())
                && (one.start == other.start || one.start == StartTerms::All)
        };
        let carries = |&yes: &bool| if yes { implies(from, to) } else { implies(to, from) };
        Self { full: self.full.filter(carries), innermost: self.innermost.filter(carries) }
    }

    /// What both say, unless they contradict each other or themselves.
    pub(super) fn and(self, other: Self) -> Option<Self> {
        let both = |one: Option<bool>, other: Option<bool>| match (one, other) {
            (Some(one), Some(other)) if one != other => None,
            _ => Some(one.or(other)),
        };
        let known = Self { full: both(self.full, other.full)?, innermost: both(self.innermost, other.innermost)? };
        (known != Self::exactly(true, false)).then_some(known)
    }

    /// Reads the lines `; full: YES` and `; innermost: NO` among the comments that open a file.
    pub(super) fn in_header(bytes: &[u8]) -> Option<Self> {
        let mut known = None;
        for (key, value) in header(bytes) {
            match (key.as_str(), expectation(&value)) {
                ("full", Some(answer)) => known.get_or_insert(Self::default()).full = answer,
                ("innermost", Some(answer)) => known.get_or_insert(Self::default()).innermost = answer,
                _ => {}
            }
        }
        known
    }
}

/// The lines `; key: value` among the comments that open a file.
pub(super) fn header(bytes: &[u8]) -> Vec<(String, String)> {
    let text = String::from_utf8_lossy(bytes);
    let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).filter(|line| !line.is_empty());
    let pairs = lines.map_while(|line| line.strip_prefix(';')).filter_map(|line| line.split_once(':'));
    pairs.map(|(key, value)| (key.trim().to_owned(), value.trim().to_owned())).collect()
}

/// Reads a known answer, which may be that none is known.
fn expectation(word: &str) -> Option<Option<bool>> {
    words::about_termination(word).map(Reply::claim)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_yes_carries_down_and_a_no_up() {
        let carried = |from, answer, to| Known::only(from, Some(answer)).under(to);
        assert_eq!(carried(Strategy::Full, true, Strategy::Innermost), Some(true));
        assert_eq!(carried(Strategy::Full, false, Strategy::Innermost), None);
        assert_eq!(carried(Strategy::Innermost, false, Strategy::Full), Some(false));
        assert_eq!(carried(Strategy::Innermost, true, Strategy::Full), None);
    }

    #[test]
    fn only_the_opening_comments_are_a_header() {
        let known = Known::in_header(b"; why: none\n; full: NO\r\n(format TRS)\n; innermost: NO\n");
        assert_eq!(known, Some(Known { full: Some(false), innermost: None }));
        assert_eq!(Known::in_header(b"; full: of text\n"), None);
    }

    #[test]
    fn contradictions_are_noticed() {
        let full = |answer| Known::only(Strategy::Full, Some(answer));
        assert_eq!(full(true).and(full(false)), None);
        assert_eq!(full(true).and(Known::only(Strategy::Innermost, Some(false))), None);
        assert_eq!(full(false).and(Known::default()), Some(full(false)));
    }
}
