//! What a reader is shown, before a format decides how it looks.

use super::inline::{Label, Text};

pub(super) struct Document {
    /// The verdict, or the bounds.
    pub headline: String,
    /// The result in words, and how to read the rest.
    pub summary: Vec<Block>,
    pub sections: Vec<Section>,
}

/// A section holds the deeper ones that follow it. The list is flat because proofs can nest thousands deep.
pub(super) struct Section {
    pub depth: usize,
    pub heading: Text,
    pub blocks: Vec<Block>,
}

pub(super) enum Block {
    Paragraph(Text),
    /// Rules, ADPs, pairs, the functions of an interpretation, or inequalities.
    Table(Vec<Row>),
    Graph(Graph),
    /// A rewrite tree, depth first.
    Tree(Vec<Node>),
}

/// Two sides and a relation, such as `(2) f(x) → x`.
pub(super) struct Row {
    pub label: Option<Label>,
    pub left: Text,
    pub relation: &'static str,
    pub right: Text,
    /// Remarks, such as the flag of an ADP.
    pub notes: Vec<&'static str>,
    pub status: Status,
}

/// What a step does to a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Plain,
    /// An inequality by which something is removed.
    Strict,
    New,
    Changed,
    /// The prose names these, so only a format that can strike them out shows them.
    Removed,
}

impl Row {
    pub fn new(left: Text, relation: &'static str, right: Text) -> Self {
        Self { label: None, left, relation, right, notes: Vec::new(), status: Status::Plain }
    }

    pub fn labelled(self, label: impl Into<Label>) -> Self {
        Self { label: Some(label.into()), ..self }
    }

    pub fn noted(mut self, note: &'static str) -> Self {
        self.notes.push(note);
        self
    }

    pub fn with_status(self, status: Status) -> Self {
        let row = Self { status, ..self };
        match status {
            Status::New => row.noted("new"),
            Status::Changed => row.noted("changed"),
            Status::Removed => row.noted("removed"),
            Status::Plain | Status::Strict => row,
        }
    }
}

/// A dependency graph.
pub(super) struct Graph {
    pub vertices: Vec<Vertex>,
}

pub(super) struct Vertex {
    pub label: Label,
    /// The ADP or pair.
    pub row: Row,
    /// Places in [`Graph::vertices`], in order.
    pub successors: Vec<usize>,
    pub component: Option<usize>,
}

/// A term of a rewrite tree, and what the scheduler does with it.
pub(super) struct Node {
    /// The number of probabilistic steps above.
    pub depth: usize,
    /// Present at the first node of each branch of a probabilistic step. Any other node follows the one before it.
    pub branch: Option<Fork>,
    pub term: Text,
    pub action: Text,
}

pub(super) struct Fork {
    pub probability: Text,
    pub is_last: bool,
}
