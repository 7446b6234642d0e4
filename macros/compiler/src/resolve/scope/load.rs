//! Chooses the text of a schema, and enters its names.

use std::sync::Arc;

use super::{Declared, Key, Provider, Schema, SchemaKey, Scopes};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::{FileId, Library};
use crate::syntax::ast::{self, Body, Kind, Name, Underlying};
use crate::syntax::{self, Interner, SchemaOutline, Symbol, Token};
use crate::{Origin, Request};

/// A schema of a file, by its place in the file's outline.
type Copy = (FileId, usize);

impl Scopes {
    /// Loads the schemas of the files that `request` names.
    pub fn open(request: &Request) -> Self {
        let mut diagnostics = Vec::new();
        let mut scopes = Self {
            library: Library::open(request, &mut diagnostics),
            interner: Interner::new(),
            diagnostics,
            schemas: Vec::new(),
            declarations: Vec::new(),
            roots: Vec::new(),
            additions: Vec::new(),
            base: Default::default(),
            files: Default::default(),
            origins: Default::default(),
            by_name: Default::default(),
            words: Vec::new(),
            nested: Default::default(),
            seeking: Default::default(),
            offers: Default::default(),
        };
        let mut named = Vec::new();
        for root in scopes.library.roots.clone() {
            scopes.origins.insert(root.file, root.origin);
            let outline = &scopes.file(root.file).outline;
            let (faults, is_empty) = (outline.faults.clone(), outline.schemas.is_empty());
            named.extend(outline.schemas.iter().map(|schema| schema.name));
            if is_empty && faults.is_empty() {
                let name = &scopes.library.sources[root.file].name;
                let error =
                    Diagnostic::unplaced(format!("`{name}` holds only remarks, and no schema"));
                scopes.diagnostics.push(error.on(root.origin));
            }
            scopes.diagnostics.extend(faults);
        }
        let files: Vec<FileId> = scopes.library.roots.iter().map(|root| root.file).collect();
        for name in named {
            if !scopes.by_name.contains_key(&name.symbol) {
                let copies = scopes.copies(&files, name.symbol);
                scopes.diagnostics.extend(scopes.conflict(&copies));
                let schema = scopes.enter(copies[0], None);
                match scopes.origin(name.span.file) {
                    Some(Origin::With(_)) => scopes.additions.push(schema),
                    _ => scopes.roots.push(schema),
                }
            }
        }
        scopes
    }

    /// The schema that an interface of `importer` names.
    pub(super) fn import(
        &mut self,
        name: Name,
        importer: SchemaKey,
    ) -> Result<SchemaKey, Diagnostic> {
        if !self.by_name.contains_key(&name.symbol) {
            let found = self.find(name, importer);
            self.by_name.insert(name.symbol, found);
        }
        let mut error = match &self.by_name[&name.symbol] {
            Ok(schema) => return Ok(*schema),
            Err(Some(error)) => error.clone(),
            Err(None) => self.absent(name),
        };
        error.span = Some(name.span);
        Err(self.with_import_chain(error, importer))
    }

    /// Enters a declaration made inside the algorithm `parent`.
    pub fn nest(&mut self, parent: Key, tree: &Arc<ast::Declaration>) -> Key {
        let (key, kind, name) = (Key(self.declarations.len()), tree.kind, tree.name);
        if let Body::Type(Underlying::Constructed(ty), _) = &tree.body {
            for item in ty.items.iter().filter(|_| !ty.is_select) {
                self.word(item.symbol).is_enumeration_item = true;
            }
        }
        self.nested.insert((parent, name.symbol), key);
        let (schema, parent, tree) = (self[parent].schema, Some(parent), Some(tree.clone()));
        self.declarations.push(Declared { kind, name, schema, parent, tokens: 0..0, tree });
        key
    }

    fn find(&mut self, name: Name, importer: SchemaKey) -> Result<SchemaKey, Option<Diagnostic>> {
        let files = self.library.holders(self.interner.text(name.symbol))?;
        let copies = self.copies(&files, name.symbol);
        if let Some(conflict) = self.conflict(&copies) {
            return Err(Some(conflict));
        }
        let copy = *copies.first().ok_or(None)?;
        if let Some(origin) = self.origin(self[importer].name.span.file) {
            self.origins.entry(copy.0).or_insert(origin);
        }
        Ok(self.enter(copy, Some(importer)))
    }

