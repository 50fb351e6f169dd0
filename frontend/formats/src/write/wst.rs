//! Writing WST.

use surely_kernel::System;
use surely_kernel::statement::Rule;
use surely_kernel::terms::{Term, View};

use super::names::Names;
use super::{Converted, weights};
use crate::read::{looks_like_variable, wst_name_length};

pub(super) fn convert(system: &System, probabilistic: bool, settings: &str) -> Converted {
    let names = Names::new(system, can_spell);
    let mut text = String::from("(VAR");
    text.extend(names.variables.iter().flat_map(|variable| [" ", variable]));
    text += ")\n";
    text += settings;
    text += "(RULES\n";
    for (_, rule) in system.rules().iter() {
        text += "  ";
        push_term(&mut text, rule.lhs(), rule, &names);
        for (index, (branch, weight)) in rule.branches().iter().zip(weights::of(rule)).enumerate() {
            text += if index == 0 { " -> " } else { " || " };
            if probabilistic {
                text += &format!("{weight} : ");
            }
            push_term(&mut text, &branch.rhs, rule, &names);
        }
        text += "\n";
    }
    text += ")\n";
    Converted { text, renamings: names.renamings }
}

/// A name must be one word, and not read as a weight, a condition or a distribution in braces.
fn can_spell(name: &str) -> bool {
    let has_digit = name.contains(|character: char| character.is_ascii_digit());
    wst_name_length(name) == name.len() && !name.starts_with('|') && !(has_digit && name.contains([':', '{']))
}

fn push_term<'a>(text: &mut String, term: &Term, rule: &'a Rule, names: &Names<'a>) {
    match term.view() {
        View::Var(var) => *text += names.variable(rule, *var),
        View::App(symbol, arguments) => {
            let name = names.symbol(symbol);
            *text += name;
            if arguments.is_empty() && !looks_like_variable(name) {
                return;
            }
            *text += "(";
            for (index, argument) in arguments.iter().enumerate() {
                *text += if index == 0 { "" } else { ", " };
                push_term(text, argument, rule, names);
            }
            *text += ")";
        }
    }
}
