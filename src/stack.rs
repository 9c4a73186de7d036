//! Keeps recursive passes off the end of the native stack.

const RED_ZONE: usize = 256 * 1024;
const SEGMENT: usize = 8 * 1024 * 1024;

/// Runs `pass`, on a fresh stack segment if the present one is nearly full. Every function that
/// recurses over user input goes through here.
#[inline]
pub fn grow<T>(pass: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, pass)
}

/// Runs code of others, whose frames are larger than `grow` allows for.
#[cfg(native)]
pub fn with_plenty<T>(pass: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(SEGMENT / 2, SEGMENT, pass)
}

/// How many bytes machine code may use from here on, leaving enough for the helpers that it calls.
#[cfg(native)]
pub fn spare() -> usize {
    stacker::remaining_stack().map_or(0, |left| left.saturating_sub(RED_ZONE / 2))
}
