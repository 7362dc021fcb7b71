//! Calls the parsers that Bison and flex make. The other side of this interface is `grammars/tree.h`.

use std::alloc::Layout;
use std::sync::Mutex;
use std::{iter, slice};

use bumpalo::Bump;

use crate::{Digest, Group, conclude};

/// The `group` of a token. Lower values index [`Group::ALL`], and higher ones are nodes that no digest counts.
const TOKEN: usize = Group::ALL.len();

#[repr(C)]
struct Node<'a> {
    group: u16,
    variant: u16,
    length: u32,
    content: Content<'a>,
    next: Option<&'a Node<'a>>,
}

#[repr(C)]
union Content<'a> {
    text: *const u8,
    first: Option<&'a Node<'a>>,
}

pub(crate) type Supplier = extern "C" fn(arena: *const (), size: usize) -> *mut u8;
type Entry = unsafe extern "C" fn(text: *const u8, length: usize, arena: *const (), supply: Supplier) -> *const ();

extern "C" fn block(arena: *const (), size: usize) -> *mut u8 {
    // SAFETY: the C side hands back the pointer that `parse` gave it, while `parse` runs.
    let arena = unsafe { &*arena.cast::<Bump>() };
    arena.alloc_layout(Layout::from_size_align(size, align_of::<Node>()).expect("a small block")).as_ptr()
}

pub(crate) fn parse(entry: Entry, arena: &Bump, text: &str, digest: Option<&mut Digest>) -> Result<(), String> {
    // The scanners keep their state in globals, which is flex's fastest form.
    static GLOBALS: Mutex<()> = Mutex::new(());
    let _alone = GLOBALS.lock();
    // SAFETY: the parser only reads `text`. It returns null or a node in `arena`, whose tokens point into `text`.
    let root = unsafe { entry(text.as_ptr(), text.len(), (&raw const *arena).cast(), block).cast::<Node>().as_ref() };
    conclude(root.ok_or("syntax error")?, digest, |root, digest| walk(root, digest));
    Ok(())
}

fn walk(node: &Node, digest: &mut Digest) {
    let group = usize::from(node.group);
    if group == TOKEN {
        // SAFETY: a token holds `length` bytes of the input.
        return digest.token(unsafe { slice::from_raw_parts(node.content.text, node.length as usize) });
    }
    // SAFETY: any other node holds its first child.
    let children = iter::successors(unsafe { node.content.first }, |child| child.next);
    let inside = |digest: &mut Digest| children.for_each(|child| walk(child, digest));
    match Group::ALL.get(group) {
        Some(&group) => digest.node(group, inside),
        None => inside(digest),
    }
}
