//! Progress on standard error: a bar on a terminal, and otherwise plain lines that suit a log.

use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

const TICKS: u64 = 1000;
const BETWEEN_REDRAWS: Duration = Duration::from_millis(100);
/// Plain lines start this far apart and thin out as the work goes on.
const BETWEEN_LINES: Duration = Duration::from_secs(5);

/// The progress of one piece of work.
pub struct Progress {
    name: String,
    bar: ProgressBar,
    started: Instant,
    shown: Instant,
    /// When the first fraction was heard, and what it was: resumed work does not start at 0.
    first: Option<(Instant, f64)>,
}

impl Progress {
    pub fn start(name: String) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3} %  {msg:20}");
        let bar = ProgressBar::new(TICKS)
            .with_style(style.expect("the template is valid"))
            .with_prefix(name.clone());
        if bar.is_hidden() {
            eprintln!("{name}: started");
        }
        bar.tick();
        Self { name, bar, started: Instant::now(), shown: Instant::now(), first: None }
    }

    /// Cheap enough to call after every step.
    pub fn advance(&mut self, fraction: f64) {
        let now = Instant::now();
        let (since, from) = *self.first.get_or_insert((now, fraction));
        let waited = now - self.shown;
        if waited < BETWEEN_REDRAWS
            || (self.bar.is_hidden() && waited < BETWEEN_LINES.max((now - since) / 10))
        {
            return;
        }
        self.shown = now;
        let left = (now - since).as_secs_f64() * (1.0 - fraction) / (fraction - from);
        let left = Duration::try_from_secs_f64(left)
            .map_or_else(|_| "time left unknown".into(), |left| format!("{} left", HumanDuration(left)));
        if self.bar.is_hidden() {
            eprintln!("{}: {:.0} %, {left}", self.name, 100.0 * fraction);
        } else {
            self.bar.set_position((fraction * TICKS as f64) as u64);
            self.bar.set_message(left);
        }
    }

    /// Prints a line above the bar.
    pub fn say(&self, line: &str) {
        self.bar.suspend(|| eprintln!("{line}"));
    }

    pub fn finish(self, how: &str) {
        self.bar.finish_and_clear();
        eprintln!("{}: {how} after {:.1} s", self.name, self.started.elapsed().as_secs_f64());
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
