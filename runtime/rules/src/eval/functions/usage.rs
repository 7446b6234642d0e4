//! Who uses an instance: `USEDIN`, `ROLESOF` and inverse attributes.

use std::rc::Rc;

use express_schema_storage::hash::{HashMap, HashSet};
use express_schema_storage::population::{State, Use};
use express_schema_storage::schema::{EntityKey, Shape, declared_name};
use express_schema_tables::code::Expression;
use express_schema_tables::{AggregateKind, AttributeId, EntityId, Item};

use crate::eval::recent::Recent;
use crate::eval::shortcuts::is_literal_text;
use crate::eval::{Evaluator, Outcome, Stop, address};
use crate::value::{Aggregate, Built, Data, Datum};

/// The users of an instance that has more than this many are kept.
const WORTH_KEEPING: usize = 16;

/// What the second argument of `USEDIN` asks for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Role {
    Any,
    Attribute(EntityId, AttributeId),
    /// It names nothing visible, so nothing plays it.
    Unknown,
}

pub struct Lookups<'m> {
    /// By the address of a literal.
    literal_roles: HashMap<usize, Role>,
    computed_roles: HashMap<Box<str>, Role>,
    /// Most answers are this, which saves making it.
    empty_bag: Datum<'m>,
}

/// The users of a slot in a role.
pub type Results<'m> = Recent<(u32, Role), Datum<'m>>;

/// One attribute of a constructed instance that refers to another.
struct BuiltUse<'m> {
    user: Rc<Built<'m>>,
    position: usize,
}

impl Default for Lookups<'_> {
    fn default() -> Self {
        Self {
            literal_roles: HashMap::default(),
            computed_roles: HashMap::default(),
            empty_bag: Aggregate::empty(AggregateKind::Bag).into(),
        }
    }
}

impl<'m> Evaluator<'m> {
    pub(crate) fn used_in(
        &mut self,
        target: &Datum<'m>,
        role: &'static Expression,
    ) -> Outcome<Datum<'m>> {
        let role = self.role(role)?;
        let users = match (&target.data, role) {
            (Data::Indeterminate, _) | (Data::Stored(_) | Data::Built(_), Role::Unknown) => {
                Vec::new()
            }
            (&Data::Stored(slot), _) if self.population.uses(slot).len() > WORTH_KEEPING => {
                return self.many_users(slot, role);
            }
            (&Data::Stored(slot), _) => self.stored_users(slot, role)?,
            (Data::Built(built), _) => self.built_users(built, role)?,
            _ => return Err(Stop::operand("USEDIN", target)),
        };

