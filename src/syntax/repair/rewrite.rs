//! The rewrites of `habits.txt`, whose heading explains them.

use super::context::Context;
use super::pattern::Match;
use super::phrase::Reader;
use crate::source::Span;

/// The mentions of holes in a rewrite, each with its sigil, and the text between them.
pub fn template_parts(mut template: &str) -> impl Iterator<Item = (&str, Option<(char, &str)>)> {
    std::iter::from_fn(move || {
        let text = Some(template).filter(|rest| !rest.is_empty())?;
        let Some((before, after)) = text.find(['$', '@', '^', '~']).map(|at| text.split_at(at)) else {
            return Some((std::mem::take(&mut template), None));
        };
        let (name, rest) =
            after[1..].split_at(after[1..].find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(after.len() - 1));
        template = rest;
        Some((before, Some((after.chars().next()?, name))))
    })
}

impl Match {
    /// What the focus becomes, made to fit between its neighbours.
    pub fn rewrite(&self, template: &str, context: &Context, reader: &Reader) -> String {
        let mut text = String::new();
        for (plain, mention) in template_parts(template) {
            text.push_str(plain);
            let Some((sigil, name)) = mention else { continue };
            let span = self.holes.iter().find(|(own, _)| *own == name).map_or(Span::default(), |(_, span)| *span);
            let filling = context.slice(span);
            match sigil {
                '@' => text.push_str(&arguments(span, reader)),
                '^' => text.extend(filling.chars().take(1).flat_map(char::to_uppercase).chain(filling.chars().skip(1))),
                '~' => text.push_str(&filling.to_lowercase()),
                _ => text.push_str(filling),
            }
        }
        let text = self.unbracketed(&text, context).unwrap_or(&text);
        let (before, after) = (&context.text[..self.focus.start as usize], &context.text[self.focus.end as usize..]);
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let pads_start = text
            .starts_with(|c| is_word(c) || "(|".contains(c) || (c == '=' && self.focus.range().is_empty()))
            && before.ends_with(|c: char| is_word(c) && c != 'λ' || ")]}\"".contains(c));
        let pads_end = text.ends_with(is_word) && after.starts_with(|c| is_word(c) || "([{\"".contains(c));
        format!("{}{text}{}", if pads_start { " " } else { "" }, if pads_end { " " } else { "" })
    }

    /// `(f x)` without its brackets, if it needs none here.
    fn unbracketed<'s>(&self, text: &'s str, context: &Context) -> Option<&'s str> {
        let inner = text.strip_prefix('(')?.strip_suffix(')')?;
        let is_application = Reader::new(inner).run(0, &[]).last() == Some(&(inner.len() as u32));
        let lexeme = context.lexemes.iter().find(|lexeme| lexeme.span.start == self.focus.start)?;
        let is_operand = !lexeme.follows_operand() && !context.text[self.focus.end as usize..].starts_with('.');
        ((is_application && is_operand) || Reader::new(inner).is_argument(Span::new(0, inner.len() as u32)))
            .then_some(inner)
    }
}

/// `a, b + 1` as `a (b + 1)`.
fn arguments(list: Span, reader: &Reader) -> String {
    let argument = |part: Span| {
        let text = &reader.text[part.range()];
        if reader.is_argument(part) { text.to_owned() } else { format!("({text})") }
    };
    let parts: Vec<String> = reader.parts(list).into_iter().map(argument).collect();
    if parts.is_empty() { "()".to_owned() } else { parts.join(" ") }
}
