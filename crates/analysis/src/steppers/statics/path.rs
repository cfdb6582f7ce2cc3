//! The last accepted point of an equilibrium path, a trial step from it, and the tangent at either end of that.

use std::sync::Arc;

use honegumi_elements::{Archive, Flow};
use honegumi_model::{Method, NodeDof};
use honegumi_sparse::Precision;

use super::jumps::Jumps;
use crate::loads::Loading;
use crate::solver::{ElasticFactor, FIRST_FLOOR, Solver, load_rate};
use crate::steppers::StageRun;
use crate::structure::{Keys, terms};
use crate::vectors::{dot, largest, norm, sum_of};

/// The path's tangent at one point.
#[derive(Clone)]
pub(super) struct Slope {
    /// The movement for a unit of load factor, `q = K⁻¹·p`.
    pub response: Vec<f64>,
    /// The number of negative eigenvalues of `K`.
    pub pivots: usize,
}

/// The freedom whose displacement controls or ends the stage.
#[derive(Clone, Copy)]
struct Controlled {
    freedom: usize,
    /// Its displacement at the stage's start.
    origin: f64,
}

pub(super) struct Path {
    pub run: StageRun,
    pub solver: Solver,
    pub loading: Loading,
    pub method: Method,
    /// Whether the tangent is taken after every step, to watch stability or to steer by.
    pub tracked: bool,
    pub start: Slope,
    pub end: Slope,
    /// The load factor that the last trial reached.
    pub trial_factor: f64,
    /// The loads for a unit of load factor, `p = ∂r/∂λ`.
    pub unit_loads: Vec<f64>,
    /// The last accepted movement, and its change of load factor.
    pub last_increment: Vec<f64>,
    pub last_rise: f64,
    /// The greatest sizes so far of the load factor, and of the forces at work.
    pub peak_factor: f64,
    pub peak_force: f64,
    /// The largest residual accepted, over the forces at work.
    pub peak_unbalance: f64,
    /// The size of the elastic movement for a unit of force size.
    pub compliance: f64,
    /// The way, 1 or −1, in which the loads move the controlled freedom of the elastic structure.
    pub control_sense: f64,
    pub jumps: Jumps,
    /// The coefficients of a linear condition on the equations' movement.
    pub row: Vec<f64>,
    pub scratch: Vec<f64>,
    /// Weights that make movements comparable: 1 on translations, a squared length on rotations.
    pub metric: Vec<f64>,
    control: Option<Controlled>,
}

impl Path {
    pub fn new(
        mut run: StageRun,
        fixed: Arc<ElasticFactor>,
        loading: Loading,
        control: Option<NodeDof>,
        method: Method,
        tracked: bool,
    ) -> Self {
        let equations = &mut run.equations;
        let structure = equations.structure().clone();
        let zeros = vec![0.0; structure.freedoms.count()];
        let mut solver = Solver::new(equations, fixed, Precision::Double);
        let control = control.map(|at| 6 * at.node + at.dof as usize).map(|freedom| Controlled {
            freedom,
            origin: equations.state().configuration.displacements.as_flattened()[freedom],
        });
        let weight = |freedom: &u32| if freedom % 6 < 3 { 1.0 } else { structure.length.powi(2) };

        let in_place = equations.loading().nodal.iter().zip(&equations.loading().shares);
        let in_place = in_place.map(|(load, share)| std::array::from_fn(|k| load[k] + share[k])).collect();
        let peak_force = solver.force_size(&structure.reduce(equations.trial(), in_place));

        let mut unit_loads = zeros.clone();
        equations.residual(&zeros, &mut solver.residual);
        load_rate(equations, &loading, 0.0, &zeros, &solver.residual, &mut unit_loads);
        let mut elastic = Slope { response: unit_loads.clone(), pivots: 0 };
        solver.factors.solve(&mut elastic.response, equations.meter());
        let compliance = (solver.movement_size(&elastic.response) / solver.force_size(&unit_loads)).max(1.0);
        let mut path = Self {
            run,
            solver,
            loading,
            method,
            tracked,
            end: elastic.clone(),
            start: elastic,
            trial_factor: 0.0,
            unit_loads,
            last_increment: zeros.clone(),
            last_rise: 0.0,
            peak_factor: 0.0,
            peak_force,
            peak_unbalance: 0.0,
            compliance,
            control_sense: 1.0,
            jumps: Jumps::default(),
            row: zeros.clone(),
            scratch: zeros,
            metric: structure.freedoms.of_equation.iter().map(weight).collect(),
            control,
        };
        path.control_sense = path.control_of(|path| &path.start.response).signum();
        path
    }

    /// The accepted load factor.
    pub fn factor(&self) -> f64 {
        self.run.clock
    }

    /// The change of load factor in the last trial.
    pub fn rise(&self) -> f64 {
        self.trial_factor - self.factor()
    }

    /// The length of a movement of the equations.
    pub fn size(&self, movement: &[f64]) -> f64 {
        norm(movement, &self.metric)
    }

    /// The scalar product that goes with that length.
    pub fn product(&self, a: &[f64], b: &[f64]) -> f64 {
        sum_of(a, b, &self.metric, |a, b, weight| a * b * weight)
    }

