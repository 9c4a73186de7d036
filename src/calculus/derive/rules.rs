//! The rule for each construct, and its premises.

use super::abridge::{LONGEST_TERM, abridge, abridge_to};
use super::context::{Context, Generality};
use super::{Derivation, Derived, refuse};
use crate::diagnostic::format::printable;
use crate::source::Span;
use crate::stack;
use crate::syntax::{
    Arm, Binding, Expr, ExprId, Field, Item, ItemKind, Let, Operator, PatternId, Prefix, Token, Tree, tokens,
};
use crate::types::{Base, Module, Node, Printer, Resolution};

/// The limit on the depth of a derivation. Each line is indented by its depth, so the text grows with the square of
/// it.
const DEEPEST: usize = 500;
const TOO_DEEP: &str = "A derivation may be 500 rules deep; move inner parts into top-level definitions.";

pub struct Deriver<'m> {
    module: &'m Module,
    tree: &'m Tree,
    printer: Printer,
    context: Context,
    depth: usize,
}

impl<'m> Deriver<'m> {
    pub fn new(module: &'m Module) -> Self {
        let printer = Printer::abridging([]).marking_open();
        Self { module, tree: &module.tree, printer, context: Context::default(), depth: 0 }
    }

    /// The derivations of a top-level item. That of a definition has the defined name as its term.
    pub fn top_item(&mut self, item: &Item) -> Derived<Vec<Derivation>> {
        let (rule, targets) = match item.kind {
            ItemKind::Let(definition) => {
                let Let { recursive, bindings, .. } = &self.tree[definition];
                (if *recursive { "DefRec" } else { "Def" }, bindings.iter().map(|binding| binding.target).collect())
            }
            ItemKind::Var { name, .. } => ("DefVar", vec![name]),
            _ => return self.item(item),
        };
        let premises = self.item(item)?;
        let conclude = |(target, premise): (PatternId, Derivation)| Derivation {
            rule,
            context: String::new(),
            term: source(self.module, self.tree.span(target)),
            ty: premise.ty.clone(),
            premises: vec![premise],
        };
        Ok(targets.into_iter().zip(premises).map(conclude).collect())
    }

    /// The premises that an item gives. What it defines stays in the context.
    fn item(&mut self, item: &Item) -> Derived<Vec<Derivation>> {
        match item.kind {
            ItemKind::Expr(expr) => self.all([expr]),
            ItemKind::Let(definition) => self.definition(&self.tree[definition]),
            ItemKind::Var { name, value, .. } => self.all([value]).inspect(|_| self.bind(name, Generality::None)),
            _ => Ok(Vec::new()),
        }
    }

    /// The derivations of a `let`. Within a `let rec` each function is monomorphic, and is generalised only
    /// afterwards.
    fn definition(&mut self, Let { recursive, bindings, .. }: &Let) -> Derived<Vec<Derivation>> {
        let premises = self.scoped(|this| {
            bindings.iter().filter(|_| *recursive).for_each(|binding| this.bind(binding.target, Generality::None));
            bindings.iter().map(|binding| this.function(&binding.parameters, binding.value)).collect()
        });
        bindings.iter().for_each(|binding| self.bind(binding.target, self.generality(binding)));
        premises
    }

    fn generality(&self, binding: &Binding) -> Generality {
        let is_value = !binding.parameters.is_empty()
            || self.tree.is_deferred(binding.target)
            || self.module.facts.is_value(self.tree, binding.value);
        if is_value { Generality::All } else { Generality::AllButImperative }
    }

