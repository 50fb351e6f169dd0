//! Monotone polynomial equations with choices, such as those of a branching process with a scheduler.
//!
//! [`Solver`] finds their least solution in fixed-point numbers. [`rounding`] makes exact bounds of it.

pub(crate) mod rounding;
mod solver;

use num_traits::Zero;
use surely_kernel::arithmetic::Rational;

pub(crate) use solver::{Prefer, Solution, Solver};

/// A positive weight times some unknowns.
#[derive(Clone)]
pub(crate) struct Product {
    pub weight: Rational,
    pub factors: Vec<usize>,
}

/// A sum of products.
pub(crate) type Side = Vec<Product>;

/// Each unknown equals the least, or the greatest, of its sides. It has at least one.
#[derive(Default)]
pub(crate) struct Equations(pub Vec<Vec<Side>>);

impl Equations {
    fn products(&self) -> impl Iterator<Item = &Product> {
        self.0.iter().flatten().flatten()
    }

    pub(crate) fn size(&self) -> usize {
        self.0.len() + self.products().map(|product| 1 + product.factors.len()).sum::<usize>()
    }

    pub(crate) fn is_linear(&self) -> bool {
        self.products().all(|product| product.factors.len() <= 1)
    }

    /// For each unknown that is 0 in the least solution with the least sides, a side that keeps it so.
    pub(crate) fn zeros(&self) -> Vec<Option<usize>> {
        // A product waits for its factors, a side for one product, and an unknown for all its sides.
        let (mut products, mut users) = (Vec::new(), vec![Vec::new(); self.0.len()]);
        for (unknown, sides) in self.0.iter().enumerate() {
            for (side, product) in sides.iter().enumerate().flat_map(|(at, side)| side.iter().map(move |own| (at, own)))
            {
                product.factors.iter().for_each(|&factor| users[factor].push(products.len()));
                products.push((unknown, side, product.factors.len()));
            }
        }
        let mut is_positive: Vec<Vec<bool>> = self.0.iter().map(|sides| vec![false; sides.len()]).collect();
        let mut ready: Vec<usize> = (0..products.len()).filter(|&product| products[product].2 == 0).collect();
        while let Some((unknown, side, _)) = ready.pop().map(|product| products[product]) {
            if std::mem::replace(&mut is_positive[unknown][side], true) || is_positive[unknown].contains(&false) {
                continue;
            }
            for &user in &users[unknown] {
                products[user].2 -= 1;
                ready.extend((products[user].2 == 0).then_some(user));
            }
        }
        is_positive.iter().map(|sides| sides.iter().position(|is_positive| !is_positive)).collect()
    }
}

/// The exact value of a side.
pub(crate) fn value(side: &Side, values: &[Rational]) -> Rational {
    let product =
        |product: &Product| product.factors.iter().fold(product.weight.clone(), |so_far, &at| so_far * &values[at]);
    side.iter().map(product).fold(Rational::zero(), |total, product| total + product)
}
