//! What types are called in TypeScript. The entry's public ones have their own names.

use rustc_hash::FxHashSet;

use crate::emit::js::text;
use crate::ir::Program;
use crate::types::{Base, Module};

pub struct TypeNames<'p> {
    entry: &'p Module,
    taken: FxHashSet<String>,
    /// The names of all the types and aliases that the user has declared.
    declared: FxHashSet<&'p str>,
}

impl<'p> TypeNames<'p> {
    pub fn new(program: &'p Program, entry: &'p Module) -> Self {
        let mut declared = FxHashSet::default();
        for (_, module) in program.modules.iter().filter(|(_, module)| !module.file.is_library) {
            declared.extend(module.facts.data_types.iter().map(|data| &*data.name.name));
            declared.extend(module.facts.aliases.iter().map(|alias| &module.tree[alias.name.symbol]));
        }
        let public = entry.interface.types.keys().map(|name| text::escaped(name));
        Self { entry, taken: public.chain(["Nat".to_owned()]).collect(), declared }
    }

    /// Reserves a name for a type. Only the entry's public types are sure to get their own; another may get a number.
    pub fn take(&mut self, name: &str, is_public_in_entry: bool) -> String {
        if is_public_in_entry {
            return text::escaped(name);
        }
        let base = text::identifier(name);
        let mut numbered = (0..).map(|number| if number == 0 { base.clone() } else { format!("{base}${number}") });
        numbered.find(|candidate| self.taken.insert(candidate.clone())).unwrap_or(base.clone())
    }

    /// The name for what a caller may pass as a `name`. It leaves the names of the program's own types free.
    pub fn take_input(&mut self, name: &str) -> String {
        let input = format!("{name}Input");
        self.take(&if self.declared.contains(&*input) { input + "$" } else { input }, false)
    }

    /// The name of a number type. A program's own `Int` or `Rational` keeps the name, and so does the entry's own `Nat`.
    pub fn of_number(&self, base: Base) -> String {
        let name = base.name();
        let yields = if base == Base::Nat {
            self.entry.interface.types.contains_key(name)
        } else {
            self.declared.contains(name)
        };
        if yields { format!("${name}") } else { name.to_owned() }
    }

    /// The name of one of TypeScript's own types, which a type of the program may hide.
    pub fn global(&self, name: &str) -> String {
        if self.declared.contains(name) { format!("globalThis.{name}") } else { name.to_owned() }
    }

    /// The name of a type parameter: `A`, `B` and so on.
    pub fn parameter(&self, index: usize) -> String {
        let letter = char::from(b'A' + (index % 26) as u8);
        let name = if index < 26 { letter.to_string() } else { format!("{letter}{}", index / 26) };
        if self.declared.contains(&*name) { format!("${name}") } else { name }
    }
}
