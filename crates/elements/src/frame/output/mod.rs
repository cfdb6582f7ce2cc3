//! The results of members and their hinges.

mod along;
mod closing;
mod describe;
mod histories;
mod linearised;
mod plastic;
mod points;
mod query;
mod spans;

pub(super) use closing::{conclude, write_selection};
pub(super) use describe::describe;
pub(super) use histories::{default_fields, histories};
use honegumi_model::Output;
pub(super) use linearised::{small_response, yielded};
pub(super) use query::query;
pub(super) use spans::{warning as overload, watch_traffic};

use crate::MemberSet;

/// The members that `output` asks for.
fn chosen_members(set: &MemberSet, output: &Output) -> Vec<usize> {
    output.members.clone().unwrap_or_else(|| (0..set.model.members.len()).collect())
}

/// The places on the hinge axis of the hinges in `members`.
fn hinges_of(set: &MemberSet, members: &[usize]) -> Vec<usize> {
    let first_hinge = |member: usize| set.members.hinges().partition_point(|hinge| hinge.member < member);
    if members.iter().copied().eq(0..set.model.members.len()) {
        return (0..set.members.hinges().len()).collect();
    }
    members.iter().flat_map(|&member| first_hinge(member)..first_hinge(member + 1)).collect()
}
