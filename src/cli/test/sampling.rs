//! The flags for tests that draw samples.

use crate::ir::Sampling;

#[derive(clap::Args)]
pub struct SamplingArguments {
    /// Run each test that draws samples for N cases
    #[arg(long, value_name = "N", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    cases: u32,
    /// Draw samples from this seed, in place of the one that each test's name gives
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
}

impl SamplingArguments {
    pub fn sampling(&self) -> Sampling {
        Sampling { cases: self.cases, seed: self.seed }
    }
}
