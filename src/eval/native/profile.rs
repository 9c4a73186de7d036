//! What has been seen of the running program, and so what to compile and when.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Reason;
use crate::eval::Native;
use crate::eval::bytecode::Instruction;
use crate::eval::bytecode::image::Image;

/// How often a region is entered before it is weighed.
const PATIENCE: u32 = 2000;
/// And then for each unit of its weight. The machine has by then spent about as long on it as compiling takes.
const PATIENCE_PER_WEIGHT: usize = 50;
/// How often a unit may meet what it has not foreseen before it is compiled again.
const MOST_SURPRISES: u32 = 100;
/// Each time that it is, the wait doubles, up to so many times.
const MOST_DOUBLINGS: u32 = 10;
/// Leaving a frame costs about what the machine takes for so many steps more than a unit does.
const STEPS_PER_FRAME: u64 = 4;
/// Leaving fewer frames than this says nothing about a recursion.
const LEAST_PLUNGE: u64 = 256;
/// After a plunge, the machine makes so many times as many calls by itself.
const REST_PER_FRAME: u64 = 100;

pub struct Profile {
    pub when: Native,
    /// By address, how many more entries make it hot.
    pub patience: Vec<u32>,
    /// By address, whether the instruction has needed its slow path.
    is_general: Vec<bool>,
    /// Where paths join with a float on one, and something else on another.
    mixed: FxHashSet<usize>,
    histories: FxHashMap<usize, History>,
}

#[derive(Default)]
struct History {
    compilations: u32,
    /// For the next of them.
    has_waited: bool,
    surprises: u32,
}

impl Profile {
    pub fn new(when: Native) -> Self {
        let (mixed, histories) = Default::default();
        Self { when, patience: Vec::new(), is_general: Vec::new(), mixed, histories }
    }

    /// Covers the image's new instructions, and gives the address of the first. The old units are gone.
    pub fn extend(&mut self, image: &Image) -> usize {
        let first_new = self.patience.len();
        for start in std::mem::take(&mut self.histories).into_keys() {
            self.patience[start] = self.first_patience(start);
        }
        for address in first_new..image.code.len() {
            self.patience.push(self.first_patience(address));
        }
        self.is_general.resize(image.code.len(), false);
        first_new
    }

    fn first_patience(&self, start: usize) -> u32 {
        match self.when {
            Native::Never => u32::MAX,
            Native::WhenHot => PATIENCE,
            Native::AtOnce => 0,
            Native::AtRandom(_) => self.roll("patience", start, 4).map_or(0, |roll| roll.saturating_sub(1) as u32),
        }
    }

    /// If the tiers take turns at random: a number below `sides`, the same for the same question.
    fn roll(&self, question: &str, address: usize, sides: u64) -> Option<u64> {
        let Native::AtRandom(seed) = self.when else { return None };
        Some(BuildHasherDefault::<DefaultHasher>::new().hash_one((seed, question, address)) % sides)
    }

    pub fn note_slow(&mut self, image: &Image, address: usize) {
        // Filling a cache for the first time is no surprise.
        self.is_general[address] |= match image.code[address] {
            Instruction::GetField { cache, .. } => image.field_caches[cache as usize].header != 0,
            Instruction::Extend { .. } => false,
            _ => true,
        };
    }

    /// A recursion that does little but go deeper is quicker in the machine, whose frames need no second writing.
    pub fn note_stay(&mut self, start: usize, steps: u64, frames: u64) {
        if self.when == Native::WhenHot && frames >= LEAST_PLUNGE && steps < STEPS_PER_FRAME * frames {
            self.patience[start] = (REST_PER_FRAME * frames).try_into().unwrap_or(u32::MAX);
        }
    }

    pub fn is_general(&self, address: usize) -> bool {
        self.is_general[address] || self.roll("general", address, 4) == Some(0)
    }

    pub fn is_mixed(&self, address: usize) -> bool {
        self.mixed.contains(&address) || self.roll("mixed", address, 4) == Some(0)
    }

    /// For tests: a unit leaves at `address` whenever the ration has none of these bits.
    pub fn whim(&self, address: usize) -> Option<u64> {
        self.roll("whim", address, 64).filter(|&bits| bits < 4)
    }

    /// How many slots of the stack the units that run from `start` may use.
    pub fn deepest(&self, start: usize) -> usize {
        self.roll("deepest", start, 400).map_or(usize::MAX, |slots| slots as usize)
    }

    /// Whether now is the time to compile the hot region at `start`.
    pub fn is_ripe(&mut self, start: usize, weight: usize) -> bool {
        let history = self.histories.entry(start).or_default();
        if self.when == Native::WhenHot && !std::mem::replace(&mut history.has_waited, true) {
            let patience = (PATIENCE_PER_WEIGHT * weight) << history.compilations.min(MOST_DOUBLINGS);
            self.patience[start] = patience.try_into().unwrap_or(u32::MAX);
            return false;
        }
        (history.compilations, history.has_waited) = (history.compilations + 1, false);
        true
    }

    pub fn give_up<T>(&mut self, start: usize) -> Option<T> {
        self.patience[start] = u32::MAX;
        None
    }

    /// Notes that `unit` has left at `address`, and gives whether it should make way for a better one.
    pub fn is_outdated_by(&mut self, unit: usize, address: usize, reason: Reason) -> bool {
        match reason {
            Reason::Unforeseen => self.is_general[address] = true,
            Reason::NoFloat => _ = self.mixed.insert(address),
            _ => return false,
        }
        let history = self.histories.entry(unit).or_default();
        history.surprises += 1;
        let is_outdated = self.when != Native::WhenHot || history.surprises == MOST_SURPRISES;
        if is_outdated {
            history.surprises = 0;
        }
        is_outdated
    }
}
