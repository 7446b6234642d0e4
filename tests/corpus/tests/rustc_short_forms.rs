//! The top modules, a spread of the library and the language cases pass rustc.

#![deny(warnings)]

/// The macro cannot compile without generating every module, so compiling is the check.
#[cfg(corpus)]
macro_rules! compile {
    ($folder:literal: $($file:literal)*) => {$(
        const _: () = {
            express_schema::express_schema!(
                concat!(env!("CORPUS"), "/", $folder, "/", $file, ".exp"),
                search = [concat!(env!("CORPUS"), "/library")],
                warnings = allow,
            );
        };
    )*};
}

#[cfg(corpus)]
compile! { "language-cases":
    "aggregate_array" "aggregate_index_attr" "alias_type" "array_bounds_expr"
    "array_of_simple_types" "defined_type_where_rule" "derived_attribute"
    "diamond_inheritance" "entity_where_rule" "enum_entity_name" "enums_same_name"
    "function" "gcc_incomplete_type" "inherit_inverse" "inverse_attr" "inverse_bug"
    "inverse_qualifiers" "multiple_array" "multiple_inheritance"
    "multiple_inheritance_derived" "multiple_rep" "named_type" "numbered_inverse_attr"
    "select_data_type" "select_lookup_enum" "single_inheritance"
    "single_inheritance_multi_level" "unique_qualifiers" "ur_redecl"
}

#[cfg(corpus)]
compile! { "library":
    "AICs/10303-514" "IRs/10303-041e3TC2" "IRs/10303-042e3TC1" "IRs/10303-050TC1"
    "PLIB/13584-020" "modules/10303-1002-arm-colour"
    "modules/10303-1036-arm-independent_property"
    "modules/10303-1077-arm-Class_of_product"
    "modules/10303-1130-arm-derived_shape_element"
    "modules/10303-1172-arm-Class_of_connection_of_activity"
    "modules/10303-1242-arm-position_in_organization"
    "modules/10303-1274-arm-probability_distribution"
    "modules/10303-1342-arm-expression"
}

corpus_tests::corpus_tests! {
    #[test]
    fn the_top_modules_compile_as_far_as_their_imports_exist() {
        // The library lacks three schemas that AP203 imports, so small ones stand in.
        macro_rules! entities {
            ($file:literal) => {{
                express_schema::express_schema!(
                    concat!(env!("CORPUS"), "/library/modules/10303-", $file, ".exp"),
                    search = [concat!(env!("CORPUS"), "/library"), "absent"],
                    name = top,
                    warnings = allow,
                );
                top::SCHEMA.entity_names().len()
            }};
        }
        assert_eq!(entities!("0439-arm-ap239_product_life_cycle_support"), 459);
        assert_eq!(entities!("0439-mim-ap239_product_life_cycle_support"), 550);
        assert_eq!(entities!("0403-arm-configuration_control_3d_design"), 310);
        assert_eq!(entities!("0403-mim-configuration_control_3d_design"), 652);
    }
}
