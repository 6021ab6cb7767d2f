//! An input as an index into its text, which can be edited without copying it.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::{HashMap, VecDeque, vec_deque};
use std::iter::successors;
use std::ops::Range;

/// A value's place in the index. That of a member's key is one less.
pub(super) type Id = u32;
pub(super) type Names = &'static [&'static str];

pub(super) const ROOT: Id = 0;
/// The work of reading one node. The unit is that of moving a child, or eight bytes of a string.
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
    /// A parameter or a decoded key, which is a number or a string as the type asks.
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
    /// It is, or is within, a struct that buffers some of its members.
    Flattening,
    /// Its children are told apart by their places.
    Positional,
    /// It is an enum with a member that holds the variant's data.
    Wrapper,
    /// It, or something in it, is no longer what the client sent.
    Mended,
    /// It is the root, and only the start of what was sent.
    Cut,
    /// It has been put after its siblings.
    Moved,
    /// Its children are in `Document::edits`.
    Edited,
    /// The type has come to it.
    Reached,
    /// The type has ignored it, which takes no work.
    Skipped,
    /// The type has taken its text.
    Taken,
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
    /// How often its type has read it to the end.
    pub(super) readings: Cell<u16>,
    marks: Cell<u16>,
    /// Counts from 1 in `Document::structs`.
    fields: Cell<u16>,
}

pub(crate) struct Document<'a> {
    pub(super) dialect: Dialect,
    nodes: Vec<Node>,
    text: Cow<'a, str>,
    /// Their ids go on from the end of `nodes`, which is too large to be moved for them.
    made_up_nodes: Vec<Node>,
    /// Its offsets go on from the end of `text`.
    made_up: String,
    /// Where the text that was sent ends, with its decoded keys.
    sent_length: usize,
    edits: HashMap<Id, VecDeque<Id>>,
    structs: RefCell<Vec<Names>>,
}

impl Node {
    pub(super) fn new(id: Id, shape: Shape, bytes: Range<u32>, parent: Id, place: u32) -> Self {
        let (readings, marks, fields) = Default::default();
        Self { shape, bytes, parent, after: id + 1, place, readings, marks, fields }
    }
}

impl<'a> Document<'a> {
    pub(super) fn new(dialect: Dialect, text: Cow<'a, str>, nodes: Vec<Node>) -> Self {
        let (made_up_nodes, made_up, edits, structs) = Default::default();
        Self {
            dialect,
            nodes,
            sent_length: text.len(),
            text,
            made_up_nodes,
            made_up,
            edits,
            structs,
        }
    }

    pub(super) fn node(&self, id: Id) -> &Node {
        let id = id as usize;
        self.nodes.get(id).unwrap_or_else(|| &self.made_up_nodes[id - self.nodes.len()])
    }

    pub(super) fn node_mut(&mut self, id: Id) -> &mut Node {
        let (id, sent) = (id as usize, self.nodes.len());
        self.nodes.get_mut(id).unwrap_or_else(|| &mut self.made_up_nodes[id - sent])
    }

    pub(super) fn shape(&self, id: Id) -> Shape {
        self.node(id).shape
    }

    pub(super) fn is_container(&self, id: Id) -> bool {
        matches!(self.shape(id), Shape::List | Shape::Object)
    }

    pub(super) fn is_sent(&self, id: Id) -> bool {
        (id as usize) < self.nodes.len()
    }

    /// False also while a node that was sent shows another value.
    pub(super) fn has_sent_text(&self, id: Id) -> bool {
        self.is_sent(id) && self.node(id).bytes.end as usize <= self.sent_length
    }

