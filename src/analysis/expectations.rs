//! What was expected of a solution, as far as judging one needs it.

use super::Scales;
use super::thin_layers::{self, ThinLayer};
use crate::geometry::{Domain, Place, Points, Random, Sampler};
use crate::symbolic::Pool;

#[derive(Clone, Copy)]
pub struct Expectations<'a> {
    pub domain: &'a Domain,
    /// The problem's pool, extended by the expressions that `scales` refers to.
    pub pool: &'a Pool,
    pub scales: &'a Scales,
    pub thin_layers: &'a [ThinLayer],
}

impl Expectations<'_> {
    /// About `count` points of a place, spread evenly except that thin layers get their share.
    pub fn draw(
        &self,
        place: &Place,
        count: usize,
        sampler: Sampler,
        random: &mut Random,
    ) -> Points {
        let mut points = place.sample(self.domain, self.pool, count, sampler, random);
        thin_layers::crowd(self.thin_layers, self.domain, place, &mut points);
        points
    }
}
