//! Walks the tree of the LALRPOP parser into a digest, in the order of the text.

use super::lalrpop::tree::{Branch, Call, Exp, Field, Function, Local, Operator, Stat};
use crate::{Digest, Group};

pub trait Walk {
    fn walk(&self, digest: &mut Digest);
}

fn all(parts: &[&dyn Walk], digest: &mut Digest) {
    parts.iter().for_each(|part| part.walk(digest));
}

fn node(group: Group, parts: &[&dyn Walk], digest: &mut Digest) {
    digest.node(group, |digest| all(parts, digest));
}

impl Walk for &str {
    fn walk(&self, digest: &mut Digest) {
        digest.token(self);
    }
}

impl<T: Walk> Walk for Option<T> {
    fn walk(&self, digest: &mut Digest) {
        self.as_slice().walk(digest);
    }
}

impl<T: Walk> Walk for &[T] {
    fn walk(&self, digest: &mut Digest) {
        self.iter().for_each(|item| item.walk(digest));
    }
}

impl Walk for &[Stat<'_>] {
    fn walk(&self, digest: &mut Digest) {
        digest.node(Group::Block, |digest| {
            self.iter().for_each(|stat| digest.node(Group::Statement, |digest| statement(stat, digest)));
        });
    }
}

fn statement(stat: &Stat, digest: &mut Digest) {
    match stat {
        Stat::Empty | Stat::Break => {}
        Stat::Assign(targets, values) => all(&[targets, values], digest),
        Stat::Call(call) => call.walk(digest),
        Stat::Label(name) | Stat::Goto(name) => name.walk(digest),
        Stat::Do(body) => body.walk(digest),
        Stat::While(test, body) => all(&[*test, body], digest),
        Stat::Repeat(body, test) => all(&[body, *test], digest),
        Stat::If(branches, otherwise) => all(&[branches, otherwise], digest),
        Stat::Count(count) => all(&[&count.name, &count.from, &count.to, &count.step, &count.body], digest),
        Stat::Each(each) => all(&[&each.names, &each.values, &each.body], digest),
        Stat::Function(definition) => all(&[&definition.path, &definition.method, definition.function], digest),
        Stat::LocalFunction(name, function) => all(&[name, *function], digest),
        Stat::Local(locals, values) => all(&[locals, values], digest),
        Stat::Return(values) => values.walk(digest),
    }
}

impl Walk for Branch<'_> {
    fn walk(&self, digest: &mut Digest) {
        all(&[&self.test, &self.body], digest);
    }
}

impl Walk for Local<'_> {
    fn walk(&self, digest: &mut Digest) {
        all(&[&self.name, &self.attribute], digest);
    }
}

impl Walk for Exp<'_> {
    fn walk(&self, digest: &mut Digest) {
        match self {
            Exp::Nil => digest.token("nil"),
            Exp::False => digest.token("false"),
            Exp::True => digest.token("true"),
            Exp::Dots => digest.token("..."),
            Exp::Numeral(text) | Exp::String(text) => digest.token(text),
            Exp::Function(function) => function.walk(digest),
            Exp::Table(fields) => node(Group::Table, &[fields], digest),
            Exp::Name(name) => node(Group::Variable, &[name], digest),
            Exp::Index((table, key)) => node(Group::Variable, &[table, key], digest),
            Exp::Select((table, name)) => node(Group::Variable, &[table, name], digest),
            Exp::Call(call) => call.walk(digest),
            Exp::Parenthesised(inner) => inner.walk(digest),
            Exp::Unary(operator, operand) => node(Group::Operation, &[operator, *operand], digest),
            Exp::Binary(operator, (left, right)) => node(Group::Operation, &[left, operator, right], digest),
        }
    }
}

impl Walk for Operator {
    fn walk(&self, digest: &mut Digest) {
        const SPELLINGS: [&str; 23] = [
            "or", "and", "<", ">", "<=", ">=", "==", "~=", "|", "~", "&", "<<", ">>", "..", "+", "-", "*", "/", "//",
            "%", "not", "#", "^",
        ];
        digest.token(SPELLINGS[*self as usize]);
    }
}

impl Walk for Call<'_> {
    fn walk(&self, digest: &mut Digest) {
        node(Group::Call, &[&self.callee, &self.method, &self.arguments], digest);
    }
}

impl Walk for Function<'_> {
    fn walk(&self, digest: &mut Digest) {
        node(Group::Function, &[&self.parameters, &self.body], digest);
    }
}

impl Walk for Field<'_> {
    fn walk(&self, digest: &mut Digest) {
        match self {
            Field::Keyed((key, value)) => node(Group::Field, &[key, value], digest),
            Field::Named((name, value)) => node(Group::Field, &[name, value], digest),
            Field::Positional(value) => node(Group::Field, &[value], digest),
        }
    }
}
