//! The source keeps the shape that `doc/architecture.md` describes.

use std::fs;
use std::path::Path;

use crate::support::{files, repo};

/// The modules of the crate, in the order of the pipeline.
fn stages() -> Vec<String> {
    let root = fs::read_to_string(repo("src/lib.rs")).unwrap();
    let names = root.lines().filter_map(|line| {
        line.trim_start_matches("pub ")
            .strip_prefix("mod ")?
            .strip_suffix(';')
    });
    names.map(str::to_owned).collect()
}

#[test]
fn each_stage_uses_only_those_before_it() {
    let stages = stages();
    assert_eq!(
        (stages[0].as_str(), stages[stages.len() - 1].as_str()),
        ("source", "cli")
    );
    for (index, stage) in stages.iter().enumerate() {
        // Unit tests may check a stage through later ones.
        for file in files(Path::new(&repo(&format!("src/{stage}"))), &["rs"]) {
            let text = fs::read_to_string(&file).unwrap();
            let later = stages[index + 1..]
                .iter()
                .find(|later| text.contains(&format!("crate::{later}")));
            assert!(
                later.is_none() || file[repo("").len()..].contains("test"),
                "{file} uses {later:?}"
            );
        }
    }
}

#[test]
fn front_ends_call_the_pipeline_and_no_stage() {
    let stages = stages();
    let api = stages.iter().position(|stage| stage == "api").unwrap();
    // All may use `source`, which has the places and the messages.
    let inner_stages = &stages[1..api];
    for front_end in &stages[api + 1..] {
        for file in files(Path::new(&repo(&format!("src/{front_end}"))), &["rs"]) {
            let text = fs::read_to_string(&file).unwrap();
            for stage in inner_stages {
                assert!(
                    !text.contains(&format!("crate::{stage}::")),
                    "{file} uses {stage}"
                );
            }
        }
    }
}
