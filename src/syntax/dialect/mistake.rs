//! The tokens of a file, and what a person meant where its parser stopped among them.

use super::lexer::{Token, keyword, tokens};
use crate::diagnostic::{Reporter, Stopped, SyntaxHint, SyntaxProblem};
use crate::limits;
use crate::source::{Language, SourceFile, Span};
use crate::syntax::mistake::invalid_token;

pub type ParseError = lalrpop_util::ParseError<u32, Token, Stopped>;

pub struct Input<'f> {
    pub file: &'f SourceFile,
    tokens: Vec<(Token, Span)>,
}

impl<'f> Input<'f> {
    pub fn new(file: &'f SourceFile, reporter: &mut Reporter) -> Result<Self, Stopped> {
        let (tokens, mut depth) = (tokens(&file.text, file.language), 0_usize);
        for &(token, span) in &tokens {
            match token {
                Token::OpenParen | Token::OpenBrace => depth += 1,
                Token::CloseParen | Token::CloseBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth > limits::BRACKET_DEPTH {
                reporter.report(span, SyntaxProblem::BracketsTooDeep);
                return Err(Stopped);
            }
        }
        Ok(Self { file, tokens })
    }

    /// The tokens as the parser wants them.
    pub fn feed(&self) -> impl Iterator<Item = Result<(u32, Token, u32), Stopped>> {
        self.tokens.iter().map(|&(token, span)| Ok((span.start, token, span.end)))
    }

    pub fn within(&self, span: Span) -> &[(Token, Span)] {
        let index = |offset| self.tokens.partition_point(|(_, own)| own.start < offset);
        &self.tokens[index(span.start)..index(span.end.max(span.start))]
    }

    /// Reports a syntax error, unless it only follows from the one at `last`, which it updates.
    pub fn report(&self, error: ParseError, last: &mut Option<u32>, reporter: &mut Reporter) -> Result<(), ParseError> {
        let (found, span, expected) = match error {
            ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
                (Some(token), Span::new(start, end), expected)
            }
            ParseError::UnrecognizedEof { location, expected } => (None, Span::at(location), expected),
            _ => return Err(error),
        };
        let line = |offset| self.file.line_index(offset);
        // Skipping a statement can strand its `else`, or lose count of the braces.
        let is_stranded = matches!(found, None | Some(Token::Else));
        if !last.replace(span.start).is_some_and(|last| line(last) == line(span.start) || is_stranded) {
            let before = self.within(Span::new(0, span.start));
            let (span, problem) = Stop { file: self.file, before, found, span, expected }.diagnose();
            reporter.report(span, problem);
        }
        if reporter.is_full() { Err(ParseError::User { error: Stopped }) } else { Ok(()) }
    }
}

/// Where a parser `found` a token, or the end of the file, and would have taken any of `expected`.
struct Stop<'a> {
    file: &'a SourceFile,
    before: &'a [(Token, Span)],
    found: Option<Token>,
    span: Span,
    expected: Vec<String>,
}

