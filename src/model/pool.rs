//! Threads that run jobs for one caller. They start only once the work has proved long enough to need them.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use parking_lot::{Condvar, Mutex, MutexGuard};

use crate::limits::{Control, StopCause, spawn_elsewhere};

/// Work that ends sooner is not worth a thread. Tests want the threads at once.
pub(super) const WARM_UP: Duration = Duration::from_micros(if cfg!(test) { 0 } else { 500 });
/// A thread that has nothing to do looks again for this long before it sleeps, since waking it may take far longer.
const PATIENCE: Duration = Duration::from_micros(500);
/// Long enough to hide the cost of handing a job over, and short enough to keep threads evenly loaded.
const JOB_TIME: Duration = Duration::from_micros(400);
/// Enough for the other threads to go on while one is descheduled with the oldest job.
const JOBS_PER_THREAD: usize = 40;

/// One thread's scratch space.
pub(super) trait Worker: Send + 'static {
    type Job: Send + 'static;

    /// Returns the number of items that the job had.
    fn run(&mut self, job: &mut Self::Job) -> usize;
}

struct Done<J> {
    number: usize,
    job: J,
    /// The number of items, or a panic to pass on.
    items: thread::Result<usize>,
    time: Duration,
}

struct Queues<J> {
    waiting: VecDeque<(usize, J)>,
    done: Vec<Done<J>>,
    closed: bool,
}

struct Shared<J> {
    queues: Mutex<Queues<J>>,
    has_work: Condvar,
    has_result: Condvar,
    /// Lets a caller that does not wait skip the lock.
    any_done: AtomicBool,
}

pub(super) struct Pool<W: Worker> {
    shared: Arc<Shared<W::Job>>,
    control: Arc<Control>,
    make: Box<dyn Fn(Arc<Control>) -> W + Send>,
    own: Option<W>,
    helpers: Option<Vec<(JoinHandle<()>, Arc<Control>)>>,
    submitted: usize,
    returned: usize,
    spent: Duration,
    grain: usize,
}

impl<W: Worker> Pool<W> {
    pub fn new(control: Arc<Control>, make: impl Fn(Arc<Control>) -> W + Send + 'static) -> Self {
        let queues = Mutex::new(Queues { waiting: VecDeque::new(), done: Vec::new(), closed: false });
        let shared =
            Arc::new(Shared { queues, has_work: Condvar::new(), has_result: Condvar::new(), any_done: false.into() });
        let make = Box::new(make);
        Self {
            shared,
            control,
            make,
            own: None,
            helpers: None,
            submitted: 0,
            returned: 0,
            spent: Duration::ZERO,
            grain: 1,
        }
    }

    pub fn control(&self) -> &Arc<Control> {
        &self.control
    }

    pub fn is_idle(&self) -> bool {
        self.submitted == self.returned
    }

    /// How many of `available` items the next job should have, if one should be submitted now. It depends on timing, so
    /// results must not depend on how items are cut into jobs.
    pub fn wanted(&self, available: usize) -> Option<usize> {
        let room = self
            .helpers
            .as_ref()
            .filter(|helpers| !helpers.is_empty())
            .map_or(1, |helpers| JOBS_PER_THREAD * (helpers.len() + 1));
        let worthwhile = available >= self.grain || (available > 0 && self.is_idle());
        (worthwhile && self.submitted - self.returned < room).then(|| available.min(self.grain))
    }

    /// For a caller that will call [`Pool::next`], and so runs a lone job itself.
    pub fn submit(&mut self, job: W::Job) {
        if self.enqueue(job) > 1 {
            self.shared.has_work.notify_one();
        }
    }

    /// For a caller that has other work, and will call [`Pool::poll`].
    pub fn delegate(&mut self, job: W::Job) {
        self.start_helpers();
        self.enqueue(job);
        self.shared.has_work.notify_one();
    }

