//! `type` and `alias` declarations.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::Checker;
use super::meaning::{Meaning, TypeMeaning, ValueKind};
use crate::diagnostic::Incomparable;
use crate::syntax::{Alias, Name, TypeDeclaration};
use crate::types::data::Traits;
use crate::types::generalize::Generalize;
use crate::types::store::{Shape, Type};
use crate::types::{BuiltIn, Constructor, DataType, DeclaredAlias, Node, Resolution, TypeName};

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
        // A name with an argument that the type does not have would say more than the type does.
        let scheme = self.store.export(body, &self.names);
        if scheme.nodes().filter(|(_, node)| matches!(node, Node::Variable(_))).count() == parts.len() {
            body = self.store.aliased(body, self.names[alias.name.symbol].into(), parts[..].into());
        }
        parts.push(body);
        let template = self.store.tuple(&parts);
        let template = self.generalize(template, Generalize::Everything, alias.name.span).0;
        self.facts.aliases.push(DeclaredAlias { name: alias.name, is_row: is_row.clone(), template });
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
            built_in: BuiltIn::named(&self.names[declaration.name.symbol]).filter(|_| self.file.is_library),
            traits: OnceLock::new(),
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

    fn declare_constructors(&mut self, declaration: &TypeDeclaration, declared: Declared) -> Arc<DataType> {
        declared.name.traits.get_or_init(|| declared.traits);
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
