//! Every long form passes rustc unedited and in full, with no warning.

#![deny(warnings)]

corpus_tests::corpus_tests! {
    #[test]
    fn each_has_its_published_number_of_entities() {
        macro_rules! long_forms {
            ($($file:literal $count:literal),*) => {$({
                express_schema::express_schema!(concat!(env!("CORPUS"), "/long-forms/", $file, ".exp"), name = schema, lints = allow);
                assert_eq!(schema::SCHEMA.entity_names().len(), $count, $file);
            })*};
        }
        long_forms!("ap203" 254, "header_section" 6, "ifc4" 776, "pdm" 210);

        // These come from the same templates, so clippy would spend minutes to find nothing new.
        #[cfg(not(clippy))]
        long_forms!(
            "ap203e2" 1006, "ap214e3" 915, "ap238" 481, "ap239_arm" 459, "ap239_mim" 492, "ap242e1" 1726,
            "ap242e2" 2122, "ap242e4" 2407, "ifc2x3" 653, "ifc4x3" 876
        );
    }
}
