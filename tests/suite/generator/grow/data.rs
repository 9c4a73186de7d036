//! Types for `sample.any` to draw.

use fastrand::Rng;

use super::{Fragment, Generator};
use crate::generator::library::{DECLARATIONS, SERIAL};
use crate::generator::source::annotation;

/// The declarations that random types need, and so many types that are `data`, as they are written.
pub fn data_types(seed: u64, count: usize) -> (String, Vec<String>) {
    let (mut rng, fragment) = (Rng::with_seed(seed), Fragment::Everything);
    let mut generator =
        Generator { taste: rng.u64(..), rng, fragment, has_extras: true, scope: Vec::new(), fresh: 0, is_quiet: false };
    let types = std::iter::repeat_with(|| generator.ty(3, true)).filter(|ty| !ty.parts.is_empty());
    // Few random strings can be read as a `Serial`.
    let serial = SERIAL.replace("with {", "with {sample = λ(). Serial (sample.any ()), ");
    (
        serial + &DECLARATIONS.map(|declaration| format!("{declaration};\n")).concat(),
        types.take(count).map(|ty| annotation(&ty)).collect(),
    )
}
