//! Counting steps against `--max-steps`.
//!
//! The machine draws steps from the budget in batches, so that the inner loop only counts its fuel down. Whenever it
//! draws a batch, it also flushes output and checks for an interrupt.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::eval::{Fault, Host, Limits};

const BATCH: u64 = 1 << 20;

pub struct Budget {
    /// The steps that are left of the present batch.
    pub fuel: u64,
    batch: u64,
    /// The steps that have not been drawn yet.
    reserve: u64,
    interrupt: Option<Arc<AtomicBool>>,
}

impl Budget {
    pub fn new(limits: &Limits) -> Self {
        Self {
            fuel: 0,
            batch: limits.stress.map_or(BATCH, |interval| interval as u64 + 1),
            reserve: limits.steps.unwrap_or(u64::MAX),
            interrupt: limits.interrupt.clone(),
        }
    }

    /// Starts afresh, with the first batch drawn already.
    pub fn refill(&mut self, steps: Option<u64>) {
        let steps = steps.unwrap_or(u64::MAX);
        self.fuel = steps.min(self.batch - 1);
        self.reserve = steps - self.fuel;
    }

    pub fn steps_left(&self) -> u64 {
        self.fuel + self.reserve
    }

    /// Gives back what has been spent since there were `steps_left`.
    pub fn restore(&mut self, steps_left: u64) {
        self.reserve = steps_left - self.fuel;
    }

    pub fn meter<'a>(&'a mut self, host: &'a mut dyn Host) -> Meter<'a> {
        Meter { budget: self, host }
    }
}

/// The only way to spend steps. It holds the host, so that no work can delay output by more than one batch.
pub struct Meter<'a> {
    pub budget: &'a mut Budget,
    pub host: &'a mut dyn Host,
}

impl Meter<'_> {
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.spend_many(steps as u64)
    }

    #[inline]
    pub fn spend_many(&mut self, steps: u64) -> Result<(), Fault> {
        match self.budget.fuel.checked_sub(steps) {
            Some(left) => self.budget.fuel = left,
            None => self.spend_and_draw(steps)?,
        }
        Ok(())
    }

    #[cold]
    fn spend_and_draw(&mut self, steps: u64) -> Result<(), Fault> {
        self.host.flush().map_err(Fault::Io)?;
        let budget = &mut *self.budget;
        if budget.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Fault::Interrupted);
        }
        let left = budget.steps_left().checked_sub(steps).ok_or(Fault::OutOfSteps)?;
        budget.fuel = left.min(budget.batch - 1);
        budget.reserve = left - budget.fuel;
        Ok(())
    }
}