    /// The oldest job, done. The caller runs jobs while it waits.
    pub fn next(&mut self) -> Option<W::Job> {
        if self.is_idle() {
            return None;
        }
        let mut queues = self.shared.queues.lock();
        let done = loop {
            if let Some(place) = queues.done.iter().position(|done| done.number == self.returned) {
                break queues.done.swap_remove(place);
            } else if let Some(job) = queues.waiting.pop_front() {
                let own = self.own.get_or_insert_with(|| (self.make)(self.control.child()));
                let done = MutexGuard::unlocked(&mut queues, || run(own, job));
                queues.done.push(done);
            } else {
                let known = queues.done.len();
                wait(&self.shared.has_result, &mut queues, |queues| queues.done.len() > known);
            }
        };
        drop(queues);
        let job = self.accept(done);
        if self.spent >= WARM_UP {
            self.start_helpers();
        }
        Some(job)
    }

    /// Any job that is done.
    #[inline]
    pub fn poll(&mut self) -> Option<W::Job> {
        if !self.shared.any_done.load(Relaxed) {
            return None;
        }
        let mut queues = self.shared.queues.lock();
        let done = queues.done.pop();
        self.shared.any_done.store(!queues.done.is_empty(), Relaxed);
        drop(queues);
        done.map(|done| self.accept(done))
    }

    fn enqueue(&mut self, job: W::Job) -> usize {
        let mut queues = self.shared.queues.lock();
        queues.waiting.push_back((self.submitted, job));
        self.submitted += 1;
        queues.waiting.len()
    }

    fn accept(&mut self, Done { job, items, time, .. }: Done<W::Job>) -> W::Job {
        let items = items.unwrap_or_else(|panic| resume_unwind(panic));
        self.returned += 1;
        self.spent += time;
        // One slow job may only mean that its thread was descheduled, so the size moves by steps.
        let fitting = (items as u128 * JOB_TIME.as_nanos() / time.as_nanos().max(1)).min(4096) as usize;
        self.grain = fitting.clamp(self.grain.div_ceil(2), 2 * self.grain);
        job
    }

    fn start_helpers(&mut self) {
        if self.helpers.is_some() {
            return;
        }
        // If the system refuses a thread, the others do its share.
        let helpers = (1..self.control.threads()).map_while(|_| {
            let (shared, control) = (self.shared.clone(), self.control.child());
            let worker = (self.make)(control.clone());
            let thread = spawn_elsewhere("explore", move || help(&shared, worker));
            Some((thread.ok()?, control))
        });
        self.helpers = Some(helpers.collect());
    }
}

impl<W: Worker> Drop for Pool<W> {
    fn drop(&mut self) {
        self.shared.queues.lock().closed = true;
        self.shared.has_work.notify_all();
        let helpers = self.helpers.take().unwrap_or_default();
        helpers.iter().for_each(|(_, control)| control.stop(StopCause::Interrupted));
        for (thread, _) in helpers {
            // A helper catches the panics of its jobs.
            let _ = thread.join();
        }
    }
}

fn help<W: Worker>(shared: &Shared<W::Job>, mut worker: W) {
    let mut queues = shared.queues.lock();
    while !queues.closed {
        let Some(job) = queues.waiting.pop_front() else {
            wait(&shared.has_work, &mut queues, |queues| queues.closed || !queues.waiting.is_empty());
            continue;
        };
        let done = MutexGuard::unlocked(&mut queues, || run(&mut worker, job));
        queues.done.push(done);
        shared.any_done.store(true, Relaxed);
        shared.has_result.notify_one();
    }
}

/// Returns once `is_over` holds, or `signal` has been given.
fn wait<J>(signal: &Condvar, queues: &mut MutexGuard<Queues<J>>, is_over: impl Fn(&Queues<J>) -> bool) {
    let start = Instant::now();
    while !is_over(queues) {
        if start.elapsed() > PATIENCE {
            return signal.wait(queues);
        }
        MutexGuard::unlocked(queues, thread::yield_now);
    }
}

fn run<W: Worker>(worker: &mut W, (number, mut job): (usize, W::Job)) -> Done<W::Job> {
    let start = Instant::now();
    let items = catch_unwind(AssertUnwindSafe(|| worker.run(&mut job)));
    Done { number, job, items, time: start.elapsed() }
}
