//! Where in the source each node comes from. A node made by rewriting has the place of the one that
//! it was made from.

use super::{Graph, Id, Source, position_or_push};
use crate::error::Place;

impl Graph {
    /// Gives this place to the nodes that are made from now on.
    #[inline]
    pub(crate) fn work_at(&mut self, place: Option<Place>) {
        let Some(Place { file, line, column }) = place else { return };
        let is_last = self.files.last().is_some_and(|&last| std::ptr::eq(last, file));
        let file = if is_last {
            self.files.len() as u32 - 1
        } else {
            position_or_push(&mut self.files, file)
        };
        if let (Ok(column), Ok(file)) = (column.try_into(), file.try_into()) {
            self.here = Source { line, column, file };
        }
    }

    /// Gives the place of `id` to the nodes that are made from now on.
    #[inline]
    pub(crate) fn work_on(&mut self, id: Id) {
        self.here = self.entries[id.index()].source;
    }

    /// Where the node is written.
    pub(crate) fn place_of(&self, id: Id) -> Option<Place> {
        let own = self.node(id).origin().and_then(|origin| self.place(origin));
        let Source { line, column, file } = self.entries[id.index()].source;
        own.or_else(|| {
            (line > 0).then(|| Place {
                file: self.files[usize::from(file)],
                line,
                column: column.into(),
            })
        })
    }
}
