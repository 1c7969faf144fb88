//! Why there is no answer, or a wider one than was asked for.

use std::borrow::Cow;
use std::fmt;

/// A position in the source of a `dual_pcf!` invocation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub(crate) file: &'static str,
    pub(crate) line: u32,
    pub(crate) column: u32,
}

impl Place {
    /// The file, as [`file!`] names it.
    pub fn file(&self) -> &str {
        self.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The column, counted from 1.
    pub fn column(&self) -> u32 {
        self.column
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// The kinds of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An operation is certainly outside its domain, or a root or fixed point does not exist.
    Domain,
    /// `L` was reached inside a function that is being differentiated.
    NestedDerivative,
    /// A value passed in from Rust is unusable, such as NaN or unsorted samples.
    Input,
    /// A documented limit was passed.
    Limit,
    /// A natural or boolean result rests on a test that could not be decided.
    Undecided,
    /// Time ran out before a result that has no partial answer was known.
    Timeout,
    /// The evaluation was cancelled before a result that has no partial answer was known.
    Cancelled,
    /// Two proofs contradict each other. That is a bug in dualpcf; please report the program.
    Internal,
}

/// Why a term has no value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: Cow<'static, str>,
    place: Option<Place>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self { kind, message: message.into(), place: None }
    }

    pub(crate) fn at(self, place: impl Into<Option<Place>>) -> Self {
        Self { place: place.into(), ..self }
    }

    /// The error for two enclosures of one value that have no point in common.
    pub(crate) fn disjoint() -> Self {
        let message = "two enclosures of one value are disjoint, which is a bug in dualpcf; please report it with the program";
        Self::new(ErrorKind::Internal, message)
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Where the failing operation is written, if it is written in a macro.
    pub fn place(&self) -> Option<Place> {
        self.place
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)?;
        self.place.map_or(Ok(()), |place| write!(f, " at {place}"))
    }
}

impl std::error::Error for Error {}

/// Why an enclosure is wider than its goal. It contains the true value all the same.
///
/// [`Enclosure::place`](crate::Enclosure::place) tells where in the program that arose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shortfall {
    /// The width stopped shrinking: the answer is a set, or rests on a tie.
    Stalled,
    /// A derivative was taken where the function jumps or has no bounded slope.
    NotDifferentiable,
    /// An operation could not be kept away from a pole or the edge of its domain.
    Singular,
    /// A recursion did not end, or its fixed point could not be proved unique.
    Recursion,
    /// The solution of a differential equation could not be continued.
    BlowUp,
    /// A number is too large or too small to hold, or more precision or work would pass a limit.
    OutOfRange,
    /// Time ran out.
    Timeout,
    /// The evaluation was cancelled.
    Cancelled,
    /// A tighter enclosure follows, from [`Refinements`](crate::Refinements).
    Unfinished,
    /// The bounds grew wider than the value is, in a way that more precision does not mend.
    Overestimate,
    /// Arithmetic on enclosures added up their widths. Evaluate them to more digits, or do the
    /// arithmetic on terms.
    Widened,
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stalled => "the answer is a set, or rests on a tie",
            Self::NotDifferentiable => "a derivative has no proved bound, as at a jump or a pole",
            Self::Singular => "an operation may be at a pole or outside its domain",
            Self::Recursion => "a recursion does not end within the depth limit, or has no provably unique fixed point",
            Self::BlowUp => "the solution of a differential equation may blow up or branch",
            Self::OutOfRange => "past the limit on range, precision, operations or cuts",
            Self::Timeout => "time ran out",
            Self::Cancelled => "cancelled",
            Self::Unfinished => "still being refined",
            Self::Overestimate => "the bounds overestimate, and more precision does not tighten them",
            Self::Widened => "arithmetic on enclosures has added up their widths",
        })
    }
}

/// What an answer that is not certain takes for granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Premise {
    /// An argument that could not be told from the edge of its domain is on that edge.
    OnEdge,
    /// A function that could not be told from 0 is 0, so that a root or fixed point exists.
    IsZero,
    /// A function is inside its domain on a stretch where that could not be proved.
    InDomain,
    /// The program has a value at all. Nothing could be proved of it, so the enclosure is unbounded.
    HasValue,
    /// It is not known: the enclosure was stored by a release that did not record certainty.
    NotRecorded,
}

impl fmt::Display for Premise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OnEdge => "an argument is on the edge of its domain, and not beyond it",
            Self::IsZero => "a function that cannot be told from 0 reaches 0",
            Self::InDomain => "a function stays inside its domain",
            Self::HasValue => "the program has a value",
            Self::NotRecorded => "an enclosure that was stored without its certainty is certain",
        })
    }
}

/// What an answer takes for granted, and where; see [`Enclosure::is_certain`](crate::Enclosure::is_certain).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Assumption {
    pub(crate) premise: Premise,
    pub(crate) place: Option<Place>,
}

impl Assumption {
    /// The error for a natural or a boolean that rests on this, which they have no way to say.
    pub(crate) fn refusal(self) -> Error {
        let message = format!("the value exists only if {}, which is not proved", self.premise);
        Error::new(ErrorKind::Undecided, message).at(self.place)
    }

    /// What is taken for granted.
    pub fn premise(&self) -> Premise {
        self.premise
    }

    /// Where the operation is written, if it is written in a macro.
    pub fn place(&self) -> Option<Place> {
        self.place
    }
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.premise.fmt(f)?;
        self.place.map_or(Ok(()), |place| write!(f, " at {place}"))
    }
}