    /// A movement's largest rotation, or its largest translation over the structure's size.
    pub fn angle(&self, movement: &[f64]) -> f64 {
        let lengths = movement.iter().zip(&self.metric).map(|(value, weight)| value * weight.sqrt());
        largest(lengths).1.abs() / self.run.equations.structure().length
    }

    /// A `measure` of the displacements so far, such as their size.
    pub fn extent(&mut self, measure: fn(&Self, &[f64]) -> f64) -> f64 {
        let equations = &self.run.equations;
        equations
            .structure()
            .freedoms
            .pick(&equations.state().configuration.displacements, &mut self.scratch);
        measure(self, &self.scratch)
    }

    pub fn has_control(&self) -> bool {
        self.control.is_some()
    }

    /// The controlled displacement at the last trial.
    pub fn trial_control(&self) -> f64 {
        let displacements = self.run.equations.trial().displacements.as_flattened();
        self.control.map_or(0.0, |control| displacements[control.freedom] - control.origin)
    }

    /// The controlled displacement in a small `movement` of the equations.
    pub fn control_of(&mut self, movement: impl Fn(&Self) -> &[f64]) -> f64 {
        self.take_control_row();
        dot(&self.row, movement(self))
    }

    /// Makes `row` pick the controlled displacement.
    pub fn take_control_row(&mut self) {
        self.row.fill(0.0);
        let Some(control) = self.control else { return };
        let equations = &self.run.equations;
        let operator = equations.structure().operator_at(&equations.state().configuration);
        terms(&operator, control.freedom).for_each(|(equation, share)| self.row[equation] = share);
    }

    /// Goes back to the accepted state, and keeps the factor in use.
    pub fn withdraw_trial(&mut self) {
        self.trial_factor = self.factor();
        self.solver.increment.fill(0.0);
        self.evaluate();
    }

    /// Goes back to the accepted state, with the tangent there if it is tracked and otherwise the fixed factor.
    pub fn return_to_start(&mut self, flow: Flow) {
        self.withdraw_trial();
        self.solver.factors.return_to_fixed();
        self.solver.iterations_on_factor = 0;
        if self.tracked {
            self.take_slope(flow);
            std::mem::swap(&mut self.start, &mut self.end);
        }
    }

    pub fn evaluate(&mut self) {
        self.run.equations.load([(self.trial_factor, &self.loading)]);
        self.run.equations.residual(&self.solver.increment, &mut self.solver.residual);
    }

    /// Takes the tangent at the last evaluation as `end`.
    pub fn take_slope(&mut self, flow: Flow) {
        let Self { run: StageRun { equations, .. }, solver, loading, unit_loads, start, end, .. } = self;
        let regular = solver.factors.refactor(equations, flow, FIRST_FLOOR);
        solver.iterations_on_factor = 0;
        end.pivots = if regular { solver.factors.negative_pivots() } else { start.pivots };
        load_rate(equations, loading, self.trial_factor, &solver.increment, &solver.residual, unit_loads);
        end.response.copy_from_slice(unit_loads);
        solver.factors.solve(&mut end.response, equations.meter());
        self.evaluate();
    }

    /// The size of the forces at work up to the last trial.
    pub fn forces_at_work(&self) -> f64 {
        self.peak_force.max(self.trial_factor.abs() * self.solver.force_size(&self.unit_loads))
    }

    /// Accepts the last trial, and reports any change of stability in it.
    pub fn accept(&mut self) {
        if self.tracked {
            self.report_stability();
        }
        self.commit();
    }

    /// Makes the last trial the start of the next.
    pub fn commit(&mut self) {
        self.last_increment.copy_from_slice(&self.solver.increment);
        self.last_rise = self.rise();
        self.peak_factor = self.peak_factor.max(self.trial_factor.abs());
        self.peak_force = self.forces_at_work();
        self.peak_unbalance = self.peak_unbalance.max(self.solver.error / self.peak_force);
        self.run.control = self.trial_control();
        if self.tracked {
            std::mem::swap(&mut self.start, &mut self.end);
            self.run.pivots = self.start.pivots;
        }
        self.solver.iterations_on_factor = self.solver.iterations_on_factor.saturating_sub(2);
        self.run.commit(self.trial_factor);
    }

    pub fn archive(&mut self, archive: &mut Archive, keys: &Keys) {
        self.solver.archive(archive, keys, self.run.equations.structure());
        archive.column(&keys.equations, "tangent_response", &mut self.start.response);
        archive.count("tangent_pivots", &mut self.start.pivots);
        archive.column(&keys.equations, "load_rate", &mut self.unit_loads);
        archive.column(&keys.equations, "last_increment", &mut self.last_increment);
        archive.real("last_rise", &mut self.last_rise);
        archive.real("peak_factor", &mut self.peak_factor);
        archive.real("peak_force", &mut self.peak_force);
        archive.real("peak_unbalance", &mut self.peak_unbalance);
        archive.flag("tangent_is_tracked", &mut self.tracked);
        archive.group("jumps", |archive| self.jumps.archive(archive));
        let mut tangent_is_missing = false;
        archive.flag("tangent_is_missing", &mut tangent_is_missing);
        if tangent_is_missing && self.tracked {
            self.return_to_start(Flow::Accepted);
        }
    }
}
