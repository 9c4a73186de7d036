//! What can be done with a module that has no errors: running it, and building it.

use std::sync::Arc;

use crate::arena::discard;
use crate::diagnostic::Diagnostic;
use crate::emit::{self, JavaScriptOptions};
use crate::eval::{Host, Limits, Machine, Stop};
use crate::ir::{self, Entry, Goal};
use crate::types::Module;

pub fn run(module: &Arc<Module>, optimise: bool, limits: Limits, host: &mut dyn Host) -> Result<(), Stop> {
    let program =
        ir::optimise(ir::lower(module, Entry::Program), if optimise { Goal::Fast } else { Goal::Unoptimised });
    Machine::new(limits).run(program, host)
}

pub enum Target {
    JavaScript(JavaScriptOptions),
}

pub struct BuildOptions {
    pub target: Target,
    pub optimise: bool,
}

pub type Built = emit::JavaScript;

pub fn build(module: &Arc<Module>, options: &BuildOptions) -> Result<Built, Box<Diagnostic>> {
    let program = ir::optimise(
        ir::lower(module, Entry::Library),
        if options.optimise { Goal::Readable } else { Goal::Unoptimised },
    );
    let built = match &options.target {
        Target::JavaScript(options) => emit::javascript(&program, options),
    };
    let size = program.vars.count();
    discard(program, size);
    built
}
