use express_schema::Entity;

express_schema::express_schema!("Disposition_mim.exp");
pub use disposition_mim::*;

#[derive(Entity)]
struct Bare {
    #[express(supertype)]
    disposition: Disposition,
}

#[derive(Entity)]
struct OfASelect {
    #[express(supertype)]
    item: disposition_mim::ApprovalItem,
}

#[derive(Entity)]
struct Two {
    #[express(supertype)]
    disposition: disposition_mim::Disposition,
    #[express(supertype)]
    person: disposition_mim::Person,
}

#[derive(Entity)]
#[express(name = "approval")]
struct Taken {
    #[express(supertype)]
    disposition: disposition_mim::Disposition,
}

fn main() {}
