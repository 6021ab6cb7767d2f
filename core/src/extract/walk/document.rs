//! An input as an index into its text, which can be edited without copying it.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::iter::successors;
use std::ops::Range;

/// A value's place in the index. That of a member's key is one less.
pub(super) type Id = u32;
pub(super) type Names = &'static [&'static str];

pub(super) const ROOT: Id = 0;
/// The work of reading one node, in the unit of all budgets, which is eight bytes of a string.
pub(super) const NODE_WORK: usize = 16;

/// Whose rules a parameter's text is read by.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    Json,
    Form,
    #[cfg(feature = "axum")]
    AxumPath,
    ActixPath,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    Null,
    Boolean,
    Number,
    String,
    EscapedString,
    /// A parameter, which is a number or a string as the type asks.
    Text,
    List,
    Object,
    /// Bytes that next to no type takes, and that no input holds.
    Poison,
}

/// What has been learnt about a node.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    /// Its type has taken it, as it is shown now.
    Passed,
    /// It was read with no type in mind, so one may be applied later, out of our sight.
    Buffered,
    /// All its children have one type, and any of them can be left out.
    Uniform,
    /// Its children are told apart by their places.
    Positional,
    /// It is an enum with a member that holds the variant's data.
    Wrapper,
    /// It, or something in it, is no longer what the client sent.
    Mended,
    /// It has been put after its siblings.
    Moved,
    /// Its children are in `Document::edits`.
    Edited,
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) shape: Shape,
    pub(super) bytes: Range<u32>,
    pub(super) parent: Id,
    /// The first node after its descendants.
    pub(super) after: Id,
    /// Among its siblings.
    pub(super) place: u32,
    marks: Cell<u8>,
    /// Counts from 1 in `Document::structs`.
    fields: Cell<u16>,
}

pub(crate) struct Document<'a> {
    pub(super) dialect: Dialect,
    pub(super) nodes: Vec<Node>,
    text: Cow<'a, str>,
    /// The text of the nodes that we made up, whose offsets go on from the end of `text`.
    made_up: String,
    sent_nodes: usize,
    edits: BTreeMap<Id, VecDeque<Id>>,
    structs: RefCell<Vec<Names>>,
}

impl Node {
    pub(super) fn new(id: Id, shape: Shape, bytes: Range<u32>, parent: Id, place: u32) -> Self {
        let (marks, fields) = Default::default();
        Self { shape, bytes, parent, after: id + 1, place, marks, fields }
    }
}

impl<'a> Document<'a> {
    pub(super) fn new(dialect: Dialect, text: Cow<'a, str>, nodes: Vec<Node>) -> Self {
        let (made_up, edits, structs) = Default::default();
        Self { dialect, sent_nodes: nodes.len(), nodes, text, made_up, edits, structs }
    }

    #[inline]
    pub(super) fn node(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }

    #[inline]
    pub(super) fn shape(&self, id: Id) -> Shape {
        self.node(id).shape
    }

    #[inline]
    pub(super) fn is_container(&self, id: Id) -> bool {
        matches!(self.shape(id), Shape::List | Shape::Object)
    }

    pub(super) fn is_sent(&self, id: Id) -> bool {
        (id as usize) < self.sent_nodes
    }

    pub(super) fn parent(&self, id: Id) -> Option<Id> {
        (id != ROOT).then(|| self.node(id).parent)
    }

    /// From the node itself to the root.
    pub(super) fn ancestors(&self, id: Id) -> impl Iterator<Item = Id> {
        successors(Some(id), |id| self.parent(*id))
    }

    pub(super) fn contains(&self, outer: Id, inner: Id) -> bool {
        self.ancestors(inner).any(|id| id == outer)
    }

    /// As it was written, with any quotes and escapes.
    #[inline]
    pub(super) fn raw(&self, id: Id) -> &str {
        let Range { start, end } = self.node(id).bytes;
        let (start, end, sent) = (start as usize, end as usize, self.text.len());
        if end <= sent { &self.text[start..end] } else { &self.made_up[start - sent..end - sent] }
    }

