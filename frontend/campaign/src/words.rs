//! The first line that a prover prints: the words of the Termination Competition, past and present.

use std::fmt;

use surely_kernel::{Bounds, Growth, Property};

use super::bounds;
use super::results::Reply;

/// An answer to one question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Said {
    pub(super) reply: Reply,
    /// They are there if the reply is [`Reply::Bounds`].
    pub(super) bounds: Option<Bounds>,
}

impl From<Reply> for Said {
    fn from(reply: Reply) -> Self {
        Self { reply, bounds: None }
    }
}

impl From<Bounds> for Said {
    fn from(bounds: Bounds) -> Self {
        if bounds::say_nothing(&bounds) {
            Reply::Maybe.into()
        } else {
            Self { reply: Reply::Bounds, bounds: Some(bounds) }
        }
    }
}

impl fmt::Display for Said {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.bounds {
            Some(bounds) => bounds.fmt(out),
            None => self.reply.fmt(out),
        }
    }
}

impl Said {
    pub(super) fn contradicts(&self, other: &Self) -> bool {
        match (&self.bounds, &other.bounds) {
            (Some(one), Some(other)) => bounds::contradict(one, other),
            _ => self.reply.contradicts(other.reply),
        }
    }

    /// Whether this says all that `other` does.
    pub(super) fn implies(&self, other: &Self) -> bool {
        match (&self.bounds, &other.bounds) {
            (Some(one), Some(other)) => bounds::imply(one, other),
            _ => self.reply == other.reply || !other.reply.is_answer(),
        }
    }
}

/// What the line says to a question about this property.
pub(super) fn read(line: &str, property: Property) -> Option<Said> {
    let other_word = || about_termination(line).map(|reply| if reply.is_answer() { Reply::Maybe } else { reply });
    let fits = |bounds: &Bounds| matches!(bounds, Bounds::Growth { .. }) == (property == Property::Complexity);
    match property {
        Property::Sast => about_runtime(line).or_else(|| plain(&squeezed(line))).or_else(other_word).map(Said::from),
        Property::Complexity | Property::Probability => {
            bounds::read(&squeezed(line)).filter(fits).map(Said::from).or_else(|| other_word().map(Said::from))
        }
        _ => about_termination(line).map(Said::from),
    }
}

fn squeezed(line: &str) -> String {
    line.trim_start_matches('\u{feff}').split_whitespace().collect()
}

fn both_sides(word: &str) -> Option<(&str, &str)> {
    word.strip_prefix("WORST_CASE(")?.strip_suffix(')')?.split_once(',')
}

/// The words that answer whatever was asked.
fn plain(word: &str) -> Option<Reply> {
    match word {
        "YES" => Some(Reply::Yes),
        "NO" => Some(Reply::No),
        "MAYBE" | "?" | "-" => Some(Reply::Maybe),
        "TIMEOUT" | "KILLED" => Some(Reply::Timeout),
        _ => None,
    }
}

pub(super) fn about_termination(line: &str) -> Option<Reply> {
    let word = squeezed(line);
    let implies_ast = |word| matches!(word, "AST" | "PAST" | "SAST");
    match both_sides(&word) {
        Some(("Non-AST", upper)) => (!implies_ast(upper)).then_some(Reply::No),
        Some((_, upper)) => Some(if implies_ast(upper) { Reply::Yes } else { Reply::Maybe }),
        None => plain(&word).or(implies_ast(&word).then_some(Reply::Yes)),
    }
}

/// YES or NO, if the line itself calls the expected runtime finite or infinite. Our NO refutes PAST too.
pub(super) fn about_runtime(line: &str) -> Option<Reply> {
    let word = squeezed(line).to_ascii_uppercase();
    let (lower, upper) = both_sides(&word).unwrap_or((&word, &word));
    let is_infinite =
        matches!(lower, "NON-AST" | "NON-PAST" | "NON-SAST") || bounds::lower(lower) == Some(Growth::Infinite);
    let is_finite =
        matches!(upper, "PAST" | "SAST") || bounds::upper(upper).is_some_and(|upper| upper < Growth::Infinite);
    (is_finite != is_infinite).then(|| Reply::of(Some(is_finite)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_read(property: Property, expected: Option<&str>, lines: &[&str]) {
        for line in lines {
            assert_eq!(read(line, property).map(|said| said.to_string()).as_deref(), expected, "{line}");
        }
    }

    #[test]
    fn the_competitions_words_are_read() {
        let yes = ["YES", "AST", "SAST\r", "WORST_CASE(?,AST)", "WORST_CASE(Non-SAST, AST)", "WORST_CASE(?,SAST)"];
        assert_read(Property::Ast, Some("YES"), &yes);
        assert_read(Property::Ast, Some("NO"), &["NO", "WORST_CASE(Non-AST,?)"]);
        assert_read(Property::Ast, Some("MAYBE"), &["MAYBE", "WORST_CASE(Non-SAST,?)", "WORST_CASE(?,?)"]);
        assert_read(Property::Ast, None, &["", "NOT SURE", "YES?", "yes", "WORST_CASE(Non-AST,AST)"]);
    }

    #[test]
    fn ast_says_nothing_about_the_runtime() {
        assert_read(
            Property::Sast,
            Some("YES"),
            &["YES", "SAST", "WORST_CASE(?,SAST)", "WORST_CASE(?,O(n^1))", "finite"],
        );
        assert_read(
            Property::Sast,
            Some("NO"),
            &["NO", "WORST_CASE(Non-SAST,AST)", "WORST_CASE(Non-AST,?)", "infinite"],
        );
        assert_read(Property::Sast, Some("MAYBE"), &["AST", "WORST_CASE(?,AST)", "WORST_CASE(NON_POLY,?)"]);
    }

    #[test]
    fn only_bounds_of_the_right_kind_answer_a_question_about_bounds() {
        assert_read(Property::Complexity, Some("WORST_CASE(?,O(n^1))"), &["WORST_CASE(?, O(n^1))", "O(n)"]);
        assert_read(Property::Complexity, Some("MAYBE"), &["YES", "WORST_CASE(?,?)", "WORST_CASE(Non-SAST,AST)"]);
        assert_read(Property::Complexity, None, &["[0, 1/2]"]);
        assert_read(Property::Probability, Some("MAYBE"), &["[0, 1]", "?"]);
    }
}
