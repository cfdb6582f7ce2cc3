//! Thinning of long curves that keeps their peaks.

/// The number of runs of consecutive points that a long curve is cut into.
const RUNS: usize = 1000;

/// Keeps both ends and, from each run, the extremes in x and y and the first gap, in their order.
pub(super) fn thin(points: Vec<[f64; 2]>) -> Vec<[f64; 2]> {
    if points.len() <= 4 * RUNS {
        return points;
    }
    let mut kept = Vec::new();
    for run in points.chunks(points.len().div_ceil(RUNS)) {
        let finite = |place: &usize| run[*place].iter().all(|value| value.is_finite());
        let mut places = vec![0, run.len() - 1];
        places.extend((0..run.len()).find(|place| !finite(place)));
        for axis in 0..2 {
            let order = |a: &usize, b: &usize| run[*a][axis].total_cmp(&run[*b][axis]);
            places.extend((0..run.len()).filter(finite).min_by(order));
            places.extend((0..run.len()).filter(finite).max_by(order));
        }
        places.sort_unstable();
        places.dedup();
        kept.extend(places.into_iter().map(|place| run[place]));
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lone_spikes_and_both_ends_survive_in_order() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut points: Vec<_> = (0..200_003).map(|k| [f64::from(k), random.f64()]).collect();
        points[77_777][1] = 9.0;
        points[77_778][1] = -7.0;
        let kept = thin(points.clone());
        assert!(kept.len() <= 4 * RUNS);
        assert!([0, 77_777, 77_778, 200_002].iter().all(|&place| kept.contains(&points[place])));
        assert!(kept.is_sorted_by(|a, b| a[0] < b[0]));
    }
}
