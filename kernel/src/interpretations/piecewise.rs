//! Piecewise-linear functions on the naturals, and the values of terms under them.

use serde::{Deserialize, Serialize};

use super::demand::{Demand, Needs};
use super::functions::Functions;
use crate::arithmetic::{Affine, Exact, Rational, Region};
use crate::base::hash::Map;
use crate::base::limits::{Limit, Work};
use crate::rejection::{FunctionFlaw, Rejection, require};
use crate::terms::{Symbol, Term, View};

/// A decision tree over the arguments of a symbol. It can express `max`, `min` and cut-off subtraction.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Tree<Leaf = Affine> {
    Linear(Leaf),
    /// `then` where `test ≥ 0`.
    If {
        test: Affine,
        then: Box<Self>,
        otherwise: Box<Self>,
    },
}

impl<Leaf> Tree<Leaf> {
    pub fn leaves(&self) -> Vec<&Leaf> {
        match self {
            Self::Linear(leaf) => vec![leaf],
            Self::If { then, otherwise, .. } => [then.leaves(), otherwise.leaves()].concat(),
        }
    }

    /// Splits the region into parts in which the arguments lead to one leaf.
    pub fn cases(&self, arguments: &[Affine], region: Region, work: &Work) -> Result<Vec<(Region, &Leaf)>, Limit> {
        let (mut pending, mut cases) = (vec![(region, self)], Vec::new());
        while let Some((region, tree)) = pending.pop() {
            match tree {
                Self::Linear(leaf) => cases.push((region, leaf)),
                Self::If { test, then, otherwise } => {
                    let test = test.at(arguments, work)?;
                    pending.extend(region.part(&test, false, work)?.map(|part| (part, &**then)));
                    pending.extend(region.part(&test, true, work)?.map(|part| (part, &**otherwise)));
                }
            }
        }
        Ok(cases)
    }
}

/// A region of the variables, and the values that some terms have in it.
pub type Piece = (Region, Vec<Affine>);

impl Tree {
    fn forms(&self) -> Vec<&Affine> {
        match self {
            Self::Linear(value) => vec![value],
            Self::If { test, then, otherwise } => [vec![test], then.forms(), otherwise.forms()].concat(),
        }
    }

    pub fn mentions(&self, argument: usize) -> bool {
        self.forms().iter().any(|form| form.mentions(argument))
    }

    /// Adds the value at the arguments to those of the piece.
    fn extend(&self, arguments: &[Affine], (region, values): Piece, work: &Work) -> Result<Vec<Piece>, Limit> {
        let extended = |(region, leaf): (Region, &Affine)| {
            work.keep(values.iter().map(Affine::words).sum())?;
            Ok((region, values.iter().cloned().chain([leaf.at(arguments, work)?]).collect()))
        };
        self.cases(arguments, region, work)?.into_iter().map(extended).collect()
    }

    /// `Expected` if the function is weakly monotone and concave in the argument, `Sure` if only the former.
    fn need(&self, variables: &[Affine], argument: usize, work: &Work) -> Result<Demand, Limit> {
        if !self.mentions(argument) {
            return Ok(Demand::Nothing);
        }
        work.keep(variables.len().saturating_pow(2))?;
        let (mut arguments, mut pieces) = (variables.to_vec(), vec![Piece::default()]);
        for shift in 0..3 {
            arguments[argument].0[0] = Exact(Rational::from_integer(shift.into()));
            let longer = pieces.into_iter().map(|piece| self.extend(&arguments, piece, work));
            pieces = longer.collect::<Result<Vec<_>, _>>()?.concat();
        }
        let mut need = Demand::Expected;
        for (region, at) in &pieces {
            let (first, second) = (at[1].minus(&at[0], work)?, at[2].minus(&at[1], work)?);
            if !region.implies(&first, work)? {
                return Ok(Demand::Equal);
            } else if !region.implies(&first.minus(&second, work)?, work)? {
                need = Demand::Sure;
            }
        }
        Ok(need)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Function {
    pub symbol: Symbol,
    /// Whether this is the function of the annotated symbol.
    pub annotated: bool,
    pub value: Tree,
}

/// Functions that are known to map into the naturals, or for annotated symbols into the non-negative
/// rationals. A symbol without a function has the value 0.
pub struct Algebra<'a> {
    trees: Functions<'a, &'a Tree>,
    pub needs: Needs<'a>,
}

impl<'a> Algebra<'a> {
    pub fn new(functions: &'a [Function], work: &Work) -> Result<Self, Rejection> {
        let (mut trees, mut needs) = (Functions::default(), Map::default());
        for Function { symbol, annotated, value } in functions {
            let (arity, forms) = (symbol.arity(), value.forms());
            work.keep(arity.saturating_mul(arity.saturating_add(forms.len())))?;
            let fits = forms.iter().all(|form| form.0.len() == arity + 1);
            trees.define(symbol, *annotated, value, fits)?;
            let is_integral = forms.iter().flat_map(|form| &form.0).all(|number| number.0.is_integer());
            require(*annotated || is_integral, FunctionFlaw::NotIntegral(symbol.clone()))?;
            let variables: Vec<Affine> = (0..arity).map(Affine::variable).collect();
            for (region, leaf) in value.cases(&variables, Region::default(), work)? {
                require(region.implies(leaf, work)?, FunctionFlaw::NegativeValue(symbol.clone()))?;
            }
            let of_arguments = (0..arity).map(|argument| value.need(&variables, argument, work));
            needs.insert((symbol, *annotated), of_arguments.collect::<Result<_, _>>()?);
        }
        Ok(Self { trees, needs })
    }

    /// Splits the pieces until `[term]`, or `[term#]`, is affine in each, and adds it to their values.
    pub fn push(&self, term: &Term, annotated: bool, mut pieces: Vec<Piece>, work: &Work) -> Result<Vec<Piece>, Limit> {
        // Work is charged by the piece, so a walk without any would be free.
        if pieces.is_empty() {
            return Ok(pieces);
        }
        let symbol = match term.view() {
            View::App(symbol, _) => symbol,
            View::Var(var) => return push_form(&Affine::variable(var.0 as usize), pieces, work),
        };
        let Some((tree, needs)) = self.trees.get(symbol, annotated).zip(self.needs.get(&(symbol, annotated))) else {
            return push_form(&Affine::default(), pieces, work);
        };
        for (argument, need) in term.args().iter().zip(needs) {
            pieces = match need {
                Demand::Nothing => push_form(&Affine::default(), pieces, work)?,
                _ => self.push(argument, false, pieces, work)?,
            };
        }
        let mut longer = Vec::new();
        for (region, mut values) in pieces {
            let arguments = values.split_off(values.len() - needs.len());
            longer.extend(tree.extend(&arguments, (region, values), work)?);
        }
        Ok(longer)
    }
}

fn push_form(form: &Affine, mut pieces: Vec<Piece>, work: &Work) -> Result<Vec<Piece>, Limit> {
    work.keep(pieces.len() * (1 + form.0.len()))?;
    pieces.iter_mut().for_each(|(_, values)| values.push(form.clone()));
    Ok(pieces)
}
