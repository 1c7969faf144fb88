//! Runs the paper's examples, one after another.

mod absolute_value;
mod chebfun_operator;
mod fourier_laplace;
mod initial_value;
mod lagrangian;
mod legendre_fenchel;
mod pendulum;
mod thomas_fermi;

pub(crate) fn main() -> Result<(), dualpcf::Error> {
    let examples = [
        absolute_value::main,
        chebfun_operator::main,
        fourier_laplace::main,
        lagrangian::main,
        thomas_fermi::main,
        legendre_fenchel::main,
        initial_value::main,
        pendulum::main,
    ];
    for example in examples {
        example()?;
        println!();
    }
    Ok(())
}
