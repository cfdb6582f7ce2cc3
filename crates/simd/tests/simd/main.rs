//! Every lane width against the standard library.

use honegumi_simd::{
    Directional, Kernel, LANES, Lanes, Pack, Real, WIDE_LANES, WideKernel, WideLanes, WidePack, Width,
};

const WIDTHS: [Width; 3] = [Width::Single, Width::Four, Width::Widest];

struct Powers {
    bases: WidePack,
    exponents: WidePack,
}

impl WideKernel for Powers {
    /// The powers, and their sum.
    type Output = (WidePack, f64);

    #[inline(always)]
    fn run<R: WideLanes>(self) -> Self::Output {
        let mut powers = WidePack::default();
        let mut sum = R::zero();
        for first in (0..WIDE_LANES).step_by(R::WIDTH) {
            let power = R::load_wide(&self.bases, first).power(R::load_wide(&self.exponents, first));
            power.store_wide(&mut powers, first);
            sum = sum + power;
        }
        (powers, sum.total())
    }
}

#[test]
fn powers_and_sums_are_exact_to_rounding() {
    let mut random = fastrand::Rng::with_seed(1);
    for width in WIDTHS {
        for _ in 0..500 {
            let bases = WidePack(std::array::from_fn(|_| 10f64.powf(12.0 * random.f64() - 6.0)));
            let exponents = WidePack(std::array::from_fn(|_| 30.0 * random.f64() - 5.0));
            let (powers, sum) = width.run_wide(Powers { bases, exponents });
            for lane in 0..WIDE_LANES {
                let expected = bases.0[lane].powf(exponents.0[lane]);
                let allowed = 3.0 * f64::EPSILON * (1.0 + expected.log2().abs());
                assert!((powers.0[lane] / expected - 1.0).abs() < allowed, "{width:?}: {expected}");
            }
            assert!((sum / powers.0.iter().sum::<f64>() - 1.0).abs() < 1e-15);
        }
    }
}

#[test]
fn extreme_powers_stay_finite_and_nan_stays_nan() {
    let bases = WidePack([0.0, 1.0, 1e300, 1e-300, f64::INFINITY, 2.0, f64::NAN, 2.0]);
    let exponents = WidePack([20.0, 20.0, 20.0, 20.0, 1.0, 0.0, 2.0, f64::NAN]);
    for width in WIDTHS {
        let WidePack(powers) = width.run_wide(Powers { bases, exponents }).0;
        assert!(powers[0] < 1e-300 && powers[3] < 1e-300);
        assert!(powers[2] > 1e300 && powers[2].is_finite() && powers[4].is_finite());
        assert_eq!([powers[1], powers[5]], [1.0, 1.0]);
        assert!(powers[6].is_nan() && powers[7].is_nan());
    }
}

struct Comparisons([Pack; 2]);

impl Kernel for Comparisons {
    /// The lesser, the greater, and a bit for each lane in which the first is not less.
    type Output = ([Pack; 2], u32);

    #[inline(always)]
    fn run<R: Lanes>(self) -> Self::Output {
        let mut extremes = [Pack::default(); 2];
        let mut bits = 0;
        for first in (0..LANES).step_by(R::WIDTH) {
            let [a, b] = R::read(&self.0, first);
            R::write([a.min(b), a.max(b)], &mut extremes, first);
            bits |= R::bits(!a.less(b)) << first;
        }
        (extremes, bits)
    }
}

#[test]
fn a_comparison_with_nan_gives_the_second_number() {
    let pairs = [Pack([1.0, f64::NAN, 3.0, 5.0]), Pack([2.0, 7.0, -3.0, f64::NAN])];
    for width in WIDTHS {
        let ([Pack(lesser), Pack(greater)], bits) = width.run(Comparisons(pairs));
        assert_eq!(lesser[..3], [1.0, 7.0, -3.0]);
        assert_eq!(greater[..3], [2.0, 7.0, 3.0]);
        assert!(lesser[3].is_nan() && greater[3].is_nan());
        assert_eq!(bits, 0b1110);
    }
}

struct Transposition<'a> {
    rows: &'a [[f64; 6]],
    at: [u32; LANES],
}

impl Kernel for Transposition<'_> {
    /// Entries 2 to 5 of the chosen rows: as packs, and put back in rows from entry 1 on.
    type Output = ([Pack; 4], [[f64; 6]; LANES]);

    #[inline(always)]
    fn run<R: Lanes>(self) -> Self::Output {
        let mut packs = [Pack::default(); 4];
        let mut rows = [[0.0; 6]; LANES];
        for first in (0..LANES).step_by(R::WIDTH) {
            let values = R::gather(self.rows, &self.at, 2, first);
            R::write(values, &mut packs, first);
            R::scatter(values, &mut rows, 1, first);
        }
        (packs, rows)
    }
}

#[test]
fn rows_pass_into_lanes_and_back() {
    let rows: Vec<[f64; 6]> = (0..9).map(|row| std::array::from_fn(|k| (10 * row + k) as f64)).collect();
    let at = [7, 0, 8, 3];
    for width in WIDTHS {
        let (packs, scattered) = width.run(Transposition { rows: &rows, at });
        for lane in 0..LANES {
            let [_, _, a, b, c, d] = rows[at[lane] as usize];
            assert_eq!(packs.map(|pack| pack.0[lane]), [a, b, c, d]);
            assert_eq!(scattered[lane], [0.0, a, b, c, d, 0.0]);
        }
    }
}

/// `f = −√x·(x − 1)/(x + 3)` has `f(4) = −6/7` and `f′(4) = −53/196`.
#[test]
fn a_directional_number_carries_its_derivative() {
    let x = Directional { value: 4.0, slope: 1.0 };
    let f = -x.sqrt() * (x - Directional::one()) / (x + Directional::one().scaled(3.0));
    assert!((f.value + 6.0 / 7.0).abs() < 1e-15 && (f.slope + 53.0 / 196.0).abs() < 1e-15);
}
