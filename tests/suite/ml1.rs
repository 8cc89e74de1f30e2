//! Tests of ml1.
