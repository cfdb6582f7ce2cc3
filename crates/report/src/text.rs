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

/// A number to four significant digits.
pub(crate) fn number(value: f64) -> String {
    let size = value.abs();
    let text = if value.is_nan() {
        "–".to_owned()
    } else if size == 0.0 {
        "0".to_owned()
    } else if !(1e-4..1e9).contains(&size) {
        format!("{value:.3e}")
    } else if size >= 999.95 {
        format!("{}{}", if value < 0.0 { "-" } else { "" }, thousands(size.round() as usize))
    } else {
        format!("{value:.*}", (3.0 - (size * 1.00005).log10().floor()) as usize)
    };
    text.replace('-', "−")
}

/// A count with its thousands set apart.
pub(crate) fn thousands(count: usize) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", thousands(count / 1000), count % 1000) }
}

/// A count and its noun, as in `1 node` and `2 nodes`.
pub(crate) fn count(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// A quantity's name with its unit, if it has one.
pub(crate) fn with_unit(name: &str, unit: &str) -> String {
    if matches!(unit, "" | "1" | "-") { name.to_owned() } else { format!("{name} ({unit})") }
}

/// A key such as `peak_drift` as words: `Peak drift`.
pub(crate) fn words(key: &str) -> String {
    let mut letters = key.chars().map(|letter| if letter == '_' { ' ' } else { letter });
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_have_four_digits() {
        let shown = [0.012_345_6, -9.999_96, 999.96, -1_234_567.8, 2.5e-7, -0.0].map(number);
        assert_eq!(shown, ["0.01235", "−10.00", "1,000", "−1,234,568", "2.500e−7", "0"]);
    }
}
