//! Work that does not end, signals, and input that is very deep or very large.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::Duration;

use tempfile::TempDir;

const MODEL: &str = "load model-checker
smod ENDLESS is
  protecting META-LEVEL .
  including MODEL-CHECKER .
  including STRATEGY-MODEL-CHECKER .
  sort Tower .
  op c : Bool Nat -> State [ctor] .
  op down : Nat -> State [ctor] .
  op t : Tower -> State [ctor] .
  op stuck : -> State .
  op z : -> Tower [ctor] .
  op w : Tower -> Tower [ctor] .
  op tower : Nat -> Tower .
  op p : -> Prop [ctor] .
  op late : Nat -> Formula .
  op stars : Nat -> Strategy .
  ops spin nest ask : Nat -> Nat .
  var N : Nat . var B : Bool .
  ceq spin(N) = 0 if N < 0 .
  eq spin(N) = spin(N + 1) .
  eq nest(N) = N * nest(N + 1) .
  ceq ask(N) = 0 if ask(s N) = 0 .
  eq tower(0) = z .
  eq tower(s N) = w(tower(N)) .
  eq late(0) = p .
  eq late(s N) = O late(N) .
  eq stars(0) = idle .
  eq stars(s N) = stars(N) * .
  eq S:State |= p = S:State =/= down(0) and S:State =/= t(z) .
  rl [up] : c(B, N) => c(not B, s N) .
  rl [down] : down(s N) => down(N) .
  rl [fall] : t(w(T:Tower)) => t(z) .
  rl [hang] : stuck => c(true, spin(0)) .
  strats climb pile @ State .
  strat count : Nat @ State .
  sd climb := up ; climb .
  sd pile := pile ; up .
  sd count(N) := count(s N) .
endsm
";

const GROWS: &str = "argument 2 of c keeps growing";
const SPINS: &str = "m.maude:20 keeps firing: eq spin(N) = spin(N + 1)";

/// A directory with the model in it, which also takes the temporary files.
struct Place(TempDir);

#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Place {
    fn new() -> Self {
        let place = Self(TempDir::new().unwrap());
        place.write("m.maude", MODEL);
        place
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn files(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    /// In the shell's `line`, `mc` runs the command, and `exec "$MC"` becomes it.
    fn start(&self, line: &str) -> Child {
        let mut shell = Command::new("sh");
        shell.arg("-c").arg(format!("mc() {{ \"$MC\" \"$@\"; }}; {line}")).current_dir(&self.0);
        shell.env("MC", env!("CARGO_BIN_EXE_maudemc")).env("TMPDIR", self.0.path());
        shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn shell(&self, line: &str) -> Outcome {
        Outcome::of(self.start(line))
    }

    fn run(&self, options: &str, commands: &str) -> Outcome {
        self.write("commands", commands);
        self.shell(&format!("mc run m.maude {options} < commands"))
    }
}

impl Outcome {
    fn of(child: Child) -> Self {
        let output = child.wait_with_output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    fn says(&self, word: &str) -> bool {
        self.stdout.contains(word) || self.stderr.contains(word)
    }

    #[track_caller]
    fn has(self, status: i32, words: &[&str]) -> Self {
        let start = |text: &str| text.chars().take(2000).collect::<String>();
        let missing = words.iter().find(|word| !self.says(word));
        assert_eq!((self.status, missing), (Some(status), None), "{}\n{}", start(&self.stdout), start(&self.stderr));
        self
    }
}

fn signal(child: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())]).status().unwrap().success());
}

#[test]
fn an_infinite_model_gets_no_verdict_but_figures_and_a_hint() {
    let place = Place::new();
    for problem in ["'[] p'", "'A [] p'", "'nu Z . p /\\ [.] Z'", "'[] p' climb", "'A [] E <> p' climb"] {
        let outcome = place.shell(&format!("mc check m.maude 'c(true, 0)' {problem} --max-states 500"));
        assert_eq!(outcome.has(3, &["state limit", "501 states", GROWS]).stdout, "");
    }
    place.shell("mc --max-states 500 graph m.maude 'c(true, 0)' -o g.dot").has(3, &["state limit", GROWS]);
    assert_eq!(place.files(), 1);
}

#[test]
fn the_figures_of_an_ltl_check_include_its_depth() {
    Place::new().shell("mc check m.maude 'c(true, 0)' '[] <> p' --max-states 500").has(3, &["501 states, depth 256,"]);
}

#[test]
fn a_model_that_just_fits_is_checked() {
    let place = Place::new();
    place.shell("mc check m.maude 'down(9)' 'A <> ~ p' --max-states 10").has(0, &["is satisfied"]);
    place.shell("mc check m.maude 'down(9)' 'A <> ~ p' --max-states 9").has(3, &["state limit"]);
}

#[test]
fn each_command_of_the_interpreter_has_its_own_limits() {
    let place = Place::new();
    for (command, hint) in [
        ("search c(true, 0) =>! S:State .", GROWS),
        ("srew c(true, 0) using climb .", GROWS),
        ("dsrew c(true, 0) using pile .", "calls keep nesting"),
        ("red modelCheck(c(true, 0), [] p) .", GROWS),
    ] {
        let outcome = place.run("--max-states 500", &format!("{command}\nsearch down(400) =>! S:State .\n"));
        let outcome = outcome.has(3, &["state limit", hint, "states: 401"]);
        assert_eq!(outcome.stdout.matches("No more solutions").count(), 1);
    }
}

