//! The constraint `data`: which types have a form outside the program, such as JSON.
//!
//! A variable is marked with it as with equality. Unlike equality, the code for such a type is derived from the
//! whole type, so only functions are generic in it, and every use must end up with a type that is known.

use std::sync::{Arc, Weak};

use rustc_hash::FxHashSet;

use super::TypeName;
use super::store::{Level, Shape, Store, Type};
use super::unify::{Conflict, Outcome, fail};
use crate::diagnostic::{Incomparable, NotData};
use crate::number::Domains;
use crate::source::SourceFile;
use crate::stack;

/// One place of a variable in a type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Occurrence {
    pub ty: Type,
    /// Whether it is covariant, as in a result, rather than contravariant, as in a parameter.
    pub is_given: bool,
    /// Whether it is the rest of a record's fields.
    pub is_row: bool,
}

/// Checks that the declared type `root` is `data` in the file `viewer`; with `None`, in every other file. It does not look again at
/// a type for which `is_new` is false.
fn inspect(
    root: &Arc<TypeName>,
    viewer: Option<&Arc<SourceFile>>,
    mut is_new: impl FnMut(&Arc<TypeName>) -> bool,
) -> Result<(), NotData> {
    let mut pending = vec![root.clone()];
    while let Some(next) = pending.pop() {
        if !is_new(&next) || next.conversion.get().is_some() || next.collection().is_some() {
            continue;
        }
        let name = next.name.to_string();
        match next.contents.get() {
            _ if next.is_opaque && !viewer.is_some_and(|file| Arc::ptr_eq(file, &next.file)) => {
                return Err(NotData::Opaque { name });
            }
            Some(contents) if contents.grows => return Err(NotData::Growing { name }),
            contents => pending.extend(contents.iter().flat_map(|own| &own.held).filter_map(Weak::upgrade)),
        }
    }
    Ok(())
}

impl Store {
    /// Demands that `ty` is `data` in this module.
    pub(super) fn require_data(&mut self, ty: Type) -> Outcome {
        let (ty, shape) = self.resolve(ty);
        if self.info[ty].marks.data {
            return Ok(());
        }
        let verdict = match (self.obstacle_to_equality(shape), shape) {
            (Some(kind), _) => Err(NotData::Incomparable(kind)),
            (_, Shape::Constrained(Domains::ORDERED, _)) => Err(NotData::Incomparable(Incomparable::Variable)),
            (_, Shape::Data(name, _)) => self.require_declared_data(&self.name(name).clone()),
            _ => Ok(()),
        };
        if let Err(kind) = verdict {
            return fail(Conflict::NotData { culprit: ty, kind });
        }
        stack::grow(|| self.held_parts(shape).into_iter().try_for_each(|part| self.require_data(part)))?;
        let marks = &mut self.info[ty].marks;
        (marks.data, marks.equality) = (true, true);
        Ok(())
    }

    fn require_declared_data(&mut self, name: &Arc<TypeName>) -> Result<(), NotData> {
        let (uses, mut met) = (&mut self.data_uses, FxHashSet::default());
        inspect(name, uses.home.as_ref(), |name| {
            let address = Arc::as_ptr(name).addr();
            !uses.declared.contains_key(&address) && met.insert(address)
        })?;
        // A use that the REPL has withdrawn does not stand in the way of a later conversion.
        if uses.home.as_ref().is_none_or(|home| home.withdrawal_at(uses.latest.start).is_none()) {
            uses.declared.extend(met.into_iter().map(|address| (address, uses.latest)));
        }
        Ok(())
    }

    /// The uses of declared types that values of the `roots` can hold, without looking into their constructors.
    pub(super) fn held_uses(&mut self, roots: &[Type]) -> Vec<(Arc<TypeName>, Shape)> {
        let (mut pending, mut seen, mut uses) = (roots.to_vec(), FxHashSet::default(), Vec::new());
        while let Some(ty) = pending.pop() {
            let (ty, shape) = self.resolve(ty);
            if seen.insert(ty) {
                pending.extend(self.held_parts(shape));
                let Shape::Data(name, _) = shape else { continue };
                uses.push((self.name(name).clone(), shape));
            }
        }
        uses
    }

    /// Why `ty`, which is `data` in this module, is not for others.
    pub(super) fn obstacle_for_hosts(&mut self, ty: Type) -> Option<NotData> {
        let mut met = FxHashSet::default();
        let mut uses = self.held_uses(&[ty]).into_iter();
        uses.find_map(|(name, _)| inspect(&name, None, |name| met.insert(Arc::as_ptr(name).addr())).err())
    }

    /// The variables within `root`, but for those in parts below the level `least` or that have been `seen`.
    pub(super) fn occurrences(
        &mut self,
        root: Occurrence,
        least: Level,
        seen: &mut FxHashSet<Occurrence>,
    ) -> Vec<Occurrence> {
        let (mut pending, mut found) = (vec![root], Vec::new());
        while let Some(next) = pending.pop() {
            let (ty, shape) = self.resolve(next.ty);
            if self.info[ty].level < least || !seen.insert(Occurrence { ty, ..next }) {
                continue;
            }
            found.extend(matches!(shape, Shape::Variable | Shape::Rigid(_)).then_some(Occurrence { ty, ..next }));
            let traits = if let Shape::Data(name, _) = shape { self.name(name).traits.get() } else { None };
            let parts = self.parts_of(shape);
            for (index, &ty) in parts.iter().enumerate() {
                let is_rest = matches!(shape, Shape::Record { .. }) && index + 1 == parts.len();
                let is_row = is_rest || traits.is_some_and(|traits| traits.is_row[index]);
                let is_given = next.is_given != (matches!(shape, Shape::Function { .. }) && index == 0);
                pending.push(Occurrence { ty, is_given, is_row });
                // A type that holds a function or an array may take values of its arguments, too.
                let may_take = traits.is_some_and(|traits| traits.obstacle.is_some());
                pending.extend(may_take.then_some(Occurrence { ty, is_given: !is_given, is_row }));
            }
        }
        found
    }
}
