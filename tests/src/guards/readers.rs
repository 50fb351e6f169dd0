//! The readers on raw bytes and on damaged files, and the way back from each writer.

use std::fs;
use std::sync::LazyLock;

use surely::Problem;
use surely_kernel::terms::{Symbol, Term};
use surely_kernel::{Statement, Strategy};

use super::Tally;
use super::dice::Dice;
use super::draft::{Draft, random_statement, symbols_of};
use super::known::files_in;
use super::mutation::damage;
use super::noise;

#[rustfmt::skip]
const WORDS: &[&str] = &[
    "(", ")", " ", ",", "|", "||", "->", "->=", ":", "::", ";", "\n", "\r", "\"", "\\", "\0", "\u{feff}", "é", "\u{a0}",
    "0", "1", "1/2", "0.5", "-1", "1/0", "1e9", "1:", "18446744073709551617", "x", "x0", "f", "f#", ":prob", ":cost",
    "fun", "rule", "prule", "format", "VAR", "RULES", "COMMENT", "(STRATEGY INNERMOST)", "(STARTTERM BASIC)", "(GOAL AST)",
    "<", ">", "</arg>", "<arg>", "<var>x</var>", "&amp;", "&x;", "<!--", "<![CDATA[", "<!DOCTYPE p [<!ENTITY x \"y\">]>",
];

static FILES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let paths = ["tests/inputs", "examples"].into_iter().flat_map(files_in);
    paths.filter_map(|path| fs::read(path).ok()).collect()
});

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let mut bytes = match dice.below(10) {
        0 => return read(dice.raw(usize::MAX), tally),
        1..=3 => dice.pick(&FILES).cloned().unwrap_or_default(),
        4 | 5 => {
            let problem = Problem::from(oddly_named(dice));
            require_way_back(&problem, tally);
            if dice.one_in(2) { problem.to_ari() } else { problem.to_wst() }.text().as_bytes().to_vec()
        }
        8 | 9 => return noise::require_no_effect(&Problem::from(random_statement(dice)), dice, tally),
        _ => {
            let statement = random_statement(dice);
            let Some(text) = xtc(&statement) else { return };
            let read = Problem::parse("xtc", &text).unwrap_or_else(|error| panic!("{error}\n{text}"));
            assert!(read.statement().system == statement.system, "another system is read from\n{text}");
            assert_eq!(read.statement().strategy, statement.strategy, "{text}");
            text.into_bytes()
        }
    };
    damage(&mut bytes, WORDS, dice);
    read(&bytes, tally);
}

fn read(bytes: &[u8], tally: &mut Tally) {
    match Problem::parse("input", bytes) {
        Ok(problem) => {
            tally.note("read");
            problem.warnings().iter().for_each(|warning| assert!(!warning.to_string().is_empty()));
            require_way_back(&problem, tally);
        }
        Err(error) => {
            tally.note("refused");
            assert!(!error.to_string().is_empty());
        }
    }
}

/// A writer may rename symbols, if it says so. Nothing else may change.
fn require_way_back(problem: &Problem, tally: &mut Tally) {
    let original = problem.statement();
    for written in [problem.to_ari(), problem.to_wst()] {
        let text = written.text();
        let read = Problem::parse("written", text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        let read = read.statement();
        if written.renamings().is_empty() {
            assert!(read.system == original.system, "another system is read from\n{text}");
        } else {
            tally.note("renamed");
            assert!(anonymous(read).rules == anonymous(original).rules, "another shape is read from\n{text}");
        }
        assert_eq!((read.strategy, read.start), (original.strategy, original.start), "{text}");
    }
}

/// Each symbol is named by its first occurrence.
fn anonymous(statement: &Statement) -> Draft {
    let sides = statement.system.rules().iter().flat_map(|(_, rule)| rule.right_sides().chain([rule.lhs()]));
    let order: Vec<&Symbol> = sides.flat_map(Term::subterms).filter_map(Term::root).collect();
    let place = |symbol: &Symbol| order.iter().position(|other| *other == symbol);
    Draft::of(statement).renamed(&|symbol| Symbol::new(&format!("{:?}", place(symbol)), symbol.arity()))
}

/// A random system whose names are pieces of syntax. Two symbols may get one name.
fn oddly_named(dice: &mut Dice) -> Statement {
    let statement = random_statement(dice);
    let symbols = symbols_of(statement.system.rules());
    let mut name = |_| (0..=dice.below(2)).map(|_| WORDS[dice.below(WORDS.len())]).collect::<String>();
    let names: Vec<String> = symbols.iter().map(&mut name).collect();
    let rename = |symbol: &Symbol| Symbol::new(&names[symbols.binary_search(symbol).unwrap_or(0)], symbol.arity());
    Draft::of(&statement).renamed(&rename).statement().expect("renaming keeps a system well-formed")
}

/// The XML format has no probabilities, and no writer in the product.
fn xtc(statement: &Statement) -> Option<String> {
    fn term(tree: &Term) -> String {
        let Some(root) = tree.root() else { return format!("<var>{tree:?}</var>") };
        let args: String = tree.args().iter().map(|arg| format!("<arg>{}</arg>", term(arg))).collect();
        format!("<funapp><name>{}</name>{args}</funapp>", root.name())
    }
    let mut rules = String::new();
    for (_, rule) in statement.system.rules().iter() {
        let [branch] = rule.branches() else { return None };
        rules += &format!("<rule><lhs>{}</lhs><rhs>{}</rhs></rule>\n", term(rule.lhs()), term(&branch.rhs));
    }
    let strategy = if statement.strategy == Strategy::Full { "FULL" } else { "INNERMOST" };
    Some(format!("<problem><trs><rules>\n{rules}</rules></trs><strategy>{strategy}</strategy></problem>"))
}
