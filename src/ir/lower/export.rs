//! The exports of a built module, and their types as they were written.

use smallvec::smallvec;

use super::Lowerer;
use crate::arena::{Arena, Id};
use crate::ir::{
    Alias, Atom, Atoms, Declared, Exit, Export, FileId, Heading, OpKind, Parts, Program, Type, Var, WrittenId,
    WrittenType,
};
use crate::syntax::{self, ItemKind, Name, Pattern, PatternId, TypeExpr, doc_above};
use crate::types::{ExportKind, Module, Node, NodeId, Scheme, Variable};

impl Lowerer<'_> {
    pub(super) fn lower_exports(&mut self) {
        let program = self.program();
        for file in std::mem::replace(&mut program.written.modules, program.modules.count())..program.modules.count() {
            add_declarations(program, FileId::from_index(file));
        }
        for item in self.tree.items.iter().filter(|item| item.public) {
            let ItemKind::Let(definition) = item.kind else { continue };
            for (index, binding) in self.tree[definition].bindings.iter().enumerate() {
                let start = if index == 0 { item.span.start } else { self.tree.span(binding.target).start };
                let doc = doc_above(&self.module.file.text, self.tree, start);
                self.tree
                    .binders(binding.target)
                    .into_iter()
                    .for_each(|binder| self.export(binding, binder, doc.clone()));
            }
        }
    }

    fn export(&mut self, binding: &syntax::Binding, binder: PatternId, doc: Option<String>) {
        let name = self.tree.binder_name(binder);
        let export = &self.module.interface.values[name];
        let ExportKind::Let { binder: last, deferred } = export.kind else { return };
        // A host cannot say which `data` it wants.
        if last != binder || export.scheme.data_variables().next().is_some() {
            return;
        }
        let patterns = match &binding.parameters[..] {
            [] if !deferred && self.tree.sole_binder(binding.target).is_some() => {
                self.tree.gather_parameters(&[], binding.value).0
            }
            written => written.to_vec(),
        };
        let site = self.site_at(self.tree.span(binder));
        let mut value = self.stored_value(binder, site);
        if !patterns.is_empty() && self.builder().arity(value) != Some(patterns.len()) {
            let parameters: Vec<Var> = patterns.iter().map(|&pattern| self.var_for(pattern)).collect();
            let arguments: Atoms = parameters.iter().copied().map(Atom::Var).collect();
            value = self
                .synthetic(&parameters, site, |lowerer| Exit::Return(lowerer.builder().apply(value, &arguments, site)));
        }
        let arity = self.builder().arity(value).unwrap_or(0);
        let taken_at_once = patterns.iter().zip(1..).take(arity);
        let parameter_name = |(&pattern, position): (&PatternId, usize)| match self.tree.sole_binder(pattern) {
            Some(binder) => self.tree.binder_name(binder).into(),
            None => format!("argument{position}").into(),
        };
        let parameters = taken_at_once.map(parameter_name).collect();
        let scheme = export.scheme.at_defaults();
        let (module, program) = (self.module, self.program());
        let written = add_scheme(program, &scheme, |node, variable| Type::Variable {
            index: node.index() as u32,
            has_equality: variable.marks.equality,
        })[scheme.root()];
        if module.tree.sole_binder(binding.target).is_some() {
            add_signature_docs(program, module, binding, &patterns, written);
        }
        let is_imperative = |node: &Node| matches!(node, Node::Variable(variable) if variable.marks.imperative);
        let imperative = scheme.nodes().filter(|(_, node)| is_imperative(node));
        let (ty, imperative) =
            (program.written.types[written].ty, imperative.map(|(id, _)| id.index() as u32).collect());
        let export = Export { name: name.into(), doc, ty, written, imperative, parameters, arity, deferred, site };
        self.expose_conversions(ty);
        let id = self.program().exports.push(export);
        self.builder().emit(OpKind::Export(id), smallvec![value], site);
    }
}

/// Adds each node of `scheme` as a written type. `variable` says what each variable stands for.
fn add_scheme(
    program: &mut Program,
    scheme: &Scheme,
    variable: impl FnMut(NodeId, &Variable) -> Type,
) -> Arena<NodeId, WrittenId> {
    let (types, mut written) = (program.intern_scheme(scheme, variable), Arena::default());
    for (id, node) in scheme.nodes() {
        let all = |parts: &[NodeId]| -> Parts<_> { parts.iter().map(|&part| written[part]).collect() };
        let parts = match node {
            Node::Record { fields, rest } => Node::visible(fields).map(|(_, field)| field).chain(*rest).collect(),
            other => other.parts(),
        };
        let alias =
            scheme.alias(id).map(|(alias, arguments)| Box::new((alias.name.clone(), all(arguments).into_vec())));
        let ty = WrittenType { ty: types[id], parts: all(&parts), alias, docs: Vec::new() };
        written.push(program.written.types.push(ty));
    }
    written
}

/// Adds the `parts` of the definition of an alias or a constructor, whose variables are its `parameters`.
fn add_definition(program: &mut Program, scheme: &Scheme, parameters: &[NodeId], parts: &[NodeId]) -> Vec<WrittenId> {
    let written = add_scheme(program, scheme, |node, _| {
        let index = parameters.iter().position(|&parameter| parameter == node).unwrap_or(0) as u32;
        Type::Variable { index, has_equality: false }
    });
    parts.iter().map(|&part| written[part]).collect()
}

