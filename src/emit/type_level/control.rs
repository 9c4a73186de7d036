//! Cuts functions into steps: at each call, at each label, and wherever a step is full.

use rustc_hash::FxHashMap;

use super::steps::{
    Awaits, Body, BodyId, CONTINUATION, Line, Name, ROOM, STORE, Step, StepId, Steps, TRUE_BRANCH, Type,
};
use super::{Refusal, value};
use crate::arena::Id;
use crate::ir::{Atom, BlockId, Case, Census, Exit, FunctionId, Label, Program, SiteId, Stmt, Var};

/// A body that is being written, and how much more its step can hold.
#[derive(Clone, Copy)]
struct Cursor {
    body: BodyId,
    room: usize,
}

pub struct Translator<'p> {
    pub program: &'p Program,
    pub census: Census,
    /// Where the code being translated came from.
    pub site: SiteId,
    steps: Steps,
    cursor: Cursor,
    /// Blocks that have a place, but have not been translated yet.
    pending: Vec<(Cursor, BlockId)>,
    labels: FxHashMap<Label, StepId>,
    /// For each function in use, the step that takes all its arguments.
    entries: FxHashMap<Var, StepId>,
    /// For each function in use as a value, the step that awaits its first argument.
    closures: FxHashMap<Var, StepId>,
    temporaries: u32,
}

pub fn translate(program: &Program) -> Result<Steps, Refusal> {
    let mut translator = Translator {
        program,
        census: Census::new(program),
        site: program[FunctionId::MAIN].site,
        steps: Steps::default(),
        cursor: Cursor { body: BodyId::from_index(0), room: ROOM },
        pending: Vec::new(),
        labels: FxHashMap::default(),
        entries: FxHashMap::default(),
        closures: FxHashMap::default(),
        temporaries: 0,
    };
    let main = translator.new_step(None, vec![Name::Continuation, Name::Store], Awaits::Nothing);
    translator.pending.push((translator.start_of(main), program.main()));
    while let Some((cursor, block)) = translator.pending.pop() {
        translator.cursor = cursor;
        translator.block(block)?;
    }
    Ok(translator.steps)
}

fn names(vars: &[Var]) -> Vec<Name> {
    vars.iter().copied().map(Name::Var).collect()
}

