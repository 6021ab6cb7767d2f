//! Which shapes answer each thing that a type can ask for.

use serde::de::value::MapAccessDeserializer;
use serde::de::{Deserializer, Error, Unexpected, Visitor};

use super::Reader;
use crate::extract::walk::document::{Dialect, Mark, Names, Shape};
use crate::extract::walk::fault::{Fault, POISON, Reason};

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
        // actix reads an enum from the first of any number of parameters.
        let takes_first = self.is_path() && self.document.dialect == Dialect::ActixPath;
        if let Some(first) = self.document.children(self.id).next().filter(|_| takes_first) {
            self.mark(Mark::Positional);
            let variant = self.child(first)?.deserialize_enum(name, variants, visitor);
            return variant.map_err(|fault| fault.at(first));
        }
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
