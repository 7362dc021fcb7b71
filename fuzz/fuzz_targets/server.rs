//! The language server answers every request, on any text and at any position, before and after an edit.

#![no_main]

use elr_fuzz::editor::Editor;
use serde_json::json;

const METHODS: [&str; 9] = [
    "hover",
    "definition",
    "references",
    "completion",
    "documentSymbol",
    "formatting",
    "codeAction",
    "prepareRename",
    "rename",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    // Four bytes in front give the line and the character of two positions.
    let Some((numbers, text)) = data.split_first_chunk::<4>() else { return };
    let position = |line: u8, character: u8| json!({"line": line % 8, "character": character % 48});
    let range = json!({"start": position(numbers[0], numbers[1]), "end": position(numbers[2], numbers[3])});

    let editor = Editor::start();
    if editor.open(&String::from_utf8_lossy(text)).is_some() {
        for typed in ["(", "é"] {
            for method in METHODS {
                editor.ask(method, json!({"position": range["start"], "range": range, "newName": "New"}));
            }
            editor.change(&range, typed);
        }
    }
    editor.stop();
});
