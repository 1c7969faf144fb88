//! Programs that are too large, and are refused or answered quickly.

fails!(huge_natural, Limit, "limit", { in_pi(9 ^ 9 ^ 9 ^ 9) });
unbounded!(overflow, OutOfRange, { exp(exp(100)) });
set!(sine_of_an_overflow, 12, "-1", "1", { sin(exp(exp(100))) });
value!(underflow, 12, "0", { exp(-exp(100)) });
