//! Arithmetic on positions and directions in three variables. In two, the last component is zero.

pub type Vector = [f64; 3];

/// The first three coordinates, with zeros for any that are missing.
pub fn padded(coordinates: &[f64]) -> Vector {
    std::array::from_fn(|axis| coordinates.get(axis).copied().unwrap_or(0.0))
}

pub fn minus(a: Vector, b: Vector) -> Vector {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

pub fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

pub fn direction(a: Vector) -> Vector {
    let length = length(a);
    a.map(|component| component / length)
}

/// The point that lies this share of the way from one point to another.
pub fn between(from: Vector, to: Vector, share: f64) -> Vector {
    std::array::from_fn(|axis| from[axis] + share * (to[axis] - from[axis]))
}

pub fn distance_to_segment(point: Vector, [from, to]: [Vector; 2]) -> f64 {
    let step = minus(to, from);
    let share = dot(minus(point, from), step) / dot(step, step).max(f64::MIN_POSITIVE);
    length(minus(point, between(from, to, share.clamp(0.0, 1.0))))
}
