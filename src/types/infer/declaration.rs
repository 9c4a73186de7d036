//! `type` and `alias` declarations.

use std::iter::repeat;
use std::sync::{Arc, OnceLock};

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::Checker;
use super::meaning::{Meaning, TypeMeaning, ValueKind};
use crate::diagnostic::Incomparable;
use crate::syntax::{Alias, Name, TypeDeclaration};
use crate::types::data::{Contents, Traits};
use crate::types::generalize::Generalize;
use crate::types::outside::Occurrence;
use crate::types::store::{Level, Shape, Type};
use crate::types::{BuiltIn, Constructor, DataType, Declaration, DeclaredAlias, Node, Resolution, TypeName};

/// A declaration whose constructors have been read.
struct Declared {
    name: Arc<TypeName>,
    parameters: Vec<Type>,
    /// The types of every field of every constructor.
    fields: Vec<Type>,
    constructors: Vec<Type>,
    traits: Traits,
}

impl Checker<'_> {
    /// Runs `rule` with the parameters of a declaration in scope. Gives their types, and whether
    /// each turned out to be a row.
    fn with_parameters(
        &mut self,
        parameters: &[Name],
        rule: impl FnOnce(&mut Self, &[Type]),
    ) -> (Vec<Type>, Vec<bool>) {
        self.distinct("type parameter", parameters.iter().copied());
        let (mut types, mut is_row) = (Vec::new(), Vec::new());
        self.owning(Vec::new(), |checker| {
            types.extend(parameters.iter().map(|name| checker.declare_type_variable(name.symbol)));
            rule(checker, &types);
            is_row.extend(parameters.iter().map(|name| checker.is_row_variable(name.symbol)));
        });
        (types, is_row)
    }

    pub(super) fn declare_alias(&mut self, alias: &Alias) -> TypeMeaning {
        let mut body = Type::ERROR;
        let (mut parts, is_row) =
            self.with_parameters(&alias.parameters, |checker, _| body = checker.declared_type(alias.body, alias.name));
        // An alias only abbreviates, so it demands nothing of its arguments.
        parts.iter().for_each(|&parameter| self.store.info[parameter].marks.equality = false);
        let name = self.names[alias.name.symbol].into();
        let declaration = Arc::new(Declaration { name, file: self.file.clone(), span: alias.name.span });
        // A name with an argument that the type does not have would say more than the type does.
        let scheme = self.store.export(body, &self.names);
        let has_all = scheme.nodes().filter(|(_, node)| matches!(node, Node::Variable(_))).count() == parts.len();
        // And `{| 'r}` is its own argument.
        let is_bare_row = matches!(&scheme[scheme.root()], Node::Record { fields, rest: Some(_) } if fields.is_empty());
        let named = if has_all && !is_bare_row {
            self.store.aliased(body, declaration.clone(), parts[..].into())
        } else {
            body
        };
        parts.push(named);
        let template = self.store.tuple(&parts);
        let template = self.generalize(template, Generalize::Everything, alias.name.span).0;
        self.facts.aliases.push(DeclaredAlias {
            name: alias.name,
            is_row: is_row.clone(),
            declaration,
            template,
            body,
        });
        let meaning = TypeMeaning::Alias { template, is_row };
        self.types.insert(alias.name.symbol, meaning.clone());
        meaning
    }

    /// The types of one `type … and …` can all mention each other.
    pub(super) fn declare_types(&mut self, group: &[TypeDeclaration]) -> Vec<Arc<DataType>> {
        self.distinct("type", group.iter().map(|declaration| declaration.name));
        let variants: Vec<Name> =
            group.iter().flat_map(|declaration| &declaration.variants).map(|variant| variant.name).collect();
        self.distinct("constructor", variants.into_iter());
        let names: Vec<_> = group.iter().map(|declaration| self.declare_type_name(declaration)).collect();
        let mut declared: Vec<_> =
            group.iter().zip(names).map(|(declaration, name)| self.read_constructors(declaration, name)).collect();
        self.settle_traits(&mut declared);
        declared.iter().for_each(|one| _ = one.name.traits.set(one.traits.clone()));
        self.settle_contents(&declared);
        group
            .iter()
            .zip(declared)
            .map(|(declaration, declared)| self.declare_constructors(declaration, declared))
            .collect()
    }

    fn declare_type_name(&mut self, declaration: &TypeDeclaration) -> Arc<TypeName> {
        let name = Arc::new(TypeName {
            name: self.names[declaration.name.symbol].into(),
            file: self.file.clone(),
            span: declaration.name.span,
            arity: declaration.parameters.len(),
            is_opaque: declaration.is_opaque,
            built_in: BuiltIn::named(&self.file.name, &self.names[declaration.name.symbol])
                .filter(|_| self.file.is_library),
            traits: OnceLock::new(),
            contents: OnceLock::new(),
            conversion: OnceLock::new(),
        });
        self.types.insert(declaration.name.symbol, TypeMeaning::Data(name.clone()));
        name
    }

    fn read_constructors(&mut self, declaration: &TypeDeclaration, name: Arc<TypeName>) -> Declared {
        let (mut fields, mut constructors) = (Vec::new(), Vec::new());
        let (parameters, is_row) = self.with_parameters(&declaration.parameters, |checker, parameters| {
            let result = checker.store.data(&name, parameters);
            for variant in &declaration.variants {
                let first = fields.len();
                fields.extend(variant.fields.iter().map(|field| checker.declared_type(*field, declaration.name)));
                constructors.push(
                    fields[first..].iter().rfold(result, |result, &field| checker.store.function(field, false, result)),
                );
            }
        });
        let obstacle = (name.collection() == Some(BuiltIn::Array)).then_some(Incomparable::Array);
        let traits = Traits { obstacle, holds_parameter: vec![false; parameters.len()], is_row };
        Declared { name, parameters, fields, constructors, traits }
    }

    /// Finds what values of each type can hold: the least fixed point over the group.
    fn settle_traits(&mut self, group: &mut [Declared]) {
        let positions: FxHashMap<_, _> =
            group.iter().enumerate().map(|(index, declared)| (Arc::as_ptr(&declared.name), index)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for index in (0..group.len()).rev() {
                let mut traits = group[index].traits.clone();
                let (mut pending, mut seen) = (group[index].fields.clone(), FxHashSet::default());
                while let Some(ty) = pending.pop() {
                    match self.store.resolve(ty) {
                        (ty, _) if !seen.insert(ty) => {}
                        (_, Shape::Function { .. }) => _ = traits.obstacle.get_or_insert(Incomparable::HoldsFunction),
                        (ty, Shape::Rigid(_)) => {
                            for (&parameter, held) in group[index].parameters.iter().zip(&mut traits.holds_parameter) {
                                *held |= self.store.resolve(parameter).0 == ty;
                            }
                        }
                        (_, shape @ Shape::Data(name, _)) => {
                            let name = self.store.name(name);
                            let Some(inner) =
                                name.traits.get().or_else(|| Some(&group[*positions.get(&Arc::as_ptr(name))?].traits))
                            else {
                                continue;
                            };
                            traits.obstacle = traits.obstacle.or(match inner.obstacle {
                                Some(Incomparable::Array) => Some(Incomparable::HoldsArray),
                                other => other,
                            });
                            let arguments = self.store.parts_of(shape).into_iter().zip(&inner.holds_parameter);
                            pending.extend(arguments.filter(|(_, held)| **held).map(|(argument, _)| argument));
                        }
                        (_, shape) => pending.extend(self.store.parts_of(shape)),
                    }
                }
                changed |= traits != group[index].traits;
                group[index].traits = traits;
            }
        }
    }

    /// Finds the declared types that each type holds, and whether it recurs at growing arguments. It does if a
    /// parameter is passed on inside a larger type, and comes back to itself.
    fn settle_contents(&mut self, group: &[Declared]) {
        let positions: FxHashMap<_, _> =
            group.iter().enumerate().map(|(index, declared)| (Arc::as_ptr(&declared.name), index)).collect();
        let uses: Vec<_> = group.iter().map(|declared| self.store.held_uses(&declared.fields)).collect();
        let (mut passed_to, mut wrapped) = (DiGraphMap::<Type, (), FxBuildHasher>::default(), Vec::new());
        for (index, (name, shape)) in uses.iter().enumerate().flat_map(|(index, all)| repeat(index).zip(all)) {
            let Some(&target) = positions.get(&Arc::as_ptr(name)) else { continue };
            for (ty, &to) in self.store.parts_of(*shape).into_iter().zip(&group[target].parameters) {
                let whole = Occurrence { ty, is_given: true, is_row: false };
                for from in self.store.occurrences(whole, Level::TOP, &mut FxHashSet::default()) {
                    passed_to.add_edge(from.ty, to, ());
                    wrapped.extend((!self.store.are_one(from.ty, ty)).then_some((index, from.ty, to)));
                }
            }
        }
        let components = kosaraju_scc(&passed_to).into_iter().enumerate();
        let component: FxHashMap<_, _> =
            components.flat_map(|(number, all)| all.into_iter().zip(repeat(number))).collect();
        let cyclic = wrapped.into_iter().filter(|(_, from, to)| component[from] == component[to]);
        let growing: FxHashSet<usize> = cyclic.map(|(index, ..)| index).collect();
        for (index, (declared, uses)) in group.iter().zip(&uses).enumerate() {
            let held = uses.iter().map(|(name, _)| Arc::downgrade(name)).collect();
            _ = declared.name.contents.set(Contents { held, grows: growing.contains(&index) });
        }
    }

    fn declare_constructors(&mut self, declaration: &TypeDeclaration, declared: Declared) -> Arc<DataType> {
        let variants = || declaration.variants.iter();
        let types: Vec<_> = variants()
            .zip(declared.constructors)
            .map(|(variant, ty)| self.generalize(ty, Generalize::Everything, variant.name.span).0)
            .collect();
        let constructors = variants().zip(&types).map(|(variant, &ty)| Constructor {
            name: self.names[variant.name.symbol].into(),
            span: variant.name.span,
            arity: variant.fields.len(),
            scheme: self.store.export_as_written(ty, &self.names),
        });
        let data = Arc::new(DataType { constructors: constructors.collect(), name: declared.name });
        for (index, (variant, ty)) in variants().zip(types).enumerate() {
            let constructor = self.add_constructor(data.clone(), index, ty);
            self.constructors.insert(variant.name.symbol, Some(constructor));
            self.values.insert(
                variant.name.symbol,
                Meaning::Value { ty, resolution: Resolution::Constructor(constructor), kind: ValueKind::Plain },
            );
        }
        self.facts.data_types.push(data.clone());
        data
    }
}
