//! Numbers as colours, and the bar that explains them.

use colorous::{MAGMA, PURPLE_ORANGE, RED_BLUE, VIRIDIS};

use super::axis::{Axis, extent, is_drawable};
use super::style_sheet::{COLOUR_BAR_MARGIN, DARK_CONTOUR, LIGHT_CONTOUR, PALEST_WEIGHT};
use crate::report::drawing::{Colour, Image, Label, Pen};
use crate::report::tuning::{
    BULK_QUANTILE, CONTOURED, MOST_CONTOURS, OUTLIER_FACTOR, SIGNED_SHARE,
};

const LEVELS: usize = Image::BLANK as usize;

#[derive(Clone)]
pub struct Shading {
    pub(super) axis: Axis,
    pub(super) palette: [Colour; LEVELS],
    /// Whether any value lies below, and above, the scale.
    pub(super) overflows: [bool; 2],
    /// A pen that shows on these colours.
    pub contour: Pen,
}

impl Shading {
    /// Diverging about zero for signed values, and sequential for others.
    pub fn of_values(label: Label, values: impl IntoIterator<Item = f64>) -> Self {
        let values: Vec<f64> = values.into_iter().collect();
        let whole = extent(values.iter().copied()).unwrap_or_default();
        let [low, high] = without_outliers(values);
        let size = high.max(-low);
        if high.min(-low) > SIGNED_SHARE * size {
            Shading::diverging(label, size, whole, |at| RED_BLUE.eval_continuous(1.0 - at))
        } else {
            let axis = Axis::spanning(label, [low, high]);
            Shading {
                overflows: [whole[0] < low, whole[1] > high],
                contour: LIGHT_CONTOUR,
                ..Shading::new(axis, |at| VIRIDIS.eval_continuous(at))
            }
        }
    }

    /// A diverging scale for errors and residuals.
    pub fn of_deviations(label: Label, values: &[f64]) -> Self {
        let whole = extent(values.iter().copied()).unwrap_or_default();
        let [_, size] = without_outliers(values.iter().map(|value| value.abs()).collect());
        Shading::diverging(label, size, whole, |at| PURPLE_ORANGE.eval_continuous(at))
    }

    /// The values at which to draw contours. None is at an end of the scale, where a field may be flat.
    pub fn contour_levels(&self) -> Vec<f64> {
        let mut levels = self.axis.round_values(MOST_CONTOURS);
        levels.retain(|&level| CONTOURED.contains(&self.axis.fraction(level)));
        levels
    }

    /// A scale for weights: pale where they are small, so that large ones stand out from the page.
    pub fn of_weights(label: Label, values: &[f64]) -> Self {
        let axis = Axis::spanning(label, extent(values.iter().copied()).unwrap_or_default());
        Shading::new(axis, |at| MAGMA.eval_continuous(PALEST_WEIGHT * (1.0 - at)))
    }

    fn diverging(
        label: Label,
        size: f64,
        [least, greatest]: [f64; 2],
        colour: impl Fn(f64) -> colorous::Color,
    ) -> Self {
        let overflows = [least < -size, greatest > size];
        Shading { overflows, ..Shading::new(Axis::spanning(label, [-size, size]), colour) }
    }

    fn new(axis: Axis, colour: impl Fn(f64) -> colorous::Color) -> Self {
        let level = |level| Colour(colour(level as f64 / (LEVELS - 1) as f64).into_array());
        let axis = axis.padded(COLOUR_BAR_MARGIN);
        Shading {
            axis,
            palette: std::array::from_fn(level),
            overflows: [false; 2],
            contour: DARK_CONTOUR,
        }
    }

    /// An index into the palette, or [`Image::BLANK`].
    pub(super) fn level(&self, value: f64) -> u8 {
        match self.axis.fraction(value) {
            at if at.is_nan() => Image::BLANK,
            at => (at.clamp(0.0, 1.0) * (LEVELS - 1) as f32).round() as u8,
        }
    }

    pub(super) fn image(&self, width: usize, cells: Vec<u8>) -> Box<Image> {
        Box::new(Image { width, cells, palette: self.palette, light: None })
    }
}

/// The range of the values, without the few at either end that would wash out the rest.
fn without_outliers(mut values: Vec<f64>) -> [f64; 2] {
    values.retain(|&value| is_drawable(value));
    let Some([least, greatest]) = extent(values.iter().copied()) else { return [0.0; 2] };
    let rank = (BULK_QUANTILE * values.len() as f64) as usize;
    let [low, high] = [values.len() - 1 - rank, rank]
        .map(|rank| *values.select_nth_unstable_by(rank, f64::total_cmp).1);
    let has_outliers = high > low && greatest - least > OUTLIER_FACTOR * (high - low);
    if has_outliers { [low, high] } else { [least, greatest] }
}
