//! Reads `habits.txt`, the first time that there is an error to explain.

use std::sync::LazyLock;

use super::pattern::Pattern;
use super::rewrite::template_parts;

/// When a row applies. The table's heading describes each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Form,
    Syntax,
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
    pub rewrites: Vec<Rewrite>,
}

pub struct Rewrite {
    pub template: &'static str,
    /// Whether it may mean something else than was written, so that it is tried but never offered.
    pub is_probe: bool,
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
        "syntax" => Kind::Syntax,
        "name" => Kind::Name,
        "guess" => Kind::Guess,
        "comment" => Kind::Comment,
        _ => return Err(format!("there is no kind `{kind}`")),
    };
    const ARROWS: [char; 2] = ['⇒', '≈'];
    let mut columns = text.split(ARROWS).map(str::trim);
    let pattern = Pattern::parse(columns.next().unwrap_or_default())?;
    let rewrite = |(template, arrow)| Rewrite { template, is_probe: arrow == "≈" };
    let rewrites: Vec<_> = columns.zip(text.matches(ARROWS)).map(rewrite).collect();
    let mut mentions = rewrites.iter().flat_map(|one| template_parts(one.template)).filter_map(|(_, mention)| mention);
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
    fn the_table_reads_the_same_with_crlf() {
        let summary = |text: String| {
            let habits = parse(text.leak()).unwrap();
            let rows = |rows: &[Row]| -> Vec<Vec<_>> {
                rows.iter().map(|row| row.rewrites.iter().map(|one| one.template).collect()).collect()
            };
            habits.iter().map(|habit| (habit.lesson, habit.note, rows(&habit.rows))).collect::<Vec<_>>()
        };
        let plain = TEXT.replace('\r', "");
        assert_eq!(summary(plain.replace('\n', "\r\n")), summary(plain));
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
