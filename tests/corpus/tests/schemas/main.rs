//! Every schema of the corpus goes through the compiler.

mod lints;

#[cfg(corpus)]
mod helpers {
    use std::collections::{BTreeMap, BTreeSet};

    use express_schema_compiler::Analysis;
    use express_schema_compiler::tables::{AttributeKind, Tables, Type, TypeKind};

    pub fn analyze(file: &str) -> Analysis {
        suite::analyze_files(&corpus_tests::path(""), &[file], &["library"])
    }

    pub fn entity_names(analysis: &Analysis) -> BTreeSet<String> {
        analysis.tables.entities.iter().map(|entity| entity.name.to_lowercase()).collect()
    }

    fn spell(tables: &Tables, ty: &Type) -> String {
        match ty {
            Type::Entity(id) => tables[*id].name.clone(),
            Type::Defined(id) => tables[*id].name.clone(),
            Type::Aggregate(a) => format!(
                "{:?} {:?} {}",
                (a.kind, a.lower, a.upper),
                (a.is_unique, a.is_sparse),
                spell(tables, &a.element)
            ),
            simple => format!("{simple:?}"),
        }
    }

    /// All that a program can tell of each declaration, by its qualified name.
    pub fn facts(analysis: &Analysis) -> BTreeMap<String, String> {
        let tables = &analysis.tables;
        let program = &analysis.program;
        let mut facts = BTreeMap::new();
        for (entity, rules) in tables.entities.iter().zip(&program.entities) {
            let attributes = entity.attributes.iter().map(|&id| &tables[id]).map(|attribute| {
                let kind = match attribute.kind {
                    AttributeKind::Explicit { is_optional } => format!("explicit {is_optional}"),
                    AttributeKind::Derived { .. } => "derived".to_owned(),
                    AttributeKind::Inverse { attribute, .. } => {
                        format!("inverse of {}", tables[attribute].name)
                    }
                };
                (
                    &attribute.name,
                    kind,
                    spell(tables, &attribute.ty),
                    attribute.redeclares.is_some(),
                )
            });
            let supertypes: Vec<_> = entity.supertypes.iter().map(|&id| &tables[id].name).collect();
            let labels: Vec<_> = rules
                .domain
                .iter()
                .map(|rule| &rule.label)
                .chain(rules.unique.iter().map(|rule| &rule.label))
                .collect();
            let fact = (
                entity.is_abstract,
                supertypes,
                attributes.collect::<Vec<_>>(),
                labels,
                rules.subtypes.len(),
            );
            facts.insert(format!("{}.{}", tables[entity.schema], entity.name), format!("{fact:?}"));
        }
        for (defined, rules) in tables.types.iter().zip(&program.types) {
            let kind = match &defined.kind {
                TypeKind::Alias(ty) => spell(tables, ty),
                TypeKind::Select { is_extensible, is_entity_only, based_on, items } => {
                    let items: BTreeSet<String> =
                        items.iter().map(|item| spell(tables, item)).collect();
                    format!(
                        "{:?}",
                        (is_extensible, is_entity_only, based_on.map(|id| &tables[id].name), items)
                    )
                }
                enumeration => format!("{enumeration:?}"),
            };
            let labels: Vec<_> = rules.iter().map(|rule| &rule.label).collect();
            facts.insert(
                format!("{}.{}", tables[defined.schema], defined.name),
                format!("{kind} {labels:?}"),
            );
        }
        facts.insert("global rules".to_owned(), program.rules.len().to_string());
        facts
    }
}

#[cfg(corpus)]
use helpers::*;

corpus_tests::corpus_tests! {
    #[test]
    /// Each fault in the list has been compared with its source. An error means that the files
    /// beneath it do not compile; one that goes away fails this test too.
    fn the_only_faults_are_the_known_ones() {
        use std::collections::BTreeMap;
        use express_schema_compiler::{Severity, emit, with_stack};

        let mut faults: BTreeMap<String, Vec<String>> = BTreeMap::new();
        let files = ["library", "long-forms", "language-cases", "clauses"].map(corpus_tests::files).concat();
        assert_eq!(files.len(), 521 + 14 + 30 + 3);
        for path in files {
            let analysis = analyze(path.to_str().unwrap());
            let options = emit::Options { has_rules: true, ..Default::default() };
            assert!(!with_stack(|| emit::emit(&analysis, &options)).unwrap().is_empty());
            for report in &analysis.reports {
                let message = report.text.lines().next().unwrap();
                let place = report.text.lines().nth(1).unwrap();
                let stopped = faults.entry(format!("{:?} {}: {message}", report.severity, &place.trim()[4..])).or_default();
                stopped.extend((report.severity == Severity::Error).then(|| format!("    stops {}\n", corpus_tests::name(&path))));
            }
        }
        let list: String = faults.iter().map(|(fault, stopped)| format!("{fault}\n{}", stopped.concat())).collect();
        suite::assert_snapshot("expected/schema_faults.txt", &list);
    }

    #[test]
    fn the_ap239_short_form_has_the_entities_of_its_long_form() {
        let short = entity_names(&analyze("library/modules/10303-0439-arm-ap239_product_life_cycle_support.exp"));
        assert_eq!((short.len(), short), (459, entity_names(&analyze("long-forms/ap239_arm.exp"))));
    }

    #[test]
    fn the_bundled_modules_are_the_published_ones() {
        for (module, entities) in [("Certification_mim", 6), ("Disposition_mim", 39), ("Incomplete_data_reference_mechanism_mim", 35)] {
            let bundled = suite::analyze_files("/".as_ref(), &[&format!("{module}.exp")], &[]);
            let published = analyze(&format!("clauses/{module}.txt"));
            assert!(bundled.files_read.is_empty() && published.files_read.len() > 1);
            let ours = facts(&bundled);
            let theirs = facts(&published);
            assert_eq!((ours.len(), bundled.tables.entities.len()), (theirs.len(), entities));
            ours.iter().zip(&theirs).for_each(|(ours, theirs)| assert_eq!(ours, theirs));
        }
    }

    #[test]
    fn the_bundled_assignment_of_organizations_is_the_published_one() {
        let bundled = suite::analyze_files("/".as_ref(), &["Person_organization_assignment_mim.exp"], &[]);
        let published = analyze("smrl/modules/person_organization_assignment/mim.exp");
        assert_eq!(facts(&bundled), facts(&published));
    }

    #[test]
    fn a_clause_documents_its_types_and_attributes() {
        let documentation = analyze("clauses/Certification_mim.txt").documentation;
        assert!(documentation.types[0].prose.starts_with("The certification_item type"));
        assert!(!documentation.types[0].prose.contains("EXPRESS"));
        assert!(documentation.attributes.iter().any(|attribute| attribute.prose.starts_with("the set of")));
    }
}
