//! Removes instances together with what goes with them.

use std::fmt;

use express_schema_editing::{self as editing, Named, Ownership, Removal};

use crate::{AnyRef, Entity, Error, Model};

impl Model {
    /// Removes `roots` and what goes with them, and says what it did:
    ///
    /// 1. They are taken out of the aggregates and optional attributes that hold them.
    /// 2. A referrer that cannot stand without them is removed in the same way: one that requires
    ///    them, or whose required aggregate would fall under its lower bound.
    /// 3. What only the removed instances used is removed, cycles included.
    ///
    /// Nothing that a survivor reaches is removed in the last step, so a shape stays while a style
    /// or a layer refers to it. An instance that only a removed relationship mentioned does go, as
    /// may the contents of a removed storey. [`Remover`] can change both, say what an instance
    /// owns, and preview the removal.
    ///
    /// # Errors
    /// If this model does not have one of the roots.
    pub fn remove_deep(
        &mut self,
        roots: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<Removal, Error> {
        Remover::new().remove(self, roots)
    }
}

/// [`Model::remove_deep`] with a preview, and with what the schema does not say: which instances
/// must stay, and which belong to others.
///
/// Each method that takes a generated type has a twin that takes an entity's name, so that one
/// program can serve several editions.
///
/// ```
/// use express_schema::{Model, edit::Remover, express_schema};
///
/// express_schema!("Disposition_mim.exp");
/// use disposition_mim::*;
///
/// let mut model = Model::new();
/// let status = model.insert(ApprovalStatus { name: "accepted".into() });
/// let decision = model.insert(Disposition { status, level: "use as is".into() });
/// assert_eq!(Remover::new().preview(&model, [decision])?.unused, [1]);
///
/// Remover::new().protect_all::<ApprovalStatus>().remove(&mut model, [decision])?;
/// assert_eq!(model.len(), 1);
/// # Ok::<(), express_schema::Error>(())
/// ```
#[derive(Clone, Default)]
#[must_use]
pub struct Remover(pub(super) editing::Remover);

impl Remover {
    /// One that protects nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps `instances`, and so all that they still refer to, even if nothing uses them any more.
    /// What is removed is still taken out of their aggregates and optional attributes.
    pub fn protect(mut self, instances: impl IntoIterator<Item: Into<AnyRef>>) -> Self {
        self.0.instances.extend(instances.into_iter().map(Into::into));
        self
    }

    /// [Protects](Self::protect) every instance of `T` or its subtypes that is not itself a root.
    pub fn protect_all<T: Entity>(mut self) -> Self {
        self.0.entities.push(Named::Type(T::KEY));
        self
    }

    /// As [`protect_all`](Self::protect_all), for the entity of that name.
    pub fn protect_all_by_name(mut self, entity: &str) -> Self {
        self.0.entities.push(Named::Name(entity.to_owned()));
        self
    }

    /// Says that a `T` never goes merely because nothing uses it any more. Unlike one that is
    /// protected, it does go with its [owner](Self::owns), or with what it cannot stand without.
    pub fn keep_all<T: Entity>(mut self) -> Self {
        self.0.kept.push(Named::Type(T::KEY));
        self
    }

    /// As [`keep_all`](Self::keep_all), for the entity of that name.
    pub fn keep_all_by_name(mut self, entity: &str) -> Self {
        self.0.kept.push(Named::Name(entity.to_owned()));
        self
    }

    /// Says that in a relationship `T`, what the attribute `owner` refers to owns what `owned`
    /// refers to. When the owner goes, so does what it owns, even if others still use that. If
    /// `owner` is an aggregate, that happens when its last member goes.
    ///
    /// ```
    /// use express_schema::{Model, edit::Remover, express_schema};
    ///
    /// express_schema!(inline = "SCHEMA site;
    ///     ENTITY element; END_ENTITY;
    ///     ENTITY voids; host : element; opening : element; END_ENTITY;
    ///     ENTITY fills; opening : element; filling : element; END_ENTITY;
    /// END_SCHEMA;");
    /// use site::*;
    ///
    /// let mut model = Model::new();
    /// let [wall, opening, door] = [(); 3].map(|()| model.insert(Element {}));
    /// model.insert(Voids { host: wall, opening });
    /// model.insert(Fills { opening, filling: door });
    ///
    /// let remover = Remover::new().owns::<Voids>("host", "opening").keep_all::<Element>();
    /// remover.remove(&mut model, [wall])?;
    /// assert!(model.instances().map(|it| it.to_ref()).eq([door.into()]));
    /// # Ok::<(), express_schema::Error>(())
    /// ```
    pub fn owns<T: Entity>(self, owner: &str, owned: &str) -> Self {
        self.with_ownership(Named::Type(T::KEY), owner, owned)
    }

    /// As [`owns`](Self::owns), for the relationship of that name.
    pub fn owns_by_name(self, relationship: &str, owner: &str, owned: &str) -> Self {
        self.with_ownership(Named::Name(relationship.to_owned()), owner, owned)
    }

    fn with_ownership(mut self, relationship: Named, owner: &str, owned: &str) -> Self {
        let [owner, owned] = [owner, owned].map(str::to_owned);
        self.0.ownerships.push(Ownership { relationship, owner, owned });
        self
    }

    /// Says that a `T` is only attached to what its `attribute` refers to, as a style or a layer is
    /// to a shape. Such a reference does not keep its target. If that goes, it is taken out of the
    /// attribute, and the `T` goes too when the attribute is left with no value.
    pub fn attached<T: Entity>(mut self, attribute: &str) -> Self {
        self.0.attachments.push((Named::Type(T::KEY), attribute.to_owned()));
        self
    }

    /// As [`attached`](Self::attached), for the entity of that name.
    pub fn attached_by_name(mut self, entity: &str, attribute: &str) -> Self {
        self.0.attachments.push((Named::Name(entity.to_owned()), attribute.to_owned()));
        self
    }

    /// What [`remove`](Self::remove) would do.
    ///
    /// # Errors
    /// As that.
    pub fn preview(
        &self,
        model: &Model,
        roots: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<Removal, Error> {
        let roots: Vec<AnyRef> = roots.into_iter().map(Into::into).collect();
        self.0.preview(&model.population, &roots)
    }

    /// Removes `roots` as [`Model::remove_deep`] does.
    ///
    /// # Errors
    /// If `model` does not have a root or a protected instance, if a root was given to
    /// [`protect`](Self::protect), if a protected instance cannot stand without what is removed or
    /// is owned by that, if the model's schemas lack an entity that was named, or if an attribute
    /// that was named is not an explicit one.
    pub fn remove(
        &self,
        model: &mut Model,
        roots: impl IntoIterator<Item: Into<AnyRef>>,
    ) -> Result<Removal, Error> {
        let roots: Vec<AnyRef> = roots.into_iter().map(Into::into).collect();
        self.0.remove(&mut model.population, &roots)
    }
}

impl fmt::Debug for Remover {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
