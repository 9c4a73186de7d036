//! Vectors indexed by typed `u32` ids. Trees live in these, so that building one is cheap and
//! dropping a deep one does not recurse.

/// An index into one kind of [`Arena`].
pub trait Id: Copy {
    fn from_index(index: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares an [`Id`] type.
macro_rules! id {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::arena::Id for $name {
            #[inline]
            fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}
pub(crate) use id;

/// Holds a `T` for each `I`: either the nodes themselves, or a side table about them.
#[derive(Clone, Debug)]
pub struct Arena<I, T> {
    items: Vec<T>,
    id: std::marker::PhantomData<I>,
}

impl<I, T> Default for Arena<I, T> {
    fn default() -> Self {
        Self { items: Vec::new(), id: std::marker::PhantomData }
    }
}

impl<I: Id, T> Arena<I, T> {
    /// A side table for an arena of `count` items.
    pub fn filled(count: usize, value: T) -> Self
    where
        T: Clone,
    {
        Self { items: vec![value; count], id: std::marker::PhantomData }
    }

    #[inline]
    pub fn push(&mut self, item: T) -> I {
        self.items.push(item);
        I::from_index(self.items.len() - 1)
    }

    pub fn count(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.items.get(id.index())
    }

    /// The entry for `id` in a side table whose arena is still growing.
    #[inline]
    pub fn entry(&mut self, id: I) -> &mut T
    where
        T: Default,
    {
        if id.index() >= self.items.len() {
            self.items.resize_with(id.index() + 1, T::default);
        }
        &mut self.items[id.index()]
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> + Clone {
        self.items.iter().enumerate().map(|(index, item)| (I::from_index(index), item))
    }
}

impl<I: Id, T> std::ops::Index<I> for Arena<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.items[id.index()]
    }
}

impl<I: Id, T> std::ops::IndexMut<I> for Arena<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.items[id.index()]
    }
}

/// Whether a tree of so many nodes is worth a second thread.
pub fn is_large(nodes: usize) -> bool {
    nodes > 50_000
}

/// Drops a tree on another thread, since freeing it takes a good part of the time that building it did.
pub fn discard(tree: impl Send + 'static) {
    // If there is no thread to be had, the closure is dropped here, and the tree with it.
    _ = std::thread::Builder::new().spawn(move || drop(tree));
}

/// Does both jobs, on two threads if there `is_much` to do.
pub fn both<A: Send, B: Send>(is_much: bool, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    if is_much { rayon::join(a, b) } else { (a(), b()) }
}
