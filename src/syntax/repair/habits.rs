//! Finds the rows of `habits.txt` that could explain an error.

use super::context::{Binding, Context};
use super::hypothesis::Hypothesis;
use super::pattern::Match;
use super::phrase::Reader;
use super::table::{HABITS, Habit, Kind, Rewrite, Row};
use crate::diagnostic::{Candidate, Code, Diagnostic, Edit, Role, SyntaxProblem, abridge};
use crate::source::Span;
use crate::syntax::{Token, tokens};

/// How many tokens from an error a match may start, if it need not touch the error; and if it must.
const FAR: usize = 300;
const NEAR: usize = 50;
/// How many bytes past its item a match may go, as one that takes in the next definition does.
const OVERHANG: usize = 120;

/// Hypotheses, each list in the order in which to try them.
#[derive(Default)]
pub struct Matches {
    pub comments: Vec<Hypothesis>,
    pub sure: Vec<Hypothesis>,
    pub guesses: Vec<Hypothesis>,
}

pub fn matches(context: &Context, error: &Diagnostic) -> Matches {
    let search = Search { context, error, reader: Reader::new(context.text) };
    // The token after the error is in reach, since an error may be only a gap.
    let beyond = (context.lexemes.partition_point(|lexeme| lexeme.span.start < context.place.end) + 1)
        .min(context.lexemes.len());
    let error_index = context.lexemes.partition_point(|lexeme| lexeme.span.start < context.place.start).min(beyond);
    let [far, near] =
        [FAR, NEAR].map(|reach| &context.lexemes[error_index.saturating_sub(reach)..beyond.min(error_index + reach)]);
    let start = far.first().map_or(context.text.len(), |lexeme| lexeme.span.start as usize);
    let text =
        &context.text[start..context.text.floor_char_boundary(context.span().end as usize + OVERHANG).max(start)];

    let mut found = Vec::new();
    for (number, habit) in HABITS.iter().enumerate() {
        for row in habit.rows.iter().filter(|row| search.concerns(row.kind) && row.pattern.may_be_in(text)) {
            let lexemes = if let Kind::Form | Kind::Comment = row.kind { far } else { near };
            let mut all = lexemes.iter().filter_map(|lexeme| row.pattern.at(context, &search.reader, lexeme));
            found.extend(all.find(|one| search.explains(row.kind, one)).map(|one| (number, habit, row, one)));
        }
    }
    found.sort_by_key(|(.., one)| one.whole.start);
    let mut matches = Matches::default();
    for (number, habit, row, one) in found {
        let list = match row.kind {
            Kind::Comment => &mut matches.comments,
            Kind::Guess => &mut matches.guesses,
            Kind::Form | Kind::Syntax | Kind::Name => &mut matches.sure,
        };
        list.extend(search.hypotheses(number, habit, row, &one));
        // Nothing can be made of the rest of such an item.
        if row.kind == Kind::Form && row.rewrites.is_empty() {
            matches.guesses.clear();
            break;
        }
    }
    matches
}

struct Search<'s> {
    context: &'s Context<'s>,
    error: &'s Diagnostic,
    reader: Reader<'s>,
}

