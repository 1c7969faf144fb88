//! Integration of explicit analytic expressions.
