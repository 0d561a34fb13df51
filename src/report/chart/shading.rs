//! Numbers as colours, and the bar that explains them.

use colorous::{MAGMA, PURPLE_ORANGE, RED_BLUE, VIRIDIS};

use super::axis::{Axis, extent, is_drawable};
use super::style_sheet::{COLOUR_BAR_MARGIN, PALEST_WEIGHT};
use crate::report::drawing::{Colour, Image, Label};
use crate::report::tuning::{BULK_QUANTILE, OUTLIER_FACTOR, SIGNED_SHARE};

const LEVELS: usize = Image::BLANK as usize;

#[derive(Clone)]
pub struct Shading {
    pub(super) axis: Axis,
    pub(super) palette: [Colour; LEVELS],
    /// Whether any value lies below, and above, the scale.
    pub(super) overflows: [bool; 2],
}

impl Shading {
    /// Diverging about zero for signed values, and sequential for others.
    pub fn of_values(label: Label, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values).unwrap_or_default();
        let size = high.max(-low);
        if high.min(-low) > SIGNED_SHARE * size {
            Shading::diverging(label, size, |at| RED_BLUE.eval_continuous(1.0 - at))
        } else {
            Shading::new(Axis::spanning(label, [low, high]), |at| VIRIDIS.eval_continuous(at))
        }
    }

    /// A diverging scale for errors and residuals. A few huge values do not wash out the rest.
    pub fn of_deviations(label: Label, values: &[f64]) -> Self {
        let mut sizes: Vec<f64> =
            values.iter().filter(|&&value| is_drawable(value)).map(|value| value.abs()).collect();
        let [low, high] = extent(values.iter().copied()).unwrap_or_default();
        let mut size = high.max(-low);
        if !sizes.is_empty() {
            let rank = (BULK_QUANTILE * sizes.len() as f64) as usize;
            let bulk = *sizes.select_nth_unstable_by(rank, f64::total_cmp).1;
            if bulk > 0.0 && size > OUTLIER_FACTOR * bulk {
                size = bulk;
            }
        }
        let overflows = [low < -size, high > size];
        Shading {
            overflows,
            ..Shading::diverging(label, size, |at| PURPLE_ORANGE.eval_continuous(at))
        }
    }

    /// A scale for weights: pale where they are small, so that large ones stand out from the page.
    pub fn of_weights(label: Label, values: &[f64]) -> Self {
        let axis = Axis::spanning(label, extent(values.iter().copied()).unwrap_or_default());
        Shading::new(axis, |at| MAGMA.eval_continuous(PALEST_WEIGHT * (1.0 - at)))
    }

    fn diverging(label: Label, size: f64, colour: impl Fn(f64) -> colorous::Color) -> Self {
        Shading::new(Axis::spanning(label, [-size, size]), colour)
    }

    fn new(axis: Axis, colour: impl Fn(f64) -> colorous::Color) -> Self {
        let level = |level| Colour(colour(level as f64 / (LEVELS - 1) as f64).into_array());
        let axis = axis.padded(COLOUR_BAR_MARGIN);
        Shading { axis, palette: std::array::from_fn(level), overflows: [false; 2] }
    }

    /// An index into the palette, or [`Image::BLANK`].
    pub(super) fn level(&self, value: f64) -> u8 {
        match self.axis.fraction(value) {
            at if at.is_nan() => Image::BLANK,
            at => (at.clamp(0.0, 1.0) * (LEVELS - 1) as f32).round() as u8,
        }
    }

    pub(super) fn image(&self, width: usize, cells: Vec<u8>) -> Box<Image> {
        Box::new(Image { width, cells, palette: self.palette })
    }
}
