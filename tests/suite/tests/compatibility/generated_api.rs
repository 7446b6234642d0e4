//! The three modules' generated API, one public name to a line.

use express_schema_compiler::emit::{Options, emit};
use quote::ToTokens;
use syn::{ImplItem, Item, TraitItem};

const HIDDEN: [&str; 4] = ["__", "impl Choice ", "impl Extensible<", "impl Within<"];

fn text(tokens: impl ToTokens) -> String {
    let spaced = tokens.to_token_stream().to_string().replace("__rt :: ", "");
    let tight = [
        (" :: ", "::"),
        (" < ", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ,", ","),
        (" : ", ": "),
        ("& ", "&"),
        (" (", "("),
    ];
    tight.iter().fold(spaced, |text, (from, to)| text.replace(from, to))
}

fn lines(item: Item) -> Vec<String> {
    let (head, members): (String, Vec<String>) = match item {
        Item::Struct(item) => (
            format!("struct {}", item.ident),
            item.fields
                .iter()
                .map(|field| format!("{}: {}", text(&field.ident), text(&field.ty)))
                .collect(),
        ),
        Item::Enum(item) => {
            let marks = item.attrs.iter().filter(|mark| mark.path().is_ident("non_exhaustive"));
            (
                format!(
                    "{}enum {}",
                    marks.map(|mark| text(&mark.meta) + " ").collect::<String>(),
                    item.ident
                ),
                item.variants
                    .iter()
                    .map(|variant| format!("{}{}", variant.ident, text(&variant.fields)))
                    .collect(),
            )
        }
        Item::Trait(item) => (
            format!("trait {}: {}", item.ident, text(&item.supertraits)),
            item.items
                .iter()
                .filter_map(|member| {
                    if let TraitItem::Fn(getter) = member { Some(text(&getter.sig)) } else { None }
                })
                .collect(),
        ),
        Item::Impl(item) => match &item.trait_ {
            Some(implemented) => {
                (format!("impl {} for {}", text(&implemented.0), text(&item.self_ty)), Vec::new())
            }
            None => (
                format!("impl {}", text(&item.self_ty)),
                item.items
                    .iter()
                    .filter_map(|member| {
                        if let ImplItem::Fn(method) = member {
                            Some(text(&method.sig))
                        } else {
                            None
                        }
                    })
                    .collect(),
            ),
        },
        Item::Type(item) => (format!("type {} = {}", item.ident, text(&item.ty)), Vec::new()),
        Item::Const(item) => (format!("const {}: {}", item.ident, text(&item.ty)), Vec::new()),
        Item::Fn(item) => (text(&item.sig), Vec::new()),
        Item::Use(item) => (format!("use {}", text(&item.tree)), Vec::new()),
        _ => return Vec::new(),
    };
    if HIDDEN.iter().any(|hidden| head.contains(hidden)) {
        return Vec::new();
    }
    [head].into_iter().chain(members.iter().map(|member| format!("    {member}"))).collect()
}

#[test]
fn the_three_modules_keep_their_names_and_types() {
    let mut api = String::new();
    for file in [
        "Certification_mim.exp",
        "Disposition_mim.exp",
        "Incomplete_data_reference_mechanism_mim.exp",
    ] {
        let analysis = suite::analyze_files("".as_ref(), &[file], &[]);
        let module = emit(&analysis, &Options { has_rules: true, ..Options::default() }).remove(0);
        api += &format!("mod {}\n", module.name);
        let items = syn::parse_file(&module.body).unwrap().items;
        api.extend(items.into_iter().flat_map(lines).map(|line| format!("    {line}\n")));
    }
    suite::assert_snapshot("tests/compatibility/generated_api.txt", &api);
}
