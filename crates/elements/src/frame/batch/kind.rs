//! What the segments of a batch have in common, and the loop over their blocks.

use honegumi_laws::Law;
use honegumi_model::Geometry;

use super::{Batch, Block};
use crate::frame::fibre::Fibres;
use crate::frame::hinged::Hinged;
use crate::frame::kernel::BasicResponse;
use crate::frame::segment::Yielding;
use crate::math::{LANES, Lanes};

/// The features that kernels branch on.
#[derive(Clone, Copy)]
pub(crate) struct Kind {
    pub large: bool,
    pub straight: bool,
    pub yielding: Yielding,
    /// Whether there are rigid zones.
    pub zoned: bool,
    /// Whether the ends of the axis lie off the nodes.
    pub offset: bool,
    /// Whether any load case has span loads here.
    pub loaded: bool,
}

impl Kind {
    /// The entries of a block's stiffness.
    #[inline(always)]
    pub fn stiffness_size(self) -> usize {
        if self.straight { 8 } else { 21 }
    }

    /// Whether the channels' forces need whole rows of the statics.
    #[inline(always)]
    pub fn has_rows(self) -> bool {
        !self.straight || matches!(self.yielding, Yielding::Surfaces(_))
    }

    /// Whether [`Softening`](crate::frame::hinged::Softening) counts what its hinges lose.
    #[inline(always)]
    pub fn can_soften(self) -> bool {
        !self.has_rows() && self.yielding != Yielding::Never
    }
}

/// Work that is done block by block.
pub(crate) trait BlockKernel {
    fn block<R: Lanes, Response: BasicResponse<R>>(&mut self, block: Block);
}

impl Batch {
    #[inline(always)]
    pub fn kind(&self) -> Kind {
        Kind {
            large: self.geometry == Geometry::Large,
            straight: self.straight,
            yielding: self.yielding,
            zoned: !self.zones.is_empty(),
            offset: !self.offsets.is_empty(),
            loaded: self.is_loaded(),
        }
    }

    /// Hands `kernel` each block in turn. Every arm passes the batch's own kind, but with some features spelt
    /// as constants, so that the members of buildings get a copy of the kernel without the code they never use.
    #[inline(always)]
    pub fn each_block<R: Lanes>(&self, laws: &[Law], kernel: &mut impl BlockKernel) {
        macro_rules! run {
            ($response:ty $(, $feature:ident: $value:expr)*) => {
                R::outline(
                    #[inline(always)]
                    || {
                        #[allow(clippy::needless_update)]
                        let kind = Kind { $($feature: $value,)* ..self.kind() };
                        for index in 0..self.nodes.len() {
                            for first in (0..LANES).step_by(R::WIDTH) {
                                kernel.block::<R, $response>(Block::new(self, laws, kind, index, first));
                            }
                        }
                    },
                )
            };
        }
        let Kind { large, straight, yielding, zoned, offset, loaded } = self.kind();
        match (large, straight, yielding, zoned || loaded) {
            _ if self.has_fibres() => run!(Fibres),
            (true, ..) => run!(Hinged, large: true),
            (_, true, Yielding::Pairs, false) => {
                run!(Hinged, large: false, straight: true, yielding: Yielding::Pairs, zoned: false, offset: false, loaded: false)
            }
            (_, true, Yielding::Pairs, true) if !offset => {
                run!(Hinged, large: false, straight: true, yielding: Yielding::Pairs, offset: false)
            }
            (_, true, Yielding::Springs(4), false) => {
                run!(Hinged, large: false, straight: true, yielding: Yielding::Springs(4), zoned: false, offset: false, loaded: false)
            }
            _ => run!(Hinged, large: false),
        }
    }
}
