//! A solution's Taylor coefficients in its parameters, carried from the start by steps of first
//! order. They have a digit or so, which is enough for a remainder.
//!
//! Over a step whose own time runs through [0, 1], coefficient k ≥ 1 of the state solves the linear
//! equation z′ = Mz + b. Here M is the step's length times the field's Jacobian, and b comes from the
//! lower coefficients. So z(1) lies in (I + M)·z(0) + M·(z − z(0)) + b, and Lohner's method applies.

use super::doubleton::{Doubleton, Image};
use super::expansion::{Expansion, keeps_going};
use super::field::{Field, Input};
use super::polynomial::spanning;
use super::size::greatest;
use super::solution::Solution;
use crate::graph::Id;
use crate::number::series::recurrence;
use crate::number::{Interval, Series};
use crate::solve::evaluator::{Facts, Motion, Region, Solver};
use crate::solve::local;
use crate::stack;
use rustc_hash::FxHashMap;

/// The longest step and the shortest, as shares of the way from the start. Their sums are exact.
const LONGEST: f64 = 1.0 / 8.0;
const SHORTEST: f64 = 1.0 / 2048.0;

/// log₂ of the size of M that a step aims at. It overestimates by about the square of that.
const COUPLING: f64 = -3.0;

/// How often a box is enlarged, beyond once for each state, before the step is halved instead.
const ENLARGEMENTS: usize = 3;

/// Carries the coefficients of one system to a `time`, which may move too.
struct Transport<'a> {
    solver: &'a mut Solver,
    index: u32,
    motion: &'a Motion,
    time: &'a Series,
    parameters: FxHashMap<Id, Series>,
}

/// The matrix M of a step, by rows.
struct Coupling(Vec<Vec<Interval>>);

/// The sets that hold the coefficients of the states at `time`, for each order after the first.
pub(super) fn transported(
    solver: &mut Solver,
    index: u32,
    motion: &Motion,
    time: &Series,
) -> Option<Vec<Doubleton>> {
    let parameters = FxHashMap::default();
    stack::deeper(|| Transport { solver, index, motion, time, parameters }.sets())
}

impl Transport<'_> {
    fn sets(mut self) -> Option<Vec<Doubleton>> {
        let system = self.solver.graph.system(self.index);
        let start = self.parameter(system.start)?;
        let mut sets = if let Some(before) = self.solver.graph.continued(&system) {
            transported(self.solver, before, self.motion, &start)?
        } else {
            let initial: Vec<_> =
                system.initial.iter().map(|&id| self.parameter(id)).collect::<Option<_>>()?;
            let set = |k| Doubleton::of_box(initial.iter().map(|it| it.coefficient(k)).collect());
            (1..self.time.len()).map(set).collect()
        };
        let (length, mut done, mut share) = (self.time - &start, 0.0, LONGEST);
        while done < 1.0 && !sets.is_empty() {
            let part = Interval::hardware(done, (done + share).min(1.0));
            let (during, step) = (&start + &length.scale(&part), length.scale(&part.width()));
            let most = if share > SHORTEST { COUPLING } else { f64::INFINITY };
            match self.step(&mut sets, &during, &step, most) {
                Some(size) if size < COUPLING - 1.0 => {
                    (done, share) = (done + share, LONGEST.min(2.0 * share));
                }
                Some(_) => done += share,
                None if share > SHORTEST && self.solver.graph.stopped().is_none() => share /= 2.0,
                None => return None,
            }
        }
        Some(sets)
    }

    /// The series of a node that does not depend on the system's time.
    fn parameter(&mut self, id: Id) -> Option<Series> {
        if !self.parameters.contains_key(&id) {
            let moving = self.motion.iter().map(|(var, _)| *var).collect();
            let mut region = Region::new(moving, Facts::default(), false);
            let smooth = local::smooth(self.solver, id, &mut region).ok()?;
            let (precision, len) = (self.time.coefficient(0).precision(), self.time.len());
            let series =
                local::moving_series(self.solver, smooth, &mut self.motion.clone(), precision, len);
            self.parameters.insert(id, series);
        }
        self.parameters.get(&id).filter(|series| series.is_bounded()).cloned()
    }

    /// Advances the `sets` of each order by a `step`, `during` which the time is as given, and gives
    /// the size of its M. If that is above the `most`, or a bound fails, they stay as they were.
    fn step(
        &mut self,
        sets: &mut [Doubleton],
        during: &Series,
        step: &Series,
        most: f64,
    ) -> Option<f64> {
        let (field, expansion) = &mut self.begin(during)?;
        let coupling = Coupling::new(field, expansion, &step.coefficient(0))?;
        let size = Some(coupling.size()).filter(|&size| size <= most)?;
        let (zero, mut images) = (Interval::zero(during.coefficient(0).precision()), Vec::new());
        for (k, set) in (1..).zip(&*sets) {
            keeps_going(self.solver, k * field.core)?;
            // With z = 0, coefficient k of the rates is b. The next orders need it with the true z.
            expansion.extend_with(field, set.hull.iter().map(|_| zero.clone()));
            let source =
                |&rate: &usize| recurrence::product(step.terms(), &expansion.jets[rate], k);
            let sources: Vec<_> = field.rates.iter().map(source).collect();
            let room = coupling.room(&set.hull, &sources)?;
            expansion.retract(field);
            expansion.extend_with(field, set.hull.iter().zip(&room).map(|(z, room)| z + room));
            images.push(coupling.images(set, &room, &sources));
        }
        expansion.is_bounded(field).then_some(())?;
        let jacobian = |i: usize, j: usize| {
            &coupling.0[i][j] + &Interval::int((i == j).into(), zero.precision())
        };
        for (set, images) in sets.iter_mut().zip(images) {
            set.advance(&images, jacobian, &self.solver.graph.clock);
        }
        Some(size)
    }

    /// The field that holds `during` a step, and an expansion with its inputs and its values.
    fn begin(&mut self, during: &Series) -> Option<(Field, Expansion<Interval>)> {
        let (times, system) = (during.coefficient(0), self.solver.graph.system(self.index));
        let states = Solution::new(self.solver, self.index).states_on(&times)?;
        let field = Field::on(self.solver, &system, &times, &states)?;
        let mut expansion = Expansion::default();
        expansion.reset(&field, times.precision());
        for (slot, input) in &field.inputs {
            expansion.jets[*slot] = match input {
                Input::Constant(id, _) => self.parameter(*id)?.terms().to_vec(),
                Input::Time => during.terms().to_vec(),
                Input::Forcing(_) => return None,
            };
        }
        expansion.extend_with(&field, states);
        Some((field, expansion))
    }
}

