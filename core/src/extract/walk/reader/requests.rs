//! Which shapes answer each thing that a type can ask for.

use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, Error, Unexpected, Visitor};

use super::{Children, Reader};
use crate::extract::walk::document::{Dialect, Mark, Names, Shape};
use crate::extract::walk::fault::{Fault, POISON, Reason};
use crate::extract::walk::text::Text;

macro_rules! scalars {
    ($($shapes:tt: $($method:ident)*;)*) => {$($(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            self.through(self.lone()?, |reader| match reader.shape() {
                Shape::Text => reader.text()?.$method(visitor),
                _ => reader.only(&$shapes, visitor),
            })
        }
    )*)*};
}

macro_rules! wide_integers {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
            self.through(self.lone()?, |reader| match reader.shape() {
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
        self.through(self.lone()?, |reader| reader.visit(false, visitor))
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.document().mark(self.id, Mark::Skipped);
        visitor.visit_unit()
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.through(self.lone()?, |reader| match reader.shape() {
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
        let mut json = serde_json::Deserializer::from_str(self.raw()?);
        json.deserialize_newtype_struct(name, visitor).map_err(Fault::custom)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.note_if_uniform(&visitor);
        self.list(0, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.list(length, visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.list(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        self.note_if_uniform(&visitor);
        self.open(&[Shape::Object], &visitor)?.visit(visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.document().note_fields(self.id, fields);
        self.open(&[Shape::Object, Shape::List], &visitor)?.visit(visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        name: &'static str,
        variants: Names,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.through(self.chosen()?, |reader| match reader.variant(variants)? {
            Variant::Name(text) => text.deserialize_enum(name, variants, visitor),
            Variant::Data(mut member) => {
                visitor.visit_enum(MapAccessDeserializer::new(&mut member))
            }
        })
    }
}

enum Variant<'de> {
    Name(Text<'de>),
    /// An object's only member.
    Data(Children<'de>),
}

impl<'de> Reader<'de> {
    /// actix reads an enum from the first of any number of parameters.
    fn chosen(self) -> Result<Self, Fault> {
        let takes_first = self.is_path() && self.document().dialect == Dialect::ActixPath;
        let Some(first) = self.document().children(self.id).next().filter(|_| takes_first) else {
            return self.lone();
        };
        self.mark(Mark::Positional);
        self.child(first)
    }

    fn variant(self, variants: Names) -> Result<Variant<'de>, Fault> {
        let mut members = self.document().children(self.id);
        match (self.shape(), members.next(), members.next()) {
            (Shape::String | Shape::EscapedString | Shape::Text, ..) => {
                self.text().map(Variant::Name)
            }
            (Shape::Object, Some(_), None) => {
                self.mark(Mark::Wrapper);
                Children::of(self, true).map(Variant::Data)
            }
            (Shape::Poison, ..) => {
                Err(Fault::invalid_type(Unexpected::Bytes(POISON), &"string or map"))
            }
            _ => Err(Fault::new(Reason::Variant(variants))),
        }
    }
}
