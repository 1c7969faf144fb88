//! Staging: running the higher-order and discrete parts of a term, by need, until only a graph of
//! real operations is left.

mod binders;
mod builtin;
mod call;
mod children;
mod choice;
mod contraction;
mod data;
mod dependence;
mod equations;
mod gradient;
mod machine;
mod picard;
mod recursion;
mod scope;
mod spine;
mod store;
mod system;
mod task;

use crate::error::{Error, Place, Shortfall};
use crate::graph::{Id, Var};
use crate::solve::Solver;
use crate::term::{Number, Untyped};
use children::Children;
use equations::{Probe, System};
use rustc_hash::FxHashMap;
use scope::{Range, Scope};
use spine::{Instance, Spine};
use store::{Context, Store, Table, Thunk, Value};
use task::{Frame, Task};

/// The machine looks at the clock and its limits once in this many steps.
const STEPS_PER_LOOK: u64 = 1 << 9;

/// How far recursion is unfolded.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fuel {
    /// Calls nested deeper than this are cut short.
    pub(crate) depth: u32,
    /// Staging gives up after this many steps, if it has had to cut a call.
    pub(crate) steps: u64,
    /// Whether integral equations are left to collocation, rather than unfolded.
    pub(crate) collocates: bool,
}

/// What a term is applied to.
#[derive(Clone, Copy)]
pub(crate) enum Arguments<'a> {
    /// The first variables of the graph, this many.
    Variables(usize),
    Numbers(&'a [Number]),
    /// Each natural below this in turn, which gives that many results.
    Indices(usize),
}

/// How staging went.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Staged {
    /// Whether some call was cut short.
    pub(crate) cut: bool,
    /// Whether such a call depends on a variable.
    pub(crate) cut_varies: bool,
    /// Whether one was cut because a test needed more precision.
    pub(crate) imprecise: bool,
    /// Whether the deepest calls still made tests, and so may have a base case.
    pub(crate) tests: bool,
    pub(crate) steps: u64,
}

/// Why staging gave no graph.
#[derive(Debug)]
pub(crate) enum Refusal {
    Error(Box<Error>),
    Stopped(Shortfall),
    /// The steps in its [`Fuel`] ran out.
    TooMuchWork,
}

/// Why a computation is abandoned.
#[derive(Debug)]
enum Stop {
    Refused(Refusal),
    /// The call with this spine needs its own value.
    Circular(u32),
    /// An argument that was tried early is not quick to compute.
    Impatient,
    /// The definition at this place calls itself under an integral, and may be an equation.
    Suspect(Option<Place>),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Refused(Refusal::Error(Box::new(error)))
    }
}

/// The definitions that have been seen to call themselves under an integral.
type Suspects = [Option<Place>];

type Staging<T> = Result<T, Stop>;

struct Stager<'t> {
    solver: &'t mut Solver,
    store: Store<'t>,
    frames: Vec<(Frame, Context)>,
    context: Context,
    /// The open binders; each one's variable is its position.
    scopes: Vec<Scope>,
    scopes_opened: u32,
    /// How many machines are running inside one another.
    nesting: u32,
    captures: FxHashMap<usize, Thunk>,
    tables: FxHashMap<u32, Table>,
    instances: Vec<Instance>,
    spines: Vec<Spine>,
    children: Children,
    /// The systems of reals whose equations are being found, innermost last.
    systems: Vec<System>,
    suspects: &'t Suspects,
    probes: Vec<Probe>,
    fuel: Fuel,
    steps: u64,
    /// The step at which the limits are next looked at.
    next_look: u64,
    /// Whether an argument is being tried early.
    speculating: bool,
    /// The greatest depth of recursion at which a test was made.
    tested_depth: u32,
    cuts: u32,
    cut_varies: bool,
    imprecise: bool,
    /// Whether `infinity` has been staged. Until then no operand is searched for it.
    has_met_infinity: bool,
}

/// Stages a term into the solver's graph, and gives the node of each number that results.
pub(crate) fn stage(
    solver: &mut Solver,
    term: &Untyped,
    arguments: Arguments<'_>,
    fuel: Fuel,
) -> Result<(Vec<Id>, Staged), Refusal> {
    let mut suspects = Vec::new();
    loop {
        match Stager::new(solver, fuel, &suspects).stage(term, arguments) {
            Ok(staged) => return Ok(staged),
            Err(Stop::Refused(refusal)) => return Err(refusal),
            Err(Stop::Suspect(place)) => suspects.push(place),
            Err(_) => return Err(Refusal::Stopped(Shortfall::Recursion)),
        }
    }
}

impl<'t> Stager<'t> {
    fn new(solver: &'t mut Solver, fuel: Fuel, suspects: &'t Suspects) -> Self {
        Self {
            solver,
            store: Store::new(),
            frames: Vec::with_capacity(24),
            context: Context::default(),
            scopes: Vec::new(),
            scopes_opened: 0,
            nesting: 0,
            captures: FxHashMap::default(),
            tables: FxHashMap::default(),
            instances: Vec::new(),
            spines: Vec::new(),
            children: Children::default(),
            systems: Vec::new(),
            suspects,
            probes: Vec::new(),
            fuel,
            steps: 0,
            next_look: STEPS_PER_LOOK,
            speculating: false,
            tested_depth: 0,
            cuts: 0,
            cut_varies: false,
            imprecise: false,
            has_met_infinity: false,
        }
    }

    fn stage(mut self, term: &'t Untyped, arguments: Arguments<'_>) -> Staging<(Vec<Id>, Staged)> {
        let reals: Vec<Id> = match arguments {
            Arguments::Indices(_) => Vec::new(),
            Arguments::Numbers(numbers) => {
                numbers.iter().map(|number| self.number(number)).collect()
            }
            Arguments::Variables(count) => {
                (0..count).map(|index| self.solver.graph.var(Var(index as u8))).collect()
            }
        };
        for &argument in &reals {
            if !self.solver.graph.free(argument).is_empty() {
                self.open(Range::Any);
            }
        }
        let term = self.term(term);
        let roots = self.run(Task::Force(term)).and_then(|function| {
            let Arguments::Indices(count) = arguments else {
                let value = reals
                    .iter()
                    .try_fold(function, |function, &real| self.apply_to(function, real))?;
                return Ok(vec![self.real(value)]);
            };
            let entry = |index| {
                let index = Frame::Argument(self.store.done(Value::Nat(index)));
                self.run_real(Task::Resume(index, function.clone()))
            };
            (0..count as u64).map(entry).collect()
        });
        while !self.scopes.is_empty() {
            self.close();
        }
        let staged = Staged {
            cut: self.cuts > 0,
            cut_varies: self.cut_varies,
            imprecise: self.imprecise,
            tests: self.tested_depth > self.fuel.depth / 2,
            steps: self.steps,
        };
        Ok((roots?, staged))
    }

    /// The node for a value of ground type.
    fn real(&mut self, value: Value) -> Id {
        let graph = &mut self.solver.graph;
        match value {
            Value::Real(id) => id,
            Value::Nat(n) => graph.fraction(n, 1),
            Value::BigNat(n) => graph.constant(rug::Rational::from(&*n)),
            Value::Bool(truth) => graph.integer(if truth { 1 } else { -1 }),
            _ => unreachable!("the type checker lets only numbers reach arithmetic"),
        }
    }
}
