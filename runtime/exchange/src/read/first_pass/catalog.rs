//! Finds the shape of a record from its keywords.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use express_schema_storage::population::UNTYPED;
use express_schema_storage::schema::{EntityKey, Renaming, Schema, Shape};
use express_schema_tables::{EntityId, Item};

use crate::read::problems::findings::Deviation;
use crate::read::scan::scanner::normal;
use crate::read::scan::words;
use crate::read::short_names::ShortNames;

/// A schema that keywords are looked up in.
#[derive(Clone, Copy)]
pub struct Ranked {
    pub rank: Rank,
    pub schema: Schema,
}

/// Why a section is taken to be of a schema, from the best reason to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// A derive has no name that a file could give.
    Derived,
    NamedBySection,
    NamedByHeader,
    NotNamed,
}

/// What all the threads that read a file share.
pub struct Lookup<'a> {
    pub short_names: &'a ShortNames,
    /// The shapes that records refer to by index. One may be here more than once.
    shapes: Mutex<Vec<Arc<Shape>>>,
}

impl<'a> Lookup<'a> {
    pub fn new(short_names: &'a ShortNames) -> Self {
        Self { short_names, shapes: Mutex::new(vec![Shape::untyped()]) }
    }

    fn number(&self, shape: &Arc<Shape>) -> u32 {
        if shape.leaves.is_empty() {
            return UNTYPED;
        }

        let mut shapes = self.shapes.lock().unwrap_or_else(PoisonError::into_inner);
        shapes.push(shape.clone());
        shapes.len() as u32 - 1
    }

    pub fn shapes(&self) -> Vec<Arc<Shape>> {
        self.shapes.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

/// How the values of a record become those of an instance.
pub struct Mapping {
    pub shape: Arc<Shape>,
    /// The shape's index in the [`Lookup`].
    pub number: u32,
    pub is_complex: bool,
    /// One for each part as written. `None` if it is unknown or repeated.
    pub parts: Vec<Option<Target>>,
    /// `None` if its shape would be written in the same parts.
    pub absent_parts: Option<Arc<[EntityKey]>>,
    /// A keyword that is no entity.
    pub unknown: Option<String>,
    /// Which part is missing or repeated.
    pub fault: Option<String>,
    /// Which other schema has the entity.
    pub ambiguity: Option<String>,
    pub deviations: Vec<Deviation>,
    pub renamings: Vec<Renaming<'static>>,
}

/// Where the values of one part go.
#[derive(Clone)]
pub struct Target {
    pub entity: EntityId,
    pub positions: Range<usize>,
}

/// An entity whose records need only be copied.
#[derive(Clone, Copy, Default)]
pub struct Plain {
    /// Its shape's index in the [`Lookup`].
    pub number: u32,
    /// How many values it has.
    pub width: u32,
}

/// One thread's memory of the keywords that it has met.
pub struct Catalog<'a> {
    pub lookup: &'a Lookup<'a>,
    schemas: &'a [Ranked],
    known: HashMap<Vec<u8>, Arc<Mapping>>,
    /// A direct-mapped cache in front of `known`.
    recent: Vec<(Box<[u8]>, Plain)>,
    /// Room to join the keywords of a record in.
    key: Vec<u8>,
}

const RECENT: usize = 2048;

/// The entities that one schema has for the keywords of a record.
struct Candidate {
    ranked: Ranked,
    entities: Vec<Option<EntityId>>,
}

impl Candidate {
    /// Lower is better.
    fn distance(&self) -> (usize, Rank) {
        (self.entities.iter().filter(|entity| entity.is_none()).count(), self.ranked.rank)
    }

    fn name(&self) -> &'static str {
        let schema = self.ranked.schema;
        schema.unit.schema_names().nth(schema.module).unwrap_or_default()
    }
}

impl<'a> Catalog<'a> {
    pub fn new(lookup: &'a Lookup<'a>, schemas: &'a [Ranked]) -> Self {
        let recent = vec![Default::default(); RECENT];
        Self { lookup, schemas, known: HashMap::new(), recent, key: Vec::new() }
    }

    /// The entity `keyword`, if it was met lately and calls for no report.
    #[inline(always)]
    pub fn recall(&self, keyword: &[u8]) -> Option<Plain> {
        keyword.first()?;
        let (known, plain) = &self.recent[words::place(keyword, RECENT)];
        (**known == *keyword).then_some(*plain)
    }

