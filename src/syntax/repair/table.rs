//! Reads `habits.txt`, the first time that there is an error to explain.

use std::sync::LazyLock;

use super::pattern::Pattern;
use super::rewrite::template_parts;

/// When a row applies. The table's heading describes each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Form,
    Slip,
    Name,
    Guess,
    Comment,
}

pub struct Habit {
    pub lesson: &'static str,
    pub note: Option<&'static str>,
    pub rows: Vec<Row>,
}

pub struct Row {
    pub kind: Kind,
    pub pattern: Pattern,
    /// What the pattern's focus might become, the likeliest first.
    pub rewrites: Vec<&'static str>,
}

const TEXT: &str = include_str!("habits.txt");

/// A test holds the text to its format.
pub static HABITS: LazyLock<Vec<Habit>> = LazyLock::new(|| parse(TEXT).unwrap_or_default());

fn parse(text: &'static str) -> Result<Vec<Habit>, String> {
    let mut habits: Vec<Habit> = Vec::new();
    for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        let (word, rest) = line.trim_start().split_once(' ').unwrap_or_default();
        match habits.last_mut().filter(|_| line.starts_with(' ')) {
            None => habits.push(Habit { lesson: line, note: None, rows: Vec::new() }),
            Some(habit) if word == "note" => habit.note = Some(rest.trim_start()),
            Some(habit) => habit.rows.push(row(word, rest).map_err(|reason| format!("{reason}: {line}"))?),
        }
    }
    Ok(habits)
}

fn row(kind: &str, text: &'static str) -> Result<Row, String> {
    let kind = match kind {
        "form" => Kind::Form,
        "slip" => Kind::Slip,
        "name" => Kind::Name,
        "guess" => Kind::Guess,
        "comment" => Kind::Comment,
        _ => return Err(format!("there is no kind `{kind}`")),
    };
    let mut columns = text.split('⇒').map(str::trim);
    let (pattern, rewrites) = (Pattern::parse(columns.next().unwrap_or_default())?, Vec::from_iter(columns));
    let mut mentions = rewrites.iter().flat_map(|rewrite| template_parts(rewrite)).filter_map(|(_, mention)| mention);
    if let Some((_, name)) = mentions.find(|(_, name)| !pattern.has_hole(name)) {
        return Err(format!("the pattern has no `${name}`"));
    }
    drop(mentions);
    if rewrites.is_empty() && matches!(kind, Kind::Guess | Kind::Comment) {
        return Err("only a rewrite can confirm a guess".to_owned());
    }
    Ok(Row { kind, pattern, rewrites })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_well_formed() {
        for habit in parse(TEXT).unwrap() {
            assert!(!habit.rows.is_empty(), "no row under {}", habit.lesson);
        }
    }

    #[test]
    fn a_malformed_row_is_named() {
        for (row, reason) in [
            ("a\n  from x", "there is no kind `from`"),
            ("a\n  form $exp", "there is no `$exp`"),
            ("a\n  form $expr ⇒ $expr2", "the pattern has no `$expr2`"),
            ("a\n  guess x", "only a rewrite can confirm a guess"),
        ] {
            assert!(parse(row).is_err_and(|error| error.starts_with(reason)), "{row}");
        }
    }
}
