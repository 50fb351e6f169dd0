//! The writers of ARI and WST. What they write reads back as the same rules.

pub mod ari;
mod names;
pub(crate) mod wst;

use surely_kernel::{Property, StartTerms, Statement, Strategy};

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

/// The lines for a goal, a strategy and start terms that are not the default. `basic` is the format's word for it.
fn settings(statement: &Statement, basic: &str) -> String {
    let mut lines = String::new();
    if statement.property == Property::Termination {
        lines += "(GOAL TERMINATION)\n";
    }
    if statement.strategy == Strategy::Innermost {
        lines += "(STRATEGY INNERMOST)\n";
    }
    if statement.start == StartTerms::Basic {
        lines += &format!("(STARTTERM {basic})\n");
    }
    lines
}
