//! The value of a pair, which may be a list or `None`, and otherwise is its text.

use std::cell::Cell;

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, IntoDeserializer, Visitor};

use super::{Pair, Pairs, Place, Refusals};
use crate::extract::walk::{Dialect, Fault, Text};

#[derive(Clone, Copy)]
pub(super) struct Value<'de, 'm> {
    pairs: &'de Pairs<'de>,
    pair: Pair<'de>,
    place: Place,
    /// Tells the members that the key's later pairs have been read.
    was_list: &'m Cell<bool>,
}

impl<'de, 'm> Value<'de, 'm> {
    pub(super) fn member(
        pairs: &'de Pairs<'de>,
        pair: Pair<'de>,
        was_list: &'m Cell<bool>,
    ) -> Self {
        Self { pairs, pair, place: Place::Member, was_list }
    }

    fn text(self) -> Text<'de> {
        Text(self.pair.value(), Dialect::Form)
    }

    /// Tells a probe of this place what was refused.
    fn note(self, refusal: fn(Refusals) -> Refusals) {
        if let Some((_, refusals)) = self.pairs.probe.as_ref().filter(|it| it.0 == self.place) {
            refusals.update(refusal);
        }
    }
}

impl<'de> IntoDeserializer<'de, Fault> for Value<'de, '_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

macro_rules! as_text {
    ($($method:ident($($argument:ident: $ty:ty),*))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $ty,)* visitor: V) -> Result<V::Value, Fault> {
            self.text().$method($($argument,)* visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Value<'de, '_> {
    type Error = Fault;

    as_text! {
        deserialize_any() deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_bytes() deserialize_byte_buf()
        deserialize_unit() deserialize_map() deserialize_identifier() deserialize_ignored_any()
        deserialize_unit_struct(name: &'static str)
        deserialize_struct(name: &'static str, fields: &'static [&'static str])
        deserialize_enum(name: &'static str, variants: &'static [&'static str])
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.pairs.is_none(self.pair, self.place) {
            return visitor.visit_none();
        }
        visitor.visit_some(self).inspect_err(|_| self.note(|it| Refusals { blank: true, ..it }))
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        if self.place == Place::Member && self.pairs.is_list(self.pair) {
            self.was_list.set(true);
            let element = |pair| Self { pair, place: Place::Element, ..self };
            let elements = SeqDeserializer::new(self.pairs.list(self.pair).map(element));
            return elements.deserialize_any(visitor);
        }
        self.text().deserialize_seq(visitor).inspect_err(|fault| {
            if fault.is_of_type() {
                self.note(|it| Refusals { text_for_list: true, ..it });
            }
        })
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value, Fault> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        self.deserialize_seq(visitor)
    }
}
