//! The entries of a program that is built, and the modules that they import.

use std::sync::Arc;

use super::{Export, ExportId, FileId, Op, OpKind, Program, Stmt};

impl Program {
    pub fn exports_of(&self, entry: FileId) -> impl Iterator<Item = (ExportId, &Export)> {
        self.exports.iter().filter(move |(_, export)| self[export.site].file == entry)
    }

    pub fn is_imported(&self, file: FileId) -> bool {
        let is_it = |(_, dependency)| Arc::ptr_eq(dependency, &self.modules[file]);
        !self.entries.contains(&file) || self.modules.iter().any(|(_, module)| module.dependencies.iter().any(is_it))
    }

    /// With several entries: whether the program's own block still runs to the end of the last module.
    pub fn has_every_module(&self) -> bool {
        matches!(self[self.main()].stmts.last(), Some(Stmt::Let(_, Op { kind: OpKind::Begin(None), .. })))
    }
}
