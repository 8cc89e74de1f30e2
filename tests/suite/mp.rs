//! Tests of mp.
