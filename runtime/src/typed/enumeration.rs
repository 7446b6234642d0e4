//! The items of an enumeration, from the tables.

use std::any::Any;
use std::marker::PhantomData;

use express_schema_storage::schema::Unit;

use super::{Choice, ExtensionItem, HasUnit, Payload};

/// The enum of an `ENUMERATION`, or one that [extends](derive@crate::ExtendEnumeration) it. A
/// generated module's `*` does not bring this into scope.
///
/// ```
/// use express_schema::{Enumeration, express_schema};
///
/// express_schema!(inline = "SCHEMA paint;
///     TYPE colour = ENUMERATION OF (red, sky_blue); END_TYPE;
/// END_SCHEMA;");
/// use paint::Colour;
///
/// assert!(Colour::items().eq([Colour::Red, Colour::SkyBlue]));
/// assert_eq!(Colour::SkyBlue.express_name(), "sky_blue");
/// assert_eq!(Colour::from_express_name("SKY_BLUE"), Some(Colour::SkyBlue));
/// ```
//
// These are not inherent, where they would collide with methods that users have written.
pub trait Enumeration: Choice {
    /// Each of its variants but `Extension`, in their order.
    fn items() -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone;

    /// The name of the item, as it was declared. For the variant `Extension`, that is the name of
    /// the item that it holds.
    fn express_name(&self) -> &'static str;

    /// The one of [`items`](Self::items) that is called `name`, in any case.
    fn from_express_name(name: &str) -> Option<Self>;
}

/// What an enumeration has in place of its unit `U`. That tells it from a select, with no impl for
/// rustc to check.
#[doc(hidden)]
pub struct Items<U>(PhantomData<U>);

impl<U: HasUnit> HasUnit for Items<U> {
    const __UNIT: &'static Unit = U::__UNIT;
}

// rustc would go on to speak of `Items`.
#[diagnostic::do_not_recommend]
impl<E: Choice<__Unit = Items<U>>, U: HasUnit> Enumeration for E {
    fn items() -> impl ExactSizeIterator<Item = Self> + DoubleEndedIterator + Clone {
        (0..E::KEY.items().len()).map(item_at)
    }

    fn express_name(&self) -> &'static str {
        let (variant, payload) = self.__variant();
        if let Some(name) = E::KEY.items().get(variant as usize) {
            return name;
        }

        let item = (payload as &dyn Any).downcast_ref::<ExtensionItem<E>>();
        item.expect("the variant after the items is `Extension`").name()
    }

    fn from_express_name(name: &str) -> Option<Self> {
        E::KEY.items().iter().position(|item| item.eq_ignore_ascii_case(name)).map(item_at)
    }
}

fn item_at<E: Choice>(index: usize) -> E {
    E::__build(index as u32, &Payload::Copy(&false)).expect("each item has a variant")
}
