//! A range of numbers laid along a length, and its ticks.

use super::style_sheet::{
    LABEL_SIZE, LINEAR_MARGIN, LOGARITHMIC_MARGIN, ROOM_FOR_A_POWER, SHORT_AXIS,
};
use crate::report::drawing::Label;
use crate::report::tuning::{
    DECADE_CROWDING, END_TICK_SLACK, FEWEST_DECADES, FLAT_MARGIN, FLAT_ROUNDINGS, LARGEST_DRAWN,
    LOGARITHMIC_RATIO, MOST_DECADES, MOST_TICK_STEPS, NARROW_RANGE, PLAIN_EXPONENTS,
    PLAIN_MAGNITUDES, ROUND_NUMBER_SLACK, SMALLEST_DRAWN_POWER,
};

pub fn is_drawable(value: f64) -> bool {
    value.abs() < LARGEST_DRAWN
}

/// The least and the greatest of the values that can be drawn.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<[f64; 2]> {
    let drawable = values.into_iter().filter(|&value| is_drawable(value));
    drawable.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
}

#[derive(Clone, Debug)]
pub struct Axis {
    label: Label,
    /// The values at the two ends, as the scale transforms them.
    range: [f64; 2],
    scale: Scale,
}

#[derive(Clone, Debug, PartialEq)]
enum Scale {
    Linear,
    Logarithmic,
    /// The stretches between these values have equal lengths. The range counts them.
    Staged(Vec<f64>),
}

pub struct Ticks {
    /// The label, with any offset and power of ten that the ticks leave out.
    pub title: Label,
    /// Each is at a fraction of the length.
    pub major: Vec<(f32, Label)>,
    pub minor: Vec<f32>,
}

impl Axis {
    /// An axis from one value to the other, or around them if they differ only by rounding.
    pub fn spanning(label: Label, [low, high]: [f64; 2]) -> Self {
        let size = low.abs().max(high.abs());
        let range = match size {
            _ if size < 1.0 / LARGEST_DRAWN.powf(SMALLEST_DRAWN_POWER) => [-1.0, 1.0],
            _ if high - low <= FLAT_ROUNDINGS * f64::EPSILON * size => {
                [low - FLAT_MARGIN * size, high + FLAT_MARGIN * size]
            }
            _ => [low, high],
        };
        Axis { label, range, scale: Scale::Linear }
    }

    /// Around the values, with a margin.
    pub fn covering(label: Label, values: impl IntoIterator<Item = f64>) -> Self {
        Axis::spanning(label, extent(values).unwrap_or_default()).padded(LINEAR_MARGIN)
    }

