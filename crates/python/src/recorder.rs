//! The rows of a script's recorder, as OpenSees lays them out.

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::digits::NumberFormat;

/// The bytes around and between the numbers of a row.
#[derive(FromPyObject)]
pub struct Layout {
    start: Vec<u8>,
    separator: Vec<u8>,
    end: Vec<u8>,
    /// `None` for the eight bytes of each number.
    precision: Option<u8>,
    scientific: bool,
}

/// The least time between two rows, and the share of it that is allowed for rounding.
#[derive(FromPyObject)]
pub struct Interval {
    time: f64,
    tolerance: f64,
}

#[derive(Clone, Copy)]
struct Extreme {
    time: f64,
    value: f64,
}

/// The least value of a column, its greatest, and its greatest size.
type Extremes = [Extreme; 3];

/// Hands each row to Python's `write`. An envelope keeps their extremes instead, until they are asked for.
#[pyclass(module = "honegumi._native")]
pub struct Recorder {
    write: Py<PyAny>,
    layout: Layout,
    with_time: bool,
    interval: Interval,
    next_time: f64,
    is_envelope: bool,
    /// `None` until an envelope has taken a row.
    extremes: Option<Vec<Extremes>>,
    row: Vec<u8>,
}

impl Recorder {
    pub fn is_due(&self, time: f64) -> bool {
        self.interval.time == 0.0 || time - self.next_time >= -self.interval.tolerance * self.interval.time
    }

    pub fn take(&mut self, py: Python<'_>, time: f64, values: &[f64]) -> PyResult<()> {
        self.next_time = time + self.interval.time;
        if !self.is_envelope {
            return self
                .write_row(py, self.with_time.then_some(time).into_iter().chain(values.iter().copied()));
        }
        let start = [f64::INFINITY, f64::NEG_INFINITY, -1.0].map(|value| Extreme { time, value });
        let extremes = self.extremes.get_or_insert_with(|| vec![start; values.len()]);
        for (&value, [least, greatest, largest]) in values.iter().zip(extremes) {
            if value < least.value {
                *least = Extreme { time, value };
            }
            if value > greatest.value {
                *greatest = Extreme { time, value };
            }
            if value.abs() > largest.value {
                *largest = Extreme { time, value: value.abs() };
            }
        }
        Ok(())
    }

    fn write_row(&mut self, py: Python<'_>, values: impl Iterator<Item = f64>) -> PyResult<()> {
        let Layout { start, separator, end, precision, scientific } = &self.layout;
        let format =
            precision.map(|precision| NumberFormat { precision: precision.into(), scientific: *scientific });
        self.row.clone_from(start);
        for (column, value) in values.enumerate() {
            if column > 0 {
                self.row.extend_from_slice(separator);
            }
            match format {
                Some(format) => format.write(value, &mut self.row),
                None => self.row.extend(value.to_ne_bytes()),
            }
        }
        self.row.extend_from_slice(end);
        self.write.call1(py, (PyBytes::new(py, &self.row),)).map(drop)
    }
}

#[pymethods]
impl Recorder {
    #[new]
    fn new(write: Py<PyAny>, layout: Layout, with_time: bool, interval: Interval, is_envelope: bool) -> Self {
        Self {
            write,
            layout,
            with_time,
            interval,
            next_time: 0.0,
            is_envelope,
            extremes: None,
            row: Vec::new(),
        }
    }

    fn restart(&mut self) {
        self.next_time = 0.0;
        self.extremes = None;
    }

    /// Writes three rows: the least values, the greatest, and the greatest sizes, each after its time if asked.
    fn write_extremes(&mut self, py: Python<'_>) -> PyResult<()> {
        let Some(extremes) = self.extremes.clone() else { return Ok(()) };
        let first = usize::from(!self.with_time);
        (0..3).try_for_each(|kind| {
            let numbers = |column: &Extremes| [column[kind].time, column[kind].value].into_iter().skip(first);
            self.write_row(py, extremes.iter().flat_map(numbers))
        })
    }
}