    fn absent(&self, name: Name) -> Diagnostic {
        let written = self.text(name.span);
        let loaded = self.schemas.iter().map(|schema| self.text(schema.name.span));
        Diagnostic::new(name.span, format!("cannot find the schema `{written}`"))
            .suggest(nearest(written, self.library.known_schemas().chain(loaded)))
            .help("name the folder that holds it with `search = [\"folder\"]`")
            .note(format!("searched {}", self.library.searched()))
    }

    fn file(&mut self, id: FileId) -> &syntax::File {
        let text = &self.library.sources[id].text;
        self.files.entry(id).or_insert_with(|| syntax::File::new(id, text, &mut self.interner))
    }

    fn copies(&mut self, files: &[FileId], name: Symbol) -> Vec<Copy> {
        let mut copies = Vec::new();
        for &file in files {
            let schemas = self.file(file).outline.schemas.iter().enumerate();
            copies.extend(schemas.filter(|(_, s)| s.name.symbol == name).map(|(at, _)| (file, at)));
        }
        copies
    }

    fn outline(&self, (file, index): Copy) -> &SchemaOutline {
        &self.files[&file].outline.schemas[index]
    }

    /// The error, if `copies` differ in more than remarks, spacing and case.
    fn conflict(&self, copies: &[Copy]) -> Option<Diagnostic> {
        let code = |copy: Copy| {
            let tokens = &self.files[&copy.0].tokens.code[self.outline(copy).tokens.clone()];
            let literal =
                |token: &Token| (token.symbol == Symbol::NONE).then(|| self.text(token.span));
            tokens.iter().map(move |token| (token.symbol, literal(token)))
        };
        let (&first, others) = copies.split_first()?;
        let &other = others.iter().find(|&&other| !code(first).eq(code(other)))?;
        let (first, other) = (self.outline(first).name.span, self.outline(other).name.span);
        let message = format!("there are two different schemas named `{}`", self.text(first));
        let error = Diagnostic::new(other, message)
            .related("one is at", first)
            .related("the other is at", other)
            .help("remove one, or put the one to use in a `search` folder that comes earlier");
        Some(error)
    }

    fn enter(&mut self, copy: Copy, imported_by: Option<SchemaKey>) -> SchemaKey {
        let schema = SchemaKey(self.schemas.len());
        let (file, text) = (&self.files[&copy.0], &self.library.sources[copy.0].text);
        let outline = &file.outline.schemas[copy.1];
        let (name, first) = (outline.name, self.declarations.len());
        self.diagnostics.extend(file.parse_head(outline, text).err());
        self.diagnostics.extend(outline.faults.iter().cloned());
        let interfaces: Vec<ast::Interface> = (outline.interfaces.iter())
            .filter_map(|range| file.parse_interface(range.clone(), text, &mut self.diagnostics))
            .collect();
        self.declarations.extend(outline.declarations.iter().map(|piece| {
            let (kind, name, tokens) = (piece.kind, piece.name, piece.tokens.clone());
            Declared { kind, name, schema, parent: None, tokens, tree: None }
        }));
        let declarations = first..self.declarations.len();
        for key in declarations.clone().map(Key) {
            self.word(self[key].name.symbol).providers.push(Provider::Declared(key));
            for item in self.enumeration_items(key) {
                self.word(item).is_enumeration_item = true;
            }
        }
        for &ast::Interface { is_use, schema: from, ref items } in &interfaces {
            for &(item, alias) in items {
                let provider = Provider::Imported { schema, is_use, from, item };
                self.word(alias.symbol).providers.push(provider);
            }
        }
        let interfaces = interfaces.into();
        self.schemas.push(Schema { name, declarations, interfaces, imported_by, reach: None });
        self.by_name.insert(name.symbol, Ok(schema));
        schema
    }

    /// An item is used without naming its type, so it must be known before the type is parsed.
    fn enumeration_items(&self, key: Key) -> Vec<Symbol> {
        if self[key].kind != Kind::Type {
            return Vec::new();
        }
        let symbols = self.tokens(key).iter().map(|token| token.symbol);
        if !symbols.clone().take(5).any(|symbol| symbol == Symbol::ENUMERATION) {
            return Vec::new();
        }
        let head = symbols.take_while(|&symbol| symbol != Symbol::SEMICOLON);
        let list = head.skip_while(|&symbol| symbol != Symbol::OPEN_PAREN);
        list.filter(|&symbol| symbol != Symbol::NONE && symbol.spelling().is_none()).collect()
    }
}
