//! Questions about two languages or two states, each answered with a shortest word.

mod glance;
mod intersection;
pub(crate) mod nfas;
pub(crate) mod product;
mod refutation;
pub(crate) mod separating;
pub(crate) mod witness;
