//! Reading and writing the corpus's exchange files.

corpus_tests::corpus_tests! {
    #[test]
    fn an_ifczip_keeps_its_texture_and_the_name_of_its_model() {
        let original = corpus_tests::path("as-found/editing/textured.ifczip");
        let before = std::fs::read(&original).unwrap();
        let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("textured.ifczip");
        std::fs::write(&path, &before).unwrap();

        let mut file = corpus_tests::open(&path);
        file.header.name = "edited".to_owned();
        file.save(&path).unwrap();

        let again = corpus_tests::open(&path);
        assert!(again.model == file.model && again.header.name == "edited");

        // The texture is the second entry, and the directory follows it.
        let last = |bytes: &[u8], part: &[u8]| bytes.windows(part.len()).rposition(|it| it == part);
        let directory = before.windows(4).position(|it| it == b"PK\x01\x02").unwrap();
        let texture = &before[last(&before, b"PK\x03\x04").unwrap()..directory];
        let after = std::fs::read(&path).unwrap();
        let texture_at = last(&after, texture).unwrap();
        let model_listed_at = last(&after, b"model/shed.ifc").unwrap();
        let texture_listed_at = last(&after, b"model/images/brick.png").unwrap();
        assert!(texture_at < model_listed_at && model_listed_at < texture_listed_at);
    }

    #[test]
    /// Each problem in the list has been compared with its file.
    fn every_file_reads_whole_and_is_written_to_a_fixed_point() {
        use std::collections::BTreeMap;
        use express_schema::part21;

        let files = corpus_tests::files("exchange");
        let mut list = String::new();
        assert_eq!(files.len(), 18 + 5 + 23);
        for path in files {
            let first = corpus_tests::open(&path);
            let name = corpus_tests::name(&path);
            let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            let starts_record = |rest: &&str| rest.trim_start_matches(|c: char| c.is_ascii_digit()).trim_start().starts_with('=');
            let records = text.split('#').skip(1).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())).filter(starts_record);
            assert_eq!(first.model.len(), records.count(), "{name}");
            let in_memory = part21::read(corpus_tests::schema_for(&path), std::fs::read(&path).unwrap()).unwrap();
            assert!(first.model == in_memory.model && first.problems == in_memory.problems, "{name}");

            let mut once = Vec::new();
            let mut twice = Vec::new();
            first.write(&mut once).unwrap();
            let second = part21::read(corpus_tests::schema_for(&path), &once).unwrap();
            second.write(&mut twice).unwrap();
            assert!(first.model == second.model && once == twice && once.is_ascii(), "{name}");

            let mut causes: BTreeMap<String, (usize, usize)> = BTreeMap::new();
            for problem in &first.problems {
                let cause = problem.message.split(", but").next().unwrap();
                causes.entry(format!("{:?}: {cause}", problem.kind)).or_insert((0, problem.line)).0 += 1;
            }
            list.extend(causes.iter().map(|(cause, (count, line))| format!("{name}:{line} x{count} {cause}\n")));
        }
        suite::assert_snapshot("expected/file_problems.txt", &list);
    }

    #[test]
    fn kept_text_is_saved_byte_for_byte_and_one_edit_is_one_stretch() {
        use express_schema::{Value, part21};

        let mut paths: Vec<_> = ["exchange", "as-found", "verdicts"].into_iter().flat_map(corpus_tests::files).collect();
        paths.retain(|path| part21::read_header(path).is_ok());
        assert!(paths.len() > 230, "{}", paths.len());

        let mut edited = 0;
        for path in paths {
            let name = path.display();
            let reader = part21::Reader::new(corpus_tests::schema_for(&path)).keep_text(true);
            let bytes = |file: &part21::File| {
                let mut bytes = Vec::new();
                file.write(&mut bytes).unwrap();
                bytes
            };

            let mut file = reader.open(&path).unwrap();
            let before = bytes(&file);
            assert!(before == unpacked(&path), "{name}");

            // The last string that is not empty, which most files have deep in their data.
            let string = |instance: express_schema::Instance<'_>| {
                let mut attributes = instance.attributes();
                let found = attributes.find(|(_, value)| matches!(value, Value::String(text) if !text.is_empty()));
                found.map(|(attribute, _)| (instance.to_ref(), attribute.to_owned()))
            };
            let Some((instance, attribute)) = file.model.instances().rev().find_map(string) else { continue };
            file.model.set_attribute(instance, &attribute, "~~").unwrap();

            // All that differs lies inside one string.
            let after = bytes(&file);
            let prefix = before.iter().zip(&after).take_while(|(old, new)| old == new).count();
            let suffix = before.iter().rev().zip(after.iter().rev()).take_while(|(old, new)| old == new).count();
            let difference: Vec<u8> = after[prefix..after.len() - suffix].iter().copied().filter(|&byte| byte != 0).collect();
            assert_eq!(String::from_utf8_lossy(&difference), "~~", "{name}");
            assert!(reader.read(&after).unwrap().model == file.model, "{name}");
            edited += 1;
        }
        assert!(edited > 180, "{edited}");

        /// Another program unpacks it, so that the comparison does not rest on our own reading.
        fn unpacked(path: &std::path::Path) -> Vec<u8> {
            let bytes = std::fs::read(path).unwrap();
            let (program, arguments): (&str, &[&str]) = match bytes[..] {
                [0x1f, 0x8b, ..] => ("gzip", &["-dc"]),
                [b'P', b'K', ..] => ("unzip", &["-pC"]),
                _ => return bytes,
            };
            let pattern = (program == "unzip").then_some("*.ifc");
            std::process::Command::new(program).args(arguments).arg(path).args(pattern).output().unwrap().stdout
        }
    }

    #[test]
    fn a_file_is_saved_the_same_whichever_edition_it_is_read_with() {
        use corpus_tests::schemas::{ap203, ap214e3, ap242e4, ifc2x3, ifc4, ifc4x3};

        let data = |file: &express_schema::part21::File| suite::written(file).split_once("\nDATA;").unwrap().1.to_owned();
        let mut compared = 0;
        for path in corpus_tests::files("exchange") {
            let own = corpus_tests::open(&path);
            // Its own schema would mend what another leaves alone.
            if !own.problems.is_empty() {
                continue;
            }

            let is_ifc = path.extension().is_some_and(|extension| extension == "ifc");
            let editions = if is_ifc { [ifc2x3::SCHEMA, ifc4::SCHEMA, ifc4x3::SCHEMA] } else { [ap203::SCHEMA, ap214e3::SCHEMA, ap242e4::SCHEMA] };
            let expected = data(&own);
            for schema in editions {
                let actual = data(&express_schema::part21::open(schema, &path).unwrap());
                let difference = expected.lines().zip(actual.lines()).find(|(expected, actual)| expected != actual);
                assert!(expected == actual, "{} as {}: {difference:?}", path.display(), schema.name());
            }
            compared += 1;
        }
        assert!(compared > 30, "{compared}");
    }

    #[test]
    /// The verdicts are on syntax alone, and most of these files do not fit their schema. So they
    /// are read with one that has none of their entities.
    fn syntax_verdicts() {
        use express_schema::part21::ProblemKind::*;

        let files = corpus_tests::files("verdicts/syntax");
        assert_eq!(files.len(), 21);
        for path in files {
            let problems = express_schema::part21::open(corpus_tests::schemas::header_section::SCHEMA, &path).unwrap().problems;
            let is_faulty = problems.iter().any(|problem| matches!(problem.kind, Syntax | Nonstandard | Header | DuplicateId | Truncated));
            assert_eq!(is_faulty, corpus_tests::name(&path).starts_with("fail_"), "{}: {problems:?}", path.display());
        }
    }

    #[test]
    fn filling_missing_names_makes_an_assembly_whole() {
        let mut file = corpus_tests::open(&corpus_tests::path("exchange/step/FPC_0.5mm-22-Vertical.step"));
        let whole_placements = |model: &express_schema::Model| {
            let whole = model.instances().filter(|instance| instance.is_whole());
            whole.filter(|instance| instance.entity_names().eq(["context_dependent_shape_representation"])).count()
        };
        assert_eq!(whole_placements(&file.model), 0);
        for problem in &file.problems {
            let instance = file.model.by_id(problem.id.unwrap()).unwrap().to_ref();
            file.model.set_attribute(instance, problem.attribute.as_ref().unwrap(), "").unwrap();
        }
        assert_eq!(whole_placements(&file.model), 26);
    }

    #[test]
    fn geometry_is_read_through_its_types() {
        use corpus_tests::schemas::ap214e3::*;

        let model = corpus_tests::open(&corpus_tests::path("exchange/step/as1-oc-214.stp")).model;
        assert_eq!((model.all::<AdvancedFace>().count(), model.all::<NextAssemblyUsageOccurrence>().count()), (53, 13));
        for edge in model.all::<OrientedEdge>() {
            let curve = model.get(edge.edge_element());
            assert_eq!(edge.edge_start().unwrap(), if edge.orientation() { curve.edge_start() } else { curve.edge_end() }.unwrap());
        }
        let rational = model.all::<RationalBSplineCurve>().next().unwrap();
        assert_eq!(rational.weights_data().len(), rational.downcast::<BSplineCurveWithKnots>().unwrap().control_points_list().len());
        let unit = model.all::<LengthUnit>().next().unwrap();
        assert_eq!(unit.downcast::<SiUnit>().unwrap().prefix(), Some(SiPrefix::Milli));
        assert_eq!(model.get(unit.dimensions().unwrap()).length_exponent(), 1.0);
        let placement = model.by_id(11).unwrap().downcast::<Axis2Placement3d>().unwrap();
        assert_eq!(model.get(placement.location()).dim(), Ok(3));
        assert_eq!(model.get(placement.p().unwrap()[1]).direction_ratios(), [0.0, 1.0, 0.0]);
    }
}
