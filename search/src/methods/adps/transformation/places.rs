//! The places in an ADP where rewriting is worth a step.

use surely_kernel::base::ids::RuleId;
use surely_kernel::goals::AdpProblem;
use surely_kernel::terms::{Position, Term};

const MAX_ADP_SIZE: usize = 2_000;

/// A subterm of a branch of an ADP.
#[derive(Clone)]
pub(super) struct Place {
    pub branch: usize,
    pub position: Position,
    pub term: Term,
}

/// The maximal subterms that are below an annotation, hold none, and hold a symbol of a true ADP.
pub(super) fn calls(problem: &AdpProblem, adp: RuleId) -> Vec<Place> {
    let Some(rule) = problem.all().get(adp).ok().filter(|rule| rule.size() <= MAX_ADP_SIZE) else { return Vec::new() };
    let mut found = Vec::new();
    for (branch, rhs) in rule.right_sides().enumerate() {
        let marks = || problem.annotations_in(adp, branch).iter().map(|mark| &*mark.position);
        let mut pending = vec![Place { branch, position: Position::default(), term: rhs.clone() }];
        while let Some(place) = pending.pop() {
            if marks().any(|mark| place.position.is_prefix_of(mark)) {
                pending.extend(children(&place).rev());
            } else if marks().any(|mark| mark.is_prefix_of(&place.position))
                && place.term.subterms().filter_map(Term::root).any(|root| problem.flagged().defines(root))
            {
                found.push(place);
            }
        }
    }
    found
}

pub(super) fn children(place: &Place) -> impl DoubleEndedIterator<Item = Place> {
    let child = |(index, arg): (usize, &Term)| Place {
        branch: place.branch,
        position: place.position.then(&[index]),
        term: arg.clone(),
    };
    place.term.args().iter().enumerate().map(child)
}
