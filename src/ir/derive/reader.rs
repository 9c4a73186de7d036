//! A reader takes a source, such as a place in a document, and gives a value or its problems.
//!
//! | form | combinator, and its arguments before the source |
//! | --- | --- |
//! | scalar, variable | `read_nat`, `read_string` and so on; `read_nothing` |
//! | `Date`, `json.Value` | `read_date`, `read_value`, if the module has them |
//! | collection | `read_list`, `read_set`, `read_dict` or `read_object`: the reader of an element, an entry or a value |
//! | tuple | `read_tuple count part make` |
//! | record | `read_record labels position part make` |
//! | option | `read_optional read`. One that keeps its tags is `read_option read_tagged` |
//! | declared type | `read_enumeration names position constant`; `read_tagged names position variant` |
//! | conversion | `read_converted read convert` |
//!
//! `position` gives the index of a name, or else the count of names. `part`, `variant` and `constant` take such an
//! index. `make` takes a list of the parts, the last first.

use smallvec::smallvec;

use super::codec::{Deriver, Direction};
use crate::ir::{Atom, Atoms, DataId, Exit, Form, Layout, OpKind, Part, Representation, TypeId, Var};
use crate::types::BuiltIn;

impl Deriver<'_> {
    pub(super) fn define_reader(&mut self, var: Var, ty: TypeId, combinator: Atom) {
        let arguments = match self.form(ty) {
            Form::List(element) | Form::Set(element) => vec![self.part(element)],
            Form::Dict { value, has_string_keys: true, .. } => vec![self.part(value)],
            Form::Dict { key, value, .. } => vec![self.entry(key, value)],
            Form::Optional(_, content) => vec![self.function(content)],
            Form::Tuple(parts) => {
                [Atom::Whole(parts.len() as i64)].into_iter().chain(self.product(Layout::Tuple, &parts)).collect()
            }
            Form::Record { fields, .. } => {
                let (labels, parts): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
                let names: Atoms = labels.iter().copied().map(Atom::String).collect();
                let layout = Layout::Record(self.builder().program.intern_shape(labels.into()));
                [self.names(names), self.product(layout, &parts)].concat()
            }
            Form::Enumeration(data, _) => {
                let constants: Vec<_> = self.builder().program.types[data].tags().map(Atom::Tag).collect();
                let constant = self.table("constant", constants.len(), |_, index| constants[index]);
                self.constructor_names(data).into_iter().chain([constant]).collect()
            }
            Form::Tagged(data, type_arguments) => {
                let define = |this: &mut Self, var| this.define_tagged(var, ty, combinator, data, &type_arguments);
                let is_option = self.builder().program.types[data].built_in() == Some(BuiltIn::Option);
                let Some(option) = is_option.then(|| self.combinator("option", ty)).flatten() else {
                    return define(self, var);
                };
                let tagged = self.helper("read_tagged", define);
                return self.apply_to_source(var, option, vec![tagged]);
            }
            Form::Converted { data, outside } => {
                let read = self.function(outside);
                return self.define(var, ("source", Representation::Unknown), |this, source| {
                    let convert = this.library.conversion(data, Direction::Read, this.site);
                    Exit::Return(this.call(combinator, &[read, convert, source]))
                });
            }
            _ => unreachable!("the other forms have no parts"),
        };
        self.apply_to_source(var, combinator, arguments);
    }

    fn apply_to_source(&mut self, var: Var, combinator: Atom, mut arguments: Vec<Atom>) {
        self.define(var, ("source", Representation::Unknown), |this, source| {
            arguments.push(source);
            Exit::Return(this.call(combinator, &arguments))
        });
    }

    /// Each constructor is read as a record of the fields `_0`, `_1` and so on.
    fn define_tagged(&mut self, var: Var, ty: TypeId, combinator: Atom, data: DataId, type_arguments: &[TypeId]) {
        let record = self.combinator("record", ty).expect("a module that reads constructors reads records");
        let mut variants = Vec::new();
        for tag in self.builder().program.types[data].tags() {
            let program = &mut self.builder().program;
            let parts = program.arguments_at(tag, type_arguments);
            let name = format!("read_{}", &program.names[program[tag].name]);
            variants.push(self.helper(&name, |this, var| {
                let labels = (0..parts.len()).map(|index| this.text(&format!("_{index}"))).collect();
                let arguments = [this.names(labels), this.product(Layout::Constructor(tag), &parts)].concat();
                this.apply_to_source(var, record, arguments);
            }));
        }
        let variant = self.table("variant", variants.len(), |this, index| this.mention(variants[index]));
        let arguments = self.constructor_names(data).into_iter().chain([variant]).collect();
        self.apply_to_source(var, combinator, arguments);
    }

    fn constructor_names(&mut self, data: DataId) -> [Atom; 2] {
        let program = &self.builder().program;
        let names = program.types[data].tags().map(|tag| Atom::String(program[tag].name)).collect();
        self.names(names)
    }

    /// The list of `names`, and a function that gives the position of each.
    fn names(&mut self, names: Atoms) -> [Atom; 2] {
        let position = self.helper("position", |this, var| {
            this.define(var, ("name", Representation::String), |this, name| {
                this.switch(name, &names, |_, index| Exit::Return(Atom::Whole(index as i64)))
            })
        });
        [self.list(names), position]
    }

    /// A function that gives the reader of each of the `parts`, and one that makes the whole from a list of them.
    fn product(&mut self, layout: Layout, parts: &[TypeId]) -> [Atom; 2] {
        let part = self.table("part", parts.len(), |this, index| this.part(parts[index]));
        let make = self.helper("make", |this, var| {
            this.define(var, ("parts", Representation::List), |this, list| this.make(layout, parts, list))
        });
        [part, make]
    }

    fn make(&mut self, layout: Layout, parts: &[TypeId], mut list: Atom) -> Exit {
        let (site, builder, mut values) = (self.site, self.builder(), Atoms::new());
        if let (Layout::Constructor(tag), []) = (layout, parts) {
            return Exit::Return(Atom::Tag(tag));
        }
        for (index, &part) in parts.iter().enumerate().rev() {
            let representation = builder.program.representation_of_type(part);
            values.push(builder.emit_as(representation, OpKind::Project(Part::Head), smallvec![list], site));
            if index > 0 {
                list = builder.emit(OpKind::Project(Part::Tail), smallvec![list], site);
            }
        }
        values.reverse();
        Exit::Return(builder.emit(OpKind::Make(layout), values, site))
    }

    /// A function from each index below `count` to its `entry`.
    fn table(&mut self, name: &str, count: usize, mut entry: impl FnMut(&mut Self, usize) -> Atom) -> Atom {
        let all_but_last: Vec<_> = (1..count as i64).map(|next| Atom::Whole(next - 1)).collect();
        self.helper(name, |this, var| {
            this.define(var, ("index", Representation::Nat), |this, index| {
                this.switch(index, &all_but_last, |this, index| {
                    if index < count {
                        return Exit::Return(entry(this, index));
                    }
                    // Nothing looks in an empty table, but the function still needs a body of the right type.
                    Exit::Fail { operands: smallvec![this.text("no such part")], is_stop: false, site: this.site }
                })
            })
        })
    }
}
