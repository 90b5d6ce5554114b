//! Small specifications with their expected graphs.

mod graphs;
mod parts;
mod searches;
mod semantics;
mod threads;

use crate::limits::Control;
use crate::model::{Edge, Kripke, Label, Model, StateId};
use crate::module::testing;
use crate::problem::{Problem, Request};

fn request(initial: &str, strategy: &str) -> Request {
    Request { initial: initial.into(), strategy: (!strategy.is_empty()).then(|| strategy.into()), ..Request::default() }
}

fn problem(text: &str, request: &Request, threads: usize) -> Problem {
    let control = Control::new(threads, Some(50_000));
    Problem::new(&testing::database(text), request, &control, &mut Vec::new()).unwrap()
}

fn term(model: &Model, state: StateId) -> String {
    let program = model.system().program();
    testing::print(program.module(), &program.store().to_pattern(model.term(state)))
}

fn label(model: &Model, edge: Edge) -> String {
    match &model.labels()[usize::from(edge.label.0)] {
        Label::Rule(name) => name.as_deref().unwrap_or("-").into(),
        Label::Opaque(name) => format!("opaque({name})"),
        Label::Solution => "solution".into(),
        Label::Deadlock => "deadlock".into(),
    }
}

/// Each state in order, as its term and the labels and targets of its edges. Expands what is not expanded yet.
fn listing(model: &mut Model) -> Vec<String> {
    let mut lines = Vec::new();
    while lines.len() < model.state_count() {
        let (state, mut edges) = (StateId(lines.len() as u32), Vec::new());
        model.successors(state, &mut edges).unwrap();
        let edges = edges.iter().map(|&edge| format!(" {}>{}", label(model, edge), edge.target.0));
        lines.push(format!("{}:{}", term(model, state), edges.collect::<String>()));
    }
    lines
}
