//! Ways to spread points over the unit cube.

use rand::RngExt;
use rand::seq::SliceRandom;

/// The length of one scrambled Sobol sequence in `sobol_burley`. Further points take the next seed.
const SOBOL_LENGTH: usize = 1 << 16;

/// The one random generator: its stream is the same on every platform.
pub type Random = rand_chacha::ChaCha8Rng;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sampler {
    Latin,
    Sobol,
    Uniform,
    Grid,
}

impl Sampler {
    /// Columns of points strictly inside the unit cube, since coefficients may be singular on a face.
    pub(super) fn unit_cube(
        self,
        dimension: usize,
        count: usize,
        random: &mut Random,
    ) -> Vec<Vec<f64>> {
        let inside = |random: &mut Random| random.sample::<f64, _>(rand::distr::Open01);
        let seed: u32 = random.random();
        let side = (count as f64).powf(1.0 / dimension.max(1) as f64).round().max(1.0) as usize;
        let column = |axis: usize| -> Vec<f64> {
            match self {
                Sampler::Latin => {
                    let mut cells: Vec<usize> = (0..count).collect();
                    cells.shuffle(random);
                    cells
                        .iter()
                        .map(|&cell| (cell as f64 + inside(random)) / count as f64)
                        .collect()
                }
                Sampler::Sobol if axis < sobol_burley::NUM_DIMENSIONS as usize => {
                    let point = |index: usize| {
                        let seed = seed.wrapping_add((index / SOBOL_LENGTH) as u32);
                        let corner =
                            sobol_burley::sample((index % SOBOL_LENGTH) as u32, axis as u32, seed);
                        f64::from(corner) + 0.5 * f64::from(f32::EPSILON)
                    };
                    (0..count).map(point).collect()
                }
                Sampler::Sobol | Sampler::Uniform => (0..count).map(|_| inside(random)).collect(),
                Sampler::Grid => {
                    let stride = side.pow(axis as u32);
                    let centre =
                        |index: usize| ((index / stride % side) as f64 + 0.5) / side as f64;
                    (0..side.pow(dimension as u32)).map(centre).collect()
                }
            }
        };
        (0..dimension).map(column).collect()
    }
}
