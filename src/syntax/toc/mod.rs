//! Toc, lowered onto the one type `Value` and the operations of `library/toc.lambda`.
//!
//! The grammar builds an `ast`, since a function may use a name that is declared after it. `scope`
//! says which declaration a name means, and `statement` and `term` write the lambda program.

mod ast;
mod scope;
mod statement;
mod term;

use self::ast::{Ast, Statement, StatementId, Term, TermId};
use self::scope::Scopes;
use super::dialect::{Input, ParseError, Writer};
use super::{ExprId, Tree};
use crate::diagnostic::{Reporter, SyntaxProblem};
use crate::source::{SourceFile, Span};
use crate::{limits, stack};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/toc.rs"
);

/// A program with an error gives an empty tree: the checker could find nothing more in it.
pub fn parse(file: &SourceFile, reporter: &mut Reporter) -> Tree {
    let Ok(input) = Input::new(file, reporter) else { return Tree::default() };
    let mut builder = Builder { input: &input, reporter, last_error: None, ast: Ast::default() };
    let program = grammar::ProgramParser::new().parse(&mut builder, input.feed());
    let program = program.map_err(|error| builder.syntax_error(error));
    let (Ok(program), Builder { ast, last_error: None, .. }) = (program, builder) else { return Tree::default() };

    let mut lowering =
        Lowering { file, ast: &ast, reporter, scopes: Scopes::default(), out: Writer::default(), depth: 0 };
    lowering.program(&program);
    if lowering.reporter.error_count() > 0 { Tree::default() } else { lowering.out.tree }
}

/// What the grammar's actions call.
pub struct Builder<'f, 'r> {
    input: &'f Input<'f>,
    reporter: &'r mut Reporter,
    last_error: Option<u32>,
    ast: Ast<'f>,
}

impl Builder<'_, '_> {
    fn term(&mut self, start: u32, term: Term, end: u32) -> TermId {
        if let Term::Assign(name, _) = term {
            self.ast.assigned.insert(self.input.file.slice(name));
        }
        self.ast.terms.push((term, Span::new(start, end)))
    }

    fn statement(&mut self, start: u32, statement: Statement, end: u32) -> StatementId {
        self.ast.statements.push((statement, Span::new(start, end)))
    }

    fn syntax_error(&mut self, error: ParseError) -> Result<(), ParseError> {
        self.input.report(error, &mut self.last_error, self.reporter)
    }
}

struct Lowering<'f> {
    file: &'f SourceFile,
    ast: &'f Ast<'f>,
    reporter: &'f mut Reporter,
    scopes: Scopes<'f>,
    out: Writer,
    depth: u32,
}

impl Lowering<'_> {
    /// Lowers a node that is inside another, unless that is too deep.
    fn nested(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> ExprId) -> ExprId {
        if self.depth == limits::TREE_DEPTH {
            if self.reporter.error_count() == 0 {
                self.reporter.report(Span::at(span.start), SyntaxProblem::ChainTooLong);
            }
            return self.null(span);
        }
        self.depth += 1;
        let lowered = stack::grow(|| lower(self));
        self.depth -= 1;
        lowered
    }

    fn null(&mut self, span: Span) -> ExprId {
        self.out.call("Null'", &[], span)
    }
}
