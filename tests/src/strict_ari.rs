//! A reader of ARI that takes only what AProVE is known to take. It shares no code with the product's.

use std::collections::BTreeMap;

use num_rational::BigRational;
use surely_kernel::System;
use surely_kernel::statement::{Branch, Rule};
use surely_kernel::terms::{Symbol, Term, Var};

enum Expression {
    Atom(String),
    List(Vec<Expression>),
}

use Expression::{Atom, List};

/// What a file says.
pub struct Reading {
    pub system: System,
    pub is_innermost: bool,
    pub is_basic: bool,
}

fn require(condition: bool, fault: &str) -> Result<(), String> {
    if condition { Ok(()) } else { Err(fault.to_owned()) }
}

/// A legal name holds no white space or bracket, so these alone separate the tokens.
fn expressions(text: &str) -> Result<Vec<Expression>, String> {
    let mut open = vec![Vec::new()];
    for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
        let done = match token {
            "(" => {
                open.push(Vec::new());
                continue;
            }
            ")" => List(open.pop().ok_or("a bracket too many")?),
            _ => Atom(token.to_owned()),
        };
        open.last_mut().ok_or("a bracket too many")?.push(done);
    }
    require(open.len() == 1, "an open bracket")?;
    Ok(open.remove(0))
}

fn name(atom: &str) -> Result<&str, String> {
    let name = atom.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')).unwrap_or(atom);
    let is_legal = !name.is_empty() && !name.contains(['|', '\\', ';']) && atom != "->" && !atom.starts_with(':');
    require(is_legal, &format!("the name {atom}")).map(|()| name)
}

#[derive(Default)]
struct Reader {
    arities: BTreeMap<String, Vec<usize>>,
    variables: Vec<String>,
}

impl Reader {
    fn term(&mut self, expression: &Expression) -> Result<Term, String> {
        let (head, arguments) = match expression {
            Atom(atom) => (name(atom)?, &[][..]),
            List(items) => match items.as_slice() {
                [Atom(atom), arguments @ ..] if !arguments.is_empty() => (name(atom)?, arguments),
                _ => return Err("a list that is no term".to_owned()),
            },
        };
        let Some(arities) = self.arities.get(head) else {
            require(arguments.is_empty(), "an applied variable")?;
            let known = self.variables.iter().position(|variable| variable == head);
            self.variables.extend(known.is_none().then(|| head.to_owned()));
            return Ok(Term::var(Var(known.unwrap_or(self.variables.len() - 1) as u32)));
        };
        require(arities.contains(&arguments.len()), "a wrong arity")?;
        let below = arguments.iter().map(|argument| self.term(argument)).collect::<Result<_, _>>()?;
        Ok(Term::app(Symbol::new(head, arguments.len()), below))
    }

    fn rule(&mut self, lhs: &Expression, sides: &[(&Expression, i32)]) -> Result<Rule, String> {
        self.variables.clear();
        let total =
            sides.iter().try_fold(0_i32, |total, (_, weight)| total.checked_add(*weight)).ok_or("an overflow")?;
        let lhs = self.term(lhs)?;
        let mut branches = Vec::new();
        for &(side, weight) in sides {
            branches.push(Branch { probability: BigRational::new(weight.into(), total.into()), rhs: self.term(side)? });
        }
        Rule::new(lhs, branches, self.variables.clone()).map_err(|malformed| malformed.to_string())
    }
}

fn branch(expression: &Expression) -> Result<(&Expression, i32), String> {
    match expression {
        List(items) => match items.as_slice() {
            [side, Atom(key), Atom(weight)] if key == ":prob" => {
                Ok((side, weight.parse().map_err(|_| "a weight beyond 32 bits")?))
            }
            _ => Err("a branch without a weight".to_owned()),
        },
        Atom(_) => Err("a branch without brackets".to_owned()),
    }
}

pub fn read(text: &str) -> Result<Reading, String> {
    let (mut reader, mut rules, mut settings) = (Reader::default(), Vec::new(), Vec::<String>::new());
    for entry in expressions(text)? {
        let List(items) = entry else { return Err("a word outside brackets".to_owned()) };
        let format = settings.first().map_or("", String::as_str);
        match items.as_slice() {
            [Atom(key), Atom(value)] => settings.push(format!("{key} {value}")),
            [Atom(key), Atom(symbol), Atom(arity)] if key == "fun" && rules.is_empty() => {
                let arity = arity.parse().map_err(|_| "no arity")?;
                reader.arities.entry(name(symbol)?.to_owned()).or_default().push(arity);
            }
            [Atom(key), lhs, rhs] if key == "rule" && format == "format TRS" => {
                rules.push(reader.rule(lhs, &[(rhs, 1)])?)
            }
            [Atom(key), lhs, List(branches)] if key == "prule" && format == "format PTRS" => {
                rules.push(reader.rule(lhs, &branches.iter().map(branch).collect::<Result<Vec<_>, _>>()?)?);
            }
            _ => return Err("an entry that AProVE refuses or ignores".to_owned()),
        }
    }
    let mut take = |line: &str| settings.iter().position(|other| other == line).map(|at| settings.remove(at)).is_some();
    require(take("format TRS") || (take("format PTRS") && take("GOAL AST")), "no format, or no goal")?;
    let (is_innermost, is_basic) = (take("STRATEGY INNERMOST"), take("STARTTERM BASIC"));
    require(settings.is_empty(), &format!("the lines {settings:?}"))?;
    Ok(Reading { system: System::new(rules).map_err(|malformed| malformed.to_string())?, is_innermost, is_basic })
}
