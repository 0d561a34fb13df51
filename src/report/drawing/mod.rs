//! A picture as a list of marks, which becomes a PNG or an SVG file. Lengths are CSS pixels, from the top left.

mod font;
mod label;
mod png;
mod svg;

pub use self::label::Label;

pub type Point = [f32; 2];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub const fn hex(code: u32) -> Self {
        let [_, red, green, blue] = code.to_be_bytes();
        Colour([red, green, blue])
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Frame {
    pub left: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

impl Frame {
    pub fn right(&self) -> f32 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f32 {
        self.top + self.height
    }

    /// The point at these fractions across and up.
    pub fn at(&self, across: f32, up: f32) -> Point {
        [self.left + across * self.width, self.bottom() - up * self.height]
    }

    pub fn corners(&self) -> Vec<Point> {
        vec![self.at(0.0, 0.0), self.at(1.0, 0.0), self.at(1.0, 1.0), self.at(0.0, 1.0)]
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Pen {
    pub colour: Colour,
    pub width: f32,
    pub dashed: bool,
}

impl Pen {
    pub const fn solid(colour: Colour, width: f32) -> Self {
        Pen { colour, width, dashed: false }
    }
}

pub struct Image {
    pub width: usize,
    /// Rows from the top. Each is an index into the palette, or [`Image::BLANK`].
    pub cells: Vec<u8>,
    pub palette: [Colour; Image::BLANK as usize],
}

impl Image {
    pub const BLANK: u8 = u8::MAX;

    fn height(&self) -> usize {
        self.cells.len() / self.width
    }
}

pub enum Mark {
    /// Separate runs of joined points.
    Lines(Vec<Vec<Point>>, Pen),
    Outline(Vec<Point>, Pen),
    Polygon(Vec<Point>, Colour),
    Dots {
        centres: Vec<Point>,
        radius: f32,
        colour: Colour,
    },
    Rings {
        centres: Vec<Point>,
        radius: f32,
        colour: Colour,
    },
    Image(Frame, Box<Image>),
    Text(Text),
}

pub struct Text {
    pub label: Label,
    /// Where the baseline starts.
    pub origin: Point,
    pub size: f32,
    pub colour: Colour,
    /// Whether it reads from bottom to top.
    pub turned: bool,
}

pub struct Drawing {
    pub width: f32,
    pub height: f32,
    pub marks: Vec<Mark>,
}

/// Text as it may stand in HTML or XML, between tags or in an attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\n' | '\t' => escaped.push(letter),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(letter),
        }
    }
    escaped
}
