//! The two sides of a comparison that was asserted. `$contrast` in the JavaScript runtime says the same.

/// How many characters of each side are shown, and how many of those come before a difference.
const WIDTH: usize = 72;
const LEAD: usize = 32;
/// How many characters of each side are searched for a difference. Shared parts can make a text endless.
const LONGEST: usize = 1_000_000;
pub const BYTES_NEEDED: usize = LONGEST * char::MAX.len_utf8();

pub fn contrast(left: &str, right: &str) -> String {
    let [left, right] =
        [left, right].map(|side| side.char_indices().nth(LONGEST).map_or(side, |(end, _)| &side[..end]));
    let shared = left.chars().zip(right.chars()).take_while(|(a, b)| a == b).count();
    let sides = excerpts(left, right, shared);
    match [left, right].map(|side| side.chars().nth(shared)) {
        // Outside ASCII, a character can be invisible or look just like another.
        [Some(a), Some(b)] if !(a.is_ascii() && b.is_ascii()) => {
            format!("{sides}\nthe left has {} where the right has {}", spell(a), spell(b))
        }
        _ => sides,
    }
}

fn spell(character: char) -> String {
    if character.is_ascii() { format!("`{character}`") } else { format!("`\\u{{{:X}}}`", u32::from(character)) }
}

/// Both sides, or if they are long the part around the end of the `shared` characters.
fn excerpts(left: &str, right: &str, shared: usize) -> String {
    if [left, right].iter().all(|side| side.chars().nth(WIDTH).is_none()) {
        return format!("left:  {left}\nright: {right}");
    }
    let start = if left == right { 0 } else { shared.saturating_sub(LEAD) };
    let excerpt = |side: &str| {
        let mut characters = side.chars().skip(start);
        let shown: String = characters.by_ref().take(WIDTH).collect();
        [if start > 0 { "…" } else { "" }, &shown, characters.next().map_or("", |_| "…")].concat()
    };
    let sides = format!("left:  {}\nright: {}", excerpt(left), excerpt(right));
    if left == right {
        return sides;
    }
    let margin = " ".repeat("right: ".len() + usize::from(start > 0) + shared - start);
    format!("{sides}\n{margin}^ they first differ at character {}", shared + 1)
}
