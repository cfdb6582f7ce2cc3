//! Limits of strain and of fatigue around a material that runs in lanes.
//!
//! Until it breaks, a fibre answers as its material does, and afterwards it carries nothing. So the material runs
//! as ever, and each breaker only tells which lanes are broken.

use honegumi_simd::{WideLanes, WidePack};

use crate::Uniaxial;
use crate::combined::{fatigue, limit};
use crate::registry::AnyBehaviour;
use crate::uniaxial::Behaviour;

/// The laws that lie around a material only to break it, the outermost first.
#[derive(Clone, Debug)]
pub struct Breakers {
    /// Each with the start of its numbers.
    list: Vec<(usize, Breaker)>,
    state_len: usize,
}

#[derive(Clone, Debug)]
enum Breaker {
    Limit(limit::Built),
    Fatigue(fatigue::Built),
}

impl Breakers {
    /// Those of a material that never breaks.
    pub const NONE: &Self = &Self { list: Vec::new(), state_len: 0 };

    /// Those that `law` begins with, and the law inside them.
    pub(super) fn around(mut law: &Uniaxial) -> (Self, &Uniaxial) {
        let mut breakers = Self::NONE.clone();
        loop {
            let (breaker, behaviour): (_, &dyn Behaviour) = match &law.behaviour {
                AnyBehaviour::Limit(limit) => (Breaker::Limit(limit.clone()), limit),
                AnyBehaviour::Fatigue(fatigue) => (Breaker::Fatigue(fatigue.clone()), fatigue),
                _ => return (breakers, law),
            };
            breakers.list.push((breakers.state_len, breaker));
            breakers.state_len += behaviour.own_state_len();
            law = &behaviour.parts()[0];
        }
    }

    /// The count of their numbers in a fibre's state.
    #[inline(always)]
    pub fn state_len(&self) -> usize {
        self.state_len
    }

    /// The lanes from `first` on that are broken after a move from `state` to `strain`, where the material would
    /// have this `stress`.
    #[inline(always)]
    pub fn respond<R: WideLanes>(&self, state: &[WidePack], first: usize, strain: R, stress: R) -> R::Mask {
        let mut broken = R::zero().nonzero();
        for (start, breaker) in &self.list {
            let own = &state[*start..];
            broken = broken
                | match breaker {
                    Breaker::Limit(limit) => limit.is_broken(R::load_wide(&own[0], first), strain),
                    Breaker::Fatigue(fatigue) => fatigue.broken_lanes(own, first, strain, stress),
                };
        }
        broken
    }

    /// The same, and makes that the state.
    #[inline(always)]
    pub fn commit<R: WideLanes>(
        &self,
        state: &mut [WidePack],
        first: usize,
        strain: R,
        stress: R,
    ) -> R::Mask {
        let mut broken = R::zero().nonzero();
        for (start, breaker) in &self.list {
            let own = &mut state[*start..];
            broken = broken
                | match breaker {
                    Breaker::Limit(limit) => {
                        let is_broken = limit.is_broken(R::load_wide(&own[0], first), strain);
                        R::select(is_broken, R::one(), R::zero()).store_wide(&mut own[0], first);
                        is_broken
                    }
                    Breaker::Fatigue(fatigue) => fatigue.commit_lanes(own, first, strain, stress),
                };
        }
        broken
    }
}
