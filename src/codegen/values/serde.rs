//! `Serialize` for the types of a tree, in the form that `#[derive(Serialize)]` would give.
//!
//! A serializer calls back for each nested value, so its stack grows with the tree. Each value is
//! therefore told its depth, and a node that lies too deep is written as a string: its sexp.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::codegen::model::{Body, Model, Payload, Sequence, TypeId, Variant};
use crate::codegen::pieces::{variable, variant_pattern};
use crate::codegen::types::Types;

/// How many objects and arrays may lie around a node. `serde_json` reads back up to 128.
const DEEPEST: u32 = 100;

pub(super) fn module(model: &Model) -> TokenStream {
    let impls = model.defined().into_iter().map(|id| impl_for(model, id));
    quote! {
        mod serializing {
            use super::super::generated as tree;
            use ::serde::ser::{Serialize, SerializeStruct, SerializeStructVariant, Serializer};

            trait Nested {
                fn nested<S: Serializer>(&self, depth: u32, out: S) -> Result<S::Ok, S::Error>;
            }

            /// A value and its depth.
            struct At<'v, T: ?Sized>(&'v T, u32);

            impl<T: Nested + ?Sized> Serialize for At<'_, T> {
                fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> { self.0.nested(self.1, out) }
            }

            impl<T: Nested + ?Sized> Nested for &T {
                fn nested<S: Serializer>(&self, depth: u32, out: S) -> Result<S::Ok, S::Error> { (**self).nested(depth, out) }
            }

            impl<T: Nested> Nested for [T] {
                fn nested<S: Serializer>(&self, depth: u32, out: S) -> Result<S::Ok, S::Error> {
                    out.collect_seq(self.iter().map(|item| At(item, depth + 1)))
                }
            }

            impl<T: Nested> Nested for Option<T> {
                fn nested<S: Serializer>(&self, depth: u32, out: S) -> Result<S::Ok, S::Error> {
                    self.as_ref().map(|value| At(value, depth)).serialize(out)
                }
            }

            impl Nested for tree::Span {
                fn nested<S: Serializer>(&self, _: u32, out: S) -> Result<S::Ok, S::Error> {
                    let mut fields = out.serialize_struct("Span", 2)?;
                    fields.serialize_field("start", &self.start)?;
                    fields.serialize_field("end", &self.end)?;
                    fields.end()
                }
            }

            impl Nested for tree::Token<'_> {
                fn nested<S: Serializer>(&self, depth: u32, out: S) -> Result<S::Ok, S::Error> {
                    let mut fields = out.serialize_struct("Token", 2)?;
                    fields.serialize_field("text", self.text())?;
                    fields.serialize_field("span", &At(&self.span(), depth))?;
                    fields.end()
                }
            }

            #(#impls)*
        }
    }
}

fn impl_for(model: &Model, id: TypeId) -> TokenStream {
    let named = Types::of_tree(model).named(id);
    let name = model.types[id].name.to_string();
    let body = if let Body::Struct(sequence) = &model.types[id].body {
        let count = sequence.fields().count() + 1;
        let fields = fields(
            sequence,
            &|field| quote!(&self.#field),
            &quote!(&self.span),
            1,
        );
        quote!(let mut fields = out.serialize_struct(#name, #count)?; #fields)
    } else {
        let variants = (0..).zip(model.variants(id));
        let arms = variants.map(|(index, variant)| arm(&name, index, variant));
        quote!(match self { #(#arms)* _ => unreachable!() })
    };
    quote! {
        impl<'a> Nested for tree::#named {
            fn nested<S: Serializer>(&self, depth: u32, out: S) -> Result<S::Ok, S::Error> {
                if depth > #DEEPEST { return out.collect_str(self); }
                #body
            }
        }

        impl<'a> Serialize for tree::#named {
            fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> { self.nested(0, out) }
        }
    }
}

fn arm(enum_name: &str, index: u32, variant: &Variant) -> TokenStream {
    let pattern = variant_pattern(&quote!(Self), variant);
    let name = variant.name.to_string();
    let place = |field: &Ident| {
        let variable = variable(field);
        quote!(#variable)
    };
    let only = match (variant.payload(), variant.sequence.fields().next()) {
        (Payload::Single(_), Some((field, _))) => place(field),
        (Payload::Fields, _) => {
            let count = variant.sequence.fields().count() + 1;
            // The variant's name and its fields are two objects, one inside the other.
            let fields = fields(&variant.sequence, &place, &quote!(span), 2);
            return quote!(#pattern => {
                let mut fields = out.serialize_struct_variant(#enum_name, #index, #name, #count)?;
                #fields
            });
        }
        _ => quote!(span),
    };
    quote!(#pattern => out.serialize_newtype_variant(#enum_name, #index, #name, &At(#only, depth + 1)),)
}

/// Writes each field to the variable `fields`, that many `levels` deeper, and ends it.
fn fields(
    sequence: &Sequence,
    place: &dyn Fn(&Ident) -> TokenStream,
    span: &TokenStream,
    levels: u32,
) -> TokenStream {
    let levels = Literal::u32_unsuffixed(levels);
    let names = sequence.fields().map(|(field, _)| field.to_string());
    let values = sequence.fields().map(|(field, _)| place(field));
    quote! {
        #(fields.serialize_field(#names, &At(#values, depth + #levels))?;)*
        fields.serialize_field("span", &At(#span, depth))?;
        fields.end()
    }
}
