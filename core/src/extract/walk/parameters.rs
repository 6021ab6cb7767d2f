//! Indexes the parameters of a route, a query or a form.

use super::document::{Dialect, Document, Id, Mark, Node, ROOT, Shape};
use super::scan::LONGEST;

/// A byte that is not UTF-8 is read as three. Past this many more, the rest is left out.
const SPARE_BYTES: usize = 4096;

/// An object of decoded parameters, in no more room than it is given.
pub(crate) struct Parameters {
    text: String,
    nodes: Vec<Node>,
    count: u32,
    is_full: bool,
}

impl<'a> Document<'a> {
    /// Gives `None` if they are too long.
    pub(crate) fn of_pairs<'p>(
        dialect: Dialect,
        pairs: impl IntoIterator<Item = (&'p str, impl AsRef<str>)>,
    ) -> Option<Self> {
        let pairs = Vec::from_iter(pairs);
        let bytes = pairs.iter().map(|(key, value)| key.len() + value.as_ref().len()).sum();
        let mut parameters = Parameters::with_room(pairs.len(), bytes);
        pairs.iter().for_each(|(key, value)| parameters.add(key, Some(value.as_ref())));
        parameters.into_document(dialect, false)
    }
}

impl Parameters {
    pub(crate) fn with_room(pairs: usize, bytes: usize) -> Self {
        // A list takes a third node.
        let mut nodes = Vec::with_capacity(2 * pairs + 1 + pairs.min(64));
        nodes.push(Node::new(ROOT, Shape::Object, 0..0, ROOT, 0));
        let text = String::with_capacity(bytes + SPARE_BYTES.min(2 * bytes));
        Self { text, nodes, count: 0, is_full: false }
    }

    /// `None` is a blank that the type takes for no value.
    pub(crate) fn add(&mut self, key: &str, value: Option<&str>) {
        if self.has_room(key.len() + value.map_or(0, str::len)) {
            self.push(Some(key), ROOT, self.count);
            self.push(value, ROOT, self.count);
            self.count += 1;
        }
    }

    pub(crate) fn add_list(
        &mut self,
        key: &str,
        values: impl Iterator<Item = Option<impl AsRef<str>>>,
    ) {
        self.add(key, None);
        if self.is_full {
            return;
        }
        let list = self.nodes.len() as Id - 1;
        for (place, value) in (0..).zip(values) {
            let value = value.as_ref().map(AsRef::as_ref);
            if self.has_room(value.map_or(0, str::len)) {
                self.push(value, list, place);
            }
        }
        self.close(list, Shape::List);
    }

    /// It `is_cut` if more was sent than was added. Gives `None` if it is too long.
    pub(crate) fn into_document(
        mut self,
        dialect: Dialect,
        is_cut: bool,
    ) -> Option<Document<'static>> {
        self.close(ROOT, Shape::Object);
        let fits = self.text.len().max(self.nodes.len()) < LONGEST;
        let document = fits.then(|| Document::new(dialect, self.text.into(), self.nodes))?;
        if is_cut || self.is_full {
            document.mark(ROOT, Mark::Cut);
            let lists = document.children(ROOT).filter(|id| document.is_container(*id));
            lists.chain([ROOT]).for_each(|id| document.mark(id, Mark::Mended));
        }
        Some(document)
    }

    fn has_room(&mut self, bytes: usize) -> bool {
        self.is_full |= self.text.len() + bytes > self.text.capacity();
        !self.is_full
    }

    fn push(&mut self, text: Option<&str>, parent: Id, place: u32) {
        let (id, start) = (self.nodes.len() as Id, self.text.len() as u32);
        self.text.extend(text);
        let shape = if text.is_some() { Shape::Text } else { Shape::Null };
        self.nodes.push(Node::new(id, shape, start..self.text.len() as u32, parent, place));
    }

    fn close(&mut self, id: Id, shape: Shape) {
        let (after, end) = (self.nodes.len() as Id, self.text.len() as u32);
        let node = &mut self.nodes[id as usize];
        (node.shape, node.after, node.bytes.end) = (shape, after, end);
    }
}
