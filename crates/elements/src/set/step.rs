//! What the analysis tells elements about a step, and what they report of it.

use honegumi_model::{DampingBasis, SpanLoad};

/// One value for each freedom of a node: `ux uy uz rx ry rz`.
pub type Nodal = [f64; 6];

/// Where the nodes are.
#[derive(Clone, Copy, Debug)]
pub struct ConfigurationRef<'a> {
    /// The displacement of each node. With large geometry its rotations are only the sums of each step's.
    pub displacements: &'a [Nodal],
    /// With large geometry, the rotation of each node as a unit quaternion `x, y, z, w`; otherwise empty.
    pub rotations: &'a [[f64; 4]],
}

/// When a step ended.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clock {
    /// The number of steps accepted before it in its stage, those cut internally included.
    pub step: f64,
    /// Its time or load factor.
    pub time: f64,
}

/// How plastic flow is found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum FlowRule {
    /// So that every hinge ends on or inside its yield surface.
    #[default]
    Exact,
    /// Along the normal where an interaction hinge meets its surface, staying on the tangent plane there.
    Simple,
    /// As `Simple` with the mean of the old and the new normal, and then brought back to the surface.
    Corrected,
    /// It is whatever was imposed.
    Imposed,
}

/// How velocities follow from displacements in a time step, and the damping proportional to stiffness.
#[derive(Clone, Copy, Debug)]
pub struct Rates {
    /// The time step.
    pub dt: f64,
    /// The velocity that a unit of displacement adds.
    pub per_displacement: f64,
    /// The Rayleigh coefficient on the stiffness.
    pub damping: f64,
    /// The stiffness that it refers to.
    pub basis: DampingBasis,
}

/// What holds throughout a step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Step {
    /// How plastic flow is found.
    pub rule: FlowRule,
    /// Absent in a static step.
    pub rates: Option<Rates>,
    /// An element that is costly to evaluate may answer from the tangent of its last evaluation, if its forces have
    /// since changed by less than this share. If that is infinite, the trial will not be committed.
    pub extrapolation: f64,
    /// Whether the structure is still far from equilibrium, so that an element's own iteration may stop early. Such a
    /// trial will not be committed either.
    pub is_rough: bool,
}

impl Step {
    /// The rates, if there is damping proportional to stiffness.
    #[inline(always)]
    pub fn damped(&self) -> Option<Rates> {
        self.rates.filter(|rates| rates.damping != 0.0)
    }

    /// The rates, if only members' cores are damped, so that the hinges carry the damping forces.
    #[inline(always)]
    pub(crate) fn damped_core(&self) -> Option<Rates> {
        self.damped().filter(|rates| rates.basis == DampingBasis::Elastic)
    }
}

/// The velocities that the nodes would have if they stayed where the last step left them, given as the
/// configuration that those velocities lead to in a very short `time`.
///
/// An element's own rates then follow from its ordinary kinematics. With `v₀` its accepted deformation and
/// `vₚ` that in the probe, its rate at a trial deformation `v` is
///
/// ```text
/// v̇ = (vₚ − v₀)/time + per_displacement·(v − v₀)
/// ```
#[derive(Clone, Copy, Debug)]
pub struct VelocityProbe<'a> {
    /// The configuration.
    pub configuration: ConfigurationRef<'a>,
    /// The time.
    pub time: f64,
}

/// One trial of a step.
#[derive(Clone, Copy, Debug)]
pub struct Trial<'a> {
    /// Where the nodes would be.
    pub configuration: ConfigurationRef<'a>,
    /// The step.
    pub step: Step,
    /// Given only with the first trial of a time step that has viscous forces.
    pub probe: Option<VelocityProbe<'a>>,
}

/// The accepted state of the rest of the structure, for results.
#[derive(Clone, Copy, Debug)]
pub struct Accepted<'a> {
    /// Where the nodes are.
    pub configuration: ConfigurationRef<'a>,
    /// The factor on each load case.
    pub load_factors: &'a [f64],
}

/// Span loads that belong to no load case, and change from step to step.
#[derive(Clone, Copy, Debug)]
pub struct MovingLoads<'a> {
    /// The loads, which lie on members under lanes.
    pub loads: &'a [SpanLoad],
    /// The factor on each load case that acts with them.
    pub load_factors: &'a [f64],
    /// Where the nodes are before any load.
    pub unmoved: ConfigurationRef<'a>,
}

/// A small movement from the accepted state.
#[derive(Clone, Copy, Debug)]
pub struct SmallMovement<'a> {
    /// Where the nodes are before it.
    pub configuration: ConfigurationRef<'a>,
    /// The movement of every node.
    pub movement: &'a [Nodal],
    /// The tangent with which the elements resist it.
    pub tangent: &'a Tangent,
}

/// Which hinges count as flowing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// None.
    None,
    /// None, but springs that cracking or yielding has softened for good have their unloading slope.
    Unloading,
    /// Those that flowed in the last accepted step.
    Accepted,
    /// Those that flow in the last evaluation.
    Trial,
}

/// Which tangent is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Tangent {
    /// The step that it belongs to; its damping is included.
    pub step: Step,
    /// Which hinges flow.
    pub flow: Flow,
    /// The share of the elastic stiffness that a flowing hinge keeps at least, so that a joint at which every
    /// hinge flows does not make the matrix singular.
    pub floor: f64,
    /// Whether, with P-delta, the axial forces over the chords count.
    pub sway: bool,
}

impl Tangent {
    /// The elastic tangent, without damping.
    pub const ELASTIC: Self = Self {
        step: Step { rule: FlowRule::Exact, rates: None, extrapolation: 0.0, is_rough: false },
        flow: Flow::None,
        floor: 0.0,
        sway: true,
    };
}

/// Energy after a step.
#[derive(Clone, Copy, Debug, Default)]
pub struct Work {
    /// The strain energy now held.
    pub elastic: f64,
    /// The work of hinges and hysteretic devices in the step.
    pub plastic: f64,
    /// What the step's work of damping forces on the nodes must be corrected by.
    pub damping: f64,
    /// The step's work of span loads on deflections between the nodes, and of axial forces through sway.
    pub loads: f64,
}

impl std::ops::Add for Work {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            elastic: self.elastic + other.elastic,
            plastic: self.plastic + other.plastic,
            damping: self.damping + other.damping,
            loads: self.loads + other.loads,
        }
    }
}
