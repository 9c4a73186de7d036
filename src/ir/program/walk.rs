//! Traversals of the blocks of a program, without recursion.

use super::{BlockId, FunctionId, Program, Stmt};

impl Program {
    /// `body` and all the blocks inside it, but not those of the functions that it makes.
    pub fn blocks_within(&self, body: BlockId) -> Vec<BlockId> {
        let mut found = vec![body];
        let mut next = 0;
        while let Some(&block) = found.get(next) {
            let block = &self[block];
            found.extend(block.stmts.iter().filter_map(|stmt| match stmt {
                Stmt::Join { body, .. } => Some(*body),
                _ => None,
            }));
            found.extend(block.exit.blocks());
            next += 1;
        }
        found
    }

    /// Every block of the program, with its function. A block comes after those around it.
    ///
    /// Each is found just before the caller reads it, so a large program passes through the processor's cache once.
    pub fn each_block(&self) -> impl Iterator<Item = (FunctionId, BlockId)> {
        self.blocks_under(FunctionId::MAIN, self.main())
    }

    /// [`Program::each_block`] as a list, for a caller that changes the program or reads it several times.
    pub fn all_blocks(&self) -> Vec<(FunctionId, BlockId)> {
        self.each_block().collect()
    }

    /// Like [`Program::each_block`], for one block of `function` and all that is inside it.
    pub fn blocks_under(&self, function: FunctionId, block: BlockId) -> impl Iterator<Item = (FunctionId, BlockId)> {
        let mut pending = vec![(function, block)];
        std::iter::from_fn(move || {
            let (function, id) = pending.pop()?;
            for stmt in &self[id].stmts {
                match stmt {
                    Stmt::Let(..) => {}
                    Stmt::Join { body, .. } => pending.push((function, *body)),
                    Stmt::Functions { vars, .. } => {
                        pending.extend(
                            vars.iter().map(|&var| self.function_of(var)).map(|inner| (inner, self[inner].body)),
                        );
                    }
                }
            }
            pending.extend(self[id].exit.blocks().map(|inner| (function, inner)));
            Some((function, id))
        })
    }
}
