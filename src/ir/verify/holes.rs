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
pub struct Holes {
    debts: SmallVec<[Debt; 2]>,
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
            OpKind::Make(_) if op.operands.contains(&Atom::Hole) => self.debts.push(Debt { holder: var, origin: var }),
            OpKind::Fill(_) => {
                let debt = self.debts.iter().position(|debt| Some(debt.holder) == data);
                self.debts.remove(debt.ok_or("only a hole is filled")?);
            }
            OpKind::Project(_) => {
                let is_open = self.debts.iter().any(|debt| [debt.holder, debt.origin].map(Some).contains(&data));
                require(!is_open, "data is read only once its hole is filled")?;
            }
            _ => {}
        }
        Ok(())
    }

    pub fn passed(mut self, arguments: &[Atom], parameters: &[Var]) -> Self {
        for debt in &mut self.debts {
            let position = arguments.iter().position(|argument| *argument == Atom::Var(debt.holder));
            debt.holder = position.map_or(debt.holder, |position| parameters[position]);
        }
        self.debts.sort_by_key(|debt| debt.holder);
        self
    }

    pub fn are_the_same_as(&self, other: &Self) -> bool {
        self.debts.iter().map(|debt| debt.holder).eq(other.debts.iter().map(|debt| debt.holder))
    }

    pub fn require_filled(&self) -> Outcome {
        require(self.debts.is_empty(), "every hole is filled before its function ends")
    }
}
