//! Telling which kind of model a file holds.

use std::sync::Arc;

use serde::Deserialize;

use super::{Archive, Damaged, Model, cells, network, slabs};

/// A whole network's description has no `kind`, since format 1 knew no other.
#[derive(Deserialize)]
struct Label {
    kind: Option<String>,
}

/// The model that gave this description when it was stored.
pub fn restore(description: &str, archive: &dyn Archive) -> Result<Arc<dyn Model>, Damaged> {
    let Label { kind } =
        serde_json::from_str(description).map_err(|cause| Damaged(cause.to_string()))?;
    match kind.as_deref() {
        None => Ok(Arc::new(network::restore(description, archive)?)),
        Some(cells::KIND) => Ok(Arc::new(cells::restore(description, archive)?)),
        Some(slabs::KIND) => Ok(Arc::new(slabs::restore(description, archive)?)),
        Some(other) => Err(Damaged(format!("it holds a model of the unknown kind `{other}`"))),
    }
}
