express_schema::express_schema!("Disposition_mim.exp");
use disposition_mim::*;
use express_schema::Ref;

fn when(status: Ref<ApprovalStatus>) -> DateTimeSelect {
    DateTimeSelect::of(status)
}

fn time(status: Ref<ApprovalStatus>) -> LocalTime {
    LocalTime::required(9, status)
}

fn main() {}
