//! `cargo run -p build-page`: compiles the simulator to WebAssembly, and writes `target/web`.
//!
//! This makes the parts that come from Rust, and `page/build.js` puts them in one file with the
//! scripts. `PAGE_CARGO` names another cargo to compile with.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";

fn main() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("no project around it")?;
    let module = compile(root)?;

    let parts = root.join("target").join("page-parts");
    Bindgen::new()
        .input_path(module)
        .out_name("unravel")
        .web(true)?
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(&parts)?;
    fs::write(parts.join("regular.ttf"), dejavu::sans_mono::regular())?;
    fs::write(parts.join("bold.ttf"), dejavu::sans_mono::bold())?;

    let scripts = root.join("page");
    if is_newer(
        &scripts.join("package-lock.json"),
        &scripts.join("node_modules/.package-lock.json"),
    ) {
        npm(&scripts, &["ci", "--silent", "--ignore-scripts"])?;
    }
    npm(&scripts, &["run", "--silent", "bundle"])?;
    println!("Wrote target/web/unravel.html. Open it in a browser, or put it on any web server.");
    Ok(())
}

/// A file that is missing counts as older.
fn is_newer(one: &Path, other: &Path) -> bool {
    let changed = |path: &Path| path.metadata().and_then(|file| file.modified()).ok();
    changed(one) > changed(other)
}

fn npm(folder: &Path, arguments: &[&str]) -> Result<()> {
    let status = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" })
        .args(arguments)
        .current_dir(folder)
        .status()
        .context("cannot run npm; building the page needs Node.js 20 or later")?;
    ensure!(status.success(), "`npm {}` failed in {}", arguments.join(" "), folder.display());
    Ok(())
}

fn compile(root: &Path) -> Result<PathBuf> {
    let cargo = env::var_os("PAGE_CARGO").or(env::var_os("CARGO")).unwrap_or("cargo".into());
    let status = Command::new(cargo)
        .args(["rustc", "--locked", "--lib", "--crate-type", "cdylib", "--profile", "page"])
        .args(["--target", TARGET, "--target-dir", "target"])
        .current_dir(root)
        .status()
        .context("cannot run cargo")?;
    ensure!(
        status.success(),
        "the simulator did not compile; is `rustup target add {TARGET}` done?"
    );
    Ok(root.join("target").join(TARGET).join("page").join("unravel_ccs.wasm"))
}
