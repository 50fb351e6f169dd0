//! The verdicts on variants of one system must fit together.

use surely_kernel::goals::Goal;
use surely_kernel::terms::Symbol;
use surely_kernel::{Scope, StartTerms, Statement, Strategy, Verdict};
use surely_search::probe;

use crate::guards::Tally;
use crate::guards::dice::Dice;
use crate::guards::draft::{Draft, random_statement, show, symbols_of};
use crate::guards::known::Sample;

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let sample = if dice.one_in(2) { Sample::draw(dice) } else { Sample::unknown(random_statement(dice)) };
    let level = dice.of([1, 1, 1, 2, 2, 2, 2, 3]);
    let draft = Draft::of(&sample.statement);
    let mut verdicts = vec![sample.searched(Scope::All, level)];
    for strategy in [Strategy::Full, Strategy::Innermost] {
        let start = dice.of([StartTerms::All, StartTerms::All, StartTerms::Basic]);
        let scope = dice.of([Scope::All, Scope::All, Scope::Paper]);
        let variant = disguised(Draft { strategy, start, ..draft.clone() }, dice);
        verdicts.push(Sample::unknown(variant).searched(scope, level));
    }
    let with = |verdict| verdicts.iter().filter(move |sample| sample.verdict == Some(verdict));
    for Sample { statement: failing, .. } in with(Verdict::No) {
        tally.note("no");
        // The search stops at its first verdict, so a wrong YES could hide behind a quick NO.
        let proof = probe::prove(failing, &Goal::initial(failing), level);
        assert!(proof.is_none(), "both YES and NO\n{}{}", show(failing), serde_json::json!(proof));
        // A YES is about all start terms, whatever was asked.
        for Sample { statement: holding, .. } in with(Verdict::Yes).filter(|sample| sample.certificate.is_some()) {
            let fits = holding.strategy == Strategy::Innermost && failing.strategy == Strategy::Full;
            assert!(fits, "YES for\n{}but NO for\n{}", show(holding), show(failing));
        }
    }
    with(Verdict::Yes).for_each(|_| tally.note("yes"));
}

/// Other names, another order of rules and branches, and at times one branch split in two.
fn disguised(draft: Draft, dice: &mut Dice) -> Statement {
    let statement = draft.statement().expect("the draft is that of a statement");
    let mut symbols = symbols_of(statement.system.rules());
    dice.shuffle(&mut symbols);
    let place = |symbol: &Symbol| symbols.iter().position(|other| other == symbol).expect("all symbols are listed");
    let mut draft = draft.renamed(&|symbol| Symbol::new(&format!("n{}", place(symbol)), symbol.arity()));
    dice.shuffle(&mut draft.rules);
    for (_, branches) in &mut draft.rules {
        if dice.one_in(8) {
            branches[0].0 /= crate::guards::draft::number(2);
            branches.push(branches[0].clone());
        }
        dice.shuffle(branches);
    }
    draft.statement().expect("a disguise keeps a system well-formed")
}
