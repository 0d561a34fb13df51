//! The numbers that decide how a domain is looked at.

// Planes

/// The ratio of a map's width to its height, unless both axes are lengths.
pub const FREE_ASPECT: f64 = 1.5;
/// The greatest ratio of the sides of a picture that is to scale. A thinner one would be a mere line.
pub const MOST_ELONGATED: f64 = 30.0;
/// The ratio at which a thinner domain is drawn.
pub const STRETCHED_ASPECT: f64 = 4.0;
/// A domain that is this many times taller than wide is laid on its side, where it has more room.
pub const TALLEST_UPRIGHT: f64 = 4.0;
/// Nodes on which an outline is found for a map that has no lattice of its own.
pub const OUTLINE_NODES: usize = 20_000;
/// Pieces of a full turn, when a circle is drawn as a polygon or measured.
pub const PIECES_OF_A_TURN: usize = 360;

// Solids

/// Towards the viewer: in front, to the right and above, with no two faces seen at the same angle.
pub const EYE: [f64; 3] = [0.52, -0.72, 0.46];
/// Towards the lamp, as right, up and out of the page.
pub const LAMP: [f64; 3] = [-0.35, 0.45, 0.82];
/// The brightness of a surface that faces away from it. Deeper shadows would falsify the colours.
pub const AMBIENT: f64 = 0.7;
/// Boxes along each side of the coarse map of where the solid is. A wall thinner than one may show gaps.
pub const VOXELS: usize = 48;
/// Steps of a ray through the length of one of those boxes.
pub const STEPS_IN_A_VOXEL: f64 = 2.0;
/// Halvings of the step on which a ray enters. The shading is made from differences of depth, and needs them fine.
pub const DEPTH_BISECTIONS: usize = 9;
/// A ray starts this far within the box, whose longest side is 1, so that rounding cannot put it outside.
pub const SKIN: f64 = 1e-7;
/// Neighbouring cells whose depths differ by more than this many widths of a cell are of different surfaces.
pub const DEPTH_JUMP: f64 = 6.0;
/// A point is seen if the surface before it is no further off than this.
pub const VISIBLE_DEPTH: f64 = 0.01;
/// Nodes on which the solid's edges are found on each face of the box.
pub const EDGE_NODES: usize = 4_000;
