//! How many runs fit in memory.

use std::fs::read_to_string;

use honegumi_analysis::Analysis;
use honegumi_text::{Diagnostic, Origin};

use crate::Study;

/// What a run's writer takes besides its analysis: its blocks of rows and HDF5's caches.
const WRITER_BYTES: u64 = 6 << 20;
/// The budget where the system says nothing.
const FALLBACK_BYTES: u64 = 2 << 30;

/// The number of runs that `budget` allows side by side, from 1 to `most`.
pub fn width(budget: u64, bytes_per_run: usize, most: usize) -> usize {
    (budget / (bytes_per_run as u64 + WRITER_BYTES)).min(most as u64).max(1) as usize
}

/// Refuses a budget that the user gave and that even one run would break.
pub fn check_budget(budget: Option<u64>, study: &Study, analysis: &Analysis) -> Result<(), Diagnostic> {
    let needed = analysis.bytes_per_run() as u64 + WRITER_BYTES;
    if budget.is_none_or(|budget| budget >= needed) {
        return Ok(());
    }
    let remedy = format!("give at least {}M, or leave it out", needed.div_ceil(1 << 20));
    Err(Origin::file(&study.files[0]).error("`--memory` is less than one run of this study needs", remedy))
}

/// Half of the least of: free memory, the control group's limit and the Slurm allocation.
pub fn default_budget() -> u64 {
    let limits = [free(), control_group(), allocation()];
    limits.into_iter().flatten().min().map_or(FALLBACK_BYTES, |bytes| bytes / 2)
}

fn free() -> Option<u64> {
    let text = read_to_string("/proc/meminfo").ok()?;
    let line = text.lines().find_map(|line| line.strip_prefix("MemAvailable:"))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? << 10)
}

fn control_group() -> Option<u64> {
    let text = read_to_string("/proc/self/cgroup").ok()?;
    let group = std::path::Path::new(text.lines().find_map(|line| line.strip_prefix("0::/"))?);
    let limit =
        |group| read_to_string(std::path::Path::new("/sys/fs/cgroup").join(group).join("memory.max")).ok();
    group.ancestors().filter_map(|group| limit(group)?.trim().parse().ok()).min()
}

fn allocation() -> Option<u64> {
    let number = |name| std::env::var(name).ok()?.parse::<u64>().ok().filter(|&number| number > 0);
    let by_processor = || number("SLURM_MEM_PER_CPU")?.checked_mul(number("SLURM_CPUS_ON_NODE")?);
    number("SLURM_MEM_PER_NODE").or_else(by_processor)?.checked_mul(1 << 20)
}

#[test]
fn the_budget_limits_the_width() {
    let widths = [0, 250 << 20, u64::MAX].map(|budget| width(budget, 94 << 20, 16));
    assert_eq!(widths, [1, 2, 16]);
}
