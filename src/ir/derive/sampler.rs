//! A sampler takes a size, and draws a value of about so many parts.
//!
//! | form | combinator, and its arguments before the size |
//! | --- | --- |
//! | scalar, `Date` | `sample_nat`, `sample_date` and so on |
//! | collection | `sample_list`, `sample_set` or `sample_dict`: the sampler of an element or an entry |
//! | declared type | `sample_variant ending count` gives the position of a constructor |
//! | a part that recurses | `sample_share count` gives the size for each of so many |
//! | conversion | `sample_converted name outside read` |
//!
//! `sample_open number` and `sample_close number start value` go around each value that has parts, with a number for
//! its type. `sample_nothing name` is for a type without a finite value.
//!
//! Every value is finite. The size falls on the way into a recursive part, and at size 0 a collection is empty and a
//! constructor is an *ending* one: each of its parts either cannot hold the type again, or has a value of less height.

use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::FxBuildHasher;

use super::codec::{Deriver, Direction};
use super::survey::{Recipe, Survey, Variant};
use crate::arena::Id;
use crate::ir::{
    Atom, Atoms, Boundary, DataId, Exit, Form, Forms, Layout, OpKind, Parts, Representation, Type, TypeId, Var,
    reachable,
};
use crate::types::BuiltIn;

