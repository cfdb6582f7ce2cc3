//! The forces and the stiffness of one wall.

use std::array::from_fn;
use std::sync::Arc;

use honegumi_model::{DampingBasis, Model, Wall};

use super::kinematics::Kinematics;
use super::{Basic, COMPONENTS, panel};
use crate::math::{inner, times};
use crate::section::{SectionKernel, WidePack};
use crate::small_motion::{
    FREEDOMS, Freedoms, NO_RANGE, SmallMotion, Stiffness, add_outer, add_scaled, products, symmetric_product,
    widen,
};
use crate::{Flow, Tangent, Trial, Work};

type BasicMatrix = [Basic; 3];

/// The constants of one wall.
pub(super) struct WallKernel {
    pub nodes: Vec<u32>,
    pub section: Arc<SectionKernel>,
    pub kinematics: Kinematics,
    /// Each basic deformation for a unit of the section's strain, shear strain or curvature.
    lengths: Basic,
    initial_stiffness: BasicMatrix,
    p_delta: bool,
    panel: Option<Box<Stiffness>>,
}

/// The basic forces, and their derivatives by the basic deformations.
#[derive(Clone, Copy)]
pub(super) struct Response {
    pub forces: Basic,
    pub tangent: BasicMatrix,
}

/// What one run changes in a wall.
#[derive(Clone)]
pub struct WallState {
    pub(super) motion: SmallMotion,
    pub(super) fibres: Vec<WidePack>,
    pub(super) accepted: Response,
    pub(super) trial: Response,
    /// What the fibres and the shear spring would give back.
    pub(super) stored_energy: f64,
    /// Of the forces, of the section's strains, and of the greatest steel and the least concrete strain.
    pub(super) ranges: [[f64; 2]; 8],
    /// The sums of the last commit.
    pub(super) work: Work,
}

impl WallKernel {
    pub fn new(model: &Model, wall: &Wall, section: Arc<SectionKernel>) -> Self {
        let lengths = [wall.height, wall.shear_length, wall.height];
        Self {
            nodes: wall.nodes.iter().map(|&node| node as u32).collect(),
            kinematics: Kinematics::new(model, wall),
            initial_stiffness: basic_matrix(&section.initial_stiffness(), &lengths),
            section,
            lengths,
            p_delta: wall.p_delta,
            panel: wall
                .panel
                .as_ref()
                .map(|(shape, slab)| Box::new(panel::stiffness(shape, slab, wall.height))),
        }
    }

    pub fn has_yielded(&self, state: &WallState) -> bool {
        self.section.has_yielded(&state.fibres, &self.section_deformations(&state.motion.accepted))
    }

    pub fn state(&self) -> WallState {
        let virgin = Response { forces: [0.0; 3], tangent: self.initial_stiffness };
        WallState {
            motion: SmallMotion::AT_REST,
            fibres: self.section.state(),
            accepted: virgin,
            trial: virgin,
            stored_energy: 0.0,
            ranges: [NO_RANGE; 8],
            work: Work::default(),
        }
    }

    /// The section's six deformations at `displacements`.
    fn section_deformations(&self, displacements: &Freedoms) -> [f64; 6] {
        let basic = products(&self.kinematics.deformations, displacements);
        let mut deformations = [0.0; 6];
        (0..3).for_each(|k| deformations[COMPONENTS[k]] = basic[k] / self.lengths[k]);
        deformations
    }

    /// The accepted strain, shear strain and curvature.
    pub fn strains(&self, state: &WallState) -> Basic {
        let deformations = self.section_deformations(&state.motion.accepted);
        COMPONENTS.map(|component| deformations[component])
    }

    /// The greatest strain of any steel fibre, and the least of any concrete one.
    pub fn peak_strains(&self, state: &WallState) -> [f64; 2] {
        self.peak_strains_at(&self.section_deformations(&state.motion.accepted))
    }

    fn peak_strains_at(&self, deformations: &[f64; 6]) -> [f64; 2] {
        let peaks = self.section.peak_strains(deformations);
        [peaks.steel[1], peaks.concrete[0]]
    }

