//! Records with row variables. If a handle has decided the row, its fields join the record's own.
//!
//! A host's record can have fields that no part of the program names. Under a row variable those are kept in *slots*:
//! fields that each hold a dictionary of them, which `show` lists as fields again. `'r` has one slot. A record with
//! `''r` must compare in the order of all its fields, so it has a slot for each label that the program could put beside
//! the row, and one for each stretch of names between those.

use super::error::Error;
use super::plan::{Completed, Field, Others, Plan, PlanId, Record, Scope, Type};
use super::typing::Typing;
use super::{Binding, Context};
use crate::eval::data::dict;
use crate::eval::value::Value;

impl<'a, B: Binding> Context<'a, B> {
    /// The record of a plan, with the fields that its row variable stands for.
    #[inline]
    pub(super) fn record(&mut self, plan: PlanId) -> &'a Record {
        let record = self.library.plans.record(plan);
        let Some(row) = record.row else { return record };
        let mut completed = self.scope.records();
        loop {
            let (own, whole, later) =
                &**completed.0.get_or_init(|| Box::new((plan, self.complete(record, row), Completed::default())));
            if *own == plan {
                return whole;
            }
            completed = later;
        }
    }

    /// The same for a record that comes in. A scout must leave the row undecided, and makes nothing.
    #[inline]
    pub(super) fn record_to_fill(&mut self, plan: PlanId) -> &'a Record {
        if self.state.scouted.is_some() { self.library.plans.record(plan) } else { self.record(plan) }
    }

    fn complete(&mut self, record: &Record, row: u32) -> Record {
        let (library, typing, row) = (self.library, Typing::new(self.library), self.scope.get(row));
        let (named, rest) = typing.fields(row).map_or((Vec::new(), Some(row.clone())), |all| (all.named, all.rest));
        let mut fields = record.fields.to_vec();
        for (label, ty) in named {
            let name = &library.program().names[label];
            let label = library.image.labels.get_index_of(name).expect("each record that is planned has its labels");
            let (plan, scope) = match ty {
                Type::Of(id, scope) => (library.plans.of(id), scope),
                // It stays undecided until a value of it crosses.
                open => (library.plans.variable, Scope::from_iter([(1, open)])),
            };
            fields.push(Field { name: name.into(), label: label as u32, plan, scope: Some(scope) });
        }
        // The sort is stable, so the record's own fields hide those of the row.
        fields.sort_by(|a, b| a.name.cmp(&b.name));
        fields.dedup_by_key(|field| field.label);
        let own = rest.map(|rest| typing.own_equality(rest.decided(library)).expect("the rest is no record"));
        let slots = own.map_or(&[][..], |has_equality| &library.plans.own[usize::from(has_equality)].slots);
        Record::new(fields, slots, self.state.machine.shapes())
    }

    /// The context for the value of a field.
    #[inline]
    pub(super) fn at_field<'f>(&'f mut self, field: &'f Field) -> Context<'f, B> {
        let scope = field.scope.as_ref().unwrap_or(self.scope);
        self.within(scope)
    }

    /// Replaces the names and values from `entries` on by slots, and puts the record's parts, from `first` on, in order.
    pub(super) fn fill_slots(&mut self, first: usize, entries: usize, others: &Others) -> Result<(), Error> {
        let (end, tag) = (self.held().len(), self.library.image.slot_tag.expect("the planner has set it"));
        self.spend(others.slots.len())?;
        self.held().resize(end + others.slots.len(), Value::constant(dict::EMPTY));
        for name in (entries..end).step_by(2) {
            let machine = &mut self.state.machine;
            let slot = end + others.slot_of(&machine.heap.text(machine.held[name]));
            let operands = [name, name + 1, slot].map(|position| machine.held[position]);
            machine.held.extend(operands);
            self.make(3, |heap, held, meter| heap.insert(held[0], held[1], held[2], meter))?;
            self.held()[slot] = self.pop();
        }
        self.held().drain(entries..end);
        for slot in entries..entries + others.slots.len() {
            self.held().extend_from_within(slot..=slot);
            self.construct(tag)?;
            self.held()[slot] = self.pop();
        }
        let parts = self.held().split_off(first);
        self.held().extend(others.order.iter().map(|&position| parts[position]));
        Ok(())
    }

    pub(super) fn is_record(&self, plan: PlanId) -> bool {
        matches!(self.library.plans[plan], Plan::Record(_))
    }
}
