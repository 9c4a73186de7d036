//! The type variables that a handle can decide, as a `Bag Rational` decides the `'a` of `Bag 'a`.
//!
//! This is the checker's unification and generalisation at run time, as in `boundary_variables.js`. Each call has fresh
//! variables, and so has each use of a handle, except for the variables that a callback or mutable state ties to one
//! type. A variable is decided at most once, and no value of it can exist before that.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use rustc_hash::FxHashMap;

use super::library::Library;
use super::plan::{Fields, Plan, PlanId, Scope, Type, Variable};
use crate::ir::{self, TypeId};
use crate::stack;
use crate::syntax::Symbol;
use crate::types::Base;

/// Calls can build a type of any size, so one [`Typing`] gives up after so many parts.
const MOST_PARTS: usize = 20_000;
pub const TOO_LARGE: &str = "has a type with too many parts";
/// How many levels of a type a message spells out, and how many parts of each.
const DEEPEST_SPELT: usize = 4;
const MOST_SPELT: usize = 8;

impl Type {
    /// The type of a value that crosses. A variable that no handle has decided stands for the host's own values from
    /// now on.
    pub fn decided(&self, library: &Library) -> &Self {
        match self.resolved() {
            Self::Open(variable) => variable.link.get_or_init(|| own(library, variable.has_equality.load(Relaxed))),
            known => known,
        }
    }
}

fn own(library: &Library, has_equality: bool) -> Type {
    Type::Of(library.plans.own[usize::from(has_equality)].ty, Scope::default())
}

impl Scope {
    /// Just what `ty` needs. Otherwise a handle would keep the scope of each call that has led to it.
    pub fn narrowed(&self, library: &Library, ty: TypeId) -> Self {
        match library.plans.variables(ty) {
            all if all.len() == self.types().len() => self.clone(),
            some => some.iter().map(|&index| (index, self.get(index).clone())).collect(),
        }
    }
}

impl Library {
    /// The type of a plan, unless that is only of a part of a value.
    pub(super) fn type_of(&self, plan: PlanId, scope: &Scope) -> Option<Type> {
        self.plans.type_of(plan).map(|ty| Typing::new(self).at(ty, scope))
    }

    /// The plan by which a value crosses, with its scope. That differs from `plan` if that is a variable.
    #[inline]
    pub(super) fn resolve<'s>(&self, plan: PlanId, scope: &'s Scope) -> (PlanId, &'s Scope) {
        let Plan::Variable(index) = self.plans[plan] else { return (plan, scope) };
        let Type::Of(ty, scope) = scope.get(index).decided(self) else { unreachable!("a row is no value") };
        (self.plans.of(*ty), scope)
    }
}

/// How a value of one type fits another, from best to worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    Same,
    /// It is laid out in another way, but a checked copy of it may do.
    Converted,
    Conflict,
}

/// One piece of work on types. A method gives `None` once that has met too many parts.
pub struct Typing<'l> {
    library: &'l Library,
    parts_left: usize,
}

impl<'l> Typing<'l> {
    pub fn new(library: &'l Library) -> Self {
        Self { library, parts_left: MOST_PARTS }
    }

    fn descend<T>(&mut self, work: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        self.parts_left = self.parts_left.checked_sub(1)?;
        stack::grow(|| work(self))
    }

    pub fn at(&self, id: TypeId, scope: &Scope) -> Type {
        match self.library.program().types[id] {
            ir::Type::Variable { index: index @ 1.., .. } => scope.get(index).clone(),
            _ => Type::Of(id, scope.narrowed(self.library, id)),
        }
    }

