//! What every release must keep: programs, generated names and a stored file. Only add to these.
//! The programs that need a published schema are in `tests/corpus/tests/compatibility.rs`.

mod any_schema;
mod building_on;
mod certify;
mod editing;
mod everyday_code;
mod files_as_found;
mod generated_api;
mod keeping_text;
mod lenient;
mod lints;
mod matching_and_json;
mod merging;
mod navigation;
mod own_module;
mod stored_edition;
mod stored_file;
mod stored_model;
mod validation_reports;
