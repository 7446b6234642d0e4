//! Finds and unites the copies whose keys a model had. Only the feature `rules` embeds the
//! `UNIQUE` rules.

use express_schema_editing::{self as editing, Clash, Removal};

use super::{Copies, DERIVE, Remover};
use crate::{Error, Model};

impl Copies {
    /// The `UNIQUE` rules that the copies break in `model`, which they were made in: each copy
    /// that has the key of an instance which is not a copy. A key that repeats only among the
    /// copies did so in the source too, and is not listed. Nor is one that cannot be evaluated.
    ///
    /// ```
    /// use express_schema::edit::Remover;
    /// use express_schema::{Model, express_schema};
    ///
    /// express_schema!(inline = "SCHEMA site;
    ///     ENTITY storey; code : STRING; UNIQUE ur1 : code; END_ENTITY;
    ///     ENTITY wall; on : storey; END_ENTITY;
    /// END_SCHEMA;");
    /// use site::*;
    ///
    /// let mut model = Model::new();
    /// let ground = model.insert(Storey { code: "G".into() });
    /// let wall = model.insert(Wall { on: ground });
    ///
    /// let mut copies = model.merge(&model.clone())?;
    /// let clashes = copies.clashes(&model)?;
    /// assert_eq!(clashes[0].to_string(), "#3 has the same `code` as #1, against storey.ur1");
    ///
    /// copies.unite(&mut model, &Remover::new())?;
    /// assert_eq!(model.get(copies.get(wall).unwrap()).on(), ground);
    /// assert_eq!(model.len(), 3);
    /// # Ok::<(), express_schema::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the copies are in another model.
    pub fn clashes(&self, model: &Model) -> Result<Vec<Clash>, Error> {
        editing::clashes(&model.population, &self.0, DERIVE)
    }

    /// Unites each copy that [clashes](Self::clashes) with the instance that has its key. That
    /// instance keeps its own values, all that referred to the copy refers to it, and
    /// [`get`](Self::get) gives it from now on. A key that refers to a united copy counts as
    /// referring to that instance.
    ///
    /// `remover` then removes the united copies, which are the roots of the result, and the other
    /// copies that only they used. Nothing that the model had before goes for being unused. What
    /// `remover` protects is only [kept](Remover::keep_all) here.
    ///
    /// A copy is left, and still clashes, if the other instance is not of all its entities, or would
    /// be twice in an aggregate that forbids that and cannot shrink.
    ///
    /// # Errors
    /// If the copies are in another model, or `remover` names something that `model` lacks.
    pub fn unite(&mut self, model: &mut Model, remover: &Remover) -> Result<Removal, Error> {
        editing::unite(&mut model.population, &mut self.0, &remover.0, DERIVE)
    }
}
