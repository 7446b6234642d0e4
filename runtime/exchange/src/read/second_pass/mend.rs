//! Rewrites a value that does not fit its attribute but has one plain meaning.

use express_schema_storage::Logical;
use express_schema_storage::population::{Liberty, MisfitKind, Population, State};
use express_schema_storage::schema::{Coercion, Form, Shape, TypeKey};
use express_schema_storage::store::{Cell, View};

use crate::read::scan::numbers;

/// Mends what it can of the value at `position` of the instance in `slot`, and says what the file
/// had done.
pub fn mend(
    population: &mut Population,
    slot: u32,
    shape: &Shape,
    position: usize,
) -> Vec<Liberty> {
    let index = population.index_of(slot, position);
    if population.arena().cells[index] == Cell::DERIVED && shape.columns[position].is_optional {
        population.arena_to_connect().cells[index] = Cell::UNSET;
        return vec![Liberty::StarForUnset];
    }

    let narrowest = shape.narrowings.iter().rfind(|narrowing| narrowing.position == position);
    let due = Due { form: &shape.forms[position], narrowed: narrowest.map(|it| &it.form) };
    let mut mender = Mender { population, liberties: Vec::new() };
    mender.mend_at(index, due, Lone::MayBeList);
    mender.liberties
}

/// The form of an attribute's first declaration, and that of its narrowest if it has others.
#[derive(Clone, Copy)]
struct Due<'a> {
    form: &'a Form,
    narrowed: Option<&'a Form>,
}

impl<'a> Due<'a> {
    fn of(form: &'a Form) -> Self {
        Self { form, narrowed: None }
    }

    /// That of its members, which have the form `form`.
    fn element(self, form: &'a Form) -> Self {
        Self { form, narrowed: self.narrowed.and_then(Form::element) }
    }
}

/// Whether one value may stand for a list. In a list of lists it could be a row or a column.
#[derive(Clone, Copy, PartialEq)]
enum Lone {
    MayBeList,
    IsMember,
}

struct Mender<'p> {
    population: &'p mut Population,
    liberties: Vec<Liberty>,
}

