//! Operations: calls, primitives, data and `var`s.

use super::control::Translator;
use super::steps::{Line, Name, ROOM, STORE, Type};
use super::{Refusal, value};
use crate::arena::Id;
use crate::diagnostic::ProgramProblem;
use crate::ir::{Atom, Layout, Op, OpKind, Part, Primitive, TagId, Var};

/// How the runtime provides a primitive.
enum Provided {
    /// As an alias for its result.
    AtOnce(&'static str),
    /// Likewise, with the operands the other way round.
    Swapped(&'static str),
    /// As a state, which also takes a continuation and the store.
    InSteps(&'static str),
    Printing,
    Never,
}

fn provided(primitive: Primitive) -> Provided {
    use Provided::{AtOnce, InSteps, Swapped};
    match primitive {
        Primitive::Add => AtOnce("$Add"),
        Primitive::Subtract => AtOnce("$Subtract"),
        Primitive::Multiply => AtOnce("$Multiply"),
        Primitive::Divide => AtOnce("$Divide"),
        Primitive::Remainder => AtOnce("$Remainder"),
        Primitive::Power => InSteps("$Power"),
        Primitive::Less => AtOnce("$Less"),
        Primitive::LessEqual => Swapped("$AtLeast"),
        Primitive::Greater => Swapped("$Less"),
        Primitive::GreaterEqual => AtOnce("$AtLeast"),
        Primitive::Equal => InSteps("$Equal"),
        Primitive::Same => AtOnce("$Same"),
        Primitive::Not => AtOnce("$Not"),
        Primitive::Compare => InSteps("$Compare"),
        Primitive::Concat => AtOnce("$Concat"),
        Primitive::Show => InSteps("$Show"),
        Primitive::ShowScalar => AtOnce("$ShowScalar"),
        Primitive::Display => InSteps("$Display"),
        Primitive::Length => InSteps("$Length"),
        Primitive::Chars => InSteps("$Chars"),
        Primitive::Split => InSteps("$Split"),
        Primitive::Contains => AtOnce("$Contains"),
        Primitive::Trim => InSteps("$Trim"),
        Primitive::IsDigits => AtOnce("$IsDigits"),
        Primitive::ParseDigits => AtOnce("$ParseDigits"),
        Primitive::PrintLine => Provided::Printing,
        Primitive::Arguments | Primitive::ReadAll => Provided::Never,
    }
}

impl Translator<'_> {
    pub fn atom(&mut self, atom: Atom) -> Type {
        match atom {
            Atom::Var(var) if self.program[var].function.is_some() => self.closure(var),
            Atom::Var(var) => Type::Name(Name::Var(var)),
            Atom::Nat(number) => value::number(number),
            Atom::Big(number) => value::number(&self.program.bigs[number]),
            Atom::String(text) => value::text(&self.program.names[text]),
            Atom::Bool(truth) => Type::Literal(truth.to_string()),
            Atom::Unit => value::unit(),
            Atom::Nil => value::nil(),
            Atom::Tag(tag) => self.constructed(tag, value::nil()),
            Atom::Hole => unreachable!("this target's goal makes no holes"),
        }
    }

    pub fn atoms(&mut self, atoms: &[Atom]) -> Vec<Type> {
        atoms.iter().map(|&atom| self.atom(atom)).collect()
    }

    pub fn tag(&self, tag: TagId) -> Type {
        value::string(&self.program.names[self.program[tag].name])
    }

    fn constructed(&self, tag: TagId, arguments: Type) -> Type {
        Type::triple(self.tag(tag), value::number(self.program[tag].index), arguments)
    }

    pub fn operation(&mut self, var: Var, op: &Op) -> Result<(), Refusal> {
        self.site = op.site;
        let operands = &op.operands[..];
        let result = match op.kind {
            OpKind::Primitive(primitive) => return self.primitive(var, primitive, operands),
            OpKind::Call | OpKind::Apply => {
                let call = self.call(op);
                self.suspend(var, call);
                return Ok(());
            }
            OpKind::Extend(shape) => {
                let operands = vec![self.atom(operands[0]), self.parts(Layout::Record(shape), &operands[1..])];
                self.in_steps(var, "$Extend", operands);
                return Ok(());
            }
            OpKind::Copy | OpKind::Assume | OpKind::Curry => self.atom(operands[0]),
            OpKind::Make(layout) => self.make(layout, operands),
            OpKind::List => self.parts(Layout::Cons, operands),
            OpKind::Project(part) => self.project(operands[0], part),
            OpKind::NewCell => self.new_cell(var, operands[0]),
            OpKind::Read if self.local_cell(operands[0]).is_some() => self.atom(operands[0]),
            OpKind::Read => Type::Helper("$Read", vec![STORE, self.atom(operands[0])]),
            OpKind::Write => {
                let (address, new) = (self.atom(operands[0]), self.atom(operands[1]));
                match self.local_cell(operands[0]) {
                    Some(cell) => self.add(Line::Assign(Name::Var(cell), new)),
                    None => self.write(address, new),
                }
                value::unit()
            }
            OpKind::Export(export) => {
                let exported = self.atom(operands[0]);
                self.write(value::string(&value::address(export.index())), exported);
                value::unit()
            }
            OpKind::Fill(_) | OpKind::Keep(_) | OpKind::Recall(_) => {
                unreachable!("this target's goal makes no holes, and it is no REPL")
            }
        };
        self.define(var, result);
        Ok(())
    }

    fn define(&mut self, var: Var, result: Type) {
        if self.census[var].uses > 0 {
            self.add(Line::Define(Name::Var(var), result));
        }
    }

    /// What makes the state that starts a call, from its continuation.
    pub fn call(&mut self, op: &Op) -> Box<dyn FnOnce(Type) -> Type> {
        match (op.kind, &op.operands[..]) {
            (OpKind::Call, [Atom::Var(function), arguments @ ..]) => {
                let (entry, arguments) = (self.entry(*function), self.atoms(arguments));
                Box::new(move |continuation| Type::Step(entry, [arguments, vec![continuation]].concat()))
            }
            (_, &[function, argument]) => {
                let (function, argument) = (self.atom(function), self.atom(argument));
                Box::new(|continuation| function.called(argument, continuation))
            }
            (_, operands) => {
                let (function, arguments) = (self.atom(operands[0]), self.parts(Layout::Cons, &operands[1..]));
                Box::new(|continuation| Type::Helper("$ApplyTo", vec![arguments, continuation]).given(function))
            }
        }
    }

    fn primitive(&mut self, var: Var, primitive: Primitive, atoms: &[Atom]) -> Result<(), Refusal> {
        let mut operands = self.atoms(atoms);
        if let (Primitive::Divide | Primitive::Remainder, [_, divisor @ (Atom::Var(_) | Atom::Nat(0))]) =
            (primitive, atoms)
        {
            self.fail_if_zero(operands[1].clone());
            // `tsc` works out a division of constants even in a branch that is never taken.
            if *divisor == Atom::Nat(0) {
                operands[1] = value::number(1);
            }
        }
        match provided(primitive) {
            Provided::AtOnce(helper) => self.define(var, Type::Helper(helper, operands)),
            Provided::Swapped(helper) => self.define(var, Type::Helper(helper, operands.into_iter().rev().collect())),
            Provided::InSteps(helper) => self.in_steps(var, helper, operands),
            Provided::Printing => {
                self.add(Line::Assign(Name::Store, Type::Helper("$Print", vec![STORE, operands.remove(0)])));
                self.define(var, value::unit());
            }
            Provided::Never => {
                let covered = "A type has no command line and no standard input. Take the input as a parameter of a \
                               `pub let` instead.";
                let problem = ProgramProblem::Unsupported { construct: "`io`", by: "`--target ts-types`", covered };
                return Err(Refusal(self.site, problem));
            }
        }
        Ok(())
    }

    fn in_steps(&mut self, var: Var, helper: &'static str, operands: Vec<Type>) {
        self.suspend(var, |continuation| Type::Helper(helper, [operands, vec![continuation, STORE]].concat()));
    }

    fn make(&mut self, layout: Layout, operands: &[Atom]) -> Type {
        let tagged = |tag, parts| Type::triple(value::string(tag), value::unit(), parts);
        match layout {
            Layout::Cons => Type::triple(value::string("::"), self.atom(operands[0]), self.atom(operands[1])),
            Layout::Tuple => tagged("(", self.parts(layout, operands)),
            Layout::Record(_) => tagged("{", self.parts(layout, operands)),
            Layout::Constructor(tag) => {
                let arguments = self.parts(layout, operands);
                self.constructed(tag, arguments)
            }
        }
    }

    /// A chain of labelled values, which for [`Layout::Cons`] is a list. A long one is made in pieces.
    fn parts(&mut self, layout: Layout, values: &[Atom]) -> Type {
        const PIECE: usize = ROOM / 2;
        let mut chain = value::nil();
        for (made, (position, &part)) in values.iter().enumerate().rev().enumerate() {
            if made > 0 && made % PIECE == 0 {
                chain = self.temporary(chain);
            }
            self.make_room(1);
            let label = value::label(self.program, self.program.part_at(layout, position));
            chain = Type::triple(value::string(&label), self.atom(part), chain);
        }
        chain
    }

    fn project(&mut self, data: Atom, part: Part) -> Type {
        let data = self.atom(data);
        match part {
            Part::Head => Type::Helper("$Head", vec![data]),
            Part::Tail => Type::Helper("$Tail", vec![data]),
            _ => Type::Helper("$Part", vec![data, value::string(&value::label(self.program, part))]),
        }
    }

    /// A `var` that no other function sees needs no address: its value goes from step to step.
    fn local_cell(&self, cell: Atom) -> Option<Var> {
        cell.var().filter(|&cell| !self.census[cell].captured)
    }

    fn new_cell(&mut self, cell: Var, initial: Atom) -> Type {
        let initial = self.atom(initial);
        if self.local_cell(Atom::Var(cell)).is_some() {
            return initial;
        }
        let address = self.temporary(Type::Helper("$FreeAddress", vec![STORE]));
        self.write(address.clone(), initial);
        address
    }

    fn write(&mut self, address: Type, new: Type) {
        self.add(Line::Assign(Name::Store, Type::Helper("$Write", vec![STORE, address, new])));
    }
}
