//! The short cuts that members of fibres take within a time step.

use honegumi_elements::{Rates, Width};
use honegumi_model::DampingBasis;

use crate::rig::{Rig, error};
use crate::sections::MATERIALS;

/// A force-based member whose end has turned so far that its steel begins to yield, in a time step.
fn turned_member(turn: f64) -> Rig {
    let text = format!(
        "nodes = [{{ id = 1, x = 0, y = 0, z = 0 }}, {{ id = 2, x = 3, y = 0, z = 0 }}]
         members = [{{ id = 1, i = 1, j = 2, section = 's' }}]\n{MATERIALS}
         [sections.s]\nt = 4e4
         patches = [{{ material = 'steel', y = [-0.1, 0.1], z = [-0.2, 0.2], divisions = [2, 12] }}]"
    );
    let mut rig = Rig::new(&text, Width::Widest);
    rig.step.rates =
        Some(Rates { dt: 0.01, per_displacement: 200.0, damping: 0.0, basis: DampingBasis::Initial });
    rig.displacements[1][4] = turn;
    rig
}

#[test]
fn a_rough_evaluation_is_never_extrapolated_to_the_end() {
    let mut stopped_early = 0;
    for turn in (16..40).map(|step| 5e-4 * f64::from(step)) {
        let mut settled = turned_member(turn);
        let exact = [(); 5].map(|()| settled.forces())[4];

        let mut rig = turned_member(turn);
        rig.step.is_rough = true;
        let rough = rig.forces();
        stopped_early += usize::from(error(&rough, &exact) > 1e-4);

        // Nothing has moved, so any other evaluation would be extrapolated.
        rig.step.is_rough = false;
        rig.step.extrapolation = 1e-5;
        assert!(error(&rig.forces(), &exact) < 1e-5, "{turn}");
    }
    assert!(stopped_early > 0);
}
