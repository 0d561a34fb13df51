//! A drawing as vectors. Letters are outlines, so a viewer needs no font. Each mark has a line of its own.

use std::collections::BTreeSet;
use std::fmt::{self, Write};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use tiny_skia::PathSegment;

use super::font::{Glyph, UNITS_IN_AN_EM};
use super::{Colour, Drawing, Frame, Mark, Pen, Point, Text, escape};
use crate::report::tuning::{DASH, RING_WIDTH, SVG_STEPS};

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl Drawing {
    pub fn to_svg(&self) -> String {
        let mut writer = Writer::default();
        let body = self.marks.iter().try_for_each(|mark| writer.mark(mark));
        body.expect("writing to memory cannot fail");
        let glyphs: String = writer.glyphs.iter().map(|&glyph| definition(glyph)).collect();
        let (width, height, body) = (self.width.ceil(), self.height.ceil(), writer.body);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" height="{height}" viewBox="0 0 {width} {height}" stroke-linejoin="bevel">
<defs>
{glyphs}</defs>
<rect width="{width}" height="{height}" fill="#fff"/>
{body}</svg>
"##
        )
    }
}

fn definition(glyph: Glyph) -> String {
    let command = |segment| match segment {
        PathSegment::MoveTo(p) => format!("M{} {}", p.x, p.y),
        PathSegment::LineTo(p) => format!("L{} {}", p.x, p.y),
        PathSegment::QuadTo(a, p) => format!("Q{} {} {} {}", a.x, a.y, p.x, p.y),
        PathSegment::CubicTo(a, b, p) => {
            format!("C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, p.x, p.y)
        }
        PathSegment::Close => "Z".to_owned(),
    };
    let path: String =
        glyph.outline().iter().flat_map(|path| path.segments()).map(command).collect();
    format!("<path id=\"{}\" d=\"{path}\"/>\n", glyph.name())
}

/// A point rounded so that it prints with few digits.
fn short(point: &Point) -> Point {
    point.map(|length| (SVG_STEPS * length).round() / SVG_STEPS)
}

fn joined(points: &[Point]) -> String {
    let pairs: Vec<String> = points.iter().map(short).map(|[x, y]| format!("{x} {y}")).collect();
    format!("M{}", pairs.join(" "))
}

#[derive(Default)]
struct Writer {
    body: String,
    glyphs: BTreeSet<Glyph>,
}

impl Writer {
    fn mark(&mut self, mark: &Mark) -> fmt::Result {
        match mark {
            Mark::Lines(runs, pen) => {
                self.stroke(&runs.iter().map(|run| joined(run)).collect::<String>(), pen)
            }
            Mark::Outline(points, pen) => self.stroke(&(joined(points) + "Z"), pen),
            Mark::Area(runs, colour) => {
                let path: String = runs.iter().map(|run| joined(run) + "Z").collect();
                writeln!(self.body, r#"<path fill="{colour}" fill-rule="evenodd" d="{path}"/>"#)
            }
            Mark::Dots { centres, radius, colour } => {
                // A stub of line with round ends is a dot, in a third of a circle's bytes.
                let stubs: String = centres.iter().map(|&at| joined(&[at]) + "h.01").collect();
                let style = format!(r#"stroke="{colour}" stroke-width="{}""#, 2.0 * radius);
                writeln!(self.body, r#"<path {style} stroke-linecap="round" d="{stubs}"/>"#)
            }
            Mark::Rings { centres, radius, colour } => {
                write!(
                    self.body,
                    r#"<g fill="none" stroke="{colour}" stroke-width="{RING_WIDTH}">"#
                )?;
                for [x, y] in centres.iter().map(short) {
                    write!(self.body, r#"<circle cx="{x}" cy="{y}" r="{radius}"/>"#)?;
                }
                writeln!(self.body, "</g>")
            }
            Mark::Image(Frame { left, top, width, height }, image) => writeln!(
                self.body,
                r#"<image x="{left}" y="{top}" width="{width}" height="{height}" preserveAspectRatio="none" xlink:href="data:image/png;base64,{}"/>"#,
                STANDARD.encode(image.to_png())
            ),
            Mark::Text(text) => self.text(text),
        }
    }

    fn stroke(&mut self, path: &str, Pen { colour, width, dashed, opacity }: &Pen) -> fmt::Result {
        write!(self.body, r#"<path fill="none" stroke="{colour}" stroke-width="{width}""#)?;
        if *opacity < 1.0 {
            write!(self.body, r#" stroke-opacity="{opacity}""#)?;
        }
        if *dashed {
            let [dash, gap] = short(&DASH.map(|length| length * width));
            write!(self.body, r#" stroke-dasharray="{dash} {gap}""#)?;
        }
        writeln!(self.body, r#" d="{path}"/>"#)
    }

    fn text(&mut self, Text { label, origin, size, colour, turned }: &Text) -> fmt::Result {
        let ([x, y], turn) = (short(origin), if *turned { " rotate(-90)" } else { "" });
        write!(
            self.body,
            r#"<g aria-label="{}" fill="{colour}" transform="translate({x} {y}){turn} scale({})">"#,
            escape(&label.to_string()),
            size / UNITS_IN_AN_EM
        )?;
        for placed in label.letters().filter(|placed| placed.letter != ' ') {
            let units = |ems: f32| (ems * UNITS_IN_AN_EM).round();
            let (x, y, scale) = (units(placed.start), 0.0 - units(placed.rise), placed.scale);
            if placed.glyph == Glyph::MISSING {
                // The viewer's own fonts may have it.
                let (size, letter) = (units(scale), escape(&placed.letter.to_string()));
                write!(self.body, r#"<text x="{x}" y="{y}" font-size="{size}">{letter}</text>"#)?;
                continue;
            }
            self.glyphs.insert(placed.glyph);
            write!(self.body, r##"<use xlink:href="#{}" "##, placed.glyph.name())?;
            if scale == 1.0 {
                write!(self.body, r#"x="{x}"/>"#)?;
            } else {
                write!(self.body, r#"transform="translate({x} {y}) scale({scale})"/>"#)?;
            }
        }
        writeln!(self.body, "</g>")
    }
}
