//! Chosen branches: the region, the lucky branches, and why they lead out.

use surely_kernel::goals::AdpProblem;
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::chosen_branches::ChosenBranches;

use super::{Explained, piecewise};
use crate::render::inline::Text;
use crate::render::writer::Writer;

/// The most symbols of a cut that are named.
const MAX_NAMED: usize = 8;

pub(super) fn chosen_branches(out: &mut Writer, problem: &AdpProblem, step: &ChosenBranches, work: &Work) -> Explained {
    let cut = match step.cut.len() {
        ..=MAX_NAMED => Text::joined(step.cut.iter().map(|symbol| text![symbol]), " or "),
        count => text!["one of ", count, " symbols"],
    };
    out.say(text![
        "Each cycle of calls passes ",
        cut,
        ". A trial is such a call, with all the steps that it leads to."
    ]);
    match &step.region {
        Some(functions) => {
            out.say(text!["First, a run stays in a bounded region."]);
            piecewise::show_decrease(out, problem, functions, &Default::default(), work)?;
            out.say(text![
                "So almost every run keeps this sum below some bound. The sum counts each annotation, and bounds the \
                 size of the arguments of each trial. Hence a run meets only finitely many different trials."
            ]);
        }
        None => out.say(text![
            "No branch has two annotations, and these calls have no variables. So there are only finitely many \
             different trials."
        ]),
    }
    out.say(text![
        "Now call one branch of each rule lucky. If the lucky branches alone terminate, then a streak of luck of \
         bounded length ends all trials. From any point on, such a streak has at least a fixed probability, so almost \
         surely one comes."
    ]);
    if !step.copies.is_empty() {
        let copies = step.copies.iter().map(|(symbol, copy)| text![copy, " for ", symbol]);
        out.say(text![
            "What is lucky depends on the place of a call, so some calls get a name of their own: ",
            Text::list(copies),
            "."
        ]);
    }
    Ok("Lucky branches")
}