impl Deriver<'_> {
    /// Declares the sampler of each type within `root`, so that too many types use up the program's room.
    pub(super) fn survey(&mut self, root: TypeId) -> Survey {
        let (mut survey, mut holds) = (Survey::default(), DiGraphMap::<TypeId, (), FxBuildHasher>::default());
        let mut pending = vec![holds.add_node(root)];
        while let Some(ty) = pending.pop().filter(|_| self.library.has_room()) {
            self.function(ty);
            let recipe = self.recipe(ty);
            for part in recipe.parts() {
                pending.extend((!holds.contains_node(part)).then_some(part));
                holds.add_edge(ty, part, ());
            }
            survey.recipes.insert(ty, recipe);
        }
        for (number, group) in kosaraju_scc(&holds).into_iter().enumerate() {
            survey.groups.extend(group.into_iter().map(|ty| (ty, number)));
        }
        survey.measure_heights();
        survey
    }

    fn recipe(&mut self, ty: TypeId) -> Recipe {
        match self.form(ty) {
            Form::Scalar(_) | Form::SafeInteger(_) => Recipe::Scalar,
            Form::List(element) => Recipe::Collection("list", element),
            Form::Set(element) => Recipe::Collection("set", element),
            Form::Dict { key, value, .. } => {
                Recipe::Collection("dict", self.builder().program.types.intern(Type::Tuple([key, value].into())))
            }
            Form::Tuple(parts) => Recipe::Variants(vec![(Layout::Tuple, parts)]),
            Form::Record { fields, .. } => {
                let (labels, parts): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
                Recipe::Variants(vec![(Layout::Record(self.builder().program.intern_shape(labels.into())), parts)])
            }
            Form::Optional(data, content) => self.constructors(data, &[content]),
            Form::Enumeration(data, arguments) | Form::Tagged(data, arguments) => self.constructors(data, &arguments),
            Form::Converted { data, .. } if self.builder().program.types[data].built_in() == Some(BuiltIn::Date) => {
                Recipe::Scalar
            }
            Form::Converted { data, .. } if self.library.has_sample(data) == Some(true) => Recipe::Own(data),
            Form::Converted { data, .. } if self.is_transparent(data) => self.constructors(data, &[]),
            Form::Converted { data, outside } => Recipe::Read(data, outside),
            // A variable has no values, and the checker has refused the others.
            Form::Variable { .. } | Form::Array(_) | Form::Function { .. } | Form::Handle(..) => {
                Recipe::Variants(Vec::new())
            }
        }
    }

    fn constructors(&mut self, data: DataId, type_arguments: &[TypeId]) -> Recipe {
        let program = &mut self.builder().program;
        let tags = program.types[data].tags();
        Recipe::Variants(
            tags.map(|tag| (Layout::Constructor(tag), program.arguments_at(tag, type_arguments))).collect(),
        )
    }

    /// Whether a type that has a conversion can be drawn by its constructors. The checker has not looked inside it, so it
    /// may hold a type that is opaque, that grows, or whose own conversion comes later in the program.
    fn is_transparent(&mut self, data: DataId) -> bool {
        let program = &self.builder().program;
        let forms = Forms { program, boundary: Boundary::Exact };
        let inner = |ty: TypeId| match program.types[ty] {
            Type::Data(held, _) if program.types[held].name().collection().is_none() => {
                program.types[ty].parts().into_iter().chain(forms.constructor_arguments(held)).collect()
            }
            _ => program.types[ty].parts(),
        };
        // What an opaque type holds is never drawn by way of its constructors.
        let open = |ty| if matches!(forms.of(ty), Form::Converted { .. }) { Parts::new() } else { inner(ty) };
        let mut converted = Vec::new();
        let is_open = !program.types[data].name().is_opaque
            && reachable(forms.constructor_arguments(data), open).all(|ty| match forms.of(ty) {
                Form::Handle(..) | Form::Array(_) | Form::Function { .. } => false,
                Form::Tagged(held, _) => !program.types[held].name().grows(),
                Form::Converted { data: held, .. } => {
                    converted.push(held);
                    true
                }
                _ => true,
            });
        is_open && converted.into_iter().all(|held| self.library.has_sample(held).is_some())
    }

    fn call_combinator(&mut self, name: &str, ty: TypeId, arguments: &[Atom]) -> Atom {
        let combinator = self.combinator(name, ty).expect("the module of samplers has every combinator");
        self.call(combinator, arguments)
    }

    fn name_of(&mut self, ty: TypeId) -> Atom {
        let types = &self.builder().program.types;
        let name = match types[ty] {
            Type::Data(data, _) => format!("`{}`", types[data].name().name),
            _ => "the type".to_owned(),
        };
        self.text(&name)
    }

    pub(super) fn define_sampler(&mut self, var: Var, ty: TypeId, survey: &Survey) {
        self.define(var, ("size", Representation::Nat), |this, size| {
            if !survey.have_values(&[ty]) {
                let culprit = survey.lacking_part(ty, &this.builder().program.types);
                let name = this.name_of(culprit);
                return Exit::Return(this.call_combinator("nothing", ty, &[name]));
            }
            let number = Atom::Whole(ty.index() as i64);
            let start = this.call_combinator("open", ty, &[number]);
            let close =
                |this: &mut Self, value| Exit::Return(this.call_combinator("close", ty, &[number, start, value]));
            let value = match survey.recipes[&ty] {
                Recipe::Scalar => unreachable!("the sampler of a scalar is its combinator"),
                Recipe::Own(data) => {
                    let sample = this.library.conversion(data, Direction::Sample, this.site);
                    this.call(sample, &[Atom::Unit])
                }
                Recipe::Read(data, outside) => {
                    let read = this.library.conversion(data, Direction::Read, this.site);
                    let arguments = [this.name_of(ty), this.function(outside), read, size];
                    this.call_combinator("converted", ty, &arguments)
                }
                Recipe::Collection(name, element) => {
                    // At size 0 a new case draws no element. A replay that does is discarded.
                    let size = if survey.have_values(&[element]) { size } else { Atom::Whole(0) };
                    let element = this.function(element);
                    this.call_combinator(name, ty, &[element, size])
                }
                Recipe::Variants(ref variants) => return this.draw_variant(ty, variants, size, survey, close),
            };
            close(this, value)
        });
    }

    /// Draws one of the `variants` of `ty` that have a finite value. The ending ones come first, so that the simplest
    /// choices end too.
    fn draw_variant(
        &mut self,
        ty: TypeId,
        variants: &[Variant],
        size: Atom,
        survey: &Survey,
        close: impl Fn(&mut Self, Atom) -> Exit,
    ) -> Exit {
        let ends = |&part: &TypeId| !survey.recurses(ty, part) || survey.heights[&part] < survey.heights[&ty];
        let finite = variants.iter().filter(|(_, parts)| survey.have_values(parts));
        let (mut variants, others): (Vec<_>, Vec<_>) = finite.partition(|(_, parts)| parts.iter().all(ends));
        let ending = Atom::Whole(variants.len() as i64);
        variants.extend(others);
        let all_but_last: Vec<_> = (0..variants.len() as i64 - 1).map(Atom::Whole).collect();
        let position = match variants.len() {
            1 => Atom::Whole(0),
            count => self.call_combinator("variant", ty, &[ending, Atom::Whole(count as i64), size]),
        };
        self.switch(position, &all_but_last, |this, position| {
            let value = this.draw_parts(ty, variants[position], size, survey);
            close(this, value)
        })
    }

    fn draw_parts(&mut self, ty: TypeId, (layout, parts): &Variant, size: Atom, survey: &Survey) -> Atom {
        if let (Layout::Constructor(tag), []) = (layout, &parts[..]) {
            return Atom::Tag(*tag);
        }
        let share = match parts.iter().filter(|&&part| survey.recurses(ty, part)).count() {
            0 => size,
            count => self.call_combinator("share", ty, &[Atom::Whole(count as i64), size]),
        };
        let mut values = Atoms::new();
        for &part in parts {
            let sampler = self.function(part);
            values.push(self.call(sampler, &[if survey.recurses(ty, part) { share } else { size }]));
        }
        let site = self.site;
        self.builder().emit(OpKind::Make(*layout), values, site)
    }
}
