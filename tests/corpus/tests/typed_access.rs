//! A typed program sees every record of a real file, and a fault in one value costs no other.

/// Compiles a long form with types for `$entity`, and a function `see` over them.
#[cfg(corpus)]
macro_rules! typed {
    ($module:ident $file:literal: $($entity:ident)*) => {
        mod $module {
            express_schema::express_schema!(
                concat!(env!("CORPUS"), "/long-forms/", $file, ".exp"),
                name = types,
                only = [$($entity),*],
                warnings = allow
            );
            pub use types::SCHEMA;

            /// What the getters give for each instance, by id.
            pub fn see(model: &mut express_schema::Model) -> super::Seen {
                let mut seen = super::Seen::new();
                $(super::see::<types::$entity>(model, &mut seen);)*
                seen
            }
        }
    };
}

/// The entities without supertypes that the STEP files use, and the commonest of their subtypes.
#[cfg(corpus)]
macro_rules! step {
    ($module:ident $file:literal: $($more:ident)*) => {
        typed!($module $file: $($more)* Address ApplicationContext ApplicationContextElement
            ApplicationProtocolDefinition Approval ApprovalDateTime ApprovalPersonOrganization
            ApprovalRole ApprovalStatus ContextDependentShapeRepresentation
            CoordinatedUniversalTimeOffset Date DateAndTime DateAndTimeAssignment DateTimeRole
            DimensionalExponents DocumentType FoundedItem ItemDefinedTransformation LocalTime
            MeasureWithUnit NamedUnit Organization Person PersonAndOrganization
            PersonAndOrganizationRole Product ProductCategory ProductDefinition
            ProductDefinitionFormation ProductDefinitionRelationship PropertyDefinition
            PropertyDefinitionRepresentation Representation RepresentationContext RepresentationItem
            RepresentationMap RepresentationRelationship SecurityClassification
            SecurityClassificationLevel ShapeAspect ShapeAspectRelationship
            AnnotationOccurrenceRelationship AreaInSet CharacterizedObject Colour DerivedUnit
            DerivedUnitElement DimensionalCharacteristicRepresentation DimensionalSize Document
            DocumentReference DocumentRepresentationType DraughtingCalloutRelationship ExternalSource
            FillAreaStyleColour GeneralProperty GeneralPropertyAssociation GeometricTolerance
            IdAttribute IdentificationAssignment IdentificationRole Invisibility
            ItemIdentifiedRepresentationUsage MeasureQualification NameAttribute ObjectRole
            PlusMinusTolerance PreDefinedItem PresentationLayerAssignment PresentationSet
            PresentationSize PresentedItem PresentedItemRepresentation ProductCategoryRelationship
            RoleAssociation SurfaceStyleRendering SurfaceStyleTransparent SymbolColour
            TextStyleForDefinedFont ToleranceValue ToleranceZoneForm
            AdvancedFace Axis2Placement3d BSplineCurveWithKnots CartesianPoint Circle ClosedShell
            Direction EdgeCurve EdgeLoop FaceBound Line Plane Vector VertexPoint);
    };
}

/// The same for IFC.
#[cfg(corpus)]
macro_rules! ifc {
    ($module:ident $file:literal: $($more:ident)*) => {
        typed!($module $file: $($more)* IfcAddress IfcApplication IfcBoundaryCondition
            IfcConnectionGeometry IfcDerivedUnit IfcDerivedUnitElement IfcDimensionalExponents
            IfcExternalReference IfcMaterialList IfcMeasureWithUnit IfcMonetaryUnit IfcNamedUnit
            IfcObjectPlacement IfcOrganization IfcOwnerHistory IfcPerson IfcPersonAndOrganization
            IfcPhysicalQuantity IfcPresentationLayerAssignment IfcPresentationStyle
            IfcProductRepresentation IfcProfileDef IfcRepresentation IfcRepresentationContext
            IfcRepresentationItem IfcRepresentationMap IfcRoot IfcShapeAspect IfcStructuralLoad
            IfcUnitAssignment IfcCartesianPoint IfcPolyLoop IfcProduct IfcPropertySet
            IfcPropertySingleValue IfcRelContainedInSpatialStructure IfcRelDefinesByProperties);
    };
}

#[cfg(corpus)]
step!(ap214e3 "ap214e3":);
#[cfg(corpus)]
step!(ap242e4 "ap242e4": ApprovalAssignment PersonAndOrganizationAssignment SecurityClassificationAssignment
    ValueFormatTypeQualifier);
#[cfg(corpus)]
ifc!(ifc2x3 "ifc2x3": IfcClassification IfcColourSpecification IfcCurveStyleFont IfcCurveStyleFontPattern
    IfcMaterial IfcMaterialLayer IfcMaterialLayerSet IfcMaterialLayerSetUsage IfcMaterialProperties
    IfcPreDefinedItem IfcPresentationStyleAssignment IfcProfileProperties IfcProperty
    IfcSurfaceStyleShading IfcSurfaceStyleWithTextures IfcSurfaceTexture IfcTextStyleForDefinedFont);
