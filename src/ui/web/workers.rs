//! The jobs that the page's workers have.
//!
//! A worker hears nothing while it works, so it cannot see that a question has been dropped, as a
//! thread does. It is stopped instead, and another gets the questions that are still wanted.

use super::messages::{BrowserTask, JobId, WorkerOrder, WorkerReport};
use crate::ui::app::{App, Handover, OpenQuestion, ShownAnswer};

struct Assignment {
    id: JobId,
    handover: Handover,
    /// In the worker's order; `None` once it has answered.
    open: Vec<Option<OpenQuestion>>,
}

#[derive(Default)]
pub struct Workers {
    busy: Vec<Assignment>,
    latest: JobId,
}

impl Workers {
    /// Hands out the work on the questions that are in sight, if there is any.
    pub fn take_job(&mut self, app: &mut App, tasks: &mut Vec<BrowserTask>) {
        let Some(job) = app.job() else { return };
        self.drop_unwanted(tasks);
        match app.handover() {
            Ok(handover) => self.start(handover, job.open, tasks),
            Err(error) => refuse(&job.open, &error.to_string()),
        }
    }

    pub fn drop_unwanted(&mut self, tasks: &mut Vec<BrowserTask>) {
        let is_outdated = |assignment: &mut Assignment| {
            !assignment.open.iter().flatten().all(OpenQuestion::is_wanted)
        };
        for Assignment { id, handover, open } in
            Vec::from_iter(self.busy.extract_if(.., is_outdated))
        {
            tasks.push(BrowserTask::Stop(id));
            let wanted = open.into_iter().flatten().filter(OpenQuestion::is_wanted).collect();
            self.start(handover, wanted, tasks);
        }
    }

    fn start(&mut self, handover: Handover, open: Vec<OpenQuestion>, tasks: &mut Vec<BrowserTask>) {
        if !open.is_empty() {
            self.latest = JobId(self.latest.0.wrapping_add(1));
            let asked = open.iter().map(|question| question.origin).collect();
            let order = WorkerOrder { handover: handover.clone(), asked };
            tasks.push(BrowserTask::Start { job: self.latest, order });
            let open = open.into_iter().map(Some).collect();
            self.busy.push(Assignment { id: self.latest, handover, open });
        }
    }

    /// A report from a job that has been stopped is too late, and ignored.
    pub fn receive(&mut self, job: JobId, report: WorkerReport) {
        let Some(Assignment { open, .. }) =
            self.busy.iter_mut().find(|assignment| assignment.id == job)
        else {
            return;
        };
        match report {
            WorkerReport::Answered(position, answer) => {
                if let Some(question) = open.get_mut(position).and_then(Option::take) {
                    question.fill(answer);
                }
            }
            WorkerReport::Failed(why) => refuse(&Vec::from_iter(open.drain(..).flatten()), &why),
        }
        self.busy.retain(|assignment| assignment.open.iter().any(Option::is_some));
    }
}

fn refuse(open: &[OpenQuestion], why: &str) {
    for question in open {
        question.fill(ShownAnswer::failure(why));
    }
}

/// What a worker does.
pub fn work(WorkerOrder { handover, asked }: WorkerOrder, mut report: impl FnMut(WorkerReport)) {
    let each =
        |position, answer: &ShownAnswer| report(WorkerReport::Answered(position, answer.clone()));
    if let Err(error) = handover.answer(&asked, each) {
        report(WorkerReport::Failed(format!("{error:#}")));
    }
}
