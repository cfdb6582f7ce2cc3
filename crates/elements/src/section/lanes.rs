//! Sums over fibres in lanes:
//!
//! ```text
//! s = Σ A·σ(ε)·a      k = Σ A·E(ε)·a·aᵀ      ε = aᵀ·e,  a = (1, z, −y)
//! ```

use honegumi_laws::{Breakers, Material, MaterialKernel, Stress};

use super::Resultants;
use super::group::{FibrePack, Group};
use crate::math::{WIDE_LANES, WideKernel, WideLanes, WidePack};

/// How far ahead of a sweep the state is fetched. That of a building is far larger than a core's cache.
pub(crate) const PACKS_AHEAD: usize = 48;

/// What is done with one pack of fibres, whose state starts at the pack `at`.
pub(super) trait Visit {
    /// Whether the stored energy is wanted.
    const ENERGY: bool = false;

    fn pack<R: WideLanes, const N: usize>(
        &mut self,
        material: &impl Material<N>,
        at: usize,
        first: usize,
        strain: R,
    ) -> Stress<R>;

    /// Which of those fibres have broken, if their material would give this `stress`.
    fn broken<R: WideLanes>(
        &mut self,
        breakers: &Breakers,
        at: usize,
        first: usize,
        strain: R,
        stress: R,
    ) -> R::Mask;
}

pub(super) struct Respond<'a>(pub &'a [WidePack]);
pub(super) struct Commit<'a>(pub &'a mut [WidePack]);
/// Gives no stress, and the unloading slope as the tangent.
pub(super) struct Unload<'a>(pub &'a [WidePack]);

#[inline(always)]
fn read<R: WideLanes, const N: usize>(state: &[WidePack], at: usize, first: usize) -> [R; N] {
    R::prefetch(state, at + PACKS_AHEAD, N);
    let packs = &state[at..at + N];
    let mut numbers = [R::zero(); N];
    for k in 0..N {
        numbers[k] = R::load_wide(&packs[k], first);
    }
    numbers
}

impl Visit for Respond<'_> {
    #[inline(always)]
    fn pack<R: WideLanes, const N: usize>(
        &mut self,
        material: &impl Material<N>,
        at: usize,
        first: usize,
        strain: R,
    ) -> Stress<R> {
        material.respond(&read(self.0, at, first), strain)
    }

    #[inline(always)]
    fn broken<R: WideLanes>(
        &mut self,
        breakers: &Breakers,
        at: usize,
        first: usize,
        strain: R,
        stress: R,
    ) -> R::Mask {
        breakers.respond(&self.0[at..], first, strain, stress)
    }
}

impl Visit for Commit<'_> {
    const ENERGY: bool = true;

    #[inline(always)]
    fn pack<R: WideLanes, const N: usize>(
        &mut self,
        material: &impl Material<N>,
        at: usize,
        first: usize,
        strain: R,
    ) -> Stress<R> {
        let old = read(self.0, at, first);
        let response = material.respond(&old, strain);
        let new = material.advance(&old, strain, response.stress);
        let packs = &mut self.0[at..at + N];
        for k in 0..N {
            new[k].store_wide(&mut packs[k], first);
        }
        response
    }

    #[inline(always)]
    fn broken<R: WideLanes>(
        &mut self,
        breakers: &Breakers,
        at: usize,
        first: usize,
        strain: R,
        stress: R,
    ) -> R::Mask {
        breakers.commit(&mut self.0[at..], first, strain, stress)
    }
}

impl Visit for Unload<'_> {
    #[inline(always)]
    fn pack<R: WideLanes, const N: usize>(
        &mut self,
        material: &impl Material<N>,
        at: usize,
        first: usize,
        strain: R,
    ) -> Stress<R> {
        let tangent = material.unloading_slope(&read(self.0, at, first), strain);
        Stress { stress: R::zero(), tangent, stored_energy: R::zero() }
    }

    #[inline(always)]
    fn broken<R: WideLanes>(
        &mut self,
        breakers: &Breakers,
        at: usize,
        first: usize,
        strain: R,
        stress: R,
    ) -> R::Mask {
        breakers.respond(&self.0[at..], first, strain, stress)
    }
}

