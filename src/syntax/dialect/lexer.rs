//! Text to tokens. The two languages differ only in their keywords; a token that one of them has no
//! use for is left to its parser to refuse.

use logos::{Lexer, Logos};

use crate::source::{Language, Span};

/// Whether a string ends at the end of its line, at the latest.
#[derive(Clone, Copy, Default)]
pub struct OneLineStrings(bool);

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"\s+", extras = OneLineStrings)]
pub enum Token {
    #[regex("[A-Za-z_][A-Za-z0-9_]*")]
    Name,
    #[regex("[0-9][0-9A-Za-z_]*", number)]
    Number,
    #[token("\"", string)]
    String,
    #[token("//", comment)]
    Comment,
    Invalid,

    Else,
    False,
    For,
    Fun,
    If,
    Let,
    Null,
    Print,
    True,
    Var,

    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("=")]
    Equals,
    #[token("->")]
    Arrow,
    #[token("!")]
    Bang,
    #[token("||")]
    OrOr,
    #[token("&&")]
    AndAnd,
    #[token("==")]
    EqualEqual,
    #[token("!=")]
    NotEqual,
    #[token("<")]
    Less,
    #[token("<=")]
    LessEqual,
    #[token(">")]
    Greater,
    #[token(">=")]
    GreaterEqual,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,
}

/// Every token of `text` but its comments.
pub fn tokens(text: &str, language: Language) -> Vec<(Token, Span)> {
    let lex = |strings| -> Vec<(Token, Span)> {
        let all = Token::lexer_with_extras(text, strings).spanned().map(|(token, range)| match token {
            Ok(Token::Name) => (keyword(&text[range.clone()], language).unwrap_or(Token::Name), range.into()),
            _ => (token.unwrap_or(Token::Invalid), range.into()),
        });
        all.filter(|(token, _)| *token != Token::Comment).collect()
    };
    let tokens = lex(OneLineStrings(false));
    // If a quote is left over, the one that lacks its partner is most likely alone on its line.
    let is_unclosed = |(token, span): &(Token, Span)| *token == Token::Invalid && text[span.range()].starts_with('"');
    if tokens.iter().any(is_unclosed) { lex(OneLineStrings(true)) } else { tokens }
}

pub fn keyword(word: &str, language: Language) -> Option<Token> {
    Some(match (language, word) {
        (Language::Toc, "else") => Token::Else,
        (Language::Toc, "false") => Token::False,
        (Language::Toc, "for") => Token::For,
        (Language::Toc, "fun") => Token::Fun,
        (Language::Toc, "if") => Token::If,
        (Language::Toc, "null") => Token::Null,
        (Language::Toc, "true") => Token::True,
        (Language::Toc, "var") => Token::Var,
        (Language::Tltss, "let") => Token::Let,
        (Language::Tltss, "print") => Token::Print,
        _ => return None,
    })
}

fn number(lexer: &mut Lexer<Token>) -> Token {
    if lexer.slice().bytes().all(|byte| byte.is_ascii_digit()) { Token::Number } else { Token::Invalid }
}

fn string(lexer: &mut Lexer<Token>) -> Token {
    let (rest, OneLineStrings(one_line)) = (lexer.remainder(), lexer.extras);
    let end = rest.find(|c| c == '"' || (one_line && c == '\n')).unwrap_or(rest.len());
    if rest[end..].starts_with('"') {
        lexer.bump(end + 1);
        return Token::String;
    }
    // Leave a final `;` alone, so that an unclosed string does not swallow the next statement.
    lexer.bump(rest[..end].trim_end().trim_end_matches(';').len());
    Token::Invalid
}

fn comment(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}
