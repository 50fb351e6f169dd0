//! The writers of ARI and WST. What they write reads back as the same rules.

pub(crate) mod ari;
mod names;
mod weights;
mod wst;

use surely_kernel::{Property, StartTerms, Statement, Strategy};

pub use self::weights::{APROVE_MAX_WEIGHT, fits_weight, weights_can_be_read};

/// A format, with the lines that say what is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Dialect {
    /// ARI, with a line for each part of the question that is not the default.
    Ari,
    /// ARI as in the competition, where the category gives the question.
    PlainAri,
    /// ARI as AProVE reads it, which wants a goal for a probabilistic system and takes none for another.
    Aprove,
    Wst,
}

/// `probabilistic` says to write each rule as a distribution. It must hold if some rule is one.
pub(crate) fn convert(statement: &Statement, probabilistic: bool, dialect: Dialect) -> Converted {
    let settings = settings(statement, probabilistic, dialect);
    match dialect {
        Dialect::Wst => wst::convert(&statement.system, probabilistic, &settings),
        Dialect::Ari | Dialect::PlainAri | Dialect::Aprove => ari::convert(&statement.system, probabilistic, &settings),
    }
}

/// A system written in some format.
#[derive(Clone, Debug)]
pub struct Converted {
    text: String,
    renamings: Vec<(String, String)>,
}

impl Converted {
    /// The contents of the file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The old and the new name of each symbol that the format cannot spell.
    pub fn renamings(&self) -> &[(String, String)] {
        &self.renamings
    }
}

/// The lines for the goal, the strategy and the start terms. AProVE refuses `(STRATEGY FULL)`.
fn settings(statement: &Statement, probabilistic: bool, dialect: Dialect) -> String {
    let goal = match (statement.property, dialect) {
        (_, Dialect::PlainAri) => return String::new(),
        (Property::Complexity, _) => "(GOAL COMPLEXITY)\n",
        (_, Dialect::Aprove) if !probabilistic => "",
        (Property::Sast, _) => "(GOAL SAST)\n",
        (Property::Termination, _) => "(GOAL TERMINATION)\n",
        (_, Dialect::Aprove | Dialect::Wst) if probabilistic => "(GOAL AST)\n",
        _ => "",
    };
    let strategy = if statement.strategy == Strategy::Innermost { "(STRATEGY INNERMOST)\n" } else { "" };
    let start = match statement.start {
        StartTerms::Basic if dialect == Dialect::Wst && !probabilistic => "(STARTTERM CONSTRUCTOR-BASED)\n",
        StartTerms::Basic => "(STARTTERM BASIC)\n",
        _ if statement.property == Property::Complexity && dialect == Dialect::Wst => "(STARTTERM UNRESTRICTED)\n",
        _ if statement.property == Property::Complexity => "(STARTTERM ALL)\n",
        _ => "",
    };
    [goal, strategy, start].concat()
}
