//! Ladders of coils and capacitors between two resistances.

/// What a part is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PartKind {
    /// A coil, valued in henries.
    Inductor,
    /// A capacitor, valued in farads.
    Capacitor,
}

/// One part of a ladder.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Part {
    /// The designator, such as `L1`.
    pub name: String,
    /// Coil or capacitor.
    pub kind: PartKind,
    /// Henries or farads.
    pub value: f64,
}

/// How the parts of an arm are joined.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Branch {
    /// An index into the ladder's parts.
    Part(usize),
    Series(Vec<Branch>),
    Parallel(Vec<Branch>),
}

/// Whether an arm lies in the signal path or leads from it to ground.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Position {
    Series,
    Shunt,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Arm {
    pub position: Position,
    pub branch: Branch,
}

/// A circuit as it would be built, listed from the source to the load.
#[derive(Debug, Clone, PartialEq)]
pub struct Ladder {
    pub(crate) source_ohm: f64,
    pub(crate) load_ohm: f64,
    pub(crate) parts: Vec<Part>,
    pub(crate) arms: Vec<Arm>,
    /// The n of an ideal 1:n transformer between the last arm and the load.
    pub(crate) turns_ratio: Option<f64>,
}
