use express_schema::{Enumeration, Stored};

express_schema::express_schema!("Disposition_mim.exp", kinds = [approval]);
use disposition_mim::*;

fn unrelated(status: Stored<'_, ApprovalStatus>) {
    ApprovalKind::of(status);
}

fn needs_items<E: Enumeration>() {}

fn main() {
    needs_items::<ApprovalItem>();
}
