//! The placeholders in a prover's command, and the copies of a problem that they stand for.

use std::time::Duration;

use surely_formats::Problem;
use surely_formats::read::Kind;
use surely_formats::write::Dialect;
use surely_kernel::{Property, Strategy};

use crate::strategy_name;

/// A part of a word of a command.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Piece {
    Text(String),
    /// The path of the problem's own file.
    File,
    /// The path of a copy in this dialect.
    Copy(Dialect),
}

const FILES: [(&str, Piece); 4] = [
    ("{file}", Piece::File),
    ("{ari}", Piece::Copy(Dialect::PlainAri)),
    ("{wst}", Piece::Copy(Dialect::Wst)),
    ("{aprove}", Piece::Copy(Dialect::Aprove)),
];

/// Cuts a word at the placeholders for files.
pub(super) fn pieces(mut word: &str) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let first = |word: &str| {
        FILES.into_iter().filter_map(|(name, piece)| Some((word.find(name)?, name, piece))).min_by_key(|(at, ..)| *at)
    };
    while let Some((at, name, piece)) = first(word) {
        pieces.extend((at > 0).then(|| Piece::Text(word[..at].to_owned())));
        pieces.push(piece);
        word = &word[at + name.len()..];
    }
    if !word.is_empty() || pieces.is_empty() {
        pieces.push(Piece::Text(word.to_owned()));
    }
    pieces
}

/// Fills in the placeholders that are no files.
pub(super) fn filled(text: &str, problem: &Problem, timeout: Duration, from: Option<&str>) -> String {
    text.replace("{strategy}", strategy_name(problem.statement().strategy))
        .replace("{timeout}", &timeout.as_secs_f64().to_string())
        .replace("{category}", category(problem))
        .replace("{property}", problem.statement().property.name())
        .replace("{from}", from.unwrap_or("{from}"))
}

fn category(problem: &Problem) -> &'static str {
    let asks_for_growth = problem.statement().property == Property::Complexity;
    match (problem.kind(), problem.statement().strategy == Strategy::Innermost) {
        (_, false) if asks_for_growth => "Runtime_Complexity_Full_Rewriting",
        (_, true) if asks_for_growth => "Runtime_Complexity_Innermost_Rewriting",
        (Kind::Probabilistic, false) => "PTRS_Standard",
        (Kind::Probabilistic, true) => "PTRS_Innermost",
        (Kind::Strings, false) => "SRS_Standard",
        (Kind::Terms, false) => "TRS_Standard",
        (Kind::Terms | Kind::Strings, true) => "TRS_Innermost",
    }
}

/// The name of a copy. Some provers take the format from its ending.
pub(super) fn copy_name(dialect: Dialect, problem: &Problem) -> &'static str {
    match dialect {
        Dialect::Ari | Dialect::PlainAri => "plain.ari",
        Dialect::Aprove => "aprove.ari",
        Dialect::Wst if problem.kind() == Kind::Probabilistic => "system.ptrs",
        Dialect::Wst => "system.trs",
    }
}
