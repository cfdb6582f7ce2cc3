use fastrand::Rng;
use honegumi_sparse::{Error, Pattern};

use crate::grids::Grid;
use crate::support::{assert_close, chain, dot, random_system, random_vector, times};

#[test]
fn matches_dense_assembly() {
    let mut random = Rng::with_seed(1);
    for nodes in 0..40 {
        let (mut matrix, dense) = random_system(&mut random, nodes, 0.3);
        let size = dense.len();
        let mut stored = vec![vec![0.0; size]; size];
        for ((row, column, value), &same) in matrix.entries().zip(matrix.values()) {
            assert!(column <= row && value == same);
            (stored[row][column], stored[column][row]) = (value, value);
        }
        assert_eq!(stored, dense);
        assert_eq!(matrix.diagonal(), (0..size).map(|i| dense[i][i]).collect::<Vec<_>>());

        let x = random_vector(&mut random, size);
        matrix.add_scaled(-3.0, &matrix.clone());
        assert_close(
            &times(&matrix, &x),
            &dense.iter().map(|row| -2.0 * dot(row, &x)).collect::<Vec<_>>(),
            1e-14,
        );
        matrix.clear();
        assert!(matrix.values().iter().all(|&value| value == 0.0));
    }
}

#[test]
fn a_node_must_keep_its_equations_together() {
    assert_eq!(Pattern::new(&[4, 2, 4], std::iter::empty()).unwrap_err(), Error::ScatteredNode { node: 4 });
}

#[test]
#[should_panic(expected = "does not couple")]
fn an_entry_outside_the_pattern_is_not_dropped() {
    chain(3).add(&[0, 2], &[1.0; 4]);
}

#[test]
fn ordering_beats_the_band() {
    let pattern = Grid::new([7, 7, 20], 6, false).pattern();
    assert_eq!(pattern.size(), 5880);
    assert!(pattern.factor_entries() < 5880 * 7 * 7 * 6 * 3 / 4);
    assert!(pattern.factor_cost_in_solves() > chain(10).pattern().factor_cost_in_solves());
}
