//! `primitive.reader`, `primitive.writer` and `primitive.sampler`, and the conversions that their code calls.
//!
//! Derived code stands with the library, before any conversion of the user's. So it reaches each function of a
//! conversion through a cell, which the conversion's item fills. Nothing can use the type as `data` before that.

use std::sync::Arc;

use smallvec::smallvec;

use super::{Binding, Lowerer};
use crate::ir::builder::{Builder, Slot};
use crate::ir::derive::{Combinators, Direction, derive};
use crate::ir::{
    Atom, Atoms, Boundary, DataId, FileId, Form, Forms, Offer, OpKind, Part, Representation, SiteId, Type, TypeId,
};
use crate::syntax::{ExprId, ItemKind, PatternId};
use crate::types::Module;

pub struct Conversion {
    file: FileId,
    /// The place just after the conversion's item.
    slot: Slot,
    /// The expression after `with`.
    source: ExprId,
    /// The record of its functions. That of the library is lowered only when it is needed.
    functions: Option<Atom>,
    /// For reading, writing and sampling, once derived code needs them.
    cells: [Option<Atom>; 3],
    has_sample: bool,
    /// Whether the host has been given its functions.
    is_exposed: bool,
}

impl Lowerer<'_> {
    /// The type that `data` stands for in this instance.
    pub(super) fn instance_data(&mut self) -> TypeId {
        let any = self.program().types.intern(Type::ANY);
        self.substitution.first().map_or(any, |&(_, ty)| ty)
    }

    /// The top-level function of this name, and its binder. If it is generic in `data`, it is the instance for `ty`.
    pub(super) fn top_level_function(&mut self, name: &str, ty: TypeId) -> Option<(Atom, PatternId)> {
        let tree = self.tree;
        let definitions = tree.items.iter().filter_map(|item| match item.kind {
            ItemKind::Let(definition) => Some(&tree[definition].bindings),
            _ => None,
        });
        let mut binders = definitions.flatten().filter_map(|binding| tree.sole_binder(binding.target));
        let binder = binders.find(|&binder| tree.binder_name(binder) == name)?;
        let Binding::Template(template, index) = self.shared.bindings[self.file][binder] else { return None };
        let types = self.module.type_of_pattern(binder).data_variables().map(|variable| (variable, ty)).collect();
        let site = self.site_at(tree.span(binder));
        let binding = self.instance(template, index, types, site);
        Some((self.held_value(binding, binder, site), binder))
    }

    /// The function that `primitive.reader` or one of its like at `expr` is, for the `data` of this instance.
    pub(super) fn codec(&mut self, direction: Direction, expr: ExprId) -> Atom {
        let (ty, site) = (self.instance_data(), self.site(expr));
        let key = (self.file, direction);
        let mut derived = self.shared.codecs.remove(&key).unwrap_or_default();
        let function = derive(self, &mut derived, direction, ty, site);
        self.shared.codecs.insert(key, derived);
        function
    }

    /// Notes the conversion whose `functions` are the value of the expression `source`.
    pub(super) fn declare_conversion(&mut self, source: ExprId, functions: Option<Atom>) {
        let Some((name, _)) = self.module.facts.conversions.get(&source) else { return };
        let (data, slot) = (self.program().types.data_id(name), self.builder().reserve());
        let has_sample = self.module.facts.sampling_conversions.contains(&source);
        let conversion =
            Conversion { file: self.file, slot, source, functions, cells: [None; 3], has_sample, is_exposed: false };
        self.shared.conversions.insert(data, conversion);
    }

    /// Emits `operation` just after the item of a conversion, with its functions for these `directions` as further operands.
    fn after_conversion(&mut self, data: DataId, operation: OpKind, mut operands: Atoms, directions: &[Direction]) {
        let Conversion { file, slot, source, functions, .. } = self.shared.conversions[&data];
        let (module, opened, user_site) = (self.program().modules[file].clone(), self.builder().open(), self.user_site);
        let mut home = Lowerer { user_site, ..Lowerer::new(self.shared, &module, file) };
        let (functions, site) = (functions.unwrap_or_else(|| home.value(source)), home.site(source));
        self.shared.conversions.entry(data).and_modify(|conversion| conversion.functions = Some(functions));
        for direction in directions {
            let field = OpKind::Project(Part::Field(self.program().names.intern(direction.verb())));
            operands.push(self.builder().emit_as(Representation::Function, field, smallvec![functions], site));
        }
        self.builder().emit(operation, operands, site);
        self.builder().move_to(slot, opened);
    }

    /// Gives the host `json.decode` for each parameter, and `json.encode` for the result, of each export that takes
    /// and gives `data`. If a type has variables, the host converts a `json.Value` to it, and writes it out itself.
    pub(super) fn offer_json(&mut self, json: &Arc<Module>) {
        let (file, value) = (self.shared.files[&Arc::as_ptr(json)], self.program().types.json_value());
        let exports: Vec<_> = self.program().exports.iter().map(|(id, export)| (id, export.site)).collect();
        for (export, site) in exports {
            let program = self.program();
            let ty = program.exported_type(export, |index, has_equality| Type::Variable { index, has_equality });
            let Ok(mut derived) = (Forms { program, boundary: Boundary::Embedded }).json_signature(ty) else {
                continue;
            };
            let encoder = derived.pop().flatten().map(|result| (Offer::Encode(export), "encode", result));
            let decoder = |(at, ty): (_, Option<_>)| (Offer::Decode(export, at), "decode", ty.unwrap_or(value));
            for (offer, name, ty) in derived.into_iter().enumerate().map(decoder).chain(encoder) {
                let mut home = Lowerer { user_site: Some(site), ..Lowerer::new(self.shared, json, file) };
                let function = home.find(name, ty).expect("the module has this function");
                let key = self.program().names.intern(&offer.key());
                self.builder().emit(OpKind::Keep(key), smallvec![function], site);
            }
        }
    }

    /// Gives the host the conversion of each type that can cross with a value of `ty`.
    pub(super) fn expose_conversions(&mut self, ty: TypeId) {
        if self.shared.conversions.is_empty() {
            return;
        }
        let crossing: Vec<_> = Forms { program: self.program(), boundary: Boundary::Exact }.crossing(ty).collect();
        for form in crossing {
            if let Form::Converted { data, .. } = form
                && let Some(conversion) = self.shared.conversions.get_mut(&data)
                && !std::mem::replace(&mut conversion.is_exposed, true)
            {
                self.after_conversion(data, OpKind::Expose(data), smallvec![], &[Direction::Read, Direction::Write]);
            }
        }
    }
}

