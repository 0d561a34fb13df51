//! The numbers that were chosen for testing, sampling and measuring regions.

// Inside or outside

/// The step that takes a point off a surface, as a fraction of a variable's range. It must be far
/// above rounding error, and far below the thinnest feature of a shape.
pub const HAIR: f64 = 1e-8;
/// A short range far from zero has coarse rounding, and a step of [`HAIR`] could be lost in it. So a
/// step is at least this many rounding errors of the range's larger end.
pub const FEWEST_ROUNDINGS_IN_A_HAIR: f64 = 64.0;
/// How far outside a point may be and still count as inside, as a fraction of each range. It admits
/// boundary points that were stored in single precision or printed with few digits.
pub const ROUNDING_SLACK: f64 = 1e-6;

/// The steps that are tried, as shares of the domain's size, to bring a point on a shape's edge inside it. The first
/// changes no digit that matters, and the last undoes the rounding of a file's coordinates.
pub const STEPS_INTO_A_SHAPE: [f64; 3] = [1e-12, 1e-9, ROUNDING_SLACK];
/// Directions tried around a point on the surface, enough to find a wedge of a few degrees.
pub const NEIGHBOUR_DIRECTIONS: usize = 128;
/// While the first two variables of those directions go once round a circle, each further variable
/// oscillates this many times more than the one before. That spreads the directions over all of space.
pub const DIRECTION_FREQUENCY_STEP: usize = 36;
/// Points at which a face of the box is tested for being cut by a shape. A cut that takes much less
/// than one part in this many can be missed.
pub const POINTS_TO_TEST_A_FACE: usize = 1024;

/// How near a surface is looked for when only the side matters. Any positive distance would do.
pub const LEAST_REACH: f64 = f64::MIN_POSITIVE;
/// The variables along which a shape's parts are indexed. Shapes seldom name more.
pub const INDEXED_VARIABLES: usize = 3;

// Condensing measurements

/// A polynomial is fitted to a cluster only if it has this many rows for each coefficient. With fewer,
/// the fit would remove little noise.
pub const ROWS_PER_COEFFICIENT: usize = 3;
/// Added to the diagonal of a fit's normal equations, for each row. It settles the coefficients that rows
/// along a line leave open, and is too small to bend the others.
pub const RIDGE: f64 = 1e-10;
/// Misfits whose correlation between neighbours is above this, over the whole file, are detail that the
/// polynomials miss. For noise it is below zero.
pub const LARGEST_NOISE_CORRELATION: f64 = 0.1;
/// A cluster whose misfit is this many times the median holds a front or an outlier, and is not smoothed.
pub const LARGEST_MISFIT_RATIO: f64 = 2.0;

// Dividing points among patches, where a face of the box has one share

/// Each solid in a shape's boundary. It goes all the way round, so it counts as several faces.
pub const SHARES_PER_SOLID: usize = 3;
/// A whole boundary, so that one of many solids does not starve the other patches.
pub const MOST_BOUNDARY_SHARES: usize = 24;
/// An interface, which has a solution to fit on each side.
pub const INTERFACE_SHARES: usize = 2;

// Rejection sampling

/// Candidates tried on a patch before it is taken to have no more points. With fewer, a small place
/// could seem empty; with more, an empty one takes longer to give up on.
pub const MOST_CANDIDATES: usize = 1 << 18;
/// The same on a surface, where each candidate costs more, and on a face that a shape seems to remove.
pub const MOST_CANDIDATES_ON_A_SURFACE: usize = 1 << 14;
/// Those limits rise to this many for each point wanted, so that a large request can be met too.
pub const MOST_CANDIDATES_PER_POINT: usize = 64;
/// A new draw has this times the candidates that the last draw's yield calls for, so that chance
/// seldom leaves it just short.
pub const SPARE_CANDIDATES: f64 = 1.1;
/// The least factor between one draw's candidates and the next's, so that near misses end soon.
pub const LEAST_GROWTH: f64 = 1.2;
/// The greatest such factor, since a draw that kept almost nothing says little about the yield.
pub const MOST_GROWTH: f64 = 16.0;
/// In one variable a surface is a few single points. They are searched for from a grid of this many
/// candidates, however few points were asked for, so that all of them are found.
pub const CANDIDATES_ON_A_LINE: usize = 1024;

// Surfaces

/// Newton steps towards an interface before a start is dropped. A simple zero needs only a few, and a
/// double zero, where each step halves the distance, needs about 33 to reach the tolerance.
pub const NEWTON_STEPS: usize = 40;
/// A Newton step shorter than this fraction of the ranges has arrived. It is well below [`HAIR`], so
/// that the point's two neighbours lie on opposite sides of the interface.
pub const NEWTON_TOLERANCE: f64 = 1e-10;
/// How many hairs a point of a surface may lie outside the box. That allows for rounding, and is
/// below 1 so that a neighbour a whole hair outside is still refused.
pub const HAIRS_OUTSIDE_THE_BOX: f64 = 0.1;

