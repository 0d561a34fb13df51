//! Where a problem's data files are: in a folder, or held in memory by the caller.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub struct Files<'a> {
    /// What paths are relative to.
    pub folder: &'a Path,
    pub stand_ins: Option<&'a StandIns>,
}

impl<'a, P: AsRef<Path> + ?Sized> From<&'a P> for Files<'a> {
    fn from(folder: &'a P) -> Self {
        Files { folder: folder.as_ref(), stand_ins: None }
    }
}

/// Contents to read in place of files, each by the path that the problem gives.
pub struct StandIns {
    contents: BTreeMap<String, Arc<[u8]>>,
    unread: RefCell<BTreeSet<String>>,
}

impl StandIns {
    pub fn new(contents: BTreeMap<String, Arc<[u8]>>) -> Self {
        StandIns { unread: RefCell::new(contents.keys().cloned().collect()), contents }
    }

    pub fn read(&self, path: &str) -> Option<Arc<[u8]>> {
        self.unread.borrow_mut().remove(path);
        self.contents.get(path).cloned()
    }

    pub fn first_unread(&self) -> Option<String> {
        self.unread.borrow().first().cloned()
    }
}
