//! The linear algebra of a least-squares step, apart from how the Jacobian is stored.

/// Solves `(JᵀJ + μ·I)·x = b` for the Jacobian that a `J` holds.
///
/// The *shift* `μ` is asked for as a *damping*, which is relative to the size of `JᵀJ`. So one damping
/// suits any problem, and each solver may choose what that size is.
pub trait LinearSolver<J: ?Sized> {
    /// Starts on a new Jacobian. False if it is not finite.
    fn begin(&mut self, jacobian: &mut J) -> bool;

    /// Rounding hides any smaller damping, which therefore counts as this one.
    fn smallest_damping(&self) -> f64;

    /// Prepares to solve with a damping, and gives its shift. `None` if rounding made that fail.
    fn factorize(&mut self, jacobian: &mut J, damping: f64) -> Option<f64>;

    /// The `x` for one `b`, with the latest factorisation.
    fn solve(&mut self, jacobian: &mut J, right: Vec<f64>) -> Vec<f64>;
}
