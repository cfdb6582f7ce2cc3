//! Reading a history by slices, so that memory does not grow with its size.

use honegumi_model::results::Layout;
use honegumi_store::Results;

use super::Read;

/// The most values read at once, unless one row has more.
const SLICE: usize = 1 << 20;

pub(crate) struct History<'a> {
    pub(super) results: &'a Results,
    pub layout: Layout,
    /// The indices of the entities that it holds.
    pub written: Vec<usize>,
    /// The number of such entities in the model.
    pub(super) all: usize,
    /// The number of values for each.
    pub(super) each: usize,
}

impl History<'_> {
    /// Whether it holds every entity of the model.
    pub fn is_whole(&self) -> bool {
        self.written.len() == self.all
    }

    /// One row for the whole model, with NaN for the entities that were not written.
    pub fn row(&self, row: usize) -> Read<Vec<f64>> {
        let values = self.results.rows(&self.layout.path, row..row + 1)?;
        let mut whole = vec![f64::NAN; self.all * self.each];
        for (&entity, values) in self.written.iter().zip(values.chunks(self.each)) {
            whole[entity * self.each..][..self.each].copy_from_slice(values);
        }
        Ok(whole)
    }

    /// Every row's value of each wanted entity and component, in one pass; NaN where it was not written.
    pub fn columns(&self, wanted: &[(usize, usize)]) -> Read<Vec<Vec<f64>>> {
        let place = |&(entity, component): &(usize, usize)| {
            self.written.iter().position(|&other| other == entity).map(|entry| entry * self.each + component)
        };
        let places: Vec<_> = wanted.iter().map(place).collect();
        let (rows, width) = (self.layout.shape[0], self.written.len() * self.each);
        let mut columns = vec![Vec::with_capacity(rows); wanted.len()];
        let step = (SLICE / width).max(1);
        for first in (0..rows).step_by(step).filter(|_| !wanted.is_empty()) {
            let slice = self.results.rows(&self.layout.path, first..rows.min(first + step))?;
            for (column, place) in columns.iter_mut().zip(&places) {
                column.extend(slice.chunks(width).map(|row| place.map_or(f64::NAN, |place| row[place])));
            }
        }
        Ok(columns)
    }

    /// Every row's values of all components of one entity.
    pub fn components(&self, entity: usize) -> Read<Vec<Vec<f64>>> {
        self.columns(&(0..self.each).map(|component| (entity, component)).collect::<Vec<_>>())
    }
}
