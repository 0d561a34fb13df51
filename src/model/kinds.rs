//! Telling which kind of model a file holds.

use std::sync::Arc;

use super::{Archive, Damaged, Model, network};

/// Rebuilds a model from what [`Model::store`] gave. Version 1 of the format has only whole networks.
pub fn restore(description: &str, archive: &dyn Archive) -> Result<Arc<dyn Model>, Damaged> {
    Ok(Arc::new(network::restore(description, archive)?))
}
