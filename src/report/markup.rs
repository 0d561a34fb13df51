//! Pieces of HTML, in which whatever a user wrote is escaped.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::drawing::escape;

/// An address that holds the picture itself.
pub fn svg_address(svg: &[u8]) -> String {
    format!("data:image/svg+xml;base64,{}", STANDARD.encode(svg))
}

pub fn code(text: &str) -> String {
    format!("<code>{}</code>", escape(text))
}

/// Text in which backquotes mark names.
pub fn prose(text: &str) -> String {
    let part = |(index, part)| if index % 2 == 1 { code(part) } else { escape(part) };
    text.split('`').enumerate().map(part).collect()
}
