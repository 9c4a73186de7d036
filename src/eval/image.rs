//! Compiled code, and the tables that give meaning to the ids in values. A REPL compiles many
//! programs into one image, so ids are interned by what they stand for.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bytecode::Instruction;
use super::dict;
use crate::arena::{Arena, Id};
use crate::ir::{FileId, Site, SiteId};
use crate::source::{SourceFile, Span};
use crate::types::{Collection, DataType};

pub struct Image {
    pub code: Vec<Instruction>,
    /// For each instruction, where it came from and how many registers are live there.
    pub notes: Vec<Note>,
    pub pool: Vec<u32>,
    pub field_caches: Vec<FieldCache>,
    /// The largest frame of any function, with the arguments that it passes.
    pub frame_size: usize,
    pub origins: Vec<Origin>,
    /// The name of each constructor.
    pub tags: Vec<Box<str>>,
    first_tags: FxHashMap<Vec<Box<str>>, u32>,
    pub labels: IndexSet<Box<str>, FxBuildHasher>,
    /// The labels of each kind of record, in alphabetical order.
    pub shapes: IndexSet<Box<[u32]>, FxBuildHasher>,
    /// The global that holds each definition that a REPL has kept.
    pub kept: FxHashMap<Box<str>, u32>,
}

#[derive(Clone, Copy)]
pub struct Note {
    pub site: SiteId,
    pub live: u32,
}

#[derive(Clone, Copy)]
pub struct FieldCache {
    pub header: u64,
    pub index: u32,
    pub label: u32,
}

/// The sites of one compiled program.
pub struct Origin {
    pub first_address: usize,
    pub sites: Arena<SiteId, Site>,
    pub files: Arena<FileId, Arc<SourceFile>>,
}

impl Default for Image {
    fn default() -> Self {
        Self {
            code: vec![Instruction::Halt, Instruction::ApplyRest, Instruction::Unfold],
            notes: vec![Note { site: SiteId::from_index(0), live: 0 }; 3],
            pool: Vec::new(),
            field_caches: Vec::new(),
            frame_size: 0,
            origins: Vec::new(),
            tags: dict::TAGS.map(Into::into).into(),
            first_tags: FxHashMap::default(),
            labels: IndexSet::default(),
            shapes: IndexSet::default(),
            kept: FxHashMap::default(),
        }
    }
}

impl Image {
    /// The tag of a type's first constructor. The others follow in the order of `compare`.
    pub fn first_tag(&mut self, data: &DataType) -> u32 {
        match data.name.collection() {
            Some(Collection::Dict) => return dict::EMPTY,
            Some(Collection::Set) => return dict::SET,
            _ => {}
        }
        let names = data.constructors.iter().map(|constructor| constructor.name.clone()).collect();
        *self.first_tags.entry(names).or_insert_with_key(|names| {
            self.tags.extend_from_slice(names);
            (self.tags.len() - names.len()) as u32
        })
    }

    pub fn label(&mut self, name: &str) -> u32 {
        self.labels.get_index_of(name).unwrap_or_else(|| self.labels.insert_full(name.into()).0) as u32
    }

    pub fn shape(&mut self, labels: Box<[u32]>) -> u32 {
        self.shapes.insert_full(labels).0 as u32
    }

    /// The position of a field in the records of a shape.
    pub fn field_index(&self, shape: u32, label: u32) -> Option<usize> {
        let name = |label: &u32| &self.labels[*label as usize];
        self.shapes[shape as usize].binary_search_by_key(&name(&label), name).ok()
    }

    /// The source of the instruction at `address`, then each call that it was inlined into.
    pub fn sources(&self, address: usize) -> impl Iterator<Item = (&Arc<SourceFile>, Span)> {
        let origin = self.origins.iter().rfind(|origin| origin.first_address <= address);
        origin.into_iter().flat_map(move |origin| {
            let first = origin.sites[self.notes[address].site];
            let chain = std::iter::successors(Some(first), |site| site.caller.map(|caller| origin.sites[caller]));
            chain.map(|site| (&origin.files[site.file], site.span))
        })
    }
}
