//! A live simulation.

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use honegumi::{Error, Excitation, ForceFactor, Kinematic, Options, json};
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyDict};

use crate::attend::attend;
use crate::errors::misuse;
use crate::model::Model;
use crate::threads::{self, here};
use crate::values::{buffer, keys_of, to_python};
use crate::workers::Workers;

/// Python's borrow check keeps two threads from using it at once, so the mutex is never locked.
#[pyclass(module = "honegumi._native")]
pub struct Simulation {
    live: Mutex<Option<honegumi::Simulation>>,
    workers: Workers,
}

pub type NodalQuery = fn(&honegumi::Simulation, i64) -> Result<[f64; 6], Error>;

pub fn nodal_query(quantity: &str) -> PyResult<NodalQuery> {
    Ok(match quantity {
        "displacement" => honegumi::Simulation::displacement,
        "velocity" => honegumi::Simulation::velocity,
        "acceleration" => honegumi::Simulation::acceleration,
        "relative_acceleration" => honegumi::Simulation::relative_acceleration,
        "reaction" => honegumi::Simulation::reaction,
        "holding_force" => |live, node| live.holding_force(node, false),
        "holding_force_in_motion" => |live, node| live.holding_force(node, true),
        "mass" => honegumi::Simulation::mass,
        _ => return Err(misuse(format!("a node has no quantity `{quantity}`"), "")),
    })
}

fn inside(live: &mut Mutex<Option<honegumi::Simulation>>) -> &mut Option<honegumi::Simulation> {
    live.get_mut().unwrap_or_else(PoisonError::into_inner)
}

impl Simulation {
    pub fn live(&mut self) -> &mut honegumi::Simulation {
        inside(&mut self.live).as_mut().expect("only dropping takes it")
    }

    fn work<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut honegumi::Simulation) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let live = inside(&mut self.live).as_mut().expect("only dropping takes it");
        self.workers.run(py, || work(live))
    }
}

#[pymethods]
impl Simulation {
    #[new]
    #[pyo3(signature = (model, output=None, threads=None))]
    fn new(py: Python<'_>, model: &Model, output: Option<PathBuf>, threads: Option<i64>) -> PyResult<Self> {
        let mut workers = Workers::new(threads::count(threads)?, model.0.node_count());
        let live = workers.run(py, || match output {
            Some(path) => honegumi::Simulation::with_output(&model.0, path),
            None => honegumi::Simulation::new(&model.0),
        })?;
        Ok(Self { live: Mutex::new(Some(live)), workers })
    }

    fn begin(&mut self, stage: &Bound<'_, PyAny>) -> PyResult<()> {
        let keys = keys_of(stage)?;
        self.work(stage.py(), |live| live.begin(keys))
    }

    /// Takes a step of `increment`, or the stage's own next one, and says whether there was one.
    #[pyo3(signature = (increment=None))]
    fn step(&mut self, py: Python<'_>, increment: Option<f64>) -> PyResult<bool> {
        let live = inside(&mut self.live).as_mut().expect("only dropping takes it");
        self.workers.step(py, || match increment {
            Some(increment) => live.step_by(increment).map(|()| true),
            None => live.step(),
        })
    }

    /// Takes a time step that ends with this acceleration of the ground, and for each row of the stage's `forces`
    /// with this factor and its first two derivatives.
    fn steer(
        &mut self,
        py: Python<'_>,
        dt: f64,
        ground: (f64, f64, f64),
        factors: Vec<(f64, f64, f64)>,
    ) -> PyResult<()> {
        let factor = |(value, velocity, acceleration)| ForceFactor { value, velocity, acceleration };
        let excitation =
            Excitation { ground: ground.into(), forces: factors.into_iter().map(factor).collect() };
        let live = inside(&mut self.live).as_mut().expect("only dropping takes it");
        self.workers.step(py, || live.steer(dt, &excitation))
    }

    fn set_motion(&mut self, py: Python<'_>, quantity: &str, rows: Vec<(i64, usize, f64)>) -> PyResult<()> {
        let quantity = match quantity {
            "displacement" => Kinematic::Displacement,
            "velocity" => Kinematic::Velocity,
            "relative_acceleration" => Kinematic::Acceleration,
            _ => return Err(misuse(format!("a node's `{quantity}` cannot be set"), "")),
        };
        self.work(py, |live| live.set_motion(quantity, &rows))
    }

