//! The helpers that show and compare any value know nothing of dictionaries, arrays and dates, so that a
//! program without those is free of them. A program with them passes the helpers that do.

use super::Translator;
use super::recipe::{Step, first_step};
use crate::emit::js::tree::{Expr, Property};
use crate::ir::{Atom, Form, Forms, Layout, Op, OpKind, Stmt};
use crate::types::BuiltIn;

/// Which of those types a program can have values of as it runs.
#[derive(Clone, Copy)]
pub struct Collections {
    /// Sets count, since each holds a dictionary.
    dictionaries: bool,
    arrays: bool,
    dates: bool,
    /// Whether a caller can pass objects of its own under a type variable.
    foreign: bool,
}

impl Collections {
    pub fn of(forms: Forms) -> Self {
        let program = forms.program;
        let mut exported = forms.within(program.exports.iter().map(|(_, export)| export.ty));
        let foreign = exported.any(|ty| matches!(forms.of(ty), Form::Variable { has_equality: false, .. }));
        let mut found = Self { dictionaries: false, arrays: false, dates: false, foreign };
        for form in program.exports.iter().flat_map(|(_, export)| forms.crossing(export.ty)) {
            found.dictionaries |= matches!(form, Form::Dict { .. } | Form::Set(_));
            found.arrays |= matches!(form, Form::Array(_));
        }
        // Every other dictionary grows from the empty one.
        let is_empty_dict =
            |atom| matches!(atom, Atom::Tag(tag) if program.data_of(tag).built_in() == Some(BuiltIn::Dict));
        let makes_array = |stmt: &Stmt| match stmt {
            Stmt::Let(_, Op { kind: OpKind::Primitive(one), .. }) => matches!(first_step(*one), Step::NewArray(_)),
            _ => false,
        };
        let date = program.types.built_in(BuiltIn::Date).map(|data| OpKind::Make(Layout::Constructor(data.first_tag)));
        let makes_date = |stmt: &Stmt| matches!(stmt, Stmt::Let(_, op) if Some(op.kind) == date);
        for (_, block) in program.each_block() {
            found.dictionaries |= program[block].operands().any(is_empty_dict);
            found.arrays |= program[block].stmts.iter().any(makes_array);
            found.dates |= program[block].stmts.iter().any(makes_date);
        }
        found
    }
}

impl Translator<'_> {
    /// The further argument of `$show`, if it needs one.
    pub(super) fn collection_writers(&mut self) -> Option<Expr> {
        let Collections { dictionaries, arrays, dates, foreign } = self.collections;
        let names = [
            dictionaries.then_some("$dictWriter"),
            arrays.then_some("$arrayWriter"),
            dates.then_some("$dateWriter"),
            foreign.then_some("$foreignWriter"),
        ];
        let writers: Vec<Expr> = names.into_iter().flatten().map(|name| self.helper(name)).collect();
        (!writers.is_empty()).then_some(Expr::Array(writers))
    }

    /// The further argument of `$equal`, if it needs one.
    pub(super) fn dict_equality(&mut self) -> Option<Expr> {
        self.collections.dictionaries.then(|| self.helper("$equalDicts"))
    }

    /// The field of the order table by which `$compare` knows dictionaries, if it needs one.
    pub(super) fn dict_order(&mut self) -> Option<Property> {
        self.collections.dictionaries.then(|| {
            let fields = [("has", "$isDict"), ("pair", "$pairEntries")];
            let fields = fields.map(|(key, name)| Property::Field(key.into(), self.helper(name)));
            Property::Field("$dicts".into(), Expr::Object(fields.into()))
        })
    }
}
