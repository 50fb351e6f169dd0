//! Dependency graphs and their components.

use surely_kernel::base::hash::Map;
use surely_kernel::base::ids::{PairId, RuleId};
use surely_kernel::goals::{AdpProblem, DpProblem};
use surely_kernel::limits::Work;

use super::Explained;
use crate::render::document::{Block, Graph, Row, Vertex};
use crate::render::formulas::operands;
use crate::render::inline::{Label, Text, plural, runs};
use crate::render::writer::Writer;

/// Of a larger graph, only the components are named.
const MAX_VERTICES: usize = 200;

pub(super) fn of_adps(out: &mut Writer, problem: &AdpProblem, components: &[Vec<RuleId>], work: &Work) -> Explained {
    if problem.annotated().len() <= MAX_VERTICES {
        let vertex = |&id| problem.all().get(id).map(|rule| (id.into(), out.notation.adp(problem, id, rule)));
        let vertices = problem.annotated().keys().map(vertex).collect::<Result<_, _>>()?;
        let meaning = "An edge leads to each ADP whose left side an annotated term may reach:";
        show(out, meaning, vertices, problem.edges(work)?, components);
    }
    conclude(out, problem.annotated().len(), components, " The other ADPs lose their annotations.");
    Ok("Dependency graph")
}

pub(super) fn of_pairs(out: &mut Writer, problem: &DpProblem, components: &[Vec<PairId>], work: &Work) -> Explained {
    if problem.pairs().len() <= MAX_VERTICES {
        let vertices = problem.pairs().iter().map(|(&id, pair)| (id.into(), out.notation.pair(id, pair))).collect();
        show(
            out,
            "An edge leads to each pair that may come next in a chain:",
            vertices,
            problem.edges(work)?,
            components,
        );
    }
    conclude(out, problem.pairs().len(), components, " The other pairs are on no cycle.");
    Ok("Dependency graph")
}

fn show<Id: Copy + Into<Label>>(
    out: &mut Writer,
    meaning: &'static str,
    vertices: Vec<(Label, Row)>,
    edges: Vec<Vec<usize>>,
    components: &[Vec<Id>],
) {
    let members = components.iter().enumerate().flat_map(|(index, ids)| ids.iter().map(move |&id| (id.into(), index)));
    let component_of: Map<Label, usize> = members.collect();
    let has_edges = edges.iter().any(|successors| !successors.is_empty());
    let vertex = |((label, row), mut successors): ((Label, Row), Vec<usize>)| {
        successors.sort_unstable();
        successors.dedup();
        Vertex { label, row, successors, component: component_of.get(&label).copied() }
    };
    out.say(text![if has_edges { meaning } else { "The graph has no edges." }]);
    out.blocks.push(Block::Graph(Graph { vertices: vertices.into_iter().zip(edges).map(vertex).collect() }));
}

fn conclude<Id: Copy + Into<Label>>(out: &mut Writer, vertices: usize, components: &[Vec<Id>], others: &'static str) {
    if vertices > MAX_VERTICES {
        out.say(text!["The graph has ", vertices, " nodes, too many to show."]);
    }
    let notation = out.notation;
    let set = |ids: &Vec<Id>| text!["${$", operands(notation, runs(ids.iter().copied()), ", "), "$}$"];
    out.say(match components.len() {
        0 => text!["There is no cycle."],
        count => text![
            plural(count, "Every cycle lies within the component ", "Every cycle lies within one of the components "),
            Text::list(components.iter().map(set)),
            ".",
            (components.iter().map(Vec::len).sum::<usize>() < vertices).then_some(others)
        ],
    });
}
