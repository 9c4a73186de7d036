//! Lists the arithmetic in part of a mended program that could make its fix give a wrong answer.

use super::flow::Flow;
use super::loss::{Losses, conversion};
use crate::diagnostic::{Hazard, HazardKind};
use crate::number::Domain;
use crate::source::Span;
use crate::syntax::{Expr, ExprId, Operator};
use crate::types::{Module, Resolution};

pub fn hazards(module: &Module, within: Span) -> Vec<Hazard> {
    let (losses, mut flow) = (Losses::new(module), None);
    let mut kind_of = |id: ExprId| {
        if let Some(conversion) = conversion(module, id) {
            return flow.get_or_insert_with(|| Flow::new(module, &losses)).loss_behind(&conversion);
        }
        let (Expr::Binary { operator, .. } | Expr::Operator(operator)) = module.tree[id] else { return None };
        match (operator, module.domain_of(id)?) {
            (Operator::Divide, domain) if !domain.is_whole() || losses.of(id).is_some() => {
                Some(HazardKind::Division(domain))
            }
            (Operator::Remainder, Domain::Int) => Some(HazardKind::SignedRemainder),
            (Operator::Subtract, _) => {
                losses.of(id).map(|_| HazardKind::StopsAtZero { variable: plain_var(module, id) })
            }
            _ => None,
        }
    };
    let exprs = module.tree.exprs.iter().filter(|(_, (_, span))| within.touches(span.start));
    exprs.filter_map(|(id, &(_, span))| Some(Hazard { span, kind: kind_of(id)? })).collect()
}

/// Where the left operand of `operation` is declared, if it is a `var` with no annotation.
fn plain_var(module: &Module, operation: ExprId) -> Option<Span> {
    let Expr::Binary { left, .. } = module.tree[operation] else { return None };
    let Resolution::Local(binder) = module.facts.resolutions[left] else { return None };
    let (text, name) = (&module.file.text, module.tree.span(binder));
    (text[..name.start as usize].trim_end().ends_with("var") && text[name.end as usize..].trim_start().starts_with('='))
        .then_some(name)
}
