//! The one table of scalar operations: their spellings and values.

use serde::{Deserialize, Serialize};

use super::Special;

macro_rules! operations {
    ($(#[$doc:meta])* $kind:ident $arguments:tt { $($variant:ident $name:literal => $value:expr,)* } $(and $family:ident)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(rename_all = "snake_case")]
        pub enum $kind { $($variant,)* $($family($family),)? }

        impl $kind {
            /// Those that belong to no family. Their names are reserved.
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The operation as a `.pde` file spells it.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* $(Self::$family(member) => member.name(),)? }
            }

            operations!(@apply $arguments $($variant => $value,)* $(; $family $arguments)?);
        }
    };
    (@apply ($($argument:ident),*) $($variant:ident => $value:expr,)* $(; $family:ident $passed:tt)?) => {
        #[inline]
        pub fn apply(self, $($argument: f64),*) -> f64 {
            match self { $(Self::$variant => $value,)* $(Self::$family(member) => member.apply $passed,)? }
        }
    };
}

operations! {
    /// A function of one number.
    Unary(a) {
        Sin "sin" => a.sin(),
        Cos "cos" => a.cos(),
        Tan "tan" => a.tan(),
        Asin "asin" => a.asin(),
        Acos "acos" => a.acos(),
        Atan "atan" => a.atan(),
        Sinh "sinh" => a.sinh(),
        Cosh "cosh" => a.cosh(),
        Tanh "tanh" => a.tanh(),
        Sech "sech" => a.cosh().recip(),
        Exp "exp" => a.exp(),
        Log "log" => a.ln(),
        Log10 "log10" => a.log10(),
        Sqrt "sqrt" => a.sqrt(),
        Abs "abs" => a.abs(),
        Sign "sign" => if a == 0.0 { 0.0 } else { a.signum() },
        Floor "floor" => a.floor(),
        Erf "erf" => libm::erf(a),
        Erfc "erfc" => libm::erfc(a),
    } and Special
}

operations! {
    /// A function of two numbers. Comparisons give 1 or 0, so `and` is `min` and `or` is `max`.
    Binary(a, b) {
        Add "+" => a + b,
        Mul "*" => a * b,
        Div "/" => a / b,
        Pow "^" => a.powf(b),
        Less "<" => f64::from(a < b),
        LessEqual "<=" => f64::from(a <= b),
        Atan2 "atan2" => a.atan2(b),
        // Unlike `f64::min`, these pass a NaN on, so that an undefined value is never hidden.
        Min "min" => if a < b || a.is_nan() { a } else { b },
        Max "max" => if a > b || a.is_nan() { a } else { b },
    }
}
