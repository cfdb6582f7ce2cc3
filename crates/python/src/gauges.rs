//! A script's responses, each a weighted sum of a simulation's quantities, planned once and read in bulk.

use std::collections::HashMap;

use honegumi::Error;
use pyo3::prelude::*;

use crate::errors::misuse;
use crate::recorder::Recorder;
use crate::simulation::{NodalQuery, Simulation, nodal_query};
use crate::threads::here;

/// A quantity of a row of a table. The table `nodes` has the nodal ones, and `given` those that Python supplies.
#[derive(Clone, FromPyObject, PartialEq, Eq, Hash)]
pub struct SourceName(String, i64, String);

/// A source, a place among its values, and a weight.
#[derive(FromPyObject)]
pub struct TermPlan(SourceName, usize, f64);

/// Terms, and a constant to add them to.
#[derive(FromPyObject)]
pub struct ColumnPlan(Vec<TermPlan>, f64);

enum Source {
    Node { query: NodalQuery, id: i64 },
    Element(SourceName),
    Given,
}

struct Term {
    source: usize,
    place: usize,
    weight: f64,
}

struct Column {
    terms: Vec<Term>,
    constant: f64,
}

/// Rows of columns. A source is read once for all the rows that need it, and not at all if none of those is due.
#[pyclass(frozen, module = "honegumi._native")]
pub struct Gauges {
    sources: Vec<Source>,
    rows: Vec<Vec<Column>>,
}

impl Source {
    fn named(name: SourceName) -> PyResult<Self> {
        Ok(match name.0.as_str() {
            "nodes" => Self::Node { query: nodal_query(&name.2)?, id: name.1 },
            "given" => Self::Given,
            _ => Self::Element(name),
        })
    }
}

/// One state of a simulation, and the values of those sources that have been read in it.
struct Readings<'a> {
    live: Option<&'a honegumi::Simulation>,
    given: &'a [f64],
    sources: &'a [Source],
    known: Vec<Option<Vec<f64>>>,
}

impl<'a> Readings<'a> {
    fn new(sources: &'a [Source], simulation: Option<&'a mut Simulation>, given: &'a [f64]) -> Self {
        Self { live: simulation.map(|own| &*own.live()), given, sources, known: vec![None; sources.len()] }
    }

    fn read(&self, source: usize) -> Result<Vec<f64>, Error> {
        let live = || self.live.ok_or_else(|| Error::Usage("there is no simulation to read".into()));
        match &self.sources[source] {
            Source::Node { query, id } => query(live()?, *id).map(Vec::from),
            Source::Element(SourceName(table, id, quantity)) => live()?.element(table, *id, quantity),
            Source::Given => Ok(self.given.to_vec()),
        }
    }

    fn append(&mut self, row: &[Column], values: &mut Vec<f64>) -> Result<(), Error> {
        for column in row {
            let mut sum = column.constant;
            for &Term { source, place, weight } in &column.terms {
                if self.known[source].is_none() {
                    self.known[source] = Some(self.read(source)?);
                }
                let Some(value) = self.known[source].as_ref().and_then(|values| values.get(place)) else {
                    return Err(Error::Usage(format!("a quantity has no component {place}")));
                };
                sum += weight * value;
            }
            values.push(sum);
        }
        Ok(())
    }
}

#[pymethods]
impl Gauges {
    #[new]
    fn new(rows: Vec<Vec<ColumnPlan>>) -> PyResult<Self> {
        let mut names = Vec::new();
        let mut numbers = HashMap::new();
        let mut term = |TermPlan(name, place, weight)| {
            let source = *numbers.entry(name).or_insert_with_key(|name: &SourceName| {
                names.push(name.clone());
                names.len() - 1
            });
            Term { source, place, weight }
        };
        let mut column = |ColumnPlan(terms, constant)| Column {
            terms: terms.into_iter().map(&mut term).collect(),
            constant,
        };
        let rows = rows.into_iter().map(|row| row.into_iter().map(&mut column).collect()).collect();
        let sources = names.into_iter().map(Source::named).collect::<PyResult<_>>()?;
        Ok(Self { sources, rows })
    }

    /// The values of all the rows.
    fn read(&self, mut simulation: Option<PyRefMut<'_, Simulation>>, given: Vec<f64>) -> PyResult<Vec<f64>> {
        let mut readings = Readings::new(&self.sources, simulation.as_deref_mut(), &given);
        let mut values = Vec::new();
        here(|| self.rows.iter().try_for_each(|row| readings.append(row, &mut values)))?;
        Ok(values)
    }

    /// Hands each row to the recorder at its place, if that is due at `time`.
    fn record(
        &self,
        mut simulation: Option<PyRefMut<'_, Simulation>>,
        given: Vec<f64>,
        recorders: Vec<Bound<'_, Recorder>>,
        time: f64,
    ) -> PyResult<()> {
        if recorders.len() != self.rows.len() {
            return Err(misuse("each row needs one recorder", ""));
        }
        let mut readings = Readings::new(&self.sources, simulation.as_deref_mut(), &given);
        let mut values = Vec::new();
        for (row, recorder) in self.rows.iter().zip(&recorders) {
            let py = recorder.py();
            let mut recorder = recorder.try_borrow_mut()?;
            if recorder.is_due(time) {
                values.clear();
                here(|| readings.append(row, &mut values))?;
                recorder.take(py, time, &values)?;
            }
        }
        Ok(())
    }
}
