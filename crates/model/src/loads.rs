//! Load cases.

use glam::DVec3;

/// Loads and support movements that are scaled together. Self-weight is already among the span loads.
#[derive(Clone, Debug, Default)]
pub struct LoadCase {
    /// The user's name.
    pub name: String,
    /// Forces and moments on nodes.
    pub nodal: Vec<NodalValues>,
    /// Loads along members.
    pub span: Vec<SpanLoad>,
    /// Imposed movements, of supported freedoms only.
    pub settlements: Vec<NodalValues>,
}

/// Six global components at a node.
#[derive(Clone, Copy, Debug)]
pub struct NodalValues {
    /// The node.
    pub node: usize,
    /// One value for each freedom.
    pub values: [f64; 6],
}

/// A load on a member. It keeps its global direction however the member turns.
#[derive(Clone, Copy, Debug)]
pub struct SpanLoad {
    /// The member.
    pub member: usize,
    /// The force of a point load, or the force a length of a uniform one.
    pub force: DVec3,
    /// A point load's distance from node i along the member; `None` is uniform from node to node.
    pub at: Option<f64>,
}
