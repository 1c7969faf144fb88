//! Singular ends and infinite ranges.

value!(gaussian, 40, "1.772453850905516027298167483341145182797549", {
    int_on(-infinity, infinity, |x| exp(-x ^ 2))
});
