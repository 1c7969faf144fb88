//! A small library of statistics: each measure is written once, for any density, as in a textbook.
//! Its sensitivity to a parameter of the density is then one `L` away, tails and all.

use dualpcf::{Error, Goal, dual_pcf};

dual_pcf! {
    /// The density of shape k on (0, ∞).
    fn gamma_density(k: dual, x: dual) -> dual {
        x^(k - 1) * exp(-x) / gamma(k)
    }

    /// The density of mean 0 and deviation s.
    fn normal_density(s: dual, x: dual) -> dual {
        exp(-(x / s)^2 / 2) / (s * sqrt(2 * pi))
    }

    /// Each measure takes the lower end of the support.
    fn entropy(from: real, p: dual -> dual) -> dual {
        int_on(from, infinity, |x| -p(x) * ln(p(x)))
    }

    /// The Kullback–Leibler divergence of p from q.
    fn divergence(from: real, q: dual -> dual, p: dual -> dual) -> dual {
        int_on(from, infinity, |x| p(x) * ln(p(x) / q(x)))
    }

    /// The point in [0, 20] with this much of the mass below it.
    fn quantile(from: real, level: real, p: dual -> dual) -> dual {
        root(0, 20, |q| int_on(from, q, |x| p(x)) - level)
    }

    /// The conditional value at risk: the mean beyond a quantile.
    fn cvar(from: real, level: real, p: dual -> dual) -> dual {
        int_on(quantile(from, level, p), infinity, |x| x * p(x)) / (1 - level)
    }

    /// A measure of the member of a family with the parameter a.
    fn of_member(measure: (dual -> dual) -> dual, family: dual -> dual -> dual, a: dual) -> dual {
        measure(family(a))
    }
}

pub(crate) fn main() -> Result<(), Error> {
    let (goal, level) = (Goal::decimals(12), dual_pcf! { 0.95 });
    let families = [
        ("Gamma density, by its shape at 2.5", dual_pcf! { 0.0 }, gamma_density()),
        ("Normal density, by its deviation at 2.5", dual_pcf! { -infinity }, normal_density()),
    ];
    for (name, from, family) in families {
        println!("{name}");
        let measures = [
            ("entropy", entropy().apply(&from)),
            ("divergence from 2", divergence().apply(&from).apply(family.apply(2))),
            ("95% quantile", quantile().apply(&from).apply(&level)),
            ("95% CVaR", cvar().apply(&from).apply(&level)),
        ];
        for (name, measure) in measures {
            let measure = of_member().apply(measure).apply(&family);
            let (value, slope) = (measure.apply(2.5), measure.derivative(2.5, 1));
            println!("  {name:18} {}, sensitivity {}", value.eval(goal)?, slope.eval(goal)?);
        }
    }
    Ok(())
}
