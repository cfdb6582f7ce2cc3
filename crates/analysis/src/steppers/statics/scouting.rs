//! Several steps of a large structure for one factorisation.
//!
//! The tangent is factorised to count its negative pivots, and that takes as long as many steps' iterations. So while
//! the path runs evenly, some steps are solved ahead on the last factor, and only the tangent after them is
//! factorised. If it has as many as before, they are taken as found. If not, half as many are tried, until the
//! step with the change is known.

use std::collections::VecDeque;

use honegumi_elements::{Archive, Flow};
use honegumi_model::{Geometry, Method};

use super::path::Path;
use super::trial::{Aim, TOLERANCE};
use crate::solver::{Progress, Strategy};
use crate::structure::Keys;
use crate::vectors::add_scaled;

/// The most steps solved ahead.
const STEPS_AHEAD: usize = 12;
/// They end sooner if one more would take the iterations on the factor beyond this many factorisations' worth of
/// solves. So the factorisation that counts the pivots also renews a worn factor.
const WORN: f64 = 1.3;
/// The steps taken one by one after a path has proved uneven.
const REST: usize = 2;
/// A path runs evenly while the load factor keeps its direction, and each step's movement differs from the last
/// one's by less than this share.
const EVEN: f64 = 0.25;

/// A step that has been solved ahead.
#[derive(Clone, Default)]
struct Found {
    increment: Vec<f64>,
    factor: f64,
}

#[derive(Default)]
pub(super) struct Scout {
    found: VecDeque<Found>,
    /// The steps to take one by one before it tries again.
    resting: usize,
    /// The count of pivots is known to change within so many steps; 0 if it is not.
    changes_within: usize,
}

/// What the steps solved ahead have shown.
#[derive(Clone, Copy, PartialEq)]
enum Outlook {
    Steady,
    PivotsChange,
    Uneven,
}

impl Scout {
    pub fn suits(path: &Path) -> bool {
        let structure = path.run.equations.structure();
        structure.model.geometry == Geometry::PDelta
            && path.method != Method::Modified
            && path.solver.factors.fixed.is_costly
    }

    /// Takes the first of the steps to these `aims`, and tells whether it could. They must be equal to the last step.
    pub fn step(&mut self, path: &mut Path, aims: impl Iterator<Item = Aim>) -> bool {
        let mut aims = aims.take(STEPS_AHEAD).peekable();
        let Some(&aim) = aims.peek() else { return false };
        if self.found.is_empty() {
            self.resting = self.resting.saturating_sub(1);
            if self.resting > 0 {
                return false;
            }
            self.find_steady_steps(path, &aims.collect::<Vec<_>>());
        }
        let Some(Found { increment, factor }) = self.found.pop_front() else { return false };
        self.changes_within = self.changes_within.saturating_sub(1);
        path.solver.increment = increment;
        path.trial_factor = factor;
        path.evaluate();
        path.solver.error = path.solver.force_size(&path.solver.residual);
        let is_balanced = path.solver.error <= TOLERANCE * path.forces_at_work();
        if !is_balanced && path.equilibrate(aim, path.usual_strategy()) != Progress::Converged {
            self.give_up(path);
            return false;
        }
        path.end.clone_from(&path.start);
        path.commit();
        true
    }

    /// Forgets any steps found, before others are taken in their place.
    pub fn forget(&mut self, path: &mut Path) {
        self.changes_within = 0;
        if !self.found.is_empty() {
            self.give_up(path);
        }
    }

    fn give_up(&mut self, path: &mut Path) {
        self.found.clear();
        self.resting = REST;
        path.return_to_start(Flow::Accepted);
    }

    /// Finds as many of the steps to `aims` as are certain to keep the count of pivots, or none.
    fn find_steady_steps(&mut self, path: &mut Path, aims: &[Aim]) {
        loop {
            let count = if self.changes_within > 0 { self.changes_within / 2 } else { aims.len() };
            let Some(aims) = aims.get(..count).filter(|aims| aims.len() >= 2) else { return };
            match self.look_ahead(path, aims) {
                Outlook::Steady => return std::mem::swap(&mut path.start, &mut path.end),
                Outlook::Uneven => return self.give_up(path),
                Outlook::PivotsChange => {
                    self.changes_within = std::mem::take(&mut self.found).len();
                    path.withdraw_trial();
                }
            }
        }
    }

    fn look_ahead(&mut self, path: &mut Path, aims: &[Aim]) -> Outlook {
        let state = path.run.equations.state().clone();
        let factor = path.factor();
        let control = path.run.control;
        let steps = path.run.equations.meter().steps;
        let outlook = self.solve_ahead(path, aims);
        path.run.equations.roll_back(state);
        path.run.clock = factor;
        path.run.control = control;
        path.run.equations.meter().steps = steps;
        outlook
    }

    /// The elements are left at the last step but one.
    fn solve_ahead(&mut self, path: &mut Path, aims: &[Aim]) -> Outlook {
        let mut last = Found { increment: path.last_increment.clone(), factor: path.factor() };
        let mut rise = path.last_rise;
        let patience = (WORN * path.run.equations.structure().pattern.factor_cost_in_solves()) as usize;
        for (number, &aim) in aims.iter().enumerate() {
            if number > 0 {
                path.run.control = path.trial_control();
                path.run.equations.commit(last.factor);
                path.run.clock = last.factor;
            }
            path.solver.increment.clone_from(&last.increment);
            path.trial_factor = last.factor + rise;
            if path.equilibrate(aim, Strategy::Descent(patience)) != Progress::Converged
                || path.rise() * rise <= 0.0
            {
                return Outlook::Uneven;
            }
            add_scaled(&mut last.increment, -1.0, &path.solver.increment);
            if path.size(&last.increment) > EVEN * path.size(&path.solver.increment) {
                return Outlook::Uneven;
            }
            rise = path.rise();
            last = Found { increment: path.solver.increment.clone(), factor: path.trial_factor };
            self.found.push_back(last.clone());
            // Each step on an ageing factor takes more iterations than the last.
            if path.solver.iterations_on_factor + 2 * path.solver.iterations >= patience {
                break;
            }
        }
        path.take_slope(Flow::Trial);
        if !path.solver.factors.is_tangent() {
            Outlook::Uneven
        } else if path.end.pivots == path.start.pivots {
            Outlook::Steady
        } else {
            Outlook::PivotsChange
        }
    }

    pub fn archive(&mut self, archive: &mut Archive, keys: &Keys, equations: usize) {
        if archive.is_restoring() && !archive.offers("resting") {
            return;
        }
        archive.count("resting", &mut self.resting);
        archive.count("changes_within", &mut self.changes_within);
        let mut factors: Vec<_> = self.found.iter().map(|found| found.factor).collect();
        archive.reals("load_factor", &mut factors);
        self.found.resize(factors.len().min(STEPS_AHEAD), Found::default());
        for (number, (found, factor)) in self.found.iter_mut().zip(factors).enumerate() {
            found.factor = factor;
            found.increment.resize(equations, 0.0);
            archive.column(&keys.equations, &format!("increment_{number}"), &mut found.increment);
        }
    }
}
