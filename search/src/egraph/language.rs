//! Terms as the nodes of an e-graph.

use egg::{EGraph, Id, Language};
use surely_kernel::terms::{Symbol, Term, Var, View};

pub(crate) type Graph = EGraph<Node, ()>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Head {
    /// A variable of a term is a constant of the e-graph.
    Var(Var),
    Symbol(Symbol),
    /// Any symbol that does not matter.
    Other,
}

impl Head {
    pub(crate) fn of(term: &Term) -> Self {
        match term.view() {
            View::Var(var) => Self::Var(*var),
            View::App(symbol, _) => Self::Symbol(symbol.clone()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node {
    pub head: Head,
    pub children: Vec<Id>,
}

impl Language for Node {
    type Discriminant = Head;

    fn discriminant(&self) -> Head {
        self.head.clone()
    }

    fn matches(&self, other: &Self) -> bool {
        self.head == other.head
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

pub(crate) fn add(graph: &mut Graph, term: &Term) -> Id {
    let children = term.args().iter().map(|arg| add(graph, arg)).collect();
    graph.add(Node { head: Head::of(term), children })
}

pub(crate) fn class_of(graph: &Graph, term: &Term) -> Option<Id> {
    let children = term.args().iter().map(|arg| class_of(graph, arg)).collect::<Option<_>>()?;
    graph.lookup(Node { head: Head::of(term), children })
}
