//! What kind of segment each is, for the reader of checkpoints that stored segments kind by kind.

use honegumi_laws::Law;
use honegumi_model::{Component, DVec3, Model};
use honegumi_team as team;

use super::segment::{Mesh, SegmentConstants, Yielding};

/// The features of one segment that decide what state it has.
pub struct SegmentLayout {
    /// Whether its stiffness splits into stretching, twisting and two planes of bending.
    pub straight: bool,
    /// Whether it has a rigid zone.
    pub zoned: bool,
    /// Whether any load case loads its span.
    pub loaded: bool,
    /// Whether its hinges are interaction surfaces.
    pub has_surfaces: bool,
    /// Whether its springs keep the states of general laws.
    pub has_laws: bool,
    /// Each place where its kernel allows a hinge, and the hinge there.
    pub channels: Vec<Option<SpringLayout>>,
}

/// A spring, or one component of an interaction hinge.
pub struct SpringLayout {
    /// The section force that it carries.
    pub component: Component,
    /// A spring's law.
    pub law: Option<Law>,
}

/// The layout of each segment of `mesh`.
pub fn segment_layouts(model: &Model, mesh: &Mesh) -> Vec<SegmentLayout> {
    let loads = super::batch::member_loads(model);
    let layout = |index: usize| {
        let segment = &mesh.segments[index];
        let constants = SegmentConstants::new(model, mesh, index);
        let mut own_loads = loads[segment.member].iter();
        SegmentLayout {
            straight: constants.straight,
            zoned: constants.zones != [DVec3::ZERO; 2],
            loaded: own_loads
                .any(|(_, load)| segment.part_of(&model.members[segment.member], load).is_some()),
            has_surfaces: matches!(constants.yielding, Yielding::Surfaces(_)),
            has_laws: matches!(constants.yielding, Yielding::Springs(_)),
            channels: (constants.channels.into_iter())
                .map(|channel| channel.map(|c| SpringLayout { component: c.component, law: c.law }))
                .collect(),
        }
    };
    team::map(mesh.segments.len(), super::GRAIN, layout)
}