impl Coupling {
    fn new(field: &Field, expansion: &mut Expansion<Interval>, length: &Interval) -> Option<Self> {
        expansion.jets.extend(&field.tape, field.core..field.tape.len(), 0);
        let size = field.rates.len();
        let mut rows = vec![vec![Interval::zero(length.precision()); size]; size];
        for partial in &field.jacobian {
            let slope = expansion.jets[partial.slot].first().filter(|slope| slope.is_bounded())?;
            rows[partial.rate][partial.state] = length * slope;
        }
        Some(Self(rows))
    }

    /// log₂ of the greatest √|MᵢⱼMⱼᵢ|, which does not depend on the units of the states.
    fn size(&self) -> f64 {
        let size = |i: usize, j: usize| self.0[i][j].log2_magnitude() / 2.0;
        greatest((0..self.0.len()).flat_map(|i| (0..=i).map(move |j| size(i, j) + size(j, i))))
    }

    /// M·(`from` + `room`) + `sources`.
    fn rates(&self, from: &[Interval], room: &[Interval], sources: &[Interval]) -> Vec<Interval> {
        let z: Vec<_> = from.iter().zip(room).map(|(from, room)| from + room).collect();
        self.0.iter().zip(sources).map(|(row, b)| Interval::dot(row.iter().zip(&z)) + b).collect()
    }

    /// A box that holds z − z(0) throughout, for z(0) in `from`. The equation is linear, and so has one
    /// solution, which stays in any box that Picard's operator maps into itself.
    fn room(&self, from: &[Interval], sources: &[Interval]) -> Option<Vec<Interval>> {
        let mut room = vec![Interval::hardware(0.0, 0.0); from.len()];
        for _ in 0..ENLARGEMENTS + from.len() {
            let changes: Vec<_> = self.rates(from, &room, sources).iter().map(spanning).collect();
            if !changes.iter().all(Interval::is_bounded) {
                return None;
            } else if room.iter().zip(&changes).all(|(room, change)| room.contains(change)) {
                return Some(changes);
            }
            for (room, change) in
                room.iter_mut().zip(changes).filter(|(room, it)| !room.contains(it))
            {
                *room = room.hull(&(change * Interval::hardware(0.0, 1.5)));
            }
        }
        None
    }

    /// Where the step takes the set, whose members stay within `room` of where they start.
    fn images(&self, set: &Doubleton, room: &[Interval], sources: &[Interval]) -> Vec<Image> {
        let [of_centre, of_all] =
            [&set.centre, &set.hull].map(|from| self.rates(from, room, sources));
        let image = |i: usize| {
            let moved = &set.centre[i] + &of_centre[i];
            let centre = moved.midpoint();
            Image { error: moved - &centre, centre, bound: &set.hull[i] + &of_all[i] }
        };
        (0..room.len()).map(image).collect()
    }
}
