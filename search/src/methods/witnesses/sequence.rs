//! The witness of a loop `t →⁺ C[tσ]`.

use surely_kernel::base::ids::PatternId;
use surely_kernel::schedulers::{Case, Move, Pattern, Witness};
use surely_kernel::terms::{Position, Term};

/// `moves` lead from `start`, by rules with one branch, to a term with an instance of `start` at `position`.
pub(super) fn loop_witness(start: Term, mut moves: Vec<Move>, position: Position) -> Witness {
    let call = |position| [Move::Call { position, pattern: PatternId(0), counters: Vec::new() }, Move::End {}];
    moves.extend(call(position));
    let pattern = Pattern {
        term: start.clone(),
        counters: 0,
        bound: Vec::new(),
        results: Vec::new(),
        cases: vec![Case::Tree(moves)],
    };
    Witness {
        contexts: Vec::new(),
        families: Vec::new(),
        patterns: vec![pattern],
        start,
        tree: call(Position::default()).to_vec(),
    }
}
