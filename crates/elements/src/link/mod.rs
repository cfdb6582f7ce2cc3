//! Devices between two nodes, or between the ground and a node.
//!
//! Each freedom of a link that can deform is a [channel](layout::Channel). So long as a channel stays on the
//! straight branch that the last commit left it on, its force is a multiplication. Only a link that leaves its
//! branch, or that has a damper or a bearing, asks its device.

mod behaviour;
mod commit;
mod evaluate;
mod kinematics;
mod layout;
mod linearised;
mod set;
mod snapshot;
mod state;
mod tangent;

use behaviour::Behaviour;
use honegumi_model::{Geometry, Model};
use honegumi_team as team;
use kinematics::Kinematics;
use layout::{Layout, Layouts};
pub use set::LinkSet;
use state::BatchState;
pub use state::LinkState;

use crate::Mesh;

/// The most links in a batch, which is the unit of parallel work.
const BATCH: usize = 256;

/// The constants of one link that every evaluation reads.
#[derive(Clone, Copy)]
struct Link {
    /// A link to the ground has node j twice.
    nodes: [u32; 2],
    /// Its place among the layouts.
    layout: u32,
    /// Where its channels, and its device's state, start among those of its batch.
    first_channel: u32,
    state_start: u32,
}

/// The constants of a model's links.
pub struct Links {
    links: Vec<Link>,
    kinematics: Vec<Kinematics>,
    layouts: Vec<Layout>,
    behaviours: Vec<Behaviour>,
    geometry: Geometry,
}

/// The links of one batch.
#[derive(Clone, Copy)]
struct Batch<'a> {
    links: &'a [Link],
    kinematics: &'a [Kinematics],
    layouts: &'a [Layout],
    behaviours: &'a [Behaviour],
    geometry: Geometry,
}

impl<'a> Batch<'a> {
    /// The layout of the link in `slot`, and the place of its channels.
    #[inline(always)]
    fn layout(&self, slot: usize) -> (&'a Layout, std::ops::Range<usize>) {
        let link = &self.links[slot];
        let layout = &self.layouts[link.layout as usize];
        let first = link.first_channel as usize;
        (layout, first..first + layout.channels.len())
    }

    /// The behaviour of the link in `slot`, and the place of its device's state.
    fn behaviour(&self, slot: usize) -> (&'a Behaviour, std::ops::Range<usize>) {
        let behaviour = &self.behaviours[self.layout(slot).0.behaviour];
        let start = self.links[slot].state_start as usize;
        (behaviour, start..start + behaviour.state_len)
    }
}

impl Links {
    /// The links of `model`, between the nodes of `mesh`.
    pub fn new(model: &Model, mesh: &Mesh) -> Self {
        let (behaviours, numbers) = behaviour::of_links(model);
        let kinematics: Vec<_> = model.links.iter().map(|link| Kinematics::new(model, mesh, link)).collect();
        let mut layouts = Layouts::new(model);
        let mut links = Vec::new();
        let mut first_channel = 0;
        let mut state_start = 0;
        for ((link, kinematics), behaviour) in model.links.iter().zip(&kinematics).zip(numbers) {
            if links.len() % BATCH == 0 {
                first_channel = 0;
                state_start = 0;
            }
            let layout = layouts.number_of(kinematics, behaviour, &behaviours[behaviour]);
            let nodes = [link.i.unwrap_or(link.j), link.j].map(|node| node as u32);
            links.push(Link { nodes, layout: layout as u32, first_channel, state_start });
            first_channel += layouts.list[layout].channels.len() as u32;
            state_start += behaviours[behaviour].state_len as u32;
        }
        Self { links, kinematics, layouts: layouts.list, behaviours, geometry: model.default_geometry }
    }

    /// The state before any load.
    pub fn state(&self) -> LinkState {
        let numbers = 0..self.links.len().div_ceil(BATCH);
        LinkState { batches: numbers.map(|number| BatchState::new(self.batch(number))).collect() }
    }

    /// The number of rows in a list of end forces.
    pub fn rows(&self) -> usize {
        self.links.len()
    }

    fn layout(&self, link: usize) -> &Layout {
        &self.layouts[self.links[link].layout as usize]
    }

    fn behaviour(&self, link: usize) -> &Behaviour {
        &self.behaviours[self.layout(link).behaviour]
    }

    fn batch(&self, number: usize) -> Batch<'_> {
        let own = number * BATCH..self.links.len().min((number + 1) * BATCH);
        Batch {
            links: &self.links[own.clone()],
            kinematics: &self.kinematics[own],
            layouts: &self.layouts,
            behaviours: &self.behaviours,
            geometry: self.geometry,
        }
    }

    /// Hands `work` each batch with its state and its rows of `forces`, in parallel.
    fn each(
        &self,
        state: &mut LinkState,
        forces: &mut [[f64; 12]],
        work: impl Fn(Batch, &mut BatchState, &mut [[f64; 12]]) + Sync,
    ) {
        team::for_chunk_pairs(&mut state.batches, 1, forces, BATCH, |number, state, forces| {
            work(self.batch(number), &mut state[0], forces);
        });
    }
}
