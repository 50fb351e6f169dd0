//! Syntactic unification, with bounded work.

use super::term::{Term, Var, View};
use crate::base::hash::{Map, Set};
use crate::base::limits::{Limit, MAX_DEPTH, MAX_UNIFICATION_STEPS, Work};

/// A most general unifier in triangular form: the image of a variable may hold other bound variables.
#[derive(Debug, Default)]
pub struct Unifier(Map<Var, Term>);

/// Unifies two terms as they are: the caller renames them apart.
pub fn unify(left: &Term, right: &Term, work: &Work) -> Result<Option<Unifier>, Limit> {
    let mut unifier = Unifier::default();
    let steps = Steps(Work::limited_to(MAX_UNIFICATION_STEPS as u64), work);
    let mut pending = vec![(left.clone(), right.clone())];
    while let Some((left, right)) = pending.pop() {
        let (left, right) = (unifier.follow(left, &steps)?, unifier.follow(right, &steps)?);
        match (left.view(), right.view()) {
            (View::Var(x), View::Var(y)) if x == y => {}
            (View::App(f, _), View::App(g, _)) if f != g => return Ok(None),
            (View::App(..), View::App(..)) if left.is_other_ground_term(&right) => return Ok(None),
            (View::App(_, lefts), View::App(_, rights)) => {
                steps.take(lefts.len())?;
                pending.extend(lefts.iter().cloned().zip(rights.iter().cloned()));
            }
            (_, &View::Var(var)) | (&View::Var(var), _) => {
                let image = if right.as_var() == Some(var) { left } else { right };
                if unifier.occurs(var, &image, &steps)? {
                    return Ok(None);
                }
                unifier.0.insert(var, image);
            }
        }
    }
    Ok(Some(unifier))
}

/// The steps left for one unification, and the work left for the whole check.
struct Steps<'a>(Work, &'a Work);

impl Steps<'_> {
    fn take(&self, steps: usize) -> Result<(), Limit> {
        self.1.spend(steps)?;
        self.0.spend(steps).map_err(|_| Limit::Unification)
    }
}

impl Unifier {
    fn follow(&self, mut term: Term, steps: &Steps) -> Result<Term, Limit> {
        while let Some(image) = term.as_var().and_then(|var| self.0.get(&var)) {
            steps.take(1)?;
            term = image.clone();
        }
        Ok(term)
    }

    fn occurs(&self, var: Var, term: &Term, steps: &Steps) -> Result<bool, Limit> {
        let mut followed = Set::default();
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            steps.take(term.size())?;
            for other in term.variables() {
                if other == var {
                    return Ok(true);
                }
                pending.extend(self.0.get(&other).filter(|_| followed.insert(other)));
            }
        }
        Ok(false)
    }

    /// The instance of `term` under the unifier.
    pub fn apply(&self, term: &Term, work: &Work) -> Result<Term, Limit> {
        let steps = Steps(Work::limited_to(MAX_UNIFICATION_STEPS as u64), work);
        self.resolve(term, MAX_DEPTH, &steps)?.within_limits()
    }

    fn resolve(&self, term: &Term, depth_left: usize, steps: &Steps) -> Result<Term, Limit> {
        let depth_left = depth_left.checked_sub(1).ok_or(Limit::Depth)?;
        let term = self.follow(term.clone(), steps)?;
        if term.variable_bound() == 0 {
            return Ok(term);
        }
        steps.take(term.args().len())?;
        let args = term.args().iter().map(|arg| self.resolve(arg, depth_left, steps));
        Ok(term.with_args(args.collect::<Result<_, _>>()?))
    }
}
