//! The entries of a program that is built, and the modules that they import.

use std::sync::Arc;

use super::{DataId, Export, ExportId, FileId, Op, OpKind, Program, Stmt};
use crate::arena::Id;

/// What a program keeps for a host that has the machine inside it.
#[derive(Clone, Copy)]
pub enum Offer {
    Export(ExportId),
    /// One of the two functions of a conversion.
    Read(DataId),
    Write(DataId),
    /// `json.decode` for a parameter of an export, and `json.encode` for its result.
    Decode(ExportId, usize),
    Encode(ExportId),
}

impl Offer {
    /// The key that it is kept under.
    pub fn key(self) -> String {
        match self {
            Self::Export(export) => format!("export {}", export.index()),
            Self::Read(data) => format!("read {}", data.index()),
            Self::Write(data) => format!("write {}", data.index()),
            Self::Decode(export, position) => format!("decode {} {position}", export.index()),
            Self::Encode(export) => format!("encode {}", export.index()),
        }
    }
}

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
