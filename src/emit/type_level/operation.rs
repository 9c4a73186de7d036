//! Operations: calls, primitives, data and `var`s.

use super::control::Translator;
use super::steps::{Line, Name, ROOM, STORE, Type};
use super::{Refusal, value};
use crate::arena::Id;
use crate::diagnostic::ProgramProblem;
use crate::ir::{Atom, Effect, Extra, Layout, Op, OpKind, Part, Primitive, Representation, SiteId, TagId, Var};
use crate::number::{Comparison, Domain, Operation};

/// How the runtime provides a primitive.
enum Provided {
    /// As an alias for its result.
    AtOnce(&'static str),
    /// Likewise, with the operands the other way round.
    Swapped(&'static str),
    /// As a state, which also takes a continuation and the store.
    InSteps(&'static str),
    /// By `$TestText`, given the orders for which it holds.
    ByOrder(&'static str),
    Printing,
    /// What it is about, and what to do instead.
    Never(&'static str, &'static str),
    /// A program with such values has been refused already.
    Lacking(Extra),
}

pub fn unsupported(construct: &'static str, covered: &'static str, site: SiteId) -> Refusal {
    Refusal(site, ProgramProblem::Unsupported { construct, by: "`--target ts-types`", covered })
}

pub fn lacking(extra: Extra, site: SiteId) -> Refusal {
    let (construct, covered) = match extra {
        Extra::Fraction => {
            ("`Float` and `Rational`", "Types compute with `Nat` and `Int`. Count in the smallest unit, such as cents.")
        }
        Extra::Collection => ("`Dict`, `Set` and `Array`", "Types compute with lists, tuples and records."),
        Extra::Scanning => ("JSON and CSV", "A type takes its input as a parameter, and gives a type."),
        Extra::Date => ("`Date`", "Types can compute with the year, the month and the day as numbers."),
        Extra::Code => ("the codes of characters", "A type can take a string apart with `string.chars`."),
    };
    unsupported(construct, covered, site)
}

fn arithmetic(operation: Operation, domain: Domain) -> Provided {
    let [natural, signed] = match operation {
        Operation::Add => ["$Add", "$AddInt"],
        Operation::Subtract => ["$Subtract", "$SubtractInt"],
        Operation::Multiply => ["$Multiply", "$MultiplyInt"],
        Operation::Divide => ["$Divide", "$DivideInt"],
        Operation::Remainder => ["$Remainder", "$RemainderInt"],
        Operation::Power => ["$Power", "$PowerInt"],
        Operation::Bits(_) => {
            return Provided::Never(
                "the functions on bits",
                "Types compute in decimal. Use `*`, `/` and `%` with `pow 2 n`.",
            );
        }
    };
    let provided = if operation == Operation::Power { Provided::InSteps } else { Provided::AtOnce };
    provided(if domain == Domain::Nat { natural } else { signed })
}

fn test(comparison: Comparison, domain: Domain) -> Provided {
    let [less, at_least] = if domain == Domain::Nat { ["$Less", "$AtLeast"] } else { ["$LessInt", "$AtLeastInt"] };
    let (of_numbers, orders) = match comparison {
        Comparison::Less => (Provided::AtOnce(less), r#""0""#),
        Comparison::LessEqual => (Provided::Swapped(at_least), r#""0" | "1""#),
        Comparison::Greater => (Provided::Swapped(less), r#""2""#),
        Comparison::GreaterEqual => (Provided::AtOnce(at_least), r#""1" | "2""#),
    };
    if domain == Domain::String { Provided::ByOrder(orders) } else { of_numbers }
}

fn provided(primitive: Primitive) -> Provided {
    use Provided::{AtOnce, InSteps};
    match primitive {
        Primitive::Calculate(_, Domain::Float | Domain::Rational)
        | Primitive::Test(_, Domain::Float | Domain::Rational)
        | Primitive::Round(..)
        | Primitive::ToFloat(_)
        | Primitive::ToRational(_)
        | Primitive::Numerator
        | Primitive::Denominator
        | Primitive::SquareRoot
        | Primitive::Exponent
        | Primitive::IsLiteral
        | Primitive::ParseFloat
        | Primitive::ParseRational => Provided::Lacking(Extra::Fraction),
        Primitive::Find
        | Primitive::Insert
        | Primitive::Delete
        | Primitive::Allocate
        | Primitive::Filled
        | Primitive::ElementCount
        | Primitive::GetElement
        | Primitive::SetElement
        | Primitive::Push
        | Primitive::DropLast => Provided::Lacking(Extra::Collection),
        Primitive::Calculate(operation, domain) => arithmetic(operation, domain),
        Primitive::Test(comparison, domain) => test(comparison, domain),
        Primitive::Magnitude => AtOnce("$Size"),
        Primitive::Equal => InSteps("$Equal"),
        Primitive::Same => AtOnce("$Same"),
        Primitive::Not => AtOnce("$Not"),
        Primitive::Compare => InSteps("$Compare"),
        Primitive::Sort => InSteps("$Sort"),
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
        Primitive::Search => InSteps("$Search"),
        Primitive::Slice => InSteps("$Slice"),
        Primitive::Words => InSteps("$Words"),
        Primitive::Lower => AtOnce("$Lower"),
        Primitive::Upper => AtOnce("$Upper"),
        Primitive::Flatten | Primitive::UnitAt | Primitive::Between => Provided::Lacking(Extra::Scanning),
        Primitive::Code | Primitive::Character => Provided::Lacking(Extra::Code),
        Primitive::Arguments
        | Primitive::ReadAll
        | Primitive::ReadLine
        | Primitive::Warn
        | Primitive::ReadFile
        | Primitive::WriteFile => Provided::Never(
            "`io`",
            "A type has no command line, streams or files. Take the input as a parameter of a `pub let` instead.",
        ),
        Primitive::RunTest | Primitive::RunCase | Primitive::ReportCases => {
            unreachable!("a program that is built has no tests")
        }
    }
}

impl Translator<'_> {
    pub fn atom(&mut self, atom: Atom) -> Type {
        match atom {
            Atom::Var(var) if self.program[var].function.is_some() => self.closure(var),
            Atom::Var(var) => Type::Name(Name::Var(var)),
            Atom::Whole(number) => value::number(number),
            Atom::Big(number) => value::number(self.program.big(number)),
            Atom::Float(_) | Atom::Fraction(_) => unreachable!("a program with fractions has been refused"),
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
            OpKind::Expose(_) => value::unit(),
            OpKind::Fill(_) | OpKind::Begin(_) | OpKind::Keep(_) | OpKind::Recall(_) | OpKind::Count(_) => {
                unreachable!("this target's goal makes no holes, and it has one entry, no REPL and no tests")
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
        if primitive.effect() == Effect::Divides && !atoms[1].is_divisor() {
            self.fail_if_zero(operands[1].clone());
            // `tsc` works out a division of constants even in a branch that is never taken.
            if atoms[1] == Atom::Whole(0) {
                operands[1] = value::number(1);
            }
        }
        let has_string = atoms.iter().any(|&atom| self.program.representation(atom) == Representation::String);
        match provided(if primitive == Primitive::Equal && has_string { Primitive::Same } else { primitive }) {
            Provided::AtOnce(helper) => self.define(var, Type::Helper(helper, operands)),
            Provided::Swapped(helper) => self.define(var, Type::Helper(helper, operands.into_iter().rev().collect())),
            Provided::InSteps(helper) => self.in_steps(var, helper, operands),
            Provided::ByOrder(orders) => {
                operands.push(Type::Literal(orders.to_owned()));
                self.in_steps(var, "$TestText", operands);
            }
            Provided::Lacking(extra) => return Err(lacking(extra, self.site)),
            Provided::Printing => {
                self.add(Line::Assign(Name::Store, Type::Helper("$Print", vec![STORE, operands.remove(0)])));
                self.define(var, value::unit());
            }
            Provided::Never(construct, covered) => return Err(unsupported(construct, covered, self.site)),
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
