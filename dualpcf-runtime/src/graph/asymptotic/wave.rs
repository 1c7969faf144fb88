//! An oscillating function as a sum of waves A cos φ and A sin φ, whose amplitudes do not oscillate.

use super::coordinate::Change;
use super::growth::Trend;
use super::monomial::{Base, Monomial};
use super::{Coordinate, DERIVED, Estimator, Expansion, Quotients, Term};
use crate::graph::{Id, Node, Seam, Traits, Var, Vars};
use crate::number::{Elementary, Interval};
use crate::stack;
use rustc_hash::FxHashMap;

/// The most waves into which a product is multiplied out.
const MOST_WAVES: usize = 64;

/// `amplitude` · cos(`phase` + `quarters` · π/2).
#[derive(Clone, Copy)]
pub(crate) struct Wave {
    pub(crate) amplitude: Id,
    pub(crate) phase: Id,
    pub(crate) quarters: i32,
}

/// A wave around each point y, at y(1 + h). Its amplitude is m · `amplitude`, and its phase has the
/// derivative M · `rate` in h, for monomials m and M in y.
pub(crate) struct Local {
    pub(crate) h: Var,
    pub(crate) amplitude: Id,
    pub(crate) rate: Id,
    /// A node in y that is defined where those identities hold.
    pub(crate) check: Id,
    size: Monomial,
    speed: Monomial,
}

impl<E: Estimator> Expansion<E> {
    /// The waves that add up to the source, if its expansion has met any. A phase may be `Id::ZERO`.
    pub(crate) fn waves(&mut self) -> Option<Vec<Wave>> {
        self.oscillating.first()?;
        let mut waves = self.split(self.source, &mut FxHashMap::default())?;
        for wave in &mut waves {
            // Phases that cancel but for a bounded part do not oscillate.
            let phase = self.factored_term(wave.phase)?;
            if !self.rises(&phase.monomial)? || self.bare(phase.unit) == Id::ZERO {
                let graph = self.graph();
                let function =
                    if wave.quarters % 2 == 0 { Elementary::Cos } else { Elementary::Sin };
                let sign = if matches!(wave.quarters.rem_euclid(4), 0 | 3) { 1 } else { -1 };
                let factor = graph.elementary(function, wave.phase, DERIVED);
                let factor = graph.scale(sign, 1, factor);
                let amplitude = graph.mul(factor, wave.amplitude);
                *wave = Wave { amplitude: self.bare(amplitude), phase: Id::ZERO, quarters: 0 };
            }
        }
        Some(waves)
    }

    /// A wave without the exponentials in its amplitude that tend to 0, and terms that hold what they
    /// add to it. For a unit u in such a z, u(z) − u(0) = z u′(θz) with θ in [0, 1].
    pub(crate) fn without_exponentials(&mut self, wave: Wave) -> Option<(Wave, Vec<Term>)> {
        let Term { monomial, mut unit } = self.factored_term(wave.amplitude)?;
        let cosine = self.graph().noise(Interval::hardware(-1.0, 1.0));
        if monomial.has_exponential() {
            let whole = self.scaled(Term { monomial, unit }, cosine);
            return Some((Wave { amplitude: Id::ZERO, ..wave }, vec![whole]));
        }
        let (y, mut rests) = (self.y, Vec::new());
        unit = self.for_bounds(unit, 0)?;
        for z in self.graph().dependents(&[unit], y).into_iter().rev() {
            let Some(small) = self.vanishing.get(&z).filter(|it| it.has_exponential()).cloned()
            else {
                continue;
            };
            let graph = self.graph();
            let w = (graph.free(unit) | Vars::of(y)).unused();
            let general = graph.abstracted(unit, z, w)?;
            let (theta, slope) =
                (graph.noise(Interval::hardware(0.0, 1.0)), graph.slope(general, w));
            let (between, slope) = (graph.mul(theta, z), graph.guard(general, slope));
            let slope = graph.substitute(slope, w, between);
            unit = graph.substitute(general, w, Id::ZERO);
            let unit = graph.mul(slope, cosine);
            rests.push(Term { monomial: self.times(&monomial, &small), unit });
        }
        if rests.is_empty() {
            return Some((wave, rests));
        }
        let amplitude = self.value(&Term { monomial, unit })?;
        let amplitude =
            self.for_quadrature(amplitude, Coordinate::Scale(0), Quotients::None, false)?;
        Some((Wave { amplitude, ..wave }, rests))
    }

