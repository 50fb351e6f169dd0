//! Affine forms with unknown coefficients, and the demand that one be non-negative on a polyhedron.

use surely_kernel::arithmetic::{Affine, Region};

use crate::solvers::lp::{Linear, Number, Program};

/// The constant, then the coefficient of each variable. Those past the end are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Form(pub Vec<Linear>);

impl Form {
    /// The constant for place 0, else the coefficient of the variable before the place.
    pub(crate) fn place(&mut self, place: usize) -> &mut Linear {
        if self.0.len() <= place {
            self.0.resize(place + 1, Linear::default());
        }
        &mut self.0[place]
    }

    /// Adds `factor · other`.
    pub(crate) fn add_scaled(&mut self, factor: &Number, other: &Form) {
        for (place, summand) in other.0.iter().enumerate() {
            self.place(place).add_scaled(factor, summand);
        }
    }

    /// Adds `factor · other`, where the factor holds the unknowns.
    pub(crate) fn add_product(&mut self, factor: &Linear, other: &[Number]) {
        for (place, number) in other.iter().enumerate() {
            self.place(place).add_scaled(number, factor);
        }
    }

    pub(crate) fn minus(mut self, other: &Form) -> Form {
        self.add_scaled(&Number::from(-1), other);
        self
    }
}

pub(crate) fn numbers(form: &Affine) -> Vec<Number> {
    form.0.iter().map(|number| Number::from(&number.0)).collect()
}

/// A polyhedron of non-negative points. The default holds them all.
#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    /// The least and the greatest value of each variable.
    bounds: Vec<(Number, Option<Number>)>,
    /// Forms in several variables that are non-negative.
    relations: Vec<Vec<Number>>,
}

impl Domain {
    pub(crate) fn new(region: &Region) -> Self {
        let mut domain = Self::default();
        for form in region.constraints().map(|form| numbers(&form)) {
            let last = form.len() - 1;
            domain.bounds.resize(domain.bounds.len().max(last), Default::default());
            // A region's forms have coprime coefficients, so a single one is 1 or -1.
            if !form[1..last].iter().all(Number::is_zero) {
                domain.relations.push(form);
            } else if form[last].is_positive() {
                domain.bounds[last - 1].0 = -&form[0];
            } else {
                domain.bounds[last - 1].1 = Some(form[0].clone());
            }
        }
        domain
    }

    pub(crate) fn bounds(&self, variable: usize) -> (Number, Option<Number>) {
        self.bounds.get(variable).cloned().unwrap_or_default()
    }

    pub(crate) fn is_box(&self) -> bool {
        self.relations.is_empty()
    }

    /// Requires `form ≥ least` at every point. By Farkas' lemma, the difference must then be a non-negative
    /// combination of the forms that bound the polyhedron.
    pub(crate) fn require(&self, lp: &mut Program, form: &Form, least: &Linear) {
        let minus_one = Number::from(-1);
        let mut rest = form.clone();
        rest.place(0).add_scaled(&minus_one, least);
        for relation in &self.relations {
            let mut multiplier = Linear::default();
            multiplier.add_term(&minus_one, lp.non_negative());
            rest.add_product(&multiplier, relation);
        }
        let mut slopes = rest.0.into_iter();
        let mut corner = slopes.next().unwrap_or_default();
        for (variable, mut slope) in slopes.enumerate() {
            let (lower, upper) = self.bounds(variable);
            corner.add_scaled(&lower, &slope);
            match upper {
                Some(upper) if upper == lower || slope == Linear::default() => continue,
                Some(upper) => {
                    let multiplier = lp.non_negative();
                    slope.add_term(&Number::ONE, multiplier);
                    corner.add_term(&(&lower - &upper), multiplier);
                }
                None => {}
            }
            lp.require(&slope);
        }
        lp.require(&corner);
    }
}