impl Stop<'_> {
    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|expected| expected.trim_matches('"') == terminal)
    }

    fn diagnose(&self) -> (Span, SyntaxProblem) {
        let hint = self.hint();
        if hint.is_none() {
            if self.found == Some(Token::Invalid) {
                return invalid_token(&self.file.text, self.span);
            }
            if let Some(diagnosis) = self.something_missing() {
                return diagnosis;
            }
        }
        (self.span, SyntaxProblem::Unexpected { expected: self.expectation(), hint })
    }

    fn something_missing(&self) -> Option<(Span, SyntaxProblem)> {
        let after = self.before.last()?.1.end;
        let unfinished = |open, close, lacks| {
            Some((self.span, SyntaxProblem::Unfinished { opener: self.unclosed(open, close)?, lacks, after }))
        };
        let starts_line = self.file.slice(Span::new(after, self.span.start)).contains('\n');
        match self.found {
            None | Some(Token::Semicolon | Token::OpenBrace | Token::CloseBrace) if self.expects(")") => {
                unfinished(Token::OpenParen, Token::CloseParen, ")")
            }
            None if self.expects("}") => unfinished(Token::OpenBrace, Token::CloseBrace, "}"),
            Some(token) if token != Token::CloseBrace && starts_line && self.expects(";") => {
                Some((Span::at(after), SyntaxProblem::MissingSemicolon { next: self.span }))
            }
            _ => None,
        }
    }

    /// The last `open` that has no `close`.
    fn unclosed(&self, open: Token, close: Token) -> Option<Span> {
        let mut closed = 0;
        let is_unclosed = |(token, _): &&(Token, Span)| {
            closed += i32::from(*token == close) - i32::from(*token == open);
            closed < 0
        };
        self.before.iter().rev().find(is_unclosed).map(|(_, span)| *span)
    }

    fn hint(&self) -> Option<SyntaxHint> {
        let (language, rest) = (self.file.language, &self.file.text[self.span.start as usize..]);
        let previous = self.before.last().map(|(token, _)| *token);
        let replace = |length, with| SyntaxHint::Replace(Span::new(self.span.start, self.span.start + length), with);
        Some(match self.found? {
            Token::Equals if rest.starts_with("=>") && self.expects("->") => replace(2, "->"),
            Token::Greater if previous == Some(Token::Equals) && language == Language::Tltss => {
                SyntaxHint::Replace(self.before.last()?.1.to(self.span), "->")
            }
            Token::Equals if matches!(previous, Some(Token::EqualEqual | Token::NotEqual)) => replace(1, ""),
            Token::Minus if self.expects("NUMBER") => SyntaxHint::NoNegatives,
            Token::Invalid if previous == Some(Token::Number) && rest.starts_with('.') => SyntaxHint::NoFractions,
            Token::Invalid => return None,
            Token::Var | Token::Fun if self.expects("if") => SyntaxHint::DeclarationAsBody,
            Token::Comma if language == Language::Tltss => SyntaxHint::OneParameter,
            _ if self.expects("NAME")
                && !self.expects("NUMBER")
                && keyword(self.file.slice(self.span), language).is_some() =>
            {
                SyntaxHint::Keyword
            }
            _ => return self.foreign_keyword(),
        })
    }

    /// The statement starts with a keyword of some other language.
    fn foreign_keyword(&self) -> Option<SyntaxHint> {
        let ends_statement = |(token, _): &(Token, Span)| {
            matches!(token, Token::Semicolon | Token::OpenBrace | Token::CloseBrace | Token::Else)
        };
        let statement = self.before.rsplit(ends_statement).next()?;
        let (first, last) = (statement.first()?.1, statement.last()?.1);
        Some(match (self.file.language, self.file.slice(first), self.file.slice(last)) {
            (Language::Toc, _, "return") => SyntaxHint::NoReturn,
            (Language::Toc, _, "print") => SyntaxHint::NoPrint,
            (Language::Toc, "while", ")") => SyntaxHint::NoWhile,
            (Language::Toc, _, "let" | "const") => SyntaxHint::Replace(last, "var"),
            (Language::Toc, _, "function" | "fn" | "def") => SyntaxHint::Replace(last, "fun"),
            (Language::Tltss, _, "var" | "const") => SyntaxHint::Replace(last, "let"),
            _ => return None,
        })
    }

    /// What could have come here, in a person's words.
    fn expectation(&self) -> Vec<&'static str> {
        const WORDS: [(&str, &str); 7] =
            [("NAME", "a name"), ("=", "`=`"), ("(", "`(`"), (",", "`,`"), (")", "`)`"), ("{", "`{`"), (";", "`;`")];
        if self.expects("NUMBER") {
            return vec![if self.expects("{") { "a statement" } else { "an expression" }];
        }
        // After an operand, the `=` of an assignment and the `(` of a call are only two more operators.
        let after_operand = self.expects("+");
        let fits =
            |(terminal, _): &&(&str, &str)| self.expects(terminal) && !(after_operand && "=(".contains(terminal));
        WORDS.iter().filter(fits).map(|(_, words)| *words).collect()
    }
}
