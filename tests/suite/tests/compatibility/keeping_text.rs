//! A program that changes someone's file, and nothing else in it.

use express_schema::{express_schema, part21};

express_schema!(
    inline = "SCHEMA kept;
    ENTITY wall; name : STRING; END_ENTITY;
    ENTITY storey; walls : SET OF wall; END_ENTITY;
END_SCHEMA;"
);

#[test]
fn members_are_added_and_removed_in_the_text() -> Result<(), Box<dyn std::error::Error>> {
    let text =
        suite::exchange_file(kept::SCHEMA, "#1= WALL('a');\n#2= WALL('b');\n#3= STOREY(( #1 ));");
    let mut file = part21::Reader::new(kept::SCHEMA).keep_text(true).read(&text)?;
    let [first, second, storey] = [1, 2, 3].map(|id| file.model.by_id(id).unwrap().to_ref());

    let is_added: bool = file.model.add_member(storey, "walls", second)?;
    let is_removed: bool = file.model.remove_member(storey, "walls", first)?;
    assert!(is_added && is_removed);

    file.model = file.model.compacted();
    assert_eq!(suite::written(&file), text.replace("( #1 )", "( #2 )"));
    Ok(())
}
