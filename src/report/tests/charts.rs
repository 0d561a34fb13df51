use std::io::Cursor;

use proptest::prelude::*;

use crate::report::chart::{Axis, Figure, Map, Merge, Panel, Shading, Spots};
use crate::report::drawing::{Label, Mark};

fn ticks(axis: &Axis) -> (String, Vec<String>) {
    let ticks = axis.ticks(200.0, 40.0);
    (ticks.title.to_string(), ticks.major.iter().map(|(_, label)| label.to_string()).collect())
}

#[test]
fn ticks_are_round_and_leave_offsets_and_powers_to_the_title() {
    for (range, title, numbers) in [
        ([-1.0, 1.0], "u", "−1.0 −0.5 0.0 0.5 1.0"),
        ([0.0, 20_000.0], "u", "0 5000 10000 15000 20000"),
        ([-3e-7, 3e-7], "u (×10^−7)", "−2 0 2"),
        ([0.0, 6e20], "u (×10^20)", "0 2 4 6"),
        ([300.0 - 2e-6, 300.0 + 3e-6], "u − 300 (×10^−6)", "−2 −1 0 1 2 3"),
        ([5.0, 5.0], "u", "4.6 4.8 5.0 5.2 5.4"),
    ] {
        let (shown, labels) = ticks(&Axis::spanning(Label::plain("u"), range));
        assert_eq!((&*shown, &*labels.join(" ")), (title, numbers));
    }
    let decades = Axis::logarithmic(Label::default(), [0.0, 3e-13, f64::NAN, 5.0, -1.0]);
    assert_eq!(ticks(&decades).1.join(" "), "10^−12 10^−8 10^−4 10^0");
}

proptest! {
    #[test]
    fn every_tick_is_where_its_title_and_number_say(
        middle in -9.0..9.0_f64, size in -250..250, narrowing in 0.0..11.0_f64,
    ) {
        let scale = 10f64.powi(size);
        let half = scale * 10f64.powf(-narrowing);
        let axis = Axis::spanning(Label::default(), [middle * scale - half, middle * scale + half]);
        let ticks = axis.ticks(200.0, 40.0);
        let number = |text: &str| text.replace("×10^", "e").replace('−', "-").replace(' ', "").parse::<f64>();
        let title = ticks.title.to_string();
        let (offset, factor) = title.trim_end_matches(')').split_once('(').unwrap_or((&title, ""));
        let (offset, factor) = (-number(offset).unwrap_or(0.0), number(&format!("1{factor}")).unwrap());
        prop_assert!((2..=6).contains(&ticks.major.len()));
        for (at, label) in ticks.major {
            let value = offset + factor * number(&label.to_string()).unwrap();
            prop_assert!((axis.fraction(value) - at).abs() < 1e-3, "{title} {label}");
        }
    }
}

/// The colours, in the PNG file, at the middles of a map's quarters: the lower two, then the upper two.
fn quarters(spots: Spots) -> [[u8; 3]; 4] {
    let axes = [0, 1].map(|_| Axis::spanning(Label::default(), [0.0, 1.0]));
    let shading = Shading::of_values(Label::default(), spots.values().iter().copied());
    let drawing =
        Figure::of(vec![Panel::map(Label::default(), axes, 1.0, Map::of(spots, shading))]).draw();
    let Mark::Image(frame, _) = drawing.marks[0] else { panic!("the map comes first") };
    let mut reader = png::Decoder::new(Cursor::new(drawing.to_png())).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut pixels).unwrap().width as usize;
    [(0.25, 0.25), (0.75, 0.25), (0.25, 0.75), (0.75, 0.75)].map(|(across, up)| {
        let [x, y] = frame.at(across, up).map(|length| (2.0 * length) as usize);
        pixels.as_chunks().0[y * width + x]
    })
}

#[test]
fn a_map_is_the_right_way_up_with_red_above_zero_and_holes_blank() {
    let value = |(x, y): (&f64, &f64)| {
        [[-1.0, 1.0], [0.0, f64::NAN]][usize::from(*y > 0.5)][usize::from(*x > 0.5)]
    };
    let grid = |index: usize| [(index % 10) as f64 / 9.0, ((index / 10) as f64 / 7.0).powi(2)];
    let scattered = |index: usize| {
        [0.754_877_666, 0.569_840_291].map(|step: f64| (step * index as f64).fract())
    };
    for places in [(0..80).map(grid).collect::<Vec<_>>(), (0..9000).map(scattered).collect()] {
        let (xs, ys): (Vec<f64>, Vec<f64>) = places.into_iter().map(|[x, y]| (x, y)).unzip();
        let values: Vec<f64> = xs.iter().zip(&ys).map(value).collect();
        let found = quarters(Spots::of([&xs, &ys], [[0.0, 1.0]; 2], &values, Merge::Mean));
        // The ends and the middle of ColorBrewer's RdBu, and then the page.
        let expected = [[0x05, 0x30, 0x61], [0x67, 0x00, 0x1f], [0xf7; 3], [0xff; 3]];
        let mut levels = found.as_flattened().iter().zip(expected.as_flattened());
        assert!(levels.all(|(a, b)| a.abs_diff(*b) < 12) && found[2] != found[3], "{found:?}");
    }
}
