//! The numbers by which lines are traced. Lengths are in cells of the lattice.

use std::ops::RangeInclusive;

/// Nodes along a side: enough to show a shape, and about one for each unit of the widest map.
pub const NODES_ON_A_SIDE: RangeInclusive<usize> = 12..=800;
/// Values are carried this many nodes past an edge, so that colours and contours reach its outline.
pub const SPREAD: usize = 2;
/// A contour is left out where the slope is below this share of one that would cross the whole scale
/// within the map. On such a plateau it would only follow noise.
pub const LEAST_SLOPE: f64 = 0.01;

// Outlines

/// Halvings of a step that crosses an edge, which place the edge well within [`STRAIGHTNESS`].
pub const BISECTIONS: usize = 9;
/// A piece of outline is split until the edge is this near its middle, a fraction of a pixel.
pub const STRAIGHTNESS: f64 = 0.02;
/// Each split about halves what is cut off a corner.
pub const MOST_SPLITS: usize = 8;

// Streamlines, in units of the spacing between them

/// A step along a line, short enough for the smallest eddy that has room to be drawn.
pub const STREAM_STEP: f64 = 0.1;
/// A line ends when it comes this near another. It is small, so that lines get through a narrow gap.
pub const CLOSEST_APPROACH: f64 = 0.3;
/// A line starts no nearer another than this. It is just short of the spacing at which starts are tried.
pub const CLEAR_START: f64 = 0.95;
/// How far above an eddy's centre its first line starts: close enough for a small one.
pub const EDDY_START: f64 = 0.4;
/// A shorter line would look like a stray mark.
pub const SHORTEST_STREAMLINE: f64 = 2.5;
/// Below this share of the greatest speed, the direction may be only the solution's error.
pub const STAGNANT: f64 = 1e-4;
