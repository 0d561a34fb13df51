//! What a device is given about a group's points.

use crate::graph::HostTensor;

#[derive(Clone, Default)]
pub struct GroupInputs {
    /// The number of points.
    pub count: usize,
    /// Everything at the points that does not depend on the parameters.
    pub columns: HostTensor,
    /// Each value's factor in the loss at each point.
    pub mask: HostTensor,
}
