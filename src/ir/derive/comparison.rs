//! `==` and `compare` at a known type.
//!
//! A small tuple, record or wrapper gets a function that compares it part by part, so that no back
//! end has to find out its shape while it runs. Any other value goes to the primitives, which do.

use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::ir::builder::{Builder, Slot, Target};
use crate::ir::{Atom, Exit, OpKind, Part, Primitive, Program, Representation, SiteId, Stmt, Type, TypeId, Vars};
use crate::number::{Comparison, Domain};
use crate::types::BuiltIn;

/// The most parts that a type with a function of its own may have, at all depths together. The
/// primitives pass over a part that both sides share, which matters once a type is large.
const MOST_PARTS: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Relation {
    /// It gives a `Bool`.
    Equal,
    /// It gives an `Order`.
    Order,
}

pub struct Comparisons {
    /// Where the functions go: before all other code.
    slot: Slot,
    site: SiteId,
    /// `None` for a type that is left to the primitives.
    functions: FxHashMap<(Relation, TypeId), Option<Atom>>,
}

/// The parts of every value of `ty`, in the order of `compare`. There are none if values differ in shape.
fn parts(program: &mut Program, ty: TypeId) -> Vec<(Part, TypeId)> {
    match program.types[ty].clone() {
        Type::Tuple(components) => (0..).map(Part::Component).zip(components).collect(),
        Type::Record { fields, rest: None } => fields.iter().map(|&(label, ty)| (Part::Field(label), ty)).collect(),
        Type::Data(data, arguments)
            if program.types[data].tags().len() == 1 && program.types[data].name().collection().is_none() =>
        {
            (0..).map(Part::Argument).zip(program.arguments_at(program.types[data].first_tag, &arguments)).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether `ty` has parts, but not too many. A recursive type has too many.
fn is_small(program: &mut Program, ty: TypeId) -> bool {
    let (mut pending, mut count) = (vec![ty], 0);
    while let Some(ty) = pending.pop().filter(|_| count <= MOST_PARTS) {
        let parts = parts(program, ty);
        count += parts.len();
        pending.extend(parts.into_iter().map(|(_, part)| part));
    }
    (1..=MOST_PARTS).contains(&count)
}

/// `Less`, `Equal` and `Greater`.
fn orders(program: &Program) -> [Atom; 3] {
    let order = program.types.built_in(BuiltIn::Order).expect("the prelude declares it");
    [0, 1, 2].map(|index| Atom::Tag(order.tag(index)))
}

impl Comparisons {
    pub fn new(slot: Slot, site: SiteId) -> Self {
        Self { slot, site, functions: FxHashMap::default() }
    }

    /// `a == b`
    pub fn equal(&mut self, builder: &mut Builder, sides: [Atom; 2], ty: TypeId, site: SiteId) -> Atom {
        match self.function(builder, Relation::Equal, ty) {
            Some(function) => {
                builder.emit_as(Representation::Bool, OpKind::Call, smallvec![function, sides[0], sides[1]], site)
            }
            None => builder.primitive(Primitive::Equal, &sides, site),
        }
    }

    /// `compare a b`
    pub fn order(&mut self, builder: &mut Builder, sides: [Atom; 2], ty: TypeId, site: SiteId) -> Atom {
        if let Some(function) = self.function(builder, Relation::Order, ty) {
            return builder.apply(function, &sides, site);
        }
        let equal = orders(&builder.program)[1];
        builder.join(|builder, target| {
            self.unless_equal(builder, sides, ty, (target, site), |_, _| Builder::deliver(equal, target))
        })
    }

    /// Whether `a` stands in this `relation` to `b`, in the order of `compare`.
    pub fn holds(
        &mut self,
        builder: &mut Builder,
        relation: Comparison,
        sides: [Atom; 2],
        ty: TypeId,
        site: SiteId,
    ) -> Atom {
        let Some(function) = self.function(builder, Relation::Order, ty) else {
            let (sides, domain) = ranks(builder, sides, ty, site);
            return builder.primitive(Primitive::Test(relation, domain), &sides, site);
        };
        let ([less, _, greater], order) = (orders(&builder.program), builder.apply(function, &sides, site));
        let (extreme, is_wanted) = match relation {
            Comparison::Less => (less, true),
            Comparison::Greater => (greater, true),
            Comparison::LessEqual => (greater, false),
            Comparison::GreaterEqual => (less, false),
        };
        let is_extreme = builder.primitive(Primitive::Same, &[order, extreme], site);
        if is_wanted { is_extreme } else { builder.primitive(Primitive::Not, &[is_extreme], site) }
    }

    fn function(&mut self, builder: &mut Builder, relation: Relation, ty: TypeId) -> Option<Atom> {
        if let Some(&known) = self.functions.get(&(relation, ty)) {
            return known;
        }
        let function = is_small(&mut builder.program, ty).then(|| self.define(builder, relation, ty));
        *self.functions.entry((relation, ty)).or_insert(function)
    }

    fn define(&mut self, builder: &mut Builder, relation: Relation, ty: TypeId) -> Atom {
        let program = &mut builder.program;
        let (representation, parts) = (program.representation_of_type(ty), parts(program, ty));
        let sides = ["a", "b"].map(|name| program.named_var(name, representation));
        let name = if relation == Relation::Equal { "equal" } else { "compare" };
        let var = program.named_var(name, Representation::Function);
        let (function, opened) = (builder.declare(var, Vars::from_slice(&sides), self.site), builder.open());
        let exit = self.by_parts(builder, relation, sides.map(Atom::Var), &parts);
        builder.define(function, opened, exit);
        builder.push(Stmt::Functions { vars: smallvec![var], recursive: false });
        builder.move_to(self.slot, opened);
        Atom::Var(var)
    }

    /// The first of `parts` that differs decides.
    fn by_parts(
        &mut self,
        builder: &mut Builder,
        relation: Relation,
        wholes: [Atom; 2],
        parts: &[(Part, TypeId)],
    ) -> Exit {
        let Some((&(part, ty), later)) = parts.split_first() else { return Exit::Return(orders(&builder.program)[1]) };
        let (representation, site) = (builder.program.representation_of_type(ty), self.site);
        let sides = wholes.map(|whole| builder.emit_as(representation, OpKind::Project(part), smallvec![whole], site));
        let onward = |this: &mut Self, builder: &mut Builder| this.by_parts(builder, relation, wholes, later);
        if relation == Relation::Order {
            return self.unless_equal(builder, sides, ty, (Target::Return, site), onward);
        }
        let is_equal = self.equal(builder, sides, ty, site);
        if later.is_empty() {
            return Exit::Return(is_equal);
        }
        let onward = builder.block(|builder| onward(self, builder));
        Exit::branch(is_equal, onward, builder.block(|_| Exit::Return(Atom::Bool(false))), site)
    }

    /// Sends `Less` or `Greater` to the target, or goes `onward` if the sides are equal.
    fn unless_equal(
        &mut self,
        builder: &mut Builder,
        sides: [Atom; 2],
        ty: TypeId,
        (target, site): (Target, SiteId),
        onward: impl FnOnce(&mut Self, &mut Builder) -> Exit,
    ) -> Exit {
        let [less, equal, greater] = orders(&builder.program);
        let deliver = |builder: &mut Builder, order| builder.block(|_| Builder::deliver(order, target));
        if let Some(function) = self.function(builder, Relation::Order, ty) {
            let order = builder.apply(function, &sides, site);
            let is_equal = builder.primitive(Primitive::Same, &[order, equal], site);
            let onward = builder.block(|builder| onward(self, builder));
            return Exit::branch(is_equal, onward, deliver(builder, order), site);
        }
        let (sides, domain) = ranks(builder, sides, ty, site);
        let is_less = builder.primitive(Primitive::Test(Comparison::Less, domain), &sides, site);
        let less = deliver(builder, less);
        let otherwise = builder.block(|builder| {
            let is_greater = builder.primitive(Primitive::Test(Comparison::Greater, domain), &sides, site);
            let greater = deliver(builder, greater);
            Exit::branch(is_greater, greater, builder.block(|builder| onward(self, builder)), site)
        });
        Exit::branch(is_less, less, otherwise, site)
    }
}

/// Two whole numbers that are in the same order as `sides`, and their type.
fn ranks(builder: &mut Builder, sides: [Atom; 2], ty: TypeId, site: SiteId) -> ([Atom; 2], Domain) {
    match builder.program.types.domain(ty) {
        Some(domain) if domain.is_whole() => (sides, domain),
        _ => ([builder.primitive(Primitive::Compare, &sides, site), Atom::Whole(1)], Domain::Nat),
    }
}
