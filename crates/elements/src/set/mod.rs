//! The one interface through which the analysis sees elements.

mod collection;
mod erased;
mod history;
mod step;

use std::ops::Range;

pub use collection::{ElementStates, Elements, SetHistory};
pub use erased::{AnySet, AnyState};
pub(crate) use history::fill_rows_in_place;
pub use history::{History, fill_rows};
use honegumi_model::results::Remarks;
use honegumi_model::results::datasets::{Writer, Written};
use honegumi_model::{Field, Output};
pub use step::*;

use crate::{Archive, Hinge, HingeCoupling, HingeReading, InteriorPoint};

/// The forces whose geometric stiffness is wanted.
pub enum Forces<'a, State: ?Sized> {
    /// Those of the accepted state.
    InPlace,
    /// Those that further loads add.
    Added {
        /// The small movement of every node that they cause.
        movement: &'a [Nodal],
        /// A state with only their span loads in place.
        loads: &'a State,
        /// The tangent with which the elements resist them.
        tangent: &'a Tangent,
    },
}

/// A two-node element's consistent mass matrix less its lumped one, in global axes.
#[derive(Clone, Debug)]
pub struct MassCoupling {
    /// The nodes.
    pub nodes: [usize; 2],
    /// Over the six freedoms of each.
    pub matrix: [[f64; 12]; 12],
}

