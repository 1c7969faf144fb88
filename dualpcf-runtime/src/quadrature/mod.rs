//! Integration of explicit analytic expressions.

mod tape;
