//! Finds the name that a misspelt one was meant to be.

/// The candidate nearest to `written`, if it is near enough to be a slip of the fingers.
pub fn closest<'c>(written: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<String> {
    near_misses(written, candidates).into_iter().next()
}

/// The few candidates that are nearest to `written`, and near enough, the likeliest first.
pub fn near_misses<'c>(written: &str, candidates: impl IntoIterator<Item = &'c str>) -> Vec<String> {
    const LONGEST: usize = 64;
    const MOST: usize = 3;
    /// How many edit distances are worked out, each of which takes quadratic time.
    const COMPARISONS: usize = 100;
    let length = written.chars().count();
    if length > LONGEST {
        return Vec::new();
    }
    let allowed = if length <= 2 { 0 } else { (length / 3).clamp(1, 3) };
    let folded = written.to_lowercase();
    let mut alike: Vec<_> = candidates
        .into_iter()
        .filter(|candidate| *candidate != written && candidate.len().abs_diff(written.len()) <= 2 * allowed)
        // `log2` is no misspelling of `log`, nor `x1` of `x2`.
        .filter(|candidate| digits(candidate).eq(digits(written)))
        .map(|candidate| (letters_apart(written, candidate), candidate))
        .filter(|(apart, _)| *apart <= 2 * allowed)
        .collect();
    alike.sort_unstable();
    let mut near: Vec<_> = alike
        .into_iter()
        .take(COMPARISONS)
        .map(|(_, candidate)| (strsim::osa_distance(&folded, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed)
        // People rarely get the first letter wrong.
        .map(|(distance, candidate)| (distance, candidate.chars().next() != written.chars().next(), candidate))
        .collect();
    near.sort_unstable();
    near.dedup();
    let nearest = near.iter().take_while(|(distance, ..)| *distance == near[0].0);
    nearest.take(MOST).map(|(.., candidate)| (*candidate).to_owned()).collect()
}

fn digits(name: &str) -> impl Iterator<Item = u8> {
    name.bytes().filter(u8::is_ascii_digit)
}

/// How many ASCII characters only one of two names has, in any order and case. One edit changes at most two.
fn letters_apart(one: &str, other: &str) -> usize {
    let mut surplus = [0_i16; 32];
    for (name, step) in [(one, 1), (other, -1)] {
        name.bytes().filter(u8::is_ascii).for_each(|byte| surplus[usize::from(byte % 32)] += step);
    }
    surplus.iter().map(|count| usize::from(count.unsigned_abs())).sum()
}
