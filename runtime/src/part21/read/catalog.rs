//! Finds the shape of a record from its keywords.

use std::collections::HashMap;
use std::sync::Arc;

use express_schema_tables::{EntityId, Item};

use super::findings::Deviation;
use super::scanner::normal;
use super::words;
use crate::schema::{Renaming, Schema, Shape};

/// A schema that keywords are looked up in. Those of a lower rank come first.
pub type Ranked = (u8, Schema);

/// How the values of a record become those of an instance.
pub struct Plan {
    pub shape: Arc<Shape>,
    /// For each part as written: where its values go, and how many it must have.
    pub parts: Vec<(usize, usize)>,
    /// A keyword that is no entity.
    pub unknown: Option<String>,
    /// Why the parts cannot make an instance, whatever their values.
    pub fault: Option<String>,
    /// Which other schema has the entity.
    pub ambiguity: Option<String>,
    pub deviations: Vec<Deviation>,
    pub renamings: Vec<Renaming<'static>>,
}

pub struct Catalog<'a> {
    schemas: &'a [Ranked],
    pub plans: Vec<Plan>,
    /// The keywords of each plan, and a direct-mapped cache in front of them.
    known: HashMap<Vec<u8>, u32>,
    recent: Vec<(Box<[u8]>, u32, u32)>,
}

const RECENT: usize = 2048;

impl<'a> Catalog<'a> {
    pub fn new(schemas: &'a [Ranked]) -> Self {
        Self {
            schemas,
            plans: Vec::new(),
            known: HashMap::new(),
            recent: vec![Default::default(); RECENT],
        }
    }

    /// The plan and the number of values of an entity met lately, if its keyword calls for no report.
    #[inline(always)]
    pub fn recall(&self, keyword: &[u8]) -> Option<(u32, usize)> {
        keyword.first()?;
        let (known, plan, count) = &self.recent[words::place(keyword, RECENT)];
        (**known == *keyword).then_some((*plan, *count as usize))
    }

    /// The index of the plan for a record of one entity.
    pub fn simple(&mut self, keyword: &[u8]) -> u32 {
        let index = self.find(keyword, false);
        let plan = &self.plans[index as usize];
        if plan.unknown.is_none()
            && plan.renamings.is_empty()
            && !keyword.iter().any(u8::is_ascii_lowercase)
        {
            self.recent[words::place(keyword, RECENT)] =
                (keyword.into(), index, plan.shape.slots.len() as u32);
        }
        index
    }

    /// The index of the plan for `keywords`, which for a complex record each end with a space.
    pub fn find(&mut self, keywords: &[u8], is_complex: bool) -> u32 {
        if let Some(&index) = self.known.get(keywords) {
            return index;
        }
        let text = normal(keywords);
        self.plans.push(self.plan(&text.split_terminator(' ').collect::<Vec<_>>(), is_complex));
        self.known.insert(keywords.to_vec(), self.plans.len() as u32 - 1);
        self.plans.len() as u32 - 1
    }

    fn plan(&self, keywords: &[&str], is_complex: bool) -> Plan {
        let entity = |schema: Schema, keyword: &str| {
            // `!` marks an entity that is in no schema, as one that an application derives is.
            let bare = keyword.strip_prefix('!').filter(|_| schema.unit.is_derived());
            if let Item::Entity(id) = schema.keywords().find(bare.unwrap_or(keyword))? {
                Some(id)
            } else {
                None
            }
        };
        let known = |schema: Schema| {
            keywords.iter().filter_map(|keyword| entity(schema, keyword)).collect::<Vec<EntityId>>()
        };
        let mut candidates: Vec<_> =
            self.schemas.iter().map(|&(rank, schema)| (known(schema), rank, schema)).collect();
        candidates.sort_by_key(|(entities, rank, _)| (keywords.len() - entities.len(), *rank));
        let (ref entities, rank, schema @ Schema { unit, .. }) = candidates[0];
        let shape = match entities[..] {
            [] => Shape::untyped(),
            [only] => unit.shape(only).clone(),
            _ => Arc::new(Shape::new(unit, entities)),
        };
        let rival =
            candidates.get(1).filter(|other| other.0.len() == keywords.len() && other.1 == rank);
        let name = |of: Schema| of.unit.schema_names().nth(of.module).unwrap_or_default();
        let mut plan = Plan {
            parts: vec![(0, shape.slots.len())],
            unknown: keywords
                .iter()
                .find(|keyword| entity(schema, keyword).is_none())
                .map(ToString::to_string),
            fault: None,
            ambiguity: rival.map(|other| {
                format!(
                    "`{}` is in both `{}` and `{}`, and is read as the first's",
                    keywords.join(" "),
                    name(schema),
                    name(other.2)
                )
            }),
            deviations: Vec::new(),
            renamings: schema.renamings().collect(),
            shape,
        };
        if is_complex && plan.unknown.is_none() {
            plan.arrange(keywords, entities);
        }
        plan
    }
}

impl Plan {
    /// Each part of a complex record holds only the attributes that its entity declares.
    fn arrange(&mut self, keywords: &[&str], entities: &[EntityId]) {
        let shape = &self.shape;
        self.parts = entities
            .iter()
            .map(|&entity| shape.own_slots(entity))
            .map(|own| (own.start, own.len()))
            .collect();
        // Exporters differ on where an underscore sorts.
        let spaced: Vec<String> =
            keywords.iter().map(|keyword| keyword.replace('_', " ")).collect();
        if !keywords.is_sorted() && !spaced.is_sorted() {
            self.deviations.push(Deviation::PartOrder);
        }
        for &entity in &shape.lineage {
            let keyword = shape.unit.entity_keyword(entity);
            match entities.iter().filter(|&&other| other == entity).count() {
                1 => {}
                0 if shape.own_slots(entity).is_empty() => {
                    self.deviations.push(Deviation::PartLeftOut)
                }
                0 => self.fault = Some(format!("the part `{keyword}` is missing")),
                _ => self.fault = Some(format!("the part `{keyword}` appears twice")),
            }
        }
        self.deviations.dedup();
    }
}
