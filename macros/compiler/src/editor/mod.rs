//! The compiler as a language server needs it: on unsaved text, with places and not prose.
//!
//! A [`Workspace`] holds the buffers. It makes a [`Snapshot`] of one request, which has the faults
//! and says what each name means. Call all of it inside [`with_stack`](crate::with_stack).

mod faults;
mod hover;
mod outline;
mod places;
mod snapshot;
mod workspace;

pub use crate::resolve::{Interrupted, Offer, Sort};
pub use crate::source::Changes;
pub use faults::{Edit, Fault};
pub use hover::{Hover, Inherited, RustName};
pub use outline::Heading;
pub use places::{Place, Point};
pub use snapshot::Snapshot;
pub use workspace::{Standing, Workspace};
