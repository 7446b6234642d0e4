// What another release would have generated.
mod old {
    pub mod __made_by_express_schema {
        macro_rules! hand_over {
            ({ $($callback:tt)* } $($arguments:tt)*) => {
                $($callback)*! { $($arguments)* ; { ("0.0.0" b"") } }
            };
        }
        pub(crate) use hand_over;
    }
}

express_schema::express_schema!(inline = "SCHEMA s; END_SCHEMA;", extern = [old]);

fn main() {}
