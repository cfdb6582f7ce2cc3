//! Numbers as C's `%g` and `%e` write them.

use std::io::Write;

/// Up to so many significant digits, rounding is first tried in floating point.
const FEW_DIGITS: usize = 10;
/// Scaling errs by less than this share, so a number that is further from a tie is rounded rightly.
const SCALING_ERROR: f64 = 1e-13;

/// `%.Ng`, or `%.Ne` if it is `scientific`, for a `precision` of N.
#[derive(Clone, Copy)]
pub struct NumberFormat {
    pub precision: usize,
    pub scientific: bool,
}

impl NumberFormat {
    pub fn write(self, value: f64, text: &mut Vec<u8>) {
        if value.is_nan() {
            return text.extend(b"nan");
        }
        if value.is_sign_negative() {
            text.push(b'-');
        }
        if value.is_infinite() {
            return text.extend(b"inf");
        }
        let count = if self.scientific { self.precision + 1 } else { self.precision.max(1) };
        let start = text.len();
        let exponent = write_digits(value.abs(), count, text);
        let is_fixed = !self.scientific && (-4..count as i32).contains(&exponent);
        let whole_digits = if is_fixed { exponent.max(0) as usize + 1 } else { 1 };
        if is_fixed && exponent < 0 {
            (exponent..0).for_each(|_| text.insert(start, b'0'));
        }
        let point = start + whole_digits;
        while !self.scientific && text.len() > point && text.ends_with(b"0") {
            text.pop();
        }
        if text.len() > point {
            text.insert(point, b'.');
        }
        if !is_fixed {
            text.extend(if exponent < 0 { b"e-" } else { b"e+" });
            let size = exponent.unsigned_abs();
            write_integer(size.into(), if size < 100 { 2 } else { 3 }, text);
        }
    }
}

/// Writes `count` significant digits of a finite `size`, and gives the power of ten of the first.
fn write_digits(size: f64, count: usize, text: &mut Vec<u8>) -> i32 {
    if size == 0.0 {
        write_integer(0, count, text);
        return 0;
    }
    if let Some((digits, exponent)) = rounded(size, count) {
        write_integer(digits, count, text);
        return exponent;
    }
    let mut exact = Vec::new();
    write!(exact, "{size:.*e}", count - 1).expect("memory takes any text");
    let (digits, exponent) = exact.split_at(exact.iter().position(|&byte| byte == b'e').unwrap_or_default());
    text.extend(digits.iter().filter(|byte| byte.is_ascii_digit()));
    String::from_utf8_lossy(&exponent[1..]).parse().unwrap_or_default()
}

/// The significant digits and the power of ten of the first, unless floating point leaves any doubt of them.
fn rounded(size: f64, count: usize) -> Option<(u64, i32)> {
    if count > FEW_DIGITS || !(1e-100..1e100).contains(&size) {
        return None;
    }
    let least = 10u64.pow(count as u32 - 1);
    let power_of_two = (size.to_bits() >> 52) as i32 - 1023;
    // 1233/4096 is just under log₁₀ 2.
    let mut exponent = (power_of_two * 1233) >> 12;
    let mut scaled = size * 10f64.powi(count as i32 - 1 - exponent);
    if scaled >= 10.0 * least as f64 {
        exponent += 1;
        scaled /= 10.0;
    }
    let digits = (scaled + 0.5) as u64;
    let is_near_tie = (scaled - digits as f64).abs() > 0.5 - SCALING_ERROR * scaled;
    (!is_near_tie && scaled >= least as f64 && digits < 10 * least).then_some((digits, exponent))
}

/// With leading zeros, to make `count` digits.
fn write_integer(mut value: u64, count: usize, text: &mut Vec<u8>) {
    let start = text.len();
    text.resize(start + count, b'0');
    for digit in text[start..].iter_mut().rev() {
        *digit += (value % 10) as u8;
        value /= 10;
    }
}
