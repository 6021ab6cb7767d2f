//! Shows a document to a type as serde_json or the framework would, and notes what the type does.

mod requests;

use std::cell::Cell;

use serde::de::value::SeqDeserializer;
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Unexpected, Visitor};

use super::document::{Dialect, Document, Id, Mark, NODE_WORK, ROOT, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, POISON, Reason};
use super::text::Text;

/// serde_json's limit.
pub(super) const DEEPEST: u32 = 127;

/// What the readers of one reading share.
pub(super) struct Reading<'a> {
    pub(super) document: &'a Document<'a>,
    pub(super) work: Cell<usize>,
    /// The reading is broken off beyond this.
    pub(super) most_work: usize,
    /// A probe shows things that are not so, and must leave no marks.
    pub(super) is_probe: bool,
    /// For a panic, which cannot say where it arose.
    pub(super) current: Cell<Id>,
}

#[derive(Clone, Copy)]
pub(super) struct Reader<'de> {
    reading: &'de Reading<'de>,
    document: &'de Document<'de>,
    id: Id,
    depth: u32,
}

/// The children of a list or an object.
struct Children<'de, I> {
    parent: Reader<'de>,
    rest: I,
    /// A member whose key has been read, and whose value has not.
    member: Option<Id>,
    count: usize,
    is_typed: bool,
}

impl<'de> Reader<'de> {
    pub(super) fn of_root(reading: &'de Reading<'de>) -> Self {
        Self { reading, document: reading.document, id: ROOT, depth: 0 }
    }

    #[inline]
    fn shape(self) -> Shape {
        self.document.shape(self.id)
    }

    #[inline]
    fn mark(self, mark: Mark) {
        if !self.reading.is_probe {
            self.document.mark(self.id, mark);
        }
    }

    #[inline]
    fn child(self, id: Id) -> Result<Self, Fault> {
        let bytes =
            if self.document.is_container(id) { 0 } else { self.document.node(id).bytes.len() };
        self.reading.work.update(|work| work + NODE_WORK + bytes / 8);
        if self.reading.work.get() > self.reading.most_work {
            return Err(Fault::new(Reason::Custom));
        }
        Ok(Self { id, depth: self.depth + 1, ..self })
    }

