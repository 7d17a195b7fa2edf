//! `cargo run -p build-page`: compiles the simulator to WebAssembly, and writes `target/web`.
//!
//! The folder holds all that the page loads. `PAGE_CARGO` names another cargo to compile with.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use wasm_bindgen_cli_support::Bindgen;

const TARGET: &str = "wasm32-unknown-unknown";

fn main() -> Result<()> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).parent().context("no project around it")?;
    let module = compile(root)?;

    let page = root.join("target").join("web");
    if page.exists() {
        fs::remove_dir_all(&page)?;
    }
    Bindgen::new()
        .input_path(module)
        .out_name("unravel")
        .web(true)?
        .omit_default_module_path(true)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(&page)?;
    for entry in fs::read_dir(root.join("assets").join("web"))? {
        let entry = entry?;
        fs::copy(entry.path(), page.join(entry.file_name()))?;
    }
    fs::write(page.join("DejaVuSansMono.ttf"), dejavu::sans_mono::regular())?;
    fs::write(page.join("DejaVuSansMono-Bold.ttf"), dejavu::sans_mono::bold())?;
    let [licence, notices] = ["LICENSE", "NOTICE"].map(|name| fs::read_to_string(root.join(name)));
    fs::write(page.join("LICENSE.txt"), format!("{}\n{}", licence?, notices?))?;
    println!("Wrote {}. Any file server can host it, such as:", page.display());
    println!("  python3 -m http.server --bind 127.0.0.1 --directory target/web");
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
