//! The units that have been loaded.
//!
//! Every handle on a schema is `'static`, so a unit is never freed. To load the same schema again
//! gives the unit that is already here.

use std::sync::{Mutex, PoisonError};

use crate::schema::Unit;

struct Kept {
    tables: &'static [u8],
    program: &'static [u8],
    unit: &'static Unit,
}

static KEPT: Mutex<Vec<Kept>> = Mutex::new(Vec::new());

/// The unit of these encoded tables and this program.
pub fn unit(tables: Vec<u8>, program: Vec<u8>, tag: u32) -> &'static Unit {
    let mut kept = KEPT.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(known) = kept.iter().find(|it| it.tables == tables && it.program == program) {
        return known.unit;
    }

    let tables: &'static [u8] = Box::leak(tables.into_boxed_slice());
    let program: &'static [u8] = Box::leak(program.into_boxed_slice());
    let unit: &'static Unit = Box::leak(Box::new(Unit::compiled(tables, program).tagged(tag)));

    kept.push(Kept { tables, program, unit });
    unit
}