    fn children(self, is_typed: bool) -> Result<Children<'de, impl Iterator<Item = Id>>, Fault> {
        if self.depth >= DEEPEST {
            return Err(Fault::new(Reason::TooDeep));
        }
        let rest = self.document.children(self.id);
        Ok(Children { parent: self, rest, member: None, count: 0, is_typed })
    }

    #[inline]
    fn text(self) -> Result<Text<'de>, Fault> {
        let text = self.document.text(self.id).ok_or_else(|| Fault::new(Reason::Custom))?;
        Ok(Text(text, self.document.dialect))
    }

    #[inline]
    fn is_parameters(self) -> bool {
        self.id == ROOT && self.document.dialect != Dialect::Json && self.shape() == Shape::Object
    }

    #[inline]
    fn is_path(self) -> bool {
        self.is_parameters() && self.document.dialect != Dialect::Form
    }

    /// Runs `read` on the value, which for a path is its only parameter.
    fn scalar<T>(self, read: impl FnOnce(Self) -> Result<T, Fault>) -> Result<T, Fault> {
        let mut parameters = self.document.children(ROOT);
        let reader = match self.is_path().then(|| (parameters.next(), parameters.next())) {
            None => self,
            Some((Some(only), None)) => self.child(only)?,
            Some(_) => return Err(Fault::new(Reason::Misfit)),
        };
        read(reader).map_err(|fault| if reader.id == self.id { fault } else { fault.at(reader.id) })
    }

    /// Unlike `deserialize_any`, this refuses other shapes even where the visitor would take them.
    fn only<V: Visitor<'de>>(self, shapes: &[Shape], visitor: V) -> Result<V::Value, Fault> {
        let seen = match self.shape() {
            shape if shapes.contains(&shape) || self.is_parameters() => {
                return self.visit(true, visitor);
            }
            Shape::Poison => Unexpected::Bytes(POISON),
            Shape::List => Unexpected::Seq,
            Shape::Object => Unexpected::Map,
            _ => Unexpected::Str(self.document.raw(self.id)),
        };
        Err(Fault::invalid_type(seen, &visitor))
    }

    fn visit<V: Visitor<'de>>(self, is_typed: bool, visitor: V) -> Result<V::Value, Fault> {
        let raw = || self.document.raw(self.id);
        match self.shape() {
            Shape::Null => visitor.visit_unit(),
            Shape::Boolean => visitor.visit_bool(raw() == "true"),
            Shape::Number => match raw() {
                raw if let Ok(number) = raw.parse() => visitor.visit_u64(number),
                raw if let Ok(number @ ..0) = raw.parse() => visitor.visit_i64(number),
                raw if let Ok(number) = serde_json::from_str(raw) => visitor.visit_f64(number),
                _ if is_typed => Err(match Expectation::of(&visitor) {
                    integer @ Expectation::Integer { .. } => Fault::new(Reason::Type(integer)),
                    _ => Fault::new(Reason::TooLarge),
                }),
                _ => Err(Fault::new(Reason::TooLarge)),
            },
            Shape::String | Shape::EscapedString => self.text()?.deserialize_str(visitor),
            Shape::Text => self.text()?.deserialize_any(visitor),
            Shape::Poison => visitor.visit_bytes(POISON),
            Shape::List => self.visit_list(is_typed, visitor),
            Shape::Object => {
                let mut members = self.children(is_typed)?;
                visitor.visit_map(&mut members).map_err(|fault| match members.member {
                    Some(member) => fault.at_key(member),
                    None => fault,
                })
            }
        }
    }

    fn visit_list<V: Visitor<'de>>(self, is_typed: bool, visitor: V) -> Result<V::Value, Fault> {
        let mut elements = self.children(is_typed)?;
        let value = visitor.visit_seq(&mut elements)?;
        if elements.rest.next().is_some() && !self.is_parameters() {
            return Err(Fault::new(Reason::Length(Expectation::Tuple(Some(elements.count)))));
        }
        Ok(value)
    }

    fn list<V: Visitor<'de>>(self, length: Option<usize>, visitor: V) -> Result<V::Value, Fault> {
        if self.is_parameters() {
            if length.is_some_and(|length| self.document.children(ROOT).count() < length) {
                return Err(Fault::new(Reason::Misfit));
            }
            self.mark(Mark::Positional);
            self.visit_list(true, visitor)
        } else if self.shape() != Shape::Text {
            self.only(&[Shape::List], visitor)
        } else if self.document.has(ROOT, Mark::Positional)
            && self.document.dialect != Dialect::ActixPath
        {
            // A list of parameters may be read as pairs of a name and a value.
            let pair = [Self { id: self.id - 1, ..self }.text()?, self.text()?];
            SeqDeserializer::new(pair.into_iter()).deserialize_any(visitor)
        } else {
            self.text()?.deserialize_seq(visitor)
        }
    }

    fn note_if_uniform<V: Visitor<'de>>(self, visitor: &V) {
        // Putting the question costs more than reading a small collection.
        let is_worth_it = self.document.node(self.id).after - self.id > 16;
        if is_worth_it
            && !self.document.has(self.id, Mark::Uniform)
            && Expectation::of(visitor).is_uniform()
        {
            self.mark(Mark::Uniform);
        }
    }
}

impl<'de, I> Children<'de, I> {
    fn read<S: DeserializeSeed<'de>>(&mut self, id: Id, seed: S) -> Result<S::Value, Fault> {
        let Reader { reading, document, id: parent, .. } = self.parent;
        let child = self.parent.child(id)?;
        self.count += 1;
        reading.current.set(id);
        let value = seed.deserialize(child).map_err(|fault| fault.at(id))?;
        reading.current.set(parent);
        if self.is_typed
            && (!document.has(id, Mark::Buffered) || document.has(parent, Mark::Uniform))
        {
            child.mark(Mark::Passed);
        }
        Ok(value)
    }
}

impl<'de, I: Iterator<Item = Id>> SeqAccess<'de> for Children<'de, I> {
    type Error = Fault;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        self.rest.next().map(|id| self.read(id, seed)).transpose()
    }
}

impl<'de, I: Iterator<Item = Id>> MapAccess<'de> for Children<'de, I> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        self.member = self.rest.next();
        self.member.map(|id| seed.deserialize(self.parent.child(id - 1)?.text()?)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Fault> {
        let id = self.member.take().ok_or_else(|| Fault::new(Reason::Custom))?;
        self.read(id, seed)
    }
}
