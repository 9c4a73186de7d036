//! Text to tokens. Lexing never fails: whatever is not a token is [`Token::Invalid`], and the
//! parser says what is wrong with it.

pub(super) mod interpolation;

use logos::{FilterResult, Lexer, Logos};

use super::multiline;
use crate::number::{Literal, RadixLiteral};
use crate::source::Span;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\x0B\x0C]+")]
pub enum Token {
    /// Also where every name, keyword and non-ASCII token starts; the callbacks tell them apart.
    #[regex(r"[A-Za-z_][A-Za-z0-9_']*", word)]
    #[regex(r"[^\x00-\x7F]", non_ascii)]
    Lower,
    Upper,
    #[regex("''?", type_variable)]
    TypeVariable,
    #[regex("[0-9][0-9A-Za-z_]*", number)]
    Number,
    #[token("\"", string)]
    String,
    /// The pieces of a string with holes, as the parser gets them: `"…\(`, `)…\(` and `)…"`.
    StringStart,
    StringMiddle,
    StringEnd,
    #[token("--", line_comment)]
    #[token("//", line_comment)]
    #[token("#", line_comment)]
    #[token("/*", block_comment)]
    Comment,
    Invalid,

    #[token("\\")]
    Lambda,
    #[token("->")]
    Arrow,
    /// The `.` or arrow that ends the annotation in `λx: T. e`. The parser's feed marks it.
    AnnotationEnd,
    /// A name such as `number`, which in a type is a variable. Only the parser gets this in place of `Lower`.
    Constraint,
    /// The name `opaque` between `pub` and `type`. The feed marks this too.
    Opaque,

    Alias,
    And,
    As,
    Else,
    End,
    False,
    If,
    Import,
    In,
    IsZero,
    Let,
    Match,
    Pred,
    Pub,
    Rec,
    Succ,
    Then,
    True,
    Type,
    Var,
    With,
    Underscore,

    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenSquare,
    #[token("]")]
    CloseSquare,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token(":")]
    Colon,
    #[token("=")]
    Equals,
    #[token("|")]
    Bar,
    #[token("$")]
    Dollar,
    #[token("<-")]
    Assign,

    #[token("|>")]
    Pipe,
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
    #[token("::")]
    Cons,
    #[token("++")]
    Concat,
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

pub const KEYWORDS: [&str; 23] = [
    "alias", "and", "as", "else", "end", "false", "fun", "if", "import", "in", "iszero", "lambda", "let", "match",
    "pred", "pub", "rec", "succ", "then", "true", "type", "var", "with",
];

/// Every token of `text`, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Span)> {
    Token::lexer(text).spanned().map(|(token, range)| (token.unwrap_or(Token::Invalid), range.into()))
}

/// The same, with the holes of strings opened.
pub fn inner_tokens(text: &str) -> impl Iterator<Item = (Token, Span)> {
    tokens(text).flat_map(|token| {
        let mut parts = smallvec::SmallVec::<[_; 1]>::new();
        interpolation::opened(text, token, |part, span| parts.push((part, span)));
        parts
    })
}

impl Token {
    /// The bracket that closes this one.
    pub fn closer(self) -> Option<Token> {
        match self {
            Self::OpenParen => Some(Self::CloseParen),
            Self::OpenSquare => Some(Self::CloseSquare),
            Self::OpenBrace => Some(Self::CloseBrace),
            _ => None,
        }
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Self::CloseParen | Self::CloseSquare | Self::CloseBrace)
    }

    /// The text of a token that something open can be waiting for.
    pub fn spelling(self) -> &'static str {
        match self {
            Self::CloseParen | Self::StringEnd => ")",
            Self::CloseSquare => "]",
            Self::CloseBrace => "}",
            Self::Then => "then",
            Self::Else => "else",
            Self::With => "with",
            Self::End => "end",
            _ => "in",
        }
    }

    /// Whether an expression or a type can end with this token.
    pub fn ends_phrase(self) -> bool {
        use Token::{End, False, Lower, Number, String, StringEnd, True, TypeVariable, Upper};
        self.is_closer()
            || matches!(self, Lower | Upper | TypeVariable | Number | String | StringEnd | True | False | End)
    }
}

fn is_lambda(c: char) -> bool {
    matches!(c, 'λ' | '𝛌' | '𝜆' | '𝝀' | '𝝺' | '𝞴')
}

