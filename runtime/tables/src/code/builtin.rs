//! The functions and procedures that EXPRESS has built in, each with its name and arity.

macro_rules! builtins {
    ($($variant:ident $name:literal $arity:literal,)*) => {
        crate::wire! {
            /// A built-in function or procedure.
            #[derive(Debug, Clone, Copy, PartialEq, Eq)]
            pub enum Builtin { $($variant),* }
        }

        impl Builtin {
            /// Every built-in.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its reserved word.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),* }
            }

            /// How many arguments it takes.
            pub fn arity(self) -> usize {
                match self { $(Self::$variant => $arity),* }
            }

            /// Whether it is called as a statement.
            pub fn is_procedure(self) -> bool {
                matches!(self, Self::Insert | Self::Remove)
            }
        }
    };
}

builtins! {
    Abs "ABS" 1,
    Acos "ACOS" 1,
    Asin "ASIN" 1,
    Atan "ATAN" 2,
    BLength "BLENGTH" 1,
    Cos "COS" 1,
    Exists "EXISTS" 1,
    Exp "EXP" 1,
    Format "FORMAT" 2,
    HiBound "HIBOUND" 1,
    HiIndex "HIINDEX" 1,
    Length "LENGTH" 1,
    LoBound "LOBOUND" 1,
    Log "LOG" 1,
    Log2 "LOG2" 1,
    Log10 "LOG10" 1,
    LoIndex "LOINDEX" 1,
    Nvl "NVL" 2,
    Odd "ODD" 1,
    RolesOf "ROLESOF" 1,
    Sin "SIN" 1,
    SizeOf "SIZEOF" 1,
    Sqrt "SQRT" 1,
    Tan "TAN" 1,
    TypeOf "TYPEOF" 1,
    UsedIn "USEDIN" 2,
    Value "VALUE" 1,
    ValueIn "VALUE_IN" 2,
    ValueUnique "VALUE_UNIQUE" 1,
    Insert "INSERT" 3,
    Remove "REMOVE" 2,
}
