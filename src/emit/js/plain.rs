//! The types that `--exports plain` gives another form.

use crate::types::{Base, DataType, Node, NodeId, Scheme};

fn option_content(node: &Node) -> Option<NodeId> {
    match node {
        Node::Data(name, arguments) if name.built_in == Some(crate::types::BuiltIn::Option) => {
            arguments.first().copied()
        }
        _ => None,
    }
}

/// `T`, if `node` is an `Option T` that can be `T | undefined`, because no `T` can be `undefined`.
pub fn optional(scheme: &Scheme, node: NodeId) -> Option<NodeId> {
    let layers = std::iter::successors(Some(node), |&layer| option_content(&scheme[layer]));
    let (options, innermost) = layers.enumerate().last()?;
    // From the inside out, the two forms take turns.
    let may_be_undefined = matches!(scheme[innermost], Node::Variable(_) | Node::Base(Base::Unit));
    option_content(&scheme[node]).filter(|_| (options % 2 == 0) == may_be_undefined)
}

pub fn has_option(scheme: &Scheme, node: NodeId) -> bool {
    option_content(&scheme[node]).is_some()
        || crate::stack::grow(|| scheme[node].parts().into_iter().any(|part| has_option(scheme, part)))
}

/// Whether its values are the names of its constructors.
pub fn is_enumeration(data: &DataType) -> bool {
    !data.name.is_opaque && data.constructors.iter().all(|constructor| constructor.arity == 0)
}
