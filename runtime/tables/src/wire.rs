//! The byte encoding: LEB128 integers, length-prefixed sequences and tagged variants.

/// The table that an id is an index into. Each is named after the id's type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IdKind {
    SchemaId,
    EntityId,
    AttributeId,
    TypeId,
    ConstantId,
    ExpressionId,
    AlgorithmId,
    StringId,
    MemberId,
}

/// Gives the new number of an id.
pub type Renumbering<'a> = &'a dyn Fn(IdKind, u32) -> u32;

/// A value that can be embedded in generated code.
pub trait Wire: Sized {
    /// Appends the encoding of `self`.
    fn write(&self, out: &mut Vec<u8>);

    /// Takes one value off the front of `input`; `None` if `write` did not produce these bytes.
    fn read(input: &mut &[u8]) -> Option<Self>;

    /// Changes every id in `self`, as linking its tables with others' requires.
    fn renumber(&mut self, _numbers: Renumbering<'_>) {}

    /// The encoding of `self`.
    fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::new();
        self.write(&mut out);
        out
    }

    /// The value that `bytes` encode, with nothing left over.
    fn from_bytes(mut bytes: &[u8]) -> Option<Self> {
        Self::read(&mut bytes).filter(|_| bytes.is_empty())
    }
}

impl Wire for u64 {
    fn write(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        let mut value = 0;
        let mut shift = 0;
        loop {
            let (&byte, rest) = input.split_first()?;
            *input = rest;
            value |= u64::from(byte & 0x7f).checked_shl(shift)?;
            if byte < 0x80 {
                return Some(value);
            }
            shift += 7;
        }
    }
}

macro_rules! as_u64 {
    ($($ty:ty: |$value:ident| $write:expr, |$bits:ident| $read:expr;)*) => {$(
        impl Wire for $ty {
            fn write(&self, out: &mut Vec<u8>) {
                let $value = *self;
                u64::write(&$write, out);
            }

            fn read(input: &mut &[u8]) -> Option<Self> {
                let $bits = u64::read(input)?;
                $read
            }
        }
    )*};
}

as_u64! {
    bool: |value| value as u64, |bits| Some(bits != 0);
    u32: |value| value as u64, |bits| bits.try_into().ok();
    usize: |value| value as u64, |bits| bits.try_into().ok();
    // Zigzag: the sign goes in the lowest bit, so that a small negative number is short too.
i64: |value| ((value << 1) ^ (value >> 63)) as u64,
        |bits| Some((bits >> 1) as i64 ^ -((bits & 1) as i64));
    // Swapped, because round numbers end in zero bytes.
    f64: |value| value.to_bits().swap_bytes(), |bits| Some(f64::from_bits(bits.swap_bytes()));
}

impl Wire for String {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        out.extend_from_slice(self.as_bytes());
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        let length = usize::read(input)?;
        let (text, rest) = input.split_at_checked(length)?;
        *input = rest;
        String::from_utf8(text.to_vec()).ok()
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.len().write(out);
        for item in self {
            item.write(out);
        }
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        (0..usize::read(input)?).map(|_| T::read(input)).collect()
    }

    fn renumber(&mut self, numbers: Renumbering<'_>) {
        for item in self {
            item.renumber(numbers);
        }
    }
}

impl<T: Wire> Wire for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        if let Some(value) = self {
            value.write(out);
        }
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        if bool::read(input)? { T::read(input).map(Some) } else { Some(None) }
    }

    fn renumber(&mut self, numbers: Renumbering<'_>) {
        if let Some(value) = self {
            value.renumber(numbers);
        }
    }
}

impl<T: Wire> Wire for Box<T> {
    fn write(&self, out: &mut Vec<u8>) {
        T::write(self, out);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        T::read(input).map(Box::new)
    }

    fn renumber(&mut self, numbers: Renumbering<'_>) {
        T::renumber(self, numbers);
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(input: &mut &[u8]) -> Option<Self> {
        Some((A::read(input)?, B::read(input)?))
    }

    fn renumber(&mut self, numbers: Renumbering<'_>) {
        self.0.renumber(numbers);
        self.1.renumber(numbers);
    }
}

/// Declares one struct or enum together with its [`Wire`] encoding, so the two cannot drift apart.
///
/// The fields of a tuple variant are given names, `Variant(name: Type)`, for the encoder to bind.
#[macro_export]
#[doc(hidden)]
macro_rules! wire {
    ($(#[$meta:meta])* pub struct $name:ident {
        $($(#[$field_meta:meta])* pub $field:ident: $ty:ty),* $(,)?
    }) => {
        $(#[$meta])*
        pub struct $name { $($(#[$field_meta])* pub $field: $ty),* }

        impl $crate::wire::Wire for $name {
            fn write(&self, _out: &mut Vec<u8>) {
                $($crate::wire::Wire::write(&self.$field, _out);)*
            }

            fn read(_input: &mut &[u8]) -> Option<Self> {
                Some(Self { $($field: $crate::wire::Wire::read(_input)?),* })
            }

            fn renumber(&mut self, _numbers: $crate::wire::Renumbering<'_>) {
                $($crate::wire::Wire::renumber(&mut self.$field, _numbers);)*
            }
        }
    };
    ($(#[$meta:meta])* pub enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident
            $(($($item:ident: $item_ty:ty),*))?
            $({ $($(#[$field_meta:meta])* $field:ident: $field_ty:ty),* $(,)? })?
        ),* $(,)?
    }) => {
        $(#[$meta])*
        pub enum $name {
            $($(#[$variant_meta])* $variant
                $(($($item_ty),*))? $({ $($(#[$field_meta])* $field: $field_ty),* })?),*
        }

        const _: () = {
            use $crate::wire::Wire;

            enum Tag { $($variant),* }

            impl Wire for $name {
                fn write(&self, out: &mut Vec<u8>) {
                    match self {
                        $(Self::$variant $(($($item),*))? $({ $($field),* })? => {
                            out.push(Tag::$variant as u8);
                            $($(Wire::write($item, out);)*)?
                            $($(Wire::write($field, out);)*)?
                        })*
                    }
                }

                fn read(input: &mut &[u8]) -> Option<Self> {
                    let (&tag, rest) = input.split_first()?;
                    *input = rest;
                    $(if tag == Tag::$variant as u8 {
                        return Some(Self::$variant
                            $(($(<$item_ty as Wire>::read(input)?),*))?
                            $({ $($field: Wire::read(input)?),* })?);
                    })*
                    None
                }

                fn renumber(&mut self, _numbers: $crate::wire::Renumbering<'_>) {
                    match self {
                        $(Self::$variant $(($($item),*))? $({ $($field),* })? => {
                            $($(Wire::renumber($item, _numbers);)*)?
                            $($(Wire::renumber($field, _numbers);)*)?
                        })*
                    }
                }
            }
        };
    };
}

/// Declares indexes into a table, each a type of its own.
#[macro_export]
#[doc(hidden)]
macro_rules! ids {
    ($($(#[$meta:meta])* $name:ident;)*) => {$(
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            /// The position in its table.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::wire::Wire for $name {
            fn write(&self, out: &mut Vec<u8>) {
                $crate::wire::Wire::write(&self.0, out);
            }

            fn read(input: &mut &[u8]) -> Option<Self> {
                <u32 as $crate::wire::Wire>::read(input).map(Self)
            }

            fn renumber(&mut self, numbers: $crate::wire::Renumbering<'_>) {
                self.0 = numbers($crate::wire::IdKind::$name, self.0);
            }
        }
    )*};
}
