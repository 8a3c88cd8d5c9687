//! One suite for every engine: each case goes through [`check::check`], against plain Moore.

mod check;
mod edge_cases;
mod explore;
mod nondeterministic;
mod pitfalls;
mod properties;
mod witnesses;
