//! Which source files import which, read from their syntax.
//!
//! A file imports another if it takes an item that is defined there, by `use` or by a path.
//! Re-exports are followed to the defining file, and a re-export is not itself an import.

use std::collections::{BTreeMap, BTreeSet};

use syn::buffer::{Cursor, TokenBuffer};
use syn::visit::{self, Visit};
use syn::{Item, UseTree};

/// The names in a path. That of a module starts at the crate's root, without `crate`.
type Path = Vec<String>;

/// For each file, the files that it imports and the items that it takes from each.
pub type Imports = BTreeMap<String, BTreeMap<String, BTreeSet<String>>>;

/// Ends the search through globs that import each other. Real chains of re-exports are far shorter.
const LONGEST_CHAIN: usize = 12;

#[derive(Default)]
struct Module {
    file: String,
    /// An inline module of tests may use anything without tying its file into a circle.
    is_test: bool,
    defined: BTreeSet<String>,
    /// What each name brought in by `use` stands for.
    aliases: BTreeMap<String, Path>,
    globs: Vec<Path>,
    /// The paths of private `use` items, and every path in the code.
    mentions: BTreeSet<Path>,
}

/// A module, or an item that is defined in it.
struct Target {
    module: Path,
    item: Option<String>,
}

#[derive(Default)]
pub struct Crate {
    modules: BTreeMap<Path, Module>,
}

impl Crate {
    /// Takes each file's path within `src/`, and its text.
    pub fn parse<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut parsed = Crate::default();
        for (file, text) in files {
            let mut path: Path =
                file.trim_end_matches(".rs").split('/').map(String::from).collect();
            path.pop_if(|last| last == "mod" || last == "lib");
            let syntax = syn::parse_file(text).unwrap_or_else(|error| panic!("{file}: {error}"));
            parsed.add(path, Module { file: file.into(), ..Module::default() }, &syntax.items);
        }
        parsed
    }

    fn add(&mut self, path: Path, mut module: Module, items: &[Item]) {
        for item in items {
            if let Item::Mod(syn::ItemMod { ident, content: Some((_, items)), .. }) = item {
                let is_test = module.is_test || ident == "tests";
                let inner = Module { file: module.file.clone(), is_test, ..Module::default() };
                self.add(joined(&path, ident), inner, items);
            } else {
                module.defined.extend(defined_name(item).map(ToString::to_string));
                module.visit_item(item);
            }
        }
        self.modules.insert(path, module);
    }

    pub fn imports(&self) -> Imports {
        let mut imports = Imports::new();
        for (path, module) in self.modules.iter().filter(|(_, module)| !module.is_test) {
            let taken = imports.entry(module.file.clone()).or_default();
            for target in module.mentions.iter().filter_map(|name| self.resolve(path, name, 0)) {
                let file = &self.modules[&target.module].file;
                if let Some(item) = target.item.filter(|_| *file != module.file) {
                    taken.entry(file.clone()).or_default().insert(item);
                }
            }
        }
        imports
    }

    /// Each file with each top-level module that it names, in re-exports and inline tests too.
    pub fn top_level_modules_named(&self) -> BTreeSet<(&str, String)> {
        let mut named = BTreeSet::new();
        for (path, module) in &self.modules {
            for written in
                module.mentions.iter().chain(module.aliases.values()).chain(&module.globs)
            {
                let (start, rest) = leading_keywords(path, written);
                if let Some(top) = start.iter().chain(rest).next() {
                    named.insert((module.file.as_str(), top.clone()));
                }
            }
        }
        named
    }

    /// Where a path that is written in a module leads, unless that is outside the crate or local.
    fn resolve(&self, from: &Path, written: &[String], depth: usize) -> Option<Target> {
        let (start, names) = leading_keywords(from, written);
        let mut target = Target { module: start, item: None };
        for (index, name) in names.iter().enumerate() {
            let is_last = index + 1 == names.len();
            target = match self.look_up(&target.module, name, is_last, depth) {
                Some(found) => found,
                // A path into a module of ours, to a name that it does not show, is to a macro's work.
                None if (index > 0 || names.len() < written.len())
                    && !self.modules.get(&target.module)?.aliases.contains_key(name) =>
                {
                    Target { item: Some(name.clone()), ..target }
                }
                None => return None,
            };
            if target.item.is_some() {
                break;
            }
        }
        Some(target)
    }

    fn look_up(&self, path: &Path, name: &str, is_last: bool, depth: usize) -> Option<Target> {
        let module = self.modules.get(path).filter(|_| depth < LONGEST_CHAIN)?;
        let child = joined(path, name);
        let child =
            self.modules.contains_key(&child).then_some(Target { module: child, item: None });
        // A function may share its name with a module, and only the module can lead further.
        if child.is_some() && !is_last {
            return child;
        }
        if module.defined.contains(name) {
            return Some(Target { module: path.clone(), item: Some(name.into()) });
        }
        if let Some(original) = module.aliases.get(name) {
            return self.resolve(path, original, depth + 1);
        }
        let through_glob = |glob: &Path| {
            let source =
                self.resolve(path, glob, depth + 1).filter(|found| found.item.is_none())?;
            self.look_up(&source.module, name, is_last, depth + 1)
        };
        child.or_else(|| module.globs.iter().find_map(through_glob))
    }
}

