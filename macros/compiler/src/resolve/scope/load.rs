//! Chooses the text of a schema, and enters its names.

use std::rc::Rc;
use std::sync::Arc;

use super::{Declared, Key, Provider, Schema, SchemaKey, Scopes};
use crate::diagnostic::{Diagnostic, nearest};
use crate::source::{FileId, Files, Library, Naming};
use crate::syntax::ast::{self, Body, Name, Underlying};
use crate::syntax::{self, Extent, Interner, SchemaOutline, Symbol};
use crate::{Origin, Request, Severity};

/// A schema of a file, by its place in the file's outline.
#[derive(Clone, Copy)]
pub(super) struct SchemaCopy {
    pub file: FileId,
    pub index: usize,
}

impl Scopes {
    /// Reads the files that `request` names.
    pub fn new(request: &Request, disk: Rc<dyn Files>) -> Self {
        let mut diagnostics = Vec::new();
        Self {
            library: Library::open(request, disk, &mut diagnostics),
            interner: Interner::new(),
            diagnostics,
            schemas: Vec::new(),
            declarations: Vec::new(),
            roots: Vec::new(),
            additions: Vec::new(),
            base: Default::default(),
            loans: Default::default(),
            dropped: Default::default(),
            #[cfg(feature = "editor")]
            observer: None,
            #[cfg(feature = "editor")]
            reuse: Default::default(),
            files: Default::default(),
            origins: Default::default(),
            by_name: Default::default(),
            words: Vec::new(),
            broken: Vec::new(),
            nested: Default::default(),
            seeking: Default::default(),
            offers: Default::default(),
        }
    }

    /// Enters the schemas of those files, and those of the calls upstream.
    pub fn open(mut self, request: &Request) -> Self {
        let names = self.outline_named_files();
        self.enter_named_schemas(&names);
        self.open_upstream(request);
        self
    }

    /// Returns the names of their schemas.
    fn outline_named_files(&mut self) -> Vec<Name> {
        let mut names = Vec::new();
        for root in self.library.roots.clone() {
            self.origins.insert(root.file, root.origin);

            let outline = &self.file(root.file).outline;
            names.extend(outline.schemas.iter().map(|schema| schema.name));
            let faults = outline.faults.clone();

            if outline.schemas.is_empty() && faults.is_empty() {
                let name = self.library.title(root.file);
                let message = format!("`{name}` holds only remarks, and no schema");
                self.diagnostics.push(Diagnostic::unplaced(message).on(root.origin));
            }
            self.diagnostics.extend(faults);
        }
        names
    }

    fn enter_named_schemas(&mut self, names: &[Name]) {
        let files: Vec<FileId> = self.library.roots.iter().map(|root| root.file).collect();
        for name in names {
            if self.by_name.contains_key(&name.symbol) {
                continue;
            }

            let copies = self.copies(&files, name.symbol);
            if let Some(conflict) = self.conflict(&copies) {
                self.diagnostics.push(conflict.sacrifice("the first is used"));
            }

            let schema = self.enter(copies[0], None);
            match self.origin(name.span.file) {
                Some(Origin::With(_)) => self.additions.push(schema),
                _ => self.roots.push(schema),
            }
        }
    }

    /// The schema that an interface of `importer` names.
    pub fn import(&mut self, name: Name, importer: SchemaKey) -> Result<SchemaKey, Diagnostic> {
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
        if let Body::Type(Underlying::Constructed(ty), _) = &tree.body
            && !ty.is_select
        {
            for item in &ty.items {
                self.word(item.symbol).is_enumeration_item = true;
            }
        }

        let key = Key(self.declarations.len());
        self.nested.insert((parent, tree.name.symbol), key);
        self.declarations.push(Declared {
            kind: tree.kind,
            name: tree.name,
            schema: self[parent].schema,
            parent: Some(parent),
            extent: Extent::default(),
            tree: Some(tree.clone()),
        });
        key
    }

    fn find(&mut self, name: Name, importer: SchemaKey) -> Result<SchemaKey, Diagnostic> {
        #[cfg(feature = "editor")]
        self.stop_if_interrupted();

        let files = self.library.holders(self.interner.text(name.symbol))?;
        let mut copies = self.copies(&files, name.symbol);
        self.discard_strays(&mut copies, name, importer);
        if let Some(conflict) = self.conflict(&copies) {
            return Err(conflict);
        }
        let Some(&copy) = copies.first() else { return Err(self.absent(name)) };

        if let Some(origin) = self.origin(self[importer].name.span.file) {
            self.origins.entry(copy.file).or_insert(origin);
        }
        Ok(self.enter(copy, Some(importer)))
    }