    /// Around the positive values, but for any that are vanishingly small beside the rest.
    pub fn logarithmic(label: Label, values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values.into_iter().map(f64::log10)).unwrap_or_default();
        let low = low.max(high - MOST_DECADES);
        // A short axis is stretched to whole decades, so that it has two ticks.
        let range = match high - low {
            FEWEST_DECADES.. => [low, high],
            _ => [low.floor(), high.ceil().max(low.floor() + 1.0)],
        };
        Axis { label, range, scale: Scale::Logarithmic }.padded(LOGARITHMIC_MARGIN)
    }

    /// From one positive value to another, with no margin.
    pub fn logarithmic_between(label: Label, ends: [f64; 2]) -> Self {
        Axis { label, range: ends.map(f64::log10), scale: Scale::Logarithmic }
    }

    /// Gives the same length to each stretch between some values, of which at least two differ.
    pub fn staged(label: Label, mut ends: Vec<f64>) -> Self {
        ends.sort_by(f64::total_cmp);
        ends.dedup();
        match ends[..] {
            [low, high] => Axis::spanning(label, [low, high]),
            _ => Axis { label, range: [0.0, (ends.len() - 1) as f64], scale: Scale::Staged(ends) },
        }
    }

    /// Logarithmic if the values are positive and span several decades.
    pub fn suiting(label: Label, values: impl IntoIterator<Item = f64> + Clone) -> Self {
        match extent(values.clone()) {
            Some([low, high]) if low > 0.0 && high > LOGARITHMIC_RATIO * low => {
                Axis::logarithmic(label, values)
            }
            _ => Axis::covering(label, values),
        }
    }

    pub fn padded(self, share: f64) -> Self {
        let [low, high] = self.range;
        Axis { range: [low - share * (high - low), high + share * (high - low)], ..self }
    }

    /// How far along a value is: 0 to 1 within the range, and not finite if it has no place.
    pub fn fraction(&self, value: f64) -> f32 {
        let value = if is_drawable(value) { value } else { f64::NAN };
        self.fraction_of(match &self.scale {
            Scale::Linear => value,
            Scale::Logarithmic => value.log10(),
            Scale::Staged(ends) => {
                let stage = ends.partition_point(|&end| end <= value).clamp(1, ends.len() - 1) - 1;
                stage as f64 + (value - ends[stage]) / (ends[stage + 1] - ends[stage])
            }
        })
    }

    /// Round values a round step apart within a linear axis, and no more than `most`.
    pub fn round_values(&self, most: f64) -> Vec<f64> {
        let [low, high] = self.range;
        let least = (high - low) / most;
        let steps = [1.0, 2.0, 2.5, 5.0].map(|digit| digit * 10f64.powi(exponent_of(least)));
        let step = steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * steps[0]);
        let first = (low / step).ceil();
        let values = (0..=most as usize).map(|index| (first + index as f64) * step);
        values.filter(|&value| value <= high).collect()
    }

    fn fraction_of(&self, position: f64) -> f32 {
        ((position - self.range[0]) / (self.range[1] - self.range[0])) as f32
    }

    /// Ticks at least `spacing` apart.
    pub fn ticks(&self, length: f32, spacing: f32) -> Ticks {
        let room = f64::from(MOST_TICK_STEPS.min(length / spacing));
        // A label may overhang a short axis a little, but never at the cost of the power of ten.
        let title = self.label.fitted(LABEL_SIZE, length.max(SHORT_AXIS) - ROOM_FOR_A_POWER);
        match &self.scale {
            Scale::Linear => self.steps(title, room),
            Scale::Logarithmic => self.decades(title, room),
            Scale::Staged(ends) => {
                let stride = (self.range[1] * f64::from(spacing / length)).ceil().max(1.0) as usize;
                let tick = |&end: &f64| (self.fraction(end), Label::number(&end.to_string()));
                let minor = ends.iter().map(|&end| self.fraction(end)).collect();
                Ticks { title, major: ends.iter().step_by(stride).map(tick).collect(), minor }
            }
        }
    }

    fn decades(&self, title: Label, room: f64) -> Ticks {
        let [low, high] = self.range;
        let is_roomy = |&stride: &i32| high - low <= DECADE_CROWDING * room * f64::from(stride);
        let stride = [1, 2, 4, 5].into_iter().find(is_roomy).unwrap_or(10);
        let (mut major, mut minor) = (Vec::new(), Vec::new());
        for exponent in low.floor() as i32..=high.ceil() as i32 {
            let at = f64::from(exponent);
            if exponent % stride == 0 {
                major.push((self.fraction_of(at), Label::power_of_ten(exponent)));
            } else {
                minor.push(self.fraction_of(at));
            }
            if stride == 1 {
                minor.extend((2..10).map(|digit| self.fraction_of(at + f64::from(digit).log10())));
            }
        }
        major.retain(|(at, _)| (0.0..=1.0).contains(at));
        minor.retain(|at| (0.0..=1.0).contains(at));
        Ticks { title, major, minor }
    }

    fn steps(&self, mut title: Label, room: f64) -> Ticks {
        let offset = self.offset();
        let [low, high] = self.range.map(|end| end - offset);
        let size = exponent_of(low.abs().max(high.abs()));
        let factor = if PLAIN_EXPONENTS.contains(&size) { 0 } else { size };
        if offset != 0.0 {
            let is_plain = PLAIN_MAGNITUDES.contains(&offset.abs());
            let digits =
                if is_plain { offset.abs().to_string() } else { format!("{:e}", offset.abs()) };
            title =
                title.then(if offset > 0.0 { " − " } else { " + " }).and(&Label::number(&digits));
        }
        if factor != 0 {
            title = title.then(" (×").and(&Label::power_of_ten(factor)).then(")");
        }

        let least = (high - low) / room.max(1.0);
        let decade = exponent_of(least);
        let multiples = |(digit, exponent): (f64, i32)| {
            let step = digit * 10f64.powi(exponent);
            (low / step - END_TICK_SLACK).ceil() as i64
                ..=(high / step + END_TICK_SLACK).floor() as i64
        };
        // The finest step that has room, or else the coarsest that gives two ticks.
        let steps = (decade - 1..=decade + 1).flat_map(|e| [1.0, 2.0, 5.0].map(|digit| (digit, e)));
        let steps: Vec<_> = steps.filter(|&step| multiples(step).count() >= 2).collect();
        let roomy = steps
            .iter()
            .find(|(digit, e)| digit * 10f64.powi(*e) >= least * (1.0 - ROUND_NUMBER_SLACK));
        let (digit, exponent) = roomy.or(steps.last()).copied().unwrap_or((1.0, decade));
        let decimals = (factor - exponent).max(0) as usize;
        let tick = |multiple: i64| {
            let units = multiple as f64 * digit;
            let shown = units * 10f64.powi(exponent - factor);
            let at = (units * 10f64.powi(exponent) - low) / (high - low);
            (at as f32, Label::number(&format!("{shown:.decimals$}")))
        };
        Ticks { title, major: multiples((digit, exponent)).map(tick).collect(), minor: Vec::new() }
    }

    /// What to subtract from the ticks: a number with few digits near a narrow range, or else zero.
    fn offset(&self) -> f64 {
        let [low, high] = self.range;
        let middle = 0.5 * (low + high);
        if high - low > NARROW_RANGE * middle.abs() {
            return 0.0;
        }
        let decimals = (exponent_of(middle.abs()) - exponent_of(high - low) - 1).max(0) as usize;
        format!("{middle:.decimals$e}").parse().unwrap_or(middle)
    }
}

fn exponent_of(size: f64) -> i32 {
    (size.log10() + ROUND_NUMBER_SLACK).floor() as i32
}
