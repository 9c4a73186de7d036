//! What the grammar's actions call to grow the tree.

use smallvec::SmallVec;
use unicode_normalization::UnicodeNormalization;

use super::mistake::{self, Diagnosis};
use super::names::{Names, RecentNames};
use super::{
    Associativity, Binding, Expr, ExprId, Item, ItemKind, Let, LetId, Name, Operator, Pattern, PatternId, Symbol,
    Token, Tree, TypeExpr, TypeId, literal,
};
use crate::diagnostic::{Reporter, Stopped, SyntaxProblem};
use crate::number::RadixLiteral;
use crate::source::Span;

type ParseError = lalrpop_util::ParseError<u32, Token, Stopped>;

/// An operand, and the operator after it.
pub struct Link {
    pub operand: ExprId,
    pub operator: Operator,
    pub span: Span,
}

/// A pattern, and the name after its `as`.
type Choice = (PatternId, Option<Name>);

pub struct Builder<'f> {
    text: &'f str,
    tree: Tree,
    reporter: &'f mut Reporter,
    /// Closers already reported as missing. If one turns up later, that is the same mistake.
    awaited: Vec<Token>,
    recent: RecentNames,
    strings: literal::Reader<'f>,
}

impl<'f> Builder<'f> {
    pub fn new(text: &'f str, reporter: &'f mut Reporter) -> Self {
        Self {
            text,
            tree: Tree { names: Names::for_source(text.len()), ..Tree::default() },
            reporter,
            awaited: Vec::new(),
            recent: RecentNames::default(),
            strings: literal::Reader::new(text),
        }
    }

    pub fn finish(self) -> Tree {
        self.tree
    }

    pub fn add_top_item(&mut self, item: Item) {
        self.tree.items.push(item);
    }

    pub fn local_item(&mut self, item: Item) -> Item {
        let keyword = match item.kind {
            _ if item.public => "pub",
            ItemKind::Import(_) => "import",
            ItemKind::Types(_) | ItemKind::Conversion(_) => "type",
            ItemKind::Alias(_) => "alias",
            _ => return item,
        };
        let span = Span::new(item.span.start, item.span.start + keyword.len() as u32);
        self.reporter.report(span, SyntaxProblem::OnlyAtTopLevel { keyword });
        self.broken(item.span)
    }

    pub fn broken_item(&mut self, start: u32, error: ParseError, end: u32) -> Result<Item, ParseError> {
        let found = self.report_syntax_error(start, error);
        if self.reporter.is_full() {
            return Err(ParseError::User { error: Stopped });
        }
        Ok(self.broken(Span::new(start.min(found), end)))
    }

    fn broken(&mut self, span: Span) -> Item {
        let declared = mistake::declared_names(self.text, span);
        let names = declared.into_iter().map(|name| self.name(name.start, name.end)).collect();
        Item { kind: ItemKind::Broken(names), public: self.text[span.range()].starts_with("pub"), span }
    }

    /// Reports an error in the item that begins at `start`, and gives the error's offset.
    pub fn report_syntax_error(&mut self, start: u32, error: ParseError) -> u32 {
        let (found, span, expected) = match error {
            ParseError::UnrecognizedToken { token: (start, token, end), expected } => {
                (Some(if token == Token::Constraint { Token::Lower } else { token }), Span::new(start, end), expected)
            }
            ParseError::UnrecognizedEof { location, expected } => (None, Span::at(location), expected),
            ParseError::ExtraToken { token: (start, token, end) } => (Some(token), Span::new(start, end), Vec::new()),
            ParseError::InvalidToken { .. } | ParseError::User { .. } => return start,
        };
        let Diagnosis { span: place, problem, awaited } = mistake::diagnose(self.text, start, found, span, &expected);
        let closer = found.map(|token| if token == Token::Bar { Token::End } else { token });
        if let Some(index) = self.awaited.iter().rposition(|&token| Some(token) == closer) {
            if found != Some(Token::Bar) {
                self.awaited.remove(index);
            }
        } else {
            self.awaited.extend(awaited);
            self.reporter.report(place, problem);
        }
        span.start
    }

    #[inline]
    pub fn expr(&mut self, start: u32, expr: Expr, end: u32) -> ExprId {
        self.tree.add_expr(expr, Span::new(start, end))
    }

