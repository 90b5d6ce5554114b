//! The command line: one file for each subcommand, with the options of umaudemc.
//!
//! Invariants: results go to standard output and everything else to standard error. The exit status is a [`Status`].

mod absent;
mod backends;
mod budget;
mod check;
mod console;
mod generate;
mod graph;
mod gui;
mod interrupt;
mod output;
mod profile;
mod progress;
mod run;
mod selection;
mod status;
mod tally;
mod test;

use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::Arc;
use std::thread;

use clap::{Args, Parser, Subcommand};

use crate::limits::{Control, Watchdog, address_space, until_halt};
use budget::Budget;
use console::Console;
pub use interrupt::out_of_memory;
use interrupt::{Afterwards, Interruptible};
use profile::Profile;
use status::{Failure, Status};

/// Only the pages that are touched cost memory.
const STACK_SIZE: usize = 64 << 20;

const EPILOGUE: &str = "\
Examples:
  maudemc check river.maude initial '[] ~ death'
  maudemc check river.maude initial 'A [] E <> goal' safe
  maudemc graph river.maude initial safe -o river.dot

Exit status:
  0    a result was reached, even \"not satisfied\"
  1    not satisfied, with --exit-code; or a wrong verdict in a suite
  2    bad input
  3    a limit stopped the work
  130  Ctrl-C";

/// A model checker for Maude specifications
#[derive(Parser)]
#[command(name = "maudemc", version, after_help = EPILOGUE)]
struct CommandLine {
    #[command(flatten)]
    globals: Globals,
    #[command(subcommand)]
    command: Command,
}

#[derive(Args)]
#[command(next_help_heading = "Global options")]
struct Globals {
    /// Hide advisories
    #[arg(long, global = true)]
    no_advise: bool,
    /// Say which backend is used, where the time went, and which statements were tried most
    #[arg(short, long, global = true)]
    verbose: bool,
    /// The number of worker threads [default: all cores]
    #[arg(long, global = true, value_name = "N", env = "MAUDEMC_THREADS")]
    threads: Option<NonZeroUsize>,
    #[command(flatten)]
    budget: Budget,
}

impl Globals {
    fn threads(&self) -> usize {
        self.threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get)
    }

    fn control(&self) -> Arc<Control> {
        Control::limited(self.threads(), self.budget.limits())
    }

    /// Does the one job of a subcommand, within the limits. It explores its model in the stage named `explores`.
    fn supervise(
        &self,
        explores: &str,
        job: impl FnOnce(&Arc<Control>, &mut Profile) -> Result<Status, Failure>,
    ) -> Result<Status, Failure> {
        let (control, mut profile) = (self.control(), Profile::new());
        let _guards = (Interruptible::new(&control, Afterwards::Nothing), Watchdog::start(&control));
        if self.verbose {
            control.progress().time_exploration();
        }
        let outcome = match until_halt(|| job(&control, &mut profile)) {
            Err(stop) | Ok(Err(Failure::Stopped(stop))) => Err(stop.with_figures(control.progress()).into()),
            Ok(outcome) => outcome,
        };
        if self.verbose && matches!(outcome, Ok(_) | Err(Failure::Stopped(_))) {
            profile.report(control.progress(), explores);
        }
        outcome
    }

    fn console(&self) -> Console {
        Console::new(!self.no_advise)
    }
}

#[derive(Subcommand)]
enum Command {
    /// Check a temporal property of a model
    Check(check::Options),
    /// Write the state graph of a model
    Graph(graph::Options),
    /// Check models and look at their graphs in a browser
    Gui(gui::Options),
    /// Read Maude files, then commands from standard input
    Run(run::Options),
    /// Run a suite of model-checking problems, and compare the verdicts with the expected ones
    Test(test::Options),
    /// List the model checkers that --backend can name, and where they were found
    Backends,
    /// Write the manual pages, and the completions for bash, zsh and fish
    Generate(generate::Options),
}

impl CommandLine {
    fn execute(&self) -> Result<Status, Failure> {
        match &self.command {
            Command::Check(options) => self
                .globals
                .supervise("checking", |control, profile| check::execute(options, &self.globals, control, profile)),
            Command::Graph(options) => self
                .globals
                .supervise("writing", |control, profile| graph::execute(options, &self.globals, control, profile)),
            Command::Gui(options) => gui::execute(options, &self.globals),
            Command::Run(options) => run::execute(options, &self.globals),
            Command::Test(options) => test::execute(options, &self.globals),
            Command::Backends => backends::execute(),
            Command::Generate(options) => generate::execute(options),
        }
    }
}

/// Under `ulimit -v`, what is only reserved counts too: 64 MiB for each thread's `malloc` arena, and the stack, whose
/// size this returns.
#[allow(unsafe_code)]
fn economise(address_space: u64) -> usize {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: there is no other thread yet.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, (address_space >> 30).clamp(1, 64) as libc::c_int)
    };
    (address_space / 32).min(STACK_SIZE as u64) as usize
}

/// Runs the `maudemc` command on the arguments of the process.
#[doc(hidden)]
pub fn command_line() -> ExitCode {
    let line = match CommandLine::try_parse() {
        Ok(line) => line,
        Err(error) => {
            let cause = absent::explain(&error).unwrap_or_else(|| error.exit());
            return ExitCode::from(Failure::Input(cause).report(&Console::new(true)) as u8);
        }
    };
    let stack_size = address_space().map_or(STACK_SIZE, economise);
    let outcome = stacker::grow(stack_size, || line.execute());
    let status = outcome.unwrap_or_else(|failure| failure.report(&line.globals.console()));
    ExitCode::from(status as u8)
}
