//! Definitions and functions. Leading lambdas join a function's parameters, since nothing can
//! happen between them.

use smallvec::smallvec;

use super::call::Builtin;
use super::{Binding, Lowerer};
use crate::ir::builder::Target;
use crate::ir::{Atom, Exit, FunctionId, Representation, SiteId, Stmt, Var, Vars};
use crate::stack;
use crate::syntax::{self, Expr, ExprId, LetId, PatternId};
use crate::types::Node;

/// A function with more parameters returns a function that takes the rest. JavaScript engines
/// limit how many one function can have.
const MOST_PARAMETERS: usize = 1000;

/// A function whose variable is known, and whose body is still to be lowered.
struct Declared {
    function: FunctionId,
    /// The parameters, which may be more than the function's own.
    vars: Vec<Var>,
    patterns: Vec<PatternId>,
    body: ExprId,
}

impl Lowerer<'_> {
    pub(super) fn lower_let(&mut self, id: LetId) {
        if self.module.facts.generic_lets.contains(&id) { self.declare_template(id) } else { self.lower_definition(id) }
    }

    pub(super) fn lower_definition(&mut self, id: LetId) {
        let definition = &self.tree[id];
        if !definition.recursive {
            return self.lower_binding(&definition.bindings[0]);
        }
        let vars: Vars = definition.bindings.iter().map(|binding| self.var_for(binding.target)).collect();
        let mut declared = Vec::new();
        for (binding, &var) in definition.bindings.iter().zip(&vars) {
            self.set_binding(binding.target, Binding::Value(Atom::Var(var)));
            declared.push(self.declare(var, Some(binding.target), &binding.parameters, binding.value));
        }
        declared.into_iter().for_each(|declared| self.define(declared));
        self.builder().push(Stmt::Functions { vars, recursive: true });
    }

    fn lower_binding(&mut self, binding: &syntax::Binding) {
        let (binder, bare_value) = (self.tree.sole_binder(binding.target), self.tree.unbracketed(binding.value));
        let Some(binder) = binder else {
            let value = self.value(binding.value);
            return self.destructure(binding.target, value);
        };
        let bound = if self.tree.is_deferred(binding.target) {
            let thunk = self.thunk(binding.value);
            self.give_name(thunk, binder);
            Binding::Thunk(thunk)
        } else if !binding.parameters.is_empty() || matches!(self.tree[bare_value], Expr::Lambda { .. }) {
            Binding::Value(self.lambda(Some(binder), &binding.parameters, binding.value))
        } else if let Some(builtin @ Binding::Builtin(_)) = self.binding(bare_value)
            && !self.orders_any_type(builtin, binder)
        {
            builtin
        } else if let Some(fallible) = self.fallible(bare_value) {
            Binding::Builtin(Builtin::Fallible(fallible))
        } else {
            let value = self.value(binding.value);
            return self.bind(binder, value);
        };
        self.set_binding(binder, bound);
    }

    /// Whether `binding` is `<` or its like at a variable such as `''a`. That is the order of `compare` at every use,
    /// so it cannot be chosen again from the type there.
    fn orders_any_type(&self, binding: Binding, binder: PatternId) -> bool {
        let orders = match binding {
            Binding::Builtin(Builtin::Operator(operator)) => operator.comparison().is_some(),
            other => matches!(other, Binding::Builtin(Builtin::Pick(_))),
        };
        let operand = || self.module.outline(self.module.arrow(self.module.pattern_type(binder))?[0]);
        orders && matches!(operand(), Some(Node::Variable(variable)) if variable.constraint().is_none())
    }

    pub(super) fn lambda(&mut self, name: Option<PatternId>, parameters: &[PatternId], body: ExprId) -> Atom {
        let symbol = name.map(|binder| self.binder_name(binder));
        let var = self.program().new_var(symbol, Representation::Function);
        let declared = self.declare(var, name, parameters, body);
        self.define(declared);
        self.builder().push(Stmt::Functions { vars: smallvec![var], recursive: false });
        Atom::Var(var)
    }

    fn declare(&mut self, var: Var, name: Option<PatternId>, parameters: &[PatternId], value: ExprId) -> Declared {
        let (patterns, body) = self.tree.gather_parameters(parameters, value);
        let vars: Vec<Var> = patterns.iter().map(|&pattern| self.var_for(pattern)).collect();
        let site = self.site_at(name.map_or(self.tree.span(value), |name| self.tree.span(name)));
        let function = self.builder().declare(var, Vars::from_slice(&vars[..vars.len().min(MOST_PARAMETERS)]), site);
        Declared { function, vars, patterns, body }
    }

    fn define(&mut self, Declared { function, vars, patterns, body }: Declared) {
        self.define_curried(function, &vars, |lowerer| {
            for (&pattern, &var) in patterns.iter().zip(&vars) {
                match lowerer.tree.sole_binder(pattern).filter(|_| lowerer.tree.is_deferred(pattern)) {
                    Some(binder) => lowerer.set_binding(binder, Binding::Thunk(Atom::Var(var))),
                    None => lowerer.destructure(pattern, Atom::Var(var)),
                }
            }
            lowerer.tail(body, Target::Return)
        });
    }

    /// Gives `function` its body, behind further functions if it does not take all of `parameters`.
    fn define_curried(&mut self, function: FunctionId, parameters: &[Var], body: impl FnOnce(&mut Self) -> Exit) {
        let site = self.program()[function].site;
        let mut functions = vec![(function, None, self.builder().open())];
        for chunk in parameters.chunks(MOST_PARAMETERS).skip(1) {
            let var = self.program().new_var(None, Representation::Function);
            functions.push((
                self.builder().declare(var, Vars::from_slice(chunk), site),
                Some(var),
                self.builder().open(),
            ));
        }
        let mut exit = stack::grow(|| body(self));
        for (function, var, opened) in functions.into_iter().rev() {
            self.builder().define(function, opened, std::mem::take(&mut exit));
            if let Some(var) = var {
                self.builder().push(Stmt::Functions { vars: smallvec![var], recursive: false });
                exit = Exit::Return(Atom::Var(var));
            }
        }
    }

    /// A function that the source does not spell out.
    pub(super) fn synthetic(&mut self, parameters: &[Var], site: SiteId, body: impl FnOnce(&mut Self) -> Exit) -> Atom {
        let var = self.program().new_var(None, Representation::Function);
        let function =
            self.builder().declare(var, Vars::from_slice(&parameters[..parameters.len().min(MOST_PARAMETERS)]), site);
        self.define_curried(function, parameters, body);
        self.builder().push(Stmt::Functions { vars: smallvec![var], recursive: false });
        Atom::Var(var)
    }

    /// A function that evaluates `expr` each time that it is given `()`.
    pub(super) fn thunk(&mut self, expr: ExprId) -> Atom {
        if let Some(Binding::Thunk(already)) = self.binding(self.tree.unbracketed(expr)) {
            return already;
        }
        let (unit, site) = (self.program().new_var(None, Representation::Unit), self.site(expr));
        let thunk = self.synthetic(&[unit], site, |lowerer| lowerer.tail(expr, Target::Return));
        if let Some(function) = self.program().known_function(thunk) {
            self.program()[function].is_thunk = true;
        }
        thunk
    }
}
