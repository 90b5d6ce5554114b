//! Small specifications with their answers, and the fast paths against plain versions of them.

mod collections;
mod matching;
mod naive;
mod recursion;
mod reduction;
mod rules;

use std::sync::Arc;

use super::{Engine, Program};
use crate::limits::Control;
use crate::module::{Module, testing};
use crate::term::Term;

struct Session {
    module: Arc<Module>,
    engine: Engine,
}

impl Session {
    fn new(text: &str) -> Self {
        let module = testing::module(text);
        let engine = Engine::new(Program::new(module.clone(), None).unwrap(), Control::new(1, None));
        Self { module, engine }
    }

    fn build(&mut self, text: &str) -> Term {
        self.engine.build(&testing::term(&self.module, text)).unwrap()
    }

    fn reduce(&mut self, text: &str) -> Term {
        let term = self.build(text);
        self.engine.reduce(term).unwrap()
    }

    fn print(&self, term: Term) -> String {
        testing::print(&self.module, &self.engine.store().to_pattern(term))
    }

    /// Each term reduces to the `Sort: term` beside it.
    #[track_caller]
    fn expect(&mut self, cases: &[(&str, &str)]) {
        for (text, expected) in cases {
            let result = self.reduce(text);
            let sort = self.module.signature.sorts.name(self.engine.store().sort(result));
            assert_eq!(format!("{sort}: {}", self.print(result)), *expected, "reducing {text}");
        }
    }
}
