//! The tree of the hand-written parser and of LALRPOP's.

use bumpalo::Bump;

use crate::{Digest, Group};

#[derive(Clone, Copy)]
pub enum Value<'a> {
    Object(&'a [Member<'a>]),
    Array(&'a [Value<'a>]),
    String(&'a [u8]),
    Number(&'a [u8]),
    True,
    False,
    Null,
}

#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub key: &'a [u8],
    pub value: Value<'a>,
}

/// The items of all open lists wait on two stacks, so that each list is allocated once, at its exact size.
pub struct Builder<'a> {
    arena: &'a Bump,
    pub members: Vec<Member<'a>>,
    pub values: Vec<Value<'a>>,
}

impl<'a> Builder<'a> {
    pub fn new(arena: &'a Bump) -> Self {
        Self { arena, members: Vec::new(), values: Vec::new() }
    }

    #[inline]
    pub fn object(&mut self, start: usize) -> Value<'a> {
        let members = self.arena.alloc_slice_copy(&self.members[start..]);
        self.members.truncate(start);
        Value::Object(members)
    }

    #[inline]
    pub fn array(&mut self, start: usize) -> Value<'a> {
        let values = self.arena.alloc_slice_copy(&self.values[start..]);
        self.values.truncate(start);
        Value::Array(values)
    }
}

pub fn walk(value: &Value, digest: &mut Digest) {
    match value {
        Value::Object(members) => digest.node(Group::Object, |digest| {
            for member in *members {
                digest.node(Group::Member, |digest| {
                    digest.token(member.key);
                    walk(&member.value, digest);
                });
            }
        }),
        Value::Array(values) => digest.node(Group::Array, |digest| values.iter().for_each(|value| walk(value, digest))),
        Value::String(text) | Value::Number(text) => digest.token(text),
        Value::True => digest.token("true"),
        Value::False => digest.token("false"),
        Value::Null => digest.token("null"),
    }
}
