//! From core to bytecode.

mod assembler;
mod closures;
mod control;
mod liveness;
mod operand;
mod operation;
mod primitive;
mod registers;
mod switch;

use rustc_hash::FxHashMap;

use self::assembler::{Assembler, Mark};
use self::closures::Closures;
use self::control::Destination;
use self::liveness::Liveness;
use self::registers::Registers;
use super::bytecode::Register;
use super::bytecode::image::{Constant, Image, Origin};
use super::value::{Entry, Header, Kind};
use crate::arena::Arena;
use crate::ir::{Atom, Census, FunctionId, Label, Program, ShapeId, TagId, Var};

/// Adds `program` to the image, starting at the image's next address.
pub fn compile(program: Program, image: &mut Image) {
    let first_address = image.code.len();
    let census = Census::new(&program);
    let closures = Closures::new(&program, &census);
    let mut compiler = Compiler::new(&program, &census, &closures, image);
    closures.functions.iter().for_each(|&function| compiler.function(function));
    let Compiler { assembler, constants: literals, static_closures, starts, .. } = compiler;
    let addresses = assembler.finish();

    let mut constants = Vec::new();
    for (atom, global) in literals {
        if let Atom::Float(bits) = atom {
            image.floats.insert(global, bits);
        }
        let constant = match atom {
            Atom::Unit => Constant::EmptyRecord(Header::class(Kind::Record, image.shapes.intern(Box::default()))),
            _ => Constant::Literal(atom),
        };
        constants.push((global, constant));
    }
    for (function, global) in static_closures {
        let entry = Entry::new(addresses[starts[function]], program[function].parameters.len() as u32);
        constants.push((global, Constant::Closure(entry)));
    }
    image.origins.push(Origin { first_address, program, constants });
}

struct Compiler<'a> {
    program: &'a Program,
    census: &'a Census,
    closures: &'a Closures,
    assembler: Assembler<'a>,
    starts: Arena<FunctionId, Mark>,
    /// For each constructor: the tag of its type's first in the image, and how many the type has.
    families: Arena<TagId, (u32, u32)>,
    shapes: Arena<ShapeId, u32>,
    /// The global of each constant that is an object. `Unit` stands for the empty record.
    constants: indexmap::IndexMap<Atom, u32, rustc_hash::FxBuildHasher>,
    static_closures: indexmap::IndexMap<FunctionId, u32, rustc_hash::FxBuildHasher>,
    global_vars: FxHashMap<Var, u32>,

    function: FunctionId,
    liveness: Liveness,
    /// Counts statements and exits as [`Liveness`] does.
    position: u32,
    registers: Registers,
    homes: Arena<Var, Register>,
    destinations: Arena<Label, Option<Destination>>,
}

impl<'a> Compiler<'a> {
    fn new(program: &'a Program, census: &'a Census, closures: &'a Closures, image: &'a mut Image) -> Self {
        let (mut families, mut shapes) = (Arena::default(), Arena::default());
        for data in program.types.declared().map(|data| &data.declaration) {
            let family = (image.first_tag(data), data.constructors.len() as u32);
            data.constructors.iter().for_each(|_| _ = families.push(family));
        }
        for (_, labels) in program.shapes.iter() {
            let labels = labels.iter().map(|label| image.label(&program.names[*label])).collect();
            shapes.push(image.shapes.intern(labels));
        }
        let mut assembler = Assembler::new(image);
        let mut starts = Arena::default();
        program.functions.iter().for_each(|_| _ = starts.push(assembler.mark()));
        Self {
            program,
            census,
            closures,
            assembler,
            starts,
            families,
            shapes,
            constants: Default::default(),
            static_closures: Default::default(),
            global_vars: FxHashMap::default(),
            function: FunctionId::MAIN,
            liveness: Liveness::new(program),
            position: 0,
            registers: Registers::default(),
            homes: Arena::filled(program.vars.count(), 0),
            destinations: Arena::filled(program.labels.count(), None),
        }
    }

    fn function(&mut self, id: FunctionId) {
        let function = &self.program[id];
        self.liveness.analyze(self.program, self.closures, id);
        (self.function, self.position, self.registers) = (id, 0, Registers::default());
        self.assembler.site = function.site;
        for &parameter in &function.parameters {
            self.homes[parameter] = self.registers.take(self.liveness.last_use(parameter));
        }
        if self.closures.names[id].is_some_and(|name| !self.closures.is_closed(name)) {
            self.registers.take(u32::MAX);
        }
        let region = self.assembler.begin_region(self.starts[id], true, &self.registers);
        self.block(function.body);
        self.assembler.end_region(region);
        self.assembler.need_frame(self.registers.high_water());
    }

    fn tag(&self, tag: TagId) -> u32 {
        self.families[tag].0 + self.program[tag].index as u32
    }
}
