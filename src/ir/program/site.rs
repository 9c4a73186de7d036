//! From a piece of the core back to the source.

use std::path::Path;
use std::sync::Arc;

use super::{Program, SiteId};
use crate::source::{SourceFile, relative_path};

impl Program {
    pub fn file_of(&self, site: SiteId) -> &Arc<SourceFile> {
        &self.files[self[site].file]
    }

    /// A file's name relative to the main file, so that output does not depend on where it is built.
    pub fn portable_name(&self, file: &SourceFile) -> String {
        if file.is_library {
            return file.name.clone();
        }
        let main = self.folder.join(&self.main_file().name);
        relative_path(main.parent().unwrap_or(Path::new("")), &self.folder.join(&file.name))
    }

    /// `file:line:column` of the user's code at `site`, for a failure in built code.
    pub fn describe(&self, site: SiteId) -> String {
        let site = self.user_site(site);
        let (file, position) = (self.file_of(site), self.file_of(site).position(self[site].span.start));
        format!("{}:{}:{}", self.portable_name(file), position.line, position.column)
    }

    /// `site`, then each call that it was inlined into.
    pub fn call_chain(&self, site: SiteId) -> impl Iterator<Item = SiteId> {
        std::iter::successors(Some(site), |site| self[*site].caller)
    }

    /// The nearest place to `site` that the user wrote.
    pub fn user_site(&self, site: SiteId) -> SiteId {
        self.call_chain(site).find(|site| !self.file_of(*site).is_library).unwrap_or(site)
    }
}
