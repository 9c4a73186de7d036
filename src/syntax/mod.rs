//! From text to the surface [`Tree`].
//!
//! [`parse`] always gives a tree. An item with a syntax error is reported and becomes
//! [`ItemKind::Broken`], so that the items around it can still be checked.

mod annotation;
mod builder;
mod depth;
mod dialect;
mod doc;
mod feed;
mod label;
mod lexer;
mod literal;
mod mistake;
pub mod multiline;
mod names;
mod operator;
mod repair;
mod search;
mod tltss;
mod toc;
mod tree;

use std::sync::Arc;

pub use doc::{doc_above, doc_comment};
pub use feed::{constraint_kind, is_constraint, tokens_in_context};
pub use lexer::{KEYWORDS, Token, inner_tokens, tokens};
pub use literal::{character_span, quote};
pub use names::{Names, Symbol};
pub use operator::{Associativity, Operator, Prefix};
pub use repair::{Verdict, repair};
pub use search::Site;
pub use tree::*;

use crate::diagnostic::{Diagnostic, Reporter, SyntaxProblem};
use crate::source::{Encoding, Language, SourceFile, Span};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    lambda
);

/// A file that has been parsed, and not checked.
pub struct Parsed {
    pub file: Arc<SourceFile>,
    pub tree: Tree,
    pub diagnostics: Vec<Diagnostic>,
}

impl Parsed {
    /// Its fixes have been tried against the parser alone.
    pub fn new(file: Arc<SourceFile>) -> Self {
        let mut parsed = Self::untried(file);
        let reparse =
            |file| Verdict { diagnostics: Self::untried(file).diagnostics, work: 0, hazards: Box::new(|_| Vec::new()) };
        repair::repair_so_far(&mut parsed.diagnostics, &reparse);
        parsed
    }

    fn untried(file: Arc<SourceFile>) -> Self {
        let mut reporter = Reporter::new(file.clone());
        Self { tree: parse(&file, &mut reporter), file, diagnostics: reporter.finish() }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

/// For a caller that goes on to check the file, with the same `reporter`.
pub fn parse(file: &SourceFile, reporter: &mut Reporter) -> Tree {
    if matches!(file.encoding, Encoding::Windows1252 | Encoding::Mixed { .. }) {
        let first = file.text.char_indices().find(|(_, c)| file.encoding.is_guess(*c));
        reporter.report(first.map_or(Span::at(0), |(at, c)| (at..at + c.len_utf8()).into()), SyntaxProblem::NotUtf8);
    }
    let mut tree = match file.language {
        Language::Lambda => parse_lambda(file, reporter),
        Language::Toc => toc::parse(file, reporter),
        Language::Tltss => tltss::parse(file, reporter),
    };
    if let Some(span) = depth::too_deep(&tree) {
        reporter.report(span, SyntaxProblem::ChainTooLong);
        tree.items.clear();
    }
    tree
}

/// The paths that `file` imports, found without parsing it.
pub fn imported_paths(file: &SourceFile) -> Vec<String> {
    // Searching forwards is much the quicker way to find that there is none.
    let may_import = file.language == Language::Lambda && file.text.contains("import");
    let Some(last) = may_import.then(|| file.text.rfind("import")).flatten() else { return Vec::new() };
    let (mut paths, mut previous) = (Vec::new(), Token::Semicolon);
    for (token, span) in tokens(&file.text).filter(|(token, _)| *token != Token::Comment) {
        if (previous, token) == (Token::Import, Token::String) {
            paths.extend(literal::Reader::new(&file.text).value(span).ok());
        }
        if span.start as usize > last {
            break;
        }
        previous = token;
    }
    paths
}

fn parse_lambda(file: &SourceFile, reporter: &mut Reporter) -> Tree {
    let mut feed = feed::Feed::new(&file.text);
    let mut builder = builder::Builder::new(&file.text, reporter);
    if let Err(error) = lambda::ProgramParser::new().parse(&mut builder, &mut feed) {
        builder.report_syntax_error(0, error);
    }
    let mut tree = builder.finish();
    tree.comments = feed.finish(reporter);
    tree
}
