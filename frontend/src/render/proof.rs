//! A proof as a tree of sections, one for each step and one for each of the goals into which a step splits.

use surely_kernel::certificate::Inference;

use super::document::Section;
use super::notation::Notation;
use super::writer::Writer;
use super::{goals, steps};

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
    for (index, inference) in proof.iter().enumerate() {
        let Place { depth, split } = places[index];
        if let Some((parent, number, count)) = split {
            let mut out = Writer::new(notation);
            goals::show(&mut out, &inference.goal);
            let heading = text!["Component ", number + 1, " of ", count, ", from step ", parent + 1];
            sections.push(Section { depth: depth - 1, heading, blocks: out.blocks });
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
    }
    sections
}
