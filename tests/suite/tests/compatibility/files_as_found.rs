//! A program that reads a supplier's file, whatever state it is in.

use express_schema::{express_schema, part21};

express_schema!("Certification_mim.exp");
use certification_mim::*;

#[test]
fn a_file_with_short_names_raw_text_and_a_fault_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("supplier.stp");
    let text: &[u8] = b"ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');\
        FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('CERTIFICATION_MIM'));ENDSEC;DATA;\
        #1=CRTTYP('\xba\xcf\xb8\xf1');#2=CERTIFICATION($,'release',#9);ENDSEC;END-ISO-10303-21;";
    std::fs::write(&path, text).unwrap();

    assert_eq!(part21::read_header(&path).unwrap().schemas, ["CERTIFICATION_MIM"]);
    let table_text = String::from("CERTIFICATION_TYPE,CRTTYP");
    let reader = part21::Reader::new(SCHEMA).encoding("gbk").short_names(&table_text);
    let file = reader.size_limit(1 << 20).open(&path).unwrap();

    assert_eq!(file.model.all::<CertificationType>().next().unwrap().description(), "合格");
    let certification = file.model.all::<Certification>().next().unwrap();
    assert_eq!(certification.as_instance().faults().collect::<Vec<&str>>(), ["name", "kind"]);
    assert!(file.model.get(certification.kind()).as_instance().is_blank());

    let packed = folder.path().join("supplier.stpZ");
    file.save(&packed).unwrap();
    assert_eq!(part21::open(SCHEMA, &packed).unwrap().model, file.model);
}
