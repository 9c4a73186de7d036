//! Data that is made with a hole is a debt. A jump can hand it to a parameter, and it must be paid
//! by a fill before the data is read or the function ends.

use smallvec::SmallVec;

use super::{Outcome, require};
use crate::ir::{Atom, Op, OpKind, Var};

#[derive(Clone, Copy)]
struct Debt {
    /// The variable that the data is filled through.
    holder: Var,
    /// The variable that it was made as.
    origin: Var,
}

/// The holes that are open at some point of a function.
#[derive(Clone, Default)]
pub struct Holes(SmallVec<[Debt; 2]>);

impl Holes {
    pub fn operation(&mut self, var: Var, op: &Op) -> Outcome {
        let data = op.operands.first().and_then(|data| data.var());
        match op.kind {
            OpKind::Make(_) if op.operands.contains(&Atom::Hole) => self.0.push(Debt { holder: var, origin: var }),
            OpKind::Fill(_) => {
                let debt = self.0.iter().position(|debt| Some(debt.holder) == data);
                self.0.remove(debt.ok_or("only a hole is filled")?);
            }
            OpKind::Project(_) => {
                let is_open = self.0.iter().any(|debt| [debt.holder, debt.origin].map(Some).contains(&data));
                require(!is_open, "data is read only once its hole is filled")?;
            }
            _ => {}
        }
        Ok(())
    }

    pub fn passed(mut self, arguments: &[Atom], parameters: &[Var]) -> Self {
        for debt in &mut self.0 {
            let position = arguments.iter().position(|argument| *argument == Atom::Var(debt.holder));
            debt.holder = position.map_or(debt.holder, |position| parameters[position]);
        }
        self.0.sort_by_key(|debt| debt.holder);
        self
    }

    pub fn are_the_same_as(&self, other: &Self) -> bool {
        self.0.iter().map(|debt| debt.holder).eq(other.0.iter().map(|debt| debt.holder))
    }

    pub fn require_filled(&self) -> Outcome {
        require(self.0.is_empty(), "every hole is filled before its function ends")
    }
}
