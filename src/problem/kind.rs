//! The kinds of condition, one for each keyword that states one.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Equation,
    Initial,
    Boundary,
    Constraint,
    Data,
}

impl Kind {
    pub const ALL: [Kind; 5] =
        [Kind::Equation, Kind::Initial, Kind::Boundary, Kind::Constraint, Kind::Data];

    pub fn keyword(self) -> &'static str {
        match self {
            Kind::Equation => "equation",
            Kind::Initial => "initial",
            Kind::Boundary => "boundary",
            Kind::Constraint => "constraint",
            Kind::Data => "data",
        }
    }
}
