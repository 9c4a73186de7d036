//! Compiled code, and the tables that give meaning to the ids in values. A REPL compiles many
//! programs into one image, so ids are interned by what they stand for.
//!
//! Running changes nothing here, so the machines of any number of threads can share one image.

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Address, Instruction, Register};
use crate::arena::Id;
use crate::eval::data::dict;
use crate::eval::value::Entry;
use crate::ir::{Atom, Program, SiteId, TagId, Var};
use crate::source::{SourceFile, Span};
use crate::types::{BuiltIn, DataType};

/// Every frame has room to take a partial application apart.
pub const LEAST_FRAME: usize = 10;

/// The labels of each kind of record, in alphabetical order. A copy shares them until it adds one.
#[derive(Clone, Default)]
pub struct Shapes(Arc<IndexSet<Box<[u32]>, FxBuildHasher>>);

impl Shapes {
    pub fn intern(&mut self, labels: Box<[u32]>) -> u32 {
        self.0.get_index_of(&labels).unwrap_or_else(|| Arc::make_mut(&mut self.0).insert_full(labels).0) as u32
    }

    pub fn labels(&self, shape: u32) -> &[u32] {
        &self.0[shape as usize]
    }
}

pub struct Image {
    pub code: Vec<Instruction>,
    /// For each instruction, where it came from and how many registers are live there.
    pub notes: Vec<Note>,
    pub pool: Vec<u32>,
    /// The functions and loops, in the order of their starts.
    pub regions: Vec<Region>,
    /// The label that each inline cache of a machine is for.
    pub cached_labels: Vec<u32>,
    /// How many globals a machine needs.
    pub globals: u32,
    /// The bits of each global that is a constant `Float`.
    pub floats: FxHashMap<u32, u64>,
    /// The largest frame of any function, with the arguments that it passes.
    pub frame_size: usize,
    pub origins: Vec<Origin>,
    /// The name of each constructor.
    pub tags: Vec<Box<str>>,
    first_tags: FxHashMap<Vec<Box<str>>, u32>,
    /// The tag of the library's `Date`, once a program has that type.
    pub date_tag: Option<u32>,
    /// The tags that tell the kinds of a host's own values apart. They are not shown.
    pub hidden_tags: Range<u32>,
    /// The tag around a dictionary that holds further fields of a host's record.
    pub slot_tag: Option<u32>,
    pub labels: IndexSet<Box<str>, FxBuildHasher>,
    pub shapes: Shapes,
    /// The global that holds each definition that a REPL has kept, and each offer to a host.
    pub kept: FxHashMap<Box<str>, u32>,
    /// The global of each coverage counter.
    pub counters: FxHashMap<u32, u32>,
}

#[derive(Clone, Copy)]
pub struct Note {
    pub site: SiteId,
    pub live: u32,
    pub fact: Fact,
}

/// What the core knows about an instruction, for the native tier.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Fact {
    #[default]
    None,
    /// The instruction computes this variable.
    Result(Var),
    ComparesFloats,
    ComparesStrings,
    /// The values that the instruction compares are mostly objects.
    ComparesObjects,
    /// The instruction branches on the type that has this constructor.
    Family(TagId),
}

/// The code of a function or a loop, which is entered only at its start.
#[derive(Clone)]
pub struct Region {
    pub start: Address,
    pub end: Address,
    pub is_function: bool,
    /// One past the highest register that is in use at the start.
    pub top: Register,
    /// Some of the free registers below `top`.
    pub holes: Box<[Register]>,
}

/// An object that a machine makes before it runs a program.
#[derive(Clone, Copy)]
pub enum Constant {
    Literal(Atom),
    /// The record of no fields, with its class.
    EmptyRecord(u32),
    Closure(Entry),
}

/// One compiled program.
pub struct Origin {
    pub first_address: usize,
    pub program: Program,
    /// Each with the global that holds it.
    pub constants: Vec<(u32, Constant)>,
}

impl Default for Image {
    fn default() -> Self {
        Self {
            code: vec![Instruction::Halt, Instruction::ApplyRest, Instruction::Halt],
            notes: vec![Note { site: SiteId::from_index(0), live: 0, fact: Fact::None }; 3],
            pool: Vec::new(),
            regions: Vec::new(),
            cached_labels: Vec::new(),
            globals: 0,
            floats: FxHashMap::default(),
            frame_size: LEAST_FRAME,
            origins: Vec::new(),
            tags: dict::TAGS.map(Into::into).into(),
            first_tags: FxHashMap::default(),
            date_tag: None,
            hidden_tags: 0..0,
            slot_tag: None,
            labels: IndexSet::default(),
            shapes: Shapes::default(),
            kept: FxHashMap::default(),
            counters: FxHashMap::default(),
        }
    }
}

impl Image {
    /// The tag of a type's first constructor. The others follow in the order of `compare`.
    pub fn first_tag(&mut self, data: &DataType) -> u32 {
        match data.name.built_in {
            Some(BuiltIn::Dict) => return dict::EMPTY,
            Some(BuiltIn::Set) => return dict::SET,
            // It prints in a way of its own, so it cannot share a tag with a program's `Date`.
            Some(BuiltIn::Date) => {
                return *self.date_tag.get_or_insert_with(|| {
                    self.tags.push(data.constructors[0].name.clone());
                    self.tags.len() as u32 - 1
                });
            }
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

    pub fn new_global(&mut self) -> u32 {
        self.globals += 1;
        self.globals - 1
    }

    /// The global that holds what is kept under `key`.
    pub fn kept_global(&mut self, key: &str) -> u32 {
        self.kept.get(key).copied().unwrap_or_else(|| {
            let global = self.new_global();
            self.kept.insert(key.into(), global);
            global
        })
    }

    pub fn counter_global(&mut self, counter: u32) -> u32 {
        self.counters.get(&counter).copied().unwrap_or_else(|| {
            let global = self.new_global();
            self.counters.insert(counter, global);
            global
        })
    }

    /// The outermost region that starts at `address`.
    pub fn region_at(&self, address: usize) -> Option<&Region> {
        let first = self.regions.partition_point(|region| (region.start as usize) < address);
        let starting = self.regions[first..].iter().take_while(|region| region.start as usize == address);
        starting.filter(|region| region.start < region.end).min_by_key(|region| Reverse(region.end))
    }

    /// The program that the instruction at `address` is from.
    pub fn origin(&self, address: usize) -> Option<&Origin> {
        self.origins[..self.origins.partition_point(|origin| origin.first_address <= address)].last()
    }

    /// The source of the instruction at `address`, then each call that it was inlined into.
    pub fn sources(&self, address: usize) -> impl Iterator<Item = (&Arc<SourceFile>, Span)> {
        self.origin(address).into_iter().flat_map(move |Origin { program, .. }| {
            let first = program[self.notes[address].site];
            let chain = std::iter::successors(Some(first), |site| site.caller.map(|caller| program[caller]));
            chain.map(|site| (&program.files[site.file], site.span))
        })
    }
}
