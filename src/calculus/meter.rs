//! Keeps the work on one item within its limits, and words the reason when it must stop.

use std::sync::atomic::Ordering;

use super::term::{SiteId, Terms};
use crate::diagnostic::{Diagnostic, Failure, FailureKind};
use crate::eval::{Limits, Stop};

/// A cap on the memory limit, which keeps every id within 31 bits.
const MOST_BYTES: u64 = 16 << 30;

/// The reason for a [`Stop`], before it has a message and a place.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    OutOfSteps,
    Loops(Recurrence),
    OutOfMemory,
    DivisionByZero(SiteId),
    Interrupted,
}

/// How a trace repeats itself.
#[derive(Clone, Copy, Debug)]
pub struct Recurrence {
    /// How many steps one round takes.
    pub period: u64,
    /// Whether it is only a redex that has come back, within a larger term.
    pub grows: bool,
}

pub struct Meter<'l> {
    limits: &'l Limits,
    allowed: u64,
    remaining: u64,
    bytes: usize,
}

impl<'l> Meter<'l> {
    pub fn new(limits: &'l Limits, default_steps: u64) -> Self {
        let allowed = limits.steps.unwrap_or(default_steps);
        Self { limits, allowed, remaining: allowed, bytes: (limits.bytes() as u64).min(MOST_BYTES) as usize }
    }

    /// Resets the budget of steps, which is for each item separately.
    pub fn restart(&mut self) {
        self.remaining = self.allowed;
    }

    pub fn remaining(&self) -> u64 {
        self.remaining
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Halt> {
        self.remaining = self.remaining.checked_sub(steps).ok_or(Halt::OutOfSteps)?;
        Ok(())
    }

    /// How many bytes are left if `used` are in use. Everything that grows calls this, so it also checks for an
    /// interrupt.
    #[inline]
    pub fn room(&self, used: usize) -> Result<usize, Halt> {
        if self.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Halt::Interrupted);
        }
        self.bytes.checked_sub(used).ok_or(Halt::OutOfMemory)
    }

    /// `halt` as a failure of the item at `item`, where `out_of_steps` says what the limit means.
    pub fn stop(&self, halt: Halt, terms: &Terms, item: SiteId, out_of_steps: fn(u64) -> FailureKind) -> Stop {
        let (site, kind) = match halt {
            Halt::OutOfSteps => (item, out_of_steps(self.allowed)),
            Halt::Loops(Recurrence { period, grows }) => (item, FailureKind::Loops { period, grows }),
            Halt::OutOfMemory => (item, FailureKind::OutOfMemory { mebibytes: self.bytes >> 20 }),
            Halt::DivisionByZero(site) => (site, FailureKind::DivisionByZero),
            Halt::Interrupted => return Stop::Interrupted,
        };
        let site = &terms.sites[site];
        Stop::Failure(Box::new(Diagnostic::new(&site.file, site.span, Failure { kind, calls: Vec::new() })))
    }
}
