//! Pieces of one slice in the hands of several threads.

use std::marker::PhantomData;

/// A slice whose pieces different threads work on.
#[derive(Clone, Copy)]
pub struct SharedSlice<'a, T> {
    start: *mut T,
    len: usize,
    borrow: PhantomData<&'a mut [T]>,
}

// SAFETY: every access is unsafe, and its caller rules out races.
unsafe impl<T: Send> Sync for SharedSlice<'_, T> {}

impl<'a, T> SharedSlice<'a, T> {
    /// Borrows `slice` for its pieces to be handed out.
    pub fn new(slice: &'a mut [T]) -> Self {
        Self { start: slice.as_mut_ptr(), len: slice.len(), borrow: PhantomData }
    }

    /// The address of `len` items from `start`, which are checked to exist.
    #[inline(always)]
    pub fn at(&self, start: usize, len: usize) -> *mut T {
        assert!(start + len <= self.len);
        self.start.wrapping_add(start)
    }

    /// Some items, to read.
    ///
    /// # Safety
    /// Nobody may write these items while the result lives.
    #[inline(always)]
    pub unsafe fn read(&self, start: usize, len: usize) -> &'a [T]
    where
        T: Sync,
    {
        unsafe { std::slice::from_raw_parts(self.at(start, len), len) }
    }

    /// Some items, to change.
    ///
    /// # Safety
    /// Nobody else may read or write these items while the result lives.
    #[inline(always)]
    pub unsafe fn write(&self, start: usize, len: usize) -> &'a mut [T] {
        unsafe { std::slice::from_raw_parts_mut(self.at(start, len), len) }
    }
}
