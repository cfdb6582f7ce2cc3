//! The packed form of a panel, which a sweep reads once from end to end.
//!
//! A panel is a trapezoid, followed in a divided part by rectangles. Each is a series of strips of six columns
//! (the last may have three), filled out with zero columns. A strip is a series of groups, one for each eight rows,
//! and a group holds a tile of those rows for each column. In a trapezoid a strip starts with the strict
//! triangle of its own rows, and its groups start with the one that holds the next row. The zeros that fill out
//! tiles are the only ones stored.
//!
//! A *narrow* panel is one strip in an undivided part. Its groups follow its runs, not every eighth row, so it works
//! straight on its part's segment, without gathering its rows.

/// The rows in a tile.
pub(crate) const TILE: usize = 8;
/// The columns in a strip: those of a node in space.
pub(crate) const STRIP: usize = 6;
/// The columns in a last strip that needs no more.
pub(crate) const HALF_STRIP: usize = 3;

/// The number of columns in the strip that starts at `column`.
#[inline(always)]
pub(crate) fn strip_width(width: usize, column: usize) -> usize {
    if width - column > HALF_STRIP { STRIP } else { HALF_STRIP }
}

/// The room taken by the triangle of a strip.
#[inline(always)]
pub(crate) const fn triangle_len(strip: usize) -> usize {
    (strip * (strip - 1) / 2).next_multiple_of(TILE)
}

/// The place of an entry in a strip's triangle.
#[inline(always)]
pub(crate) const fn in_triangle(row: usize, column: usize) -> usize {
    row * (row - 1) / 2 + column
}

/// Consecutive groups of a strip.
pub(crate) struct Groups {
    pub first_row: usize,
    pub count: usize,
}

/// The groups that cover rows `start..height`.
#[inline(always)]
pub(crate) fn groups(start: usize, height: usize) -> Groups {
    let count = if start < height { height.div_ceil(TILE) - start / TILE } else { 0 };
    Groups { first_row: start / TILE * TILE, count }
}

pub(crate) fn trapezoid_len(width: usize, height: usize) -> usize {
    let strip_len = |column| {
        let strip = strip_width(width, column);
        triangle_len(strip) + strip * TILE * groups(column + strip, height).count
    };
    (0..width).step_by(STRIP).map(strip_len).sum()
}

#[inline(always)]
pub(crate) fn rectangle_len(width: usize, height: usize) -> usize {
    width.next_multiple_of(HALF_STRIP) * height.next_multiple_of(TILE)
}

/// The number of columns in the strip of a narrow panel. Springs on doubled nodes make thousands with one or two.
#[inline(always)]
pub(crate) fn narrow_strip(width: usize) -> usize {
    if width > HALF_STRIP { STRIP } else { width }
}

pub(crate) fn narrow_len(width: usize, runs: usize) -> usize {
    let strip = narrow_strip(width);
    triangle_len(strip) + strip * TILE * runs
}
