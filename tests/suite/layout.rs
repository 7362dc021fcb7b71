//! The source keeps the shape that `doc/architecture.md` describes.

use std::fs;
use std::path::Path;

use crate::support::{files, repo};

#[test]
fn each_stage_uses_only_those_before_it() {
    let root = fs::read_to_string(repo("src/lib.rs")).unwrap();
    let modules = root.lines().filter_map(|line| {
        line.trim_start_matches("pub ")
            .strip_prefix("mod ")?
            .strip_suffix(';')
    });
    let stages: Vec<&str> = modules.collect();
    assert_eq!(
        (stages.first(), stages.last()),
        (Some(&"source"), Some(&"cli"))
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
    for front_end in ["src/cli", "src/lsp"].map(repo) {
        if !Path::new(&front_end).exists() {
            continue;
        }
        for file in files(Path::new(&front_end), &["rs"]) {
            let text = fs::read_to_string(&file).unwrap();
            for path in text.split("crate::").skip(1) {
                let is_allowed = ["api", "source", "lsp"]
                    .iter()
                    .any(|module| path.starts_with(module));
                assert!(
                    is_allowed,
                    "{file} uses crate::{}",
                    path.lines().next().unwrap()
                );
            }
        }
    }
}

#[test]
fn links_in_the_docs_lead_to_files() {
    for page in files(Path::new(&repo("doc")), &["md"])
        .into_iter()
        .chain([repo("README.md")])
    {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text
            .split("```")
            .step_by(2)
            .flat_map(|part| part.split('`').step_by(2));
        for link in prose
            .flat_map(|part| part.split("](").skip(1))
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                link.contains("://") || Path::new(&page).parent().unwrap().join(link).exists(),
                "{page} links to {link}"
            );
        }
    }
}
