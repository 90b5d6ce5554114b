//! The switch that stops a piece of work.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use parking_lot::Mutex;

use super::Progress;

/// Why work ended without a result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StopCause {
    /// The user, or the owner of speculative work, asked for it.
    Interrupted,
    Timeout,
    Memory,
    States,
    /// A 32-bit id space is full; the text names it.
    Exhausted(&'static str),
    /// The input asks for something that cannot be done; the text says what. This is bad input, not a limit.
    Refused(String),
}

/// Work ended without a result. Boxed, so that a `Result` that carries it stays small.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stop(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    cause: StopCause,
    figures: Option<String>,
    hint: Option<String>,
}

impl Stop {
    pub fn new(cause: StopCause) -> Self {
        Self(Box::new(Details { cause, figures: None, hint: None }))
    }

    pub fn refused(reason: impl Into<String>) -> Self {
        Self::new(StopCause::Refused(reason.into()))
    }

    /// Adds advice on the likely mistake, unless an inner layer already gave some.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint.get_or_insert_with(|| hint.into());
        self
    }

    /// Adds how far the work has come, unless the input is at fault. The work's watchdog must still be there.
    pub fn with_figures(mut self, progress: &Progress) -> Self {
        if !matches!(self.cause(), StopCause::Refused(_)) && progress.elapsed().is_some() {
            self.0.figures.get_or_insert_with(|| format!("so far: {}", progress.figures(false)));
        }
        self
    }

    /// The figures and the hint.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        self.0.figures.iter().chain(&self.0.hint)
    }

    pub fn cause(&self) -> &StopCause {
        &self.0.cause
    }

    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.cause() {
            StopCause::Interrupted => f.write_str("interrupted"),
            StopCause::Timeout => f.write_str("the time limit was reached"),
            StopCause::Memory => f.write_str("the memory limit was reached"),
            StopCause::States => f.write_str("the state limit was reached"),
            StopCause::Exhausted(what) => write!(f, "there are more {what} than 32-bit ids can name"),
            StopCause::Refused(reason) => f.write_str(reason),
        }
    }
}

/// What a piece of work may use. Time and memory need a [`Watchdog`](super::Watchdog).
#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    pub states: Option<u64>,
    pub time: Option<Duration>,
    /// In bytes, for the whole process. By default, 80% of what the system allows.
    pub memory: Option<u64>,
}

/// Shared by all threads of one piece of work. Any loop that can run long calls [`Control::poll`].
#[derive(Debug)]
pub struct Control {
    stopped: AtomicBool,
    cause: Mutex<Option<StopCause>>,
    parent: Option<Arc<Control>>,
    threads: usize,
    limits: Limits,
    progress: Arc<Progress>,
}

impl Control {
    pub fn new(threads: usize, max_states: Option<u64>) -> Arc<Self> {
        Self::limited(threads, Limits { states: max_states, ..Limits::default() })
    }

    pub fn limited(threads: usize, limits: Limits) -> Arc<Self> {
        Arc::new(Self {
            stopped: AtomicBool::new(false),
            cause: Mutex::new(None),
            parent: None,
            threads: threads.max(1),
            limits,
            progress: Arc::default(),
        })
    }

    /// A control for one worker. It stops with this one, can also be stopped alone, and allows no further threads.
    pub fn child(self: &Arc<Self>) -> Arc<Self> {
        self.below(1)
    }

    /// As [`Control::child`], for one of several jobs that are done in turn, so with all the threads.
    pub fn job(self: &Arc<Self>) -> Arc<Self> {
        self.below(self.threads)
    }

    fn below(self: &Arc<Self>, threads: usize) -> Arc<Self> {
        Arc::new(Self {
            stopped: AtomicBool::new(false),
            cause: Mutex::new(None),
            parent: Some(self.clone()),
            threads,
            limits: self.limits,
            progress: self.progress.clone(),
        })
    }

    /// Makes every later [`Control::poll`] fail. The first cause is kept.
    pub fn stop(&self, cause: StopCause) {
        self.cause.lock().get_or_insert(cause);
        self.stopped.store(true, Relaxed);
    }

    #[inline]
    pub fn poll(&self) -> Result<(), Stop> {
        let mut controls = std::iter::successors(Some(self), |control| control.parent.as_deref());
        controls.find(|control| control.stopped.load(Relaxed)).map_or(Ok(()), |control| Err(control.reason()))
    }

    #[cold]
    fn reason(&self) -> Stop {
        Stop::new(self.cause.lock().clone().unwrap_or(StopCause::Interrupted))
    }

    /// Fails if a search that holds `states` states is over the limit.
    #[inline]
    pub fn admit_states(&self, states: usize) -> Result<(), Stop> {
        if self.limits.states.is_some_and(|limit| states as u64 > limit) {
            Err(Stop::new(StopCause::States))
        } else {
            Ok(())
        }
    }

    /// How many threads the work may keep busy, the calling one included.
    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn limits(&self) -> Limits {
        self.limits
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }
}
