//! The table of diagnostic codes. Tools match on their spellings, so those never change.

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code { $($(#[$doc])* $variant,)* }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }
        }
    };
}

codes! {
    /// The source cannot be opened, or is not text.
    Unreadable "unreadable",
    /// Something is past a stated limit.
    TooLarge "too-large",
    Syntax "syntax",
    /// A bracket or a quote lacks its partner.
    Unbalanced "unbalanced",
    /// Two values stand side by side, as in `2pi`.
    MissingOperator "missing-operator",
    UnknownStatement "unknown-statement",
    /// Part of the language that cannot be solved yet.
    Unsupported "unsupported",
    UnknownName "unknown-name",
    /// A name, label, block or setting is given twice.
    Duplicate "duplicate",
    /// A definition needs its own value.
    Cycle "cycle",
    /// A number, a vector or a comparison stands where another of them must.
    WrongType "wrong-type",
    WrongArguments "wrong-arguments",
    NotConstant "not-constant",
    NotFinite "not-finite",
    BadDerivative "bad-derivative",
    /// A derivative is taken across a step.
    DifferentiatedJump "differentiated-jump",
    EmptyRange "empty-range",
    OutsideDomain "outside-domain",
    /// The place does not suit the kind of condition.
    BadPlace "bad-place",
    EmptyPlace "empty-place",
    /// `dn` or `normal` is used away from the boundary.
    NoNormal "no-normal",
    /// A condition says nothing about any field.
    NoField "no-field",
    /// A field stands where only known values may.
    MisplacedField "misplaced-field",
    /// The file lacks variables, fields or equations.
    Incomplete "incomplete",
    /// Two conditions give a field different values where their faces meet.
    CornerMismatch "corner-mismatch",
    UnknownSetting "unknown-setting",
    BadSetting "bad-setting",
    /// A setting changes nothing.
    NoEffect "no-effect",
    BadOverride "bad-override",
    /// A data file cannot be used.
    BadData "bad-data",
}
