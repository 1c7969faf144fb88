//! Suprema, differential equations and prepared functions.

use crate::job::{Job, Sample, goal};
use crate::table::{Row, Table, row, time, times};
use dualpcf::{Arrow, Real, Term, dual_pcf};

const HEADER: &[&str] = &["", "12 decimals", "30 decimals", "100 decimals"];

/// How many points a prepared function is evaluated at.
const POINTS: u32 = 100;

fn at_each_goal(label: &str, term: fn() -> Term<Real>) -> Row {
    row(label, [12, 30, 100].map(|decimals| Job::eval(term, decimals)))
}

pub fn suprema() -> Table {
    let rows = vec![
        at_each_goal("sup (2x − eˣ)", || dual_pcf! { sup(|x| 2 * x - exp(x)) }),
        at_each_goal("δ sup abs f", || {
            dual_pcf! { L(|f: real -> dual| sup(|t| abs(f(t))), |t| t * sin(9 * t), |t| exp(t)) }
        }),
        at_each_goal("sup of x sin x on [0, 100]", || dual_pcf! { sup_on(0, 100, |x| x * sin(x)) }),
        at_each_goal("sup over p of ∫ sin(5px + x²)", || {
            dual_pcf! { sup(|p| int(|x| sin(5 * p * x + x^2))) }
        }),
    ];
    Table::of_times("suprema", HEADER, rows)
}

/// The angle of a pendulum, as a function of time.
pub fn pendulum() -> Term<Arrow<Real, Real>> {
    dual_pcf! {
        let rec state: nat -> real -> real = |component, time| if component == 0 {
            1 + int_on(0, time, |t| state(1, t))
        } else {
            int_on(0, time, |t| -sin(state(0, t)))
        };
        state(0)
    }
}

pub fn equations() -> Table {
    let rows = vec![
        at_each_goal("y′ = 1 + y², at 1", || {
            dual_pcf! { let rec y: real -> real = |x| int_on(0, x, |t| 1 + y(t)^2); y(1) }
        }),
        at_each_goal("pendulum, at 10", || pendulum().apply(10)),
        at_each_goal("Lorenz, at 5", || {
            dual_pcf! {
                let field = |t, (x, y, z)| (10 * (y - x), x * (28 - z) - y, x * y - 8 / 3 * z);
                ode(field, 0, (15, 15, 36))(5).0
            }
        }),
        at_each_goal("Bessel’s J₀ from the origin, at 10", || {
            dual_pcf! { ode(|t, (y, v)| (v, -y - v / t), 0, (1, 0))(10).0 }
        }),
        at_each_goal("δ y(1) by u, where y′ = u − y³", || {
            dual_pcf! {
                let end = |u: real -> dual| {
                    let rec y: real -> dual = |x| int_on(0, x, |t| u(t) - y(t)^3);
                    y(1)
                };
                L(end, |t| cos(t), |t| t)
            }
        }),
    ];
    Table::of_times("differential equations", HEADER, rows)
}

pub fn prepared() -> Table {
    fn both(label: &str, function: fn() -> Term<Arrow<Real, Real>>) -> Row {
        let points = || (1..POINTS).map(|k| 4.0 * f64::from(k) / f64::from(POINTS));
        let afresh = Job::new(move || {
            let at = |x| function().apply(x).eval(goal(12));
            points().try_fold(at(0.0)?, |_, x| at(x))
        });
        let prepared = Job::new(move || {
            let function = function().prepare();
            let at = |x| function.eval(x, goal(12));
            points().try_fold(at(0.0)?, |_, x| at(x))
        });
        row(label, [afresh, prepared])
    }
    let rows = vec![
        both("slope of x exp(sin x)", || {
            dual_pcf! { |a: real| L(|x: dual| x * exp(sin(x)), a, 1) }
        }),
        both("∂/∂s ∫ exp(−st) cos t", || {
            dual_pcf! { |a: real| L(|s: dual| int(|t| exp(-s * t) * cos(t)), a, 1) }
        }),
        both("pendulum", pendulum),
    ];
    let cells = |pair: &[Sample]| {
        let [afresh, prepared] = [0, 1].map(|index| pair[index].best / f64::from(POINTS));
        vec![time(afresh), time(prepared), times(afresh / prepared)]
    };
    let header = &["", "`apply`", "`prepare`", "gain"];
    Table { name: "prepared functions", header, rows, cells, summary: None }
}
