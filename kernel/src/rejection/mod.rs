//! Why the kernel refuses a step. Numbers in the messages are those of the certificate.

mod families;
mod luck;
mod reason;
mod runtime;
mod start;
mod witness;

pub use families::{
    CertificateFlaw, DecreaseFlaw, FunctionFlaw, GoalFlaw, GraphFlaw, Malformed, Missing, OpenFlaw, RankFlaw,
    TransformationFlaw,
};
pub use luck::LuckFlaw;
pub(crate) use reason::require;
pub use reason::{Rejected, Rejection};
pub use runtime::RuntimeFlaw;
pub use start::StartFlaw;
pub use witness::WitnessFlaw;
