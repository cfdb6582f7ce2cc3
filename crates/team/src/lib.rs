//! Parallel loops that give each thread the same share every time.
//!
//! A time step is a hundred loops of a few microseconds each. Moving a share's data to another core's cache takes
//! longer than that, and so does waking a thread. So the calling thread, the *leader*, keeps *helpers* from its
//! rayon pool beside it between loops, each in a *seat* that always gets the same share. A helper that has had
//! nothing to do for a millisecond goes back to the pool.
//!
//! No loop depends on a helper's turning up: the leader does any share that nobody has begun.

mod fork;
mod loops;
mod queue;
mod seat;
mod shared;

pub use fork::{Team, fork, workers};
pub use loops::{for_chunk_pairs, for_chunks, for_each, for_each_long, for_each_mut, map, shares};
pub use queue::Queue;
pub use seat::Patience;
pub use shared::SharedSlice;