fn starts_name(c: char) -> bool {
    c == '_' || (unicode_ident::is_xid_start(c) && !is_lambda(c))
}

fn continues_name(c: char) -> bool {
    // Unicode allows the two joiners in identifiers, but nobody can see them.
    c == '\'' || (unicode_ident::is_xid_continue(c) && !is_lambda(c) && !matches!(c, '\u{200C}' | '\u{200D}'))
}

fn take_while(lexer: &mut Lexer<Token>, wanted: impl Fn(char) -> bool) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(|c| !wanted(c)).unwrap_or(rest.len()));
}

fn word(lexer: &mut Lexer<Token>) -> Token {
    if lexer.remainder().as_bytes().first().is_some_and(|byte| !byte.is_ascii()) {
        take_while(lexer, continues_name);
    }
    match lexer.slice() {
        "alias" => Token::Alias,
        "and" => Token::And,
        "as" => Token::As,
        "else" => Token::Else,
        "end" => Token::End,
        "false" => Token::False,
        "fun" | "lambda" => Token::Lambda,
        "if" => Token::If,
        "import" => Token::Import,
        "in" => Token::In,
        "iszero" => Token::IsZero,
        "let" => Token::Let,
        "match" => Token::Match,
        "pred" => Token::Pred,
        "pub" => Token::Pub,
        "rec" => Token::Rec,
        "succ" => Token::Succ,
        "then" => Token::Then,
        "true" => Token::True,
        "type" => Token::Type,
        "var" => Token::Var,
        "with" => Token::With,
        "_" => Token::Underscore,
        name if name.starts_with(char::is_uppercase) => Token::Upper,
        _ => Token::Lower,
    }
}

fn non_ascii(lexer: &mut Lexer<Token>) -> FilterResult<Token, ()> {
    FilterResult::Emit(match lexer.slice().chars().next() {
        Some('→') => Token::Arrow,
        Some(c) if is_lambda(c) => Token::Lambda,
        Some(c) if c.is_whitespace() => return FilterResult::Skip,
        Some(c) if starts_name(c) => {
            take_while(lexer, continues_name);
            word(lexer)
        }
        _ => Token::Invalid,
    })
}

fn type_variable(lexer: &mut Lexer<Token>) -> Token {
    if !lexer.remainder().starts_with(starts_name) {
        return Token::Invalid;
    }
    take_while(lexer, continues_name);
    Token::TypeVariable
}

fn number(lexer: &mut Lexer<Token>) -> Token {
    // A point, or the sign of an exponent, is part of the number only if a digit follows.
    let go_on = |lexer: &mut Lexer<Token>, marks: &[u8]| {
        if let [mark, rest @ ..] = lexer.remainder().as_bytes()
            && marks.contains(mark)
            && rest.first().is_some_and(u8::is_ascii_digit)
        {
            lexer.bump(1 + rest.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count());
        }
    };
    go_on(lexer, b".");
    if lexer.slice().bytes().all(|byte| byte.is_ascii_digit()) || RadixLiteral::read(lexer.slice()).is_some() {
        return Token::Number;
    }
    if lexer.slice().ends_with(['e', 'E']) {
        go_on(lexer, b"+-");
    }
    if Literal::read(lexer.slice()).is_some() { Token::Number } else { Token::Invalid }
}

fn string(lexer: &mut Lexer<Token>) -> Token {
    let text = &lexer.source()[lexer.span().start..];
    if let Some(length) = interpolation::cut(text, |_, _| ()) {
        lexer.bump(length - 1);
        return Token::String;
    }
    if multiline::opens(text) {
        lexer.bump(multiline::Closer::find(text).map_or(text.len(), |closer| closer.end) - 1);
        return Token::Invalid;
    }
    let line = lexer.remainder().split('\n').next().unwrap_or_default();
    // Leave a final `;` alone, so that an unclosed string does not swallow the next item.
    lexer.bump(line.trim_end().trim_end_matches(';').len());
    Token::Invalid
}

fn line_comment(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer<Token>) -> Token {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 && at < rest.len() {
        match rest[at..] {
            [b'/', b'*', ..] => (depth, at) = (depth + 1, at + 2),
            [b'*', b'/', ..] => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    lexer.bump(at);
    if depth == 0 { Token::Comment } else { Token::Invalid }
}
