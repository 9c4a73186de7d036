//! A writer takes a value, and gives what the format makes of it, such as a string.
//!
//! | form | combinator, and its arguments |
//! | --- | --- |
//! | scalar, variable | `write_nat`, `write_string` and so on; `write_nothing`: the value |
//! | `Date`, `json.Value` | `write_date`, `write_value`, if the module has them: the value |
//! | collection | `write_list`, `write_set`, `write_dict` or `write_object`: the writer of an element, an entry or a value; and the collection |
//! | tuple, record | `write_tuple`: a list of the written parts. `write_record`: one of labels and written parts |
//! | option | `write_optional write option` |
//! | declared type | `write_enumeration name`; `write_tagged name parts` |
//! | conversion | `write_converted write convert value` |

use smallvec::smallvec;

use super::codec::{Deriver, Direction};
use crate::ir::{Atom, Atoms, Exit, Form, Layout, OpKind, Part, TypeId, Var};

impl Deriver<'_> {
    pub(super) fn define_writer(&mut self, var: Var, ty: TypeId, combinator: Atom) {
        let representation = self.builder().program.representation_of_type(ty);
        self.define(var, ("value", representation), |this, value| this.write(value, ty, combinator));
    }

    fn write(&mut self, value: Atom, ty: TypeId, combinator: Atom) -> Exit {
        let arguments = match self.form(ty) {
            Form::List(element) | Form::Set(element) => vec![self.part(element), value],
            Form::Dict { value: part, has_string_keys: true, .. } => vec![self.part(part), value],
            Form::Dict { key, value: part, .. } => vec![self.entry(key, part), value],
            Form::Optional(_, content) => vec![self.function(content), value],
            Form::Converted { data, outside } => {
                vec![self.function(outside), self.library.conversion(data, Direction::Write, self.site), value]
            }
            Form::Tuple(parts) => vec![self.write_parts(value, Part::Component, &parts)],
            Form::Record { fields, .. } => {
                let mut entries = Atoms::new();
                for (label, field) in fields {
                    let (written, site) = (self.write_part(value, Part::Field(label), field), self.site);
                    let entry = smallvec![Atom::String(label), written];
                    entries.push(self.builder().emit(OpKind::Make(Layout::Tuple), entry, site));
                }
                vec![self.list(entries)]
            }
            ref form @ (Form::Enumeration(data, ref type_arguments) | Form::Tagged(data, ref type_arguments)) => {
                let tags: Vec<_> = self.builder().program.types[data].tags().collect();
                let all_but_last: Vec<_> = tags[..tags.len() - 1].iter().copied().map(Atom::Tag).collect();
                return self.switch(value, &all_but_last, |this, index| {
                    let program = &mut this.builder().program;
                    let mut arguments = vec![Atom::String(program[tags[index]].name)];
                    if let Form::Tagged(..) = form {
                        let parts = program.arguments_at(tags[index], type_arguments);
                        arguments.push(this.write_parts(value, Part::Argument, &parts));
                    }
                    Exit::Return(this.call(combinator, &arguments))
                });
            }
            _ => unreachable!("the other forms have no parts"),
        };
        Exit::Return(self.call(combinator, &arguments))
    }

    fn write_parts(&mut self, whole: Atom, part: fn(u32) -> Part, types: &[TypeId]) -> Atom {
        let written = (0..).zip(types).map(|(index, &ty)| self.write_part(whole, part(index), ty)).collect();
        self.list(written)
    }

    fn write_part(&mut self, whole: Atom, part: Part, ty: TypeId) -> Atom {
        let (write, site, builder) = (self.part(ty), self.site, self.builder());
        let representation = builder.program.representation_of_type(ty);
        let value = builder.emit_as(representation, OpKind::Project(part), smallvec![whole], site);
        builder.apply(write, &[value], site)
    }
}