#[cfg(corpus)]
ifc!(ifc4 "ifc4": IfcCoordinateOperation IfcCoordinateReferenceSystem IfcExternalInformation
    IfcMaterialDefinition IfcMaterialUsageDefinition IfcPresentationItem
    IfcPresentationStyleAssignment IfcPropertyAbstraction IfcRecurrencePattern IfcSchedulingTime
    IfcTimePeriod);
#[cfg(corpus)]
ifc!(ifc4x3 "ifc4x3": IfcAlignmentParameterSegment IfcCoordinateOperation IfcCoordinateReferenceSystem
    IfcExternalInformation IfcMaterialDefinition IfcMaterialUsageDefinition IfcPresentationItem
    IfcPropertyAbstraction IfcRecurrencePattern IfcSchedulingTime IfcTimePeriod);

#[cfg(corpus)]
type Seen = std::collections::BTreeMap<u64, String>;

#[cfg(corpus)]
fn see<T: express_schema::Entity + std::fmt::Debug>(
    model: &mut express_schema::Model,
    seen: &mut Seen,
) {
    let all: Vec<_> = model.all::<T>().map(|it| (it.as_instance().id(), it.to_ref())).collect();
    for (id, reference) in all {
        // `update` reads every field, stand-ins too. It fails only if a subtype derives one.
        let fields = model.update(reference, |entity| format!("{entity:?}"));
        *seen.entry(id).or_default() += &fields.unwrap_or_default();
    }
}

/// Where each value of `text` is that holds no other, with the id of its record.
#[cfg(corpus)]
fn values_in(text: &str) -> Vec<(u64, std::ops::Range<usize>)> {
    let mut values = Vec::new();
    let mut id = 0;
    let mut start = text.find("DATA;").unwrap() + 5;
    let mut is_quoted = false;
    for (at, byte) in text.bytes().enumerate().skip(start) {
        is_quoted ^= byte == b'\'';
        if is_quoted || !b"=(),;".contains(&byte) {
            continue;
        }

        let token = text[start..at].trim();
        match byte {
            b'=' => id = token[1..].parse().unwrap(),
            b',' | b')' if !token.is_empty() => values.push((id, start..at)),
            _ => {}
        }
        start = at + 1;
    }
    values
}

