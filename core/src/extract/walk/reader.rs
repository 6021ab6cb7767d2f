//! Shows a document to a type as serde_json or the framework would, and notes what the type does.

use std::cell::Cell;

use serde::de::value::{MapAccessDeserializer, SeqDeserializer};
use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Unexpected, Visitor};

use super::document::{Dialect, Document, Id, Mark, NODE_WORK, Names, ROOT, Shape};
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

macro_rules! scalars {
    ($($shapes:tt: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            self.scalar(|reader| match reader.shape() {
                Shape::Text => reader.text()?.$method(visitor),
                _ => reader.only(&$shapes, visitor),
            })
        }
    )*)*};
}

macro_rules! wide_integers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            self.scalar(|reader| match reader.shape() {
                Shape::Text | Shape::Number => reader.text()?.$method(visitor),
                _ => reader.only(&[], visitor),
            })
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'de> {
    type Error = Fault;

    scalars! {
        [Shape::Boolean]: deserialize_bool;
        [Shape::Number]: deserialize_f32 deserialize_f64
            deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64
            deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64;
        [Shape::String, Shape::EscapedString]:
            deserialize_char deserialize_str deserialize_string deserialize_identifier;
        [Shape::Null]: deserialize_unit;
    }

    wide_integers!(deserialize_i128 deserialize_u128);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.mark(Mark::Buffered);
        self.scalar(|reader| reader.visit(false, visitor))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_unit()
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.scalar(|reader| match reader.shape() {
            Shape::String | Shape::EscapedString | Shape::Text => {
                reader.text()?.deserialize_bytes(visitor)
            }
            _ => reader.only(&[Shape::List], visitor),
        })
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.shape() == Shape::Null { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        if !name.starts_with("$serde_json::") {
            return visitor.visit_newtype_struct(self);
        }
        // Only serde_json can make a `RawValue`.
        self.reading.work.update(|work| work + self.document.weight(self.id));
        let mut json = serde_json::Deserializer::from_str(self.document.raw(self.id));
        json.deserialize_newtype_struct(name, visitor).map_err(Fault::custom)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.note_if_uniform(&visitor);
        self.list(None, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.list(Some(length), visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.list(Some(length), visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.note_if_uniform(&visitor);
        self.only(&[Shape::Object], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.document.note_fields(self.id, fields);
        self.only(&[Shape::Object, Shape::List], visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.scalar(|reader| {
            let mut members = reader.document.children(reader.id);
            match (reader.shape(), members.next(), members.next()) {
                (Shape::String | Shape::EscapedString | Shape::Text, ..) => {
                    reader.text()?.deserialize_enum(name, variants, visitor)
                }
                (Shape::Object, Some(_), None) => {
                    reader.mark(Mark::Wrapper);
                    visitor.visit_enum(MapAccessDeserializer::new(&mut reader.children(true)?))
                }
                (Shape::Poison, ..) => {
                    Err(Fault::invalid_type(Unexpected::Bytes(POISON), &"string or map"))
                }
                _ => Err(Fault::new(Reason::Variant(variants))),
            }
        })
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
