//! A film as part of the page: a picture, a slider, and the frames that a script puts in the picture.

use std::collections::HashMap;

use rayon::prelude::*;

use super::drawing::escape;
use super::markup::{prose, svg_address};
use super::plots::Film;

pub const SCRIPT: &str = include_str!("film.js");
/// A browser runs the script only if this is its digest: `openssl dgst -sha256 -binary film.js | base64`.
pub const SCRIPT_DIGEST: &str = "s3FIH70TyJB0Ag4s82T4Mk53n7o5JtvoD50mPwLVVMw=";

/// It starts at the middle frame, which shows without the script too.
pub fn player(Film { caption, variable, frames }: &Film) -> String {
    let pictures: Vec<String> =
        frames.par_iter().map(|(_, figure)| figure.draw().to_svg()).collect();
    // Most lines of an SVG, such as its axes and letters, are the same in every frame and are kept once.
    let (mut lines, mut numbers) = (Vec::new(), HashMap::new());
    let mut number = |line| {
        *numbers.entry(line).or_insert_with(|| {
            lines.push(line);
            lines.len() - 1
        })
    };
    let numbered: Vec<Vec<usize>> =
        pictures.iter().map(|svg| svg.lines().map(&mut number).collect()).collect();
    let places: Vec<&String> = frames.iter().map(|(place, _)| place).collect();
    let data = serde_json::json!({ "lines": lines, "frames": numbered, "places": places });
    let (first, last) = (frames.len() / 2, frames.len() - 1);
    format!(
        r#"<figure class="film">
<img alt="{alternative}" src="{picture}">
<div class="controls"><button type="button" disabled>Play</button><input type="range" max="{last}" value="{first}" aria-label="{variable}" autocomplete="off" disabled><output>{place}</output></div>
<figcaption>{caption}</figcaption>
<script type="application/json">{data}</script>
</figure>
"#,
        alternative = escape(&caption.replace('`', "")),
        picture = svg_address(pictures[first].as_bytes()),
        variable = escape(variable),
        place = escape(places[first]),
        caption = prose(caption),
        // No tag may seem to start within the element.
        data = data.to_string().replace('<', "\\u003c"),
    )
}
