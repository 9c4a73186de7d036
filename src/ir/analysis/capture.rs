//! What each function uses of the functions around it.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::arena::Arena;
use crate::ir::{Atom, Census, FunctionId, Program, Stmt, Var};

pub type VarSet = IndexSet<Var, FxBuildHasher>;

/// The free variables of each function, with those of the functions inside it. They include its own name, and exclude
/// any variable that `is_global`.
pub fn captures(program: &Program, census: &Census, is_global: &Arena<Var, bool>) -> Arena<FunctionId, VarSet> {
    let mut captured = Arena::filled(program.functions.count(), VarSet::default());
    let mut parents = Arena::filled(program.functions.count(), FunctionId::MAIN);
    for (function, block) in program.each_block() {
        for stmt in &program[block].stmts {
            if let Stmt::Functions { vars, .. } = stmt {
                vars.iter().for_each(|&var| parents[program.function_of(var)] = function);
            }
        }
        for var in program[block].operands().filter_map(Atom::var).filter(|&var| !is_global[var]) {
            let mut user = function;
            while user != census[var].owner && captured[user].insert(var) {
                user = parents[user];
            }
        }
    }
    captured
}
