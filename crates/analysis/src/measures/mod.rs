//! What is measured at every accepted step, whether or not that step is written: energies, reactions, storeys
//! and envelopes.

mod energy;
mod envelopes;
mod extremes;
mod readings;
pub(crate) mod storeys;

use std::time::Instant;

pub use energy::Energies;
pub(crate) use energy::EnergyBalance;
use envelopes::Envelopes;
pub(crate) use envelopes::absolute_acceleration;
pub(crate) use extremes::{Extremes, write_peaks};
use honegumi_elements::{Archive, Work};
use honegumi_model::results::datasets::{Writer, Written};
use honegumi_model::results::{Remarks, rounded};
use honegumi_model::{Geometry, Model};
pub(crate) use readings::{Readings, Subject, takes_sections};
use storeys::Storeys;

use crate::effort::Activity;
use crate::equations::StepEquations;
use crate::structure::Keys;
use crate::vectors::{Nodal, add_scaled};

/// A larger energy imbalance than this earns a warning in a dynamic stage.
const NOTABLE_IMBALANCE: f64 = 0.01;
/// A larger storey drift than this under linear geometry earns one too.
const SMALL_DRIFT: f64 = 0.1;
/// So does a larger rotation than this, in radians, of a member with consistent mass.
const SMALL_ROTATION: f64 = 0.1;

pub(crate) struct Measures {
    pub energy: EnergyBalance,
    pub storeys: Storeys,
    /// One for each support.
    pub reactions: Vec<Nodal>,
    envelopes: Envelopes,
    /// The sums of the elements' undamped forces at the nodes.
    structural: Vec<Nodal>,
}

impl Measures {
    /// Starts on the committed state.
    pub fn new(equations: &mut StepEquations) -> Self {
        equations.clear_statistics();
        let elastic = equations.revert_to_committed().elastic;
        let mut measures = Self {
            energy: EnergyBalance::new(equations, elastic),
            storeys: Storeys::new(equations.structure()),
            reactions: vec![[0.0; 6]; equations.structure().model.supports.len()],
            envelopes: Envelopes::new(equations),
            structural: equations.resisting().to_vec(),
        };
        measures.update_envelopes(equations);
        measures
    }

    /// Adds the energies of a step that was just committed.
    pub fn add_energy(&mut self, equations: &mut StepEquations, work: Work) {
        let start = Instant::now();
        self.energy.add(equations, &mut self.structural, work);
        equations.meter().charge(Activity::Envelopes, start);
    }

    /// Takes the reactions, the storeys and the envelopes of the step whose energies were just added.
    pub fn update_envelopes(&mut self, equations: &mut StepEquations) {
        let start = Instant::now();
        let structure = equations.structure();
        add_scaled(self.structural.as_flattened_mut(), -1.0, equations.loading().nodal.as_flattened());
        structure.constraints.collect_with_sway(&equations.state().configuration, &mut self.structural);
        take_reactions(&structure.model, &self.structural, &mut self.reactions);
        self.storeys.take(equations, &self.structural, &self.reactions);
        self.envelopes.widen(equations, &self.reactions);
        equations.meter().charge(Activity::Envelopes, start);
    }

    /// The last step that was measured, to take readings of.
    pub fn subject<'a>(&'a self, equations: &'a StepEquations) -> Subject<'a> {
        Subject { equations, reactions: &self.reactions, storeys: &self.storeys }
    }

    /// Writes the envelopes and figures of nodes and storeys.
    pub fn conclude(&self, equations: &StepEquations, writer: &mut Writer, remarks: &mut Remarks) -> Written {
        self.envelopes.conclude(equations, writer, remarks)?;
        self.storeys.conclude(equations.inertia().is_some(), writer, remarks)?;
        let drift = self.storeys.peak_drift();
        if equations.structure().model.geometry == Geometry::Linear && drift > SMALL_DRIFT {
            remarks.warnings.push(format!(
                "a drift ratio of {} is too large for linear geometry; check the loads and their units, or set `geometry`",
                rounded(drift, 3)
            ));
        }
        let couplings = &equations.structure().coupled_mass.couplings;
        let nodes = couplings.iter().flat_map(|coupling| coupling.nodes);
        let rotation = nodes.map(|node| self.envelopes.peak_rotation(node)).fold(0.0, f64::max);
        if equations.inertia().is_some() && equations.trial().is_large() && rotation > SMALL_ROTATION {
            remarks.warnings.push(format!(
                "consistent mass does not turn with its members, which turned by {} rad; lump the mass, with `divisions`",
                rounded(rotation, 3)
            ));
        }
        Ok(())
    }

    /// Says how well the energies balanced.
    pub fn report_balance(&self, dynamic: bool, remarks: &mut Remarks) {
        let imbalance = self.energy.relative_imbalance();
        remarks.figure("energy_imbalance", imbalance, String::new(), String::new());
        if dynamic && imbalance > NOTABLE_IMBALANCE {
            let percent = rounded(100.0 * imbalance, 2);
            remarks.warnings.push(format!(
                "the energies are out of balance by {percent} %; a shorter dt would be more accurate"
            ));
        }
    }

    pub fn archive(&mut self, archive: &mut Archive, keys: &Keys) {
        archive.group("energy", |archive| self.energy.archive(archive, keys));
        archive.group("storeys", |archive| self.storeys.archive(archive));
        archive.group("envelopes", |archive| self.envelopes.archive(archive, keys));
        archive.rows(&keys.supports, "reaction", &mut self.reactions);
    }
}

/// Picks the supports' forces out of the nodes' `collected` ones.
pub(crate) fn take_reactions(model: &Model, collected: &[Nodal], reactions: &mut [Nodal]) {
    for (reaction, support) in reactions.iter_mut().zip(&model.supports) {
        *reaction = support.held_part(collected[support.node]);
    }
}
