//! Imports go one way, in the order that `docs/architecture.md` lists the modules.

use std::path::Path;

fn sources(path: &Path) -> Vec<String> {
    let is_test = path.file_stem().is_some_and(|name| name == "tests" || name == "tracing");
    match path.read_dir() {
        _ if is_test => Vec::new(),
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(std::fs::read_to_string(path)),
    }
}

#[test]
fn no_module_uses_one_below_it() {
    let rows =
        include_str!("../../docs/architecture.md").lines().filter(|line| line.starts_with("| `"));
    let modules = Vec::from_iter(
        rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2)),
    );
    assert!(modules.len() > 10);
    for (position, module) in modules.iter().enumerate() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
        let texts = [sources(&folder), sources(&folder.with_extension("rs"))].concat();
        assert!(!texts.is_empty(), "there is no module {module}");
        for (text, later) in texts
            .iter()
            .flat_map(|text| modules[position + 1..].iter().map(move |later| (text, later)))
        {
            assert!(!text.contains(&format!("crate::{later}::")), "{module} uses {later}");
        }
    }
}
