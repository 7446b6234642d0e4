//! Gives a declaration its row on first need, and works through what that leaves to do.

use std::rc::Rc;
use std::sync::Arc;

use super::Resolver;
use super::scope::{Key, SchemaKey};
use super::written::Role;
use crate::Severity;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::syntax::ast::{self, Kind, Name};
use crate::tables::code::{AlgorithmId, Formula};
use crate::tables::*;

/// Where an interfaced declaration is in the tables or the program.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Row {
    Entity(EntityId),
    Type(TypeId),
    Constant(ConstantId),
    Algorithm(AlgorithmId),
    Constraint,
}

/// Work that needs the structure of entities and types.
pub enum Task {
    Formula(ExpressionId, Arc<ast::Expression>, Role),
    Inverse(AttributeId, ast::AttributeRef),
    EntityRules(EntityId),
    Constant(ConstantId),
    Algorithm(AlgorithmId),
}

impl Task {
    /// What a fault in it amounts to. Only one that touches a data type is an error.
    fn severity(&self) -> Severity {
        match self {
            Task::Inverse(..) | Task::EntityRules(_) | Task::Formula(_, _, Role::Bound) => {
                Severity::Error
            }
            Task::Formula(..) | Task::Constant(_) | Task::Algorithm(_) => Severity::Warning,
        }
    }
}

/// A task, and the declaration that it is part of.
pub struct Queued {
    key: Key,
    task: Task,
}

/// How far the structure of an entity or type is known.
#[derive(Clone, Copy, PartialEq)]
pub enum Progress {
    Waiting,
    Started,
    /// With the length of the longest chain of supertypes, bases or renamings above it.
    Done(usize),
}

pub struct EntityRow {
    pub key: Key,
    pub progress: Progress,
    /// Itself and its supertypes, supertypes first.
    pub lineage: Rc<[EntityId]>,
    /// Whether a fault has cost it an attribute, which is then not to be missed again.
    pub is_partial: bool,
}

pub struct TypeRow {
    pub key: Key,
    pub progress: Progress,
    /// The items that a select lists, visible or not.
    pub listed: Vec<Listed>,
    /// The items that extensions which are not interfaced add to a select, or to an enumeration.
    pub added: Vec<Listed>,
    pub added_literals: Vec<Name>,
    /// The items that a select has lost because they are not visible.
    pub hidden: Vec<Key>,
    /// Whether a fault has cost a select one of the items that it lists.
    pub has_lost_item: bool,
    /// Whether it is extensible only because something was wrongly based on it.
    pub was_opened: bool,
}

impl TypeRow {
    fn new(key: Key) -> Self {
        Self {
            key,
            progress: Progress::Waiting,
            listed: Vec::new(),
            added: Vec::new(),
            added_literals: Vec::new(),
            hidden: Vec::new(),
            has_lost_item: false,
            was_opened: false,
        }
    }
}

/// An item of a select.
#[derive(Clone, Copy)]
pub struct Listed {
    pub name: Name,
    pub key: Key,
}

impl Resolver {
    pub(super) fn row(&self, key: Key) -> Option<Row> {
        if key.0 < self.rows.len() { self.rows[key.0] } else { None }
    }

    /// Interfaces `key` because the current declaration needs it.
    pub(super) fn require(&mut self, key: Key) -> Row {
        let row = self.interface(key);
        self.needs[self.current.0].push(key);
        self.note_dependency(key);
        row
    }

    pub(super) fn require_entity(&mut self, name: Name) -> Result<EntityId, Diagnostic> {
        let key = self.find(name, "entity", &[Kind::Entity])?;
        match self.require(key) {
            Row::Entity(entity) => Ok(entity),
            _ => unreachable!("an entity has an entity's row"),
        }
    }

    pub(super) fn interface(&mut self, key: Key) -> Row {
        if let Some(row) = self.row(key) {
            return row;
        }

        // More schemas may have been loaded since the last row was given.
        self.rows.resize(self.scopes.declarations.len(), None);
        self.needs.resize_with(self.scopes.declarations.len(), Vec::new);

        let schema = self.schema_id(self.scopes[key].schema);
        let written = self.scopes[key].name;
        self.within(key, Severity::Error, |this| this.check_not_reserved(written));

        let name = self.text(written).to_owned();
        let row = match self.scopes[key].kind {
            Kind::Entity => self.add_entity(key, name, schema),
            Kind::Type => self.add_type(key, name, schema),
            Kind::Constant => self.add_constant(key, name, schema),
            Kind::Function | Kind::Procedure | Kind::Rule => self.add_algorithm(key, name),
            Kind::SubtypeConstraint => Row::Constraint,
        };
        self.rows[key.0] = Some(row);
        row
    }

    fn add_entity(&mut self, key: Key, name: String, schema: SchemaId) -> Row {
        let id = EntityId(self.entities.len() as u32);
        self.tables.entities.push(Entity {
            name,
            schema,
            is_abstract: false,
            supertypes: Vec::new(),
            attributes: Vec::new(),
        });
        self.program.entities.push(Default::default());
        self.entities.push(EntityRow {
            key,
            progress: Progress::Waiting,
            lineage: [id].into(),
            is_partial: false,
        });

        self.unsettled.push_back(Row::Entity(id));
        Row::Entity(id)
    }

