//! `assert` and `test`.

use std::sync::Arc;

use smallvec::smallvec;

use super::Lowerer;
use crate::ir::builder::Builder;
use crate::ir::{Atom, Atoms, Exit, OpKind, Primitive, SiteId};
use crate::syntax::{Expr, ExprId, Item, ItemKind, Operator};
use crate::types::{Module, Resolution};

/// The name of the library's function that `expr` names.
fn library_name(module: &Module, expr: ExprId) -> Option<&str> {
    let Resolution::Imported(dependency, binder) = module.facts.resolutions[expr] else { return None };
    let home = &module.dependencies[dependency];
    home.file.is_library.then(|| home.tree.binder_name(binder))
}

fn is_test(module: &Module, expr: ExprId) -> bool {
    matches!(library_name(module, expr), Some("test" | "property"))
}

/// Whether `item` is `test "name" body` or `property "name" λx. body`, which can be left out whole.
pub fn is_plain_test(module: &Module, item: &Item) -> bool {
    let (ItemKind::Expr(expr), tree) = (&item.kind, &module.tree) else { return false };
    let Expr::Apply { function: partial, argument: body } = tree[*expr] else { return false };
    let Expr::Apply { function, argument: name } = tree[partial] else { return false };
    matches!(
        (library_name(module, function), &tree[name], &tree[tree.unbracketed(body)]),
        (Some("test"), Expr::String(_), _) | (Some("property"), Expr::String(_), Expr::Lambda { .. })
    )
}

/// Whether running `main` could meet a test of its own, perhaps by calling a function of an import.
pub fn may_have_tests(main: &Arc<Module>) -> bool {
    main.with_dependencies().into_iter().filter(|module| !module.file.is_library).any(|module| {
        let mentions = module.tree.exprs.iter().filter(|(expr, _)| is_test(module, *expr)).count();
        let plain = module.tree.items.iter().filter(|item| is_plain_test(module, item)).count();
        mentions > if Arc::ptr_eq(module, main) { 0 } else { plain }
    })
}

impl Lowerer<'_> {
    /// `assert argument`, if the argument is a comparison, whose two sides a failure shows.
    pub(super) fn assert_comparison(&mut self, argument: ExprId, site: SiteId) -> Option<Atom> {
        let comparison = self.tree.unbracketed(argument);
        let Expr::Binary { operator, left, right } = self.tree[comparison] else { return None };
        if !matches!(operator, Operator::Equal | Operator::NotEqual) && operator.comparison().is_none() {
            return None;
        }
        let sides = [left, right].map(|side| self.value(side));
        let own_site = self.site(comparison);
        let holds = self.operate(operator, self.module.expr_type(left), sides, own_site);
        Some(self.assert(holds, Atoms::from(sides), site))
    }

    pub(super) fn assert(&mut self, holds: Atom, sides: Atoms, site: SiteId) -> Atom {
        self.join(|lowerer, target| {
            let onward = lowerer.block(|_| Builder::deliver(Atom::Unit, target));
            Exit::branch(holds, onward, lowerer.block(|_| Exit::Fail { operands: sides, is_stop: false, site }), site)
        });
        Atom::Unit
    }

    /// Tests are off while the imports run, since each has its own turn.
    pub(super) fn test(&mut self, name: Atom, body: Atom, site: SiteId) -> Atom {
        let Some(cell) = self.shared.are_tests_on else { return Atom::Unit };
        let are_on = self.builder().emit(OpKind::Read, smallvec![cell], site);
        self.join(|lowerer, target| {
            let run = lowerer.block(|lowerer| {
                let body = lowerer.for_each_case(name, body, site);
                lowerer.builder().primitive(Primitive::RunTest, &[name, body], site);
                Builder::deliver(Atom::Unit, target)
            });
            Exit::branch(are_on, run, lowerer.block(|_| Builder::deliver(Atom::Unit, target)), site)
        });
        Atom::Unit
    }
}
