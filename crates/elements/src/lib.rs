//! Elements, and the one interface through which an analysis sees them.
//!
//! An [`ElementSet`] holds the constants of the elements of one kind, and its state holds what one run changes,
//! so that many runs can share a set. Members, links, walls and plates are such sets, and [`standard_sets`]
//! gives those of a model. A state is saved as a [`Snapshot`].

mod frame;
mod huge_pages;
mod link;
mod plate;
pub mod section;
mod set;
mod small_motion;
mod snapshot;
mod wall;
mod yielding;

use std::sync::Arc;

pub use frame::batch::{
    Hinge, HingeCoupling, HingeHistory, HingePlace, HingeReading, Inside, MemberState, Members,
};
pub use frame::kernel::Matrix;
pub use frame::segment::{InteriorPoint, Mesh, Segment};
pub use frame::{MemberSet, SegmentLayout, SpringLayout, segment_layouts};
use honegumi_model::Model;
use honegumi_simd as math;
pub use link::{LinkSet, LinkState, Links};
pub use math::{Lu, Width};
pub use set::*;
pub use snapshot::{Archive, Row, Rows, Snapshot, Stored};

/// The element sets of a model whose members are cut as in `mesh`.
pub fn standard_sets(model: &Arc<Model>, mesh: &Arc<Mesh>) -> Vec<Box<dyn AnySet>> {
    let mut sets = vec![MemberSet::new(model.clone(), mesh.clone()).into()];
    if !model.links.is_empty() {
        sets.push(LinkSet::new(model.clone(), mesh).into());
    }
    if !model.walls.is_empty() {
        sets.push(wall::WallSet::new(model.clone()).into());
    }
    if !model.plates.is_empty() {
        sets.push(plate::PlateSet::new(model.clone()).into());
    }
    sets
}