    fn add_type(&mut self, key: Key, name: String, schema: SchemaId) -> Row {
        let id = TypeId(self.types.len() as u32);
        self.tables.types.push(DefinedType {
            name,
            schema,
            kind: TypeKind::Alias(Type::Generic),
            nested: Vec::new(),
            substitutes: Vec::new(),
        });
        self.program.types.push(Vec::new());
        self.types.push(TypeRow::new(key));

        self.unsettled.push_back(Row::Type(id));
        Row::Type(id)
    }

    fn add_constant(&mut self, key: Key, name: String, schema: SchemaId) -> Row {
        let id = ConstantId(self.constants.len() as u32);
        let expression = self.new_formula();
        self.tables.constants.push(Constant { name, schema, ty: Type::Generic, expression });
        self.constants.push(key);

        self.unsettled.push_back(Row::Constant(id));
        self.queue(key, Task::Constant(id));
        Row::Constant(id)
    }

    fn add_algorithm(&mut self, key: Key, name: String) -> Row {
        let id = AlgorithmId(self.program.algorithms.len() as u32);
        self.program.algorithms.push(code::Algorithm { name, ..Default::default() });

        // A nested algorithm is resolved with the variables of its parent in view.
        if self.scopes[key].parent.is_none() {
            self.queue(key, Task::Algorithm(id));
        }
        Row::Algorithm(id)
    }

    pub(super) fn schema_id(&mut self, schema: SchemaKey) -> SchemaId {
        *self.schema_ids.entry(schema).or_insert_with(|| {
            let name = self.scopes.text(self.scopes[schema].name.span);
            self.tables.schemas.push(name.to_owned());
            SchemaId(self.tables.schemas.len() as u32 - 1)
        })
    }

    pub(super) fn new_formula(&mut self) -> ExpressionId {
        self.program.expressions.push(Formula::default());
        ExpressionId(self.program.expressions.len() as u32 - 1)
    }

    pub(super) fn queue(&mut self, key: Key, task: Task) {
        self.tasks.push_back(Queued { key, task });
    }

    /// Queues an expression of the current declaration.
    pub(super) fn defer(&mut self, expression: &Arc<ast::Expression>, role: Role) -> ExpressionId {
        let id = self.new_formula();
        self.queue(self.current, Task::Formula(id, expression.clone(), role));
        id
    }

    /// Resolves the structure of everything that has a row.
    pub(super) fn settle(&mut self) {
        while let Some(row) = self.unsettled.pop_front() {
            self.resolve_structure(row);
        }
    }

    /// Does all that is queued.
    pub(super) fn finish(&mut self) {
        self.settle();
        while let Some(Queued { key, task }) = self.tasks.pop_front() {
            if self.is_done_upstream(key, &task) {
                continue;
            }
            #[cfg(feature = "editor")]
            if self.passes_over(key) {
                continue;
            }

            self.within(key, task.severity(), |this| match task {
                Task::Formula(id, expression, role) => this.formula(id, &expression, role),
                Task::Inverse(attribute, target) => this.inverse(attribute, target),
                Task::EntityRules(entity) => this.entity_rules(entity),
                Task::Constant(constant) => this.constant_value(constant),
                Task::Algorithm(algorithm) => this.algorithm(algorithm),
            });
            self.settle();
        }
    }

    /// Resolves the structure of `row`, on which the current one builds through `name`. Returns the
    /// length of the chain down to the current one, unless it is a cycle or too long.
    pub(super) fn build_on(&mut self, row: Row, name: Name, relation: &str) -> Option<usize> {
        if self.depth <= limits::CHAIN {
            self.resolve_structure(row);
        }

        let own = self.text(self.scopes[self.current].name);
        let other = self.text(name);
        let message = match *self.progress(row)? {
            Progress::Done(length) if length < limits::CHAIN => return Some(length + 1),
            Progress::Started if own.eq_ignore_ascii_case(other) => {
                format!("`{own}` is {relation} itself")
            }
            Progress::Started => format!("`{own}` is {relation} itself, through `{other}`"),
            _ => format!("`{own}` is {relation} a chain of more than {} others", limits::CHAIN),
        };
        self.report(Diagnostic::new(name.span, message));
        None
    }

    fn progress(&self, row: Row) -> Option<&Progress> {
        match row {
            Row::Entity(entity) => Some(&self.entities[entity.index()].progress),
            Row::Type(defined) => Some(&self.types[defined.index()].progress),
            _ => None,
        }
    }

    fn resolve_structure(&mut self, row: Row) {
        if self.progress(row).is_some_and(|progress| *progress != Progress::Waiting) {
            return;
        }

        self.depth += 1;
        match row {
            Row::Entity(id) => {
                self.entities[id.index()].progress = Progress::Started;
                let key = self.entities[id.index()].key;
                let length = self.within(key, Severity::Error, |this| this.entity(id));
                self.entities[id.index()].progress = Progress::Done(length);
            }
            Row::Type(id) => {
                self.types[id.index()].progress = Progress::Started;
                let key = self.types[id.index()].key;
                let length = self.within(key, Severity::Error, |this| this.defined_type(id));
                self.types[id.index()].progress = Progress::Done(length);
            }
            Row::Constant(id) => {
                let key = self.constants[id.index()];
                self.within(key, Severity::Error, |this| this.constant_type(id));
            }
            Row::Algorithm(_) | Row::Constraint => {}
        }
        self.depth -= 1;
    }
}
