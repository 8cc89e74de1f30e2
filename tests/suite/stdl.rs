//! Tests of stdl.
