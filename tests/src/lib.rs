//! What the tests share.

pub mod answer;
pub mod counter;
pub mod errors;
pub mod graphql;
pub mod grpc;
pub mod house_styles;
pub mod log;
pub mod reading;
pub mod scratch;
pub mod servers;

use proptest::test_runner::{Config, RngSeed};

/// Quick, and the same on every run.
pub fn seeded() -> Config {
    Config {
        cases: 256,
        rng_seed: RngSeed::Fixed(9457),
        failure_persistence: None,
        ..Config::default()
    }
}
