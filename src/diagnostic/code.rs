//! The table of diagnostic codes. Tools match on their spellings, so those never change.
//!
//! Each code's comment is its entry in `docs/diagnostics.md`.

macro_rules! codes {
    ($($(#[doc = $doc:literal])* $variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($(#[doc = $doc])* $variant,)* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            #[cfg(test)]
            pub fn meaning(self) -> &'static [&'static str] {
                match self { $(Self::$variant => &[$($doc,)*],)* }
            }
        }
    };
}

codes! {
    /// The file cannot be opened, or is not text.
    Unreadable "unreadable",
    /// The file is written for another program.
    OtherLanguage "other-language",
    /// Something is past one of the [limits](language.md#limits).
    TooLarge "too-large",
    /// A statement does not fit the grammar.
    Syntax "syntax",
    /// A bracket or a quote lacks its partner.
    Unbalanced "unbalanced",
    /// Two values stand side by side, as in `2pi`.
    MissingOperator "missing-operator",
    /// A statement does not start with a keyword.
    UnknownStatement "unknown-statement",
    /// A name is not declared. Only its first use is reported.
    UnknownName "unknown-name",
    /// A name, label, block or setting is given twice.
    Duplicate "duplicate",
    /// A definition needs its own value.
    Cycle "cycle",
    /// A number, a vector or a comparison stands where another of them must.
    WrongType "wrong-type",
    /// A call has too few arguments, too many, or the wrong ones.
    WrongArguments "wrong-arguments",
    /// Something varies where it must not.
    NotConstant "not-constant",
    /// A known expression is infinite or undefined where it is needed.
    NotFinite "not-finite",
    /// A derivative's variable or order is unclear or impossible.
    BadDerivative "bad-derivative",
    /// A derivative is taken across a step.
    DifferentiatedJump "differentiated-jump",
    /// A range ends before it starts.
    EmptyRange "empty-range",
    /// A place lies outside the domain. For some of a data file's rows, this is a warning.
    OutsideDomain "outside-domain",
    /// The place does not suit the kind of condition.
    BadPlace "bad-place",
    /// A `where` leaves no points.
    EmptyPlace "empty-place",
    /// `dn` or `normal` is used away from the boundary.
    NoNormal "no-normal",
    /// `delta` stands where it has no meaning, or its equation cannot balance it.
    BadDelta "bad-delta",
    /// Two features of the language cannot be used together.
    Incompatible "incompatible",
    /// A condition says nothing about any field.
    NoField "no-field",
    /// A field stands where only known values may.
    MisplacedField "misplaced-field",
    /// The file lacks variables, fields or equations.
    Incomplete "incomplete",
    /// A block has no such setting, stage or target.
    UnknownSetting "unknown-setting",
    /// A setting's value is out of range or of the wrong form.
    BadSetting "bad-setting",
    /// A `--set` names no constant, or its value has a fault.
    BadOverride "bad-override",
    /// A data file cannot be used. If it is read on an assumption, this is a warning.
    BadData "bad-data",
    /// Two conditions give one quantity different values at the same place.
    ConflictingValues "conflicting-values",
    /// A face, a shape's boundary or the range of a space variable has fewer conditions than the equations need. First-order
    /// equations need them only where the flow enters. A face where a coefficient is singular, or where the
    /// highest derivative drops out, is not judged by that derivative.
    MissingCondition "missing-condition",
    /// There are fewer conditions at fixed times than the order in time needs. Those at any time count.
    MissingInitialCondition "missing-initial-condition",
    /// A single field has more `boundary` conditions along a variable than its equation can meet.
    /// With an `exact` solution, that is checked instead.
    TooManyConditions "too-many-conditions",
    /// The values given on a face settle an equation there, and it does not hold.
    InconsistentConditions "inconsistent-conditions",
    /// Two conditions give a field different values where their places meet, or one jumps across a periodic seam.
    CornerMismatch "corner-mismatch",
    /// In some part of the domain, or all of it, the fields outnumber the independent equations.
    TooFewEquations "too-few-equations",
    /// Something to be solved for appears in no condition, or no condition is left over to find it by.
    Undetermined "undetermined",
    /// Zero satisfies every equation and condition, so training will find it.
    ZeroSolution "zero-solution",
    /// A constant, a function of time or a linear function can be added to a solution.
    FreeConstant "free-constant",
    /// The shorter a ripple, the faster it grows, as when diffusion runs backwards.
    IllPosed "ill-posed",
    /// A coefficient with a step multiplies the highest derivative from outside, so no flux is kept continuous.
    LostFlux "lost-flux",
    /// `laplacian` or `div` is taken over a variable named `r`, and no `coordinates` statement says that it is a radius.
    CartesianOperator "cartesian-operator",
    /// A source or a given value is infinite on a surface inside its place.
    Pole "pole",
    /// An `exact` solution misses an equation or a condition by more than 0.1% of its terms, or 10% if it has a `sum`.
    WrongExact "wrong-exact",
    /// An angle looks as if it were in degrees.
    Degrees "degrees",
    /// The last `else` of an `if` without brackets takes in terms that seem meant for every branch.
    LongElse "long-else",
    /// A comparison has the same outcome all over the domain.
    ConstantTest "constant-test",
    /// An initial or boundary value is written in the one variable that is fixed there.
    FixedVariable "fixed-variable",
    /// Time or a parameter is declared with `domain`, and so is taken for a direction in space.
    NotSpace "not-space",
    /// A term of an equation is not a number at the values that a condition gives.
    UndefinedTerm "undefined-term",
    /// A Robin condition feeds the field where it is already high, as a wall that heats what is hotter than itself.
    RobinSign "robin-sign",
    /// A steady conservation law has its flux given on the whole boundary, and that does not match its source.
    UnbalancedFlux "unbalanced-flux",
    /// The integrand of an integral with limits is too rough for its quadrature.
    RoughIntegrand "rough-integrand",
    /// A setting changes nothing, or a constant, a table or a shape is never used.
    NoEffect "no-effect",
}

impl Code {
    /// Whether the code can be a warning's, which is all that `allow` silences.
    pub fn can_warn(self) -> bool {
        use Code::*;
        matches!(
            self,
            OutsideDomain
                | BadData
                | MissingCondition
                | MissingInitialCondition
                | TooManyConditions
                | InconsistentConditions
                | CornerMismatch
                | TooFewEquations
                | Undetermined
                | LostFlux
                | CartesianOperator
                | ZeroSolution
                | FreeConstant
                | IllPosed
                | Pole
                | WrongExact
                | Degrees
                | LongElse
                | ConstantTest
                | FixedVariable
                | NotSpace
                | UndefinedTerm
                | RobinSign
                | UnbalancedFlux
                | RoughIntegrand
                | NoEffect
        )
    }
}
