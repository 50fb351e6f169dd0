//! Writing ARI.

use surely_kernel::System;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Term, View};

use super::names::Names;
use super::{Converted, weights};
use crate::read::is_blank;

/// Other tools take these for keywords wherever they stand, unless they are quoted.
const RESERVED: [&str; 10] =
    ["->", "meta-info", "format", "fun", "sort", "rule", "prule", "theory", "define-fun", "entrypoint"];

pub(super) fn convert(system: &System, probabilistic: bool, settings: &str) -> Converted {
    let rules = || system.rules().iter().map(|(_, rule)| rule);
    let names = Names::new(system, can_spell);
    let mut text = format!("(format {})\n{settings}", if probabilistic { "PTRS" } else { "TRS" });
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

/// A start term as `surely-verified` reads it. Each symbol is in brackets, so that none is taken for a variable.
pub(crate) fn start_term(term: &Term, variables: &[String]) -> Option<String> {
    let mut text = String::new();
    push_start_term(&mut text, term, variables).map(|()| text)
}

fn push_start_term(text: &mut String, term: &Term, variables: &[String]) -> Option<()> {
    let (name, brackets) = match term.view() {
        View::Var(var) => (variables.get(var.0 as usize)?.as_str(), ["", ""]),
        View::App(symbol, _) => (symbol.name(), ["(", ")"]),
    };
    can_spell(name).then_some(())?;
    *text += brackets[0];
    push_name(text, name);
    for argument in term.args() {
        *text += " ";
        push_start_term(text, argument, variables)?;
    }
    *text += brackets[1];
    Some(())
}

/// We read more between bars, but the format allows no more.
fn can_spell(name: &str) -> bool {
    !name.contains(|character: char| is_blank(character) || "|()\\;".contains(character))
}

fn push_branches<'a>(text: &mut String, rule: &'a Rule, names: &Names<'a>) {
    for (index, (branch, weight)) in rule.branches().iter().zip(weights::of(rule)).enumerate() {
        *text += if index == 0 { "((" } else { " (" };
        push_term(text, &branch.rhs, rule, names);
        *text += &format!(" :prob {weight})");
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
