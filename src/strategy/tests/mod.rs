#[cfg(feature = "cuda")]
mod cuda;
mod resume;