    fn bind(&mut self, pattern: PatternId, generality: Generality) {
        let mark = if self.tree.is_deferred(pattern) { "$" } else { "" };
        for binder in self.tree.binders(pattern) {
            let name = abridge(&format!("{mark}{}", self.tree.binder_name(binder)));
            self.context.push(name, &self.module.type_of_pattern(binder), generality, &mut self.printer);
        }
    }

    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.context.count();
        let result = rule(self);
        self.context.truncate(count);
        result
    }

    /// Runs `rule` for the premises of the term at `span`.
    fn deeper<T>(&mut self, span: Span, rule: impl FnOnce(&mut Self) -> Derived<T>) -> Derived<T> {
        if self.depth == DEEPEST {
            return Err(refuse(self.module, Span::at(span.start), "a term this deep", TOO_DEEP));
        }
        self.depth += 1;
        let result = stack::grow(|| self.scoped(rule));
        self.depth -= 1;
        result
    }

    fn all(&mut self, exprs: impl IntoIterator<Item = ExprId>) -> Derived<Vec<Derivation>> {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    fn expr(&mut self, mut expr: ExprId) -> Derived {
        while let Expr::Bracketed { inner, annotation: None } = self.tree[expr] {
            expr = inner;
        }
        let (span, ty) = (self.tree.span(expr), self.printer.print(&self.module.type_of(expr)));
        let term = source(self.module, span);
        if let Expr::Lambda { parameters, body } = &self.tree[expr] {
            return Ok(Derivation { term, ty, ..self.function(parameters, *body)? });
        }
        let (rule, premises) = self.deeper(span, |this| this.rule(expr))?;
        Ok(Derivation { rule, context: self.context.text(), term, ty, premises })
    }

    /// One use of the rule for each parameter, as if each had a lambda of its own.
    fn function(&mut self, parameters: &[PatternId], body: ExprId) -> Derived {
        let [first, rest @ ..] = parameters else { return self.expr(body) };
        let scheme = self.module.type_of_pattern(*first);
        let mut parameter = self.printer.print(&scheme);
        if matches!(scheme[scheme.root()], Node::Function { .. }) {
            parameter = format!("({parameter})");
        }
        let premise = self.deeper(self.tree.span(*first), |this| {
            this.bind(*first, Generality::None);
            this.function(rest, body)
        })?;
        let written = source(self.module, self.tree.span(*first).to(self.tree.span(*rest.last().unwrap_or(first))));
        let term = abridge(&format!("λ{written}. {}", source(self.module, self.tree.span(body))));
        let mark = if self.tree.is_deferred(*first) { "$" } else { "" };
        let ty = abridge_to(&format!("{mark}{parameter} -> {}", premise.ty), 2 * LONGEST_TERM);
        Ok(Derivation { rule: "Abs", context: self.context.text(), term, ty, premises: vec![premise] })
    }

    fn rule(&mut self, expr: ExprId) -> Derived<(&'static str, Vec<Derivation>)> {
        let (tree, resolution) = (self.tree, self.module.facts.resolutions[expr]);
        let values = |fields: &'m [Field<ExprId>]| fields.iter().map(|field| field.value);
        let (rule, parts): (_, Vec<ExprId>) = match &tree[expr] {
            Expr::Let { definition, body } => {
                let mut premises = self.definition(&tree[*definition])?;
                premises.push(self.expr(*body)?);
                return Ok((if tree[*definition].recursive { "LetRec" } else { "Let" }, premises));
            }
            Expr::Block { items, .. } => {
                let premises: Vec<_> = items.iter().map(|item| self.item(item)).collect::<Derived<_>>()?;
                return Ok(("Block", premises.into_iter().flatten().collect()));
            }
            Expr::Match { scrutinee, arms } => return Ok(("Match", self.cases(*scrutinee, arms)?)),
            Expr::Field { record, .. } if resolution == Resolution::None => ("Field", vec![*record]),
            Expr::Name(_) | Expr::Field { .. } => {
                (if matches!(resolution, Resolution::Constructor(_)) { "Con" } else { "Var" }, vec![])
            }
            Expr::Number(_) | Expr::Decimal(_) => {
                (self.module.domain_of(expr).map_or("Nat", |domain| Base::from(domain).name()), vec![])
            }
            Expr::Negate(operand) => ("Neg", vec![*operand]),
            Expr::String(_) => ("String", vec![]),
            Expr::Interpolation(parts) => ("Holes", parts.iter().copied().skip(1).step_by(2).collect()),
            Expr::Bool(value) => (if *value { "True" } else { "False" }, vec![]),
            Expr::Unit => ("Unit", vec![]),
            Expr::Prefix(_) | Expr::Operator(_) => ("Const", vec![]),
            Expr::Apply { function, argument } => match tree[*function] {
                Expr::Prefix(Prefix::Succ) => ("Succ", vec![*argument]),
                Expr::Prefix(Prefix::Pred) => ("Pred", vec![*argument]),
                Expr::Prefix(Prefix::IsZero) => ("IsZero", vec![*argument]),
                _ => ("App", vec![*function, *argument]),
            },
            Expr::Binary { operator, left, right } => (operator_rule(*operator), vec![*left, *right]),
            Expr::If { condition, then, otherwise } => ("If", vec![*condition, *then, *otherwise]),
            Expr::Assign { target, value } => ("Assign", vec![*target, *value]),
            Expr::Bracketed { inner, .. } => ("Ascribe", vec![*inner]),
            Expr::Tuple(elements) => ("Tuple", elements.to_vec()),
            Expr::List(elements) => ("List", elements.to_vec()),
            Expr::Record(fields) => ("Record", values(fields).collect()),
            Expr::Child { fields, parent } => ("Extend", values(fields).chain([*parent]).collect()),
            Expr::Update { record, fields } => ("Update", [*record].into_iter().chain(values(fields)).collect()),
            Expr::Lambda { .. } => unreachable!("a lambda is derived one parameter at a time"),
        };
        Ok((rule, self.all(parts)?))
    }

    fn cases(&mut self, scrutinee: ExprId, arms: &[Arm]) -> Derived<Vec<Derivation>> {
        let mut premises = self.all([scrutinee])?;
        for arm in arms {
            premises.extend(self.scoped(|this| {
                this.bind(arm.alternatives[0], Generality::None);
                this.all(arm.guard.into_iter().chain([arm.body]))
            })?);
        }
        Ok(premises)
    }
}

fn operator_rule(operator: Operator) -> &'static str {
    match operator {
        Operator::Pipe => "Pipe",
        Operator::Or | Operator::And => "Logic",
        Operator::Equal | Operator::NotEqual => "Equal",
        Operator::Less | Operator::LessEqual | Operator::Greater | Operator::GreaterEqual => "Order",
        Operator::Cons => "Cons",
        Operator::Concat => "Concat",
        Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::Remainder => "Arith",
    }
}

/// The start of the source at `span`, on one line and without comments.
fn source(module: &Module, span: Span) -> String {
    let (written, mut text, mut end) = (module.file.slice(span), String::new(), 0);
    for (token, span) in tokens(written).filter(|(token, _)| *token != Token::Comment).take(LONGEST_TERM + 1) {
        text.extend((span.start > end).then_some(' '));
        text.push_str(if token == Token::Lambda { "λ" } else { &written[span.range()] });
        end = span.end;
    }
    printable(&abridge(&text)).into_owned()
}
