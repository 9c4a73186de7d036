//! Checks that each hole in new data is filled before the data is read or the function ends. A jump can pass data
//! with an open hole to a parameter.

use smallvec::SmallVec;

use super::{Outcome, require};
use crate::ir::{Atom, Op, OpKind, Var};

#[derive(Clone, Copy)]
struct OpenHole {
    /// The variable that the data is filled through.
    holder: Var,
    /// The variable that it was made as.
    origin: Var,
}

/// The holes that are open at some point of a function.
#[derive(Clone, Default)]
pub struct Holes {
    open: SmallVec<[OpenHole; 2]>,
    /// After a join whose body always fails, no rule can be broken.
    pub is_unreached: bool,
}

impl Holes {
    pub fn unreached() -> Self {
        Self { is_unreached: true, ..Self::default() }
    }

    pub fn operation(&mut self, var: Var, op: &Op) -> Outcome {
        let data = op.operands.first().and_then(|data| data.var());
        match op.kind {
            _ if self.is_unreached => {}
            OpKind::Make(_) if op.operands.contains(&Atom::Hole) => {
                self.open.push(OpenHole { holder: var, origin: var })
            }
            OpKind::Fill(_) => {
                let hole = self.open.iter().position(|hole| Some(hole.holder) == data);
                self.open.remove(hole.ok_or("only a hole is filled")?);
            }
            OpKind::Project(_) => {
                let is_open = self.open.iter().any(|hole| [hole.holder, hole.origin].map(Some).contains(&data));
                require(!is_open, "data is read only once its hole is filled")?;
            }
            _ => {}
        }
        Ok(())
    }

    pub fn passed(mut self, arguments: &[Atom], parameters: &[Var]) -> Self {
        for hole in &mut self.open {
            let position = arguments.iter().position(|argument| *argument == Atom::Var(hole.holder));
            hole.holder = position.map_or(hole.holder, |position| parameters[position]);
        }
        self.open.sort_by_key(|hole| hole.holder);
        self
    }

    pub fn are_the_same_as(&self, other: &Self) -> bool {
        self.open.iter().map(|hole| hole.holder).eq(other.open.iter().map(|hole| hole.holder))
    }

    pub fn require_filled(&self) -> Outcome {
        require(self.open.is_empty(), "every hole is filled before its function ends")
    }
}