impl Combinators for Lowerer<'_> {
    fn builder(&mut self) -> &mut Builder {
        &mut self.shared.builder
    }

    fn find(&mut self, name: &str, ty: TypeId) -> Option<Atom> {
        Some(self.top_level_function(name, ty)?.0)
    }

    fn conversion(&mut self, data: DataId, direction: Direction, site: SiteId) -> Atom {
        let cell = self.shared.conversions[&data].cells[direction as usize].unwrap_or_else(|| {
            let (start, builder) = (self.shared.start, &mut self.shared.builder);
            let opened = builder.open();
            let cell = builder.emit(OpKind::NewCell, smallvec![Atom::Unit], site);
            let name = format!("{}_{}", direction.verb(), builder.program.types[data].name().name);
            cell.var()
                .into_iter()
                .for_each(|var| builder.program[var].name = Some(builder.program.names.intern(&name)));
            builder.move_to(start, opened);
            self.shared.conversions.entry(data).and_modify(|own| own.cells[direction as usize] = Some(cell));
            self.after_conversion(data, OpKind::Write, smallvec![cell], &[direction]);
            cell
        });
        self.shared.builder.emit(OpKind::Read, smallvec![cell], site)
    }

    fn has_sample(&self, data: DataId) -> Option<bool> {
        Some(self.shared.conversions.get(&data)?.has_sample)
    }

    fn has_room(&mut self) -> bool {
        self.user_site.is_none_or(|site| self.shared.has_room(site))
    }
}
