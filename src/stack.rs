//! Keeps recursive passes off the end of the native stack.

const RED_ZONE: usize = 256 * 1024;
const SEGMENT: usize = 8 * 1024 * 1024;

/// Runs `pass`, on a fresh stack segment if the present one is nearly full. Every function that
/// recurses over user input goes through here.
#[inline]
pub fn grow<T>(pass: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, pass)
}
