//! The elementary functions, by name.

/// A function of one real that is analytic inside its domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is the function of that name")]
pub enum Elementary {
    Exp,
    Ln,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
    Erf,
    Erfc,
    Gamma,
    LnGamma,
    /// The derivative of this order of Γ′/Γ. Only derivatives bring it in.
    Polygamma(u32),
    /// x ln x, which is 0 at 0. Only the analysis of singular ends brings it in.
    XLnX,
}
