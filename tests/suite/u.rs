//! Tests of u.
