//! A proof as a tree of sections, one for each step and one for each of the goals into which a step splits.

use std::ops::Range;

use surely_kernel::certificate::{Inference, Step};

use super::document::Section;
use super::notation::Notation;
use super::writer::Writer;
use super::{goals, steps};

/// From this length on, a run of steps with one transformation is shown as its first step and its result.
const LEAST_FOLDED: usize = 5;

/// Where a step stands in the tree.
#[derive(Clone, Copy, Default)]
struct Place {
    depth: usize,
    /// If its goal is one of several: the step that left them, the goal's number and their count.
    split: Option<(usize, usize, usize)>,
}

pub(super) fn sections(notation: &Notation, proof: &[Inference]) -> Vec<Section> {
    let mut places = vec![Place::default(); proof.len()];
    let mut sections = Vec::new();
    let mut index = 0;
    while let Some(inference) = proof.get(index) {
        let Place { depth, split } = places[index];
        if let Some((parent, number, count)) = split {
            let mut out = Writer::new(notation);
            goals::show(&mut out, &inference.goal);
            let part = if matches!(proof[parent].step, Step::FiniteState(_)) { "Goal " } else { "Component " };
            let heading = text![part, number + 1, " of ", count, ", from step ", parent + 1];
            sections.push(Section { depth: depth - 1, heading, blocks: out.blocks });
        }
        let length = proof[index..]
            .iter()
            .take_while(|next| is_transformation(next) && next.step.name() == inference.step.name())
            .count();
        if length >= LEAST_FOLDED {
            sections.push(folded(notation, proof, index..index + length, depth));
            index += length;
            places[index] = Place { depth, split: None };
            continue;
        }
        let count = inference.premises.len();
        for (number, &premise) in inference.premises.iter().enumerate() {
            places[premise] = match count {
                1 => Place { depth, split: None },
                _ => Place { depth: depth + 2, split: Some((index, number, count)) },
            };
        }
        let (title, blocks) = steps::explain(notation, proof, inference);
        sections.push(Section { depth, heading: text!["Step ", index + 1, ". ", title], blocks });
        index += 1;
    }
    sections
}

/// Whether the step replaces an ADP or a pair by others, and leaves one goal. The next step is then about that goal.
fn is_transformation(Inference { step, premises, .. }: &Inference) -> bool {
    let on_adps = matches!(
        step,
        Step::Rewriting(_) | Step::Instantiation(_) | Step::ForwardInstantiation(_) | Step::RuleOverlap(_)
    );
    let on_pairs = matches!(
        step,
        Step::PairRewriting(_)
            | Step::PairNarrowing(_)
            | Step::PairInstantiation(_)
            | Step::PairForwardInstantiation(_)
    );
    (on_adps || on_pairs) && premises.len() == 1
}

fn folded(notation: &Notation, proof: &[Inference], run: Range<usize>, depth: usize) -> Section {
    let mut out = Writer::new(notation);
    let title = steps::describe(&mut out, &proof[run.start]);
    out.say(text!["The next ", run.len() - 1, " steps are of the same kind, and the certificate has each of them."]);
    goals::show_changes(&mut out, &proof[run.start].goal, &proof[run.end].goal);
    Section { depth, heading: text!["Steps ", run.start + 1, " to ", run.end, ". ", title], blocks: out.blocks }
}