impl Mender<'_> {
    fn mend_at(&mut self, index: usize, due: Due<'_>, lone: Lone) {
        let cell = self.population.arena().cells[index];
        let mended = self.mended(cell, due, lone);
        self.population.arena_to_connect().cells[index] = mended;
    }

    /// What `cell` means, or else itself. The members of a list are mended in place.
    fn mended(&mut self, cell: Cell, due: Due<'_>, lone: Lone) -> Cell {
        if self.fits(cell, due.form, MisfitKind::NotFinite) {
            return cell;
        }

        let arena = self.population.arena();
        match due.form.coercion(arena.view(cell)) {
            Coercion::Members(form) if !matches!(due.form, Form::Any) => {
                for index in arena.range_of(cell) {
                    self.mend_at(index, due.element(form), Lone::IsMember);
                }
                return cell;
            }
            Coercion::Named { select, name, .. } => {
                if let Some((_, choice)) = select.item_for_type(name, self.population.units()) {
                    self.mend_at(
                        arena.index_of_value(cell),
                        Due::of(&choice.form),
                        Lone::MayBeList,
                    );
                }
                return cell;
            }
            _ => {}
        }

        let known = self.liberties.len();
        match self.meaning(cell, due, lone) {
            Some((meaning, liberty)) if self.fits(meaning, due.form, MisfitKind::NotFinite) => {
                if !self.liberties.contains(&liberty) {
                    self.liberties.push(liberty);
                }
                meaning
            }
            _ => {
                self.liberties.truncate(known);
                cell
            }
        }
    }

    /// What `cell`, which does not fit, would mean if that does.
    fn meaning(&mut self, cell: Cell, due: Due<'_>, lone: Lone) -> Option<(Cell, Liberty)> {
        let arena = self.population.arena();
        let view = arena.view(cell);

        // A file must have only one plain meaning, so it dares less than a conversion does.
        let element =
            due.form.element().filter(|it| lone == Lone::MayBeList && it.element().is_none());
        match (due.form.coercion(view), element, view) {
            (Coercion::Name(select), ..) => {
                Some((self.name_type(cell, select, due)?, Liberty::BareValue))
            }
            // Among the members of a select, a list may well have a name.
            (Coercion::Wrap(_), Some(form), _)
            | (Coercion::Unname(_), Some(form @ Form::Select(_)), _) => {
                let member = self.mended(cell, due.element(form), Lone::IsMember);
                Some((self.population.arena_to_connect().push_list(&[member]), Liberty::LoneValue))
            }
            (Coercion::Wrap(_) | Coercion::Unname(_), _, View::Typed(_, inner)) => {
                Some((self.mended(inner, due, lone), Liberty::NeedlessType))
            }
            (Coercion::Simple, ..) => respelt(due.form, view),
            _ => None,
        }
    }

    /// `bare` with the name of the one type of `select` that takes it. A type that takes it as it
    /// is written counts before one that takes it as another kind of number.
    fn name_type(&mut self, bare: Cell, select: TypeKey, due: Due<'_>) -> Option<Cell> {
        let spelt = match self.population.arena().view(bare) {
            View::Enumeration(word) => spelt_logical(word).map(Cell::logical),
            _ => None,
        };
        let exactly = [Some((bare, None)), Some((bare, Some(MisfitKind::NotFinite)))];
        let attempts = exactly.into_iter().chain([spelt.map(|cell| (cell, None))]).flatten();

        for (cell, tolerated) in attempts {
            let mut takers = self.takers(cell, select, due, tolerated);
            if takers.len() > 1 {
                return None;
            }
            if let Some(typed) = takers.pop() {
                return Some(typed);
            }
        }
        None
    }

    /// `cell` under the name of each type that takes it, but no more than two.
    fn takers(
        &mut self,
        cell: Cell,
        select: TypeKey,
        due: Due<'_>,
        tolerated: Option<MisfitKind>,
    ) -> Vec<Cell> {
        let mut named: Vec<TypeKey> = Vec::new();
        let mut takers: Vec<Cell> = Vec::new();
        // A type that renames a select takes only what that select's own types do.
        for ty in select.types().filter(|ty| ty.renamed_select().is_none()) {
            let misfit = self.misfit(cell, &Form::of_defined(ty), false);
            if misfit > tolerated || named.contains(&ty) || takers.len() == 2 {
                continue;
            }

            let typed = self.population.arena_to_connect().push_typed(ty.keyword(), cell);
            let misfit = due.narrowed.and_then(|form| self.misfit(typed, form, true));
            if misfit.is_none_or(|kind| kind.state() == State::Sound) {
                named.push(ty);
                takers.push(typed);
            }
        }
        takers
    }

    fn fits(&self, cell: Cell, form: &Form, tolerated: MisfitKind) -> bool {
        self.misfit(cell, form, false) <= Some(tolerated)
    }

    fn misfit(&self, cell: Cell, form: &Form, is_narrowing: bool) -> Option<MisfitKind> {
        let fit = self.population.fit(self.population.arena(), form, cell, is_narrowing);
        fit.err().map(|misfit| misfit.kind)
    }
}

/// What a simple value that is spelt as another kind would mean.
fn respelt(form: &Form, value: View<'_>) -> Option<(Cell, Liberty)> {
    match (form, value) {
        (Form::Boolean | Form::Logical, View::Enumeration(word)) => {
            Some((Cell::logical(spelt_logical(word)?), Liberty::SpeltLogical))
        }
        (Form::Integer | Form::Real | Form::Number, View::String(text)) => {
            Some((numbers::parse(text)?, Liberty::QuotedNumber))
        }
        _ => None,
    }
}

fn spelt_logical(word: &str) -> Option<Logical> {
    match word {
        "TRUE" => Some(Logical::True),
        "FALSE" => Some(Logical::False),
        "UNKNOWN" => Some(Logical::Unknown),
        _ => None,
    }
}
