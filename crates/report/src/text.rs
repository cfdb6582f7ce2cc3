//! Text and numbers as they are shown to a reader.

/// Makes any text safe as the content or a quoted attribute of an HTML or SVG element.
pub(crate) fn escape(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            // XML has no way to write these.
            '\u{fffe}' | '\u{ffff}' => safe.push(char::REPLACEMENT_CHARACTER),
            _ if character.is_control() && !matches!(character, '\n' | '\t') => safe.push(' '),
            _ => safe.push(character),
        }
    }
    safe
}