    fn end<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        to_python(py, &self.work(py, honegumi::Simulation::end)?)
    }

    fn run<'py>(
        &mut self,
        stage: &Bound<'py, PyAny>,
        listener: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let keys = keys_of(stage)?;
        let threads = Some(self.workers.most());
        let live = self.live();
        let options = Options::default();
        let summary = attend(listener, &options, |reporter| {
            honegumi::with_threads(threads, || {
                live.run_observed(keys, &options.control, |event| reporter.report(event))
            })
        })?;
        to_python(stage.py(), &summary)
    }

    fn edit(&mut self, py: Python<'_>, model: &Model) -> PyResult<()> {
        self.workers.pace.nodes = model.0.node_count();
        self.work(py, |live| live.set_model(&model.0))
    }

    fn snapshot(&mut self, py: Python<'_>) -> PyResult<Vec<u8>> {
        self.work(py, honegumi::Simulation::snapshot)
    }

    fn restore(&mut self, py: Python<'_>, snapshot: &[u8]) -> PyResult<()> {
        self.work(py, |live| live.restore(snapshot))
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<Vec<PathBuf>> {
        self.work(py, honegumi::Simulation::finish)
    }

    fn take_warnings(&mut self) -> Vec<String> {
        self.live().take_warnings()
    }

    fn status(&mut self) -> Option<&'static str> {
        self.live().status().map(|status| status.name())
    }

    fn clock(&mut self) -> f64 {
        self.live().clock()
    }

    fn energies<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let honegumi::Energies { input, kinetic, damping, elastic, plastic, imbalance, .. } =
            self.live().energies();
        let energies = json!({
            "input": input, "kinetic": kinetic, "damping": damping,
            "elastic": elastic, "plastic": plastic, "imbalance": imbalance,
        });
        to_python(py, &energies)
    }

    fn load_factors(&mut self) -> Vec<(String, f64)> {
        self.live().load_factors().map(|(name, factor)| (name.to_owned(), factor)).collect()
    }

    fn node_ids(&mut self) -> Vec<i64> {
        self.live().nodes().collect()
    }

    fn node(&mut self, quantity: &str, id: i64) -> PyResult<[f64; 6]> {
        let query = nodal_query(quantity)?;
        here(|| query(self.live(), id))
    }

    fn nodes<'py>(
        &mut self,
        py: Python<'py>,
        quantity: &str,
        ids: Vec<i64>,
    ) -> PyResult<Bound<'py, PyByteArray>> {
        let query = nodal_query(quantity)?;
        let values = here(|| ids.iter().map(|&id| query(self.live(), id)).collect::<Result<Vec<_>, _>>())?;
        Ok(buffer(py, values.as_flattened()))
    }

    fn element(&mut self, table: &str, id: i64, quantity: &str) -> PyResult<Vec<f64>> {
        here(|| self.live().element(table, id, quantity))
    }

    fn modes<'py>(&mut self, py: Python<'py>, count: i64) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let modes = self.work(py, |live| live.modes(count.try_into().unwrap_or(0)))?;
        let describe = |mode: honegumi::VibrationMode| {
            let dict = PyDict::new(py);
            dict.set_item("circular_frequency", mode.circular_frequency)?;
            dict.set_item("participation", mode.participation)?;
            dict.set_item("shape", buffer(py, mode.shape.as_flattened()))?;
            Ok(dict)
        };
        modes.into_iter().map(describe).collect()
    }

    fn buckling<'py>(&mut self, loads: &Bound<'py, PyAny>, count: i64) -> PyResult<Vec<Bound<'py, PyDict>>> {
        let py = loads.py();
        let loads = keys_of(loads)?;
        let shapes = self.work(py, |live| live.buckling(loads, count.try_into().unwrap_or(0)))?;
        let describe = |shape: honegumi::BucklingShape| {
            let dict = PyDict::new(py);
            dict.set_item("load_factor", shape.load_factor)?;
            dict.set_item("shape", buffer(py, shape.shape.as_flattened()))?;
            Ok(dict)
        };
        shapes.into_iter().map(describe).collect()
    }
}

impl Drop for Simulation {
    fn drop(&mut self) {
        // Closing its file ends its stage, which must not start rayon's global pool.
        let live = inside(&mut self.live).take();
        let _ = here(|| {
            drop(live);
            Ok::<_, Error>(())
        });
    }
}
