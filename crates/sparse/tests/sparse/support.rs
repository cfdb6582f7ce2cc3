//! Random matrices with dense twins, and small vector tools.

use fastrand::Rng;
use honegumi_sparse::{Matrix, Pattern};

pub type Dense = Vec<Vec<f64>>;

/// A diagonally dominant matrix on nodes of up to seven equations, some with none. Each diagonal entry is
/// negative with probability `negative`.
pub fn random_system(random: &mut Rng, nodes: u32, negative: f32) -> (Matrix, Dense) {
    let mut names: Vec<u32> = (0..nodes).map(|node| 3 * node + 1).collect();
    random.shuffle(&mut names);
    let groups: Vec<u32> = names.iter().flat_map(|&name| vec![name; random.usize(0..8)]).collect();
    let cliques: Vec<Vec<u32>> = (0..random.u32(0..=3 * nodes))
        .map(|_| (0..random.usize(0..5)).map(|_| names[random.usize(..names.len())]).collect())
        .collect();
    let size = groups.len();
    let mut matrix = Matrix::zeros(&Pattern::new(&groups, cliques.iter().map(Vec::as_slice)).unwrap());
    let mut dense = vec![vec![0.0; size]; size];
    for clique in &cliques {
        let mut equations: Vec<u32> = (0..size as u32)
            .filter(|&i| clique.contains(&groups[i as usize]) && random.f32() < 0.9)
            .collect();
        if random.bool() {
            random.shuffle(&mut equations);
        }
        let n = equations.len();
        let noise = random_vector(random, n * n);
        let block: Vec<f64> = (0..n * n).map(|k| noise[k] + noise[k % n * n + k / n]).collect();
        matrix.add(&equations, &block);
        (0..n * n).for_each(|k| dense[equations[k / n] as usize][equations[k % n] as usize] += block[k]);
    }
    for i in 0..size {
        let sign = if random.f32() < negative { -1.0 } else { 1.0 };
        let extra = sign * (0.1 + 2.0 * dense[i].iter().map(|entry| entry.abs()).sum::<f64>());
        matrix.add(&[i as u32], &[extra]);
        dense[i][i] += extra;
    }
    (matrix, dense)
}

/// A zero matrix on single equations, each coupled to the next.
pub fn chain(size: u32) -> Matrix {
    let groups: Vec<u32> = (0..size).collect();
    Matrix::zeros(&Pattern::new(&groups, groups.windows(2)).unwrap())
}

pub fn add_spring(matrix: &mut Matrix, from: u32, stiffness: f64) {
    matrix.add(&[from, from + 1], &[stiffness, -stiffness, -stiffness, stiffness]);
}

pub fn random_vector(random: &mut Rng, size: usize) -> Vec<f64> {
    (0..size).map(|_| random.f64() - 0.5).collect()
}

pub fn times(matrix: &Matrix, x: &[f64]) -> Vec<f64> {
    let mut y = vec![f64::NAN; x.len()];
    matrix.multiply(x, &mut y);
    y
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let peak = expected.iter().fold(0.0, |peak, value| value.abs().max(peak));
    for (i, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= tolerance * peak,
            "entry {i}: {found:e} for {expected:e}, peak {peak:e}"
        );
    }
}

pub fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

pub fn with_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