/// Elements of one kind, each with any number of nodes.
///
/// A set holds constants only, so that many runs can share it; what a run changes is in its `State`. The
/// analysis calls a set once for all its elements, and the set decides how to share them among lanes and
/// threads. Each element writes its nodal forces to rows of its own, so no sum depends on that choice.
///
/// The methods down to [`archive`](Self::archive) are needed. The rest have defaults that mean "none".
#[allow(unused_variables)]
pub trait ElementSet: Send + Sync + Sized + 'static {
    /// The accepted state of all the elements, and whatever their last evaluation leaves for `commit`.
    type State: Clone + Send + Sync + 'static;

    /// The set's name in snapshots and queries, such as `links`.
    fn name(&self) -> &str;

    /// The number of elements.
    fn count(&self) -> usize;

    /// The user's number for an element. Consecutive elements may share one, as the segments of a member do.
    fn id(&self, element: usize) -> i64;

    /// An element's nodes, by index. An element with a single node joins it to the ground.
    fn nodes(&self, element: usize) -> &[u32];

    /// The state before any load.
    fn state(&self) -> Self::State;

    /// Writes what the nodes exert on each element in a trial, damping included; NaN where there is no answer.
    /// The forces depend on the accepted state and the trial alone, and the accepted state does not change.
    fn evaluate(&self, state: &mut Self::State, trial: Trial, forces: &mut [Nodal]);

    /// Accepts the last evaluation, which was of `trial`, as the state at `clock`, and writes the nodal forces
    /// without Rayleigh damping. With no `clock`, `trial` is the accepted state and only has to be reported.
    fn commit(
        &self,
        state: &mut Self::State,
        trial: Trial,
        clock: Option<Clock>,
        forces: &mut [Nodal],
    ) -> Work;

    /// Writes, row by row, the derivative of an element's nodal forces by its nodes' translations and spins.
    /// `matrix` starts as zeros, six rows and columns for each node.
    fn tangent(
        &self,
        state: &Self::State,
        element: usize,
        configuration: ConfigurationRef,
        tangent: &Tangent,
        matrix: &mut [f64],
    );

    /// Saves or restores all that lasts from step to step, keyed by the elements' ids.
    fn archive(&self, state: &mut Self::State, archive: &mut Archive);

    /// The length of the list of nodal forces. It may have gaps.
    fn force_rows(&self) -> usize {
        (0..self.count()).map(|element| self.nodes(element).len()).sum()
    }

    /// Where an element's nodal forces start in that list. The default suits elements with equally many nodes.
    fn first_force_row(&self, element: usize) -> usize {
        element * self.nodes(element).len()
    }

    /// Adds the elements' own lumped masses to the nodes'.
    fn add_mass(&self, masses: &mut [Nodal]) {}

    /// What consistent mass adds to those, between nodes of one element.
    fn mass_couplings(&self) -> Vec<MassCoupling> {
        Vec::new()
    }

    /// Puts the elements' own loads of each load case in place, times its factor.
    fn set_loads(&self, state: &mut Self::State, factors: &[f64]) {}

    /// Adds `moving` loads to those that [`set_loads`](Self::set_loads) has just put in place, until its next call.
    /// Also adds to `shares` what they pass to the nodes, as in [`add_load_shares`](Self::add_load_shares).
    fn add_moving_loads(&self, state: &mut Self::State, moving: MovingLoads, shares: &mut [Nodal]) {}

    /// Whether a load case has loads on the elements themselves.
    fn is_loaded_by(&self, case: usize) -> bool {
        false
    }

    /// Adds what those loads pass to the unmoved nodes of elements that carry no other force.
    fn add_load_shares(&self, factors: &[f64], unmoved: ConfigurationRef, shares: &mut [Nodal]) {}

    /// The strain energy that those loads hold in the accepted state, beyond what `commit` reports. It counts
    /// as their work too.
    fn load_energy(&self, state: &Self::State, factors: &[f64]) -> f64 {
        0.0
    }

    /// Gives each element the `factor`, by its id, by which its Rayleigh coefficient differs from the step's. It
    /// holds until the next call, which every dynamic stage makes, and is not archived.
    fn set_damping_factors(&self, state: &mut Self::State, factor: &dyn Fn(i64) -> f64) {}

    /// Forgets the last evaluation.
    fn discard_trial(&self, state: &mut Self::State) {}

    /// Starts envelopes and other statistics afresh, at the start of a stage.
    fn clear_statistics(&self, state: &mut Self::State) {}

    /// Makes an element that joins a deformed structure free of stress there. Tells whether it could.
    fn make_stress_free(
        &self,
        state: &mut Self::State,
        element: usize,
        configuration: ConfigurationRef,
    ) -> bool {
        false
    }

    /// Whether any element's force depends on its rate, even without Rayleigh damping.
    fn needs_rates(&self) -> bool {
        false
    }

    /// Whether an evaluation gains much by [`Step::extrapolation`].
    fn extrapolates(&self) -> bool {
        false
    }

    /// Whether the elements are linear apart from their [`hinges`](Self::hinges), as a collapse stage needs.
    fn is_linear_between_hinges(&self) -> bool {
        false
    }

    /// Whether an element is known to resist every rotation of its nodes, so that its tangent need not be asked.
    fn resists_all_rotations(&self, element: usize) -> bool {
        false
    }

    /// Estimates what yielding took from the diagonal of each element's stiffness in the last evaluation, laid
    /// out like the forces. This only steers the iteration. If it gives `false`, `losses` may hold anything.
    fn softening(&self, state: &mut Self::State, trial: Trial, losses: &mut [Nodal]) -> bool {
        false
    }

    /// The mean share of their initial stiffness that the elements have lost for good. This too only steers.
    fn damage(&self, state: &Self::State) -> f64 {
        0.0
    }

    /// Writes, like [`tangent`](Self::tangent), the stiffness that `forces` give an element by turning with it.
    fn geometric_stiffness(
        &self,
        state: &Self::State,
        element: usize,
        configuration: ConfigurationRef,
        forces: &Forces<Self::State>,
        matrix: &mut [f64],
    ) {
    }

    /// The displacements at `points` of one member, where a finer mesh has nodes. `None` if the member is not in
    /// this set, or if its state could not be carried over to shorter segments.
    fn displacements_at(
        &self,
        state: &Self::State,
        accepted: Accepted,
        points: &[InteriorPoint],
    ) -> Option<Vec<Nodal>> {
        None
    }

    /// The plastic hinges, in the order of the results' hinge axis. One set of a structure may have them.
    fn hinges(&self) -> &[Hinge] {
        &[]
    }

    /// The state of one of those.
    fn read_hinge(&self, state: &Self::State, hinge: &Hinge) -> HingeReading {
        HingeReading::default()
    }

    /// How the flow of one of those acts on its element.
    fn hinge_coupling(&self, hinge: &Hinge) -> HingeCoupling {
        HingeCoupling::default()
    }

    /// Sets a hinge's plastic increment, for a step with [`FlowRule::Imposed`].
    fn impose_flow(&self, state: &mut Self::State, hinge: &Hinge, flow: f64) {}

    /// Writes the datasets under `model/` that describe the elements.
    fn describe(&self, writer: &mut Writer) -> Written {
        Ok(())
    }

    /// The fields that a stage of about so many `rows` writes by default for this set, beyond the common ones.
    fn default_fields(&self, output: &Output, rows: usize) -> Vec<Field> {
        Vec::new()
    }

    /// The set's histories for one field of a stage's `output`.
    fn histories(&self, field: Field, output: &Output) -> Vec<History<Self>> {
        Vec::new()
    }

    /// Fills a `row` of the history of `field`, for all the elements, with its change in a `small` movement, and
    /// tells whether it did. A set that is linear need not.
    fn small_response(
        &self,
        state: &Self::State,
        small: SmallMovement,
        field: Field,
        row: &mut [f64],
    ) -> bool {
        false
    }

    /// The first element that has yielded, in words.
    fn yielded(&self, state: &Self::State) -> Option<String> {
        None
    }

    /// A warning of accepted forces that pass an element's strength where it cannot yield.
    fn overload(&self, state: &Self::State, accepted: Accepted) -> Option<String> {
        None
    }

    /// Writes which elements the histories hold, if `output` chooses some. [`conclude`](Self::conclude) does too.
    fn write_selection(&self, output: &Output, writer: &mut Writer) -> Written {
        Ok(())
    }

    /// Writes envelopes and headline figures at the end of a stage.
    fn conclude(
        &self,
        state: &Self::State,
        stage: StageEnd,
        writer: &mut Writer,
        remarks: &mut Remarks,
    ) -> Written {
        Ok(())
    }

    /// A named quantity of the `elements` that share one id, in the accepted state.
    fn query(
        &self,
        state: &Self::State,
        accepted: Accepted,
        elements: Range<usize>,
        quantity: &str,
    ) -> Option<Vec<f64>> {
        None
    }
}

/// What a set may need to know of a stage that has ended.
#[derive(Clone, Copy, Debug)]
pub struct StageEnd<'a> {
    /// The state that it ended in.
    pub accepted: Accepted<'a>,
    /// What it was asked to write.
    pub output: &'a Output,
    /// Whether it was a time history.
    pub dynamic: bool,
    /// Whether that state is one to check strengths in; after a dynamic collapse it is not.
    pub sound: bool,
    /// Whether the loads on the elements themselves stayed the same throughout.
    pub steady_loads: bool,
}
