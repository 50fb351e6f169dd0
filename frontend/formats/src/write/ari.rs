//! Writing ARI.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::One;
use surely_kernel::Statement;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Term, View};

use super::names::Names;
use super::{Converted, settings};

/// Other tools take these for keywords wherever they stand, unless they are quoted.
const RESERVED: [&str; 8] = ["format", "fun", "sort", "rule", "prule", "theory", "define-fun", "entrypoint"];

/// The rules alone, with no strategy.
pub fn text(system: &surely_kernel::System) -> String {
    use surely_kernel::{StartTerms, Strategy};
    convert(&Statement::new(system.clone(), Strategy::Full, StartTerms::All)).text
}

pub(crate) fn convert(statement: &Statement) -> Converted {
    let rules = || statement.system.rules().iter().map(|(_, rule)| rule);
    let names = Names::new(&statement.system, |name| !name.contains('|'));
    let probabilistic = !rules().all(Rule::is_sure);
    let mut text = format!("(format {})\n", if probabilistic { "PTRS" } else { "TRS" });
    text += &settings(statement, "BASIC");
    for symbol in &names.symbols {
        text += "(fun ";
        push_name(&mut text, names.symbol(symbol));
        text += &format!(" {})\n", symbol.arity());
    }
    for rule in rules() {
        text += if probabilistic { "(prule " } else { "(rule " };
        push_term(&mut text, rule.lhs(), rule, &names);
        text += " ";
        if probabilistic {
            push_branches(&mut text, rule, &names);
        } else {
            rule.right_sides().for_each(|rhs| push_term(&mut text, rhs, rule, &names));
        }
        text += ")\n";
    }
    Converted { text, renamings: names.renamings }
}

/// The weights are integers, which is all that other tools read.
fn push_branches<'a>(text: &mut String, rule: &'a Rule, names: &Names<'a>) {
    let total = rule.branches().iter().fold(BigInt::one(), |total, branch| total.lcm(branch.probability.denom()));
    for (index, branch) in rule.branches().iter().enumerate() {
        *text += if index == 0 { "((" } else { " (" };
        push_term(text, &branch.rhs, rule, names);
        *text += &format!(" :prob {})", &total / branch.probability.denom() * branch.probability.numer());
    }
    *text += ")";
}

fn push_term<'a>(text: &mut String, term: &Term, rule: &'a Rule, names: &Names<'a>) {
    match term.view() {
        View::Var(var) => push_name(text, names.variable(rule, *var)),
        View::App(symbol, arguments) if arguments.is_empty() => push_name(text, names.symbol(symbol)),
        View::App(symbol, arguments) => {
            *text += "(";
            push_name(text, names.symbol(symbol));
            for argument in arguments {
                *text += " ";
                push_term(text, argument, rule, names);
            }
            *text += ")";
        }
    }
}

/// Quotes all but the simple symbols of SMT-LIB, on which ARI is built.
fn push_name(text: &mut String, name: &str) {
    let simple =
        name.chars().all(|character| character.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(character))
            && !name.starts_with(|first: char| first.is_ascii_digit())
            && !RESERVED.contains(&name);
    let quote = if simple { "" } else { "|" };
    text.extend([quote, name, quote]);
}
