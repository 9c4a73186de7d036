//! Writes each step as an interface, whose member `next` is one conditional type.

use std::fmt::Write;

use super::liveness::Inherited;
use super::steps::{BodyId, Line, Name, StepId, Steps, Type};
use super::value;
use crate::arena::Id;
use crate::ir::{Program, Var};

pub fn print(program: &Program, steps: &Steps, inherited: &Inherited) -> String {
    let printer = Printer { program, steps, inherited };
    // The first cells hold the exports.
    let (start, free) = (printer.step_name(StepId::from_index(0)), value::address(program.exports.count()));
    let mut out = format!("// The program.\n\ntype $Main = $Run<{start}<$Finish, [0, \"{free}\", \"\"]>>;\n");
    steps.steps.iter().for_each(|(step, _)| printer.step(step, &mut out));
    out
}

/// A generic type with its arguments or its parameters.
pub fn generic(name: &str, arguments: impl IntoIterator<Item = String>) -> String {
    let arguments: Vec<String> = arguments.into_iter().collect();
    if arguments.is_empty() { name.to_owned() } else { format!("{name}<{}>", arguments.join(", ")) }
}

struct Printer<'a> {
    program: &'a Program,
    steps: &'a Steps,
    inherited: &'a Inherited,
}

impl Printer<'_> {
    /// A reminder of a variable's name in the source. In lower case, it is never that of an export.
    fn stem(&self, var: Var, otherwise: &str) -> String {
        let name = self.program.name_of(var).unwrap_or_default().to_ascii_lowercase();
        let name = name.replace(|c: char| !c.is_ascii_alphanumeric() && c != '_', "");
        if name.starts_with(|c: char| c.is_ascii_lowercase()) { name } else { otherwise.to_owned() }
    }

    fn step_name(&self, step: StepId) -> String {
        let function = self.steps.steps[step].function;
        format!("{}${}", function.map_or("main".to_owned(), |var| self.stem(var, "lambda")), step.index())
    }

    fn name(&self, name: Name) -> String {
        match name {
            Name::Var(var) => format!("{}_{}", self.stem(var, "v"), var.index()),
            Name::Temporary(number) => format!("t{number}"),
            Name::Continuation => "K".to_owned(),
            Name::Store => "S".to_owned(),
        }
    }

    /// A step with `own` and then all that it inherits.
    fn step_with(&self, step: StepId, own: impl Iterator<Item = String>) -> String {
        generic(&self.step_name(step), own.chain(self.inherited[step].iter().map(|&name| self.name(name))))
    }

    fn all(&self, types: &[Type]) -> Vec<String> {
        types.iter().map(|ty| self.ty(ty)).collect()
    }

    fn ty(&self, ty: &Type) -> String {
        let parts = self.all(ty.parts());
        match ty {
            Type::Literal(text) => text.clone(),
            Type::Name(name) => self.name(*name),
            Type::Helper(helper, _) => generic(helper, parts),
            Type::Triple(_) => format!("[{}]", parts.join(", ")),
            Type::Step(step, _) => self.step_with(*step, parts.into_iter()),
            Type::Joined(_) => parts.join(" & "),
        }
    }

    fn step(&self, id: StepId, out: &mut String) {
        let step = &self.steps.steps[id];
        let heading = self.step_with(id, step.parameters.iter().map(|&name| self.name(name)));
        _ = write!(out, "\ninterface {heading} {{\n  next:");
        let awaited = step.awaits.pattern();
        if let Some((helper, names)) = &awaited {
            let pattern = generic(helper, names.iter().map(|&name| format!("infer {}", self.name(name))));
            _ = write!(out, " this extends {pattern} ?");
        }
        self.body(step.body, 2, out);
        *out += if awaited.is_some() { " : never;\n}\n" } else { ";\n}\n" };
    }

    fn body(&self, body: BodyId, depth: usize, out: &mut String) {
        let (body, margin) = (&self.steps.bodies[body], "  ".repeat(depth));
        let mut bindings = 0;
        for line in &body.lines {
            match line {
                Line::Define(name, ty) | Line::Assign(name, ty) => {
                    _ = write!(out, "\n{margin}{} extends infer {} ?", self.ty(ty), self.name(*name));
                    bindings += 1;
                }
                Line::Test { subject, values, then } => {
                    _ = write!(out, "\n{margin}{} extends {} ?", self.ty(subject), self.all(values).join(" | "));
                    self.body(*then, depth + 1, out);
                    *out += " :";
                }
            }
        }
        let next = body.next.as_ref().expect("every body is ended");
        _ = write!(out, "\n{margin}{}{}", self.ty(next), " : never".repeat(bindings));
    }
}