impl Search<'_> {
    fn concerns(&self, kind: Kind) -> bool {
        let code = self.error.code;
        match kind {
            Kind::Form => code.is_of_syntax() || code.is_unknown_name(),
            Kind::Syntax => code.is_of_syntax(),
            Kind::Name => code.is_unknown_name(),
            Kind::Guess => code != Code::MissingField,
            Kind::Comment => true,
        }
    }

    fn explains(&self, kind: Kind, found: &Match) -> bool {
        let (error, whole) = (self.context.place, found.whole);
        let is_in = |span: &Span| span.start <= error.start && error.start < span.end;
        // The parser may take one more token before it stops.
        let touches = whole.start <= error.end && error.start <= self.reader.skip_blanks(whole.end);
        let is_earlier = whole.start <= self.reader.skip_blanks(error.end) && whole.start >= self.context.since;
        match kind {
            Kind::Form if self.error.code.is_of_syntax() => {
                (is_in(&whole) || is_earlier) && !self.has_own_word(found, Binding::Parameter)
            }
            Kind::Form => found.words.iter().any(is_in) && !self.has_own_word(found, Binding::Definition),
            Kind::Name if found.words.is_empty() => {
                is_in(&found.focus) && !self.has_own_word(found, Binding::Definition)
            }
            Kind::Name => found.words.iter().any(is_in) && !self.has_own_word(found, Binding::Definition),
            Kind::Syntax => is_in(&whole) || (error.start == whole.end && error.range().is_empty()),
            Kind::Guess => touches,
            Kind::Comment => is_earlier,
        }
    }

    /// Whether the program gives a meaning of its own to a word that the row takes for foreign.
    fn has_own_word(&self, found: &Match, least: Binding) -> bool {
        self.context.declared.binding(self.context.slice(found.keyword(self.context))) >= Some(least)
    }

    fn hypotheses(&self, number: usize, habit: &'static Habit, row: &Row, found: &Match) -> Vec<Hypothesis> {
        let covers = if row.kind == Kind::Form { self.context.span() } else { found.whole };
        let is_sure = !matches!(row.kind, Kind::Guess | Kind::Comment);
        let hypothesis = || Hypothesis {
            rewording: Some(self.rewording(habit, row.kind, found)),
            is_sure,
            covers,
            habit: Some(number),
            ..Hypothesis::default()
        };
        if row.rewrites.is_empty() {
            return vec![hypothesis()];
        }
        let others = if is_sure { self.with_others(habit, row, found) } else { Vec::new() };
        let rewritten = |&Rewrite { template, is_probe }: &Rewrite| {
            let edit = self.edit(found, template);
            let everywhere = (others.len() > 1).then(|| others.iter().map(|one| self.edit(one, template)).collect());
            let title = self.title(row.kind, found, &edit);
            let is_told_by_result = title.is_none();
            let candidate = Some(Candidate::new(Role::Step, title.unwrap_or_default(), [edit]));
            let is_probe = is_probe || (template.contains("λit") && self.mentions_it(found));
            Hypothesis { candidate, everywhere, is_told_by_result, is_probe, ..hypothesis() }
        };
        row.rewrites.iter().map(rewritten).collect()
    }

    /// Whether a rewrite's `λit` would capture a name of the program.
    fn mentions_it(&self, found: &Match) -> bool {
        let text = self.context.slice(found.whole);
        tokens(text).any(|(_, span)| &text[span.range()] == "it")
    }

    /// `found` and the later matches of its row in the item, none inside another. They stop where a
    /// higher row of the habit matches, since that is a special case.
    fn with_others(&self, habit: &Habit, row: &Row, found: &Match) -> Vec<Match> {
        let (mut all, reader) = (vec![found.clone()], Reader::new(self.context.text));
        let word = |one: &Match| self.context.slice(one.keyword(self.context));
        for lexeme in self.context.lexemes.iter().filter(|lexeme| lexeme.span.start > found.whole.start) {
            let Some(one) = row.pattern.at(self.context, &reader, lexeme) else { continue };
            let mut higher = habit.rows.iter().take_while(|other| !std::ptr::eq(*other, row));
            if higher.any(|other| other.pattern.at(self.context, &reader, lexeme).is_some()) {
                break;
            }
            let is_label = row.kind == Kind::Name && matches!(reader.token(one.whole.end), Some((Token::Equals, _)));
            if all.last().is_some_and(|last| last.focus.end <= one.focus.start)
                && word(&one) == word(found)
                && !is_label
            {
                all.push(one);
            }
        }
        all
    }

    fn edit(&self, found: &Match, template: &str) -> Edit {
        let (mut span, text) = (found.focus, found.rewrite(template, self.context, &Reader::new(self.context.text)));
        if text.is_empty() {
            // What is removed takes the blanks on one side with it.
            let (before, after) = (&self.context.text[..span.start as usize], &self.context.text[span.end as usize..]);
            match after.len() - after.trim_start_matches(' ').len() {
                0 if after.is_empty() || after.starts_with([';', ',', ')', '\n']) => {
                    span.start = before.trim_end_matches(' ').len() as u32
                }
                blanks if before.is_empty() || before.ends_with([' ', '\n', '(']) => span.end += blanks as u32,
                _ => {}
            }
        }
        Edit::replace(span, text)
    }

    /// A title, for an edit of a word or two.
    fn title(&self, kind: Kind, found: &Match, edit: &Edit) -> Option<String> {
        let (old, new) = (self.context.slice(found.focus), edit.text.trim());
        let is_word = |text: &str| text.len() <= 24 && !text.contains(char::is_whitespace);
        Some(match kind {
            _ if !is_word(old) || !is_word(new) => return None,
            _ if new.is_empty() => format!("remove `{old}`"),
            _ if old.is_empty() => format!("add `{new}`"),
            Kind::Name => format!("did you mean `{new}`?"),
            _ => format!("write `{new}` instead of `{old}`"),
        })
    }

    fn rewording(&self, habit: &'static Habit, kind: Kind, found: &Match) -> Diagnostic {
        let word = found.keyword(self.context);
        let lesson = habit.lesson.replace("%s", &abridge(self.context.slice(word), 48));
        let problem = SyntaxProblem::Habit { lesson, note: habit.note };
        if kind == Kind::Name {
            return self.error.clone().explained(problem);
        }
        // If the focus has several lines, the label goes on the one with the habit's keyword.
        let (file, focus) = (&self.error.primary.file, found.focus);
        let line = file.line_span(file.line_index(if focus.touches(word.start) { word.start } else { focus.start }));
        let start = if focus.start < line.start { self.reader.skip_blanks(line.start) } else { focus.start };
        Diagnostic::new(file, Span::new(start, focus.end.min(line.end).max(start)), problem)
    }
}