    /// Keeps the `copies` whose files are best named for the schema, and warns of others that differ.
    fn discard_strays(&mut self, copies: &mut Vec<SchemaCopy>, name: Name, importer: SchemaKey) {
        let naming = |copy: &SchemaCopy| match &self.library.sources[copy.file].path {
            Some(path) => Naming::of(path, self.interner.text(name.symbol)),
            None => Naming::Unrelated,
        };
        let Some(best) = copies.iter().map(naming).max() else { return };
        let strays: Vec<SchemaCopy> = copies.extract_if(.., |copy| naming(copy) < best).collect();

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

    pub(super) fn file(&mut self, id: FileId) -> &syntax::File {
        #[cfg(feature = "editor")]
        self.reuse_file(id);

        let text = &self.library.sources[id].text;
        let outline = || Arc::new(syntax::File::new(id, text, &mut self.interner));
        self.files.entry(id).or_insert_with(outline)
    }

    pub(super) fn copies(&mut self, files: &[FileId], name: Symbol) -> Vec<SchemaCopy> {
        let mut copies = Vec::new();
        for &file in files {
            for (index, schema) in self.file(file).outline.schemas.iter().enumerate() {
                if schema.name.symbol == name {
                    copies.push(SchemaCopy { file, index });
                }
            }
        }
        copies
    }

    pub(super) fn outline(&self, copy: SchemaCopy) -> &SchemaOutline {
        &self.files[&copy.file].outline.schemas[copy.index]
    }

    /// Whether two copies differ in nothing but remarks, spacing and case.
    pub(super) fn is_same_code(&self, a: SchemaCopy, b: SchemaCopy) -> bool {
        let code = |copy: SchemaCopy| {
            let text = &self.library.sources[copy.file].text;
            self.files[&copy.file].significant_code(self.outline(copy), text)
        };
        code(a).eq(code(b))
    }

    /// The error, if `copies` differ.
    fn conflict(&self, copies: &[SchemaCopy]) -> Option<Diagnostic> {
        let (&first, others) = copies.split_first()?;
        let &other = others.iter().find(|&&other| !self.is_same_code(first, other))?;

        let first = self.outline(first).name.span;
        let other = self.outline(other).name.span;
        let message = format!("there are two different schemas named `{}`", self.text(first));
        let error = Diagnostic::new(other, message)
            .related("one is at", first)
            .related("the other is at", other)
            .help("remove one, or put the one to use in a `search` folder that comes earlier");
        Some(error)
    }

    pub(super) fn enter(&mut self, copy: SchemaCopy, imported_by: Option<SchemaKey>) -> SchemaKey {
        let schema = SchemaKey(self.schemas.len());
        let file = &self.files[&copy.file];
        let text = &self.library.sources[copy.file].text;
        let outline = &file.outline.schemas[copy.index];
        let name = outline.name;
        let head = file.span_of(outline.head);

        self.diagnostics.extend(file.parse_head(outline, text).err());
        self.diagnostics.extend(outline.faults.iter().cloned());

        let mut interfaces = Vec::new();
        let mut gaps = outline.gaps.clone();
        for &extent in &outline.interfaces {
            match file.parse_interface(extent, text, &mut self.diagnostics) {
                Ok(interface) => interfaces.push(interface),
                Err(gap) => gaps.push(gap),
            }
        }

        let first = self.declarations.len();
        for &syntax::Piece { kind, name, extent } in &outline.declarations {
            self.declarations.push(Declared {
                kind,
                name,
                schema,
                parent: None,
                extent,
                tree: None,
            });
        }
        let declarations = first..self.declarations.len();

        for key in declarations.clone().map(Key) {
            self.word(self[key].name.symbol).providers.push(Provider::Declared(key));

            // An item is used without naming its type, so it must be known before that is parsed.
            for item in self.unparsed(key).enumeration_items() {
                self.word(item).is_enumeration_item = true;
            }
        }

        for &ast::Interface { via, schema: from, ref items } in &interfaces {
            for &ast::Import { item, alias } in items {
                let provider = Provider::Imported { schema, via, from, item };
                self.word(alias.symbol).providers.push(provider);
            }
        }

        self.schemas.push(Schema {
            name,
            declarations,
            head,
            interfaces: interfaces.into(),
            gaps,
            imported_by,
            reach: None,
            has_read_imports: false,
        });
        self.by_name.insert(name.symbol, Ok(schema));
        schema
    }
}