    fn layer(&self, ty: &Type) -> Option<&'l ir::Type> {
        if let Type::Of(id, _) = ty.resolved() { Some(&self.library.program().types[*id]) } else { None }
    }

    /// If it is the type of the host's own values: whether those can be compared.
    pub fn own_equality(&self, ty: &Type) -> Option<bool> {
        if let ir::Type::Variable { has_equality, .. } = self.layer(ty)? { Some(*has_equality) } else { None }
    }

    fn parts(&self, ty: &Type) -> Vec<Type> {
        match ty.resolved() {
            Type::Of(id, scope) => {
                self.library.program().types[*id].parts().into_iter().map(|part| self.at(part, scope)).collect()
            }
            Type::Open(_) => Vec::new(),
            Type::Row(row) => row.named.iter().map(|(_, field)| field).chain(&row.rest).cloned().collect(),
        }
    }

    /// All that a record or a row has. Its rest is undecided, or is the host's own.
    pub fn fields(&self, ty: &Type) -> Option<Fields> {
        let labels = |ty: &Type| match (ty.resolved(), self.layer(ty)) {
            (Type::Row(row), _) => Some(Vec::from_iter(row.named.iter().map(|(label, _)| *label))),
            (_, Some(ir::Type::Record { fields, .. })) => Some(fields.iter().map(|(label, _)| *label).collect()),
            _ => None,
        };
        let mut all = labels(ty).map(|_| Fields { named: Vec::new(), rest: Some(ty.clone()) })?;
        while let Some(labels) = all.rest.as_ref().and_then(labels) {
            let mut parts = self.parts(&all.rest.take()?).into_iter();
            all.named.extend(labels.into_iter().zip(&mut parts));
            all.rest = parts.next();
        }
        // The sort is stable, so a field hides those further out.
        all.named.sort_by_key(|(label, _)| &self.library.program().names[*label]);
        all.named.dedup_by_key(|(label, _)| *label);
        Some(all)
    }

    /// Calls `visit` for each variable of `ty` that is undecided.
    fn each_variable(&mut self, ty: &Type, visit: &mut impl FnMut(&Arc<Variable>)) -> Option<()> {
        self.descend(|this| match ty.resolved() {
            Type::Open(variable) => {
                visit(variable);
                Some(())
            }
            Type::Of(_, scope) => scope.types().iter().try_for_each(|(_, part)| this.each_variable(part, visit)),
            row => this.parts(row).iter().try_for_each(|part| this.each_variable(part, visit)),
        })
    }

    /// Makes all later uses agree on the variables of `ty`, since values of it can still come in.
    pub fn share(&mut self, ty: &Type) -> Option<()> {
        self.each_variable(ty, &mut |variable| variable.is_generic.store(false, Relaxed))
    }

    /// The scope for one use of a handle, with a fresh variable for each generic one.
    pub fn instantiate(&mut self, scope: &Scope) -> Option<Scope> {
        self.copy_scope(scope, &mut FxHashMap::default())
    }

    fn copy_scope(&mut self, scope: &Scope, fresh: &mut FxHashMap<*const Variable, Type>) -> Option<Scope> {
        scope.types().iter().map(|(index, ty)| Some((*index, self.copy(ty, fresh)?))).collect()
    }

    fn copy(&mut self, ty: &Type, fresh: &mut FxHashMap<*const Variable, Type>) -> Option<Type> {
        self.descend(|this| {
            Some(match ty.resolved() {
                Type::Open(variable) if variable.is_generic.load(Relaxed) => {
                    let new = || Type::fresh(variable.has_equality.load(Relaxed), true);
                    fresh.entry(Arc::as_ptr(variable)).or_insert_with(new).clone()
                }
                shared @ Type::Open(_) => shared.clone(),
                Type::Of(id, scope) => Type::Of(*id, this.copy_scope(scope, fresh)?),
                row @ Type::Row(_) => {
                    // A chain of rows becomes one, so that dropping it does not recurse.
                    let row = this.fields(row)?;
                    let named = row.named.iter().map(|(label, field)| Some((*label, this.copy(field, fresh)?)));
                    let named = named.collect::<Option<_>>()?;
                    let rest = if let Some(rest) = &row.rest { Some(this.copy(rest, fresh)?) } else { None };
                    Type::Row(Arc::new(Fields { named, rest }))
                }
            })
        })
    }

    /// 0 if `ty` has none of the host's own values; 2 if it has some that can be compared; and otherwise 1.
    pub fn foreignness(&mut self, ty: &Type) -> Option<u8> {
        let own = self.own_equality(ty).map_or(0, |has_equality| 1 + u8::from(has_equality));
        self.descend(|this| this.parts(ty).iter().try_fold(own, |most, part| Some(most.max(this.foreignness(part)?))))
    }

    /// Decides variables so that a value of the type `held` is one of the type `wanted`.
    pub fn unify(&mut self, wanted: &Type, held: &Type) -> Option<Fit> {
        self.descend(|this| match (wanted.resolved(), held.resolved()) {
            (Type::Open(a), Type::Open(b)) if Arc::ptr_eq(a, b) => Some(Fit::Same),
            (Type::Open(variable), other) | (other, Type::Open(variable)) => this.bind(variable, other),
            (Type::Of(a, left), Type::Of(b, right)) if a == b => {
                let mut pairs = left.types().iter().map(|(index, ty)| (ty, right.get(*index)));
                pairs.try_fold(Fit::Same, |worst, (a, b)| Some(worst.max(this.unify(a, b)?)))
            }
            (a, b) if this.own_equality(a).or(this.own_equality(b)).is_some() => Some(Fit::Converted),
            (a, b) if let (Some(a), Some(b)) = (this.fields(a), this.fields(b)) => this.unify_records(a, b),
            (a, b) => this.unify_parts(a, b),
        })
    }

    fn unify_parts(&mut self, wanted: &Type, held: &Type) -> Option<Fit> {
        use ir::Type::{Data, Function, List, Tuple};
        let is_number =
            |ty: &ir::Type| matches!(ty, ir::Type::Base(Base::Nat | Base::Int | Base::Float | Base::Rational));
        let are_alike = match self.layer(wanted).zip(self.layer(held)) {
            Some((a, b)) if is_number(a) && is_number(b) => return Some(Fit::Converted),
            Some((List(_), List(_))) => true,
            Some((Function { deferred: a, .. }, Function { deferred: b, .. })) => a == b,
            Some((Tuple(a), Tuple(b))) => a.len() == b.len(),
            Some((Data(a, _), Data(b, _))) => a == b,
            _ => false,
        };
        if !are_alike {
            return Some(Fit::Conflict);
        }
        let mut pairs = self.parts(wanted).into_iter().zip(self.parts(held));
        pairs.try_fold(Fit::Same, |worst, (a, b)| Some(worst.max(self.unify(&a, &b)?)))
    }

    /// The fields that only one record has must be in the other's row.
    fn unify_records(&mut self, wanted: Fields, held: Fields) -> Option<Fit> {
        let (mut fit, mut missing, mut extra) = (Fit::Same, Vec::new(), held.named);
        for (label, ty) in wanted.named {
            match extra.iter().position(|(own, _)| *own == label) {
                Some(position) => fit = fit.max(self.unify(&ty, &extra.remove(position).1)?),
                None => missing.push((label, ty)),
            }
        }
        let row = |named, rest| Type::Row(Arc::new(Fields { named, rest }));
        let rest = match (missing.is_empty(), extra.is_empty()) {
            (true, true) if wanted.rest.is_none() && held.rest.is_none() => return Some(fit),
            (true, true) => {
                let [a, b] = [wanted.rest, held.rest].map(|rest| rest.unwrap_or_else(|| row(Vec::new(), None)));
                return Some(fit.max(self.unify(&a, &b)?));
            }
            (true, false) => held.rest.clone(),
            (false, _) if held.rest.is_none() => return Some(Fit::Conflict),
            (false, true) => wanted.rest.clone(),
            (false, false) => {
                match (wanted.rest.as_ref().map(Type::resolved), held.rest.as_ref().map(Type::resolved)) {
                    (Some(Type::Open(a)), Some(Type::Open(b))) if Arc::ptr_eq(a, b) => return Some(Fit::Conflict),
                    (own, _) => own.map(|_| Type::fresh(false, true)),
                }
            }
        };
        if !extra.is_empty() {
            let Some(own) = &wanted.rest else { return Some(fit.max(Fit::Converted)) };
            fit = fit.max(self.unify(own, &row(extra, rest.clone()))?);
        }
        match held.rest.filter(|_| !missing.is_empty()) {
            Some(own) => Some(fit.max(self.unify(&row(missing, rest), &own)?)),
            None => Some(fit),
        }
    }

    fn bind(&mut self, variable: &Arc<Variable>, ty: &Type) -> Option<Fit> {
        let mut is_circular = false;
        self.each_variable(ty, &mut |other| is_circular |= Arc::ptr_eq(other, variable))?;
        let fit = if variable.has_equality.load(Relaxed) { self.require_equality(ty)? } else { Fit::Same };
        if is_circular || fit == Fit::Conflict {
            return Some(Fit::Conflict);
        }
        let link = if fit == Fit::Same { ty.clone() } else { own(self.library, true) };
        if !variable.is_generic.load(Relaxed) {
            self.share(&link)?;
        }
        variable.link.set(link).ok().map(|()| fit)
    }

    /// Whether values of `ty` can be compared as they are, or once the host's own are plain data. Its variables get
    /// equality.
    fn require_equality(&mut self, ty: &Type) -> Option<Fit> {
        let compared = match (ty.resolved(), self.layer(ty)) {
            (Type::Open(variable), _) => {
                variable.has_equality.store(true, Relaxed);
                return Some(Fit::Same);
            }
            (_, Some(ir::Type::Variable { has_equality: false, .. })) => return Some(Fit::Converted),
            (_, Some(ir::Type::Function { .. })) => None,
            (_, Some(ir::Type::Data(data, _))) => self.library.program().types[*data].name().compared_parameters(),
            _ => Some(&[][..]),
        };
        let Some(compared) = compared else { return Some(Fit::Conflict) };
        let mut parts =
            self.parts(ty).into_iter().enumerate().filter(|(index, _)| compared.get(*index) != Some(&false));
        self.descend(|this| {
            parts.try_fold(Fit::Same, |worst, (_, part)| Some(worst.max(this.require_equality(&part)?)))
        })
    }

    /// A type as a program would write it.
    pub fn spell(&self, ty: &Type, depth: usize) -> String {
        if depth > DEEPEST_SPELT {
            return "…".to_owned();
        }
        let (program, parts) = (self.library.program(), self.parts(ty));
        let variable = |has_equality| (if has_equality { "''a" } else { "'a" }).to_owned();
        let bracketed = |text: String| if depth == 0 { text } else { format!("({text})") };
        let joined = |separator| {
            Vec::from_iter(parts.iter().take(MOST_SPELT).map(|part| self.spell(part, depth + 1))).join(separator)
        };
        match (ty.resolved(), self.layer(ty)) {
            (Type::Open(open), _) => variable(open.has_equality.load(Relaxed)),
            (_, Some(ir::Type::Variable { has_equality, .. })) => variable(*has_equality),
            (_, Some(ir::Type::Base(base))) => format!("{base:?}"),
            (_, Some(ir::Type::List(_))) => bracketed(format!("List {}", joined(""))),
            (_, Some(ir::Type::Function { .. })) => bracketed(joined(" -> ")),
            (_, Some(ir::Type::Tuple(_))) => format!("({})", joined(", ")),
            (_, Some(ir::Type::Data(data, _))) if parts.is_empty() => program.types[*data].name().name.to_string(),
            (_, Some(ir::Type::Data(data, _))) => {
                bracketed(format!("{} {}", program.types[*data].name().name, joined(" ")))
            }
            (_, Some(ir::Type::Record { .. }) | None) => {
                let Fields { named, rest } = self.fields(ty).unwrap_or_default();
                let field =
                    |(label, ty): &(Symbol, _)| format!("{}: {}", &program.names[*label], self.spell(ty, depth + 1));
                let more = (rest.is_some() || named.len() > MOST_SPELT).then(|| "…".to_owned());
                format!("{{{}}}", Vec::from_iter(named.iter().take(MOST_SPELT).map(field).chain(more)).join(", "))
            }
        }
    }
}
