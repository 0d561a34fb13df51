//! Telling which kind of model a file holds.

use std::sync::Arc;

use super::{Archive, Damaged, Model, network};

/// The model that gave this description when it was stored. Format 1 has only whole networks.
pub fn restore(description: &str, archive: &dyn Archive) -> Result<Arc<dyn Model>, Damaged> {
    Ok(Arc::new(network::restore(description, archive)?))
}