        if users.is_empty() {
            return Ok(self.lookups.usage.empty_bag.clone());
        }
        Ok(Aggregate::new(AggregateKind::Bag, users).into())
    }

    fn many_users(&mut self, slot: u32, role: Role) -> Outcome<Datum<'m>> {
        if let Some(known) = self.results.users.get((slot, role)) {
            return Ok(known.clone());
        }

        let users = Datum::from(Aggregate::new(AggregateKind::Bag, self.stored_users(slot, role)?));
        self.results.users.insert((slot, role), users.clone(), users.weight(), self.room());
        Ok(users)
    }

    #[inline]
    fn stored_users(&mut self, slot: u32, role: Role) -> Outcome<Vec<Datum<'m>>> {
        match role {
            Role::Attribute(entity, attribute) => {
                self.users(&Datum::stored(slot), entity, attribute, false)
            }
            _ => Ok(self.population.uses(slot).map(|it| Datum::stored(it.slot)).collect()),
        }
    }

    /// The instances of the entity `id` whose `attribute` refers to `target`; in a bag, each as
    /// often as it does.
    pub fn users(
        &mut self,
        target: &Datum<'m>,
        id: EntityId,
        attribute: AttributeId,
        is_bag: bool,
    ) -> Outcome<Vec<Datum<'m>>> {
        let slot = match &target.data {
            Data::Stored(slot) => *slot,
            Data::Built(built) => return self.built_users(built, Role::Attribute(id, attribute)),
            _ => return Ok(Vec::new()),
        };
        let entity = EntityKey { unit: *self.unit, id };
        let uses = self.population.uses(slot);
        self.spend(uses.len() / 4)?;

        if !self.population.is_all_plain()
            && let Some(user) = uses.clone().find(|user| self.is_in_doubt(user, entity))
        {
            return Err(self.damaged(user.slot));
        }

        // Mostly there is none, and this is the quickest way to see it.
        if !uses.clone().any(|user| self.population.shape(user.slot).is_a(entity)) {
            return Ok(Vec::new());
        }
        let members = self.population.inverse_members(slot, entity, attribute, is_bag);
        Ok(members.map(Datum::stored).collect())
    }

    /// A part that is unknown or repeated may or may not be the role that is asked for.
    fn is_in_doubt(&self, user: &Use, entity: EntityKey) -> bool {
        let shape = self.population.shape(user.slot);
        user.position as usize >= shape.columns.len()
            && self.population.state(user.slot) == State::Damaged
            && shape.is_a(entity)
    }

    fn built_users(&mut self, target: &Rc<Built<'m>>, role: Role) -> Outcome<Vec<Datum<'m>>> {
        let mut uses = self.built_uses(target)?;
        if let Role::Attribute(id, attribute) = role {
            uses.retain(|BuiltUse { user, position }| {
                user.shape.is_a(self.unit.entity(id.0))
                    && user.shape.columns[*position].attribute == attribute
            });
        }
        Ok(uses.into_iter().map(|it| Data::Built(it.user).into()).collect())
    }

    /// A constructed instance is in no model. Its users are the constructed instances that the
    /// variables of the running algorithms lead to.
    fn built_uses(&mut self, target: &Rc<Built<'m>>) -> Outcome<Vec<BuiltUse<'m>>> {
        let mut search = Search { target, seen: HashSet::default(), uses: Vec::new(), steps: 0 };
        for value in self.variables.iter().chain([&self.this]) {
            search.visit(value);
        }

        self.spend(search.steps)?;
        Ok(search.uses)
    }

    #[inline]
    fn role(&mut self, expression: &'static Expression) -> Outcome<Role> {
        if let Some(&known) = self.lookups.usage.literal_roles.get(&address(expression)) {
            return Ok(known);
        }

        let name = match self.literal(expression) {
            Some(name) => name,
            None => self.evaluate(expression)?,
        };
        let role = match &name.data {
            Data::Text(name) => self.role_named(name),
            Data::Indeterminate => Role::Unknown,
            _ => return Err(Stop::operand("the role of USEDIN", &name)),
        };

        if is_literal_text(expression) {
            self.lookups.usage.literal_roles.insert(address(expression), role);
        }
        Ok(role)
    }

    fn role_named(&mut self, name: &str) -> Role {
        if name.is_empty() {
            return Role::Any;
        }
        if let Some(&known) = self.lookups.usage.computed_roles.get(name) {
            return known;
        }

        let role = self.find_role(&name.to_ascii_uppercase()).unwrap_or(Role::Unknown);
        self.lookups.usage.computed_roles.insert(name.into(), role);
        role
    }

    /// What `SCHEMA.ENTITY.ATTRIBUTE` names.
    fn find_role(&self, role: &str) -> Option<Role> {
        let (schema, rest) = role.split_once('.')?;
        let (entity, attribute) = rest.split_once('.')?;

        let entity = match self.unit.names().find(schema, entity) {
            Some(Item::Entity(entity)) => entity,
            _ => self.entity_of_the_call(schema, entity)?,
        };
        Some(Role::Attribute(entity, self.unit.shape(entity).find(attribute)?))
    }

    /// The schemas named in one macro call share all their entities.
    fn entity_of_the_call(&self, schema: &str, name: &str) -> Option<EntityId> {
        let tables = self.tables;
        let mut named = tables.modules.iter().map(|module| &tables[module.schema]);
        if !named.any(|named| named.eq_ignore_ascii_case(schema)) {
            return None;
        }

        self.unit.find_entity(name)
    }

    pub(crate) fn roles_of(&mut self, target: &Datum<'m>) -> Outcome<Datum<'m>> {
        let mut names = Vec::new();
        match &target.data {
            Data::Indeterminate => {}
            Data::Built(built) => {
                for BuiltUse { user, position } in self.built_uses(built)? {
                    names.extend(role_name(&user.shape, position));
                }
            }
            &Data::Stored(slot) => {
                for user in self.population.uses(slot) {
                    self.spend(1)?;
                    let name = role_name(self.population.shape(user.slot), user.position as usize);
                    names.push(name.ok_or_else(|| self.damaged(user.slot))?);
                }
            }
            _ => return Err(Stop::operand("ROLESOF", target)),
        }
        Ok(self.set_of_names(names))
    }
}

/// `None` for a value that no attribute takes.
fn role_name(shape: &Shape, position: usize) -> Option<String> {
    let tables = shape.unit.tables();
    let attribute = &tables[shape.columns.get(position)?.attribute];
    let entity = declared_name(tables, Item::Entity(attribute.owner));
    Some(format!("{entity}.{}", attribute.name.to_ascii_uppercase()))
}

/// A search for the uses of a constructed instance. Values are shallow enough to recurse through.
struct Search<'t, 'm> {
    target: &'t Rc<Built<'m>>,
    /// The addresses of the constructed instances that have been looked into.
    seen: HashSet<usize>,
    uses: Vec<BuiltUse<'m>>,
    steps: usize,
}

impl<'m> Search<'_, 'm> {
    /// Returns whether `value` is the target, or an aggregate that has it.
    fn visit(&mut self, value: &Datum<'m>) -> bool {
        self.steps += 1;
        match &value.data {
            Data::Built(built) if Rc::ptr_eq(built, self.target) => true,
            Data::Built(built) if self.seen.insert(Rc::as_ptr(built).addr()) => {
                for (position, value) in built.values.iter().enumerate() {
                    if self.visit(value) {
                        self.uses.push(BuiltUse { user: built.clone(), position });
                    }
                }
                false
            }
            Data::Aggregate(aggregate) if aggregate.depth() > 1 => {
                let mut has_target = false;
                for item in aggregate.iter() {
                    has_target |= self.visit(item);
                }
                has_target
            }
            _ => false,
        }
    }
}
