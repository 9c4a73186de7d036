//! The one rule that needs look-ahead: where the annotation in `λx: T → e` ends.
//!
//! It is the longest run of tokens that forms a type and is followed by `.` or an arrow. A type
//! holds no lambda, so no token is scanned for more than one annotation.

use super::Token;
use crate::source::Span;
use crate::stack;

/// Replaces the token that ends each such annotation with [`Token::AnnotationEnd`].
pub fn mark_annotation_ends(tokens: &mut [(Token, Span)]) {
    for at in 2..tokens.len() {
        if let [(Token::Lambda, _), (Token::Lower | Token::Upper | Token::Underscore, _), (Token::Colon, _)] =
            tokens[at - 2..=at]
            && let Some(end) = (Scanner { tokens, at: at + 1 }).longest_annotation()
        {
            tokens[end].0 = Token::AnnotationEnd;
        }
    }
}

/// Recognises types without building them.
struct Scanner<'t> {
    tokens: &'t [(Token, Span)],
    at: usize,
}

impl Scanner<'_> {
    fn peek(&self, ahead: usize) -> Option<Token> {
        self.tokens.get(self.at + ahead).map(|(token, _)| *token)
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.peek(0) == Some(token);
        self.at += usize::from(found);
        found
    }

    fn longest_annotation(&mut self) -> Option<usize> {
        let mut longest = None;
        loop {
            let deferred = self.eat(Token::Dollar);
            if !self.application() {
                return longest;
            }
            if !deferred && matches!(self.peek(0), Some(Token::Dot | Token::Arrow)) {
                longest = Some(self.at);
            }
            if !self.eat(Token::Arrow) {
                return longest;
            }
        }
    }

    fn whole_type(&mut self) -> bool {
        loop {
            let deferred = self.eat(Token::Dollar);
            if !stack::grow(|| self.application()) {
                return false;
            }
            if !self.eat(Token::Arrow) {
                return !deferred;
            }
        }
    }

    fn application(&mut self) -> bool {
        if !self.qualified() {
            return self.atom() == Some(true);
        }
        loop {
            match self.atom() {
                Some(true) => {}
                outcome => return outcome.is_none(),
            }
        }
    }

    fn qualified(&mut self) -> bool {
        if [self.peek(0), self.peek(1), self.peek(2)] == [Token::Lower, Token::Dot, Token::Upper].map(Some) {
            self.at += 2;
        }
        self.eat(Token::Upper)
    }

    /// Whether the atom here is well formed, or `None` if none starts here.
    fn atom(&mut self) -> Option<bool> {
        if self.qualified() || self.eat(Token::TypeVariable) || self.eat(Token::Underscore) {
            Some(true)
        } else if self.eat(Token::OpenParen) {
            Some(self.tuple())
        } else if self.eat(Token::OpenBrace) {
            Some(self.record())
        } else {
            None
        }
    }

    fn tuple(&mut self) -> bool {
        while self.whole_type() {
            if !self.eat(Token::Comma) {
                return self.eat(Token::CloseParen);
            }
        }
        false
    }

    fn record(&mut self) -> bool {
        while self.eat(Token::Lower) {
            if !(self.eat(Token::Colon) && self.whole_type()) {
                return false;
            }
            if !self.eat(Token::Comma) {
                break;
            }
        }
        (!self.eat(Token::Bar) || self.eat(Token::TypeVariable)) && self.eat(Token::CloseBrace)
    }
}
