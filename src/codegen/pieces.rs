//! The module `walk`: how each type of the tree lists its pieces, one level deep. From these the
//! runtime walks, prints, compares and hashes any tree without recursion.
//!
//! The pieces of a full tree spell its sexp. A compact tree prints no parentheses for options,
//! repetitions and groups, so silent marks tell those apart there.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::listing::Listing;
use super::model::{Body, Model, Payload, Sequence, Shape, Standing, TreeStyle, TypeId, Variant};
use super::types::Types;
use crate::grammar::Form;

pub(super) fn module(model: &Model) -> String {
    let types = Types::of_tree(model);
    let writer = Writer { model };
    let ids = model.standing_as(Standing::Node);
    let names: Vec<_> = ids.iter().map(|&id| &model.types[id].name).collect();
    let nodes = ids.iter().map(|&id| types.named(id));
    let parts = model
        .standing_as(Standing::Part)
        .into_iter()
        .map(|id| types.named(id));
    let impls = model.defined().into_iter().map(|id| writer.pieces_of(id));
    let only_passes = writer.only_passes(&ids);
    let macros = macros();
    let frame = quote! {
        use super::super::generated as tree;
        use super::runtime::typed::walk::{AnyNode, Pieces, Traversal};
        use super::runtime::typed::walk::Piece::{Close, Enter, Literal, Mark, Open, Variant};
        use super::{Node, Vec, Walk};

        type Piece<'a> = super::runtime::typed::walk::Piece<'a, Node<'a>>;

        #[inline]
        fn put<'a>(out: &mut Vec<Piece<'a>>, pieces: &[Piece<'a>]) { out.extend_from_slice(pieces) }

        #macros

        impl<'a> AnyNode<'a> for Node<'a> {
            #[inline] fn rule_name(self) -> &'static str { self.name() }

            #[inline] fn place(self) -> tree::Span { self.span() }

            #[inline] fn pieces(self, out: &mut Vec<Piece<'a>>) {
                match self { #(Self::#names(node) => node.pieces(out),)* }
            }

            #only_passes
        }

        #(node!(#names, tree::#nodes);)*
        #(part!(tree::#parts);)*
    };
    Listing::default().dense(frame).dense_each(impls).finish()
}

/// The macros that give each type of the tree its impls. Those are all `#[inline]`, which leaves
/// them uncompiled unless they are used.
fn macros() -> TokenStream {
    quote! {
        /// `Debug` prints the sexp too, as a derived one would overflow the stack on a deep tree.
        macro_rules! printed {
            ($type:ty, |$this:ident| $traversal:expr) => {
                impl<'a> core::fmt::Display for $type {
                    #[inline] fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                        let $this = self;
                        $traversal.print(f)
                    }
                }

                impl<'a> core::fmt::Debug for $type {
                    #[inline] fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                        let $this = self;
                        if f.alternate() { $traversal.print_indented(f) } else { $traversal.print(f) }
                    }
                }
            };
        }

        macro_rules! part {
            ($type:ty) => { printed!($type, |part| Traversal::<Node>::of_part(part)); };
        }

        macro_rules! node {
            ($variant:ident, $type:ty) => {
                printed!($type, |node| node.walk().0);

                impl<'a> From<&'a $type> for Node<'a> {
                    #[inline] fn from(node: &'a $type) -> Self { Self::$variant(node) }
                }

                impl<'a> $type {
                    /// This node and all that is in it, in the order of the input.
                    #[inline] pub fn walk(&'a self) -> Walk<'a> { Node::$variant(self).walk() }
                }
            };
        }

        printed!(Node<'a>, |node| node.walk().0);
    }
}

/// The variable that a pattern from [`variant_pattern`] binds a field to.
pub(super) fn variable(field: &Ident) -> Ident {
    format_ident!("_{field}")
}