corpus_tests::corpus_tests! {
    #[test]
    fn every_record_of_every_file_is_seen_and_survives_a_round_trip() {
        use express_schema::part21::{self, ProblemKind, Reader};

        let table = std::fs::read_to_string(corpus_tests::path("as-found/short-names/AUTOMOTIVE_DESIGN.SN")).unwrap();
        let mut paths = [corpus_tests::files("exchange"), corpus_tests::files("as-found")].concat();
        paths.retain(|path| !matches!(corpus_tests::name(path), "AUTOMOTIVE_DESIGN.SN" | "HelloWallXml.ifczip"));
        assert!(paths.len() >= 98, "the corpus lacks files");

        for path in paths {
            let name = corpus_tests::name(&path);
            let as_ap242: (_, fn(&mut _) -> Seen) = (ap242e4::SCHEMA, ap242e4::see);
            let readings = match part21::read_header(&path).unwrap().schemas[0].to_uppercase() {
                named if named.starts_with("IFC2X") => vec![(ifc2x3::SCHEMA, ifc2x3::see as _)],
                named if named.starts_with("IFC4X") => vec![(ifc4x3::SCHEMA, ifc4x3::see as _)],
                named if named.starts_with("IFC4") => vec![(ifc4::SCHEMA, ifc4::see as _)],
                named if named.starts_with("AUTOMOTIVE") => vec![as_ap242, (ap214e3::SCHEMA, ap214e3::see)],
                _ => vec![as_ap242],
            };

            for (schema, see) in readings {
                let mut file = Reader::new(schema).short_names(&table).open(&path).unwrap();
                let mut written = Vec::new();
                file.write(&mut written).unwrap();
                assert!(part21::read(schema, &written).unwrap().model == file.model, "{name}");

                let seen = see(&mut file.model);
                let unknown = file.problems.iter().filter(|it| it.kind == ProblemKind::UnknownEntity);
                let unknown: Vec<u64> = unknown.filter_map(|problem| problem.id).collect();
                assert!(unknown.len() * 10 <= file.model.len(), "{name}");
                for instance in file.model.instances() {
                    let id = instance.id();
                    assert!(seen.contains_key(&id) || unknown.contains(&id), "{name}: {instance:?}");
                }
            }
        }
    }

    #[test]
    fn damaging_one_value_changes_no_other_record() {
        use express_schema::part21;

        const DAMAGE: [&str; 14] = [
            "$", "*", "#999999", "'it's'", "?", "1.5", "'x'", ".NOPE.", "()", "(($))", "GADGET(1)", "1.2.3", "'open", "",
        ];
        let cases: [(_, _, fn(&mut _) -> Seen); 2] = [
            ("exchange/step/face_recognition_sample_part.stp", ap214e3::SCHEMA, ap214e3::see),
            ("exchange/ifc/Roof-01_BCAD.ifc", ifc2x3::SCHEMA, ifc2x3::see),
        ];
        for (path, schema, see) in cases {
            let text = std::fs::read_to_string(corpus_tests::path(path)).unwrap();
            let sound = see(&mut part21::read(schema, &text).unwrap().model);
            let values = values_in(&text);

            for seed in 0..60 {
                let mut random = fastrand::Rng::with_seed(seed);
                let (id, span) = random.choice(&values).unwrap().clone();
                let mut damaged = text.clone();
                damaged.replace_range(span, random.choice(DAMAGE).unwrap());

                let mut file = part21::read(schema, &damaged).unwrap();
                let seen = see(&mut file.model);
                assert!(seen.keys().eq(sound.keys()), "{path}, seed {seed}");
                for (other, fields) in seen.iter().filter(|(other, _)| **other != id) {
                    // An attribute that is derived from the damaged value has none.
                    assert!(*fields == sound[other] || sound[other].ends_with(fields.as_str()), "{path}, seed {seed}: #{other} {fields}");
                }
            }
        }
    }

    #[test]
    fn oddities_cost_only_their_own_values() {
        use corpus_tests::schemas::ifc4::*;
        use express_schema::part21;

        let text = std::fs::read_to_string(corpus_tests::path("exchange/ifc/AC20-FZK-Haus.ifc")).unwrap();
        let edit = |keyword: &str, from: &str, to: &str| {
            let start = text.find(keyword).unwrap();
            let at = start + text[start..].find(from).unwrap();
            part21::read(SCHEMA, format!("{}{to}{}", &text[..at], &text[at + from.len()..])).unwrap()
        };
        for file in [edit("IFCOWNERHISTORY(", ");", ".5);"), edit("IFCWALLSTANDARDCASE(", ",$);", ");")] {
            assert!(file.problems.len() > 5);
            assert_eq!(file.model.all::<IfcWallStandardCase>().count(), 13);
            let relations = file.model.all::<IfcRelContainedInSpatialStructure>();
            let in_storeys = relations.filter(|it| file.model.downcast::<IfcBuildingStorey>(it.relating_structure()).is_some());
            assert_eq!(in_storeys.map(|it| it.related_elements().len()).sum::<usize>(), 96);
        }
    }

    #[test]
    fn the_small_files_have_the_known_problems() {
        let mut list = String::new();
        for path in corpus_tests::files("as-found/records") {
            let file = corpus_tests::open(&path);
            let name = corpus_tests::name(&path);
            list.extend(file.problems.iter().map(|it| format!("{name}: {:?}: {it}\n", it.kind)));
            for instance in file.model.instances() {
                list.extend(instance.faults().map(|fault| format!("{name}: #{} lacks {fault}\n", instance.id())));
            }
        }
        suite::assert_snapshot("expected/record_problems.txt", &list);
    }

    #[test]
    fn raw_text_is_read_in_its_code_page_and_saved_as_it_was() {
        for (path, text, bytes) in [
            ("code-pages/cp1251_CPH3225A-2K.step", "Вырез-Вытянуть3", &b"\xc2\xfb\xf0\xe5\xe7-"[..]),
            ("code-pages/gbk_MPM3630.step", "凸台-拉伸3", b"\xcd\xb9\xcc\xa8-"),
            ("code-pages/shift_jis_CP_Elec_8.0x10.2.stp", "標準SIZE CODE F-003", b"\x95\x57\x8f\x80SIZE"),
            ("records/gbk-names.stp", "圆盘", b"'\xd4\xb2\xc5\xcc'"),
        ] {
            let file = corpus_tests::open(&corpus_tests::path("as-found").join(path));
            let mut values = file.model.instances().flat_map(|instance| instance.attributes());
            assert!(values.any(|(_, value)| value.as_str() == Some(text)), "{path}: {:?}", file.problems[0]);

            let mut written = Vec::new();
            file.write(&mut written).unwrap();
            assert!(written.windows(bytes.len()).any(|window| window == bytes), "{path}");
        }
    }

    #[test]
    fn a_zip_of_xml_is_refused_by_name() {
        let path = corpus_tests::path("as-found/compressed/HelloWallXml.ifczip");
        let error = express_schema::part21::open(ifc4::SCHEMA, path).unwrap_err().to_string();
        assert!(error.contains("XML") && error.contains("`Hellowall.ifcxml`"), "{error}");
    }
}
