//! Lays the tree out with `pretty`, noting where each piece of the source ends up.

use std::convert::Infallible;
use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder, Render, RenderAnnotated};
use rayon::prelude::*;

use super::rename::{Name, Naming, SPILL_ARRAY};
use super::text;
use super::tree::{Expr, Function, Ident, Module, Operator, Property, Stmt, StmtKind};
use crate::ir::SiteId;
use crate::number::Comparison;
use crate::stack;

const WIDTH: usize = 100;
const INDENT: isize = 2;
/// How many top-level statements are laid out together. A large module has many such batches,
/// which are printed in parallel.
const BATCH: usize = 64;

const PARALLEL_FROM: usize = 1000;

/// A byte offset in the output, and the source that starts there.
pub type Mapping = (usize, SiteId);

type Doc<'a> = DocBuilder<'a, Arena<'a, SiteId>, SiteId>;

/// Adds some of the module's statements to `whole`, as a paragraph.
pub fn print(module: &Module, statements: Range<usize>, naming: &Naming, whole: &mut Output) {
    let (body, with_mappings) = (naming.in_running_order(&module.body[statements]), whole.with_mappings);
    let print_batch = |first: usize| {
        let mut output = Output::new(with_mappings);
        let arena = Arena::new();
        let printer = Printer { arena: &arena, module, naming, with_mappings };
        for index in first..body.len().min(first + BATCH) {
            output.text.extend((index > 0 && stand_apart(body[index - 1], body[index])).then_some('\n'));
            let Ok(()) = printer.statement(body[index]).append(arena.hardline()).render_raw(WIDTH, &mut output);
        }
        output
    };
    let firsts: Vec<usize> = (0..body.len()).step_by(BATCH).collect();
    let batches: Vec<Output> = if body.len() > PARALLEL_FROM {
        firsts.into_par_iter().with_max_len(1).map(print_batch).collect()
    } else {
        firsts.into_iter().map(print_batch).collect()
    };

    if naming.spilling_bodies.contains(&module.body.as_ptr().addr()) && !std::mem::replace(&mut whole.has_spills, true)
    {
        whole.paragraph(&format!("const {SPILL_ARRAY} = [];\n"));
    }
    whole.text.extend((!whole.text.is_empty() && !body.is_empty()).then_some('\n'));
    for batch in batches {
        whole.mappings.extend(batch.mappings.into_iter().map(|(offset, site)| (whole.text.len() + offset, site)));
        whole.text += &batch.text;
    }
}

/// Whether a blank line goes between two top-level statements.
fn stand_apart(before: &Stmt, after: &Stmt) -> bool {
    let is_large = |stmt: &Stmt| {
        matches!(stmt.kind, StmtKind::Function(..) | StmtKind::Guarded(_) | StmtKind::Export(_) | StmtKind::Share(_))
    };
    let is_import = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Import(..));
    !matches!(before.kind, StmtKind::Comment(_))
        && (is_import(before) != is_import(after)
            || is_large(before)
            || is_large(after)
            || matches!(after.kind, StmtKind::Comment(_)))
}

/// A file so far.
pub struct Output {
    pub text: String,
    pub mappings: Vec<Mapping>,
    with_mappings: bool,
    has_spills: bool,
}

impl Output {
    pub fn new(with_mappings: bool) -> Self {
        Self { text: String::new(), mappings: Vec::new(), with_mappings, has_spills: false }
    }

    pub fn paragraph(&mut self, lines: &str) {
        self.text.extend([if self.text.is_empty() || lines.is_empty() { "" } else { "\n" }, lines]);
    }

    pub fn prepend(&mut self, lines: &str) {
        self.text.insert_str(0, lines);
        self.mappings.iter_mut().for_each(|(offset, _)| *offset += lines.len());
    }
}

impl Render for Output {
    type Error = Infallible;

    fn write_str(&mut self, text: &str) -> Result<usize, Infallible> {
        self.text.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) -> Infallible {
        unreachable!("no document here can fail to fit")
    }
}

