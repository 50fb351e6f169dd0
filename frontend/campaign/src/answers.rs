//! Answers from outside: the words that provers print, and headers in problem files.

use surely_kernel::{Property, StartTerms, Statement, Strategy};

use super::results::Reply;

/// Whether a system terminates almost surely from all start terms, as far as that is known.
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
            (one.property == other.property || one.property == Property::Termination || one.system.is_sure())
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
        let text = String::from_utf8_lossy(bytes);
        let lines = text.trim_start_matches('\u{feff}').lines().map(str::trim).filter(|line| !line.is_empty());
        let mut known = None;
        for (key, value) in lines.map_while(|line| line.strip_prefix(';')).filter_map(|line| line.split_once(':')) {
            match (key.trim(), expectation(value)) {
                ("full", Some(answer)) => known.get_or_insert(Self::default()).full = answer,
                ("innermost", Some(answer)) => known.get_or_insert(Self::default()).innermost = answer,
                _ => {}
            }
        }
        known
    }
}

/// Reads a known answer, which may be that none is known.
fn expectation(word: &str) -> Option<Option<bool>> {
    reply(word).map(Reply::claim)
}

/// Reads the answer words of the Termination Competition, past and present.
pub(super) fn reply(line: &str) -> Option<Reply> {
    let word: String = line.split_whitespace().collect();
    let word = word.trim_start_matches('\u{feff}');
    let implies_ast = |word| matches!(word, "AST" | "PAST" | "SAST");
    let bounds = word.strip_prefix("WORST_CASE(").and_then(|rest| rest.strip_suffix(')')?.split_once(','));
    match (word, bounds) {
        (_, Some(("Non-AST", upper))) => (!implies_ast(upper)).then_some(Reply::No),
        (_, Some((_, upper))) => Some(if implies_ast(upper) { Reply::Yes } else { Reply::Maybe }),
        ("YES", _) => Some(Reply::Yes),
        ("NO", _) => Some(Reply::No),
        ("MAYBE" | "?" | "-", _) => Some(Reply::Maybe),
        ("TIMEOUT" | "KILLED", _) => Some(Reply::Timeout),
        _ => implies_ast(word).then_some(Reply::Yes),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_competitions_words_are_read() {
        for word in ["YES", "AST", "SAST\r", "WORST_CASE(?,AST)", "WORST_CASE(Non-SAST, AST)", "WORST_CASE(?,SAST)"] {
            assert_eq!(reply(word), Some(Reply::Yes), "{word}");
        }
        for word in ["NO", "WORST_CASE(Non-AST,?)"] {
            assert_eq!(reply(word), Some(Reply::No), "{word}");
        }
        for word in ["MAYBE", "WORST_CASE(Non-SAST,?)", "WORST_CASE(?,?)"] {
            assert_eq!(reply(word), Some(Reply::Maybe), "{word}");
        }
        for word in ["", "NOT SURE", "YES?", "yes", "WORST_CASE(Non-AST,AST)"] {
            assert_eq!(reply(word), None, "{word}");
        }
    }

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
