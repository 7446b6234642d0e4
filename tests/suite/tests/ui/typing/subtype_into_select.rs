express_schema::express_schema!("Disposition_mim.exp");
use disposition_mim::*;
use express_schema::Ref;

fn when(day: Ref<CalendarDate>) -> DateTimeSelect {
    day.into()
}

fn main() {}
