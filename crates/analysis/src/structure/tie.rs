//! Followers without an arm, in brief. Models with springs on doubled nodes have thousands.

use honegumi_team::{self as team, SharedSlice};

use crate::vectors::{Nodal, sum};

/// The fewest ties that are worth a thread.
const LEAST_SHARE: usize = 256;
/// The most shares that they are cut into.
const MOST_SHARES: usize = 16;

/// Ties whose followers lead nothing and follow nothing else. They need no order, and no arithmetic.
pub(super) struct Ties {
    by_follower: Vec<Tie>,
    /// The same in shares, each of which has all the ties of its masters.
    by_master: Vec<Vec<Tie>>,
}

#[derive(Clone, Copy)]
pub(super) struct Tie {
    pub master: u32,
    pub node: u32,
    /// A bit for each freedom that follows.
    pub follows: u8,
}

/// For each such set of bits, all bits on the freedoms that follow and none on the others.
static TIE_MASKS: [[u64; 6]; 64] = {
    let mut masks = [[0; 6]; 64];
    let mut entry = 0;
    while entry < 6 * 64 {
        masks[entry / 6][entry % 6] = if (entry / 6) >> (entry % 6) & 1 == 1 { u64::MAX } else { 0 };
        entry += 1;
    }
    masks
};

impl Tie {
    /// `followed` on the freedoms that follow, and `own` on the others.
    #[inline(always)]
    fn merge(&self, followed: &Nodal, own: &Nodal) -> Nodal {
        let mask = &TIE_MASKS[usize::from(self.follows) % 64];
        std::array::from_fn(|k| f64::from_bits(followed[k].to_bits() & mask[k] | own[k].to_bits() & !mask[k]))
    }
}

impl Ties {
    pub fn new(mut ties: Vec<Tie>) -> Self {
        ties.sort_by_key(|tie| (tie.master, tie.node));
        let shares = team::shares(ties.len() / LEAST_SHARE).min(MOST_SHARES);
        let mut by_master = vec![Vec::new(); shares];
        let mut before = 0;
        for of_master in ties.chunk_by(|a, b| a.master == b.master) {
            by_master[before * shares / ties.len()].extend(of_master);
            before += of_master.len();
        }
        ties.sort_by_key(|tie| tie.node);
        Self { by_follower: ties, by_master }
    }

    /// Gives the followers their masters' `values`.
    pub fn follow(&self, values: &mut [Nodal]) {
        let numbers = 6 * values.len();
        let values = SharedSlice::new(values);
        let follow = move |ties: &[Tie]| {
            for tie in ties {
                // SAFETY: a follower has one tie, and is no master.
                let leading = unsafe { &values.read(tie.master as usize, 1)[0] };
                let own = unsafe { &mut values.write(tie.node as usize, 1)[0] };
                *own = tie.merge(leading, own);
            }
        };
        if self.by_master.len() == 1 {
            return follow(&self.by_follower);
        }
        sum(
            numbers,
            #[inline(always)]
            move |piece| {
                let first_from =
                    |number: usize| self.by_follower.partition_point(|tie| 6 * (tie.node as usize) < number);
                follow(&self.by_follower[first_from(piece.start)..first_from(piece.end)]);
                []
            },
        );
    }

    /// Adds the `forces` on followers to those on their masters.
    pub fn pass_on(&self, forces: &mut [Nodal]) {
        let forces = SharedSlice::new(forces);
        team::for_each(self.by_master.len(), move |share| {
            for ties in self.by_master[share].chunk_by(|a, b| a.master == b.master) {
                // SAFETY: a master is in one share, and is no follower of these ties.
                let total = unsafe { &mut forces.write(ties[0].master as usize, 1)[0] };
                *total = ties.iter().fold(*total, |total, tie| {
                    let passed = tie.merge(unsafe { &forces.read(tie.node as usize, 1)[0] }, &[0.0; 6]);
                    std::array::from_fn(|k| total[k] + passed[k])
                });
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thousands_of_ties_act_as_they_would_one_by_one() {
        const MASTERS: u32 = 500;
        const NODES: u32 = 4000;
        let mut random = fastrand::Rng::with_seed(1);
        let tie = |node| Tie { master: random.u32(..MASTERS), node, follows: random.u8(..64) };
        let list: Vec<_> = (MASTERS..NODES).map(tie).collect();
        let values: Vec<Nodal> = (0..NODES).map(|_| [0; 6].map(|_| random.f64())).collect();

        let mut followed = values.clone();
        let mut passed = values.clone();
        for &Tie { master, node, follows } in &list {
            for k in (0..6).filter(|k| follows >> k & 1 == 1) {
                followed[node as usize][k] = values[master as usize][k];
                passed[master as usize][k] += values[node as usize][k];
            }
        }
        let ties = Ties::new(list);
        for threads in [1, 3] {
            let mut found = [values.clone(), values.clone()];
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                ties.follow(&mut found[0]);
                ties.pass_on(&mut found[1]);
            });
            assert!(found[0] == followed && found[1] == passed);
        }
    }
}
