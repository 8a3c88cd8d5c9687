//! Final states that are shown by an arrow to an unseen node, as the start is by an arrow from one.

use super::attributes::Attributes;
use super::graph::Graph;
use super::nodes::Role;

/// Makes the sources of such arrows final, and takes the arrows and their heads out. Returns whether
/// there were any. A graph that marks a final state in another way is left as it is.
pub(super) fn follow(graph: &mut Graph<'_>, roles: &mut [Role]) -> bool {
    let attributes = || graph.nodes.iter().map(|(attributes, _)| attributes);
    if attributes().any(Attributes::is_final) {
        return false;
    }
    let has_shapes = attributes().any(|own| !own.shapeless);
    let is_unseen = |own: &Attributes| {
        let is_blank = own.label.is_some() && graph.labels.text(own).trim().is_empty();
        own.invisible || own.shapeless && (is_blank || has_shapes)
    };
    let mut is_exit: Vec<bool> = attributes().map(is_unseen).collect();
    for edges in &graph.edges {
        graph.nodes_in(&edges.sources).for_each(|node| is_exit[node] = false);
        if !graph.labels.text(&edges.attributes).trim().is_empty() || edges.targets.len() > 1 {
            graph.nodes_in(&edges.targets).for_each(|node| is_exit[node] = false);
        }
    }
    let mut finals = Vec::new();
    let mut is_arrow = Vec::new();
    for edges in &graph.edges {
        let leaves = graph.nodes_in(&edges.targets).any(|node| is_exit[node]);
        if leaves && !edges.attributes.invisible {
            finals.extend(graph.nodes_in(&edges.sources));
        }
        is_arrow.push(leaves);
    }
    if finals.is_empty() {
        return false;
    }
    let mut is_arrow = is_arrow.into_iter();
    graph.edges.retain(|_| is_arrow.next() == Some(false));
    for node in finals {
        graph.nodes[node].0.double_circle = true;
    }
    let mut next = 0;
    for (role, is_exit) in roles.iter_mut().zip(is_exit) {
        if is_exit {
            *role = Role::Decoration;
        } else if let Role::State(state) = role {
            *state = next;
            next += 1;
        }
    }
    true
}