    /// The mapping for a record whose parts have these `keywords`.
    pub fn find<'k>(
        &mut self,
        keywords: impl Iterator<Item = &'k [u8]>,
        is_complex: bool,
    ) -> Arc<Mapping> {
        self.key.clear();
        for keyword in keywords {
            self.key.extend_from_slice(keyword);
            self.key.extend(is_complex.then_some(b' '));
        }

        let mapping = self.known.get(&self.key).cloned().unwrap_or_else(|| {
            let text = normal(&self.key);
            let keywords: Vec<&str> = text.split_terminator(' ').collect();
            let mapping = Arc::new(self.map(&keywords, is_complex));
            self.known.insert(self.key.clone(), mapping.clone());
            mapping
        });

        if mapping.is_plain() && !self.key.iter().any(u8::is_ascii_lowercase) {
            let plain = Plain { number: mapping.number, width: mapping.shape.columns.len() as u32 };
            self.recent[words::place(&self.key, RECENT)] = (self.key[..].into(), plain);
        }
        mapping
    }

    fn entity(&self, schema: Schema, keyword: &str) -> Option<EntityId> {
        let find = |keyword: &str| schema.keywords().entity(keyword);
        let keyword = keyword.strip_prefix('!').unwrap_or(keyword);
        find(keyword).or_else(|| find(self.lookup.short_names.full_name(keyword)?))
    }

    fn map(&self, keywords: &[&str], is_complex: bool) -> Mapping {
        let candidate = |&ranked: &Ranked| Candidate {
            ranked,
            entities: keywords.iter().map(|it| self.entity(ranked.schema, it)).collect(),
        };
        let mut candidates: Vec<Candidate> = self.schemas.iter().map(candidate).collect();
        candidates.sort_by_key(Candidate::distance);
        let best = &candidates[0];
        let schema = best.ranked.schema;

        let known: Vec<EntityId> = best.entities.iter().flatten().copied().collect();
        let shape = match known[..] {
            [] => Shape::untyped(),
            _ => schema.unit.linked().shape_of_all(&known),
        };
        let unknown = best.entities.iter().position(Option::is_none);
        let rival = candidates.get(1).filter(|it| it.distance() == (0, best.ranked.rank));

        let mut mapping = Mapping {
            number: self.lookup.number(&shape),
            shape,
            is_complex,
            parts: Vec::new(),
            absent_parts: None,
            unknown: unknown.map(|index| keywords[index].to_owned()),
            fault: None,
            ambiguity: rival.map(|rival| ambiguity(keywords, best, rival)),
            deviations: Vec::new(),
            renamings: schema.renamings().collect(),
        };
        mapping.place_parts(&best.entities);
        if is_complex {
            mapping.absent_parts = absent_parts(&mapping.shape, &known);
        }

        // `!` marks an entity that is in no schema, as one that an application derives is.
        let is_marked = |(keyword, part): (&&str, &Option<Target>)| {
            keyword.starts_with('!') && part.is_some() && !schema.unit.is_derived()
        };
        if keywords.iter().zip(&mapping.parts).any(is_marked) {
            mapping.deviations.push(Deviation::UserKeyword);
        }
        if is_complex && unknown.is_none() {
            let full_name = |(keyword, &entity)| self.full_name(keyword, schema, entity);
            let full_names: Vec<&str> =
                keywords.iter().copied().zip(&known).map(full_name).collect();
            mapping.check_parts(&known, is_alphabetical(keywords) || is_alphabetical(&full_names));
        }
        mapping
    }

    fn full_name<'k>(&self, keyword: &'k str, schema: Schema, entity: EntityId) -> &'k str {
        match self.lookup.short_names.full_name(keyword) {
            Some(_) => schema.keywords().of(Item::Entity(entity)),
            None => keyword,
        }
    }
}

/// `None` if `shape` is written in just the parts that are `given`. That of one entity is not.
fn absent_parts(shape: &Shape, given: &[EntityId]) -> Option<Arc<[EntityKey]>> {
    let is_absent = |id: &&EntityId| !given.contains(id) && shape.own_columns(**id).is_empty();
    let absent = shape.lineage.iter().filter(is_absent);
    let absent: Arc<[EntityKey]> = absent.map(|&id| EntityKey { unit: *shape.unit, id }).collect();

    (shape.leaves.len() == 1 || !absent.is_empty()).then_some(absent)
}

fn ambiguity(keywords: &[&str], first: &Candidate, second: &Candidate) -> String {
    format!(
        "`{}` is in both `{}` and `{}`, and is read as the first's",
        keywords.join(" "),
        first.name(),
        second.name()
    )
}

/// Exporters differ on where an underscore sorts.
fn is_alphabetical(keywords: &[&str]) -> bool {
    keywords.is_sorted() || keywords.is_sorted_by_key(|keyword| keyword.replace('_', " "))
}

impl Mapping {
    fn is_plain(&self) -> bool {
        self.parts.len() == 1
            && !self.is_complex
            && self.unknown.is_none()
            && self.ambiguity.is_none()
            && self.deviations.is_empty()
            && self.renamings.is_empty()
    }

    /// Each part of a complex record holds only the attributes that its entity declares.
    fn place_parts(&mut self, entities: &[Option<EntityId>]) {
        let mut seen = std::collections::BTreeSet::new();
        for &entity in entities {
            let target = entity.filter(|&entity| seen.insert(entity)).map(|entity| {
                let positions = match self.is_complex {
                    true => self.shape.own_columns(entity),
                    false => 0..self.shape.columns.len(),
                };
                Target { entity, positions }
            });
            self.parts.push(target);
        }
    }

    fn check_parts(&mut self, entities: &[EntityId], is_in_order: bool) {
        if !is_in_order {
            self.deviations.push(Deviation::PartOrder);
        }

        for &entity in &self.shape.lineage {
            let keyword = self.shape.unit.entity_keyword(entity);
            match entities.iter().filter(|&&other| other == entity).count() {
                1 => {}
                0 if self.shape.own_columns(entity).is_empty() => {
                    self.deviations.push(Deviation::PartLeftOut)
                }
                0 => self.fault = Some(format!("the part `{keyword}` is missing")),
                _ => self.fault = Some(format!("the part `{keyword}` appears twice")),
            }
        }
        self.deviations.dedup();
    }
}
