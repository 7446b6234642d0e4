//! Follows references from left to right, and against their arrows.

use express_schema_storage::AnyRef;
use express_schema_storage::population::is_blank;

use super::{Instance, Model, Stored};
use crate::base::{Array, Bag, List, Ref, Set};
use crate::typed::{Entity, Select};

impl<T: Entity> Ref<T> {
    /// The instance that it points at: [`Model::get`], for a path that reads from left to right.
    ///
    /// # Panics
    /// As [`Model::get`].
    #[inline]
    #[track_caller]
    pub fn get(self, model: &Model) -> Stored<'_, T> {
        model.get(self)
    }
}

/// [`Ref::get`] for an optional attribute.
///
/// ```
/// use express_schema::{Model, OptionalRef, express_schema};
///
/// express_schema!(inline = "SCHEMA s;
///     ENTITY part; name : STRING; parent : OPTIONAL part; spares : SET OF part; END_ENTITY;
/// END_SCHEMA;");
/// use s::*;
///
/// let mut model = Model::new();
/// let pump = model.insert(Part { name: "pump".into(), parent: None, spares: [].into() });
/// let seal = model.insert(Part { name: "seal".into(), parent: Some(pump), spares: [pump].into() });
///
/// let seal = seal.get(&model);
/// assert_eq!(seal.parent().get(&model).map(|parent| parent.name()), Some("pump"));
/// assert!(seal.spares().each(&model).map(|spare| spare.name()).eq(["pump"]));
/// assert!(model.referrers::<Part>(pump).eq([seal]));
/// ```
pub trait OptionalRef<T>: sealed::Sealed {
    /// The instance that it points at, if it has a value.
    ///
    /// # Panics
    /// As [`Model::get`].
    fn get(self, model: &Model) -> Option<Stored<'_, T>>;
}

mod sealed {
    use super::{AnyRef, Ref, Select};

    pub trait Sealed {}

    impl<T> Sealed for Option<Ref<T>> {}

    pub trait Target {
        fn target(self) -> Option<AnyRef>;
    }

    impl Target for AnyRef {
        fn target(self) -> Option<AnyRef> {
            Some(self)
        }
    }

    impl<T> Target for Ref<T> {
        fn target(self) -> Option<AnyRef> {
            Some(self.into())
        }
    }

    impl<S: Select> Target for S {
        fn target(self) -> Option<AnyRef> {
            self.to_ref()
        }
    }

    impl<P: Target> Target for Option<P> {
        fn target(self) -> Option<AnyRef> {
            self?.target()
        }
    }
}

impl<T: Entity> OptionalRef<T> for Option<Ref<T>> {
    #[inline]
    #[track_caller]
    fn get(self, model: &Model) -> Option<Stored<'_, T>> {
        Some(model.get(self?))
    }
}

/// What may point at an instance: a reference, a select, or an `Option` of either. See
/// [`Model::get_as`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not point at an instance",
    note = "pass a `Ref`, an `AnyRef` or a select by value, or an `Option` of one"
)]
pub trait Pointer: sealed::Target {}

#[diagnostic::do_not_recommend]
impl<P: sealed::Target> Pointer for P {}

macro_rules! each {
    ($($aggregate:ident<$bound:ty>),*) => {$(
        impl<T: Entity, const LOW: $bound, const HIGH: $bound> $aggregate<Ref<T>, LOW, HIGH> {
            /// The instances that it points at. To keep the aggregate, clone it first.
            ///
            /// # Panics
            /// As [`Model::get`].
            pub fn each(
                self,
                model: &Model,
            ) -> impl DoubleEndedIterator<Item = Stored<'_, T>> + ExactSizeIterator + Clone {
                self.into_iter().map(|reference| model.get(reference))
            }
        }
    )*};
}

each!(List<usize>, Set<usize>, Bag<usize>, Array<i64>);

impl Model {
    /// The instance that `pointer` leads to, if the model has it and it is a `T`.
    ///
    /// An attribute that is a reference in one edition of a schema is often a select, or optional,
    /// in the next. This call reads the same in both.
    ///
    /// ```
    /// use express_schema::{Model, express_schema};
    ///
    /// express_schema!("Disposition_mim.exp");
    /// use disposition_mim::*;
    ///
    /// let mut model = Model::new();
    /// let person = model.insert(Person::required("P-1"));
    /// let signer = PersonOrganizationSelect::of(person);
    ///
    /// assert_eq!(model.get_as::<Person>(signer.clone()).map(|person| person.id()), Some("P-1"));
    /// assert!(model.get_as::<Organization>(Some(signer)).is_none());
    /// ```
    ///
    /// # Panics
    /// If it is of another model, or reserved and not yet filled.
    #[track_caller]
    pub fn get_as<T: Entity>(&self, pointer: impl Pointer) -> Option<Stored<'_, T>> {
        let target = pointer.target().filter(|&target| !is_blank(target))?;
        let slot = match self.population.slot_of(target) {
            Ok(slot) => slot,
            Err(error) => panic!("cannot get the `{}`: {error}", T::KEY.name()),
        };

        let instance = Instance { model: self, slot };
        if !instance.is::<T>() {
            return None;
        }
        Some(self.get(Ref::new(target)))
    }

    /// The instances of `T` or its subtypes that refer to `target` in any attribute, each once, in
    /// the order of insertion. The first call on a model builds an index, which is then kept up.
    ///
    /// # Panics
    /// If `target` is of another model, or has been removed.
    #[track_caller]
    pub fn referrers<T: Entity>(
        &self,
        target: impl Into<AnyRef>,
    ) -> impl Iterator<Item = Stored<'_, T>> {
        let target = target.into();
        if let Err(error) = self.population.present_slot(target)
            && !is_blank(target)
        {
            panic!("cannot find what refers to an instance: {error}");
        }

        Instance { model: self, slot: target.slot }.referrers().filter_map(Instance::downcast)
    }
}