/// A pattern for a variant of the enum at `path`. It binds the fields, and `span` if there is one.
pub(super) fn variant_pattern(path: &TokenStream, variant: &Variant) -> TokenStream {
    let name = &variant.name;
    let fields = variant.sequence.fields().map(|(field, _)| field);
    let variables = fields.clone().map(variable);
    match variant.payload() {
        Payload::Span => quote!(#path::#name(span)),
        Payload::Single(_) => quote!(#path::#name(#(#variables)*)),
        Payload::Fields => quote!(#path::#name { #(#fields: #variables,)* span }),
    }
}

#[derive(Clone, Copy)]
struct Writer<'m, 's> {
    model: &'m Model<'s>,
}

impl Writer<'_, '_> {
    fn is_compact(self) -> bool {
        self.model.style == TreeStyle::Compact
    }

    /// Whether the variant of a compact tree holds nothing but another node.
    fn passes(self, variant: &Variant) -> bool {
        let shape = match variant.payload() {
            Payload::Single(Shape::Boxed(inner)) => inner,
            Payload::Single(shape) => shape,
            Payload::Span | Payload::Fields => return false,
        };
        self.is_compact()
            && matches!(shape, Shape::Call(_, rule) if self.model.node_of(*rule).is_some())
    }

    fn only_passes(self, nodes: &[TypeId]) -> Option<TokenStream> {
        let mut patterns = Vec::new();
        for &id in nodes {
            let name = &self.model.types[id].name;
            let variants = self.model.variants(id).into_iter();
            let passing = variants.filter(|one| self.passes(one)).map(|one| &one.name);
            patterns.extend(passing.map(|variant| quote!(Self::#name(tree::#name::#variant(_)))));
        }
        if patterns.is_empty() {
            return None;
        }
        Some(quote!(
            #[inline]
            fn only_passes(self) -> bool {
                matches!(self, #(#patterns)|*)
            }
        ))
    }

    fn pieces_of(self, id: TypeId) -> TokenStream {
        let named = Types::of_tree(self.model).named(id);
        let variants = self.model.variants(id).into_iter().enumerate();
        let arms: Vec<_> = variants
            .map(|(index, one)| self.arm(id, index, one))
            .collect();
        let body = match &self.model.types[id].body {
            Body::Struct(sequence) => {
                let pieces = self.sequence(sequence, &|field| quote!((&self.#field)));
                quote!(#pieces)
            }
            _ if arms.is_empty() => quote!(),
            _ => quote!(match self { #(#arms)* }),
        };
        quote! {
            impl<'a> Pieces<'a, Node<'a>> for tree::#named {
                #[inline] fn pieces(&'a self, out: &mut Vec<Piece<'a>>) { #body }
            }
        }
    }

    fn arm(self, id: TypeId, index: usize, variant: &Variant) -> TokenStream {
        let defined = &self.model.types[id];
        let pattern = variant_pattern(&quote!(Self), variant);
        let items = self.sequence(&variant.sequence, &|field| {
            let variable = variable(field);
            quote!(#variable)
        });
        let pieces = match defined.body {
            Body::Choice(..) if !self.is_compact() => {
                within(&format!("|{}", variant.decision + 1), items)
            }
            _ if defined.standing == Standing::Node && !self.passes(variant) => {
                let name = variant.name.to_string();
                Appends::piece(quote!(Variant(#name))).then(items)
            }
            _ => {
                let index = Literal::usize_unsuffixed(index);
                Appends::piece(quote!(Mark(#index))).then(items)
            }
        };
        quote!(#pattern => { #pieces })
    }

    /// `place` gives a reference to a field.
    fn sequence(self, sequence: &Sequence, place: &dyn Fn(&Ident) -> TokenStream) -> Appends {
        let items = sequence.0.iter().map(|item| {
            let value = item.field.as_ref().map(place).unwrap_or_default();
            self.shape(&item.shape, &value)
        });
        items.fold(Appends::default(), Appends::then)
    }

    /// Appends the pieces of what the reference `value` points to.
    fn shape(self, shape: &Shape, value: &TokenStream) -> Appends {
        let item = quote!(item);
        match shape {
            Shape::Literal(leaf) => match &leaf.form {
                Form::Fixed(text) | Form::Varying(Some(text)) => {
                    Appends::piece(quote!(Literal(#text)))
                }
                _ => Appends::default(),
            },
            Shape::Dropped(_, Some(text)) => Appends::piece(quote!(Literal(#text))),
            Shape::Dropped(_, None) => Appends::default(),
            Shape::Token(leaf) => {
                let name = match leaf.form {
                    Form::Named(id) => &self.model.syntax.tokens[id].name,
                    _ => "",
                };
                Appends::piece(quote!(Piece::Token(#name, *#value)))
            }
            Shape::Text(_) => Appends::piece(quote!(Piece::Token("", *#value))),
            Shape::Call(_, rule) => match self.model.node_of(*rule) {
                Some(id) => {
                    let name = &self.model.types[id].name;
                    Appends::piece(quote!(Enter(Node::#name(#value))))
                }
                None => self.shape(self.model.value_of(*rule), value),
            },
            Shape::Part(_) => Appends::statement(quote!(#value.pieces(out);)),
            Shape::Boxed(inner) => self.shape(inner, &quote!((*#value))),
            Shape::Bare(items) => self.sequence(items, &|_| value.clone()),
            Shape::OptionalList(_, list) => {
                let list = self.shape(list, value);
                let if_any = quote!(if !#value.is_empty() { #list });
                self.operator("?", &quote!(#value.len()), if_any)
            }
            Shape::Option(_, body) => {
                let body = self.shape(body, &item);
                let count = quote!(usize::from(#value.is_some()));
                self.operator("?", &count, quote!(if let Some(item) = #value { #body }))
            }
            Shape::Repeat(list) => {
                let round = self.shape(&list.item, &item);
                let first = list.first.as_ref().map(|first| self.shape(first, &item));
                self.list(value, first, round)
            }
            Shape::Separated(list) => {
                let first = self.shape(&list.item, &item);
                let separator = self.sequence(&list.separator, &|_| quote!());
                self.list(value, Some(first.clone()), separator.then(first))
            }
            Shape::Path(..) => {
                let steps = Appends::statement(quote!(for step in *#value { step.pieces(out); }));
                Appends::piece(quote!(Mark(#value.len()))).then(steps)
            }
        }
    }

    /// `first` and `round` append the pieces of a variable `item`.
    fn list(self, value: &TokenStream, first: Option<Appends>, mut round: Appends) -> Appends {
        if !self.is_compact() {
            round = within("", round);
        }
        let rounds = |items: TokenStream| {
            let all = quote!(for item in #items { #round });
            self.operator("*", &quote!(#items.len()), all)
        };
        let Some(first) = first else {
            return rounds(quote!((*#value)));
        };
        let all = first.then(rounds(quote!(rest)));
        Appends::statement(quote!(if let [item, rest @ ..] = *#value { #all }))
    }

    /// An option or a repetition, which holds `count` items. `statement` appends their pieces.
    fn operator(self, heading: &str, count: &TokenStream, statement: TokenStream) -> Appends {
        let inner = Appends::statement(statement);
        if self.is_compact() {
            Appends::piece(quote!(Mark(#count))).then(inner)
        } else {
            within(heading, inner)
        }
    }
}

fn within(heading: &str, inner: Appends) -> Appends {
    let open = Appends::piece(quote!(Open(#heading)));
    open.then(inner).then(Appends::piece(quote!(Close)))
}

/// Code that appends to the list `out`. Pieces that come in a row are appended by one call, which
/// is less for the compiler to check.
#[derive(Clone, Default)]
struct Appends(Vec<Append>);

#[derive(Clone)]
enum Append {
    Pieces(Vec<TokenStream>),
    Statement(TokenStream),
}

impl Appends {
    fn piece(piece: TokenStream) -> Self {
        Self(vec![Append::Pieces(vec![piece])])
    }

    fn statement(statement: TokenStream) -> Self {
        Self(vec![Append::Statement(statement)])
    }

    fn then(mut self, more: Self) -> Self {
        for next in more.0 {
            match (self.0.last_mut(), next) {
                (Some(Append::Pieces(row)), Append::Pieces(pieces)) => row.extend(pieces),
                (_, next) => self.0.push(next),
            }
        }
        self
    }
}

impl ToTokens for Appends {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        for append in &self.0 {
            match append {
                Append::Pieces(row) => tokens.extend(quote!(put(out, &[#(#row),*]);)),
                Append::Statement(statement) => statement.to_tokens(tokens),
            }
        }
    }
}
