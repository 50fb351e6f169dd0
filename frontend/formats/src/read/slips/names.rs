//! Names that are read as something other than they look like.

use std::collections::{HashMap, HashSet};

use crate::read::draft::{Draft, Occurrence, Shape, Variables};
use crate::read::fault::{Fault, quote};

/// Names that nearly always stand for constants.
const CONSTANTS: [&str; 10] = ["nil", "true", "false", "zero", "empty", "leaf", "stop", "done", "heads", "tails"];

/// At most one warning for each name, at its first suspicious occurrence.
pub(super) fn find(draft: &Draft, encoding_guessed: bool) -> Vec<Fault> {
    let mut arities = HashMap::new();
    let mut firsts = Vec::new();
    let mut warned = HashSet::new();
    let mut slips = Vec::new();
    for occurrence in draft.rules.iter().flat_map(|rule| rule.occurrences()) {
        let name = occurrence.name;
        let first_arity = *arities.entry(name.text).or_insert_with(|| {
            firsts.push(occurrence);
            occurrence.arity
        });
        if first_arity != occurrence.arity
            && matches!(draft.variables, Variables::Listed(_))
            && warned.insert(name.text)
        {
            let cause = format!("{name} has {} here, but {first_arity} earlier", arguments(occurrence.arity));
            slips.push(Fault::new(name.span, cause).hint("they are read as two different symbols"));
        }
    }
    let used = |name: &&str| arities.contains_key(name);
    let mut unused_constants: Vec<&str> =
        draft.signature.names().filter(|name| !used(name) && draft.signature.has(name, 0)).collect();
    unused_constants.sort_unstable();
    let unused_constants = unused_constants.into_iter().map(|name| (name.to_lowercase(), name)).collect();
    let defined: HashSet<&str> = draft.rules.iter().map(|rule| rule.lhs.root().name.text).collect();
    for occurrence in firsts {
        slips.extend(match &draft.variables {
            _ if encoding_guessed && !occurrence.name.text.is_ascii() => Some(guessed_name(occurrence)),
            Variables::Undeclared if draft.is_variable(occurrence) => {
                lost_constant(occurrence, &unused_constants).or_else(|| formula_as_variable(occurrence))
            }
            Variables::Listed(variables) if !draft.is_variable(occurrence) => {
                let has_rules = defined.contains(occurrence.name.text);
                lost_variable(occurrence)
                    .filter(|_| !has_rules)
                    .or_else(|| glued_punctuation(occurrence, variables, &arities))
            }
            _ => None,
        });
    }
    slips
}

pub(in crate::read) fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

fn guessed_name(Occurrence { name, .. }: &Occurrence) -> Fault {
    Fault::new(name.span, format!("the file is not valid UTF-8, so {name} may be misread"))
        .hint("stray bytes are read as Latin-1; save the file as UTF-8")
}

fn lost_constant(Occurrence { name, .. }: &Occurrence, unused: &HashMap<String, &str>) -> Option<Fault> {
    let lower = name.text.to_lowercase();
    let hint = if let Some(declared) = unused.get(&lower).filter(|_| lower.len() > 1) {
        format!("the constant {} is declared and never used", quote(declared))
    } else if CONSTANTS.contains(&lower.as_str()) || lower.bytes().all(|byte| byte.is_ascii_digit()) {
        format!("if it is a constant, add {}", quote(&format!("(fun {} 0)", name.text)))
    } else {
        return None;
    };
    Some(Fault::new(name.span, format!("{name} is not declared, so it is a variable and matches any term")).hint(hint))
}

pub(crate) fn looks_like_variable(name: &str) -> bool {
    let stem = name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '\'' || last == '_');
    ["x", "y", "z", "xs", "ys", "zs", "n", "m"].iter().any(|usual| stem.eq_ignore_ascii_case(usual))
}

fn lost_variable(&Occurrence { name, shape, .. }: &Occurrence) -> Option<Fault> {
    (looks_like_variable(name.text) && shape == Shape::Bare).then(|| {
        Fault::new(name.span, format!("{name} is not listed in (VAR …), so it is a constant"))
            .hint(format!("list it there, or write {} to say that it is one", quote(&format!("{}()", name.text))))
    })
}

/// The signs of arithmetic, which neither format has.
const OPERATORS: [char; 9] = ['+', '-', '*', '/', '^', '<', '>', '=', '%'];
/// The signs that separate or group things in other notations.
const SEPARATORS: [char; 7] = [';', '{', '}', '[', ']', '|', '"'];
const NO_OPERATORS: &str = "there is no arithmetic: write each symbol before its arguments, as in s(s(x)) for x + 2";

/// In ARI, `x+1` is an undeclared name.
fn formula_as_variable(Occurrence { name, .. }: &Occurrence) -> Option<Fault> {
    let (left, right) = name.text.split_once(OPERATORS)?;
    let is_operand = |word: &str| looks_like_variable(word) || word.parse::<u64>().is_ok();
    (is_operand(left) && is_operand(right)).then(|| {
        Fault::new(name.span, format!("{name} is read as one variable, which matches any term")).hint(NO_OPERATORS)
    })
}

/// In WST, `x+2`, `s^2`, `{a` and `stop.` are names.
fn glued_punctuation(
    &Occurrence { name, shape, arity }: &Occurrence,
    variables: &HashSet<&str>,
    names: &HashMap<&str, usize>,
) -> Option<Fault> {
    let is_said_to_be_one = shape == Shape::Applied && arity == 0;
    if is_said_to_be_one || !name.text.contains(char::is_alphanumeric) {
        return None;
    }
    let is_known = |word: &str| variables.contains(word) || names.contains_key(word);
    let is_power = |(base, times): (&str, &str)| {
        arity == 1
            && names.get(base).is_none_or(|&arity| arity == 1)
            && (times.parse::<u64>().is_ok() || variables.contains(times))
    };
    let hint = if name.text.contains(['{', '}']) {
        "a distribution is written without braces, as in 1/2 : a || 1/2 : b"
    } else if name.text.contains(SEPARATORS) || name.text.strip_suffix('.').is_some_and(is_known) {
        "rules are separated by white space or commas, and have no conditions"
    } else if name.text.split_once('^').is_some_and(is_power) {
        "a rule has no powers: write s(s(x)) for s^2(x)"
    } else if name
        .text
        .split(|sign| OPERATORS.contains(&sign) || sign == '.' || sign == ':')
        .any(|word| variables.contains(word))
    {
        NO_OPERATORS
    } else {
        return None;
    };
    Some(Fault::new(name.span, format!("{name} is read as one name")).hint(hint))
}
