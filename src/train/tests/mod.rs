mod gaussian_process;
mod ntk;
mod weights;

use rand::SeedableRng;

use crate::geometry::Random;

fn random() -> Random {
    Random::seed_from_u64(0)
}
