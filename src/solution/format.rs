//! A solution as one safetensors file: each window's tensors, each table's numbers, and the windows'
//! descriptions as JSON in the metadata.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensors};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::Solution;
use crate::model::{self, Archive, Damaged, Model, Stored, Tensor};
use crate::symbolic::{Interpolant, TableContent};

/// Raise this when the meaning of the file changes, and keep reading the earlier versions.
/// Version 2 added cells.
const VERSION: u32 = 2;
/// A solution without cells is written in this version, so that an older pdec can read it.
const VERSION_OF_NETWORKS: u32 = 1;
const METADATA_KEY: &str = "pdec";

#[derive(Serialize, Deserialize)]
struct Description<W> {
    version: u32,
    windows: W,
    /// See [`checksum`]. The files of earlier releases have none.
    checksum: Option<u32>,
}

#[derive(Debug, thiserror::Error)]
pub enum FormatError {
    #[error("it is damaged or was not written by pdec ({0})")]
    Damaged(String),
    #[error("it has format version {0}, which is newer than this pdec")]
    Newer(u64),
}

impl From<Damaged> for FormatError {
    fn from(Damaged(cause): Damaged) -> Self {
        FormatError::Damaged(cause)
    }
}

fn damaged(cause: impl ToString) -> Damaged {
    Damaged(cause.to_string())
}

fn window_tensor(window: usize, name: &str) -> String {
    format!("window{window}.{name}")
}

fn table_tensor(table: &Interpolant) -> String {
    format!("table.{}", table.name)
}

/// The CRC-32 of the windows' JSON, and then of each tensor's name and bytes in the order of the names.
fn checksum(windows: &RawValue, mut tensors: Vec<(&str, &[u8])>) -> u32 {
    tensors.sort_unstable();
    let mut sum = crc32fast::Hasher::new();
    sum.update(windows.get().as_bytes());
    for (name, bytes) in tensors {
        sum.update(name.as_bytes());
        sum.update(bytes);
    }
    sum.finalize()
}

pub fn encode(solution: &Solution) -> Vec<u8> {
    let (mut contents, mut windows) = (Vec::new(), Vec::new());
    for (index, window) in solution.windows.iter().enumerate() {
        let Stored { description, tensors } = window.store();
        windows.push(description);
        for (name, Tensor { shape, values }) in tensors {
            let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            contents.push((window_tensor(index, &name), Dtype::F64, shape, bytes));
        }
    }
    for table in solution.windows[0].tables() {
        let bytes = table.content();
        contents.push((table_tensor(table), Dtype::U8, vec![bytes.len()], bytes));
    }
    let views = contents.iter().map(|(name, element, shape, bytes)| {
        let view = TensorView::new(*element, shape.clone(), bytes);
        (name, view.expect("a tensor's shape matches its content"))
    });
    let version = if solution.has_cells() { VERSION } else { VERSION_OF_NETWORKS };
    let windows = serde_json::value::to_raw_value(&windows).expect("a description is plain data");
    let tensors = contents.iter().map(|(name, _, _, bytes)| (&name[..], &bytes[..])).collect();
    let checksum = Some(checksum(&windows, tensors));
    let json = serde_json::to_string(&Description { version, windows, checksum })
        .expect("a description is plain data");
    let metadata = HashMap::from([(METADATA_KEY.to_owned(), json)]);
    safetensors::serialize(views, Some(metadata)).expect("the views are valid")
}

pub fn decode(bytes: &[u8]) -> Result<Solution, FormatError> {
    let (_, header) = SafeTensors::read_metadata(bytes).map_err(damaged)?;
    let json = header.metadata().as_ref().and_then(|all| all.get(METADATA_KEY));
    let json = json.ok_or_else(|| damaged("no description"))?;
    let Description::<&RawValue> { version, windows, checksum: stated } =
        serde_json::from_str(json).map_err(damaged)?;
    if version > VERSION {
        return Err(FormatError::Newer(version.into()));
    }
    let descriptions: Vec<&RawValue> = serde_json::from_str(windows.get()).map_err(damaged)?;
    let (file, tables) = (&SafeTensors::deserialize(bytes).map_err(damaged)?, &RefCell::default());
    let tensors = file.iter().map(|(name, tensor)| (name, tensor.data())).collect();
    if stated.is_some_and(|stated| stated != checksum(windows, tensors)) {
        return Err(damaged("its checksum is wrong").into());
    }
    let restore = |(window, description): (usize, &RawValue)| {
        model::restore(description.get(), &WindowArchive { file, tables, window })
    };
    let windows: Vec<_> =
        descriptions.into_iter().enumerate().map(restore).collect::<Result<_, _>>()?;
    let agrees = |window: &Arc<dyn Model>| {
        window.domain().names() == windows[0].domain().names()
            && window.field_names() == windows[0].field_names()
    };
    if windows.is_empty() || !windows.iter().all(agrees) {
        return Err(Damaged::contradiction().into());
    }
    Ok(Solution { windows })
}

/// One window's view of the file.
struct WindowArchive<'a> {
    file: &'a SafeTensors<'a>,
    /// The tables read so far, by their tensors' names, so that the windows share one copy of each.
    tables: &'a RefCell<HashMap<String, TableContent>>,
    window: usize,
}

impl Archive for WindowArchive<'_> {
    fn tensor(&self, name: &str, fits: &dyn Fn(&[usize]) -> bool) -> Result<Tensor, Damaged> {
        let name = window_tensor(self.window, name);
        let tensor = self.file.tensor(&name).map_err(damaged)?;
        if tensor.dtype() != Dtype::F64 || !fits(tensor.shape()) {
            return Err(damaged(format!("`{name}` has the wrong shape or type")));
        }
        let values = tensor.data().as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
        Ok(Tensor { shape: tensor.shape().to_vec(), values: values.collect() })
    }

    fn fill(&self, table: &Interpolant) -> Result<(), Damaged> {
        let (name, mut tables) = (table_tensor(table), self.tables.borrow_mut());
        if !tables.contains_key(&name) {
            let bytes = self.file.tensor(&name).map_err(damaged)?.data();
            let content = TableContent::read(bytes).ok_or_else(Damaged::contradiction)?;
            tables.insert(name.clone(), content);
        }
        table.restore(&tables[&name]).ok_or_else(Damaged::contradiction)
    }
}
