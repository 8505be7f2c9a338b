//! The manual shows what the program prints, and its links lead somewhere.

#[path = "../common/pages.rs"]
mod pages;

use crate::common::Sandbox;
use pages::Page;

#[test]
fn each_shown_command_prints_what_is_shown() {
    let mut commands = 0;
    for page in Page::all() {
        let sandbox = Sandbox::new();
        for block in page.blocks().filter(|block| !block.is_real()) {
            commands += block.check(&sandbox, &page.path);
        }
    }
    assert!(commands > 50, "only {commands} commands were found");
}

/// The anchors that GitHub gives the headings of a page.
fn anchors(page: &Page) -> Vec<String> {
    let anchor = |heading: &str| {
        let title = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        title.replace(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter), "")
    };
    page.prose().flat_map(str::lines).filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn each_link_leads_to_a_file_and_a_heading() {
    let (mut links, mut broken) = (0, Vec::new());
    for page in Page::all() {
        let targets = page.prose().flat_map(|text| text.split("](").skip(1));
        for link in targets.map(|rest| rest.split(')').next().unwrap()) {
            if link.contains("://") {
                continue;
            }
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let path =
                if file.is_empty() { page.path.clone() } else { page.path.with_file_name(file) };
            let resolves = path.exists()
                && (anchor.is_empty() || anchors(&Page::read(path)).contains(&anchor.to_owned()));
            if !resolves {
                broken.push(format!("{}: {link}", page.path.display()));
            }
            links += 1;
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
    assert!(links > 50, "only {links} links were found");
}