    /// The nodal forces in a trial, damping included.
    pub fn evaluate(&self, state: &mut WallState, trial: Trial) -> Freedoms {
        let displacements = state.motion.displacements(&self.nodes, trial.configuration);
        let section = self.section.respond(&state.fibres, &self.section_deformations(&displacements));
        state.trial = Response {
            forces: COMPONENTS.map(|k| section.forces[k]),
            tangent: basic_matrix(&section.tangent, &self.lengths),
        };
        let mut basic_forces = state.trial.forces;
        let mut on_panel = displacements;
        if let (Some(viscous), Some(rates)) =
            (state.motion.viscous_displacements(&self.nodes, trial, &displacements), trial.step.rates)
        {
            let damping = times(
                &self.damping_stiffness(state, rates.basis),
                &products(&self.kinematics.deformations, &viscous),
            );
            add_scaled(&mut basic_forces, 1.0, &damping);
            add_scaled(&mut on_panel, 1.0, &viscous);
        }
        let mut forces = self.panel_forces(&on_panel);
        self.add_nodal_forces(
            &basic_forces,
            &self.sway_shears(state.trial.forces[0], &displacements),
            &mut forces,
        );
        forces
    }

    /// Accepts the last trial, unless only `observing` the accepted state, and gives the nodal forces.
    pub fn commit(&self, state: &mut WallState, trial: Trial, observing: bool) -> Freedoms {
        let displacements = state.motion.displacements(&self.nodes, trial.configuration);
        state.work = if observing { Work::default() } else { self.accept(state, displacements) };
        let mut forces = self.panel_forces(&displacements);
        state.work.elastic = state.stored_energy + inner(&forces, &displacements) / 2.0;
        let basic_forces = state.accepted.forces;
        self.add_nodal_forces(&basic_forces, &self.sway_shears(basic_forces[0], &displacements), &mut forces);
        let deformations = self.section_deformations(&state.motion.accepted);
        let strains = COMPONENTS.map(|component| deformations[component]);
        let peaks = self.peak_strains_at(&deformations);
        widen(&mut state.ranges, &basic_forces);
        widen(&mut state.ranges[3..], &strains);
        widen(&mut state.ranges[6..], &peaks);
        forces
    }

    /// Work is summed by the trapezoidal rule. What the section does not store is plastic.
    fn accept(&self, state: &mut WallState, displacements: Freedoms) -> Work {
        let deformations = self.section_deformations(&displacements);
        let mut stored_energy = 0.0;
        for (part, length) in self.section.parts.iter().zip(self.lengths) {
            stored_energy += length * part.commit(&mut state.fibres, part.pick(&deformations)).stored_energy;
        }
        let before = state.accepted.forces;
        let after = state.trial.forces;
        let movement = from_fn(|k| displacements[k] - state.motion.accepted[k]);
        let change = products(&self.kinematics.deformations, &movement);
        let sway = products(&self.kinematics.sways, &movement);
        let shears =
            [self.sway_shears(before[0], &state.motion.accepted), self.sway_shears(after[0], &displacements)];
        let work = Work {
            plastic: (inner(&before, &change) + inner(&after, &change)) / 2.0
                - (stored_energy - state.stored_energy),
            loads: -(inner(&shears[0], &sway) + inner(&shears[1], &sway)) / 2.0,
            ..Work::default()
        };
        state.accepted = state.trial;
        state.stored_energy = stored_energy;
        state.motion.accepted = displacements;
        work
    }

    fn panel_forces(&self, displacements: &Freedoms) -> Freedoms {
        self.panel.as_ref().map_or([0.0; FREEDOMS], |panel| symmetric_product(panel, displacements))
    }

    /// With P-delta, `N·sway/h`.
    fn sway_shears(&self, axial_force: f64, displacements: &Freedoms) -> [f64; 2] {
        if !self.p_delta {
            return [0.0; 2];
        }
        products(&self.kinematics.sways, displacements).map(|sway| axial_force * sway / self.lengths[0])
    }

