//! Replaces `tier` in a build without the native tier: nothing ever gets hot.

use super::{Machine, Trap};
use crate::eval::bytecode::image::Image;
use crate::eval::bytecode::records::Records;
use crate::eval::{Fault, Host, Native};

pub struct Tier;

impl Tier {
    pub fn new(_: Native) -> Self {
        Self
    }

    pub fn counters(&mut self) -> &mut [u32] {
        &mut []
    }

    pub fn note_slow(&mut self, _: &Image, _: &Records, _address: usize) {}
}

impl Machine {
    pub(super) fn prepare_tier(&mut self) {}

    pub(super) fn run_natively(&mut self, _: &mut dyn Host) -> Result<Option<Trap>, Fault> {
        Ok(None)
    }
}
