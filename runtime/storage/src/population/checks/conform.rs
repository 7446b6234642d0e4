//! Whether values have the form that their attributes require. Reading a file, changing a model
//! and validating all ask here.

use crate::Logical;
use crate::population::{Population, State};
use crate::schema::{Form, Shape, TypeKey};
use crate::store::{Arena, Cell, Tag, View};

/// How a value fails to fit, from harmless to severe.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum MisfitKind {
    /// An enumeration item `T`, `F` or `U`, which a file spells as it does a logical.
    Respelled,
    /// An integer for a real, or a whole real for an integer.
    LooseNumber,
    /// NaN or an infinity that a file spelt out. Getters read it.
    NotFinite,
    /// Something other than `*` for a derived attribute. Nothing reads it.
    NotStarred,
    /// A reference, not in a select, to a record that is missing or of another entity.
    Misdirected,
    Absent,
    WrongType,
    /// The record lacks the value, or has it in text that could not be scanned.
    Lost,
}

/// The worst misfit in a value.
#[derive(Debug, Clone, Copy)]
pub struct Misfit {
    pub kind: MisfitKind,
    /// The part of the value that does not fit.
    pub cell: Cell,
    /// The declaration that it does not fit, counted from the narrowest.
    pub declaration: u16,
}

pub type Fit = Result<(), Misfit>;

#[inline]
fn worse(a: Fit, b: Fit) -> Fit {
    // A reference may be wrong only because its target is, which says less.
    let severity = |misfit: Misfit| (misfit.kind, misfit.cell.tag() != Tag::Ref);
    match (a, b) {
        (Err(first), Err(second)) if severity(second) > severity(first) => b,
        _ => a.and(b),
    }
}

/// Whether `value` is whole, and small enough that no other integer rounds to it.
fn is_exact_integer(value: f64) -> bool {
    value == value as i64 as f64 && value.abs() < 9e15
}

/// Whether a real equals `value`, or has it for its shortest digits. JavaScript writes a large real
/// as those digits, with zeros after them.
fn is_whole_real(value: i64) -> bool {
    let real = value as f64;
    real as i128 == value.into() || real.to_string() == value.to_string()
}

impl MisfitKind {
    /// The state of an instance whose worst misfit is this.
    pub fn state(self) -> State {
        match self {
            Self::Respelled | Self::LooseNumber | Self::NotFinite | Self::NotStarred => {
                State::Sound
            }
            Self::Misdirected => State::Misdirected,
            Self::Absent | Self::WrongType | Self::Lost => State::Damaged,
        }
    }
}

impl Population {
    /// Checks `cell`, of `arena`, as the value at `position` of `shape`.
    #[inline(always)]
    pub fn conform(&self, arena: &Arena, shape: &Shape, position: usize, cell: Cell) -> Fit {
        let column = &shape.columns[position];
        let misfit = |kind| Err(Misfit { kind, cell, declaration: 0 });
        if column.derived_by.is_some() {
            let is_empty = cell == Cell::DERIVED || cell == Cell::LOST;
            return if is_empty { Ok(()) } else { misfit(MisfitKind::NotStarred) };
        }
        if cell == Cell::UNSET {
            return if column.is_optional { Ok(()) } else { misfit(MisfitKind::Absent) };
        }

        let first = self.fit(arena, &shape.forms[position], cell, false);
        if column.narrowed_by.is_empty() {
            return first;
        }
        self.conform_narrowed(arena, shape, position, cell, first)
    }

    /// The worst misfit of `cell` among its column's redeclarations and `first` declaration.
    fn conform_narrowed(
        &self,
        arena: &Arena,
        shape: &Shape,
        position: usize,
        cell: Cell,
        first: Fit,
    ) -> Fit {
        // The narrowest comes first, so that among equals a message names the most exact type.
        let narrowings = shape.narrowings.iter().rev().filter(|it| it.position == position);
        let fits = narrowings.map(|narrowing| self.fit(arena, &narrowing.form, cell, true));

        let mut worst = Ok(());
        for (declaration, fit) in fits.chain([first]).enumerate() {
            let declaration = declaration as u16;
            worst = worse(worst, fit.map_err(|misfit| Misfit { declaration, ..misfit }));
        }
        worst
    }

