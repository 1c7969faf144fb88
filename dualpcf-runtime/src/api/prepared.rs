//! A function that is evaluated at many points.

use super::real_value::{Input, number};
use super::{Arrow, Dual, Enclosure, Real, RealValue, Request, Scalar, Seal, Term, Type};
use crate::error::{Assumption, Error};

use crate::refine::Engine;
use std::fmt;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// `real` or `dual`, or the type of a function that takes numbers one after another and gives one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a function from reals to a real",
    note = "`apply` fixes a leading parameter of any other type"
)]
pub trait RealFunction: Type {}

impl RealFunction for Real {}
impl RealFunction for Dual {}
impl<A: Scalar, B: RealFunction> RealFunction for Arrow<A, B> {}

/// A point for a function of type `F`: a [`RealValue`], or a tuple with one for each parameter.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a point for a function of type `{F}`",
    note = "pass one number, or a tuple with a number for each parameter"
)]
pub trait Arguments<F: RealFunction> {
    #[doc(hidden)]
    fn read_all(&self, _: Seal) -> Result<(Vec<Input>, Option<Assumption>), Error>;
}

impl<V: RealValue, A: Scalar, R: Scalar + RealFunction> Arguments<Arrow<A, R>> for V {
    fn read_all(&self, _: Seal) -> Result<(Vec<Input>, Option<Assumption>), Error> {
        Ok((vec![Input(number(self)?)], self.assumed(Seal)))
    }
}

macro_rules! several_arguments {
    ($($parameter:ident $value:ident $position:tt)*) => {
        impl<$($parameter: Scalar, $value: RealValue,)* R: Scalar + RealFunction>
            Arguments<curried!($($parameter)* -> R)> for ($($value,)*)
        {
            fn read_all(&self, _: Seal) -> Result<(Vec<Input>, Option<Assumption>), Error> {
                let assumption = None$(.or(self.$position.assumed(Seal)))*;
                Ok((vec![$(Input(number(&self.$position)?)),*], assumption))
            }
        }
    };
}

for_each_tuple!(several_arguments);

/// A function that keeps the work that its evaluations have in common; see [`Term::prepare`].
///
/// Threads may share one, and evaluate it at the same time.
pub struct Prepared<F> {
    function: Term<F>,
    /// The engines not in use; there are as many in all as there have been calls at once.
    idle: Mutex<Vec<Engine>>,
}

impl<A: Type, B: Type> Term<Arrow<A, B>> {
    /// This function, ready to be evaluated at many points.
    ///
    /// What does not depend on the point is done once, such as unfolding the program, taking its
    /// derivatives and solving its differential equations.
    pub fn prepare(&self) -> Prepared<Arrow<A, B>>
    where
        Arrow<A, B>: RealFunction,
    {
        Prepared { function: self.clone(), idle: Mutex::default() }
    }
}

impl<F: RealFunction> Prepared<F> {
    /// Encloses the function's value at `point`: a number, or a tuple for several parameters.
    ///
    /// # Errors
    /// As for [`Term::eval`].
    pub fn eval(
        &self,
        point: impl Arguments<F>,
        goal: impl Into<Request>,
    ) -> Result<Enclosure, Error> {
        let (request, function) = (goal.into(), &self.function.untyped);
        request.admit(function)?;
        let (clock, accuracy) = (request.clock(request.goal.timeout), request.goal.accuracy);
        let (inputs, assumption) = point.read_all(Seal)?;
        let arguments: Vec<_> = inputs.into_iter().map(|input| input.0).collect();
        let idle = self.idle().pop();
        let mut engine = idle.unwrap_or_else(|| Engine::new(function, arguments.len()));
        let answer = engine.enclose(&arguments, accuracy, &clock);
        self.idle().push(engine);
        Ok(Enclosure::new(answer?, accuracy).assuming(assumption.or(function.assumption())))
    }

    /// Encloses the function's value at each of `points`, in their order, on `rayon`'s threads.
    ///
    /// Each point has the goal's timeout to itself. Needs the feature `rayon`.
    #[cfg(feature = "rayon")]
    pub fn par_eval(
        &self,
        points: impl IntoIterator<Item: Arguments<F> + Send>,
        goal: impl Into<Request>,
    ) -> Vec<Result<Enclosure, Error>> {
        use rayon::prelude::*;
        let request = goal.into();
        Vec::from_iter(points).into_par_iter().map(|point| self.eval(point, &request)).collect()
    }
}

impl<F> Prepared<F> {
    /// No engine runs under the lock, so a panic cannot leave the list broken.
    fn idle(&self) -> MutexGuard<'_, Vec<Engine>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<F> Clone for Prepared<F> {
    fn clone(&self) -> Self {
        let idle = Vec::from_iter(self.idle().last().cloned());
        Self { function: self.function.clone(), idle: Mutex::new(idle) }
    }
}

impl<F: Type> fmt::Debug for Prepared<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Prepared").field(&self.function).finish()
    }
}
