//! Finds what each type holds, which decides on its lifetime and type parameters.

use super::{Body, Holds, Model, Sequence, Shape, TypeId};

impl Model<'_> {
    /// Goes round until nothing grows, as an enum of a compact tree may hold a later one by value.
    pub(super) fn settle_holds(&mut self) {
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for id in self.types.ids() {
                let holds = self.held_by_type(id);
                has_grown |= holds != self.types[id].holds;
                self.types[id].holds = holds;
            }
        }
    }

    fn held_by_type(&self, id: TypeId) -> Holds {
        let sequences = match &self.types[id].body {
            Body::Struct(sequence) => vec![sequence],
            _ => self.variants(id).iter().map(|one| &one.sequence).collect(),
        };
        let held = sequences.into_iter().map(|one| self.held_by_sequence(one));
        held.max().unwrap_or(Holds::Nothing)
    }

    fn held_by_sequence(&self, sequence: &Sequence) -> Holds {
        let held = sequence.fields().map(|(_, shape)| self.held_by(shape));
        held.max().unwrap_or(Holds::Nothing)
    }

    fn held_by(&self, shape: &Shape) -> Holds {
        let of_type = |id: TypeId| self.types[self.definition(id)].holds;
        match shape {
            Shape::Literal(_) | Shape::Dropped(..) => Holds::Nothing,
            Shape::Token(_) | Shape::Text(_) => Holds::Tokens,
            Shape::Call(_, rule) if self.rules[*rule].is_boxed => Holds::Nodes,
            Shape::Call(_, rule) => self.held_by(self.value_of(*rule)),
            Shape::Boxed(_) => Holds::Nodes,
            Shape::Part(id) => of_type(*id),
            Shape::Bare(sequence) => self.held_by_sequence(sequence),
            Shape::Option(_, body) | Shape::OptionalList(_, body) => self.held_by(body),
            Shape::Repeat(list) => self.held_by(&list.item).max(Holds::Lists),
            Shape::Separated(list) => self.held_by(&list.item).max(Holds::Lists),
            Shape::Path(_, _, id) => of_type(*id).max(Holds::Lists),
        }
    }
}