/// Visits every group that runs in lanes, and sums what it gives.
pub(super) struct Sweep<'a, V> {
    pub groups: &'a [Group],
    pub deformations: [f64; 3],
    pub visit: V,
}

/// The sums so far, lane by lane, and the group that is being added.
struct Sums<'a, R, V> {
    visit: V,
    deformations: [f64; 3],
    packs: &'a [FibrePack],
    breakers: &'a Breakers,
    first_pack: usize,
    forces: [R; 3],
    /// The lower triangle, row by row.
    tangent: [R; 6],
    stored_energy: R,
}

impl<V: Visit> WideKernel for Sweep<'_, V> {
    type Output = Resultants;

    #[inline(always)]
    fn run<R: WideLanes>(self) -> Resultants {
        let mut sums = Sums {
            visit: self.visit,
            deformations: self.deformations,
            packs: &[],
            breakers: Breakers::NONE,
            first_pack: 0,
            forces: [R::zero(); 3],
            tangent: [R::zero(); 6],
            stored_energy: R::zero(),
        };
        for group in self.groups {
            if let Some((material, packs)) = &group.lanes {
                sums.packs = packs;
                sums.breakers = &material.breakers;
                sums.first_pack = group.packs.start;
                material.run(&mut sums);
            }
        }
        let mut total = Resultants::default();
        for row in 0..3 {
            total.forces[row] = sums.forces[row].total();
            for column in 0..=row {
                total.tangent[row][column] = sums.tangent[row * (row + 1) / 2 + column].total();
                total.tangent[column][row] = total.tangent[row][column];
            }
        }
        if V::ENERGY {
            total.stored_energy = sums.stored_energy.total();
        }
        total
    }
}

impl<R: WideLanes, V: Visit> MaterialKernel for Sums<'_, R, V> {
    #[inline(always)]
    fn run<const N: usize>(&mut self, material: &impl Material<N>) {
        let [axial, about_y, about_z] = self.deformations;
        let lead = self.breakers.state_len();
        for index in 0..self.packs.len() {
            let pack = &self.packs[index];
            for part in 0..WIDE_LANES / R::WIDTH {
                let first = part * R::WIDTH;
                let arm_y = R::load_wide(&pack.arms[0], first);
                let arm_z = R::load_wide(&pack.arms[1], first);
                let area = R::load_wide(&pack.area, first);
                let strain = R::splat(axial)
                    .plus_product(arm_y, R::splat(about_y))
                    .plus_product(arm_z, R::splat(about_z));
                let at = self.first_pack + index * (lead + N);
                let mut response = self.visit.pack(material, at + lead, first, strain);
                if lead > 0 {
                    response =
                        response.unless(self.visit.broken(self.breakers, at, first, strain, response.stress));
                }

                let force = response.stress * area;
                self.forces[0] = self.forces[0] + force;
                self.forces[1] = self.forces[1].plus_product(force, arm_y);
                self.forces[2] = self.forces[2].plus_product(force, arm_z);

                let stiffness = response.tangent * area;
                let moment_y = stiffness * arm_y;
                let moment_z = stiffness * arm_z;
                self.tangent[0] = self.tangent[0] + stiffness;
                self.tangent[1] = self.tangent[1] + moment_y;
                self.tangent[2] = self.tangent[2].plus_product(moment_y, arm_y);
                self.tangent[3] = self.tangent[3] + moment_z;
                self.tangent[4] = self.tangent[4].plus_product(moment_z, arm_y);
                self.tangent[5] = self.tangent[5].plus_product(moment_z, arm_z);
                if V::ENERGY {
                    self.stored_energy = self.stored_energy.plus_product(response.stored_energy, area);
                }
            }
        }
    }
}