    /// Whether `value` is of the type `ty`, with or without a type name that is not needed.
    pub fn admits(&self, ty: crate::schema::Ty, value: &crate::Value<'_>) -> bool {
        let mut arena = Arena::default();
        self.pack(&mut arena, value, 0)
            .is_ok_and(|cell| self.fit(&arena, &Form::new(ty), cell, true).is_ok())
    }

    /// A value is stored as its attribute's first declaration has it. So for a redeclaration,
    /// `is_narrowing`, it may bear a type name that is not needed, or be the other kind of number.
    #[inline(always)]
    pub fn fit(&self, arena: &Arena, form: &Form, cell: Cell, is_narrowing: bool) -> Fit {
        match (form, cell.tag()) {
            (Form::Real | Form::Number, Tag::Real)
            | (Form::Integer | Form::Number, Tag::Integer | Tag::BigInteger)
            | (Form::String, Tag::String)
            | (Form::Logical, Tag::Logical)
            | (Form::Binary, Tag::Binary) => Ok(()),
            (Form::Entity(entity), Tag::Ref) if self.shape(cell.slot()).is_a(*entity) => Ok(()),
            (Form::Aggregate { element, is_sparse }, Tag::List) => {
                self.fit_each(arena, element, cell, *is_sparse, is_narrowing)
            }
            _ => self.fit_further(arena, form, cell, is_narrowing),
        }
    }

    fn fit_each(
        &self,
        arena: &Arena,
        form: &Form,
        list: Cell,
        is_sparse: bool,
        is_narrowing: bool,
    ) -> Fit {
        let mut fit = Ok(());
        for &item in arena.cells_of(list) {
            match self.fit(arena, form, item, is_narrowing) {
                Err(_) if is_sparse && item == Cell::UNSET => {}
                misfit @ Err(_) => fit = worse(fit, misfit),
                Ok(()) => {}
            }
        }
        fit
    }

    /// The cases that the tag of a cell does not settle.
    fn fit_further(&self, arena: &Arena, form: &Form, cell: Cell, is_narrowing: bool) -> Fit {
        let misfit = |kind| Err(Misfit { kind, cell, declaration: 0 });
        let unless = |fits: bool, kind| if fits { Ok(()) } else { misfit(kind) };

        match (form, arena.view(cell)) {
            (_, View::Unset) if cell == Cell::LOST => misfit(MisfitKind::Lost),
            // Only a value with a spelling of its own comes this far.
            (Form::String, View::String(_)) => Ok(()),
            (Form::Real | Form::Number, View::Real(_)) => misfit(MisfitKind::NotFinite),
            (Form::Boolean, View::Logical(value)) => {
                unless(value != Logical::Unknown, MisfitKind::WrongType)
            }
            (Form::Real, View::Integer(_)) => unless(is_narrowing, MisfitKind::LooseNumber),
            (Form::Integer, View::Real(value)) if is_exact_integer(value) => {
                unless(is_narrowing, MisfitKind::LooseNumber)
            }
            (Form::Enumeration(key), View::Enumeration(item)) => {
                unless(self.has_item(*key, item), MisfitKind::WrongType)
            }
            (Form::Enumeration(key), View::Logical(value))
                if self.has_item(*key, value.letter()) =>
            {
                misfit(MisfitKind::Respelled)
            }
            (Form::Entity(_), View::Ref(_)) => misfit(MisfitKind::Misdirected),
            (Form::AnyEntity | Form::Any, View::Ref(slot)) => {
                unless(self.state(slot).is_present(), MisfitKind::Misdirected)
            }
            (Form::Select(key), View::Ref(slot)) => unless(
                key.item_for_entity(self.shape(slot), &self.units).is_some(),
                MisfitKind::WrongType,
            ),
            (Form::Select(key), View::Typed(name, value)) => {
                match key.item_for_type(name, &self.units) {
                    Some((_, choice)) => self.fit(arena, &choice.form, value, is_narrowing),
                    None => misfit(MisfitKind::WrongType),
                }
            }
            (Form::Chosen { select, types, form }, View::Typed(name, value)) => {
                match select.item_for_type(name, &self.units) {
                    Some((_, choice)) if types.contains(&choice.key) => {
                        self.fit(arena, form, value, true)
                    }
                    _ => misfit(MisfitKind::WrongType),
                }
            }
            (Form::Chosen { form, .. }, _) => self.fit(arena, form, cell, true),
            (_, View::Typed(_, value)) if is_narrowing || matches!(form, Form::Any) => {
                self.fit(arena, form, value, is_narrowing)
            }
            (Form::Any, View::List(_)) => self.fit_each(arena, form, cell, true, is_narrowing),
            (_, View::Unset) => misfit(MisfitKind::Absent),
            (Form::Any, view) => {
                unless(!matches!(view, View::Derived | View::Verbatim(_)), MisfitKind::WrongType)
            }
            _ => misfit(MisfitKind::WrongType),
        }
    }