    fn split(&mut self, id: Id, known: &mut FxHashMap<Id, Vec<Wave>>) -> Option<Vec<Wave>> {
        if let Some(waves) = known.get(&id) {
            return Some(waves.clone());
        }
        self.step()?;
        let steady = |amplitude| vec![Wave { amplitude, phase: Id::ZERO, quarters: 0 }];
        let is_steady = |waves: &[Wave]| waves.iter().all(|wave| wave.phase == Id::ZERO);
        let (node, moves, oscillates) =
            (self.node(id), self.moves(id), self.oscillating.contains(&id));
        let mut of = |this: &mut Self, id| stack::deeper(|| this.split(id, known));
        let waves = match node {
            _ if !moves => steady(id),
            Node::Elementary(function, phase, _) if oscillates => {
                let quarters = if function == Elementary::Sin { -1 } else { 0 };
                vec![Wave { amplitude: Id::ONE, phase, quarters }]
            }
            Node::Guard { value, .. } => of(self, value)?,
            Node::Neg(a) => negated(of(self, a)?),
            Node::Add(a, b) => [of(self, a)?, of(self, b)?].concat(),
            Node::Sub(a, b) => [of(self, a)?, negated(of(self, b)?)].concat(),
            Node::Mul(a, b) => {
                let (a, b) = (of(self, a)?, of(self, b)?);
                self.of_wave_product(&a, &b)?
            }
            Node::Div(a, b, origin) => {
                let (a, inverse) = (of(self, a)?, self.graph().div(Id::ONE, b, origin));
                self.of_wave_product(&a, &steady(inverse))?
            }
            Node::Powi(a, n @ 2.., _) => match of(self, a)? {
                base if is_steady(&base) => base,
                base => {
                    (1..n).try_fold(base.clone(), |power, _| self.of_wave_product(&power, &base))?
                }
            },
            _ => steady(id),
        };
        let is_untouched = is_steady(&waves) && !matches!(node, Node::Guard { .. });
        let waves = if is_untouched { steady(id) } else { waves };
        known.insert(id, waves.clone());
        (waves.len() <= MOST_WAVES).then_some(waves)
    }

    /// 2 cos a cos b = cos(a + b) + cos(a − b).
    fn of_wave_product(&mut self, a: &[Wave], b: &[Wave]) -> Option<Vec<Wave>> {
        (a.len() * b.len() <= MOST_WAVES).then_some(())?;
        let mut product = Vec::new();
        for (a, b) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            let graph = self.graph();
            let amplitude = graph.mul(a.amplitude, b.amplitude);
            let (sum, difference) = (graph.add(a.phase, b.phase), graph.sub(a.phase, b.phase));
            let is_plain = |wave: &Wave| wave.phase == Id::ZERO && wave.quarters % 2 == 0;
            if is_plain(a) || is_plain(b) {
                product.push(Wave { amplitude, phase: sum, quarters: a.quarters + b.quarters });
                continue;
            }
            let amplitude = graph.scale(1, 2, amplitude);
            product.push(Wave { amplitude, phase: sum, quarters: a.quarters + b.quarters });
            let phase = self.bare(difference);
            product.push(Wave { amplitude, phase, quarters: a.quarters - b.quarters });
        }
        Some(product)
    }

    /// A wave's local form, if its phase grows as a power of y, and y m/M tends to 0.
    pub(crate) fn local(&mut self, wave: Wave) -> Option<Local> {
        // A set in the phase may pick its members in step with the wave.
        if self.may_hold_a_set(wave.phase) {
            return None;
        }
        let y = self.y;
        let slope = self.graph().slope(wave.phase, y);
        let (amplitude, rate) = (self.factored_term(wave.amplitude)?, self.factored_term(slope)?);
        let speed = self.weighted(&rate, 0, 1).monomial;
        let boundary = self.weighted(&amplitude, 0, 1).monomial;
        let boundary = self.over(&boundary, &speed);
        // Without exponentials a trend is read from the sign of an exponent, and so is proved.
        let is_power =
            matches!(speed.0.first(), Some((Base::Scale(0), _))) && self.rises(&speed)?;
        if !is_power
            || boundary.has_exponential()
            || !matches!(self.trend(&boundary)?, Trend::Falls(_))
        {
            return None;
        }
        (!self.is_rough(amplitude.unit) && !self.is_rough(rate.unit)).then_some(())?;
        let graph = self.graph();
        // No inner integral may capture h.
        let all = graph.list(&[amplitude.unit, rate.unit, wave.amplitude, wave.phase]);
        let (h, check) =
            ((graph.names_in(all) | Vars::of(y)).unused(), graph.add(amplitude.unit, rate.unit));
        let (size, to) = (amplitude.monomial.clone(), Coordinate::Around(h));
        let [amplitude, rate] = [amplitude, rate].map(|term| {
            let unit = self.for_quadrature(term.unit, to, Quotients::None, false)?;
            term.monomial.0.iter().try_fold(unit, |product, &(base, exponent)| {
                let Base::Scale(k) = base else { return None };
                self.scale(k);
                let graph = self.estimator.graph();
                let ratio = Change { scales: &self.scales, to }.ratio(graph, k, h);
                let power = graph.pow(ratio, exponent, DERIVED);
                Some(graph.mul(product, power))
            })
        });
        Some(Local { h, amplitude: amplitude?, rate: rate?, check, size, speed })
    }

    /// Whether a phase may be a set. A constant floor is not, nor is a test that is decided.
    fn may_hold_a_set(&mut self, phase: Id) -> bool {
        let y = self.y;
        let parts = self.graph().reach(&[phase], |graph, id, _| graph.has(id, Traits::JUMP));
        parts.into_iter().any(|id| match self.node(id) {
            Node::Floor(_) => self.graph().depends(id, y),
            Node::Select { seam: Seam::Jump, switch, .. }
                if self.graph().free(switch).is_empty() =>
            {
                self.estimator.estimate(switch, &[]).contains_zero()
            }
            node => Traits::of(node).any(Traits::JUMP),
        })
    }

    /// m/Mⁿ.
    pub(crate) fn remainder(&mut self, local: &Local, n: usize) -> Term {
        let exponent = self.graph().integer(n as i64);
        let power = self.raised(&local.speed, exponent);
        Term { monomial: self.over(&local.size, &power), unit: Id::ONE }
    }
}

fn negated(waves: Vec<Wave>) -> Vec<Wave> {
    waves.into_iter().map(|wave| Wave { quarters: wave.quarters + 2, ..wave }).collect()
}
