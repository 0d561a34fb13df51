//! The tree of dense fronts: their sizes and how they fit together, without any numbers.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::message::Message;

/// One dense step of the elimination. Its columns are an element's unknowns, if it is one, and then links.
pub struct Front {
    pub elements: Range<usize>,
    /// In the order in which they are eliminated, here or further up.
    pub links: Vec<usize>,
    pub width: usize,
    pub eliminated: usize,
    /// Each row's first column that may not be zero.
    pub starts: Vec<usize>,
    /// The floating-point operations to factor this front and all below it.
    pub work: f64,
    pub source: Source,
}

/// Where a front's rows come from.
pub enum Source {
    Element(Leaf),
    Halves(Box<[Half; 2]>),
}

/// The layout of an element's front.
#[derive(Serialize, Deserialize)]
pub struct Leaf {
    pub unknowns: usize,
    pub own_rows: usize,
    /// The columns of each link, in the order of the rows of `B`.
    pub link_columns: Vec<Range<usize>>,
    pub damped: Vec<usize>,
}

/// A front below another, with the places there of the rows and columns that it passes up.
pub struct Half {
    pub front: Front,
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
}

impl Front {
    pub fn rows_passed_up(&self) -> Range<usize> {
        self.eliminated..self.starts.len().min(self.width).max(self.eliminated)
    }

    pub fn halves(&self) -> Option<&[Half; 2]> {
        match &self.source {
            Source::Element(_) => None,
            Source::Halves(halves) => Some(halves),
        }
    }

    /// The smallest subtree that holds these elements.
    pub fn subtree(&self, elements: &Range<usize>) -> &Front {
        let holds = |Half { front, .. }: &&Half| {
            front.elements.start <= elements.start && elements.end <= front.elements.end
        };
        let half = self.halves().and_then(|halves| halves.iter().find(holds));
        half.map_or(self, |half| half.front.subtree(elements))
    }

    /// Front by front, since a tree that is graded towards a corner can be deeper than the codec lets a value nest.
    pub fn put(&self, message: &mut Message) {
        let Front { elements, links, width, eliminated, starts, work, source } = self;
        let leaf = match source {
            Source::Element(leaf) => Some(leaf),
            Source::Halves(_) => None,
        };
        message.put_value(&(elements, links, width, eliminated, starts, work, leaf));
        for Half { front, rows, columns } in self.halves().into_iter().flatten() {
            message.put_value(&(rows, columns));
            front.put(message);
        }
    }

    pub fn take(message: &mut Message) -> Front {
        let (elements, links, width, eliminated, starts, work, leaf) = message.take_value();
        let mut half = || {
            let (rows, columns) = message.take_value();
            Half { front: Front::take(message), rows, columns }
        };
        let source = match leaf {
            Some(leaf) => Source::Element(leaf),
            None => Source::Halves(Box::new([half(), half()])),
        };
        Front { elements, links, width, eliminated, starts, work, source }
    }
}
