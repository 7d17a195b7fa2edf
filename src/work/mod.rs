//! What a user has open, and no drawing.
//!
//! The paper starts from a process P and builds its net N(P). A user starts from a text and some
//! options. Those are a [`setup::Setup`], and opening it gives a run of the net at its initial
//! marking. Start reading at `setup.rs`.
//!
//! | Module | What it holds |
//! |---|---|
//! | [`setup`] | a model's text and options, and how they become a run |
//! | [`session`] | one open model: its run, and what is selected |
//! | [`transition_list`] | what can and cannot happen in the present state |
//! | [`inquiry`] | the questions that are asked of a model, and their answers |
//! | [`store`] | saved runs and links, and a run that is carried over to an edited model |
//! | [`lesson`] | a model with tasks, and the rule that judges a student's steps |
//! | [`sheet`] | exercise sheets: their variants, what students hand in, and the marks |
//! | [`view`] | the names of the views and panes, which lessons and links can choose |
//!
//! No marking is ever saved. A file holds the setup and the steps, and opening it takes the steps
//! again. So a file cannot describe a state that no run reaches.

pub mod inquiry;
pub mod lesson;
pub mod session;
pub mod setup;
pub mod sheet;
pub mod store;
pub mod transition_list;
pub mod view;
