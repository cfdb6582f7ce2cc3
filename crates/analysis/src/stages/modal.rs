//! Natural vibration.

use std::f64::consts::TAU;

use honegumi_elements::{Flow, Tangent};
use honegumi_model::{History, PatternShape, Period, Rayleigh, StageKind};
use honegumi_sparse::{Factor, Matrix, Precision, largest_eigenpairs};

use super::Ending;
use crate::effort::Activity;
use crate::record::layout::{Quantity, Remarks, Writer, Written, rounded, unit};
use crate::solver::FLOORS;
use crate::structure::{ELASTIC, Structure, terms};
use crate::system::System;
use crate::vectors::Nodal;

/// The most modes that a summary lists.
pub(crate) const LISTED: usize = 12;

#[derive(Clone, Default)]
pub(crate) struct Mode {
    /// In radians a second.
    pub frequency: f64,
    /// On the equations, with unit modal mass.
    pub shape: Vec<f64>,
}

impl Mode {
    pub fn period(&self) -> f64 {
        TAU / self.frequency
    }
}

/// How many modes a stage cannot do without.
pub(crate) fn modes_needed(kind: &StageKind) -> usize {
    match kind {
        StageKind::Modal { modes } => *modes,
        StageKind::Static(stage) => match stage.pattern.map(|pattern| pattern.shape) {
            Some(PatternShape::Modal(mode)) => mode.unwrap_or(0) + 1,
            Some(_) => 1,
            None => 0,
        },
        StageKind::Dynamic(stage) => {
            let needs = |period| if let Some(Period::Mode(mode)) = period { mode + 1 } else { 0 };
            let rayleigh = match stage.damping.rayleigh {
                Rayleigh::Ratio { first, second, .. } => needs(Some(first)).max(needs(second)),
                Rayleigh::Coefficients { .. } => 0,
            };
            let forces = stage
                .forces
                .iter()
                .map(|force| if let History::ModeSine { mode, .. } = force.history { mode + 1 } else { 0 });
            forces.chain([rayleigh, stage.damping.modal.map_or(0, |(_, modes)| modes)]).max().unwrap_or(0)
        }
        StageKind::Collapse { .. } | StageKind::Buckling { .. } => 0,
    }
}

/// The `count` largest positive eigenvalues μ of `other`·x = μ·`stiffness`·x, or as many as there are.
pub(super) fn eigenpairs(
    system: &mut System,
    stiffness: &Matrix,
    other: impl FnOnce(&mut System, &Factor) -> Matrix,
    count: usize,
) -> Result<Vec<(f64, Vec<f64>)>, Ending> {
    system.meter.factorisations += 1;
    let factor = system.meter.time(Activity::Factorisation, || Factor::new(stiffness, Precision::Double));
    let Some(factor) = factor.ok().filter(|factor| factor.negative_pivots() == 0) else {
        return Err(Ending::failed(
            "the structure is not stable under the loads in place, so it has no modes there; lower those loads",
        ));
    };
    let other = other(system, &factor);
    let pairs = system.meter.time(Activity::Modes, || largest_eigenpairs(stiffness, &factor, &other, count));
    pairs.map_err(|error| Ending::failed(format!("the modes could not be found: {error}")))
}

/// At least `least` and at most `most` of the lowest modes of a system that is at its accepted state.
pub(crate) fn find(system: &mut System, flow: Flow, least: usize, most: usize) -> Result<Vec<Mode>, Ending> {
    let (structure, stiffness) =
        (system.structure, system.matrix(&Tangent { flow, floor: FLOORS[0], ..ELASTIC }));
    let pairs = eigenpairs(system, &stiffness, |system, _| structure.mass_matrix(&system.trial), most)?;
    if pairs.len() < least {
        return Err(Ending::failed(format!(
            "{least} modes are asked for, but the masses give only {}; ask for fewer",
            pairs.len()
        )));
    }
    let mode = |(inverse_square, mut shape): (f64, Vec<f64>)| {
        let frequency = inverse_square.sqrt().recip();
        let sign = structure.peak(&structure.expand(&system.trial, &shape)).1.signum();
        shape.iter_mut().for_each(|value| *value *= sign * frequency);
        Mode { frequency, shape }
    };
    Ok(pairs.into_iter().map(mode).collect())
}