    fn add_nodal_forces(&self, basic_forces: &Basic, sway_shears: &[f64; 2], forces: &mut Freedoms) {
        let [stretch, slip, turn] = &self.kinematics.deformations;
        let [axial, shear, moment] = basic_forces;
        for k in 0..6 * self.nodes.len().min(FREEDOMS / 6) {
            forces[k] += axial * stretch[k] + shear * slip[k] + moment * turn[k];
        }
        for (sway, &shear) in self.kinematics.sways.iter().zip(sway_shears).filter(|_| self.p_delta) {
            add_scaled(forces, shear, sway);
        }
    }

    /// The stiffness that damping refers to. A softening wall's is made positive, so that damping adds no energy.
    fn damping_stiffness(&self, state: &WallState, basis: DampingBasis) -> BasicMatrix {
        if basis == DampingBasis::Initial {
            return self.initial_stiffness;
        }
        let [[axial, _, coupling], [_, shear, _], [_, _, bending]] = state.accepted.tangent;
        let axial = axial.max(0.0);
        let bending = bending.max(0.0);
        let coupling = coupling.abs().min((axial * bending).sqrt()).copysign(coupling);
        [[axial, 0.0, coupling], [0.0, shear.max(0.0), 0.0], [coupling, 0.0, bending]]
    }

    fn unloading_stiffness(&self, state: &WallState) -> BasicMatrix {
        let deformations = self.section_deformations(&state.motion.accepted);
        basic_matrix(&self.section.unloading_stiffness(&state.fibres, &deformations), &self.lengths)
    }

    /// The share of its bending stiffness that is lost for good.
    pub fn damage(&self, state: &WallState) -> f64 {
        (1.0 - self.unloading_stiffness(state)[2][2] / self.initial_stiffness[2][2]).clamp(0.0, 1.0)
    }

    /// Without damping.
    pub fn basic_stiffness(&self, state: &WallState, tangent: &Tangent) -> BasicMatrix {
        let mut stiffness = match tangent.flow {
            Flow::None => return self.initial_stiffness,
            Flow::Unloading => self.unloading_stiffness(state),
            Flow::Accepted => state.accepted.tangent,
            Flow::Trial => state.trial.tangent,
        };
        add_scaled(stiffness.as_flattened_mut(), tangent.floor, self.initial_stiffness.as_flattened());
        stiffness
    }

    pub fn stiffness(&self, state: &WallState, tangent: &Tangent) -> Stiffness {
        let mut basic = self.basic_stiffness(state, tangent);
        let viscous = state.motion.viscous_share(tangent.step.rates);
        if let Some(rates) = tangent.step.damped() {
            // The elastic and the unloading matrix serve many steps, so they cannot follow the last one.
            let lasting =
                matches!(tangent.flow, Flow::None | Flow::Unloading) && rates.basis != DampingBasis::Initial;
            let reference = if lasting { basic } else { self.damping_stiffness(state, rates.basis) };
            add_scaled(basic.as_flattened_mut(), viscous, reference.as_flattened());
        }
        let axial_force =
            if tangent.flow == Flow::Trial { state.trial.forces[0] } else { state.accepted.forces[0] };
        let mut matrix =
            self.geometric_stiffness(if self.p_delta && tangent.sway { axial_force } else { 0.0 });
        let rows = &self.kinematics.deformations;
        for (row, stiffnesses) in rows.iter().zip(basic) {
            rows.iter()
                .zip(stiffnesses)
                .for_each(|(column, stiffness)| add_outer(&mut matrix, stiffness, row, column));
        }
        if let Some(panel) = &self.panel {
            add_scaled(matrix.as_flattened_mut(), 1.0 + viscous, panel.as_flattened());
        }
        matrix
    }

    pub fn geometric_stiffness(&self, axial_force: f64) -> Stiffness {
        let mut matrix = [[0.0; FREEDOMS]; FREEDOMS];
        self.kinematics
            .sways
            .iter()
            .for_each(|sway| add_outer(&mut matrix, axial_force / self.lengths[0], sway, sway));
        matrix
    }
}

/// From a section's stiffness to that against the basic deformations.
fn basic_matrix(section: &[[f64; 6]; 6], lengths: &Basic) -> BasicMatrix {
    from_fn(|i| from_fn(|j| section[COMPONENTS[i]][COMPONENTS[j]] / lengths[j]))
}
