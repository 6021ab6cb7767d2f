//! Shows the children of a list or an object.
//!
//! What is generic here is compiled for each type of a request, so it stays small and out of line.

use serde::de::{DeserializeSeed, MapAccess, SeqAccess};

use super::{DEEPEST, Reader};
use crate::extract::walk::document::{ChildIds, Id, Mark, Shape};
use crate::extract::walk::expectation::Expectation;
use crate::extract::walk::fault::{Fault, Reason};
use crate::extract::walk::text::Text;

pub(super) struct Children<'de> {
    parent: Reader<'de>,
    rest: ChildIds<'de>,
    /// A member whose key has been read, and whose value has not.
    member: Option<Id>,
    count: usize,
    is_typed: bool,
}

impl<'de> Children<'de> {
    pub(super) fn of(parent: Reader<'de>, is_typed: bool) -> Result<Self, Fault> {
        if parent.depth >= DEEPEST {
            return Err(Fault::new(Reason::TooDeep));
        }
        let rest = parent.document().children(parent.id);
        Ok(Self { parent, rest, member: None, count: 0, is_typed })
    }

    /// Gives a fault of the object to the key that was read last, if its value was not.
    pub(super) fn place(&self, fault: Fault) -> Fault {
        match self.member {
            Some(member) => fault.at_key(member),
            None => fault,
        }
    }

    /// Refuses a list that the type has not read to its end.
    pub(super) fn end(&mut self) -> Result<(), Fault> {
        if self.rest.next().is_some() && !self.parent.is_parameters() {
            return Err(Fault::new(Reason::Length(Expectation::Tuple(Some(self.count)))));
        }
        Ok(())
    }

    fn key(&mut self) -> Result<Option<Text<'de>>, Fault> {
        self.member = self.rest.next();
        self.member.map(|id| self.parent.child(id - 1)?.text()).transpose()
    }

    fn enter(&mut self, id: Option<Id>) -> Result<Reader<'de>, Fault> {
        let child = self.parent.child(id.ok_or_else(|| Fault::new(Reason::Custom))?)?;
        self.count += 1;
        child.reading.current.set(child.id);
        if child.document().has(self.parent.id, Mark::Flattening) {
            child.mark(Mark::Flattening);
        }
        Ok(child)
    }

    fn leave(&self, child: Reader<'de>) {
        let (document, parent) = (child.document(), self.parent.id);
        child.reading.current.set(parent);
        if !self.is_typed {
            return;
        }
        if !document.has(child.id, Mark::Buffered) || document.has(parent, Mark::Uniform) {
            child.mark(Mark::Passed);
            if !document.has(parent, Mark::Flattening) {
                child.reading.budget.finish(document, child.id);
            }
        } else if document.shape(parent) == Shape::Object && document.fields(parent).is_none() {
            self.parent.mark(Mark::Flattening);
        }
    }

    #[inline(never)]
    fn read<S: DeserializeSeed<'de>>(
        &mut self,
        id: Option<Id>,
        seed: S,
    ) -> Result<S::Value, Fault> {
        let child = self.enter(id)?;
        match seed.deserialize(child) {
            Ok(value) => {
                self.leave(child);
                Ok(value)
            }
            Err(fault) => Err(fault.at(child.id)),
        }
    }
}

impl<'de> SeqAccess<'de> for Children<'de> {
    type Error = Fault;

    #[inline(never)]
    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        match self.rest.next() {
            None => Ok(None),
            id => Ok(Some(self.read(id, seed)?)),
        }
    }
}

impl<'de> MapAccess<'de> for Children<'de> {
    type Error = Fault;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Fault> {
        match self.key()? {
            Some(key) => Ok(Some(seed.deserialize(key)?)),
            None => Ok(None),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Fault> {
        let member = self.member.take();
        self.read(member, seed)
    }
}