impl<'a> RenderAnnotated<'a, SiteId> for Output {
    fn push_annotation(&mut self, site: &'a SiteId) -> Result<(), Infallible> {
        self.mappings.pop_if(|(offset, _)| *offset == self.text.len());
        self.mappings.push((self.text.len(), *site));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), Infallible> {
        Ok(())
    }
}

/// How tightly an expression binds, as in the language's grammar.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Precedence(u8);

impl Precedence {
    const ANY: Self = Self(0);
    const CONDITIONAL: Self = Self(1);
    const UNARY: Self = Self(8);
    const MEMBER: Self = Self(9);

    fn of(expr: &Expr) -> Self {
        match expr {
            Expr::Function(_) | Expr::Yield(_) => Self::ANY,
            Expr::Conditional(_) => Self::CONDITIONAL,
            Expr::Binary(operator, _) => spelling(*operator).1,
            Expr::Not(_) | Expr::Negative(_) => Self::UNARY,
            _ => Self::MEMBER,
        }
    }

    fn tighter(self) -> Self {
        Self(self.0 + 1)
    }
}

fn spelling(operator: Operator) -> (&'static str, Precedence) {
    let (text, level) = match operator {
        // So low that it gets the brackets that it must have beside the next two.
        Operator::Otherwise => (" ??", 1),
        Operator::Or => (" ||", 2),
        Operator::And => (" &&", 3),
        Operator::Same => (" ===", 4),
        Operator::NotSame => (" !==", 4),
        Operator::Order(comparison) | Operator::PartialOrder(comparison) => match comparison {
            Comparison::Less => (" <", 5),
            Comparison::LessEqual => (" <=", 5),
            Comparison::Greater => (" >", 5),
            Comparison::GreaterEqual => (" >=", 5),
        },
        Operator::Add => (" +", 6),
        Operator::Subtract => (" -", 6),
        Operator::Multiply => (" *", 7),
        Operator::Divide => (" /", 7),
        Operator::Remainder => (" %", 7),
    };
    (text, Precedence(level))
}

/// Whether `expr` would be read as a block or a declaration at the start of a statement.
fn starts_with_brace(expr: &Expr) -> bool {
    match expr {
        Expr::Object(_) => true,
        Expr::Member(first, _) | Expr::Index(first, _) => starts_with_brace(first),
        Expr::Call(call) => starts_with_brace(&call.callee),
        Expr::Binary(_, operands) | Expr::Element(operands) => starts_with_brace(&operands[0]),
        Expr::Conditional(parts) => starts_with_brace(&parts[0]),
        _ => false,
    }
}

struct Printer<'a> {
    arena: &'a Arena<'a, SiteId>,
    module: &'a Module,
    naming: &'a Naming,
    with_mappings: bool,
}

