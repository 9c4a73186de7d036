//! `==` and `compare` at a known type. Small tuples and records of scalars are compared part by part,
//! so that no back end has to find out their shape while it runs.

use smallvec::{SmallVec, smallvec};

use super::Lowerer;
use crate::arena::Id;
use crate::ir::builder::{Builder, Target};
use crate::ir::{Atom, Exit, OpKind, Part, Primitive, Representation, SiteId, TagId};
use crate::number::{Comparison, Domain};
use crate::types::TypeHandle;

/// The most parts that are written out, counting those that only hold others.
const MOST_PARTS: usize = 8;

/// A part that is compared as a whole.
#[derive(Default)]
struct Leaf {
    path: SmallVec<[Part; 2]>,
    representation: Representation,
}

impl Lowerer<'_> {
    /// The scalars in a value of `ty`, in the order of `compare`. Failing that, the whole value.
    fn leaves(&mut self, ty: TypeHandle) -> Vec<Leaf> {
        use Representation::{Bool, Float, Int, Nat, String, Unit};
        let (mut leaves, mut pending, mut seen) = (Vec::new(), vec![(SmallVec::new(), ty)], 0);
        while let Some((path, ty)) = pending.pop() {
            let representation = self.representation(ty);
            if matches!(representation, Nat | Int | Float | Bool | Unit | String) {
                leaves.push(Leaf { path, representation });
                continue;
            }
            let parts = self.parts(ty);
            seen += parts.len();
            if parts.is_empty() || seen > MOST_PARTS {
                return vec![Leaf::default()];
            }
            pending
                .extend(parts.into_iter().rev().map(|(part, ty)| (path.iter().copied().chain([part]).collect(), ty)));
        }
        leaves
    }

    /// Those of a tuple, or of a record whose fields are all known.
    fn parts(&mut self, ty: TypeHandle) -> Vec<(Part, TypeHandle)> {
        if let Some(components) = self.module.components(ty) {
            return (0..).map(Part::Component).zip(components).collect();
        }
        let mut fields = self.module.fields(ty);
        fields.sort_by_key(|(label, _)| &self.tree[*label]);
        fields.into_iter().map(|(label, ty)| (Part::Field(self.symbol(label)), ty)).collect()
    }

    fn leaf_of(&mut self, values: [Atom; 2], leaf: &Leaf, site: SiteId) -> [Atom; 2] {
        let builder = self.builder();
        values.map(|value| {
            (1..).zip(&leaf.path).fold(value, |data, (depth, &part)| {
                let known = if depth == leaf.path.len() { leaf.representation } else { Representation::Unknown };
                builder.emit_as(known, OpKind::Project(part), smallvec![data], site)
            })
        })
    }

    /// `==` of two values of type `ty`.
    pub(super) fn equal(&mut self, values: [Atom; 2], ty: TypeHandle, site: SiteId) -> Atom {
        let leaves = self.leaves(ty);
        if let [only] = &leaves[..] {
            let sides = self.leaf_of(values, only, site);
            return self.primitive(Primitive::Equal, &sides, site);
        }
        self.join(|lowerer, target| lowerer.equal_leaves(values, &leaves, target, site))
    }

    fn equal_leaves(&mut self, values: [Atom; 2], leaves: &[Leaf], target: Target, site: SiteId) -> Exit {
        let sides = self.leaf_of(values, &leaves[0], site);
        let is_equal = self.primitive(Primitive::Equal, &sides, site);
        if leaves.len() == 1 {
            return Builder::deliver(is_equal, target);
        }
        let onward = self.block(|lowerer| lowerer.equal_leaves(values, &leaves[1..], target, site));
        Exit::branch(is_equal, onward, self.block(|_| Builder::deliver(Atom::Bool(false), target)), site)
    }

    /// `compare`, which has the type `function` here.
    pub(super) fn order(&mut self, values: [Atom; 2], function: TypeHandle, site: SiteId) -> Atom {
        let arrow = |ty| self.module.arrow(ty).expect("`compare` has two parameters");
        let [ty, result] = arrow(arrow(function)[1]);
        let Representation::Data(less) = self.representation(result) else { unreachable!("it gives an `Order`") };
        let (leaves, orders) = (self.leaves(ty), [0, 1, 2].map(|index| TagId::from_index(less.index() + index)));
        let order = self.join(|lowerer, target| lowerer.order_leaves(values, &leaves, orders, target, site));
        self.ascribe(order, result);
        order
    }

    fn order_leaves(
        &mut self,
        values: [Atom; 2],
        leaves: &[Leaf],
        orders: [TagId; 3],
        to: Target,
        site: SiteId,
    ) -> Exit {
        let [less, equal, greater] = orders.map(|order| Builder::deliver(Atom::Tag(order), to));
        let Some((leaf, later)) = leaves.split_first() else { return equal };
        let sides = self.leaf_of(values, leaf, site);
        let (sides, domain) = match leaf.representation {
            Representation::Nat => (sides, Domain::Nat),
            Representation::Int => (sides, Domain::Int),
            _ => ([self.primitive(Primitive::Compare, &sides, site), Atom::Whole(1)], Domain::Nat),
        };
        let is_less = self.primitive(Primitive::Test(Comparison::Less, domain), &sides, site);
        let less = self.block(|_| less);
        let otherwise = self.block(|lowerer| {
            let is_greater = lowerer.primitive(Primitive::Test(Comparison::Greater, domain), &sides, site);
            let greater = lowerer.block(|_| greater);
            let onward = lowerer.block(|lowerer| lowerer.order_leaves(values, later, orders, to, site));
            Exit::branch(is_greater, greater, onward, site)
        });
        Exit::branch(is_less, less, otherwise, site)
    }
}
