//! One segment's tangent stiffness: that of its basic response, carried to the nodes by differentiating the geometry.

use std::array::from_fn;

use honegumi_model::Geometry;

use super::geometry::Pose;
use super::{BasicTangent, ConfigurationRef, Demand, Linearised, Tangent};
use crate::frame::batch::{BatchState, Block, SpanEffect};
use crate::frame::fibre::Fibres;
use crate::frame::hinged::Hinged;
use crate::math::{Directional, Dual, Kernel, Lanes, Pack, Quaternion, Real, Vector, Width, inner};

/// A matrix over an element's twelve freedoms.
pub type Matrix = [[f64; 12]; 12];

impl Block<'_> {
    /// The derivative of the end forces by the nodes' translations and spins. With small displacements it
    /// takes the axial force over the chord as constant, which keeps it symmetric.
    pub fn stiffness(self, state: &BatchState, configuration: ConfigurationRef, tangent: &Tangent) -> Matrix {
        /// A lane takes each column.
        struct Stiffness<'a>(Block<'a>, &'a BatchState, ConfigurationRef<'a>, &'a Tangent);

        impl Kernel for Stiffness<'_> {
            type Output = Matrix;

            #[inline(always)]
            fn run<R: Lanes>(self) -> Matrix {
                let Self(block, state, configuration, tangent) = self;
                if block.kind.large {
                    block.differentiate::<R>(state, configuration, tangent)
                } else {
                    block.respond_to_units::<R>(state, configuration, tangent)
                }
            }
        }

        Width::Widest.run(Stiffness(self, state, configuration, tangent))
    }

    /// With small displacements the geometry is linear, so each column is the answer to a unit movement.
    #[inline(always)]
    fn respond_to_units<R: Lanes>(
        self,
        state: &BatchState,
        configuration: ConfigurationRef,
        tangent: &Tangent,
    ) -> Matrix {
        let basic = self.basic_tangent(state, configuration, tangent);
        let chord = self.chord::<f64>().splat::<R>();
        let mut matrix = [[0.0; 12]; 12];
        for first_column in (0..12).step_by(R::WIDTH) {
            let moved = unit_movements::<R>(first_column);
            let translations = [Vector::from_slice(&moved, 0), Vector::from_slice(&moved, 6)];
            let pose =
                chord.small(translations, [Vector::from_slice(&moved, 3), Vector::from_slice(&moved, 9)]);
            let mut forces = [R::zero(); 6];
            for i in 0..6 {
                for j in 0..6 {
                    forces[i] = forces[i].plus_product(pose.deformations[j], R::splat(basic.stiffness[i][j]));
                }
            }
            let mut ends = pose.wrenches(forces, None);
            if self.batch.geometry == Geometry::PDelta && tangent.sway {
                pose.add_sway_shear(&mut ends, R::splat(basic.forces[0]));
            }
            write_columns(pose.global(&ends), first_column, &mut matrix);
        }
        matrix
    }

    /// With large geometry each column is the derivative along a unit movement.
    #[inline(always)]
    fn differentiate<R: Lanes>(
        self,
        state: &BatchState,
        configuration: ConfigurationRef,
        tangent: &Tangent,
    ) -> Matrix {
        let basic = self.basic_tangent(state, configuration, tangent);
        let mut matrix = [[0.0; 12]; 12];
        for first_column in (0..12).step_by(R::WIDTH) {
            let units = unit_movements::<R>(first_column);
            let mut movement = [Directional::zero(); 12];
            for k in 0..12 {
                movement[k].slope = units[k];
            }
            let pose = self.moved_on(configuration, true, movement);
            let mut span = None;
            if self.batch.is_loaded() {
                span = Some(self.varied_span(&state.span, &pose));
            }
            let mut forces = basic.changes(&pose, span.as_ref());
            for k in 0..6 {
                forces[k].value = R::splat(basic.forces[k]);
            }
            let ends = pose.global(&pose.wrenches(forces, span.as_ref().map(|span| &span.shares)));
            let mut columns = units;
            for k in 0..12 {
                columns[k] = ends[k].slope;
            }
            write_columns(columns, first_column, &mut matrix);
        }
        matrix
    }

    /// The change of the basic forces for a small `movement` of the nodes and added span loads.
    pub fn force_change(
        self,
        state: &BatchState,
        configuration: ConfigurationRef,
        tangent: &Tangent,
        movement: &[f64; 12],
        span: &[Pack],
    ) -> [f64; 6] {
        let basic = self.basic_tangent(state, configuration, tangent);
        let pose = self.varied(configuration, self.kind.large);
        let moved = basic.changes(&pose, None);
        let loaded = self.batch.is_loaded().then(|| basic.by_span(&self.varied_span(span, &pose)));
        from_fn(|k| inner(&moved[k].slopes, movement) + loaded.map_or(0.0, |forces| forces[k].value))
    }

    /// The stiffness that basic `forces` have by turning with the chord and by bowing it.
    pub fn geometric_stiffness(self, configuration: ConfigurationRef, forces: [f64; 6]) -> Matrix {
        let pose = self.varied(configuration, true);
        let bowing = f64::read(&self.batch.bowing[self.index], self.first);
        let axial = forces[0];
        let mut forces = forces.map(Dual::splat);
        for plane in 0..2 {
            let start = 2 + 2 * plane;
            for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let slope = Dual { value: 0.0, ..pose.deformations[start + j] };
                forces[start + i] = forces[start + i] + slope.scaled(axial * bowing[3 * plane + i + j]);
            }
        }
        pose.global(&pose.wrenches(forces, None)).map(|force| force.slopes)
    }

    /// The basic forces and their derivatives, from whichever response the batch has.
    pub fn basic_tangent(
        self,
        state: &BatchState,
        configuration: ConfigurationRef,
        tangent: &Tangent,
    ) -> BasicTangent {
        let pose = self.pose::<f64>(configuration);
        let span = self.span_in_place(state, &pose);
        let demand = Demand { pose: &pose, span: span.as_ref(), step: tangent.step };
        let linearise = if self.batch.has_fibres() { Fibres::tangent } else { Hinged::tangent };
        linearise(self, state, &demand, tangent)
    }

    /// The pose with its derivatives by the twelve freedoms.
    #[inline(never)]
    fn varied(self, configuration: ConfigurationRef, finite: bool) -> Pose<Dual> {
        self.moved_on(configuration, finite, from_fn(|freedom| Dual::variable(0.0, freedom)))
    }

    /// The pose after a further `movement` of the nodes, whose rotations are `finite` or small. A segment with small
    /// displacements starts from the unmoved shape.
    #[inline(always)]
    fn moved_on<T: Real>(self, configuration: ConfigurationRef, finite: bool, movement: [T; 12]) -> Pose<T> {
        let chord = self.chord::<f64>().splat::<T>();
        let mut translations = [Vector::from_slice(&movement, 0), Vector::from_slice(&movement, 6)];
        let spins = [Vector::from_slice(&movement, 3), Vector::from_slice(&movement, 9)];
        if !finite {
            return chord.small(translations, spins);
        }
        let mut rotations = [Quaternion { vector: Vector::zero(), scalar: T::one() }; 2];
        for end in 0..2 {
            if self.kind.large {
                let node = self.batch.nodes[self.index][end][self.first] as usize;
                let [x, y, z, ..] = configuration.displacements[node];
                translations[end] = translations[end] + Vector::splat([x, y, z]);
                let [x, y, z, scalar] = configuration.rotations[node];
                rotations[end] = Quaternion { vector: Vector::splat([x, y, z]), scalar: T::splat(scalar) };
            }
            rotations[end] = rotations[end].spun(spins[end]);
        }
        chord.finite(translations, rotations)
    }

    #[inline(always)]
    fn varied_span<T: Real>(self, table: &[Pack], pose: &Pose<T>) -> SpanEffect<T> {
        self.combine_span(
            table,
            &pose.chord.axes,
            #[inline(always)]
            |pack| T::splat(pack.0[self.first]),
        )
    }
}

/// A unit movement of one freedom in each lane, from the freedom `first` on.
#[inline(always)]
fn unit_movements<R: Lanes>(first: usize) -> [R; 12] {
    let mut moved = [R::zero(); 12];
    for lane in 0..R::WIDTH {
        let mut unit = Pack::default();
        unit.0[lane] = 1.0;
        moved[first + lane] = R::load(&unit, 0);
    }
    moved
}

/// Writes each lane to a column of `matrix`, from the column `first` on.
#[inline(always)]
fn write_columns<R: Lanes>(columns: [R; 12], first: usize, matrix: &mut Matrix) {
    let mut packs = [Pack::default(); 12];
    R::write(columns, &mut packs, 0);
    for row in 0..12 {
        matrix[row][first..][..R::WIDTH].copy_from_slice(&packs[row].0[..R::WIDTH]);
    }
}
