//! A drawing as pixels.

use png::{ColorType, DeflateCompression, Encoder, Filter, PixelDimensions, Unit};
use tiny_skia::{
    Color, FillRule, FilterQuality, LineJoin, Paint, Path, PathBuilder, Pattern, Pixmap, PixmapRef,
    Rect, SpreadMode, Stroke, StrokeDash, Transform,
};

use super::font::UNITS_IN_AN_EM;
use super::{Colour, Drawing, Frame, Image, Mark, Pen, Point, Text};
use crate::report::tuning::{DASH, DENSITY, PIXELS_IN_A_METRE, PNG_COMPRESSION, RING_WIDTH};

impl Drawing {
    pub fn to_png(&self) -> Vec<u8> {
        let [width, height] = [self.width, self.height].map(|side| (DENSITY * side).ceil() as u32);
        let mut canvas = Canvas(Pixmap::new(width, height).expect("a figure has an area"));
        canvas.0.fill(Color::WHITE);
        self.marks.iter().for_each(|mark| canvas.draw(mark));
        let opaque: Vec<[u8; 3]> =
            canvas.0.data().as_chunks().0.iter().map(|&[r, g, b, _]| [r, g, b]).collect();
        encode([width, height], opaque.as_flattened(), |encoder| {
            encoder.set_color(ColorType::Rgb);
            let (xppu, yppu) = (PIXELS_IN_A_METRE, PIXELS_IN_A_METRE);
            encoder.set_pixel_dims(Some(PixelDimensions { xppu, yppu, unit: Unit::Meter }));
        })
    }
}

impl Image {
    pub(super) fn to_png(&self) -> Vec<u8> {
        let size = [self.width as u32, self.height() as u32];
        if self.light.is_some() {
            let pixels = self.pixels();
            return encode(size, pixels.as_flattened(), |encoder| {
                encoder.set_color(ColorType::Rgba)
            });
        }
        encode(size, &self.cells, |encoder| {
            let colours = self.palette.iter().flat_map(|colour| colour.0);
            encoder.set_color(ColorType::Indexed);
            encoder.set_palette(colours.chain([u8::MAX; 3]).collect::<Vec<_>>());
            encoder.set_trns([&[u8::MAX; Image::BLANK as usize][..], &[0]].concat());
        })
    }
}

fn encode(
    [width, height]: [u32; 2],
    data: &[u8],
    describe: impl FnOnce(&mut Encoder<&mut Vec<u8>>),
) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = Encoder::new(&mut bytes, width, height);
    encoder.set_deflate_compression(DeflateCompression::Level(PNG_COMPRESSION));
    encoder.set_filter(Filter::Up);
    describe(&mut encoder);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(data));
    written.expect("the pixels fill the image");
    bytes
}

struct Canvas(Pixmap);

fn scaled() -> Transform {
    Transform::from_scale(DENSITY, DENSITY)
}

fn paint(Colour([red, green, blue]): Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(red, green, blue, u8::MAX);
    paint
}

fn joined(runs: &[Vec<Point>], closed: bool) -> Option<Path> {
    let mut path = PathBuilder::new();
    for (&[x, y], rest) in runs.iter().filter_map(|run| run.split_first()) {
        path.move_to(x, y);
        rest.iter().for_each(|&[x, y]| path.line_to(x, y));
        if closed {
            path.close();
        }
    }
    path.finish()
}

impl Canvas {
    fn draw(&mut self, mark: &Mark) {
        let circle = |&[x, y]: &Point, radius: f32| PathBuilder::from_circle(x, y, radius);
        match mark {
            Mark::Lines(runs, pen) => self.stroke(joined(runs, false), *pen),
            Mark::Outline(points, pen) => {
                self.stroke(joined(std::slice::from_ref(points), true), *pen)
            }
            Mark::Area(runs, colour) => {
                if let Some(path) = joined(runs, true) {
                    self.0.fill_path(&path, &paint(*colour), FillRule::EvenOdd, scaled(), None);
                }
            }
            Mark::Dots { centres, radius, colour } => {
                centres.iter().for_each(|at| self.fill(circle(at, *radius), *colour, scaled()))
            }
            Mark::Rings { centres, radius, colour } => {
                let pen = Pen::solid(*colour, RING_WIDTH);
                centres.iter().for_each(|at| self.stroke(circle(at, *radius), pen))
            }
            Mark::Image(frame, image) => self.image(frame, image),
            Mark::Text(text) => self.text(text),
        }
    }

    fn fill(&mut self, path: Option<Path>, colour: Colour, transform: Transform) {
        if let Some(path) = path {
            self.0.fill_path(&path, &paint(colour), FillRule::Winding, transform, None);
        }
    }

    fn stroke(&mut self, path: Option<Path>, Pen { colour, width, dashed, opacity }: Pen) {
        let dash = StrokeDash::new(DASH.map(|length| length * width).to_vec(), 0.0);
        let (dash, line_join) = (dash.filter(|_| dashed), LineJoin::Bevel);
        if let Some(path) = path {
            let stroke = Stroke { width, dash, line_join, ..Stroke::default() };
            let mut paint = paint(colour);
            paint.shader.apply_opacity(opacity);
            self.0.stroke_path(&path, &paint, &stroke, scaled(), None);
        }
    }

    fn image(&mut self, frame: &Frame, image: &Image) {
        let pixels = image.pixels();
        let (width, height) = (image.width as u32, image.height() as u32);
        let source = PixmapRef::from_bytes(pixels.as_flattened(), width, height);
        let area = Rect::from_xywh(frame.left, frame.top, frame.width, frame.height);
        let Some((source, area)) = source.zip(area) else { return };
        let place = Transform::from_translate(frame.left, frame.top)
            .pre_scale(frame.width / width as f32, frame.height / height as f32);
        let shader = Pattern::new(source, SpreadMode::Pad, FilterQuality::Bilinear, 1.0, place);
        let paint = Paint { shader, anti_alias: false, ..Paint::default() };
        self.0.fill_rect(area, &paint, scaled(), None);
    }

    fn text(&mut self, Text { label, origin: [x, y], size, colour, turned }: &Text) {
        let angle = if *turned { -90.0 } else { 0.0 };
        let line = scaled().pre_translate(*x, *y).pre_rotate(angle).pre_scale(*size, *size);
        for placed in label.letters() {
            let scale = placed.scale / UNITS_IN_AN_EM;
            let transform = line.pre_translate(placed.start, -placed.rise).pre_scale(scale, scale);
            self.fill(placed.glyph.outline(), *colour, transform);
        }
    }
}
