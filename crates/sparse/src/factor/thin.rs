//! Makes the [thinned](crate::solve::thin) form of factorised panels.

use std::array::from_fn;

use honegumi_team as team;

use crate::buffer::advise_huge_pages;
use crate::pattern::{Layout, Panel, Part};
use crate::solve::Real;
use crate::solve::shape::{Groups, STRIP, TILE, groups, in_triangle, strip_width};
use crate::solve::thin::{Group, PanelStart, Thin, Triangle};

/// A group is left out if all its entries are below this.
const NEGLIGIBLE: f64 = 1e-6;

/// The panels of one part.
#[derive(Default)]
struct Piece {
    groups: Vec<Group<f32>>,
    /// Where each strip ends among those.
    strip_ends: Vec<usize>,
    triangles: Vec<Triangle<f32>>,
    panels: Vec<PanelStart>,
}

/// The thinned copy of `values`, which are panels stored by columns.
pub(super) fn thinned(layout: &Layout, values: &[f64]) -> Thin<f32> {
    let piece = |part: &Part| {
        let mut piece = Piece::default();
        for panel in &layout.panels[part.panels.clone()] {
            piece.add(panel, part.block_size.unwrap_or(panel.height), &values[panel.double_start..]);
        }
        piece.groups.shrink_to_fit();
        piece
    };
    let pieces = team::map(layout.parts.len(), 1, |part| piece(&layout.parts[part]));

    let mut thin = Thin { groups: Vec::new(), strips: vec![0], triangles: Vec::new(), panels: Vec::new() };
    thin.groups.reserve_exact(pieces.iter().map(|piece| piece.groups.len()).sum());
    advise_huge_pages(thin.groups.spare_capacity_mut());
    for piece in pieces {
        let groups = thin.groups.len();
        let strips = thin.strips.len() - 1;
        let triangles = thin.triangles.len();
        let shifted =
            |own: &PanelStart| PanelStart { strip: strips + own.strip, triangle: triangles + own.triangle };
        thin.panels.extend(piece.panels.iter().map(shifted));
        thin.strips.extend(piece.strip_ends.iter().map(|end| groups + end));
        thin.triangles.extend(piece.triangles);
        thin.groups.extend(piece.groups);
    }
    thin
}

impl Piece {
    /// Adds a panel that is stored by `columns`, in blocks of `side` rows.
    fn add(&mut self, panel: &Panel, side: usize, columns: &[f64]) {
        let Panel { width, height, .. } = *panel;
        self.panels.push(PanelStart { strip: self.strip_ends.len(), triangle: self.triangles.len() });
        let entry = |row: usize, column: usize| {
            if column < width && row < height { columns[column * height + row] } else { 0.0 }
        };
        for top in (0..height).step_by(side) {
            for column in (0..width).step_by(STRIP) {
                let strip = strip_width(width, column);
                if top == 0 {
                    let mut triangle = Triangle::default();
                    for i in 1..strip {
                        (0..i).for_each(|j| {
                            triangle[in_triangle(i, j)] = (entry(column + i, column + j) as f32).flush()
                        });
                    }
                    self.triangles.push(triangle);
                }
                let start = top.max(column + strip);
                let Groups { first_row, count } = groups(start, height.min(top + side));
                for row in (first_row..).step_by(TILE).take(count) {
                    let is_whole = row >= start && row + TILE <= height && column + STRIP <= width;
                    let mut tiles: [[f64; TILE]; STRIP] = if is_whole {
                        from_fn(|j| {
                            *columns[(column + j) * height + row..].first_chunk().expect("the group is whole")
                        })
                    } else {
                        from_fn(|j| {
                            from_fn(|i| if row + i < start { 0.0 } else { entry(row + i, column + j) })
                        })
                    };
                    self.groups.extend(std::iter::from_fn(|| take_group(&mut tiles, row - top)).take(2));
                }
                self.strip_ends.push(self.groups.len());
            }
        }
    }
}

/// Takes from `tiles` as much as a group can hold, unless they are negligible. What rounding leaves of large entries
/// makes a second group on the same rows.
#[inline]
fn take_group(tiles: &mut [[f64; TILE]; STRIP], row: usize) -> Option<Group<f32>> {
    /// Adding this leaves the nearest whole number in the lowest bits of a double.
    const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let by_row = tiles.iter().fold([0.0; TILE], |sizes, tile| from_fn(|i| larger(tile[i].abs(), sizes[i])));
    let largest = by_row.into_iter().fold(0.0, larger);
    if largest < NEGLIGIBLE {
        return None;
    }
    let scale = (largest / f64::from(i16::MAX - 1)) as f32;
    let per_step = 1.0 / f64::from(scale);
    let mut columns = [[0; TILE]; STRIP];
    for (whole, entry) in columns.as_flattened_mut().iter_mut().zip(tiles.as_flattened_mut()) {
        let shifted = *entry * per_step + ROUNDER;
        *whole = shifted.to_bits() as i16;
        *entry -= (shifted - ROUNDER) * f64::from(scale);
    }
    Some(Group { columns, scale, row: row as u32 })
}