impl Translator<'_> {
    fn new_step(&mut self, function: Option<Var>, parameters: Vec<Name>, awaits: Awaits) -> StepId {
        let body = self.new_body(StepId::from_index(self.steps.steps.count()));
        self.steps.steps.push(Step { function, parameters, awaits, body, site: self.site })
    }

    fn new_body(&mut self, step: StepId) -> BodyId {
        self.steps.bodies.push(Body { step, lines: Vec::new(), next: None })
    }

    fn current_step(&self) -> StepId {
        self.steps.bodies[self.cursor.body].step
    }

    /// Another step of the function that is being translated.
    fn sibling(&mut self, parameters: Vec<Name>, awaits: Awaits) -> StepId {
        self.new_step(self.steps.steps[self.current_step()].function, parameters, awaits)
    }

    fn start_of(&self, step: StepId) -> Cursor {
        Cursor { body: self.steps.steps[step].body, room: ROOM }
    }

    fn end(&mut self, next: Type) {
        self.steps.bodies[self.cursor.body].next = Some(next);
    }

    /// Takes `amount` of room, in a new step if this one has too little.
    pub fn make_room(&mut self, amount: usize) {
        if self.cursor.room < amount {
            let step = self.sibling(Vec::new(), Awaits::Nothing);
            self.end(Type::Step(step, Vec::new()));
            self.cursor = self.start_of(step);
        }
        self.cursor.room -= amount;
    }

    pub fn add(&mut self, line: Line) {
        self.make_room(TRUE_BRANCH);
        self.steps.bodies[self.cursor.body].lines.push(line);
    }

    pub fn temporary(&mut self, value: Type) -> Type {
        self.temporaries += 1;
        let name = Name::Temporary(self.temporaries);
        self.add(Line::Define(name, value));
        Type::Name(name)
    }

    /// Ends the step with the state that `call` makes of a continuation, and goes on in that.
    pub fn suspend(&mut self, result: Var, call: impl FnOnce(Type) -> Type) {
        let rest = self.sibling(Vec::new(), Awaits::Result(Name::Var(result)));
        self.end(call(Type::Step(rest, Vec::new())));
        self.cursor = self.start_of(rest);
    }

    /// Adds a test, and gives the place for what happens if it holds.
    fn test(&mut self, subject: Type, values: Vec<Type>) -> Cursor {
        self.make_room(1);
        let then = self.new_body(self.current_step());
        self.steps.bodies[self.cursor.body].lines.push(Line::Test { subject, values, then });
        Cursor { body: then, room: self.cursor.room.saturating_sub(TRUE_BRANCH) }
    }

    pub fn fail_if_zero(&mut self, divisor: Type) {
        let then = self.test(divisor, vec![value::number(0)]);
        self.steps.bodies[then.body].next = Some(self.failure("division by zero", None));
    }

    /// The state that stops the program here, with `words` and then the string `message`.
    fn failure(&self, words: &str, message: Option<Type>) -> Type {
        let start = value::string(&format!("{}: {words}", self.program.describe(self.site)));
        let whole = message.into_iter().fold(start, |start, message| Type::Helper("$Concat", vec![start, message]));
        Type::Helper("$Fail", vec![whole, STORE])
    }

    /// The step that runs a function. Only functions that are asked for are translated.
    pub fn entry(&mut self, function: Var) -> StepId {
        if let Some(&step) = self.entries.get(&function) {
            return step;
        }
        let definition = &self.program[self.program.function_of(function)];
        let parameters = [names(&definition.parameters), vec![Name::Continuation]].concat();
        let step = self.new_step(Some(function), parameters, Awaits::Nothing);
        self.entries.insert(function, step);
        self.pending.push((self.start_of(step), definition.body));
        step
    }

    /// A function as a value: a step for each parameter, which awaits it and gives the next.
    pub fn closure(&mut self, function: Var) -> Type {
        if let Some(&step) = self.closures.get(&function) {
            return Type::Step(step, Vec::new());
        }
        let parameters = names(&self.program[self.program.function_of(function)].parameters);
        let arguments = parameters.iter().copied().map(Type::Name).chain([CONTINUATION]).collect();
        let mut next = Type::Step(self.entry(function), arguments);
        for &parameter in parameters.iter().rev() {
            let step = self.new_step(Some(function), Vec::new(), Awaits::Argument(parameter));
            self.steps.bodies[self.steps.steps[step].body].next = Some(next);
            next = CONTINUATION.given(Type::Step(step, Vec::new()));
            self.closures.insert(function, step);
        }
        Type::Step(self.closures[&function], Vec::new())
    }

    fn label(&mut self, label: Label, parameters: &[Var]) -> Cursor {
        let step = self.sibling(names(parameters), Awaits::Nothing);
        self.labels.insert(label, step);
        self.start_of(step)
    }

    fn block(&mut self, block: BlockId) -> Result<(), Refusal> {
        let block = &self.program[block];
        for stmt in &block.stmts {
            match stmt {
                Stmt::Let(var, op) => self.operation(*var, op)?,
                // A function is made where it is used, from the variables that it inherits.
                Stmt::Functions { .. } => {}
                Stmt::Join { label, parameters, body } => {
                    self.pending.push((self.cursor, *body));
                    self.cursor = self.label(*label, parameters);
                }
            }
        }
        self.exit(&block.exit);
        Ok(())
    }

    fn exit(&mut self, exit: &Exit) {
        let next = match exit {
            Exit::Return(result) => CONTINUATION.given(self.atom(*result)),
            Exit::TailCall(op) => self.call(op)(CONTINUATION),
            Exit::Jump(label, arguments) => Type::Step(self.labels[label], self.atoms(arguments)),
            Exit::Loop { label, parameters, initial, body, .. } => {
                let start = self.label(*label, parameters);
                self.pending.push((start, *body));
                Type::Step(self.labels[label], self.atoms(initial))
            }
            Exit::Switch { subject, cases, default, .. } => {
                cases.iter().for_each(|case| self.case(*subject, case));
                return self.pending.push((self.cursor, *default));
            }
            Exit::Fail { operands, site, .. } => {
                self.site = *site;
                let message = (operands.len() == 1).then(|| self.atom(operands[0]));
                self.failure(if message.is_some() { "" } else { "assertion failed" }, message)
            }
        };
        self.end(next);
    }

    fn case(&mut self, subject: Atom, case: &Case) {
        let mut subject = self.atom(subject);
        if let [Atom::Tag(_), ..] = case.values[..] {
            subject = Type::Helper("$Tag", vec![subject]);
        }
        let pattern = |&constant: &Atom| match constant {
            Atom::Tag(tag) => self.tag(tag),
            _ => self.atom(constant),
        };
        let values = case.values.iter().map(pattern).collect();
        let then = self.test(subject, values);
        self.pending.push((then, case.body));
    }
}