/// The module to which a path's `crate`, `self` and `super` lead, and the rest of the path.
fn leading_keywords<'a>(from: &Path, mut written: &'a [String]) -> (Path, &'a [String]) {
    let mut start = from.clone();
    while let [first, rest @ ..] = written {
        match first.as_str() {
            "crate" => start.clear(),
            "super" => start.truncate(start.len().saturating_sub(1)),
            "self" => {}
            _ => break,
        }
        written = rest;
    }
    (start, written)
}

fn joined(path: &[String], name: impl ToString) -> Path {
    [path, &[name.to_string()]].concat()
}

fn defined_name(item: &Item) -> Option<&syn::Ident> {
    match item {
        Item::Const(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        Item::Macro(item) => item.ident.as_ref(),
        Item::Static(item) => Some(&item.ident),
        Item::Struct(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        Item::Union(item) => Some(&item.ident),
        _ => None,
    }
}

impl Module {
    fn add_use(&mut self, prefix: &[String], tree: &UseTree, is_private: bool) {
        let (original, rename) = match tree {
            UseTree::Path(path) => {
                return self.add_use(&joined(prefix, &path.ident), &path.tree, is_private);
            }
            UseTree::Group(group) => {
                return group.items.iter().for_each(|tree| self.add_use(prefix, tree, is_private));
            }
            UseTree::Glob(_) => return self.globs.push(prefix.to_vec()),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        let path = if original == "self" { prefix.to_vec() } else { joined(prefix, original) };
        if is_private {
            self.mentions.insert(path.clone());
        }
        self.aliases.insert(rename.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }

    /// A macro's arguments have no syntax tree, so paths are picked out of its tokens.
    fn add_paths_among(&mut self, mut cursor: Cursor) {
        let mut follows_dot = false;
        while let Some((_, next)) = cursor.token_tree() {
            if let Some((inside, ..)) = cursor.any_group() {
                self.add_paths_among(inside);
            }
            let is_dot = cursor.punct().is_some_and(|(sign, _)| sign.as_char() == '.');
            cursor = match leading_path(cursor) {
                // After a dot, a lone name is a method or a field.
                Some((path, rest)) if !follows_dot || path.len() > 1 => {
                    self.mentions.insert(path);
                    rest
                }
                _ => next,
            };
            follows_dot = is_dot;
        }
    }
}

/// The path that these tokens start with, and the tokens after it.
fn leading_path(cursor: Cursor) -> Option<(Path, Cursor)> {
    fn after_colon(cursor: Cursor) -> Option<Cursor> {
        cursor.punct().filter(|(sign, _)| sign.as_char() == ':').map(|(_, rest)| rest)
    }
    let (name, rest) = cursor.ident()?;
    let tail = after_colon(rest).and_then(after_colon).and_then(leading_path);
    let (tail, rest) = tail.unwrap_or((Path::new(), rest));
    Some(([vec![name.to_string()], tail].concat(), rest))
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree, matches!(item.vis, syn::Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.mentions.insert(path.segments.iter().map(|part| part.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_paths_among(TokenBuffer::new2(call.tokens.clone()).begin());
    }

    /// The name in `#[test]` or `#[error(..)]` is not an item of the crate.
    fn visit_attribute(&mut self, _: &syn::Attribute) {}
}

/// The largest sets of files in which each imports every other, directly or through the rest.
pub fn circles(imports: &Imports) -> BTreeSet<BTreeSet<&str>> {
    let reached: BTreeMap<&str, BTreeSet<&str>> =
        imports.keys().map(|file| (file.as_str(), reached_from(imports, file))).collect();
    let circle_of = |file: &str| -> BTreeSet<&str> {
        reached[file].iter().copied().filter(|other| reached[other].contains(file)).collect()
    };
    reached.keys().map(|file| circle_of(file)).filter(|circle| !circle.is_empty()).collect()
}

fn reached_from<'a>(imports: &'a Imports, start: &'a str) -> BTreeSet<&'a str> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![start]);
    while let Some(file) = pending.pop() {
        let imported = imports[file].keys().map(String::as_str);
        pending.extend(imported.filter(|&next| reached.insert(next)));
    }
    reached
}
