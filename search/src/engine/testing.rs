//! Systems and budgets for the tests of the engine and the solvers.

use std::time::Duration;

use surely_kernel::statement::{Branch, Rule};
use surely_kernel::terms::{Symbol, Term};
use surely_kernel::{StartTerms, Statement, Strategy, System};

use super::{Budget, Context, Doubt, Notes, Options, Task};

/// The innermost statement about the rules `left → right` on constants.
pub(crate) fn statement(rules: &[(&'static str, &'static str)]) -> Statement {
    let constant = |name| Term::app(Symbol::new(name, 0), Vec::new());
    let rule = |&(left, right): &(&'static str, &'static str)| {
        Rule::new(constant(left), vec![Branch { probability: num_traits::one(), rhs: constant(right) }], Vec::new())
            .unwrap()
    };
    Statement::new(System::new(rules.iter().map(rule).collect()).unwrap(), Strategy::Innermost, StartTerms::All)
}

/// What a budget borrows.
pub(crate) struct Purse {
    context: Context,
    notes: Notes,
    doubt: Doubt,
}

impl Purse {
    pub(crate) fn new(timeout: Duration) -> Self {
        let context = Context::new(&Options { timeout, ..Options::default() });
        Self { context, notes: Notes::default(), doubt: Doubt::new(statement(&[]), Vec::new()) }
    }

    pub(crate) fn untimed() -> Self {
        Self::new(Duration::MAX)
    }

    pub(crate) fn budget(&self) -> Budget<'_> {
        Budget::new(Task::Refute(&self.doubt), 0, 0, &self.context, &self.notes)
    }
}

impl Budget<'_> {
    pub(crate) fn has_run_out(&self) -> bool {
        self.shortfall().is_some()
    }
}
