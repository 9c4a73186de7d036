//! The trees of `dict.lambda`, which are weight-balanced (Nievergelt and Reingold, 1972).

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::eval::Fault;
use crate::eval::cost::budget::Meter;
use crate::eval::heap::Heap;
use crate::eval::value::{Header, Kind, Value};

/// The tags of the constructors of dictionaries and sets, which every image reserves.
pub const EMPTY: u32 = 0;
pub const NODE: u32 = 1;
pub const SET: u32 = 2;
pub const TAGS: [&str; 3] = ["Empty", "Node", "Set"];

/// The parts of a node.
pub const DIGEST: usize = 0;
pub const ENTRY: usize = 1;
pub const SIZE: usize = 2;
pub const LEFT: usize = 3;
pub const RIGHT: usize = 4;

/// A walk through a tree, in the order of its keys.
pub struct Entries {
    /// A stack of the nodes whose own entry and right subtree are still to be visited.
    path: SmallVec<[Value; 16]>,
}

impl Entries {
    pub fn new(heap: &Heap, tree: Value) -> Self {
        let mut entries = Self { path: SmallVec::new() };
        entries.descend(heap, tree);
        entries
    }

    fn descend(&mut self, heap: &Heap, mut tree: Value) {
        while tree.is_object() {
            self.path.push(tree);
            tree = heap.part(tree, LEFT);
        }
    }

    /// The next pair of key and value.
    pub fn next(&mut self, heap: &Heap) -> Option<Value> {
        let node = self.path.pop()?;
        self.descend(heap, heap.part(node, RIGHT));
        Some(heap.part(node, ENTRY))
    }
}

/// A node on the way to a key, and the side that was taken there: 0 for left, 1 for right.
type Turn = (Value, usize);
type Path = SmallVec<[Turn; 32]>;

/// The side that has over three times the leaves of the other, if one has.
#[inline]
fn heavy_side(sizes: [u64; 2]) -> Option<usize> {
    (0..2).find(|&side| sizes[side] + 1 > 3 * (sizes[1 - side] + 1))
}

impl Heap {
    pub fn has_tag(&self, value: Value, tag: u32) -> bool {
        value.is_object() && self.header(value).0 as u32 == Header::class(Kind::Constructor, tag)
    }

    /// Searches for `key`, and calls `pass` at each node on the way. Gives the key's digest, and its node or an empty
    /// tree.
    #[inline(always)]
    fn descend(
        &self,
        key: Value,
        mut tree: Value,
        meter: &mut Meter,
        mut pass: impl FnMut(Turn),
    ) -> Result<(Value, Value), Fault> {
        let digest = self.digest(key);
        while tree.is_object() {
            let node = self.node(tree);
            let side = match node[DIGEST] {
                own if own != digest.0 => usize::from(own < digest.0),
                _ if key == self.part(Value(node[ENTRY]), 0) => break,
                _ => match self.compare(key, self.part(Value(node[ENTRY]), 0), meter)? {
                    Ordering::Equal => break,
                    ordering => usize::from(ordering.is_gt()),
                },
            };
            pass((tree, side));
            tree = Value(node[LEFT + side]);
        }
        Ok((digest, tree))
    }

    /// A list of the value for `key`, if there is one.
    pub fn find(&mut self, key: Value, tree: Value, meter: &mut Meter) -> Result<Value, Fault> {
        let (_, found) = self.descend(key, tree, meter, |_| ())?;
        if !found.is_object() {
            return Ok(Value::NIL);
        }
        self.make(Header::class(Kind::Cons, 0), &[self.part(self.part(found, ENTRY), 1), Value::NIL])
    }

    pub fn insert(&mut self, key: Value, value: Value, tree: Value, meter: &mut Meter) -> Result<Value, Fault> {
        let mut path = Path::new();
        let (digest, found) = self.descend(key, tree, meter, |turn| path.push(turn))?;
        if !found.is_object() {
            let entry = self.make(Header::class(Kind::Tuple, 0), &[key, value])?;
            let leaf = self.make_node([digest, entry, Value::small(1), found, found].map(|part| part.0))?;
            return self.rebuild(&path, leaf, 1);
        }
        let mut node = self.node(found);
        let old = Value(node[ENTRY]);
        if self.is_identical(value, self.part(old, 1)) {
            return Ok(tree);
        }
        node[ENTRY] = self.make(Header::class(Kind::Tuple, 0), &[self.part(old, 0), value])?.0;
        self.make_node(node).and_then(|node| self.rebuild(&path, node, 0))
    }

