//! The terms of a run as text, in the notation of start terms and of bounded length.

use super::store::{NodeId, Program, Store};

/// After so many bytes, the remaining subterms are left out.
const MAX_BYTES: usize = 160;
/// From this height on, a tower of one symbol is written as a power.
const LEAST_TOWER: usize = 3;

/// The term as text. If it is a normal form, each innermost call in it is stuck, and stands between `«` and `»`.
pub(super) fn show(store: &Store, program: &Program, term: NodeId) -> String {
    let mut writer = Writer { store, program, marks_calls: store.is_normal(term), out: String::new() };
    writer.term(term);
    writer.out
}

struct Writer<'a> {
    store: &'a Store,
    program: &'a Program,
    marks_calls: bool,
    out: String,
}

impl Writer<'_> {
    fn is_stuck(&self, term: NodeId) -> bool {
        let node = self.store.node(term);
        self.marks_calls && node.has_call && !node.arguments.iter().any(|&argument| self.store.node(argument).has_call)
    }

    fn term(&mut self, term: NodeId) {
        let is_stuck = self.is_stuck(term);
        self.out.extend(is_stuck.then_some('«'));
        self.out.push_str(self.program.name(self.store.node(term).symbol));
        let (height, lowest) = self.tower(term);
        if height >= LEAST_TOWER {
            self.out.push_str(&format!("^{height}"));
        }
        self.arguments(&self.store.node(if height >= LEAST_TOWER { lowest } else { term }).arguments);
        self.out.extend(is_stuck.then_some('»'));
    }

    /// How often the unary root is applied in a row, and its lowest application.
    fn tower(&self, mut term: NodeId) -> (usize, NodeId) {
        let (root, mut height) = (self.store.node(term).symbol, 1);
        while let [below] = *self.store.node(term).arguments
            && self.store.node(below).symbol == root
            && !self.is_stuck(below)
        {
            (term, height) = (below, height + 1);
        }
        (height, term)
    }

    fn arguments(&mut self, arguments: &[NodeId]) {
        for (index, &argument) in arguments.iter().enumerate() {
            self.out.push_str(if index == 0 { "(" } else { ", " });
            if self.out.len() > MAX_BYTES {
                self.out.push('…');
                break;
            }
            self.term(argument);
        }
        self.out.extend(arguments.first().map(|_| ')'));
    }
}
