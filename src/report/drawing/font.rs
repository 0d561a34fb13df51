//! The font that is built in, so that a plot looks the same everywhere.

use std::sync::LazyLock;

use tiny_skia::{Path, PathBuilder};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

pub const UNITS_IN_AN_EM: f32 = 2048.0;

/// Upright, then italic.
static FACES: LazyLock<[Face<'static>; 2]> = LazyLock::new(|| {
    let files: [&[u8]; 2] =
        [include_bytes!("fonts/Arimo-Regular.ttf"), include_bytes!("fonts/Arimo-Italic.ttf")];
    files.map(|file| Face::parse(file, 0).expect("the built-in font is sound"))
});

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Glyph {
    face: usize,
    id: GlyphId,
}

impl Glyph {
    /// The box that stands for a letter that the font lacks.
    pub const MISSING: Glyph = Glyph { face: 0, id: GlyphId(0) };

    pub fn of(letter: char, italic: bool) -> Self {
        let face = usize::from(italic);
        FACES[face].glyph_index(letter).map_or(Glyph::MISSING, |id| Glyph { face, id })
    }

    /// In ems. A missing letter is most likely an ideograph, which is square.
    pub fn advance(self) -> f32 {
        let units = FACES[self.face].glyph_hor_advance(self.id).filter(|_| self != Glyph::MISSING);
        units.map_or(1.0, |units| f32::from(units) / UNITS_IN_AN_EM)
    }

    /// In the font's units, with y downwards. A space has none.
    pub fn outline(self) -> Option<Path> {
        let mut tracer = Tracer(PathBuilder::new());
        FACES[self.face].outline_glyph(self.id, &mut tracer)?;
        tracer.0.finish()
    }

    pub fn name(self) -> String {
        format!("g{}-{}", self.face, self.id.0)
    }
}

struct Tracer(PathBuilder);

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, -y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, -y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, -y1, x, -y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, -y1, x2, -y2, x, -y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
