//! The scripts in the documentation run, and reply as their comments say.

use std::fs;
use std::path::Path;

use crate::{replies, solver};

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn scripts_in_the_docs_reply_as_their_comments_say() {
    let root = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let mut compared = 0;
    for page in pages.chain([root.join("README.md")]) {
        if page.extension().is_none_or(|it| it != "md") {
            continue;
        }
        for rest in fs::read_to_string(&page).unwrap().split("```smt2\n").skip(1) {
            let block = rest.split("```").next().unwrap();
            let out = squeezed(&replies(&mut solver(), block));
            assert!(!out.contains("(error"), "{}: {out}", page.display());
            let queries =
                block.lines().filter(|it| it.starts_with("(check-") || it.starts_with("(get-"));
            let said: Vec<_> = queries.filter_map(|line| Some(line.split_once("; ")?.1)).collect();
            if !said.is_empty() {
                assert_eq!(out, squeezed(&said.join(" ")), "{}", page.display());
                compared += 1;
            }
        }
    }
    assert!(compared >= 2);
}

#[test]
fn links_in_the_docs_lead_somewhere() {
    let root = Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."));
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    for page in pages
        .chain([root.join("README.md")])
        .filter(|it| it.extension().is_some_and(|it| it == "md"))
    {
        for rest in fs::read_to_string(&page).unwrap().split("](").skip(1) {
            let target = rest.split([')', '#']).next().unwrap();
            let exists = target.contains("://") || page.with_file_name(target).exists();
            assert!(exists, "{}: {target}", page.display());
        }
    }
}
