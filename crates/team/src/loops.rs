//! Loops over independent items.

use crate::{Queue, SharedSlice, fork, workers};

/// How many shares to cut work into, when `useful` of them are worth a thread each: the most that is a power of two,
/// so that the halves of long and of short loops go to the same threads. It does not depend on the thread count.
#[inline]
pub fn shares(useful: usize) -> usize {
    1 << useful.max(1).ilog2()
}

/// Calls `work` with each number below `count`. A thread gets consecutive ones. One that has finished helps
/// the others, but leaves each its last, whose data is in that thread's cache.
#[inline]
pub fn for_each(count: usize, work: impl Fn(usize) + Sync) {
    match workers(count) {
        1 => (0..count).for_each(work),
        workers => share_out(workers, count, 1, &work),
    }
}

fn share_out(workers: usize, count: usize, spared: usize, work: &(dyn Fn(usize) + Sync)) {
    if workers == count {
        return fork(workers, work);
    }
    let mut queue = Queue::default();
    queue.share_evenly(workers, count, spared);
    let queue = &queue;
    fork(workers, &move |worker| std::iter::from_fn(|| queue.claim(worker)).for_each(work));
}

/// Hands `work` each item with its number.
#[inline]
pub fn for_each_mut<T: Send>(items: &mut [T], work: impl Fn(usize, &mut T) + Sync) {
    for_chunks(items, 1, move |number, item| work(number, &mut item[0]));
}

/// Hands `work` each item, when that takes so long that no thread should wait while one is left.
pub fn for_each_long<T: Send>(items: &mut [T], work: impl Fn(&mut T) + Sync) {
    let count = items.len();
    let items = SharedSlice::new(items);
    // SAFETY: each number is handed out once.
    share_out(workers(count), count, 0, &|number| work(unsafe { &mut items.write(number, 1)[0] }));
}

/// Hands `work` the items in chunks of `size`, each with the number of its first item.
#[inline]
pub fn for_chunks<T: Send>(items: &mut [T], size: usize, work: impl Fn(usize, &mut [T]) + Sync) {
    for_chunk_pairs(items, size, &mut [(); 0], 0, move |first, chunk, _| work(first, chunk));
}

/// The same, with the `rows` that belong to each chunk: `rows_each` for an item, or for the last what is left.
#[inline]
pub fn for_chunk_pairs<T: Send, U: Send>(
    items: &mut [T],
    size: usize,
    rows: &mut [U],
    rows_each: usize,
    work: impl Fn(usize, &mut [T], &mut [U]) + Sync,
) {
    let item_count = items.len();
    let row_count = rows.len();
    let items = SharedSlice::new(items);
    let rows = SharedSlice::new(rows);
    for_each(item_count.div_ceil(size), move |chunk| {
        let first = chunk * size;
        let count = size.min(item_count - first);
        let first_row = first * rows_each;
        let own_rows = (count * rows_each).min(row_count.saturating_sub(first_row));
        // SAFETY: chunks do not overlap, and each is handed out once.
        unsafe { work(first, items.write(first, count), rows.write(first_row, own_rows)) }
    });
}

/// What `make` gives for each number below `count`. A thread takes at least `grain` of them at a time.
pub fn map<T: Send>(count: usize, grain: usize, make: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut made: Vec<Option<T>> = (0..count).map(|_| None).collect();
    for_chunks(&mut made, grain, |first, chunk| {
        (first..).zip(chunk).for_each(|(number, place)| *place = Some(make(number)));
    });
    made.into_iter().map(|item| item.expect("every chunk has been made")).collect()
}
