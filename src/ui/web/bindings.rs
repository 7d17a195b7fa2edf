//! What the scripts in `page/src` call. Whatever has a structure crosses as JSON.

#![cfg_attr(test, allow(dead_code, reason = "only the scripts call these"))]

use serde::Serialize;
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

use super::page::Page;
use super::workers;
use crate::base::limit::Limit;

/// How long a search may run between two frames, in milliseconds.
const SLICE: f64 = 40.0;

/// A search asks for the time at every state, and asking the browser costs as much as a small state.
const STATES_A_LOOK: u32 = 8;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;

    /// From a worker to its page.
    #[wasm_bindgen(js_name = postMessage)]
    fn post_message(json: &str);
}

fn json(value: &impl Serialize) -> Result<String, JsError> {
    Ok(serde_json::to_string(value)?)
}

/// [`Page`], method for method.
#[wasm_bindgen]
pub struct BoundPage(Page);

#[wasm_bindgen]
impl BoundPage {
    #[wasm_bindgen(constructor)]
    pub fn new(seed: u64, tab: String) -> Self {
        Self(Page::new(seed, tab))
    }

    pub fn set_time(&mut self, time: u64) {
        self.0.set_time(time);
    }

    pub fn open_file(&mut self, name: &str, bytes: &[u8]) {
        self.0.open_file(name, bytes);
    }

    pub fn handle(&mut self, event: &str) -> Result<(), JsError> {
        self.0.handle(serde_json::from_str(event)?);
        Ok(())
    }

    pub fn tick(&mut self) {
        let (end, asked) = (now() + SLICE, std::cell::Cell::new(0));
        let has_time = || {
            let is_over = asked.get() % STATES_A_LOOK == 0 && now() >= end;
            asked.set(asked.get() + u32::from(!is_over));
            !is_over
        };
        self.0.tick(&has_time);
    }

    pub fn state(&mut self) -> Result<String, JsError> {
        json(&self.0.state())
    }

    pub fn frame(&mut self) -> Result<String, JsError> {
        json(&self.0.frame())
    }
}

/// So many bytes of a file are enough to open it, or to tell that it is too large.
#[wasm_bindgen]
pub fn most_bytes() -> usize {
    Limit::Run.most() + 1
}

/// Runs in a worker.
#[wasm_bindgen]
pub fn answer(order: &str) -> Result<(), JsError> {
    workers::work(serde_json::from_str(order)?, |report| {
        if let Ok(json) = serde_json::to_string(&report) {
            post_message(&json);
        }
    });
    Ok(())
}
