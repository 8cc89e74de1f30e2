//! Seeded property tests, which compare a container with a plain model.

use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

pub fn check<S: Strategy>(strategy: S, test: impl Fn(S::Value)) {
    let config = Config {
        cases: 64,
        rng_seed: RngSeed::Fixed(1966),
        failure_persistence: None,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    result.unwrap();
}

/// Applies random operations to a container and to clones of it, each beside its own model. After
/// each operation all are compared, so a write that leaks into a clone is caught.
pub fn check_against_model<Container: Clone + Default, Model: Clone + Default, Operation: Debug>(
    operation: impl Strategy<Value = Operation>,
    apply: impl Fn(&mut Container, &mut Model, Operation),
    compare: impl Fn(&Container, &Model),
) {
    const COPIES: usize = 3;
    let step = (0..COPIES, operation, prop::option::weighted(0.2, 0..COPIES));
    check(prop::collection::vec(step, 0..60), |steps| {
        let mut copies: [(Container, Model); COPIES] = Default::default();
        for (index, operation, cloned_to) in steps {
            let (container, model) = &mut copies[index];
            apply(container, model, operation);
            if let Some(other) = cloned_to {
                copies[other] = copies[index].clone();
            }
            for (container, model) in &copies {
                compare(container, model);
            }
        }
    });
}
