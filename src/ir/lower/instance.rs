//! Definitions that are lowered only when a use needs them, once for each of the uses' types.
//!
//! A generic function is one, since its code depends on those types. So is each definition of the
//! library, whose size then costs a program nothing. Neither has an effect, so each instance can be
//! added at the place of the definition, however late it is asked for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Binding, Lowerer};
use crate::arena::id;
use crate::ir::builder::Slot;
use crate::ir::{Atom, FileId, SiteId, Type, TypeId};
use crate::number::Domains;
use crate::stack;
use crate::syntax::{ExprId, LetId, PatternId};
use crate::types::TypeArgument;

id!(pub TemplateId);

/// The type that each constrained variable stands for, by the variable's identity. One that is left
/// out has its default.
pub type Substitution = Rc<[(usize, TypeId)]>;

pub struct Template {
    file: FileId,
    definition: LetId,
    slot: Slot,
    /// The substitution of the enclosing instance, if the definition is local to a generic function.
    outer: Substitution,
    /// What the names of the definition stand for, at each of its own substitutions.
    instances: FxHashMap<Substitution, Box<[Binding]>>,
}

impl Lowerer<'_> {
    fn binders_of(&self, definition: LetId) -> Vec<PatternId> {
        self.tree[definition].bindings.iter().flat_map(|binding| self.tree.binders(binding.target)).collect()
    }

    pub(super) fn declare_template(&mut self, definition: LetId) {
        let (slot, outer) = (self.builder().reserve(), self.substitution.clone());
        let template = Template { file: self.file, definition, slot, outer, instances: FxHashMap::default() };
        let template = self.shared.templates.push(template);
        for (index, binder) in self.binders_of(definition).into_iter().enumerate() {
            self.set_binding(binder, Binding::Template(template, index));
        }
    }

    /// The types that `expr` uses a generic function at.
    pub(super) fn substitution_at(&mut self, expr: ExprId) -> Substitution {
        let mut types = Vec::new();
        for &TypeArgument { variable, domains, ty } in self.module.type_arguments(expr) {
            // Code is derived from the whole of a `data` type.
            if domains == Domains::NONE {
                types.push((variable, self.type_of(ty)));
                continue;
            }
            let ty = self.outermost_type(ty);
            match self.program().types.domain(ty) {
                domain if domain == domains.first() => {}
                Some(_) => types.push((variable, ty)),
                // One instance serves all the other types that are `ordered`.
                None => types.push((variable, self.program().types.intern(Type::ANY))),
            }
        }
        types.sort_unstable();
        types.into()
    }

    /// The name at `index` in the instance of a template that the code at `site` needs.
    pub(super) fn instance(&mut self, id: TemplateId, index: usize, types: Substitution, site: SiteId) -> Binding {
        let template = &self.shared.templates[id];
        if let Some(bindings) = template.instances.get(&types) {
            return bindings[index];
        }
        let (file, definition, slot) = (template.file, template.definition, template.slot);
        let substitution = template.outer.iter().chain(&*types).copied().collect();
        let user_site = self.blamed(site);
        if !self.shared.has_room(user_site.unwrap_or(site)) {
            return Binding::Value(Atom::Unit);
        }
        let (module, opened) = (self.program().modules[file].clone(), self.builder().open());
        let mut lowerer = Lowerer { substitution, user_site, ..Lowerer::new(self.shared, &module, file) };
        user_site.into_iter().for_each(|site| lowerer.note_declared_extra(site));
        stack::grow(|| lowerer.lower_definition(definition));
        let binders = lowerer.binders_of(definition).into_iter().enumerate();
        let bindings: Box<[Binding]> = binders
            .map(|(index, binder)| {
                std::mem::replace(&mut self.shared.bindings[file][binder], Binding::Template(id, index))
            })
            .collect();
        self.builder().move_to(slot, opened);
        self.shared.templates[id].instances.entry(types).or_insert(bindings)[index]
    }
}
