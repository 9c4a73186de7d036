//! Functions of the library that fail at their caller's position.
//!
//! Built code has no list of calls, so a failure in the library could not name the user's code. The library
//! writes `let f = primitive.or_fail g` instead, where `g` gives a `Result` whose reason is a message. Each use of
//! `f` then calls `g`, and fails right there on an `Err`. With `primitive.or_fail_numbered`, `g` first takes a
//! number that is different for each use, under which it can keep what it has worked out.

use smallvec::smallvec;

use super::{Binding, Lowerer};
use crate::ir::builder::Builder;
use crate::ir::{Atom, Atoms, Case, Exit, OpKind, Part, Representation, SiteId, TagId};
use crate::syntax::{Expr, ExprId};
use crate::types::{Resolution, TypeHandle};

#[derive(Clone, Copy)]
pub struct Fallible {
    function: Atom,
    is_numbered: bool,
    /// How many arguments the caller gives.
    pub arity: usize,
    /// The constructor `Ok`.
    success: TagId,
}

impl Lowerer<'_> {
    /// What `expr` stands for, if it is `primitive.or_fail g` or `primitive.or_fail_numbered g`.
    pub(super) fn fallible(&mut self, expr: ExprId) -> Option<Fallible> {
        let module = self.module;
        let Expr::Apply { function: primitive, argument } = self.tree[expr] else { return None };
        let (Expr::Field { name, .. }, Resolution::Primitive) =
            (&self.tree[primitive], module.facts.resolutions[primitive])
        else {
            return None;
        };
        let is_numbered = match &self.tree[name.symbol] {
            "or_fail" => false,
            "or_fail_numbered" => true,
            _ => return None,
        };
        let Binding::Value(function) = self.binding(argument)? else { return None };
        self.fallible_function(function, module.expr_type(argument), is_numbered)
    }

    /// `function`, whose type is `ty`, if it is a known function that gives a `Result`.
    pub(super) fn fallible_function(&mut self, function: Atom, ty: TypeHandle, is_numbered: bool) -> Option<Fallible> {
        let parameters = self.builder().arity(function)?;
        let result = (0..parameters).try_fold(ty, |ty, _| Some(self.module.arrow(ty)?[1]))?;
        let Representation::Data(success) = self.representation(result) else { return None };
        Some(Fallible { function, is_numbered, arity: parameters - usize::from(is_numbered), success })
    }

    pub(super) fn call_fallible(&mut self, callee: Fallible, arguments: &[Atom], site: SiteId) -> Atom {
        let mut all = Atoms::from_slice(arguments);
        if callee.is_numbered {
            all.insert(0, Atom::Whole(self.shared.numbered_calls.into()));
            self.shared.numbered_calls += 1;
        }
        let result = self.builder().apply(callee.function, &all, site);
        let content = |lowerer: &mut Self, representation| {
            lowerer.builder().emit_as(representation, OpKind::Project(Part::Argument(0)), smallvec![result], site)
        };
        self.join(|lowerer, target| {
            let body = lowerer.block(|lowerer| Builder::deliver(content(lowerer, Representation::Unknown), target));
            let default = lowerer.block(|lowerer| Exit::Fail {
                operands: smallvec![content(lowerer, Representation::String)],
                is_stop: false,
                site,
            });
            let cases = vec![Case { values: smallvec![Atom::Tag(callee.success)], body }];
            Exit::Switch { subject: result, cases, default, site }
        })
    }
}
