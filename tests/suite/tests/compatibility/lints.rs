//! Programs that say what is to become of lints.

#![deny(warnings)]

use express_schema::express_schema;

#[test]
fn a_sound_schema_denies_them_and_a_flawed_one_allows_them() {
    express_schema!("Disposition_mim.exp", lints = deny);
    express_schema!(
        lints = allow,
        warnings = deny,
        inline = "SCHEMA flawed; ENTITY part; n : REAL; WHERE n <> ?; END_ENTITY; END_SCHEMA;"
    );

    assert_eq!(disposition_mim::SCHEMA.name(), "Disposition_mim");
    assert!(flawed::SCHEMA.entity_names().eq(["part"]));
}
