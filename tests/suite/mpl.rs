//! Tests of mpl.
