//! The texts of the modules and views that have a name: the user's, and the library's, which are outlined on demand.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::library::{LibraryFile, PRELUDE, loaded_by};
use crate::syntax::outline::{self, Item, ModuleKind};
use crate::syntax::{Name, Reader, Source};

/// Their modules are found even without a `load`.
const OPTIONAL_FILES: [&str; 9] =
    ["model-checker", "machine-int", "term-order", "linear", "smt", "file", "process", "time", "metaInterpreter"];

enum Text<T> {
    Library(&'static str),
    Entered(Arc<T>),
}

/// Modules and views have a shelf each, since one name can be on both.
pub struct Shelf<T> {
    /// With the position at which each name first came.
    texts: FxHashMap<Name, (usize, Text<T>)>,
}

impl<T> Shelf<T> {
    /// Whether this replaces another text.
    fn put(&mut self, name: Name, text: Text<T>) -> bool {
        let position = self.position(&name).unwrap_or(self.texts.len());
        match (self.texts.insert(name.clone(), (position, text)), &self.texts[&name].1) {
            (Some((_, Text::Library(old))), Text::Library(new)) => old != *new,
            (old, _) => old.is_some(),
        }
    }

    pub fn enter(&mut self, name: Name, text: T) -> bool {
        self.put(name, Text::Entered(Arc::new(text)))
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.texts.get(name).map(|(position, _)| *position)
    }

    /// In the order in which they first came.
    pub fn names(&self) -> Vec<Name> {
        let mut names: Vec<_> = self.texts.iter().map(|(name, (position, _))| (position, name)).collect();
        names.sort();
        names.into_iter().map(|(_, name)| name.clone()).collect()
    }

    fn outline(&self, name: &str, is_view: bool, select: fn(Item) -> Option<T>) -> Option<Arc<T>> {
        let text = match self.texts.get(name) {
            Some((_, Text::Entered(outline))) => return Some(outline.clone()),
            Some((_, Text::Library(text))) => *text,
            None => {
                let files = OPTIONAL_FILES.into_iter().filter_map(loaded_by).flatten();
                files.flat_map(scan).find(|entry| entry.name == name && entry.is_view == is_view)?.text
            }
        };
        Reader::new(Source::new(format!("<library {name}>"), text)).find_map(select).map(Arc::new)
    }
}

pub struct Catalog {
    pub modules: Shelf<outline::Module>,
    pub views: Shelf<outline::View>,
}

impl Catalog {
    pub fn new() -> Self {
        let mut catalog =
            Self { modules: Shelf { texts: FxHashMap::default() }, views: Shelf { texts: FxHashMap::default() } };
        catalog.load(PRELUDE);
        catalog
    }

    /// Returns the names that had another text, and the last module.
    pub fn load(&mut self, files: &[LibraryFile]) -> (Vec<Name>, Option<Name>) {
        let (mut replaced, mut last) = (Vec::new(), None);
        for Entry { name, is_view, text } in files.iter().flat_map(scan) {
            let name = Name::from(name);
            let replaces = if is_view {
                self.views.put(name.clone(), Text::Library(text))
            } else {
                last = Some(name.clone());
                self.modules.put(name.clone(), Text::Library(text))
            };
            replaced.extend(replaces.then_some(name));
        }
        (replaced, last)
    }

    pub fn module(&self, name: &str) -> Option<Arc<outline::Module>> {
        self.modules.outline(name, false, |item| if let Item::Module(module) = item { Some(module) } else { None })
    }

    pub fn view(&self, name: &str) -> Option<Arc<outline::View>> {
        self.views.outline(name, true, |item| if let Item::View(view) = item { Some(view) } else { None })
    }
}

struct Entry {
    name: &'static str,
    is_view: bool,
    text: &'static str,
}

/// Relies on the library's layout: the opening and the closing keyword of each unit are in column 0.
fn scan(file: &LibraryFile) -> Vec<Entry> {
    let (mut entries, mut open, mut offset) = (Vec::new(), None, 0);
    for line in file.text.split_inclusive('\n') {
        offset += line.len();
        if line.starts_with(' ') {
            continue;
        }
        let mut words = line.split([' ', '{', '\n']);
        let keyword = words.next().unwrap_or_default();
        if keyword == "view" || ModuleKind::ALL.iter().any(|kind| kind.keywords().0 == keyword) {
            open = words.next().map(|name| (name, keyword == "view", offset - line.len()));
        }
        if keyword.starts_with("end")
            && let Some((name, is_view, start)) = open.take()
        {
            entries.push(Entry { name, is_view, text: &file.text[start..offset] });
        }
    }
    entries
}
