//! The native tier: hot functions and loops are compiled to machine code, by Cranelift.
//!
//! A *unit* is the machine code of one [`Region`](super::bytecode::image::Region). It follows the region's
//! instructions, so that each point in it is a point of the bytecode too, and takes from the core
//! what is known of each value. Its values are in the processor's registers, floats unboxed, and
//! its calls use the processor's stack.
//!
//! A unit handles the common cases and those that it has been seen to need. For anything else it *deoptimises*: it
//! writes the frame that the machine would have had, and so in turn does each unit that was waiting for a result. The
//! machine then goes on alone, until it next enters something hot. So collections, checkpoints, failures and a deep
//! stack only ever meet the machine's frames, and no object moves while a unit runs.

mod code;
mod context;
mod emit;
mod flow;
mod profile;
mod translate;

use rustc_hash::FxHashMap;

use self::code::{Code, EntryPoint};
pub use self::context::{Context, DEOPTIMIZED, DIRECT, Exit, FixedAddresses, Helpers, Reason};
use self::emit::{Links, MOST_APPLIED};
use self::flow::Flow;
use self::profile::Profile;
use self::translate::Knowledge;
use super::Native;
use super::bytecode::image::{Image, Origin};
use super::bytecode::records::Records;
use crate::arena::Arena;
use crate::ir::{self, Care, Census, Var};

pub struct Tier {
    pub context: Box<Context>,
    profile: Profile,
    addresses: FixedAddresses,
    /// Made when something first gets hot.
    compiler: Option<Box<Compiler>>,
}

struct Compiler {
    code: Code,
    /// For each address of bytecode, the unit that starts there, or 0. The appliers follow, by their number of
    /// arguments.
    entries: Box<[usize]>,
    exits: Vec<Exit>,
    /// The range analysis of each program, by its first address.
    cares: FxHashMap<usize, Arena<Var, Care>>,
}

impl Tier {
    pub fn new(when: Native) -> Self {
        Self {
            context: Box::default(),
            profile: Profile::new(when),
            addresses: FixedAddresses::default(),
            compiler: None,
        }
    }

    /// The call counter of each address: how many more entries make its function or loop hot.
    pub fn counters(&mut self) -> &mut [u32] {
        &mut self.profile.counters
    }

    pub fn note_slow(&mut self, image: &Image, records: &Records, address: usize) {
        self.profile.note_slow(image, records, address);
    }

    /// Records that the unit at `start` ran for so many `steps`, and then deoptimised so many `frames`.
    pub fn note_deoptimized(&mut self, start: usize, steps: u64, frames: u64) {
        self.profile.note_deoptimized(start, steps, frames);
    }

    /// Starts afresh for an image that has grown, since old units hold addresses that may have changed.
    pub fn prepare(&mut self, image: &Image, records: &Records, addresses: FixedAddresses) {
        (self.addresses, self.compiler) = (addresses, None);
        let first_new = self.profile.extend(image);
        if self.profile.when == Native::AtOnce {
            let functions = image.regions.iter().filter(|region| region.is_function);
            let starts = functions.map(|region| region.start as usize).filter(|&start| start >= first_new);
            starts.for_each(|start| _ = self.entry_point(image, records, start));
        }
    }

    /// Counts an entry at `start`. Once the region there is hot, compiles it if need be and gives its entry point.
    #[inline]
    pub fn entry_point(&mut self, image: &Image, records: &Records, start: usize) -> Option<EntryPoint> {
        if let Some(less) = self.counters()[start].checked_sub(1) {
            self.counters()[start] = less;
            return None;
        }
        if self.compiler.as_ref().is_none_or(|compiler| compiler.entries[start] == 0) {
            self.compile(image, records, start)?;
        }
        let compiler = self.compiler.as_ref()?;
        Some(compiler.code.entry_point(compiler.entries[start], self.profile.deepest(start)))
    }

    pub fn exit(&self, number: usize) -> &Exit {
        &self.compiler.as_ref().expect("a unit has been compiled").exits[number]
    }

    /// Updates the profile after a deoptimisation, and drops the unit if its guards fail too often. Gives the reason
    /// of the exit, and how many registers are live there.
    pub fn learn_from(&mut self, number: usize, image: &Image) -> (Reason, usize) {
        let &Exit { reason, address, unit, live, lacking_applier, .. } = self.exit(number);
        if let Some(count) = lacking_applier {
            self.define_applier(image, count);
        }
        if self.profile.is_outdated_by(unit, address, reason)
            && let Some(compiler) = &mut self.compiler
        {
            compiler.entries[unit] = 0;
        }
        (reason, live)
    }

    fn compiler(&mut self, image: &Image) -> Option<(&mut Compiler, Links, &Profile)> {
        if self.compiler.is_none() {
            let Some(code) = Code::new() else {
                self.profile.when = Native::Never;
                return None;
            };
            let entries = vec![0; image.code.len() + MOST_APPLIED + 1].into();
            self.compiler = Some(Box::new(Compiler { code, entries, exits: Vec::new(), cares: FxHashMap::default() }));
        }
        let compiler = self.compiler.as_deref_mut()?;
        let links = Links {
            addresses: self.addresses,
            context: (&raw mut *self.context).expose_provenance(),
            entries: compiler.entries.as_mut_ptr().expose_provenance(),
            first_applier: image.code.len(),
        };
        Some((compiler, links, &self.profile))
    }

    #[cold]
    fn compile(&mut self, image: &Image, records: &Records, start: usize) -> Option<()> {
        let region = image.region_at(start).filter(|_| self.profile.when != Native::Never);
        let Some(flow) = region.and_then(|region| Flow::new(image, region)) else { return self.profile.give_up(start) };
        if !self.profile.is_due(start, flow.weight(), flow.usual_length(image)) {
            return None;
        }
        self.define_unit(image, records, &flow).or_else(|| self.profile.give_up(start))
    }

    fn define_unit(&mut self, image: &Image, records: &Records, flow: &Flow) -> Option<()> {
        let start = flow.region.start as usize;
        let (Origin { first_address, program, .. }, (compiler, links, profile)) =
            (image.origin(start)?, self.compiler(image)?);
        let analyze = || ir::care(program, &Census::new(program));
        // A later step of a REPL can put any number in a `var` of this one.
        let care = (!program.is_step).then(|| &*compiler.cares.entry(*first_address).or_insert_with(analyze));
        let knowledge = Knowledge { image, records, program, care, profile, flow };
        let (first_exit, exits, mut loops) = (compiler.exits.len(), &mut compiler.exits, FxHashMap::default());
        compiler.entries[start] = compiler.code.define(flow.parameters(), |function| {
            exits.truncate(first_exit);
            translate::unit(function, &links, exits, knowledge, &mut loops)
        })?;
        Some(())
    }

    fn define_applier(&mut self, image: &Image, count: usize) -> Option<()> {
        let (compiler, links, _) = self.compiler(image)?;
        compiler.entries[links.first_applier + count] = compiler.code.define(count + 1, |function| {
            translate::applier(function, &links, &mut compiler.exits, count);
            true
        })?;
        Some(())
    }
}