    /// A key is looked at many times, so it is decoded once.
    pub(super) fn decode_key(&mut self, key: Id) {
        if let Some(decoded) = self.text(key).map(Cow::into_owned) {
            self.set_value(key, Shape::Text, &decoded);
            self.sent_length += decoded.len();
        }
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
    pub(super) fn raw(&self, id: Id) -> &str {
        let Range { start, end } = self.node(id).bytes;
        let (start, end, sent) = (start as usize, end as usize, self.text.len());
        if end <= sent { &self.text[start..end] } else { &self.made_up[start - sent..end - sent] }
    }

    /// `None` for an escape that is half a character.
    pub(super) fn text(&self, id: Id) -> Option<Cow<'_, str>> {
        let raw = self.raw(id);
        match self.shape(id) {
            Shape::String => Some(raw[1..raw.len() - 1].into()),
            Shape::EscapedString => serde_json::from_str(raw).ok().map(Cow::Owned),
            _ => Some(raw.into()),
        }
    }

    /// `None` unless the node is a member of an object.
    pub(super) fn key(&self, id: Id) -> Option<&str> {
        (self.shape(self.parent(id)?) == Shape::Object).then(|| match self.raw(id - 1) {
            decoded if self.shape(id - 1) == Shape::Text => decoded,
            quoted => &quoted[1..quoted.len() - 1],
        })
    }

    /// The work of reading all of it, as it was sent.
    pub(super) fn weight(&self, id: Id) -> usize {
        let node = self.node(id);
        (node.after - id) as usize * NODE_WORK + node.bytes.len() / 8
    }

    /// Those that are shown now.
    pub(super) fn children(&self, id: Id) -> ChildIds<'_> {
        let edited = self.has(id, Mark::Edited).then(|| self.edits.get(&id)).flatten();
        let sent = ChildIds::Sent { document: self, parent: id, next: id + 1 };
        edited.map_or(sent, |edited| ChildIds::Edited(edited.iter()))
    }

    /// The children to show, for a passing change.
    pub(super) fn shown(&mut self, id: Id) -> &mut VecDeque<Id> {
        let first_time = if self.has(id, Mark::Edited) { None } else { Some(self.children(id)) };
        let children = first_time.map(Iterator::collect).unwrap_or_default();
        self.mark(id, Mark::Edited);
        self.edits.entry(id).or_insert(children)
    }

    pub(super) fn move_last(&mut self, id: Id) {
        self.mark(id, Mark::Moved);
        let siblings = self.shown(self.node(id).parent);
        siblings.retain(|sibling| *sibling != id);
        siblings.push_back(id);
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
            let id = self.next_id();
            self.made_up_nodes.push(Node::new(id, shape, 0..0, parent, 0));
            self.set_value(id, shape, text);
        }
        self.next_id() - 1
    }

    fn next_id(&self) -> Id {
        (self.nodes.len() + self.made_up_nodes.len()) as Id
    }

    /// Makes up a node with the same key as `id`, if that has one.
    pub(super) fn make_up_beside(&mut self, id: Id, shape: Shape) -> Id {
        let parent = self.node(id).parent;
        if self.shape(parent) == Shape::Object {
            self.made_up_nodes.push(self.node(id - 1).clone());
        }
        self.make_up(parent, None, shape)
    }

    pub(super) fn set_value(&mut self, id: Id, shape: Shape, text: &str) {
        let start = (self.text.len() + self.made_up.len()) as u32;
        self.made_up.push_str(text);
        let node = self.node_mut(id);
        (node.shape, node.bytes) = (shape, start..start + text.len() as u32);
    }

    pub(super) fn has(&self, id: Id, mark: Mark) -> bool {
        self.node(id).marks.get() & (1 << mark as u8) != 0
    }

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

pub(super) enum ChildIds<'d> {
    Sent { document: &'d Document<'d>, parent: Id, next: Id },
    Edited(vec_deque::Iter<'d, Id>),
}

impl Iterator for ChildIds<'_> {
    type Item = Id;

    fn next(&mut self) -> Option<Id> {
        match self {
            Self::Edited(edited) => edited.next().copied(),
            Self::Sent { document, parent, next } => {
                let parent = Some(document.node(*parent)).filter(|it| *next < it.after)?;
                let child = *next + Id::from(parent.shape == Shape::Object);
                *next = document.node(child).after;
                Some(child)
            }
        }
    }
}
