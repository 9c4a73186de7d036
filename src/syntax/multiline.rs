//! The lines of a string that starts with `"""` and a line break. It ends at the next line that starts with `"""`,
//! whatever holes and quotes lie between, and that line's indentation is taken from every line.

pub const QUOTES: &str = "\"\"\"";
const BLANKS: [char; 2] = [' ', '\t'];

/// Whether `text` starts such a string. Before anything else on its line, `"""` is an empty string and a quote.
pub fn opens(text: &str) -> bool {
    let rest = text.strip_prefix(QUOTES).map(|rest| rest.trim_start_matches(BLANKS));
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('\n'))
}

/// Whether `line` ends such a string, if one is open.
pub fn closes(line: &str) -> bool {
    line.trim_start_matches(BLANKS).starts_with(QUOTES)
}

/// The closing line, up to the end of its quotes.
#[derive(Clone, Copy, Default)]
pub struct Closer<'t> {
    pub indentation: &'t str,
    /// The offset after the quotes.
    pub end: usize,
}

impl<'t> Closer<'t> {
    /// The first such line that follows a line break in `text`.
    pub fn find(text: &'t str) -> Option<Self> {
        let start = text.match_indices('\n').map(|(at, _)| at + 1).find(|&start| closes(&text[start..]))?;
        let quotes = text.len() - text[start..].trim_start_matches(BLANKS).len();
        Some(Self { indentation: &text[start..quotes], end: quotes + QUOTES.len() })
    }

    /// `line` without the indentation, or `None` if it lacks that. A blank line need not have it.
    pub fn dedent(self, line: &str) -> Option<&str> {
        line.strip_prefix(self.indentation).or_else(|| line.trim_start_matches(BLANKS).is_empty().then_some(""))
    }
}

/// The lines between the quotes of a token, as they are written but without their indentation. `None` if the
/// token is no such string.
pub fn inner_lines(token: &str) -> Option<Vec<&str>> {
    let closer = Some(token).filter(|token| opens(token)).and_then(Closer::find)?;
    let (body, _) = token.rsplit_once('\n')?;
    body.split('\n').skip(1).map(|line| closer.dedent(line)).collect()
}
