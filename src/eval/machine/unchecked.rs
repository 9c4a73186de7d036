//! The inner loop's access to code, stack and heap without bounds checks.
//!
//! Only `dispatch` and its `quick_compare` may use a [`Cursor`]. There, every access is in bounds because:
//!
//! 1. **Code.** Every function ends in an instruction that does not fall through, every jump target
//!    is an address that the assembler placed, and return addresses are only written by calls.
//!    The native tier has a call counter for each address.
//! 2. **Stack.** No register, and no slot that a call fills, is beyond `Image::frame_size`; and on
//!    entering a function the loop traps unless the stack has that many slots above the frame.
//! 3. **Heap, reading.** The program has been type-checked, so a value that is taken apart is an
//!    object with that part, and an index is checked. The collector updates every root and clears the unused stack, so no
//!    object's address is ever stale.
//! 4. **Heap, writing.** A new object is checked to end within the heap before it is written.
//!
//! A debug build checks every access, and all tests run in one.
#![allow(unsafe_code)]

use std::marker::PhantomData;

/// A position in a slice, from which elements are read by their offset, and written if it `WRITES`.
pub(super) struct Cursor<'a, T, const WRITES: bool = true> {
    start: *mut T,
    current: *mut T,
    length: usize,
    slice: PhantomData<&'a mut [T]>,
}

impl<'a, T> Cursor<'a, T> {
    #[inline(always)]
    pub fn new(slice: &'a mut [T], position: usize) -> Self {
        let start = slice.as_mut_ptr();
        Self { start, current: start.wrapping_add(position), length: slice.len(), slice: PhantomData }
    }
}

impl<'a, T> Cursor<'a, T, false> {
    #[inline(always)]
    pub fn reading(slice: &'a [T], position: usize) -> Self {
        let start = slice.as_ptr().cast_mut();
        Self { start, current: start.wrapping_add(position), length: slice.len(), slice: PhantomData }
    }
}

impl<T, const WRITES: bool> Cursor<'_, T, WRITES> {
    #[inline(always)]
    pub fn position(&self) -> usize {
        // SAFETY: both pointers are into the slice, and `current` is not before `start`.
        unsafe { self.current.offset_from_unsigned(self.start) }
    }

    #[inline(always)]
    pub fn seek(&mut self, position: usize) {
        debug_assert!(position <= self.length, "moved out of bounds");
        self.current = self.start.wrapping_add(position);
    }

    #[inline(always)]
    pub fn step(&mut self, distance: isize) {
        debug_assert!(
            self.position().checked_add_signed(distance).is_some_and(|new| new <= self.length),
            "moved out of bounds"
        );
        self.current = self.current.wrapping_offset(distance);
    }

    /// The memory address of a position, for `is_past` to compare with.
    #[inline(always)]
    pub fn address_of(&self, position: usize) -> usize {
        self.start.wrapping_add(position).addr()
    }

    #[inline(always)]
    pub fn is_past(&self, limit: usize) -> bool {
        self.current.addr() > limit
    }
}

impl<T, const WRITES: bool> std::ops::Index<usize> for Cursor<'_, T, WRITES> {
    type Output = T;

    #[inline(always)]
    fn index(&self, offset: usize) -> &T {
        debug_assert!(self.position() + offset < self.length, "read out of bounds");
        // SAFETY: in bounds by the invariants above, in a slice that this cursor has borrowed.
        unsafe { &*self.current.add(offset) }
    }
}

impl<T> std::ops::IndexMut<usize> for Cursor<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, offset: usize) -> &mut T {
        debug_assert!(self.position() + offset < self.length, "write out of bounds");
        // SAFETY: as for reading, and the borrow of the slice is exclusive.
        unsafe { &mut *self.current.add(offset) }
    }
}
