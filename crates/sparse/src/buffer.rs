//! Aligned storage for numbers that are streamed.

use std::ops::{Deref, DerefMut};

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// Zero-initialised numbers that start on a cache line and, when many, lie in huge pages.
#[derive(Default)]
pub(crate) struct Buffer<T> {
    storage: Vec<T>,
    start: usize,
    len: usize,
}

impl<T: Copy + Default> Buffer<T> {
    /// Makes room for at least `len` numbers. Growing discards the contents.
    pub fn reserve(&mut self, len: usize) {
        if len <= self.len {
            return;
        }
        *self = Self::default();
        let huge = len * size_of::<T>() >= HUGE_PAGE;
        let alignment = if huge { HUGE_PAGE } else { CACHE_LINE };
        let unit = alignment / size_of::<T>();
        self.storage = vec![T::default(); len.next_multiple_of(unit) + unit];
        self.start = self.storage.as_ptr().addr().wrapping_neg() % alignment / size_of::<T>();
        self.len = len;
        #[cfg(target_os = "linux")]
        if huge {
            let pages = &mut self.storage[self.start..][..len.next_multiple_of(unit)];
            // SAFETY: the range is ours, and the advice leaves its contents alone. A refusal costs only speed.
            unsafe { libc::madvise(pages.as_mut_ptr().cast(), size_of_val(pages), libc::MADV_HUGEPAGE) };
        }
    }
}

impl<T: Copy + Default> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        let mut copy = Self::default();
        copy.reserve(self.len);
        copy.copy_from_slice(self);
        copy
    }
}

impl<T> std::fmt::Debug for Buffer<T> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "[{} numbers]", self.len)
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.storage[self.start..][..self.len]
    }
}

impl<T> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.storage[self.start..][..self.len]
    }
}
