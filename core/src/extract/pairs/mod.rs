//! Parses a query or a form. It takes all that serde_urlencoded does, and what browsers send besides:
//! a repeated key is a list, and a blank is `None`.
//!
//! Both apply only where the type refuses the plain text. A visitor can be asked only once, so that
//! is learnt by a probe, in which the type reads the one pair by itself.

mod index;
mod repeats;
mod value;

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};
use std::collections::HashSet;

use serde::de::value::MapDeserializer;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, Error, MapAccess, Visitor};

use self::repeats::Repeats;
use self::value::Value;
use super::walk::{Dialect, Fault, Text};
use crate::guard;

pub(super) struct Pairs<'a> {
    encoded: &'a [u8],
    read: fn(&Pairs<'_>) -> Result<(), Fault>,
    repeats: OnceCell<Repeats>,
    /// If this is a probe, what it asks, and what the type has refused so far.
    probe: Option<(Place, Cell<Refusals>)>,
}

/// Where a value stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Member,
    Element,
}

#[derive(Clone, Copy, Default)]
struct Refusals {
    /// It asked for a list, and takes no text for one.
    text_for_list: bool,
    /// It asked for an `Option` at the probe's place, and takes no blank for that.
    blank: bool,
}

/// One `key=value`, as it was sent.
#[derive(Clone, Copy)]
struct Pair<'a> {
    start: usize,
    bytes: &'a [u8],
}

impl<'a> Pair<'a> {
    /// The first at or after `start`.
    fn at(encoded: &'a [u8], start: usize) -> Option<Self> {
        let start = start + encoded.get(start..)?.iter().position(|byte| *byte != b'&')?;
        Some(Self { start, bytes: encoded[start..].split(|byte| *byte == b'&').next()? })
    }

    fn all(encoded: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::successors(Self::at(encoded, 0), |pair| Self::at(encoded, pair.end()))
    }

    fn end(self) -> usize {
        self.start + self.bytes.len()
    }

    /// The key, and the rest from the `=` on.
    fn halves(self) -> (&'a [u8], &'a [u8]) {
        self.bytes.split_at(self.bytes.iter().take_while(|byte| **byte != b'=').count())
    }

    fn key(self) -> Cow<'a, str> {
        form_urlencoded::parse(self.halves().0).next().unwrap_or_default().0
    }

    fn value(self) -> Cow<'a, str> {
        form_urlencoded::parse(self.halves().1).next().unwrap_or_default().1
    }

    fn is_blank(self) -> bool {
        self.halves().1.len() <= 1
    }
}

impl<'a> Pairs<'a> {
    /// For reading as a `T`.
    pub(super) fn new<T: DeserializeOwned>(encoded: &'a [u8]) -> Self {
        let read = |pairs: &Pairs<'_>| T::deserialize(pairs).map(drop);
        Self { encoded, read, repeats: OnceCell::new(), probe: None }
    }

    fn refusals(&self, pair: Pair<'_>, place: Place) -> Refusals {
        let probe = Some((place, Cell::default()));
        let alone = Pairs { encoded: pair.bytes, read: self.read, repeats: OnceCell::new(), probe };
        // A type may have an answer of its own to a refusal, and then it gets to the end.
        match (guard::contain(|| (self.read)(&alone)), alone.probe) {
            (Ok(Err(fault)), Some((_, refusals))) if !fault.is_of_members() => refusals.get(),
            _ => Refusals::default(),
        }
    }

    fn is_list(&self, pair: Pair<'_>) -> bool {
        match self.probe {
            Some((place, _)) => place == Place::Element,
            None => self.refusals(pair, Place::Member).text_for_list,
        }
    }

    fn is_none(&self, pair: Pair<'a>, place: Place) -> bool {
        if self.probe.is_some() || !pair.is_blank() {
            return false;
        }
        let Refusals { blank, text_for_list } = self.refusals(pair, place);
        let opens_list = place == Place::Member && text_for_list;
        blank && !(opens_list && self.list(pair).nth(1).is_some())
    }

    /// This pair, and the later ones with its key.
    fn list(&self, first: Pair<'a>) -> impl Iterator<Item = Pair<'a>> {
        let (key, encoded) = (first.key(), self.encoded);
        let starts = self.repeats.get_or_init(|| Repeats::of(encoded)).from(&key, first.start);
        starts.filter_map(move |start| Pair::at(encoded, start)).filter(move |it| it.key() == key)
    }

    fn members(&self) -> Members<'_> {
        Members { pairs: self, latest: None, lists: HashSet::new() }
    }
}

/// The pairs, but for those that went into an earlier one's list.
struct Members<'de> {
    pairs: &'de Pairs<'de>,
    latest: Option<Pair<'de>>,
    lists: HashSet<Cow<'de, str>>,
}

impl<'de> Iterator for Members<'de> {
    type Item = (Cow<'de, str>, Pair<'de>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let pair = Pair::at(self.pairs.encoded, self.latest.map_or(0, Pair::end))?;
            self.latest = Some(pair);
            let key = pair.key();
            if !self.lists.contains(&key) {
                return Some((key, pair));
            }
        }
    }
}

impl<'de> MapAccess<'de> for Members<'de> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        match self.next() {
            Some((key, _)) => seed.deserialize(Text(key, Dialect::Form)).map(Some),
            // No value is to be made of a probe.
            None if self.pairs.probe.is_some() => Err(Fault::missing_field("")),
            None => Ok(None),
        }
    }

    #[inline(never)]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Fault> {
        let pair = self.latest.ok_or_else(|| Fault::custom("a value before its key"))?;
        let was_list = Cell::new(false);
        let value = seed.deserialize(Value::member(self.pairs, pair, &was_list));
        if was_list.get() {
            self.lists.insert(pair.key());
        }
        value
    }
}

impl<'de> Deserializer<'de> for &'de Pairs<'de> {
    type Error = Fault;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_map(self.members())
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        let text = |text| Text(text, Dialect::Form);
        let pairs =
            form_urlencoded::parse(self.encoded).map(|(key, value)| (text(key), text(value)));
        visitor.visit_seq(MapDeserializer::new(pairs))
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match Pair::at(self.encoded, 0) {
            Some(_) => Err(Fault::custom("a parameter where none belongs")),
            None => visitor.visit_unit(),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        visitor.visit_some(self)
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &str,
        visitor: V,
    ) -> Result<V::Value, Fault> {
        visitor.visit_newtype_struct(self)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
        unit_struct tuple tuple_struct map struct enum identifier ignored_any
    }
}
