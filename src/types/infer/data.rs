//! Uses of `data`, and the conversions that give a type another outside form.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use super::Checker;
use super::expectation::Because;
use super::meaning::TypeMeaning;
use crate::diagnostic::{BadConversion, NotData, TypeProblem};
use crate::source::Span;
use crate::syntax::{Binding, Conversion, Qualified, Symbol};
use crate::types::generalize::Generalize;
use crate::types::outside::Occurrence;
use crate::types::store::{Level, Marks, Shape, Type};
use crate::types::{BuiltIn, Resolution, TypeName};

/// One use of a function that is generic in `data`. `place` is an occurrence of the variable in the function's type,
/// with the type that this use puts there.
#[derive(Clone, Copy)]
pub struct DataUse {
    span: Span,
    place: Occurrence,
}

/// The first use that gives values of a variable which nothing has decided, and the first that takes them.
#[derive(Default)]
struct Undecided {
    giver: Option<DataUse>,
    taker: Option<DataUse>,
    is_row: bool,
}

impl Checker<'_> {
    /// Notes the `data` variables of `generic`, which has just been instantiated for the name at `span`.
    pub(super) fn note_data_use(&mut self, generic: Type, span: Span) {
        if !self.store.instantiated.iter().any(|&(variable, _)| self.store.info[variable].marks.data) {
            return;
        }
        self.store.data_uses.latest = span;
        let whole = Occurrence { ty: generic, is_given: true, is_row: false };
        for place in self.store.occurrences(whole, Level::GENERIC, &mut FxHashSet::default()) {
            let copy = self.store.instantiated.iter().find(|(variable, _)| *variable == place.ty);
            self.data_uses.extend(copy.map(|&(_, ty)| DataUse { span, place: Occurrence { ty, ..place } }));
        }
    }

    /// The `data` variables that are left in the types of these `uses`: those that are generic, or else the others.
    fn undecided(&mut self, uses: &[DataUse], are_generic: bool) -> IndexMap<Type, Undecided> {
        let (mut variables, mut seen) = (IndexMap::<Type, Undecided>::new(), FxHashSet::default());
        for &one in uses {
            for found in self.store.occurrences(one.place, Level::TOP, &mut seen) {
                let info = self.store.info[found.ty];
                if info.marks.data && (info.level == Level::GENERIC) == are_generic {
                    let variable = variables.entry(found.ty).or_default();
                    if found.is_given { &mut variable.giver } else { &mut variable.taker }.get_or_insert(one);
                    variable.is_row |= found.is_row;
                }
            }
        }
        variables
    }

    fn report_undecided(&mut self, Undecided { giver, taker, is_row }: Undecided) {
        if let Some(first) = giver.or(taker).filter(|_| self.mistakes() == self.context.mistakes_before_top) {
            let encoded = giver.and(taker).filter(|_| is_row).map(|taker| taker.span);
            let [found] = self.print([first.place.ty]);
            self.error(first.span, TypeProblem::UndecidedData { found, encoded });
        }
    }

    /// The functions of a `let rec` share their variables. So one may be generic through the type of one function,
    /// while a function whose type lacks it decodes it, or calls the first. No caller of that could decide it.
    pub(super) fn check_group_data(&mut self, bindings: &[Binding], first_use: usize) {
        let (tree, uses) = (self.tree, self.data_uses[first_use..].to_vec());
        let mut variables = self.undecided(&uses, true);
        variables.retain(|_, variable| variable.giver.is_some() && (!variable.is_row || variable.taker.is_some()));
        for (ty, variable) in variables {
            let has_it = |binding: &&Binding| {
                let whole = Occurrence { ty: self.facts.pattern_types[binding.target], is_given: true, is_row: false };
                self.store.occurrences(whole, Level::GENERIC, &mut FxHashSet::default()).iter().any(|own| own.ty == ty)
            };
            let (generic, others): (Vec<_>, Vec<_>) = bindings.iter().partition(has_it);
            let needs_it = |(expr, _)| {
                let is_generic = |binding: &&Binding| self.facts.resolutions[expr] == Resolution::Local(binding.target);
                generic.iter().any(is_generic) || variable.giver.is_some_and(|giver| giver.span == tree.span(expr))
            };
            // If no function has it, it is that of a local function.
            if !generic.is_empty() && others.iter().any(|binding| tree.exprs_of(tree.span(binding.value)).any(needs_it))
            {
                return self.report_undecided(variable);
            }
        }
    }

    /// Ends a top-level item. Of the `data` variables that are still undecided, one that is only passed in has no
    /// values, the rest of a record that is only decoded is empty, and any other is an error.
    pub(super) fn settle_data(&mut self) {
        let uses = std::mem::take(&mut self.data_uses);
        for (ty, variable) in self.undecided(&uses, false) {
            match (variable.giver, variable.taker) {
                _ if !matches!(self.store.shape(ty), Shape::Variable) => {}
                // One at the top level is in the type of a `var` or a definition, which a later item could decide.
                (None, _) if self.store.level(ty) > Level::TOP => {}
                (Some(_), None) if variable.is_row => self.store.link(ty, Type::NO_FIELDS),
                _ => {
                    self.report_undecided(variable);
                    self.store.link(ty, Type::ERROR);
                }
            }
        }
    }

    pub(super) fn check_conversion(&mut self, conversion: &Conversion, item: Span) {
        let name = self.converted_type(conversion);
        let inside = name.as_ref().map_or(Type::ERROR, |name| self.store.data(name, &[]));
        let outside = self.declared_type(conversion.outside, conversion.name);
        let rigids = self.owning(self.mentions.of_item(item), |checker| {
            let (found, sample) = (checker.infer(conversion.functions), checker.names.intern("sample"));
            let is_record = matches!(checker.store.shape(found), Shape::Record { .. });
            let has_sample = is_record && checker.store.field(found, sample).is_ok();
            checker.facts.sampling_conversions.extend(has_sample.then_some(conversion.functions));
            let expected = checker.conversion_functions(inside, outside, has_sample.then_some(sample));
            let span = checker.tree.span(conversion.functions);
            checker.expect(span, expected, found, Because::Annotation(conversion.outside));
        });
        self.confirm_general(&rigids, Generalize::AllButConstrainedOrImperative);
        // An entry that the REPL has withdrawn never gave its functions.
        let Some(name) = name.filter(|_| self.file.withdrawal_at(item.start).is_none()) else { return };
        let earlier_use = self.store.data_uses.declared.get(&Arc::as_ptr(&name).addr());
        let problem = match (name.conversion.get(), earlier_use) {
            (Some(&first), _) => Some(BadConversion::Again { first }),
            (None, Some(&used)) => Some(BadConversion::AfterUse { used }),
            (None, None) => None,
        };
        if let Some(problem) = problem {
            self.error(conversion.name.span, TypeProblem::BadConversion(problem));
            return;
        }
        _ = name.conversion.set(conversion.name.span);
        self.check_outside_form(&name, outside, self.tree.span(conversion.outside));
        let outside = self.store.export_as_written(outside, &self.names);
        self.facts.conversions.insert(conversion.functions, (name, outside));
    }

    /// The type that a conversion is for, if it can have one.
    fn converted_type(&mut self, conversion: &Conversion) -> Option<Arc<TypeName>> {
        let problem = match self.lookup_type(Qualified { module: None, name: conversion.name }, None) {
            TypeMeaning::Broken => return None,
            TypeMeaning::Data(name) if Arc::ptr_eq(&name.file, self.file) => {
                if name.arity == 0 && conversion.parameters.is_empty() {
                    return Some(name);
                }
                BadConversion::HasParameters
            }
            _ => BadConversion::NotDeclaredHere,
        };
        self.error(conversion.name.span, TypeProblem::BadConversion(problem));
        None
    }

    /// `{read: Outside -> Result Inside String, write: Inside -> Outside}`, perhaps with `sample: Unit -> Inside`.
    fn conversion_functions(&mut self, inside: Type, outside: Type, sample: Option<Symbol>) -> Type {
        let [result, read, write] = ["Result", "read", "write"].map(|word| self.names.intern(word));
        let Some(TypeMeaning::Data(result)) = self.import_type(self.open[0], result) else { return Type::ERROR };
        let outcome = self.store.data(&result, &[inside, Type::STRING]);
        let (reader, writer) =
            (self.store.function(outside, false, outcome), self.store.function(inside, false, outside));
        let mut fields = vec![(read, reader), (write, writer)];
        fields.extend(sample.map(|sample| (sample, self.store.function(Type::UNIT, false, inside))));
        self.store.record(fields, Type::NO_FIELDS)
    }

    /// The outside form of `name` must be `data` for every module.
    fn check_outside_form(&mut self, name: &Arc<TypeName>, outside: Type, span: Span) {
        self.store.data_uses.latest = span;
        let data = self.store.variable(self.level, Marks { data: true, equality: true, imperative: false });
        if !self.expect(span, data, outside, Because::Matched(None)) {
            return;
        }
        let mut content = self.store.shape(outside);
        while matches!(content, Shape::Data(id, _) if self.store.name(id).built_in == Some(BuiltIn::Option)) {
            content = self.store.shape(self.store.parts_of(content)[0]);
        }
        let problem = match (content, self.store.obstacle_for_hosts(outside)) {
            (Shape::Data(id, _), _) if Arc::ptr_eq(self.store.name(id), name) => BadConversion::Circular,
            (_, Some(NotData::Opaque { name })) => BadConversion::HoldsOpaque { name },
            _ => return,
        };
        self.error(span, TypeProblem::BadConversion(problem));
    }
}