    /// Groups `a + b * c …` by precedence.
    pub fn operators(&mut self, chain: Vec<Link>, last: ExprId) -> ExprId {
        let mut waiting: SmallVec<[Link; 4]> = SmallVec::new();
        for mut next in chain {
            let (level, associativity) = (next.operator.precedence(), next.operator.associativity());
            let comes_first =
                |left: &Link| left.operator.precedence() + u8::from(associativity != Associativity::Right) > level;
            while waiting.last().is_some_and(comes_first)
                && let Some(left) = waiting.pop()
            {
                if left.operator.precedence() == level && associativity == Associativity::None {
                    // Only the later comparison is kept, so that no type error follows.
                    self.reporter.report(next.span, SyntaxProblem::ChainedComparison { first: left.span });
                } else {
                    next.operand = self.binary(&left, next.operand);
                }
            }
            waiting.push(next);
        }
        waiting.iter().rfold(last, |right, left| self.binary(left, right))
    }

    fn binary(&mut self, &Link { operand: left, operator, .. }: &Link, right: ExprId) -> ExprId {
        self.tree.add_expr(Expr::Binary { operator, left, right }, self.tree.span(left).to(self.tree.span(right)))
    }

    pub fn pattern(&mut self, start: u32, pattern: Pattern, end: u32) -> PatternId {
        self.tree.add_pattern(pattern, Span::new(start, end))
    }

    pub fn binder(&mut self, name: Name) -> PatternId {
        self.tree.add_pattern(Pattern::Bind(name.symbol), name.span)
    }

    pub fn type_expr(&mut self, start: u32, kind: TypeExpr, end: u32) -> TypeId {
        self.tree.types.push((kind, Span::new(start, end)))
    }

    pub fn definition(&mut self, start: u32, recursive: bool, bindings: Box<[Binding]>, end: u32) -> LetId {
        self.tree.lets.push(Let { recursive, bindings, span: Span::new(start, end) })
    }

    pub fn block(items: Vec<Item>, ends_without_semicolon: bool) -> Expr {
        let ends_in_expr = matches!(items.last(), Some(Item { kind: ItemKind::Expr(_), .. }));
        Expr::Block { items: items.into(), yields: ends_without_semicolon && ends_in_expr }
    }

    pub fn name(&mut self, start: u32, end: u32) -> Name {
        let span = Span::new(start, end);
        let text = &self.text[span.range()];
        let symbol = self.recent.get_or_insert_with(text, || {
            if text.is_ascii() { self.tree.names.intern(text) } else { self.tree.names.intern(&text.nfc().to_string()) }
        });
        Name { symbol, span }
    }

    fn digits(&mut self, start: u32, end: u32) -> (Symbol, bool) {
        let text = &self.text[start as usize..end as usize];
        if let Some(literal) = RadixLiteral::read(text) {
            return (self.tree.names.intern(&literal.decimal()), true);
        }
        let is_whole = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
        (if is_whole { self.tree.names.intern_number(text) } else { self.tree.names.intern(text) }, is_whole)
    }

    pub fn number(&mut self, start: u32, end: u32) -> Expr {
        let (digits, is_whole) = self.digits(start, end);
        if is_whole { Expr::Number(digits) } else { Expr::Decimal(digits) }
    }

    pub fn number_pattern(&mut self, has_sign: bool, start: u32, end: u32) -> Pattern {
        let (digits, _) = self.digits(start, end);
        Pattern::Number(if has_sign { self.tree.names.intern(&format!("-{}", &self.tree[digits])) } else { digits })
    }

    /// The patterns between bars. If only the last has a name, that names them all.
    pub fn alternatives(&mut self, mut choices: Vec<Choice>) -> Vec<PatternId> {
        if let [others @ .., (_, name @ Some(_))] = &mut choices[..]
            && !others.is_empty()
            && others.iter().all(|(_, name)| name.is_none())
        {
            let name = name.take();
            choices = vec![(self.choice(choices), name)];
        }
        let mut named = |inner, name: Name| {
            let binder = self.binder(name);
            self.tree.add_pattern(Pattern::Named { inner, binder }, self.tree.span(inner).to(name.span))
        };
        choices.into_iter().map(|(inner, name)| name.map_or(inner, |name| named(inner, name))).collect()
    }

    /// The same as one pattern.
    pub fn choice(&mut self, choices: Vec<Choice>) -> PatternId {
        let all = self.alternatives(choices);
        let [first, .., last] = all[..] else { return all[0] };
        self.tree.add_pattern(Pattern::Alternatives(all.into()), self.tree.span(first).to(self.tree.span(last)))
    }

    /// The text before, between or after the holes of a string.
    pub fn piece(&mut self, start: u32, end: u32) -> ExprId {
        let text = self.string(start, end);
        self.expr(start, Expr::String(text), end)
    }

    pub fn string(&mut self, start: u32, end: u32) -> Symbol {
        let value = self.strings.value(Span::new(start, end)).unwrap_or_else(|(span, problem)| {
            self.reporter.report(span, problem);
            String::new()
        });
        self.tree.names.intern(&value)
    }
}
