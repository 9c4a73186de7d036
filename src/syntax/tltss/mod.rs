//! TLTSS, lowered while it is parsed.
//!
//! A function sees variables as they were when it was made, so an assignment is just a `let` that
//! shadows the variable. Blocks disappear: what one declares is renamed after its depth, as `a'1`,
//! and every statement becomes a top-level item.

use rustc_hash::FxHashMap;

use super::dialect::{Input, ParseError, Token, Writer};
use super::{Expr, ExprId, ItemKind, Name, PatternId, Tree};
use crate::diagnostic::{Hint, NameProblem, Reporter, closest};
use crate::source::{SourceFile, Span};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    grammar,
    "/tltss.rs"
);

/// Stands for whatever has an error, so that nothing more is said about it.
const BROKEN: &str = "broken'";

pub fn parse(file: &SourceFile, reporter: &mut Reporter) -> Tree {
    let Ok(input) = Input::new(file, reporter) else { return Tree::default() };
    let mut lowering = Lowering {
        input: &input,
        reporter,
        last_error: None,
        out: Writer::default(),
        declared: FxHashMap::default(),
        blocks: vec![Vec::new()],
        parameters: FxHashMap::default(),
    };
    if let Err(error) = grammar::ProgramParser::new().parse(&mut lowering, input.feed()) {
        _ = lowering.syntax_error(error);
    }
    lowering.out.tree
}

/// What the grammar's actions call.
pub struct Lowering<'f> {
    input: &'f Input<'f>,
    reporter: &'f mut Reporter,
    last_error: Option<u32>,
    out: Writer,
    /// For each name, the depths of the open blocks that declare it.
    declared: FxHashMap<&'f str, Vec<usize>>,
    /// The names that each open block declares. The first is the program.
    blocks: Vec<Vec<&'f str>>,
    /// How many of the open functions have each name as their parameter.
    parameters: FxHashMap<&'f str, usize>,
}

impl<'f> Lowering<'f> {
    fn text(&self, span: Span) -> &'f str {
        self.input.file.slice(span)
    }

    fn open_block(&mut self) {
        self.blocks.push(Vec::new());
    }

    fn close_block(&mut self) {
        for name in self.blocks.pop().into_iter().flatten() {
            self.declared.entry(name).or_default().pop();
        }
    }

    fn declare(&mut self, name: Span, value: ExprId, span: Span) {
        let (text, depth) = (self.text(name), self.blocks.len() - 1);
        let depths = self.declared.entry(text).or_default();
        if depths.last() != Some(&depth) {
            depths.push(depth);
            self.blocks[depth].push(text);
        }
        self.assign(name, value, span);
    }

    fn assign(&mut self, name: Span, value: ExprId, span: Span) {
        let item = match self.resolve(name) {
            Some(lowered) => {
                let binder = self.out.binder(&lowered, name);
                self.out.define(binder, &[], value, span)
            }
            None => self.out.discard(value),
        };
        self.out.tree.items.push(item);
    }

    fn print(&mut self, value: ExprId, span: Span) {
        let printed = self.out.call("print'", &[value], span);
        let item = self.out.discard(printed);
        self.out.tree.items.push(item);
    }

    fn evaluate(&mut self, value: ExprId) {
        self.out.tree.items.push(self.out.evaluate(value));
    }

    /// What the variable `name` is called in the lowered program.
    fn resolve(&mut self, name: Span) -> Option<String> {
        let text = self.text(name);
        let is_parameter = self.parameters.get(text).is_some_and(|&count| count > 0);
        match if is_parameter { Some(&0) } else { self.declared.get(text).and_then(|depths| depths.last()) } {
            Some(0) => Some(text.to_owned()),
            Some(depth) => Some(format!("{text}'{depth}")),
            None if self.reporter.is_full() => None,
            None => {
                let parameters = self.parameters.iter().filter(|(_, count)| **count > 0).map(|(name, _)| *name);
                let nearest = closest(text, self.blocks.iter().flatten().copied().chain(parameters));
                self.reporter.report(name, NameProblem::UnknownName(Vec::from_iter(nearest.map(Hint::Spelling))));
                None
            }
        }
    }

    fn variable(&mut self, name: Span) -> ExprId {
        match self.resolve(name) {
            Some(lowered) => self.out.name(&lowered, name),
            None => self.broken(name),
        }
    }

    fn broken(&mut self, span: Span) -> ExprId {
        let name = Name { symbol: self.out.tree.names.intern(BROKEN), span };
        self.out.tree.items.push(Writer::item(ItemKind::Broken(Box::new([name])), span));
        self.out.name(BROKEN, span)
    }

    fn open_function(&mut self, parameter: Span) -> PatternId {
        *self.parameters.entry(self.text(parameter)).or_default() += 1;
        self.out.binder(self.text(parameter), parameter)
    }

    fn close_function(&mut self, parameter: PatternId, body: ExprId, span: Span) -> ExprId {
        self.parameters.entry(self.text(self.out.tree.span(parameter))).and_modify(|count| *count -= 1);
        self.out.tree.add_expr(Expr::Lambda { parameters: Box::new([parameter]), body }, span)
    }

    fn syntax_error(&mut self, error: ParseError) -> Result<(), ParseError> {
        self.parameters.clear();
        self.input.report(error, &mut self.last_error, self.reporter)
    }

    /// Declares what the skipped text seems to, so that its uses are not further mistakes.
    fn skipped(&mut self, span: Span) {
        for pair in self.input.within(span).windows(2) {
            if let [(Token::Let | Token::Name, _), (Token::Name, name)] | [(Token::Name, name), (Token::Equals, _)] =
                *pair
            {
                let value = self.broken(name);
                self.declare(name, value, name);
            }
        }
    }
}
