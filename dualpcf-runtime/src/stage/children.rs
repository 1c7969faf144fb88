//! Finding the spine that is another with one more argument or field.
//!
//! A deep recursion adds one at each call, so a plain hash table would miss the cache each time.
//! Most spines have one child, and the keys of the others are mostly close to one another.

use rustc_hash::FxHashMap;

/// How many neighbouring keys share a place in the hash table.
const RUN: u64 = 8;

/// A kind of argument, and a number that tells it from the others of its kind.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key {
    pub(super) kind: u8,
    pub(super) number: u64,
}

/// A child is never spine 0, which therefore stands for none.
#[derive(Default)]
pub(super) struct Children {
    runs: FxHashMap<(u32, u8, u64), [u32; RUN as usize]>,
}

/// The first child of a spine, which is kept with it.
#[derive(Clone, Copy, Default)]
pub(super) struct Firstborn {
    number: u64,
    spine: u32,
    kind: u8,
}

impl Children {
    /// The child of `parent` with this key. If there is none, it is to be `fresh`.
    #[inline]
    pub(super) fn find(&mut self, parent: u32, first: &mut Firstborn, key: Key, fresh: u32) -> u32 {
        let Key { kind, number } = key;
        if first.spine == 0 {
            *first = Firstborn { number, spine: fresh, kind };
        }
        if (first.kind, first.number) == (kind, number) {
            return first.spine;
        }
        let child = &mut self.runs.entry((parent, kind, number / RUN)).or_default()
            [(number % RUN) as usize];
        if *child == 0 {
            *child = fresh;
        }
        *child
    }
}
