//! The six freedoms of a node.

/// One freedom of a node, in global axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Dof {
    Ux,
    Uy,
    Uz,
    Rx,
    Ry,
    Rz,
}

impl Dof {
    /// The freedoms in the order of every six-long axis.
    pub const ALL: [Self; 6] = [Self::Ux, Self::Uy, Self::Uz, Self::Rx, Self::Ry, Self::Rz];
    /// Their names, in the same order.
    pub const NAMES: [&'static str; 6] = ["ux", "uy", "uz", "rx", "ry", "rz"];

    /// The name used in files.
    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }
}

/// A set of freedoms.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DofSet(u8);

impl DofSet {
    /// All six.
    pub const ALL: Self = Self(0b11_1111);

    /// Whether `dof` is in the set.
    #[inline]
    pub fn contains(self, dof: Dof) -> bool {
        self.0 >> dof as u8 & 1 == 1
    }

    /// The freedoms in the set, in order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Dof> {
        Dof::ALL.into_iter().filter(move |&dof| self.contains(dof))
    }
}

impl FromIterator<Dof> for DofSet {
    fn from_iter<I: IntoIterator<Item = Dof>>(dofs: I) -> Self {
        Self(dofs.into_iter().fold(0, |bits, dof| bits | 1 << dof as u8))
    }
}

/// Which freedoms a model has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plane {
    /// All six.
    Space,
    /// A plane frame: `ux`, `uz`, `ry`.
    Xz,
    /// A grillage: `uz`, `rx`, `ry`.
    Grid,
}

impl Plane {
    /// The freedoms that exist.
    pub fn freedoms(self) -> DofSet {
        match self {
            Self::Space => DofSet::ALL,
            Self::Xz => DofSet::from_iter([Dof::Ux, Dof::Uz, Dof::Ry]),
            Self::Grid => DofSet::from_iter([Dof::Uz, Dof::Rx, Dof::Ry]),
        }
    }
}

impl crate::ConstraintKind {
    /// The follower's freedoms that the constraint governs.
    pub fn freedoms(self) -> DofSet {
        match self {
            Self::Floor => DofSet::from_iter([Dof::Ux, Dof::Uy, Dof::Rz]),
            Self::Rigid => DofSet::ALL,
            Self::Tie(dofs) => dofs,
        }
    }
}
