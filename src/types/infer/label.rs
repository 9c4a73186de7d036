//! Traces a clash of records back to the label that caused it, which may be far from where the
//! types meet.

use super::Checker;
use super::expectation::Misfit;
use crate::diagnostic::{Code, Misspelling, NameProblem, closest};
use crate::source::{Language, Span};
use crate::syntax::{Expr, ExprId, Name, Site, Symbol};
use crate::types::Resolution;
use crate::types::store::{Shape, Type};
use crate::types::unify::Turn;

impl Checker<'_> {
    pub(super) fn labels_of(&mut self, record: Type) -> Vec<Symbol> {
        self.store.row(record).0.into_iter().map(|(label, _)| label).collect()
    }

    /// The part of `whole` that a failure's `path` comes from.
    fn part_at(&mut self, whole: Type, path: &[Turn]) -> Option<Type> {
        path.iter().rev().try_fold(whole, |ty, turn| {
            let index = match *turn {
                Turn::Field(label) => return self.store.field(ty, label).ok(),
                Turn::Parameter | Turn::Elements => 0,
                Turn::Result => 1,
                Turn::Component(index) | Turn::Argument(index) => index,
            };
            let shape = self.store.shape(ty);
            self.store.parts_of(shape).get(index).copied()
        })
    }

    /// Moves a clash inwards along its `path`, for as long as what is found there is written out as
    /// a record, a tuple or a list: the mistake is in one part, and not in the whole.
    pub(super) fn narrow(&mut self, misfit: &mut Misfit, path: &mut Vec<Turn>) -> Option<()> {
        let mut expr = self.expr_at(misfit.span)?;
        while let Some(&turn) = path.last() {
            expr = match (turn, &self.tree[self.tree.unbracketed(expr)]) {
                (Turn::Field(label), Expr::Record(fields)) => {
                    fields.iter().find(|field| field.name.symbol == label)?.value
                }
                (Turn::Component(index), Expr::Tuple(parts)) => *parts.get(index)?,
                (Turn::Elements, Expr::List(elements)) => *elements.first()?,
                _ => return None,
            };
            let (expected, found) = (self.part_at(misfit.expected, &[turn])?, self.part_at(misfit.found, &[turn])?);
            *misfit = Misfit { span: self.tree.span(expr), expected, found, ..*misfit };
            path.pop();
        }
        Some(())
    }

    /// Only one of the records at `path` has `label`. Finds a label like it that only the other has.
    pub(super) fn twin_label(&mut self, misfit: Misfit, path: &[Turn], label: Symbol) -> Option<Symbol> {
        let [first, second] =
            [misfit.expected, misfit.found].map(|ty| self.part_at(ty, path).map(|part| self.labels_of(part)));
        let (first, second) = (first?, second?);
        let (own, others) = if first.contains(&label) { (first, second) } else { (second, first) };
        self.label_like(label, others.into_iter().filter(|other| own.binary_search(other).is_err()))
    }

    pub(super) fn label_like(&self, label: Symbol, others: impl IntoIterator<Item = Symbol>) -> Option<Symbol> {
        let written = &self.names[label];
        let others: Vec<&str> = others.into_iter().map(|other| &self.names[other]).collect();
        // A longer word may be further from its misspelling, and either could be the word.
        let backwards =
            || others.iter().find(|other| closest(other, [written]).is_some()).map(|other| (*other).to_owned());
        self.names.get(&closest(written, others.iter().copied()).or_else(backwards)?)
    }

    /// Decides which of two labels is a misspelling of the other, given that they clash at `clash`.
    /// A type is trusted before an expression, a common word before a rare one, and a record
    /// before a use of one.
    pub(super) fn misspelt_label(&self, twins: [Symbol; 2], clash: Span) -> Option<Misspelling> {
        let all = self.tree.labels();
        let mut sides = twins.map(|twin| {
            let own = || all.iter().filter(|label| label.name.symbol == twin);
            let mut mentions: Vec<Span> = own().map(|label| label.name.span).collect();
            mentions.sort();
            let words = self.file.text.split(|c: char| !c.is_alphanumeric() && c != '_');
            let uses = words.filter(|word| *word == &self.names[twin]).count();
            let site = own().map(|label| label.site).max();
            let trust = (mentions.is_empty(), site == Some(Site::Type), uses);
            (trust, (site, !mentions.iter().any(|mention| clash.touches(mention.start))), twin, mentions)
        });
        sides.sort();
        let [(distrust, _, _, mentions), (trust, _, meant, models)] = sides;
        let nearest = |spans: &[Span]| spans.iter().rfind(|span| span.start < clash.end).or(spans.first()).copied();
        let (typo, model, meant) = (nearest(&mentions)?, nearest(&models), self.names[meant].to_owned());
        let rivals = if trust == distrust { models } else { Vec::new() };
        Some(Misspelling { typo, meant, model, mentions, rivals })
    }

    /// Where a literal within `span` has the field `label`.
    pub(super) fn label_within(&self, span: Span, label: Symbol) -> Option<Span> {
        let labels = self.tree.exprs_of(self.context.top).filter_map(|(_, expr)| match expr {
            Expr::Record(fields) => fields.iter().find(|field| field.name.symbol == label),
            _ => None,
        });
        labels.map(|field| field.name.span).find(|label| span.touches(label.start))
    }

    /// The latest `record.label` that can have made `ty` a record, if only its uses have.
    pub(super) fn access_behind(&mut self, ty: Type, before: u32) -> Option<(ExprId, Name)> {
        let (labels, end) = (self.labels_of(ty), self.store.row(ty).1);
        if self.file.language != Language::Lambda
            || labels.is_empty()
            || !matches!(self.store.shape(end), Shape::Variable)
        {
            return None;
        }
        self.tree.exprs.iter().rev().find_map(|(_, (expr, span))| match *expr {
            Expr::Field { record, name } if span.start < before && labels.binary_search(&name.symbol).is_ok() => {
                matches!(self.facts.resolutions[record], Resolution::Local(_)).then_some((record, name))
            }
            _ => None,
        })
    }

    /// Reports that `record.label` was meant for a module that a variable hides, if it was.
    pub(super) fn blames_hidden_module(&mut self, record: ExprId, label: Name, code: Code) -> bool {
        let (&Expr::Name(name), Resolution::Local(binder)) = (&self.tree[record], self.facts.resolutions[record])
        else {
            return false;
        };
        let Some(Some(module)) = self.module_named(name) else { return false };
        let is_member = self.dependencies[module].interface.values.contains_key(&self.names[label.symbol]);
        if is_member && self.is_news(name) {
            let problem = NameProblem::HiddenModule { code, binder: self.tree.span(binder) };
            self.error(self.tree.span(record).to(label.span), problem);
        }
        is_member
    }
}
