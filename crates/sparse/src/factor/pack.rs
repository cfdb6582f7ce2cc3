//! Rearranges factorised panels into the form that solves stream.

use honegumi_team::{self as team, Queue, SharedSlice};

use crate::pattern::{Layout, Panel};
use crate::solve::Real;
use crate::solve::shape::{
    Groups, STRIP, TILE, groups, in_triangle, narrow_strip, strip_width, triangle_len,
};

/// The factor entries that make a worker worth waking.
const ENTRIES_PER_WORKER: usize = 100_000;

/// Writes a packed single-precision copy.
pub(super) fn single(layout: &Layout, double: &[f64], single: &mut [f32]) {
    let single = SharedSlice::new(single);
    each_panel(layout, &|index, panel, _| {
        let end = layout.panels.get(index + 1).map_or(layout.single_len, |next| next.single_start);
        // SAFETY: each panel has its own range, and is visited once.
        let packed = unsafe { single.write(panel.single_start, end - panel.single_start) };
        pack(layout, panel, &double[panel.double_start..], packed);
    });
}

/// Packs each panel where it lies.
pub(super) fn in_place(layout: &Layout, double: &mut [f64]) {
    let double = SharedSlice::new(double);
    each_panel(layout, &|index, panel, copy| {
        let end = layout.panels.get(index + 1).map_or(layout.double_len, |next| next.double_start);
        // SAFETY: each panel has its own range, and is visited once.
        let own = unsafe { double.write(panel.double_start, end - panel.double_start) };
        copy.clear();
        copy.extend_from_slice(&own[..panel.width * panel.height]);
        pack(layout, panel, copy, own);
    });
}

/// What to do with a panel, given its index and a workspace.
type Visit<'a> = dyn Fn(usize, &Panel, &mut Vec<f64>) + Sync + 'a;

fn each_panel(layout: &Layout, visit: &Visit) {
    let workers = team::workers(layout.entries / ENTRIES_PER_WORKER);
    let queue = Queue::single(workers, layout.parts.len());
    team::fork(workers, &|worker| {
        let mut workspace = Vec::new();
        while let Some(part) = queue.claim(worker) {
            layout.parts[part]
                .panels
                .clone()
                .for_each(|index| visit(index, &layout.panels[index], &mut workspace));
        }
    });
}

/// Writes a panel that is stored by `columns` in the form that [`shape`](crate::solve::shape) describes.
fn pack<T: Real>(layout: &Layout, panel: &Panel, columns: &[f64], mut packed: &mut [T]) {
    let Panel { width, height, .. } = *panel;
    let side = layout.parts[panel.part].block_size.unwrap_or(height);
    let convert = |entry: f64| T::from_f64(entry).flush();
    let entry = |row: usize, column: usize| {
        if column < width && row < height { convert(columns[column * height + row]) } else { T::default() }
    };
    let mut take =
        |len: usize| packed.split_off_mut(..len).expect("the layout leaves room for a packed panel");
    if panel.is_narrow {
        let strip = narrow_strip(width);
        let triangle = take(triangle_len(strip));
        triangle.fill(T::default());
        for i in 1..width {
            (0..i).for_each(|j| triangle[in_triangle(i, j)] = entry(i, j));
        }
        for run in &layout.runs[panel.runs.clone()] {
            let of_run = |i: usize, j: usize| {
                if i < run.len as usize { entry(run.from as usize + i, j) } else { T::default() }
            };
            for (j, tile) in take(strip * TILE).as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
                *tile = std::array::from_fn(|i| of_run(i, j));
            }
        }
        return;
    }
    for top in (0..height).step_by(side) {
        for column in (0..width).step_by(STRIP) {
            let strip = strip_width(width, column);
            if top == 0 {
                let triangle = take(triangle_len(strip));
                for i in 1..strip {
                    (0..i).for_each(|j| triangle[in_triangle(i, j)] = entry(column + i, column + j));
                }
            }
            let start = top.max(column + strip);
            let Groups { first_row: first, count } = groups(start, height.min(top + side));
            for (group, tiles) in take(count * strip * TILE).chunks_exact_mut(strip * TILE).enumerate() {
                let row = first + group * TILE;
                let whole = row >= start && row + TILE <= height;
                for (j, tile) in (column..).zip(tiles.as_chunks_mut::<TILE>().0) {
                    *tile = if whole && j < width {
                        let source = &columns[j * height + row..][..TILE];
                        std::array::from_fn(|i| convert(source[i]))
                    } else {
                        std::array::from_fn(
                            |i| if row + i < start { T::default() } else { entry(row + i, j) },
                        )
                    };
                }
            }
        }
    }
}
