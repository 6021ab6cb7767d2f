//! Shows a document to a type as serde_json or the framework would, and notes what the type does.

mod children;
mod requests;

use std::borrow::Cow;
use std::cell::Cell;

use serde::de::value::SeqDeserializer;
use serde::de::{Deserializer, Error, Expected, Unexpected, Visitor};

use self::children::Children;
use super::budget::{Budget, Spent};
use super::document::{Dialect, Document, Id, Mark, NODE_WORK, ROOT, Shape};
use super::expectation::Expectation;
use super::fault::{Fault, POISON, Reason};
use super::text::Text;

/// serde_json's limit.
pub(super) const DEEPEST: u32 = 127;

/// What the readers of one reading share.
pub(super) struct Reading<'a> {
    pub(super) document: &'a Document<'a>,
    /// The reading is broken off when it is spent.
    pub(super) budget: &'a Budget,
    pub(super) work: Cell<usize>,
    /// A probe shows things that are not so, and must leave no marks.
    pub(super) is_probe: bool,
    /// For a panic, which cannot say where it arose.
    pub(super) current: Cell<Id>,
}

#[derive(Clone, Copy)]
pub(super) struct Reader<'de> {
    reading: &'de Reading<'de>,
    id: Id,
    depth: u32,
}

/// What a type that asks for a list, a map or a struct is given.
enum Opened<'de> {
    Object(Children<'de>),
    List(Children<'de>),
    Parameter(Text<'de>),
}

impl From<Spent> for Fault {
    fn from(_: Spent) -> Self {
        Self::new(Reason::Custom)
    }
}

impl<'de> Reader<'de> {
    pub(super) fn of_root(reading: &'de Reading<'de>) -> Self {
        Self { reading, id: ROOT, depth: 0 }
    }

    fn document(self) -> &'de Document<'de> {
        self.reading.document
    }

    fn shape(self) -> Shape {
        self.document().shape(self.id)
    }

    fn mark(self, mark: Mark) {
        if !self.reading.is_probe {
            self.document().mark(self.id, mark);
        }
    }

    fn child(self, id: Id) -> Result<Self, Fault> {
        self.reading.work.update(|work| work + NODE_WORK);
        self.reading.budget.reach(self.document(), id)?;
        Ok(Self { id, depth: self.depth + 1, ..self })
    }

    fn raw(self) -> Result<&'de str, Fault> {
        let raw = self.document().raw(self.id);
        self.reading.work.update(|work| work + raw.len() / 8);
        self.reading.budget.take_text(self.document(), self.id)?;
        Ok(raw)
    }

    fn text(self) -> Result<Text<'de>, Fault> {
        self.raw()?;
        let text = self.document().text(self.id).ok_or_else(|| Fault::new(Reason::Custom))?;
        Ok(Text(text, self.document().dialect))
    }

    fn is_parameters(self) -> bool {
        self.id == ROOT && self.document().dialect != Dialect::Json && self.shape() == Shape::Object
    }

    fn is_path(self) -> bool {
        self.is_parameters() && self.document().dialect != Dialect::Form
    }

    /// The value, which for a path is its only parameter.
    fn lone(self) -> Result<Self, Fault> {
        if !self.is_path() {
            return Ok(self);
        }
        let mut parameters = self.document().children(ROOT);
        match (parameters.next(), parameters.next()) {
            (Some(only), None) => self.child(only),
            _ => Err(Fault::new(Reason::Misfit)),
        }
    }

    /// Runs `read` on this node, or on a parameter that stands for it.
    fn through<T>(
        self,
        reader: Self,
        read: impl FnOnce(Self) -> Result<T, Fault>,
    ) -> Result<T, Fault> {
        match read(reader) {
            Err(fault) if reader.id != self.id => Err(fault.at(reader.id)),
            result => result,
        }
    }

    /// Unlike `deserialize_any`, this refuses other shapes even where the visitor would take them.
    fn check(self, shapes: &[Shape], expected: &dyn Expected) -> Result<(), Fault> {
        let seen = match self.shape() {
            shape if shapes.contains(&shape) || self.is_parameters() => return Ok(()),
            Shape::Poison => Unexpected::Bytes(POISON),
            Shape::List => Unexpected::Seq,
            Shape::Object => Unexpected::Map,
            _ => Unexpected::Str(self.document().raw(self.id)),
        };
        Err(Fault::invalid_type(seen, expected))
    }

    fn only<V: Visitor<'de>>(self, shapes: &[Shape], visitor: V) -> Result<V::Value, Fault> {
        self.check(shapes, &visitor)?;
        self.visit(true, visitor)
    }

    #[inline(never)]
    fn visit<V: Visitor<'de>>(self, is_typed: bool, visitor: V) -> Result<V::Value, Fault> {
        match self.shape() {
            Shape::Null => visitor.visit_unit(),
            Shape::Boolean => visitor.visit_bool(self.raw()? == "true"),
            Shape::Number => match self.number(is_typed.then_some(&visitor))? {
                Number::Unsigned(number) => visitor.visit_u64(number),
                Number::Signed(number) => visitor.visit_i64(number),
                Number::Float(number) => visitor.visit_f64(number),
            },
            Shape::String | Shape::EscapedString | Shape::Text => {
                self.text()?.deserialize_any(visitor)
            }
            Shape::Poison => visitor.visit_bytes(POISON),
            Shape::List => Opened::List(Children::of(self, is_typed)?).visit(visitor),
            Shape::Object => Opened::Object(Children::of(self, is_typed)?).visit(visitor),
        }
    }

    fn number(self, expected: Option<&dyn Expected>) -> Result<Number, Fault> {
        let raw = self.raw()?;
        if let Ok(number) = raw.parse() {
            Ok(Number::Unsigned(number))
        } else if let Ok(number @ ..0) = raw.parse() {
            Ok(Number::Signed(number))
        } else if let Ok(number) = serde_json::from_str(raw) {
            Ok(Number::Float(number))
        } else if let Some(integer @ Expectation::Integer { .. }) = expected.map(Expectation::of) {
            Err(Fault::new(Reason::Type(integer)))
        } else {
            Err(Fault::new(Reason::TooLarge))
        }
    }

    fn open(self, shapes: &[Shape], expected: &dyn Expected) -> Result<Opened<'de>, Fault> {
        if self.shape() == Shape::Text && self.document().dialect != Dialect::Json {
            return self.text().map(Opened::Parameter);
        }
        self.check(shapes, expected)?;
        let children = Children::of(self, true)?;
        Ok(if self.shape() == Shape::List {
            Opened::List(children)
        } else {
            Opened::Object(children)
        })
    }

    fn open_list(self, length: usize, expected: &dyn Expected) -> Result<Opened<'de>, Fault> {
        if !self.is_parameters() {
            return self.open(&[Shape::List], expected);
        }
        if self.document().children(ROOT).take(length).count() < length {
            return Err(Fault::new(Reason::Misfit));
        }
        self.mark(Mark::Positional);
        Children::of(self, true).map(Opened::List)
    }

    /// The elements of a parameter that is a list: its name and its value where the parameters are
    /// read as pairs, or on actix the segments of a tail.
    fn parts(self) -> Result<Option<Vec<Text<'de>>>, Fault> {
        let dialect = self.document().dialect;
        Ok(match self.shape() {
            Shape::Text if dialect == Dialect::ActixPath => {
                let segments = self.raw()?.split('/').filter(|segment| !segment.is_empty());
                Some(segments.map(|it| Text(Cow::Borrowed(it), dialect)).collect())
            }
            Shape::Text if self.document().has(ROOT, Mark::Positional) => {
                Some(vec![Self { id: self.id - 1, ..self }.text()?, self.text()?])
            }
            _ => None,
        })
    }

    #[inline(never)]
    fn list<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Fault> {
        match self.parts()? {
            Some(parts) => SeqDeserializer::new(parts.into_iter()).deserialize_any(visitor),
            None => self.open_list(length, &visitor)?.visit(visitor),
        }
    }

    fn note_if_uniform(self, expected: &dyn Expected) {
        // Putting the question costs more than reading a small collection.
        let is_worth_it = self.document().node(self.id).after - self.id > 16;
        if is_worth_it
            && !self.document().has(self.id, Mark::Uniform)
            && Expectation::of(expected).is_uniform()
        {
            self.mark(Mark::Uniform);
        }
    }
}

enum Number {
    Unsigned(u64),
    Signed(i64),
    Float(f64),
}

impl<'de> Opened<'de> {
    #[inline(never)]
    fn visit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Fault> {
        match self {
            Self::Object(mut members) => match visitor.visit_map(&mut members) {
                Err(fault) => Err(members.place(fault)),
                value => value,
            },
            Self::List(mut elements) => {
                let value = visitor.visit_seq(&mut elements)?;
                elements.end()?;
                Ok(value)
            }
            Self::Parameter(text) => visitor.visit_str(&text.0),
        }
    }
}
