//! What has been seen of the running program, and so what to compile and when.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Reason;
use crate::eval::Native;
use crate::eval::bytecode::Instruction;
use crate::eval::bytecode::image::Image;
use crate::eval::bytecode::records::Records;

/// How often a region is entered before it is considered for compiling.
const THRESHOLD: u32 = 2000;
/// How many more instructions the machine then runs for each unit of the region's weight. By that time it has spent
/// about as long on the region as compiling it takes.
const INSTRUCTIONS_PER_WEIGHT: f64 = 200.0;
/// How often the guards of a unit may fail before it is compiled again.
const MOST_GUARD_FAILURES: u32 = 100;
/// The threshold doubles with each recompilation, up to so many times.
const MOST_DOUBLINGS: u32 = 10;
/// Deoptimising a frame costs about what machine code saves in so many steps.
const STEPS_PER_FRAME: u64 = 4;
/// Deoptimising fewer frames than this at once takes little time beside the collection that usually causes it.
const LEAST_DEEP_RECURSION: u64 = 4096;
/// After a deep recursion has deoptimised, the machine itself makes so many calls for each of its frames.
const BACKOFF_PER_FRAME: u64 = 100;

pub struct Profile {
    pub when: Native,
    /// The call counter of each address: how many more entries make it hot.
    pub counters: Vec<u32>,
    /// By address, whether the instruction has needed its slow path.
    is_general: Vec<bool>,
    /// The addresses where paths join with a float in a register on one, and another value on another.
    mixed: FxHashSet<usize>,
    histories: FxHashMap<usize, History>,
}

#[derive(Default)]
struct History {
    compilations: u32,
    /// Whether the region has waited out the threshold for its next compilation.
    has_waited: bool,
    guard_failures: u32,
}

impl Profile {
    pub fn new(when: Native) -> Self {
        let (mixed, histories) = Default::default();
        Self { when, counters: Vec::new(), is_general: Vec::new(), mixed, histories }
    }

    /// Covers the image's new instructions, and gives the address of the first. The old units are gone.
    pub fn extend(&mut self, image: &Image) -> usize {
        let first_new = self.counters.len();
        for start in std::mem::take(&mut self.histories).into_keys() {
            self.counters[start] = self.first_threshold(start);
        }
        self.counters.resize(image.code.len(), self.first_threshold(first_new));
        if matches!(self.when, Native::AtRandom(_)) {
            (first_new..image.code.len()).for_each(|address| self.counters[address] = self.first_threshold(address));
        }
        self.is_general.resize(image.code.len(), false);
        first_new
    }

    fn first_threshold(&self, start: usize) -> u32 {
        match self.when {
            Native::Never => u32::MAX,
            Native::WhenHot => THRESHOLD,
            Native::AtOnce => 0,
            Native::AtRandom(_) => self.roll("counters", start, 4).map_or(0, |roll| roll.saturating_sub(1) as u32),
        }
    }

    /// Under [`Native::AtRandom`], a number below `sides`, which is the same for the same question and address.
    fn roll(&self, question: &str, address: usize, sides: u64) -> Option<u64> {
        let Native::AtRandom(seed) = self.when else { return None };
        Some(BuildHasherDefault::<DefaultHasher>::new().hash_one((seed, question, address)) % sides)
    }

    pub fn note_slow(&mut self, image: &Image, records: &Records, address: usize) {
        // Filling an inline cache for the first time does not show that the common case is too narrow.
        self.is_general[address] |= match image.code[address] {
            Instruction::GetField { cache, .. } => records.caches[cache as usize].header != 0,
            Instruction::Extend { .. } => false,
            _ => true,
        };
    }

    /// A recursion that does little but go deeper is quicker in the machine, whose frames need no second writing.
    pub fn note_deoptimized(&mut self, start: usize, steps: u64, frames: u64) {
        if self.when == Native::WhenHot && frames >= LEAST_DEEP_RECURSION && steps < STEPS_PER_FRAME * frames {
            self.counters[start] = (BACKOFF_PER_FRAME * frames).try_into().unwrap_or(u32::MAX);
        }
    }

    pub fn is_general(&self, address: usize) -> bool {
        self.is_general[address] || self.roll("general", address, 4) == Some(0)
    }

    pub fn is_mixed(&self, address: usize) -> bool {
        self.mixed.contains(&address) || self.roll("mixed", address, 4) == Some(0)
    }

    /// For tests: a unit deoptimises at `address` whenever its fuel has none of these bits.
    pub fn random_exit(&self, address: usize) -> Option<u64> {
        self.roll("random_exit", address, 64).filter(|&bits| bits < 4)
    }

    /// How many slots of the stack the units that run from `start` may use.
    pub fn deepest(&self, start: usize) -> usize {
        self.roll("deepest", start, 400).map_or(usize::MAX, |slots| slots as usize)
    }

    /// Whether now is the time to compile the hot region at `start`, which runs `length` instructions for each entry.
    pub fn is_due(&mut self, start: usize, weight: usize, length: f64) -> bool {
        let history = self.histories.entry(start).or_default();
        if self.when == Native::WhenHot && !std::mem::replace(&mut history.has_waited, true) {
            let entries = (INSTRUCTIONS_PER_WEIGHT * weight as f64 / length) as usize;
            let threshold = entries << history.compilations.min(MOST_DOUBLINGS);
            self.counters[start] = threshold.try_into().unwrap_or(u32::MAX);
            return false;
        }
        (history.compilations, history.has_waited) = (history.compilations + 1, false);
        true
    }

    pub fn give_up<T>(&mut self, start: usize) -> Option<T> {
        self.counters[start] = u32::MAX;
        None
    }

    /// Records that `unit` has deoptimised at `address`, and gives whether it should be compiled again.
    pub fn is_outdated_by(&mut self, unit: usize, address: usize, reason: Reason) -> bool {
        match reason {
            Reason::GuardFailed => self.is_general[address] = true,
            Reason::NoFloat => _ = self.mixed.insert(address),
            _ => return false,
        }
        let history = self.histories.entry(unit).or_default();
        history.guard_failures += 1;
        let is_outdated = self.when != Native::WhenHot || history.guard_failures == MOST_GUARD_FAILURES;
        if is_outdated {
            history.guard_failures = 0;
        }
        is_outdated
    }
}