#[test]
fn the_time_limit_names_what_does_not_end() {
    let place = Place::new();
    place.write("commands", "rew c(true, 0) .\nred 6 * 7 .");
    place
        .write("s.yaml", "suite:\n- {file: m.maude, formula: '<> ~ p', cases: [{initial: stuck}, {initial: down(3)}]}");
    for (line, words) in [
        ("check m.maude stuck '[] p'", ["so far", SPINS]),
        ("graph m.maude stuck 'count(0)'", ["so far", "without applying a rule"]),
        ("run m.maude < commands", ["rl [up]", "NzNat: 42"]),
        ("test s.yaml", [SPINS, "down(3)"]),
    ] {
        // On a busy machine, the time may be up before the loop has begun.
        let outcomes = (0..8).map(|doublings| place.shell(&format!("mc --timeout {} {line}", 1 << doublings)));
        let mut outcomes = outcomes.map(|outcome| outcome.has(3, &["time limit"]));
        assert!(outcomes.any(|outcome| words.iter().all(|word| outcome.says(word))), "{line}");
    }
}

#[test]
fn the_memory_limit_ends_a_recursion_and_frees_its_stack() {
    let outcome = Place::new().run("--max-memory 400M", "red nest(1) .\nred ask(0) .\nred tower(20000) == z .");
    outcome.has(3, &["memory limit", "keeps firing: eq nest", "keeps being tried: ceq ask", "Bool: false"]);
}

#[test]
fn a_ulimit_is_a_memory_limit() {
    let place = Place::new();
    for kind in ["-v", "-d"] {
        for term in ["nest(1)", "2 ^ 2000000000"] {
            let line = format!("ulimit {kind} 250000; mc check m.maude 'down({term})' '[] p'");
            place.shell(&line).has(3, &["memory limit"]);
        }
        place.shell(&format!("ulimit {kind} 250000; mc check m.maude 'down(9)' '<> ~ p'")).has(0, &["is satisfied"]);
    }
}

#[test]
fn a_file_without_a_module_is_named_as_the_cause() {
    let place = Place::new();
    place.write("empty.maude", "");
    place.shell("mc check empty.maude start '[] p'").has(2, &["the file has no module"]);
}

#[test]
fn a_limit_must_make_sense() {
    for option in ["--timeout 0", "--timeout soon", "--max-memory 5X", "--max-memory=-1", "--max-states 1.5"] {
        Place::new().shell(&format!("mc run {option}")).has(2, &["invalid value"]);
    }
}

#[test]
fn ctrl_c_ends_the_run() {
    let place = Place::new();
    place.write("commands", "red spin(0) .\nred 6 * 7 .");
    let mut child = place.start("exec \"$MC\" run m.maude < commands");
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with("reduce")));
    signal(&child, "INT");
    Outcome::of(child).has(130, &["interrupted", "so far"]);
    assert_eq!(lines.next(), None);
}

#[test]
fn a_signal_leaves_no_draft_behind() {
    let place = Place::new();
    place.write("s.yaml", "suite:\n- {file: m.maude, formula: '[] p', initial: stuck}");
    for (name, number) in [("TERM", 15), ("HUP", 1)] {
        let mut child = place.start("exec \"$MC\" test s.yaml --benchmark --backend builtin --timeout 60");
        while place.files() == 2 {
            assert_eq!(child.try_wait().unwrap(), None);
            sleep(Duration::from_millis(10));
        }
        signal(&child, name);
        assert_eq!((child.wait().unwrap().signal(), place.files()), (Some(number), 2));
    }
}

#[test]
fn verbose_says_where_the_time_went() {
    let outcome = Place::new().shell("mc -v check m.maude 'down(9000)' 'A <> ~ p'");
    let outcome = outcome.has(0, &["loading", "parsing", "exploring", "checking", "the rule at m.maude:31: rl [down]"]);
    assert_eq!(outcome.stdout.lines().count(), 1);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let place = Place::new();
    place.write("commands", "search down(20000) =>* S:State .");
    for line in ["run m.maude < commands", "graph m.maude 'down(20000)'", "check m.maude 'down(20000)' '[] p' -f json"]
    {
        let mut child = place.start(&format!("mc {line}"));
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        assert_eq!(Outcome::of(child).has(0, &[]).stderr, "");
    }
}

#[test]
fn a_deep_term_goes_through_every_command() {
    let place = Place::new();
    let commands = "search t(tower(150000)) =>! S:State .\nshow path 1 .\nsrew t(tower(150000)) using fall .\n\
        red downTerm(upTerm(tower(150000)), z) == tower(150000) .";
    place.run("", commands).has(0, &["state 1, State: t(z)", "result State: t(z)", "Bool: true", "w(w(w(z)))"]);
    place.shell("mc check m.maude 't(tower(150000))' '[] p'").has(0, &["not satisfied", "w(w(w("]);
    place.shell("mc graph m.maude 't(tower(150000))' -f json").has(0, &["w(w(w(z)))"]);
}

#[test]
fn what_is_nested_too_deep_is_refused() {
    let place = Place::new();
    let strategy = |depth| format!("srew down(1) using {}down{} .", "try(".repeat(depth), ")".repeat(depth));
    place.run("", &strategy(900)).has(0, &["result State: down(0)"]);
    place.run("", &strategy(20_000)).has(2, &["more than 1000 levels deep"]);
    let command = "red metaSrewrite(['NAT], '0.Zero, stars(20000), breadthFirst, 0) .";
    place.run("", command).has(2, &["more than 1000 levels deep"]);
    place.shell("mc check m.maude 'down(1)' 'late(30000)'").has(2, &["more than 20000 different subformulae"]);
    place.run("", "red modelCheck(down(1), late(30000)) .").has(2, &["more than 20000 different subformulae"]);
}
