#[cfg(feature = "cuda")]
mod cuda;
mod kernel;
mod process;
mod resume;
mod weights;

use rand::SeedableRng;

use crate::geometry::Random;

fn random() -> Random {
    Random::seed_from_u64(0)
}
