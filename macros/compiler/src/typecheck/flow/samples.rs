//! Gives a subject one value after another, such that between them they take every way that any
//! value can. `?` is not among them: few functions are written for it.

use std::cmp::Ordering;

use super::Run;
use super::subjects::{Subject, number};
use crate::tables::code::{Builtin, Expression, Operator, Step};
use crate::tables::{EntityId, Type, TypeKind};

#[derive(Clone, Copy)]
pub struct Assumption<'r> {
    pub subject: Subject<'r>,
    pub sample: Sample<'r>,
}

#[derive(Clone, Copy)]
pub enum Sample<'r> {
    Number(f64),
    Logical(Option<bool>),
    Text(&'r str),
    Item(&'r str),
    Order(Ordering),
    Entity(EntityId),
    /// A value of which nothing is known.
    Any,
}

impl<'r> Run<'r, '_> {
    /// A run for each case of `subject`, which may be compared with `constants`.
    pub(super) fn cases(
        self,
        subject: Subject<'r>,
        constants: &[&'r Expression],
    ) -> impl Iterator<Item = Self> {
        let samples = match subject {
            Subject::Truth(_) => vec![Sample::Logical(Some(true)), Sample::Logical(Some(false))],
            Subject::Order(..) => {
                [Ordering::Less, Ordering::Equal, Ordering::Greater].map(Sample::Order).into()
            }
            Subject::Entity(instance) => self.entities(&self.type_of(instance)),
            Subject::Value(Expression::Builtin(Builtin::SizeOf | Builtin::Length, _)) => {
                let mut sizes = self.values(&Type::Integer, constants);
                sizes.retain(|size| !matches!(size, Sample::Number(..0.0)));
                sizes
            }
            Subject::Value(value) => self.values(&self.type_of(value), constants),
        };
        samples.into_iter().map(move |sample| self.assuming(subject, sample))
    }

    /// A run for each value of `selector`, if it has few.
    pub(super) fn closed_cases(self, selector: &'r Expression) -> Option<Vec<Self>> {
        let samples = self.listed_values(&self.type_of(selector))?;
        Some(samples.into_iter().map(|it| self.assuming(Subject::Value(selector), it)).collect())
    }

    /// What `literal` is, if it is one.
    pub(super) fn literal(self, literal: &Expression) -> Option<Sample<'r>> {
        let strings = &self.context.types.resolved.program.strings;
        match *literal {
            Expression::Logical(truth) => Some(Sample::Logical(truth)),
            Expression::String(text) => Some(Sample::Text(&strings[text.index()])),
            Expression::Item(item, _) => Some(Sample::Item(&strings[item.index()])),
            _ => number(literal).map(Sample::Number),
        }
    }

    fn assuming(self, subject: Subject<'r>, sample: Sample<'r>) -> Self {
        Self { assumption: Some(Assumption { subject, sample }), ..self }
    }

    fn values(self, ty: &Type, constants: &[&'r Expression]) -> Vec<Sample<'r>> {
        if let Some(listed) = self.listed_values(ty) {
            return listed;
        }

        let types = &self.context.types;
        let literals = constants.iter().filter_map(|constant| self.literal(constant));
        let gap = match types.tables.underlying(ty) {
            // Its rules, or a type that is not known, may leave only the values that are named.
            _ if self.has_rules(ty) => return literals.collect(),
            Type::Generic => return literals.collect(),
            Type::Integer => 1.0,
            Type::Real | Type::Number => 1e-6,
            _ => return vec![Sample::Any],
        };

        let numbers = constants.iter().filter_map(|constant| number(constant));
        let around = numbers.flat_map(|number| [number - gap, number, number + gap]);
        around.map(Sample::Number).collect()
    }

    /// All the values of `ty`, if it is made of enumerations and logical types.
    fn listed_values(self, ty: &Type) -> Option<Vec<Sample<'r>>> {
        let types = &self.context.types;
        let truths = [Some(true), Some(false), None].map(Sample::Logical);

        let mut samples = Vec::new();
        for alternative in types.alternatives(ty) {
            match *alternative {
                Type::Boolean => samples.extend(&truths[..2]),
                Type::Logical => samples.extend(truths),
                Type::Defined(id) => {
                    let TypeKind::Enumeration { items, .. } = &types.tables[id].kind else {
                        return None;
                    };
                    samples.extend(items.iter().map(|item| Sample::Item(item)));
                }
                _ => return None,
            }
        }
        Some(samples)
    }

    /// Each entity that an instance of `ty` can be of, with no subtype.
    fn entities(self, ty: &Type) -> Vec<Sample<'r>> {
        let types = &self.context.types;

        let mut samples = Vec::new();
        for alternative in types.alternatives(ty) {
            let entity = match *alternative {
                Type::Entity(entity) => entity,
                Type::Generic | Type::GenericEntity => return vec![Sample::Any],
                _ if types.tables.as_select(ty).is_none() => return vec![Sample::Any],

                // A select's other items are not followed, so the tests may cover them.
                _ => continue,
            };

            let below = types.resolved.descendants[entity.index()].iter();
            samples.extend(
                below.filter(|&&id| !types.tables[id].is_abstract).map(|&id| Sample::Entity(id)),
            );
        }
        samples
    }

    fn has_rules(self, ty: &Type) -> bool {
        let resolved = self.context.types.resolved;
        let mut renamed = std::iter::successors(Some(ty), |ty| match ty {
            Type::Defined(id) => resolved.tables.aliased(*id),
            _ => None,
        });
        renamed.any(
            |ty| matches!(ty, Type::Defined(id) if !resolved.program.types[id.index()].is_empty()),
        )
    }

    /// The type of a variable, a call, a path or a sum.
    fn type_of(self, expression: &Expression) -> Type {
        let types = &self.context.types;
        let follow = |ty: Type, step: &Step| match *step {
            Step::Attribute(id) => match *types.tables.underlying(&ty) {
                Type::Entity(entity) => {
                    let lineage = &types.resolved.lineages[entity.index()];
                    types.tables[types.tables.last_declaration(lineage, id)].ty.clone()
                }
                _ => types.tables[id].ty.clone(),
            },
            Step::Group(entity) => Type::Entity(entity),
            Step::Index(_) | Step::Range(..) => types.element(&ty),
            Step::Member(_) => Type::Generic,
        };

        match expression {
            Expression::Variable(index) => self.function.variables[*index as usize].clone(),
            Expression::Path(root, steps) => steps.iter().fold(self.type_of(root), follow),
            Expression::Call(function, _) => {
                let result = &types.resolved.program.algorithms[function.index()].result;
                result.clone().unwrap_or(Type::Generic)
            }
            // A remainder has few values, so it is not among these.
            Expression::Chain(_, rest)
                if matches!(rest[..], [(Operator::Add | Operator::Subtract, _), ..]) =>
            {
                Type::Integer
            }
            _ => Type::Generic,
        }
    }
}
