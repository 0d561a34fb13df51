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

    /// Halfway to white.
    pub fn paler(self) -> Self {
        Colour(self.0.map(|part| part.midpoint(u8::MAX)))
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
    pub opacity: f32,
}

impl Pen {
    pub const fn solid(colour: Colour, width: f32) -> Self {
        Pen { colour, width, dashed: false, opacity: 1.0 }
    }
}

/// The surface of a solid where it has no value.
const UNPAINTED: Colour = Colour::hex(0xeceff2);

pub struct Image {
    pub width: usize,
    /// Rows from the top. Each is an index into the palette, or [`Image::BLANK`].
    pub cells: Vec<u8>,
    pub palette: [Colour; Image::BLANK as usize],
    /// How brightly each cell is lit, from 0 to 1, if the image is of a solid. A blank cell is then grey.
    pub light: Option<Vec<f32>>,
}

impl Image {
    pub const BLANK: u8 = u8::MAX;

    fn height(&self) -> usize {
        self.cells.len() / self.width
    }

    fn pixels(&self) -> Vec<[u8; 4]> {
        let pixel = |(index, &cell): (usize, &u8)| {
            let light = self.light.as_ref().map(|light| light[index]);
            let [red, green, blue] = match (self.palette.get(usize::from(cell)), light) {
                (None, None) => return [0; 4],
                (Some(colour), None) => colour.0,
                (colour, Some(light)) => {
                    colour.unwrap_or(&UNPAINTED).0.map(|part| (light * f32::from(part)) as u8)
                }
            };
            [red, green, blue, u8::MAX]
        };
        self.cells.iter().enumerate().map(pixel).collect()
    }
}

pub enum Mark {
    /// Separate runs of joined points.
    Lines(Vec<Vec<Point>>, Pen),
    Outline(Vec<Point>, Pen),
    /// Whatever is within an odd number of these closed runs of points.
    Area(Vec<Vec<Point>>, Colour),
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
