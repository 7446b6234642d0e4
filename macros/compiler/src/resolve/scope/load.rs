//! Chooses the text of a schema, and enters its names.

use std::sync::Arc;

use super::{Declared, Key, Provider, Schema, SchemaKey, Scopes};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::{FileId, Library, Naming};
use crate::syntax::ast::{self, Body, Name, Underlying};
use crate::syntax::{self, Extent, Interner, SchemaOutline, Symbol};
use crate::{Origin, Request, Severity};

/// A schema of a file, by its place in the file's outline.
pub(super) type Copy = (FileId, usize);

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
            loans: Default::default(),
            dropped: Default::default(),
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
                let conflict = scopes.conflict(&copies);
                scopes.diagnostics.extend(conflict.map(|it| it.sacrifice("the first is used")));
                let schema = scopes.enter(copies[0], None);
                match scopes.origin(name.span.file) {
                    Some(Origin::With(_)) => scopes.additions.push(schema),
                    _ => scopes.roots.push(schema),
                }
            }
        }
        scopes.open_upstream(request);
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
            Err(error) => error.clone(),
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
        self.declarations.push(Declared {
            kind,
            name,
            schema,
            parent,
            extent: Extent::default(),
            tree,
        });
        key
    }

    fn find(&mut self, name: Name, importer: SchemaKey) -> Result<SchemaKey, Diagnostic> {
        let files = self.library.holders(self.interner.text(name.symbol))?;
        let mut copies = self.copies(&files, name.symbol);
        self.discard_strays(&mut copies, name, importer);
        if let Some(conflict) = self.conflict(&copies) {
            return Err(conflict);
        }
        let Some(&copy) = copies.first() else { return Err(self.absent(name)) };

        if let Some(origin) = self.origin(self[importer].name.span.file) {
            self.origins.entry(copy.0).or_insert(origin);
        }
        Ok(self.enter(copy, Some(importer)))
    }

    /// Keeps the `copies` whose files are best named for the schema, and warns of others that differ.
    fn discard_strays(&mut self, copies: &mut Vec<Copy>, name: Name, importer: SchemaKey) {
        let naming = |&(file, _): &Copy| match &self.library.sources[file].path {
            Some(path) => Naming::of(path, self.interner.text(name.symbol)),
            None => Naming::Unrelated,
        };
        let Some(best) = copies.iter().map(naming).max() else { return };
        let strays: Vec<Copy> = copies.extract_if(.., |copy| naming(copy) < best).collect();

        for stray in strays {
            if self.is_same_code(copies[0], stray) {
                continue;
            }
            let span = self.outline(stray).name.span;
            let message = format!("this stray copy of `{}` is ignored", self.text(span));
            let mut warning = Diagnostic::new(span, message)
                .with_severity(Severity::Warning)
                .related("the one that is used is at", self.outline(copies[0]).name.span);
            warning.origin = self.origin(self[importer].name.span.file);
            self.diagnostics.push(warning);
        }
    }

    fn absent(&self, name: Name) -> Diagnostic {
        let written = self.text(name.span);
        let loaded = self.schemas.iter().map(|schema| self.text(schema.name.span));
        Diagnostic::new(name.span, format!("cannot find the schema `{written}`"))
            .suggest(nearest(written, self.library.search.known_schemas().chain(loaded)))
            .help("name the folder that holds it with `search = [\"folder\"]`")
            .note(format!("searched {}", self.library.search.description()))
    }

    fn file(&mut self, id: FileId) -> &syntax::File {
        let text = &self.library.sources[id].text;
        self.files.entry(id).or_insert_with(|| syntax::File::new(id, text, &mut self.interner))
    }

    pub(super) fn copies(&mut self, files: &[FileId], name: Symbol) -> Vec<Copy> {
        let mut copies = Vec::new();
        for &file in files {
            let schemas = self.file(file).outline.schemas.iter().enumerate();
            copies.extend(schemas.filter(|(_, s)| s.name.symbol == name).map(|(at, _)| (file, at)));
        }
        copies
    }

    pub(super) fn outline(&self, (file, index): Copy) -> &SchemaOutline {
        &self.files[&file].outline.schemas[index]
    }

    /// Whether two copies differ in nothing but remarks, spacing and case.
    pub(super) fn is_same_code(&self, a: Copy, b: Copy) -> bool {
        let code = |copy: Copy| {
            let text = &self.library.sources[copy.0].text;
            self.files[&copy.0].significant_code(self.outline(copy), text)
        };
        code(a).eq(code(b))
    }

    /// The error, if `copies` differ.
    fn conflict(&self, copies: &[Copy]) -> Option<Diagnostic> {
        let (&first, others) = copies.split_first()?;
        let &other = others.iter().find(|&&other| !self.is_same_code(first, other))?;
        let (first, other) = (self.outline(first).name.span, self.outline(other).name.span);
        let message = format!("there are two different schemas named `{}`", self.text(first));
        let error = Diagnostic::new(other, message)
            .related("one is at", first)
            .related("the other is at", other)
            .help("remove one, or put the one to use in a `search` folder that comes earlier");
        Some(error)
    }

    pub(super) fn enter(&mut self, copy: Copy, imported_by: Option<SchemaKey>) -> SchemaKey {
        let schema = SchemaKey(self.schemas.len());
        let (file, text) = (&self.files[&copy.0], &self.library.sources[copy.0].text);
        let outline = &file.outline.schemas[copy.1];
        let (name, first) = (outline.name, self.declarations.len());
        self.diagnostics.extend(file.parse_head(outline, text).err());
        self.diagnostics.extend(outline.faults.iter().cloned());
        let interfaces: Vec<ast::Interface> = (outline.interfaces.iter())
            .filter_map(|&extent| file.parse_interface(extent, text, &mut self.diagnostics))
            .collect();
        self.declarations.extend(outline.declarations.iter().map(|piece| {
            let syntax::Piece { kind, name, extent } = *piece;
            Declared { kind, name, schema, parent: None, extent, tree: None }
        }));
        let declarations = first..self.declarations.len();
        for key in declarations.clone().map(Key) {
            self.word(self[key].name.symbol).providers.push(Provider::Declared(key));

            // An item is used without naming its type, so it must be known before that is parsed.
            for item in self.unparsed(key).enumeration_items() {
                self.word(item).is_enumeration_item = true;
            }
        }
        for &ast::Interface { is_use, schema: from, ref items } in &interfaces {
            for &ast::Import { item, alias } in items {
                let provider = Provider::Imported { schema, is_use, from, item };
                self.word(alias.symbol).providers.push(provider);
            }
        }
        let interfaces = interfaces.into();
        self.schemas.push(Schema {
            name,
            declarations,
            interfaces,
            imported_by,
            reach: None,
            has_read_imports: false,
        });
        self.by_name.insert(name.symbol, Ok(schema));
        schema
    }
}