// Volumes and means

/// The lines that a region's volume is integrated over, in more than three variables.
pub const VOLUME_LINES: usize = 1 << 15;
/// Points for a mean over the region: 256 a side in two variables, and 40 in three.
pub const QUADRATURE_POINTS: usize = 1 << 16;
/// With more space variables a grid has too few points a side, and Sobol points take its place.
pub const MOST_GRID_DIMENSIONS: usize = 3;

// Integrals over the boundary

/// Quadrature points along a solid's diagonal, in two variables and in three. They resolve some fifty
/// waves, and about eight.
pub const POINTS_ACROSS_A_SOLID: [f64; 2] = [256.0, 48.0];
/// With many solids the points are spread more thinly, to about this many before the extra ones.
pub const BOUNDARY_POINTS: f64 = 20_000.0;
/// Added on each piece of a curve, in two variables and in three, so that a short one has a high order too.
pub const EXTRA_POINTS_ON_A_PIECE: [usize; 2] = [4, 1];
/// Added on a whole circle, since even a small one turns all the way round.
pub const EXTRA_POINTS_ON_A_CIRCLE: f64 = 8.0;
/// Added to the curves of a strip that another surface ends, whose length changes like a square root.
pub const EXTRA_CURVES_IN_A_STRIP: f64 = 12.0;
/// A surface is searched for the ends of strips with this many times the curves that it is integrated by.
pub const SEARCHES_PER_CURVE: usize = 4;
/// How closely the end of a strip is found, as a share of the surface.
pub const STRIP_TOLERANCE: f64 = 1e-9;
/// The most strips of one surface. It ends the search where rounding makes two surfaces seem to cross often.
pub const MOST_STRIPS: usize = 4096;
/// How far along a piece of a curve it is asked whether it bounds the region. The middle is often just
/// where another surface touches it.
pub const PROBE_SHARE: f64 = 0.447_213_595_5;
/// Crossings that are closer than this share of a curve are one.
pub const SAME_CROSSING: f64 = 1e-12;
/// How far from where a ball touches a face, in radii, sampling may find points: the root of the rounding that it allows, and a margin.
pub const WIDEST_CONTACT: f64 = 1e-3;

// Meshes

/// A file's rounding, as a share of its largest coordinate. Many programs write six digits.
pub const MESH_ROUNDING: f64 = 5e-6;
/// But it is at most this share of the mesh's size. One that lies far from the origin has more digits.
pub const MOST_MESH_ROUNDING: f64 = 1e-4;
/// Vertices within this share of the rounding of a mesh's end lie in that end. It covers single precision.
pub const FLUSH_SHARE: f64 = 0.05;
/// A triangle whose area is below this share of its size squared has a normal that is mostly rounding.
pub const THINNEST_FACET: f64 = 1e-10;
/// Products of four coordinates must not overflow.
pub const LARGEST_COORDINATE: f64 = 1e60;
/// The facets of a boundary. They are saved with a solution, at about 50 bytes each.
pub const MOST_FACETS: usize = 500_000;
/// The elements of a file, which take about 100 bytes each while it is read.
pub const MOST_ELEMENTS: usize = 8_000_000;
/// With more open edges a surface is refused as it is, since the search for their partners would be slow.
pub const MOST_MENDED_RIDGES: usize = 400_000;
/// Pairs of facets that are tested for crossing, which take a few seconds. An ordinary mesh has a few for each
/// facet, and only a fan of many thousands of long triangles has more.
pub const MOST_PAIRS_OF_FACETS: usize = 50_000_000;
/// Facets, spread over a mesh of several shells, at which the shells are tested for overlapping.
pub const FACETS_TO_TEST_FOR_OVERLAP: usize = 1 << 14;
/// In radians. An outline that turns less at a vertex is straight, to the rounding of double precision.
pub const STRAIGHT_TURN: f64 = 1e-11;
/// A facet whose normal has a smaller component along a variable is the wall of a tube. A tube of irregular
/// triangles has slopes up to about this.
pub const PARALLEL_SLOPE: f64 = 0.2;
/// A shell is round if its nearest vertex is this share as far from its centre as its farthest. A cube just is.
pub const LEAST_ROUNDNESS: f64 = 0.55;
/// The sides of a mesh that a field lives in. Each is a step in every one of that field's conditions.
pub const MOST_SIDES_IN_A_TEST: usize = 200;
/// Characters of a file that a message quotes.
pub const LONGEST_QUOTE: usize = 24;

// Shapes that depend on parameters

/// Values of the parameters at which a shape is tried, besides the middle and the corners of their box.
pub const PARAMETER_TRIALS: usize = 32;
/// The corners double with each parameter, so further ones repeat the ends of the first.
pub const MOST_PARAMETERS_AT_CORNERS: usize = 6;