/// Adds the aliases and the types that a module declares.
fn add_declarations(program: &mut Program, file: FileId) {
    let module = &*program.modules[file].clone();
    let item_at = |offset| module.tree.item_at(offset).filter(|_| !module.file.is_library);
    let heading =
        |name: &str, span, doc| Heading { name: name.into(), file, is_public: module.is_public_type(name, span), doc };
    for alias in &module.facts.aliases {
        let (scheme, Name { symbol, span }) = (module.definition_of(alias), alias.name);
        let parts = scheme[scheme.root()].parts();
        let (parameters, body) = parts.split_at(alias.is_row.len());
        let (body, item) = (add_definition(program, &scheme, parameters, body)[0], item_at(span.start));
        if let Some(ItemKind::Alias(source)) = item.map(|item| &item.kind) {
            add_field_docs(program, module, source.body, body);
        }
        let heading = heading(
            &module.tree[symbol],
            span,
            item.and_then(|item| doc_above(&module.file.text, &module.tree, item.span.start)),
        );
        program.written.aliases.push(Alias { heading, is_row: alias.is_row.clone(), body });
    }
    for data in &module.facts.data_types {
        let span = data.name.span;
        let source = item_at(span.start).and_then(|item| {
            let ItemKind::Types(group) = &item.kind else { return None };
            let position = group.iter().position(|source| source.name.span == span)?;
            Some((&group[position], if position == 0 { item.span.start } else { span.start }))
        });
        let mut constructors = Vec::new();
        for (index, constructor) in data.constructors.iter().enumerate() {
            let (arguments, parameters) = constructor.scheme.split_constructor(constructor.arity);
            let arguments = add_definition(program, &constructor.scheme, parameters, &arguments);
            let variant = source.and_then(|(source, _)| source.variants.get(index));
            for (&field, &argument) in variant.iter().flat_map(|variant| &variant.fields).zip(&arguments) {
                add_field_docs(program, module, field, argument);
            }
            constructors.push((
                variant.and_then(|variant| doc_above(&module.file.text, &module.tree, variant.name.span.start)),
                arguments,
            ));
        }
        let heading = heading(
            &data.name.name,
            span,
            source.and_then(|(_, start)| doc_above(&module.file.text, &module.tree, start)),
        );
        let declared = Declared { heading, constructors, outside: None };
        program.written.declared.insert(program.types.data_id(&data.name), declared);
    }
    for (name, scheme) in module.facts.conversions.values() {
        let outside = add_definition(program, scheme, &[], &[scheme.root()])[0];
        program.written.declared[&program.types.data_id(name)].outside = Some(outside);
    }
}

/// Adds the comments on fields in the annotations of an export's `parameters` and of its result.
fn add_signature_docs(
    program: &mut Program,
    module: &Module,
    binding: &syntax::Binding,
    parameters: &[PatternId],
    whole: WrittenId,
) {
    let types = &program.written.types;
    let arrows: Vec<_> = std::iter::successors(Some(whole), |&ty| types[ty].parts.get(1).copied()).collect();
    let annotated = parameters.iter().zip(&arrows).filter_map(|(&pattern, &arrow)| match module.tree[pattern] {
        Pattern::Bracketed { annotation, .. } => annotation.zip(types[arrow].parts.first().copied()),
        _ => None,
    });
    let result = binding.annotation.zip(arrows.get(binding.parameters.len()).copied());
    for (source, ty) in annotated.chain(result).collect::<Vec<_>>() {
        add_field_docs(program, module, source, ty);
    }
}

/// Copies the comments on the fields in `source` to `ty`, which is the type that it spells.
fn add_field_docs(program: &mut Program, module: &Module, source: syntax::TypeId, ty: WrittenId) {
    let mut pending = vec![(source, ty)];
    while let Some((source, id)) = pending.pop() {
        let written = &mut program.written.types[id];
        let parts = written.parts.iter().copied();
        match (&module.tree[source], &program.types[written.ty]) {
            (TypeExpr::Bracketed(inner), _) => pending.push((*inner, id)),
            (TypeExpr::Named { arguments, .. }, _) if let Some((_, given)) = written.alias.as_deref() => {
                pending.extend(arguments.iter().copied().zip(given.iter().copied()))
            }
            (TypeExpr::Named { arguments: inner, .. } | TypeExpr::Tuple(inner), _) => {
                pending.extend(inner.iter().copied().zip(parts))
            }
            (TypeExpr::Function { parameter, result, .. }, _) => {
                pending.extend([*parameter, *result].into_iter().zip(parts))
            }
            (TypeExpr::Record { fields, .. }, Type::Record { fields: labels, .. }) => {
                for field in fields {
                    let name = &module.tree[field.name.symbol];
                    let Ok(position) = labels.binary_search_by_key(&name, |(label, _)| &program.names[*label]) else {
                        continue;
                    };
                    written.docs.extend(
                        doc_above(&module.file.text, &module.tree, field.name.span.start).map(|doc| (position, doc)),
                    );
                    pending.push((field.value, written.parts[position]));
                }
            }
            _ => {}
        }
    }
}
