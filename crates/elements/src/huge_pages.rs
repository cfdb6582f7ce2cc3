//! Moves state that lies in many small allocations into huge pages.
//!
//! A sweep over the fibres of a building crosses more ordinary pages than the processor can keep addresses for.

const HUGE_PAGE: usize = 2 << 20;
/// Less state than this gains nothing.
const LEAST_BYTES: usize = 4 * HUGE_PAGE;

/// Remembers that some state has been moved. A copy lies elsewhere, so it forgets.
#[derive(Default)]
pub(crate) struct HugePages {
    is_done: bool,
}

impl Clone for HugePages {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl HugePages {
    /// Asks, once, for each huge page that the `lists` fill to a fair part. Their addresses and contents stay the same.
    pub fn gather<'a, T: 'a>(&mut self, lists: impl Iterator<Item = &'a [T]>) {
        if std::mem::replace(&mut self.is_done, true) {
            return;
        }
        let mut bytes_in_page = std::collections::BTreeMap::<usize, usize>::new();
        for list in lists {
            *bytes_in_page.entry(list.as_ptr().addr() / HUGE_PAGE).or_default() += size_of_val(list);
        }
        if bytes_in_page.values().sum::<usize>() < LEAST_BYTES {
            return;
        }
        let filled = bytes_in_page.into_iter().filter(|&(_, bytes)| bytes >= HUGE_PAGE / 4);
        filled.for_each(|(page, _)| collapse(page * HUGE_PAGE));
    }
}

/// Linux does it from 6.1 on.
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), allow(unused_variables))]
fn collapse(start: usize) {
    // SAFETY: the advice changes no contents, whoever owns them. A refusal costs only speed.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::madvise(std::ptr::without_provenance_mut(start), HUGE_PAGE, libc::MADV_COLLAPSE);
    }
}