    pub fn delete(&mut self, key: Value, tree: Value, meter: &mut Meter) -> Result<Value, Fault> {
        let mut path = Path::new();
        let (_, found) = self.descend(key, tree, meter, |turn| path.push(turn))?;
        if !found.is_object() {
            return Ok(tree);
        }
        let sides = [LEFT, RIGHT].map(|side| self.part(found, side));
        let leftwards = std::iter::successors(Some(sides[1]), |node| node.is_object().then(|| self.part(*node, LEFT)));
        let mut to_next: Path = leftwards.filter(|node| node.is_object()).map(|node| (node, 0)).collect();
        let Some((next, _)) = to_next.pop() else { return self.rebuild(&path, sides[0], -1) };
        let right = self.rebuild(&to_next, self.part(next, RIGHT), -1)?;
        let joined = self.balance(next, [sides[0], right], [sides[0], right].map(|side| self.entry_count(side)))?;
        self.rebuild(&path, joined, -1)
    }

    #[inline]
    fn node(&self, tree: Value) -> [u64; 5] {
        *self.words[tree.address() + 1..].first_chunk().expect("a node has five parts")
    }

    #[inline]
    fn make_node(&mut self, parts: [u64; 5]) -> Result<Value, Fault> {
        let node = self.allocate(Header::class(Kind::Constructor, NODE), parts.len())?;
        self.words[node.address() + 1..][..parts.len()].copy_from_slice(&parts);
        Ok(node)
    }

    pub fn entry_count(&self, tree: Value) -> u64 {
        if tree.is_object() { self.part(tree, SIZE).as_small() } else { 0 }
    }

    /// Copies the nodes of `path` above the new subtree `end`, which has `growth` more entries than the old one. To
    /// spare the cache, it does not read the subtrees that stay as they are.
    fn rebuild(&mut self, path: &[Turn], end: Value, growth: i64) -> Result<Value, Fault> {
        path.iter().try_rfold(end, |changed, &(old, side)| {
            let mut node = self.node(old);
            node[LEFT + side] = changed.0;
            if growth == 0 {
                return self.make_node(node);
            }
            let mut sizes = [self.entry_count(old).wrapping_add_signed(growth) - 1 - self.entry_count(changed); 2];
            sizes[side] = self.entry_count(changed);
            let sides = [node[LEFT], node[RIGHT]].map(Value);
            if heavy_side(sizes).is_some() {
                return self.balance(old, sides, sizes);
            }
            node[SIZE] = Value::small(sizes[0] + sizes[1] + 1).0;
            self.make_node(node)
        })
    }

    /// Makes a node with the entry of `top`, and with the subtrees `sides` of these `sizes`.
    fn join_sized(&mut self, top: Value, sides: [Value; 2], sizes: [u64; 2]) -> Result<Value, Fault> {
        let [digest, entry, ..] = self.node(top);
        self.make_node([digest, entry, Value::small(sizes[0] + sizes[1] + 1).0, sides[0].0, sides[1].0])
    }

    /// Like `join_sized`, but rotates the node if it has a heavy side.
    fn balance(&mut self, top: Value, sides: [Value; 2], sizes: [u64; 2]) -> Result<Value, Fault> {
        let Some(heavy) = heavy_side(sizes) else { return self.join_sized(top, sides, sizes) };
        // Each pair has the part on the heavy side first.
        let sides_of = |heap: &Self, node| [LEFT + heavy, RIGHT - heavy].map(|side| heap.part(node, side));
        let join = |heap: &mut Self, top, pair: [Value; 2]| {
            let sides = [pair[heavy], pair[1 - heavy]];
            heap.join_sized(top, sides, sides.map(|side| heap.entry_count(side)))
        };
        let (child, light) = (sides[heavy], sides[1 - heavy]);
        let [outer, inner] = sides_of(self, child);
        if self.entry_count(inner) <= 2 * self.entry_count(outer) {
            return join(self, top, [inner, light]).and_then(|lowered| join(self, child, [outer, lowered]));
        }
        let [near, far] = sides_of(self, inner);
        let halves = [join(self, child, [outer, near])?, join(self, top, [far, light])?];
        join(self, inner, halves)
    }
}
