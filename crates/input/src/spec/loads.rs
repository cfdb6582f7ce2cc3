//! Load cases.

use super::{Named, Pick, Rows};

/// Load cases by name, with their factors.
pub type Factors = Named<f64>;

keys! {
    /// Loads and support movements that are scaled together, in global axes.
    LoadSpec {
        ;
        /// Whether the weight of the sections' mass acts, downwards.
        self_weight: bool,
        /// Forces and moments on nodes.
        nodal: Rows<NodalRow>,
        /// Uniform loads, from node to node.
        member: Rows<UniformRow>,
        /// Point loads on spans.
        point: Rows<PointRow>,
        /// Movements of supported freedoms.
        settlement: Rows<SettlementRow>,
    }
}

keys! {
    /// Forces and moments on each of some nodes.
    NodalRow {
        /// The node or nodes.
        node: Pick;
        fx: f64, fy: f64, fz: f64, mx: f64, my: f64, mz: f64,
    }
}

keys! {
    /// A force a length on each of some members.
    UniformRow {
        /// The member or members.
        member: Pick;
        wx: f64, wy: f64, wz: f64,
    }
}

keys! {
    /// A force at a point of each of some members.
    PointRow {
        /// The member or members.
        member: Pick;
        /// The distance from node i along the member.
        at: f64,
        /// The same as a share of the length, in place of `at`.
        fraction: f64,
        fx: f64, fy: f64, fz: f64,
    }
}

keys! {
    /// Movements of each of some supports.
    SettlementRow {
        /// The node or nodes.
        node: Pick;
        ux: f64, uy: f64, uz: f64, rx: f64, ry: f64, rz: f64,
    }
}
