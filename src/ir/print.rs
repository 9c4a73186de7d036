//! The core as text, for tests and for the verifier's reports.
//!
//! Variables and labels are numbered as they appear, so the text of a program does not depend on
//! what was pruned from it.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::{
    Atom, BlockId, Exit, FunctionId, Label, Layout, Op, OpKind, Part, Primitive, Program, Representation, ShapeId,
    Stmt, Var,
};
use crate::stack;
use crate::syntax::quote;

/// Deeper blocks are indented no further, so that the text stays linear in size.
const DEEPEST_INDENT: usize = 40;

/// A statement of a block; the one after the last is the exit.
pub type Position = (BlockId, usize);

pub fn print(program: &Program) -> String {
    print_marking(program, FunctionId::MAIN, None)
}

/// The body of one function, with a remark at one place in it.
pub fn print_marking(program: &Program, function: FunctionId, remark: Option<(Position, &str)>) -> String {
    let (vars, labels) = Default::default();
    let mut printer = Printer { program, remark, vars, labels, depth: 0, text: String::new() };
    printer.block(program[function].body);
    printer.text
}

struct Printer<'p> {
    program: &'p Program,
    remark: Option<(Position, &'p str)>,
    vars: FxHashMap<Var, usize>,
    labels: FxHashMap<Label, usize>,
    depth: usize,
    text: String,
}

impl Printer<'_> {
    fn line(&mut self, line: &str) {
        _ = writeln!(self.text, "{:indent$}{line}", "", indent = 2 * self.depth.min(DEEPEST_INDENT));
    }

    fn nest(&mut self, heading: &str, body: BlockId) {
        self.line(heading);
        self.depth += 1;
        stack::grow(|| self.block(body));
        self.depth -= 1;
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.program[id];
        for index in 0..=block.stmts.len() {
            if let Some((_, remark)) = self.remark.filter(|(position, _)| *position == (id, index)) {
                self.line(&format!("vvv {remark}"));
            }
            match block.stmts.get(index) {
                Some(stmt) => self.statement(stmt),
                None => self.exit(&block.exit),
            }
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Let(var, op) => {
                let line = format!("let {} = {}", self.binders(&[*var]), self.op(op));
                self.line(&line);
            }
            Stmt::Functions { vars, recursive } => {
                for (index, &var) in vars.iter().enumerate() {
                    let keyword = [if *recursive { "rec" } else { "fun" }, "and"][index.min(1)];
                    let function = &self.program[self.program.function_of(var)];
                    let heading = format!("{keyword} {}({})", self.var(var), self.binders(&function.parameters));
                    self.nest(&heading, function.body);
                }
            }
            Stmt::Join { label, parameters, body } => {
                let heading = format!("join {}({})", self.label(*label), self.binders(parameters));
                self.nest(&heading, *body);
            }
        }
    }

    fn exit(&mut self, exit: &Exit) {
        let operands = self.atoms(exit.operands());
        let line = match exit {
            Exit::Return(_) => format!("return {operands}"),
            Exit::TailCall(op) => format!("tail {}", self.op(op)),
            Exit::Jump(label, _) => format!("jump {}({operands})", self.label(*label)),
            Exit::Fail { is_stop: true, .. } => format!("stop({operands})"),
            Exit::Fail { .. } => format!("fail({operands})"),
            Exit::Loop { label, parameters, body, .. } => {
                let heading = format!("loop {}({}) from ({operands})", self.label(*label), self.binders(parameters));
                return self.nest(&heading, *body);
            }
            Exit::Switch { cases, default, .. } => {
                self.line(&format!("switch {operands}"));
                for case in cases {
                    let heading = format!("case {}", self.atoms(&case.values));
                    self.nest(&heading, case.body);
                }
                return self.nest("default", *default);
            }
        };
        self.line(&line);
    }

    fn op(&mut self, op: &Op) -> String {
        let program = self.program;
        let name = match op.kind {
            OpKind::Primitive(Primitive::Calculate(operation, domain)) => format!("{domain:?}.{operation:?}"),
            OpKind::Primitive(Primitive::Test(comparison, domain)) => format!("{domain:?}.{comparison:?}"),
            OpKind::Primitive(primitive) => format!("{primitive:?}"),
            OpKind::Make(Layout::Constructor(tag)) => format!("Make {}", &program.names[program[tag].name]),
            OpKind::Make(Layout::Record(shape)) => format!("Make {}", self.shape(shape)),
            OpKind::Make(layout) => format!("Make {layout:?}"),
            OpKind::Project(part) => format!("Project {}", self.part(part)),
            OpKind::Fill(part) => format!("Fill {}", self.part(part)),
            OpKind::Extend(shape) => format!("Extend {}", self.shape(shape)),
            OpKind::Export(export) => format!("Export {}", program.exports[export].name),
            OpKind::Expose(data) => format!("Expose {}", program.types[data].name().name),
            OpKind::Keep(key) => format!("Keep {}", &program.names[key]),
            OpKind::Recall(key) => format!("Recall {}", &program.names[key]),
            kind => format!("{kind:?}"),
        };
        format!("{name}({})", self.atoms(&op.operands))
    }

    fn part(&self, part: Part) -> String {
        match part {
            Part::Field(label) => format!(".{}", &self.program.names[label]),
            Part::Component(index) | Part::Argument(index) => format!(".{index}"),
            Part::Head | Part::Tail => format!("{part:?}"),
        }
    }

    fn shape(&self, shape: ShapeId) -> String {
        let labels: Vec<&str> = self.program.shapes[shape].iter().map(|label| &self.program.names[*label]).collect();
        format!("{{{}}}", labels.join(", "))
    }

    fn binders(&mut self, vars: &[Var]) -> String {
        let binder = |&var: &Var| {
            let representation = match self.program[var].representation {
                Representation::Unknown => return self.var(var),
                Representation::Record(shape) => self.shape(shape),
                Representation::Data(first) => self.program.data_of(first).name().name.to_string(),
                other => format!("{other:?}"),
            };
            format!("{}: {representation}", self.var(var))
        };
        vars.iter().map(binder).collect::<Vec<_>>().join(", ")
    }

    fn atoms(&mut self, atoms: &[Atom]) -> String {
        let program = self.program;
        let atom = |atom: &Atom| match *atom {
            Atom::Var(var) => self.var(var),
            Atom::Whole(number) => number.to_string(),
            Atom::Big(big) => program.big(big).to_string(),
            Atom::Float(bits) => format!("{:?}", f64::from_bits(bits)),
            Atom::Fraction(_) => program.value_of(*atom).iter().map(|number| format!("exactly({number})")).collect(),
            Atom::String(text) => quote(&program.names[text]),
            Atom::Bool(value) => value.to_string(),
            Atom::Unit => "()".to_owned(),
            Atom::Nil => "[]".to_owned(),
            Atom::Tag(tag) => program.names[program[tag].name].to_owned(),
            Atom::Hole => "?".to_owned(),
        };
        atoms.iter().map(atom).collect::<Vec<_>>().join(", ")
    }

    fn var(&mut self, var: Var) -> String {
        let next = self.vars.len();
        format!("{}%{}", self.program.name_of(var).unwrap_or(""), self.vars.entry(var).or_insert(next))
    }

    fn label(&mut self, label: Label) -> String {
        let next = self.labels.len();
        format!("@{}", self.labels.entry(label).or_insert(next))
    }
}
