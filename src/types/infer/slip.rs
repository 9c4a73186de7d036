//! What a person may have meant where two types clash. Each function lists the slips of one kind
//! that would explain it; `syntax::repair` then finds out which of them does.

use super::Checker;
use super::expectation::{Because, Misfit};
use crate::diagnostic::Hint;
use crate::number::Domains;
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId, ItemKind, Operator, Token, tokens};
use crate::types::Resolution;
use crate::types::store::{Base, Shape, Type};

impl Checker<'_> {
    /// The likeliest comes first. `seen` is a slip that the rule which failed has noticed, and
    /// `of_numbers` are those for a clash of two number types.
    pub(super) fn hints(&mut self, misfit: Misfit, seen: Option<Hint>, of_numbers: Option<Vec<Hint>>) -> Vec<Hint> {
        match (seen.or(self.context.run_on.map(Hint::MissingSemicolon)), misfit.because) {
            (Some(hint @ Hint::MissingBrackets(_)), Because::Argument { function, position, parameter }) => {
                [hint].into_iter().chain(self.argument_slips(function, position as usize - 1, parameter)).collect()
            }
            (Some(hint), _) => vec![hint],
            (None, _) => of_numbers.unwrap_or_else(|| self.slips(misfit)),
        }
    }

    fn slips(&mut self, misfit: Misfit) -> Vec<Hint> {
        if self.file.language != Language::Lambda {
            return Vec::from_iter(self.uncalled(misfit).filter(|hint| matches!(hint, Hint::MissingArguments(_))));
        }
        let mut hints = Vec::from_iter(self.type_for_alias(misfit));
        if let Because::Operand(operation) = misfit.because
            && let Some(argument) = self.sign_in_argument(operation).filter(|_| self.arrows(misfit.found) > 0)
        {
            return vec![Hint::SignInArgument(argument)];
        }
        hints.extend(self.operator_in_argument(misfit));
        match misfit.because {
            Because::Argument { function, position, parameter } => {
                hints.extend(self.argument_slips(function, position as usize - 1, parameter))
            }
            Because::Operand(operation) => hints.extend(self.operator_slips(operation, misfit)),
            Because::Statement(statement) => hints.extend(self.statement_slips(statement, misfit)),
            Because::Condition(_) | Because::Guard(_) => hints.extend(self.truthiness(misfit)),
            _ => {}
        }
        hints.extend(self.uncalled(misfit));
        hints.extend(self.unopened(misfit));
        let is_empty_braces = self.file.slice(misfit.span).split_whitespace().collect::<String>() == "{}";
        if is_empty_braces && matches!(self.store.shape(misfit.expected), Shape::Base(Base::Unit)) {
            hints.push(Hint::EmptyBraces(misfit.span));
        }
        hints
    }

    pub(super) fn expr_at(&self, span: Span) -> Option<ExprId> {
        self.tree.exprs_of(self.context.top).map(|(id, _)| id).find(|&id| self.tree.span(id) == span)
    }

    fn is_argument(&self, span: Span) -> bool {
        let mut exprs = self.tree.exprs_of(self.context.top);
        exprs.any(|(_, expr)| matches!(expr, Expr::Apply { argument, .. } if self.tree.span(*argument) == span))
    }

    /// `print a + b`, where the clash is in the application or the operation.
    fn operator_in_argument(&mut self, misfit: Misfit) -> Option<Hint> {
        let tree = self.tree;
        let (mut application, mut operations) = (None, Vec::new());
        for (id, expr) in tree.exprs_of(self.context.top) {
            let Expr::Binary { operator, left, right } = *expr else { continue };
            let is_it = match (&tree[left], operations.last()) {
                (_, Some(&(inner, _))) => left == inner,
                (&Expr::Apply { argument, .. }, None) => {
                    [tree.span(left), tree.span(argument)].contains(&misfit.span)
                        || matches!(misfit.because, Because::OtherOperand(own) | Because::Prepended(own) if own == left)
                }
                _ => false,
            };
            if is_it && operator != Operator::Pipe {
                application.get_or_insert(left);
                operations.push((id, right));
            }
        }
        let (function, arguments) = tree.spine(application?);
        // In `f n - 1 total`, the arguments that `f` still needs have gone to the `1`.
        let last = if self.arrows(self.facts.expr_types[function]) > arguments.len() {
            operations.iter().map(|&(_, right)| tree.spine(right)).find(|(_, stolen)| !stolen.is_empty())?.0
        } else {
            operations.last()?.0
        };
        Some(Hint::OperatorInArgument(tree.span(*arguments.last()?).to(tree.span(last))))
    }

    fn argument_slips(&mut self, function: ExprId, index: usize, parameter: Type) -> Vec<Hint> {
        let (mut written, mut applied) = (Vec::new(), function);
        for (id, expr) in self.tree.exprs_of(self.context.top) {
            if let Expr::Apply { function: inner, argument } = *expr
                && inner == applied
            {
                written.push(self.tree.span(argument));
                applied = id;
            }
        }
        let mut hints = Vec::from_iter(self.hides_library(function));
        const MOST_ARGUMENTS: usize = 5;
        if !(index + 1..=MOST_ARGUMENTS).contains(&written.len()) {
            return hints;
        }
        if let Shape::Tuple(parts) = self.store.shape(parameter) {
            let parts = written.get(index..index + parts.len as usize);
            hints.extend(parts.map(|parts| Hint::ArgumentsForTuple(parts.to_vec())));
        }
        let mut others: Vec<usize> = (0..written.len()).filter(|&other| other != index).collect();
        others.sort_by_key(|&other| (other.abs_diff(index), other < index));
        for other in others {
            // The argument moves to the other place, and those between keep their order.
            let mut meant = written.clone();
            let moved = meant.remove(index);
            meant.insert(other, moved);
            hints.push(Hint::Reordered { written: written.clone(), meant });
        }
        hints
    }

    /// `let length = 3; length xs`.
    pub(super) fn hides_library(&mut self, function: ExprId) -> Option<Hint> {
        let (&Expr::Name(name), Resolution::Local(binder)) = (&self.tree[function], self.facts.resolutions[function])
        else {
            return None;
        };
        let is_function = matches!(self.store.shape(self.facts.pattern_types[binder]), Shape::Function { .. });
        let has = |&open: &_| self.dependencies[open].interface.values.contains_key(&self.names[name]);
        (!is_function && self.open.iter().any(has)).then(|| Hint::HidesLibrary(self.tree.span(binder)))
    }

    fn operator_slips(&mut self, operation: ExprId, misfit: Misfit) -> Vec<Hint> {
        let Expr::Binary { operator, left, right } = self.tree[operation] else { return Vec::new() };
        let is_number = |expr| matches!(self.tree[expr], Expr::Number(_) | Expr::Decimal(_));
        // `1 + "2"` is more likely a sum than `"12"`.
        let is_digits = self.file.slice(misfit.span).trim_matches('"').parse::<u64>().is_ok();
        match (operator, self.store.shape(misfit.found)) {
            (Operator::Add, Shape::Base(Base::String)) if !is_digits => {
                vec![Hint::OtherOperator(self.additions_around(operation), "++")]
            }
            (Operator::Add | Operator::Concat, Shape::List(_)) => vec![Hint::JoiningLists],
            // `1 ++ 2` could be 3 or "12".
            (Operator::Concat, _) if is_number(left) && is_number(right) => Vec::new(),
            (Operator::Concat, Shape::Base(_) | Shape::Number(_)) => vec![Hint::Show(misfit.span)],
            _ => Vec::new(),
        }
    }

    /// The `+` of `addition`, and each after it in the same chain.
    fn additions_around(&self, mut addition: ExprId) -> Vec<Span> {
        const MOST: usize = 200;
        let mut operators = vec![self.operator_span(addition)];
        for (id, expr) in self.tree.exprs_of(self.context.top) {
            if matches!(*expr, Expr::Binary { operator: Operator::Add, left, .. } if left == addition)
                && operators.len() < MOST
            {
                operators.push(self.operator_span(id));
                addition = id;
            }
        }
        operators
    }

    fn statement_slips(&mut self, statement: ExprId, misfit: Misfit) -> Vec<Hint> {
        let span = self.tree.span(statement);
        let rest = tokens(&self.file.text[span.end as usize..]).filter(|(token, _)| *token != Token::Comment);
        let mut hints = Vec::new();
        if let [(Token::Semicolon, at), (Token::CloseBrace, _)] = rest.take(2).collect::<Vec<_>>()[..] {
            hints.push(Hint::LastSemicolon(Span::new(span.end + at.start, span.end + at.end)));
        }
        // Only a complete call can be there for its effect.
        if matches!(self.tree[statement], Expr::Apply { .. }) && self.arrows(misfit.found) == 0 {
            hints.push(Hint::ThrownAway);
        }
        hints
    }

    fn truthiness(&mut self, misfit: Misfit) -> Option<Hint> {
        let empty = match self.store.shape(misfit.found) {
            _ if matches!(self.tree[self.expr_at(misfit.span)?], Expr::Number(_) | Expr::String(_)) => return None,
            shape if shape.is_among(Domains::NUMBER) => "0",
            Shape::Base(Base::String) => "\"\"",
            Shape::List(_) => "[]",
            _ => return None,
        };
        Some(Hint::Truthiness { value: misfit.span, empty })
    }

    /// A function stands where something else is wanted.
    fn uncalled(&mut self, misfit: Misfit) -> Option<Hint> {
        let Shape::Function { parameter, .. } = self.store.shape(misfit.found) else { return None };
        if let Shape::Function { .. } | Shape::Variable | Shape::Rigid(_) = self.store.shape(misfit.expected) {
            return None;
        }
        let is_name = |expr| matches!(self.tree[expr], Expr::Name(_) | Expr::Field { .. });
        if self.expr_at(misfit.span).is_some_and(is_name)
            && matches!(self.store.shape(parameter), Shape::Base(Base::Unit))
        {
            return Some(Hint::MissingUnit { function: misfit.span, is_argument: self.is_argument(misfit.span) });
        }
        Some(Hint::MissingArguments(self.arrows(misfit.found)))
    }

    fn unopened(&mut self, misfit: Misfit) -> Option<Hint> {
        let shape @ Shape::Data(name, _) = self.store.shape(misfit.found) else { return None };
        let name = self.store.name(name);
        let contents =
            *self.store.parts_of(shape).first().filter(|_| name.built_in == Some(crate::types::BuiltIn::Option))?;
        let [contents, expected] = [contents, misfit.expected].map(|ty| self.store.shape(ty));
        let is_alike = matches!(contents, Shape::Variable)
            || std::mem::discriminant(&contents) == std::mem::discriminant(&expected)
            || contents.domains().intersection(expected.domains()) != Domains::NONE;
        let head = self.tree.spine(self.tree.unbracketed(self.expr_at(misfit.span)?)).0;
        let is_made_here = matches!(self.facts.resolutions[head], Resolution::Constructor(_));
        (is_alike && !is_made_here && !matches!(expected, Shape::Data(..))).then_some(Hint::Unopened)
    }

    /// One of the types is declared as `type Name = String`.
    fn type_for_alias(&mut self, misfit: Misfit) -> Option<Hint> {
        [misfit.expected, misfit.found].into_iter().find_map(|ty| {
            let Shape::Data(name, _) = self.store.shape(ty) else { return None };
            let name = Some(self.store.name(name)).filter(|name| std::sync::Arc::ptr_eq(&name.file, self.file))?;
            let item = self.tree.item_at(name.span.start)?;
            let ItemKind::Types(group) = &item.kind else { return None };
            let ([declaration], [variant]) = (&group[..], &group[0].variants[..]) else { return None };
            let start = item.span.start + self.file.slice(item.span).find("type")? as u32;
            let hint = Hint::TypeForAlias { keyword: Span::new(start, start + 4), constructor: variant.name.span };
            (variant.name.symbol != declaration.name.symbol && self.type_named(variant.name.symbol).is_some())
                .then_some(hint)
        })
    }
}
