//! A typed tree for Lua, in an arena.

use bumpalo::Bump;

pub type Block<'a> = &'a [Stat<'a>];

#[derive(Clone, Copy)]
pub enum Stat<'a> {
    Empty,
    Assign(&'a [Exp<'a>], &'a [Exp<'a>]),
    Call(&'a Call<'a>),
    Label(&'a str),
    Break,
    Goto(&'a str),
    Do(Block<'a>),
    While(&'a Exp<'a>, Block<'a>),
    Repeat(Block<'a>, &'a Exp<'a>),
    If(&'a [Branch<'a>], Option<Block<'a>>),
    Count(&'a Count<'a>),
    Each(&'a Each<'a>),
    Function(&'a Definition<'a>),
    LocalFunction(&'a str, &'a Function<'a>),
    Local(&'a [Local<'a>], &'a [Exp<'a>]),
    Return(&'a [Exp<'a>]),
}

#[derive(Clone, Copy)]
pub struct Branch<'a> {
    pub test: Exp<'a>,
    pub body: Block<'a>,
}

pub struct Count<'a> {
    pub name: &'a str,
    pub from: Exp<'a>,
    pub to: Exp<'a>,
    pub step: Option<Exp<'a>>,
    pub body: Block<'a>,
}

pub struct Each<'a> {
    pub names: &'a [&'a str],
    pub values: &'a [Exp<'a>],
    pub body: Block<'a>,
}

pub struct Definition<'a> {
    pub path: &'a [&'a str],
    pub method: Option<&'a str>,
    pub function: &'a Function<'a>,
}

#[derive(Clone, Copy)]
pub struct Local<'a> {
    pub name: &'a str,
    pub attribute: Option<&'a str>,
}

#[derive(Clone, Copy)]
pub enum Exp<'a> {
    Nil,
    False,
    True,
    Dots,
    Numeral(&'a str),
    String(&'a str),
    Function(&'a Function<'a>),
    Table(&'a [Field<'a>]),
    Name(&'a str),
    Index(&'a (Exp<'a>, Exp<'a>)),
    Select(&'a (Exp<'a>, &'a str)),
    Call(&'a Call<'a>),
    Parenthesised(&'a Exp<'a>),
    Unary(Operator, &'a Exp<'a>),
    Binary(Operator, &'a (Exp<'a>, Exp<'a>)),
}

#[derive(Clone, Copy)]
#[rustfmt::skip]
pub enum Operator {
    Or, And, Less, Greater, AtMost, AtLeast, Equal, Unequal, Bar, Tilde, Ampersand, ShiftLeft, ShiftRight,
    Concat, Plus, Minus, Times, Divide, Floor, Modulo, Not, Length, Power,
}

pub struct Call<'a> {
    pub callee: Exp<'a>,
    pub method: Option<&'a str>,
    pub arguments: &'a [Exp<'a>],
}

pub struct Function<'a> {
    pub parameters: &'a [&'a str],
    pub variadic: bool,
    pub body: Block<'a>,
}

#[derive(Clone, Copy)]
pub enum Field<'a> {
    Keyed(&'a (Exp<'a>, Exp<'a>)),
    Named(&'a (&'a str, Exp<'a>)),
    Positional(Exp<'a>),
}

/// An item of a list.
pub trait Item<'a>: Copy {
    fn stack<'b>(builder: &'b mut Builder<'a>) -> &'b mut Vec<Self>;
}

macro_rules! builder {
    ($($stack:ident: $item:ty),*) => {
        /// The items of all open lists wait on stacks, so that each list is allocated once, at its exact size.
        pub struct Builder<'a> {
            arena: &'a Bump,
            $(pub $stack: Vec<$item>),*
        }

        impl<'a> Builder<'a> {
            pub fn new(arena: &'a Bump) -> Self {
                Self { arena, $($stack: Vec::new()),* }
            }
        }

        $(impl<'a> Item<'a> for $item {
            fn stack<'b>(builder: &'b mut Builder<'a>) -> &'b mut Vec<Self> {
                &mut builder.$stack
            }
        })*
    };
}

builder!(stats: Stat<'a>, exps: Exp<'a>, names: &'a str, branches: Branch<'a>, locals: Local<'a>, fields: Field<'a>);

impl<'a> Builder<'a> {
    pub fn boxed<T>(&self, node: T) -> &'a T {
        self.arena.alloc(node)
    }

    pub fn binary(&self, left: Exp<'a>, operator: Operator, right: Exp<'a>) -> Exp<'a> {
        Exp::Binary(operator, self.boxed((left, right)))
    }

    /// Returns the place of the item on its stack.
    pub fn push<T: Item<'a>>(&mut self, item: T) -> usize {
        let stack = T::stack(self);
        stack.push(item);
        stack.len() - 1
    }

    /// The list of the items from `start` on.
    pub fn finish<T: Item<'a>>(&mut self, start: usize) -> &'a [T] {
        let arena = self.arena;
        let stack = T::stack(self);
        let list = arena.alloc_slice_copy(&stack[start..]);
        stack.truncate(start);
        list
    }
}