impl<'a> Printer<'a> {
    fn text(&self, text: &'a str) -> Doc<'a> {
        // Widths are counted in bytes: measuring the rare name that is not ASCII is not worth its cost.
        DocBuilder(self.arena, pretty::Doc::BorrowedText(text).into())
    }

    fn mapped(&self, doc: Doc<'a>, site: Option<SiteId>) -> Doc<'a> {
        match site.filter(|_| self.with_mappings) {
            Some(site) => doc.annotate(site),
            None => doc,
        }
    }

    fn name(&self, ident: Ident) -> Doc<'a> {
        match self.naming.names[ident] {
            Name::Plain(name) => self.text(&self.module.names[name]),
            Name::Spilled(index) => self.arena.text(format!("{SPILL_ARRAY}[{index}]")),
        }
    }

    fn is_spilled(&self, ident: Ident) -> bool {
        matches!(self.naming.names[ident], Name::Spilled(_))
    }

    /// Items on one line if they fit, and otherwise one on each.
    fn list(&self, [open, close]: [&'a str; 2], items: impl ExactSizeIterator<Item = Doc<'a>>) -> Doc<'a> {
        if items.len() == 0 {
            return self.text(open) + close;
        }
        let edge = if open == "{" { self.arena.line() } else { self.arena.line_() };
        let items = self.arena.intersperse(items, self.text(",") + self.arena.line());
        (self.text(open) + (edge.clone() + items).nest(INDENT) + edge + close).group()
    }

    fn lines(&self, lines: impl Iterator<Item = Doc<'a>>) -> Doc<'a> {
        self.text("{")
            + self.arena.concat(lines.map(|line| self.arena.hardline() + line)).nest(INDENT)
            + self.arena.hardline()
            + "}"
    }

    fn block(&self, stmts: &'a [Stmt]) -> Doc<'a> {
        if stmts.is_empty() {
            return self.text("{}");
        }
        let spill = self
            .naming
            .spilling_bodies
            .contains(&stmts.as_ptr().addr())
            .then(|| self.text("const ") + SPILL_ARRAY + " = [];");
        let stmts = self.naming.in_running_order(stmts).into_iter();
        stack::grow(|| self.lines(spill.into_iter().chain(stmts.map(|stmt| self.statement(stmt)))))
    }

    fn statement(&self, stmt: &'a Stmt) -> Doc<'a> {
        let declare = |keyword, name: Ident| {
            if self.is_spilled(name) { self.name(name) } else { self.text(keyword) + self.name(name) }
        };
        let jump = |keyword, label: &Option<Ident>| {
            self.text(keyword) + label.map(|label| self.text(" ") + self.name(label)) + ";"
        };
        let doc = match &stmt.kind {
            StmtKind::Const(name, value) => declare("const ", *name) + " = " + self.expr(value) + ";",
            StmtKind::Let(name, value) => {
                declare("let ", *name) + value.as_ref().map(|value| self.text(" = ") + self.expr(value)) + ";"
            }
            StmtKind::Function(name, function) if self.is_spilled(*name) => {
                self.name(*name) + " = " + self.function(function) + ";"
            }
            StmtKind::Function(name, function) => {
                let keyword = if function.is_generator { "function* " } else { "function " };
                self.text(keyword) + self.name(*name) + self.parameters(function) + " " + self.block(&function.body)
            }
            StmtKind::Assign(target, value) => self.leading(target) + " = " + self.expr(value) + ";",
            StmtKind::Expr(expr) => self.leading(expr) + ";",
            StmtKind::Return(value) => {
                self.text("return") + value.as_ref().map(|value| self.text(" ") + self.expr(value)) + ";"
            }
            StmtKind::Throw(error) => self.text("throw ") + self.expr(error) + ";",
            StmtKind::Break(label) => jump("break", label),
            StmtKind::Continue(label) => jump("continue", label),
            StmtKind::If(condition, then, otherwise) => self.if_statement(condition, then, otherwise),
            StmtKind::Switch(subject, clauses) => {
                self.text("switch (")
                    + self.expr(subject)
                    + ") "
                    + self.lines(clauses.iter().map(|(values, body)| self.clause(values, body)))
            }
            StmtKind::While(label, condition, body) => {
                self.arena.nil()
                    + label.map(|label| self.name(label) + ": ")
                    + "while ("
                    + self.expr(condition)
                    + ") "
                    + self.block(body)
            }
            StmtKind::Labelled(label, body) => self.name(*label) + ": " + self.block(body),
            StmtKind::Guarded(body) => {
                self.text("try ")
                    + self.block(body)
                    + " catch (error) "
                    + self.lines([self.text("throw $explainOverflow(error);")].into_iter())
            }
            StmtKind::Comment(comment) => self.arena.intersperse(comment.lines(), self.arena.hardline()),
            StmtKind::Export(exports) => {
                let entries = exports.iter().map(|(ident, name)| match self.naming.names[*ident] {
                    Name::Plain(own) if self.module.names[own] == **name => self.name(*ident),
                    _ => self.name(*ident) + " as " + text::key(name),
                });
                self.text("export ") + self.list(["{", "}"], entries) + ";"
            }
            StmtKind::Share(names) => {
                self.text("export ") + self.list(["{", "}"], names.iter().map(|name| self.name(*name))) + ";"
            }
            StmtKind::Import(names, path) => {
                let list = (!names.is_empty())
                    .then(|| self.list(["{", "}"], names.iter().map(|name| self.name(*name))) + " from ");
                self.text("import ") + list + text::string(path) + ";"
            }
        };
        self.mapped(doc, stmt.site)
    }

    fn if_statement(&self, condition: &'a Expr, then: &'a [Stmt], otherwise: &'a [Stmt]) -> Doc<'a> {
        let head = self.text("if (") + self.expr(condition) + ") ";
        match (then, otherwise) {
            ([only], []) if is_short(only) => head + self.statement(only),
            (_, []) => head + self.block(then),
            (_, [Stmt { kind: StmtKind::If(condition, inner, rest), site }]) => {
                let chained = if rest.is_empty() {
                    self.text("if (") + self.expr(condition) + ") " + self.block(inner)
                } else {
                    stack::grow(|| self.if_statement(condition, inner, rest))
                };
                head + self.block(then) + " else " + self.mapped(chained, *site)
            }
            _ => head + self.block(then) + " else " + self.block(otherwise),
        }
    }

    fn clause(&self, values: &'a [Expr], body: &'a [Stmt]) -> Doc<'a> {
        let labels = self
            .arena
            .intersperse(values.iter().map(|value| self.text("case ") + self.expr(value) + ":"), self.arena.hardline());
        let labels = if values.is_empty() { self.text("default:") } else { labels };
        if body.iter().any(|stmt| stmt.declares().is_some()) {
            return labels + " " + self.block(body);
        }
        labels
            + stack::grow(|| self.arena.concat(body.iter().map(|stmt| self.arena.hardline() + self.statement(stmt))))
                .nest(INDENT)
    }

    fn parameters(&self, function: &'a Function) -> Doc<'a> {
        self.list(["(", ")"], function.parameters.iter().map(|parameter| self.name(*parameter)))
    }

    fn function(&self, function: &'a Function) -> Doc<'a> {
        let doc = match &function.body[..] {
            _ if function.is_generator => {
                self.text("function* ") + self.parameters(function) + " " + self.block(&function.body)
            }
            [Stmt { kind: StmtKind::Return(Some(value)), site }] => {
                self.parameters(function) + " => " + self.mapped(stack::grow(|| self.leading(value)), *site)
            }
            body => self.parameters(function) + " => " + self.block(body),
        };
        self.mapped(doc, Some(function.site))
    }

    /// An expression that starts a statement, or is the body of an arrow function.
    fn leading(&self, expr: &'a Expr) -> Doc<'a> {
        if starts_with_brace(expr) { self.expr(expr).parens() } else { self.expr(expr) }
    }

    fn operand(&self, expr: &'a Expr, least: Precedence) -> Doc<'a> {
        if Precedence::of(expr) < least { self.expr(expr).parens() } else { self.expr(expr) }
    }

    fn expr(&self, expr: &'a Expr) -> Doc<'a> {
        match expr {
            Expr::Name(ident) => self.name(*ident),
            Expr::Word(word) => self.text(word),
            Expr::Array(elements) => self.list(["[", "]"], elements.iter().map(|element| self.expr(element))),
            Expr::Object(properties) => {
                self.list(["{", "}"], properties.iter().map(|property| self.property(property)))
            }
            Expr::Member(object, key) if text::is_property_name(key) => {
                self.operand(object, Precedence::MEMBER) + "." + &**key
            }
            Expr::Member(object, key) => self.operand(object, Precedence::MEMBER) + "[" + text::string(key) + "]",
            Expr::Index(array, index) => self.operand(array, Precedence::MEMBER) + format!("[{index}]"),
            Expr::Element(parts) => self.operand(&parts[0], Precedence::MEMBER) + "[" + self.expr(&parts[1]) + "]",
            Expr::Call(call) if call.is_on_one_line => {
                let arguments = self.arena.intersperse(call.arguments.iter().map(|argument| self.expr(argument)), ", ");
                self.expr(&call.callee) + "(" + arguments + ")"
            }
            Expr::Accessor(name) => {
                self.text("{ get value() { return ")
                    + self.expr(name)
                    + "; }, set value($) { "
                    + self.expr(name)
                    + " = $; } }"
            }
            Expr::Call(call) => self.mapped(
                self.operand(&call.callee, Precedence::MEMBER)
                    + self.mapped(self.arguments(&call.arguments), call.site),
                call.site,
            ),
            Expr::Not(inner) => self.text("!") + self.operand(inner, Precedence::UNARY),
            // A second sign is bracketed, since `--` is another operator.
            Expr::Negative(inner) => self.text("-") + self.operand(inner, Precedence::MEMBER),
            Expr::Binary(operator, operands) if operands.iter().all(is_simple) => {
                self.expr(&operands[0]) + spelling(*operator).0 + " " + self.expr(&operands[1])
            }
            Expr::Binary(operator, _) => self.chain(expr, *operator).nest(INDENT).group(),
            Expr::Conditional(parts) => {
                let [condition, then, otherwise] = &**parts;
                let branches = self.arena.line()
                    + "? "
                    + self.operand(then, Precedence::CONDITIONAL.tighter()).nest(INDENT)
                    + self.arena.line()
                    + ": "
                    + self.expr(otherwise).nest(INDENT);
                (self.operand(condition, Precedence::CONDITIONAL.tighter()) + branches.nest(INDENT)).group()
            }
            Expr::Function(function) => self.function(function),
            Expr::Pure(call) => self.text("/* @__PURE__ */ ") + self.expr(call),
            Expr::Yield(inner) => self.text("yield ") + self.expr(inner),
        }
    }

    /// Operators of one precedence break together. `&&` and `||` need no brackets on either side.
    fn chain(&self, expr: &'a Expr, outer: Operator) -> Doc<'a> {
        let level = spelling(outer).1;
        let Expr::Binary(operator, operands) = expr else { return self.operand(expr, level) };
        if spelling(*operator).1 != level {
            return self.operand(expr, level);
        }
        let is_logical = matches!(operator, Operator::And | Operator::Or);
        let right =
            if is_logical { self.chain(&operands[1], outer) } else { self.operand(&operands[1], level.tighter()) };
        self.chain(&operands[0], outer) + spelling(*operator).0 + self.arena.line() + right
    }

    /// A lone argument, or one with a function among them, hugs its brackets.
    fn arguments(&self, arguments: &'a [Expr]) -> Doc<'a> {
        let all = || arguments.iter().map(|argument| self.expr(argument));
        let complex = arguments.iter().filter(|argument| !is_simple(argument)).count();
        let has_block =
            arguments.iter().any(|argument| matches!(argument, Expr::Function(function) if function.body.len() > 1));
        if arguments.len() == 1 || (arguments.len() <= 4 && (complex == 0 || has_block)) {
            return self.text("(") + self.arena.intersperse(all(), ", ") + ")";
        }
        self.list(["(", ")"], all())
    }

    fn property(&self, property: &'a Property) -> Doc<'a> {
        let is_named = |ident: &Ident, key: &str| matches!(self.naming.names[*ident], Name::Plain(name) if self.module.names[name] == *key);
        match property {
            Property::Spread(record) => self.text("...") + self.expr(record),
            // Written plainly, this key would set the prototype.
            Property::Field(key, value) if key == "__proto__" => self.text("[\"__proto__\"]: ") + self.expr(value),
            Property::Field(key, Expr::Name(ident)) if is_named(ident, key) => self.text(key),
            Property::Field(key, value) if text::is_property_name(key) => self.text(key) + ": " + self.expr(value),
            Property::Field(key, value) => self.arena.text(text::string(key)) + ": " + self.expr(value),
        }
    }
}

fn is_simple(expr: &Expr) -> bool {
    matches!(expr, Expr::Name(_) | Expr::Word(_))
}

/// Whether a statement can follow its `if` on the same line.
fn is_short(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Break(_) | StmtKind::Continue(_) | StmtKind::Return(None) => true,
        StmtKind::Return(Some(Expr::Call(call))) if call.is_on_one_line => true,
        StmtKind::Return(Some(value)) => !matches!(value, Expr::Function(_)) && value.depth() <= 2,
        _ => false,
    }
}
