//! A file as the formatter sees it: the tokens that matter, and the comments before each.
//!
//! Punctuation that means nothing is left out: a trailing comma, the `|` before a type's first
//! constructor, and a `;` that ends no item. The layout puts back what it wants of those.

use crate::syntax::{Token, multiline, tokens};

/// A token or a comment.
#[derive(Clone, Copy)]
pub struct Piece<'t> {
    pub text: &'t str,
    /// How many line breaks stand before it. Two make a blank line.
    pub breaks: usize,
}

pub struct Word<'t> {
    pub comments: Vec<Piece<'t>>,
    /// `None` for the end of the file.
    pub token: Option<Token>,
    pub piece: Piece<'t>,
}

/// The words of a file, of which the last is its end.
pub struct Stream<'t> {
    pub source: &'t str,
    words: Vec<Word<'t>>,
}

impl<'t> Stream<'t> {
    pub fn new(source: &'t str) -> Self {
        let all: Vec<_> = tokens(source).collect();
        let (mut words, mut comments) = (Vec::<Word>::new(), Vec::new());
        let (mut breaks, mut end) = (0, 0);
        for (index, &(token, span)) in all.iter().enumerate() {
            let text = source[span.range()].trim_end();
            breaks = breaks.max(source[end..span.start as usize].matches('\n').count());
            end = span.end as usize;
            if token == Token::Comment {
                comments.push(Piece { text, breaks });
                breaks = usize::from(text.contains('\n'));
                continue;
            }
            let next = all[index + 1..].iter().map(|(token, _)| *token).find(|token| *token != Token::Comment);
            if is_optional(words.last().and_then(|word| word.token), token, next) {
                continue;
            }
            let mut word =
                Word { comments: std::mem::take(&mut comments), token: Some(token), piece: Piece { text, breaks } };
            breaks = 0;
            // A separator never starts a line: it moves ahead of the comments that would make it.
            if matches!(token, Token::Comma | Token::Semicolon) && word.comments_ending_lines() > 0 {
                (comments, breaks) = (std::mem::take(&mut word.comments), word.piece.breaks.min(1));
            }
            words.push(word);
        }
        words.push(Word { comments, token: None, piece: Piece { text: "", breaks: 1 } });
        Self { source, words }
    }

    /// The word at `index`, or else the end of the file.
    pub fn word(&self, index: usize) -> &Word<'t> {
        &self.words[index.min(self.words.len() - 1)]
    }

    /// Whether both have the same tokens and the same comments, in the same order.
    pub fn says_the_same_as(&self, other: &Stream) -> bool {
        self.tokens().eq(other.tokens()) && self.comments().eq(other.comments())
    }

    /// The text of each token; or, for a string over several lines, those lines without their indentation.
    fn tokens(&self) -> impl Iterator<Item = Result<Vec<&'t str>, &'t str>> {
        self.words.iter().map(|word| multiline::inner_lines(word.piece.text).ok_or(word.piece.text))
    }

    fn comments(&self) -> impl Iterator<Item = &'t str> {
        self.words.iter().flat_map(|word| &word.comments).map(|comment| comment.text)
    }
}

impl Word<'_> {
    /// How many of the comments are on earlier lines than the token.
    pub fn comments_ending_lines(&self) -> usize {
        match self.piece.breaks {
            0 => self.comments.iter().rposition(|comment| comment.breaks > 0).unwrap_or(0),
            _ => self.comments.len(),
        }
    }
}

fn is_optional(previous: Option<Token>, token: Token, next: Option<Token>) -> bool {
    match (previous, token, next) {
        (_, Token::Comma, Some(next)) => next.is_closer() || next == Token::Bar,
        (Some(Token::Equals), Token::Bar, _) => true,
        (None, Token::Semicolon, _) | (_, Token::Semicolon, Some(Token::Semicolon)) => true,
        // `{;}` is a block, where `{}` is a record.
        (Some(Token::OpenBrace), Token::Semicolon, next) => next != Some(Token::CloseBrace),
        _ => false,
    }
}
