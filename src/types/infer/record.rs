//! Records: literals, children, update and field access.

use rustc_hash::FxHashMap;

use super::Checker;
use super::expectation::Because;
use super::meaning::Meaning;
use crate::diagnostic::{Code, NameProblem, TypeProblem, near_misses};
use crate::syntax::{Expr, ExprId, Field, Name};
use crate::types::Resolution;
use crate::types::store::{Shape, Type};

impl Checker<'_> {
    /// Reports each name that repeats an earlier one, and says whether there was none.
    pub(super) fn distinct(&mut self, what: &'static str, names: impl ExactSizeIterator<Item = Name>) -> bool {
        if names.len() < 2 {
            return true;
        }
        let (mut seen, mut all_distinct) = (FxHashMap::default(), true);
        for name in names {
            if let Some(first) = seen.insert(name.symbol, name.span) {
                self.error(name.span, NameProblem::Duplicate { what, first });
                all_distinct = false;
            }
        }
        all_distinct
    }

    /// A literal has just its own fields; a child has them over the row of its parent.
    pub(super) fn infer_record(&mut self, fields: &[Field<ExprId>], parent: Option<ExprId>) -> Type {
        let distinct = self.distinct("field", fields.iter().map(|field| field.name));
        let own = fields.iter().map(|field| (field.name.symbol, self.infer(field.value))).collect();
        let rest = parent.map_or(Type::NO_FIELDS, |parent| self.infer_as_record(parent, None));
        if distinct { self.store.record(own, rest) } else { Type::ERROR }
    }

    /// An update keeps the record's type.
    pub(super) fn infer_update(&mut self, record: ExprId, fields: &[Field<ExprId>]) -> Type {
        self.distinct("field", fields.iter().map(|field| field.name));
        let ty = self.infer_as_record(record, None);
        for field in fields {
            let expected = self.field_type(ty, field.name);
            self.check(field.value, expected, Because::UpdatedField(field.name.span));
        }
        ty
    }

    pub(super) fn infer_field(&mut self, whole: ExprId, record: ExprId, name: Name) -> Type {
        if let Expr::Name(symbol) = self.tree[record] {
            if let Some(Meaning::Module(dependency)) = self.meaning(symbol) {
                self.facts.resolutions[record] = Resolution::Module(dependency);
                return self.infer_member(whole, self.tree.span(record), dependency, name);
            }
            // A primitive has whatever type the library's annotation gives it.
            if self.file.is_library && &self.names[symbol] == "primitive" {
                self.facts.resolutions[whole] = Resolution::Primitive;
                return self.fresh();
            }
        }
        let ty = self.infer_as_record(record, Some(name));
        self.field_type(ty, name)
    }

    /// Infers the type of `expr`, which must be a record, though it need have no field. `label` is
    /// the one that it is about to be asked for.
    fn infer_as_record(&mut self, expr: ExprId, label: Option<Name>) -> Type {
        let ty = self.infer(expr);
        match self.store.shape(ty) {
            Shape::Record { .. } | Shape::NoFields | Shape::Error => ty,
            Shape::Variable => {
                let row = self.fresh();
                let record = self.store.record(Vec::new(), row);
                self.expect(self.tree.span(expr), record, ty, Because::RecordUse);
                record
            }
            _ if label.is_some_and(|label| self.blames_hidden_module(expr, label, Code::Mismatch)) => Type::ERROR,
            _ => {
                let [found] = self.print([ty]);
                let found = self.shown(ty, found);
                self.error(
                    self.tree.span(expr),
                    TypeProblem::NotARecord { found, label: label.map(|label| label.span) },
                )
            }
        }
    }

    /// The type of a field. An open row grows to have it.
    fn field_type(&mut self, record: Type, name: Name) -> Type {
        let end = match self.store.field(record, name.symbol) {
            Ok(ty) => return ty,
            Err(end) => end,
        };
        match self.store.shape(end) {
            Shape::Variable => {
                let (ty, rest) = (self.fresh(), self.fresh());
                let row = self.store.record(vec![(name.symbol, ty)], rest);
                self.expect(name.span, row, end, Because::RecordUse);
                ty
            }
            Shape::Error => Type::ERROR,
            _ => self.report_missing_field(record, name),
        }
    }

    #[cold]
    fn report_missing_field(&mut self, record: Type, name: Name) -> Type {
        const LISTED: usize = 40;
        if self.reporter.is_full() {
            return Type::ERROR;
        }
        let labels = self.labels_of(record);
        let twin = self.label_like(name.symbol, labels.iter().copied());
        // If the label is the better attested of the two, the mistake is where the record is made.
        let elsewhere = twin.and_then(|twin| self.misspelt_label([name.symbol, twin], name.span));
        if let Some(misspelling) = elsewhere.filter(|found| found.meant == self.names[name.symbol]) {
            return self.error(name.span, TypeProblem::MisspeltField(Box::new(misspelling)));
        }
        let (field, labels) = (self.names[name.symbol].to_owned(), labels.iter().map(|label| &self.names[*label]));
        let (suggestions, fields) =
            (near_misses(&field, labels.clone()), labels.take(LISTED).map(|label| format!("`{label}`")).collect());
        let [record] = self.print([record]);
        self.error(name.span, TypeProblem::MissingField { record, field, fields, suggestions })
    }
}