    fn has_item(&self, enumeration: TypeKey, item: &str) -> bool {
        enumeration.enumeration_item(item, &self.units).is_some()
    }

    /// `cell`, of its own arena, as the record in `slot` stores it at `position`.
    pub fn normalized_at(&mut self, slot: u32, position: usize, cell: Cell) -> Cell {
        // No other kind of value has a second form.
        if matches!(cell.tag(), Tag::Unset | Tag::Ref | Tag::String) {
            return cell;
        }

        let shape = self.shape(slot).clone();
        match shape.columns.get(position) {
            Some(column) if column.derived_by.is_none() => {
                self.normalized(cell, &shape.forms[position])
            }
            _ => cell,
        }
    }

    /// `cell` without its `Respelled` and `LooseNumber` misfits. What it points at changes in place.
    fn normalized(&mut self, cell: Cell, form: &Form) -> Cell {
        match (form, self.arena.view(cell)) {
            // An integer that no real stands for is better kept as it was written.
            (Form::Real, View::Integer(value)) if is_whole_real(value) => Cell::real(value as f64),
            (Form::Integer, View::Real(value)) if is_exact_integer(value) => {
                self.arena.push_integer(value as i64)
            }
            (Form::Enumeration(_), View::Logical(value)) => {
                self.arena.push_text(Tag::Enumeration, value.letter())
            }
            (Form::Aggregate { element, .. }, View::List(_)) => {
                for index in self.arena.range_of(cell) {
                    self.arena.cells[index] = self.normalized(self.arena.cells[index], element);
                }
                cell
            }
            (Form::Select(key), View::Typed(name, value)) => {
                if let Some((_, choice)) = key.item_for_type(name, &self.units) {
                    let index = self.arena.index_of_value(cell);
                    self.arena.cells[index] = self.normalized(value, &choice.form);
                }
                cell
            }
            _ => cell,
        }
    }

    /// A sentence on a misfit at `position` of `shape`.
    pub fn explain(&self, arena: &Arena, shape: &Shape, position: usize, misfit: Misfit) -> String {
        let column = &shape.columns[position];
        let declaration = column.narrowed_by.iter().nth_back(misfit.declaration.into());
        let ty = shape.type_of(*declaration.unwrap_or(&column.attribute));
        let name = shape.qualified_name(column.attribute);
        let found = self.describe(arena, misfit.cell);

        match misfit.kind {
            MisfitKind::NotStarred => {
                format!("`{name}` is derived here and must be `*`, but has {found}")
            }
            _ => format!("`{name}` must be {ty}, but has {found}"),
        }
    }

    /// A few words for `cell`, of `arena`, in a message.
    pub fn describe(&self, arena: &Arena, cell: Cell) -> String {
        match arena.view(cell) {
            View::Unset if cell == Cell::LOST => "no value that can be read".to_owned(),
            View::Unset => "no value".to_owned(),
            View::Derived => "`*`".to_owned(),
            View::Integer(value) => format!("the integer {value}"),
            View::Real(value) => format!("the real {value:?}"),
            View::Logical(value) => format!("`.{}.`", value.letter()),
            View::String(_) => "a string".to_owned(),
            View::Binary(_) => "a binary".to_owned(),
            View::Enumeration(item) => format!("`.{item:.80}.`"),
            View::Verbatim(text) => format!("`{text:.80}`"),
            View::List(_) => "a list".to_owned(),
            View::Typed(name, _) => format!("a value of type {name:.80}"),
            View::Ref(slot) if self.state(slot).is_present() => {
                format!("#{} ({})", self.id(slot), self.shape(slot).name())
            }
            View::Ref(slot) => format!("#{}, which does not exist", self.id(slot)),
        }
    }
}