    /// `None` for an escape that is half a character.
    #[inline]
    pub(super) fn text(&self, id: Id) -> Option<Cow<'_, str>> {
        let raw = self.raw(id);
        match self.shape(id) {
            Shape::String => Some(raw[1..raw.len() - 1].into()),
            Shape::EscapedString => serde_json::from_str(raw).ok().map(Cow::Owned),
            _ => Some(raw.into()),
        }
    }

    /// `None` unless the node is a member of an object.
    pub(super) fn key(&self, id: Id) -> Option<Cow<'_, str>> {
        let is_member = self.shape(self.parent(id)?) == Shape::Object;
        is_member.then(|| self.text(id - 1).unwrap_or(self.raw(id - 1).trim_matches('"').into()))
    }

    /// The work of reading all of it, as it was sent.
    pub(super) fn weight(&self, id: Id) -> usize {
        let node = self.node(id);
        (node.after - id) as usize * NODE_WORK + node.bytes.len() / 8
    }

    /// Those that are shown now.
    #[inline]
    pub(super) fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        let edited = self.has(id, Mark::Edited).then(|| self.edits.get(&id)).flatten();
        let mut edited = edited.map(VecDeque::iter);
        let (mut next, end) = (id + 1, self.node(id).after);
        let key = Id::from(self.shape(id) == Shape::Object);
        std::iter::from_fn(move || match &mut edited {
            Some(edited) => edited.next().copied(),
            None if next < end => {
                let child = next + key;
                next = self.node(child).after;
                Some(child)
            }
            None => None,
        })
    }

    /// The children to show, for a passing change.
    pub(super) fn shown(&mut self, id: Id) -> &mut VecDeque<Id> {
        let first_time = if self.has(id, Mark::Edited) { None } else { Some(self.children(id)) };
        let children = first_time.map(Iterator::collect).unwrap_or_default();
        self.mark(id, Mark::Edited);
        self.edits.entry(id).or_insert(children)
    }

    /// The children to show, for a change after which they must be read again.
    pub(super) fn edit(&mut self, id: Id) -> &mut VecDeque<Id> {
        for id in self.ancestors(id) {
            self.node(id).marks.update(|marks| marks & !(1 << Mark::Passed as u8));
        }
        self.shown(id)
    }

    /// [`edit`](Self::edit), for a change that is never undone.
    pub(super) fn mend(&mut self, id: Id) -> &mut VecDeque<Id> {
        self.ancestors(id).for_each(|id| self.mark(id, Mark::Mended));
        self.edit(id)
    }

    /// Makes up a node, which its parent does not show yet.
    pub(super) fn make_up(&mut self, parent: Id, key: Option<&str>, shape: Shape) -> Id {
        for (shape, text) in key.map(|key| (Shape::Text, key)).into_iter().chain([(shape, "")]) {
            let id = self.nodes.len() as Id;
            self.nodes.push(Node::new(id, shape, 0..0, parent, 0));
            self.set_value(id, shape, text);
        }
        self.nodes.len() as Id - 1
    }

    /// Makes up a node with the same key as `id`, if that has one.
    pub(super) fn make_up_beside(&mut self, id: Id, shape: Shape) -> Id {
        let parent = self.node(id).parent;
        if self.shape(parent) == Shape::Object {
            self.nodes.push(self.node(id - 1).clone());
        }
        self.make_up(parent, None, shape)
    }

    pub(super) fn set_value(&mut self, id: Id, shape: Shape, text: &str) {
        let start = (self.text.len() + self.made_up.len()) as u32;
        self.made_up.push_str(text);
        let node = &mut self.nodes[id as usize];
        (node.shape, node.bytes) = (shape, start..start + text.len() as u32);
    }

    #[inline]
    pub(super) fn has(&self, id: Id, mark: Mark) -> bool {
        self.node(id).marks.get() & (1 << mark as u8) != 0
    }

    #[inline]
    pub(super) fn mark(&self, id: Id, mark: Mark) {
        self.node(id).marks.update(|marks| marks | (1 << mark as u8));
    }

    /// The wire names of the struct that has read it, unless serde buffered it or flattens into it.
    pub(super) fn fields(&self, id: Id) -> Option<Names> {
        let index = self.node(id).fields.get().checked_sub(1)?;
        self.structs.borrow().get(usize::from(index)).copied()
    }

    pub(super) fn note_fields(&self, id: Id, fields: Names) {
        let mut structs = self.structs.borrow_mut();
        let known = structs.iter().position(|known| std::ptr::eq(*known, fields));
        let index = known.unwrap_or_else(|| {
            structs.push(fields);
            structs.len() - 1
        });
        self.node(id).fields.set(u16::try_from(index + 1).unwrap_or(0));
    }
}