/// The modes of the last modal stage if they are enough, and otherwise those of the elastic structure.
pub(crate) fn known_or_found(system: &mut System, least: usize, most: usize) -> Result<Vec<Mode>, Ending> {
    if system.body.modes.len() >= least.max(most.min(1)) {
        Ok(system.body.modes.clone())
    } else {
        find(system, Flow::None, least, most.max(least))
    }
}

/// The mass that can move along x, y and z.
pub(crate) fn free_mass(structure: &Structure) -> [f64; 3] {
    let moves = |node: usize, k: usize| terms(&structure.operator, 6 * node + k).next().is_some();
    std::array::from_fn(|k| {
        structure.mass.iter().enumerate().filter(|&(node, _)| moves(node, k)).map(|(_, mass)| mass[k]).sum()
    })
}

/// The participation of a nodal `shape` of unit modal mass in ground motion along x, y and z.
pub(crate) fn participation(structure: &Structure, shape: &[Nodal]) -> [f64; 3] {
    std::array::from_fn(|k| structure.mass.iter().zip(shape).map(|(mass, shape)| mass[k] * shape[k]).sum())
}

/// Writes the modes that a modal stage has left in the body.
pub(crate) fn write(system: &System, writer: &mut Writer, remarks: &mut Remarks) -> Written {
    let (structure, modes) = (system.structure, &system.body.modes);
    let (nodes, axis, total) = (structure.model.nodes.len(), ("mode", modes.len()), free_mass(structure));
    let (mut shapes, mut factors) = (Vec::new(), Vec::new());
    for mode in modes {
        let shape = structure.expand(&system.trial, &mode.shape);
        factors.push(participation(structure, &shape));
        shapes.extend_from_slice(shape[..nodes].as_flattened());
    }
    let share = |factors: &[f64; 3]| {
        std::array::from_fn(|k| if total[k] > 0.0 { factors[k] * factors[k] / total[k] } else { 0.0 })
    };
    let ratios: Vec<[f64; 3]> = factors.iter().map(share).collect();
    writer.reals("period", &[axis], Quantity::Plain("s"), modes.iter().map(Mode::period))?;
    writer.reals(
        "shape",
        &[axis, ("node", nodes)],
        Quantity::Freedoms("1/√(F·s²/L)", "1/√(F·s²·L)"),
        shapes,
    )?;
    writer.reals("participation", &[axis], Quantity::Directions(3, "√(F·s²/L)"), factors.concat())?;
    writer.reals(
        "effective_mass",
        &[axis],
        Quantity::Directions(3, "F·s²/L"),
        factors.concat().iter().map(|factor| factor * factor),
    )?;
    writer.reals("effective_mass_ratio", &[axis], Quantity::Directions(3, ""), ratios.concat())?;

    let percent =
        |[x, y, z]: [f64; 3]| format!("x {:.1} %, y {:.1} %, z {:.1} %", 100.0 * x, 100.0 * y, 100.0 * z);
    for (number, (mode, ratios)) in modes.iter().zip(&ratios).enumerate().take(LISTED) {
        remarks.notes.push(format!(
            "mode {}: period {} s, effective mass {}",
            number + 1,
            rounded(mode.period(), 5),
            percent(*ratios)
        ));
    }
    let together = std::array::from_fn(|k| ratios.iter().map(|ratios| ratios[k]).sum());
    remarks.notes.push(format!("effective mass of all {} modes: {}", modes.len(), percent(together)));
    remarks.figure(
        "first_period",
        modes.first().map_or(f64::NAN, Mode::period),
        unit(&writer.units, "s"),
        String::new(),
    );
    Ok(())
}
