//! The library, as another crate sees it.

use std::time::Duration;

use tmc::{Count, Engine, Limits, Loader, Machine, Outcome, Status};

use crate::support::project;

const ENGINES: [Engine; 4] = [Engine::Auto, Engine::Interp, Engine::Jit, Engine::Leap];

fn fib() -> Machine {
    Machine::load(project("examples/fib.tm")).unwrap()
}

#[test]
fn a_program_runs_many_inputs() {
    for engine in ENGINES {
        let mut program = fib().compile(engine);
        for (input, ones, steps) in [("1^10", 55, 13_470), ("1", 1, 36), ("1 1 1", 2, 151)] {
            let outcome = program.run(&[input], &Limits::new()).unwrap();
            assert_eq!((outcome.status(), outcome.state()), (Status::Halted, "qf"));
            assert_eq!(outcome.steps().to_u64(), Some(steps));
            assert_eq!(outcome.tape().counts().collect::<Vec<_>>(), [("1", Count::from(ones))]);
        }
    }
}

#[test]
fn a_run_goes_on_across_engines() {
    let machine = fib();
    let mut outcome =
        machine.compile(Engine::Jit).run(&["1^10"], &Limits::new().max_steps(7)).unwrap();
    for (engine, steps) in ENGINES.into_iter().zip([100, 1001, 5000, 13_469]) {
        machine.compile(engine).resume(&mut outcome, &Limits::new().max_steps(steps));
        assert_eq!((outcome.status(), outcome.steps()), (Status::StepLimit, steps.into()));
    }
    machine.compile(Engine::Jit).resume(&mut outcome, &Limits::new());
    let tape = outcome.tape();
    assert_eq!((tape.start().to_i64(), tape.head().to_i64()), (Some(0), Some(54)));
    assert_eq!((tape.text(55), tape.text(54)), (Some("1".repeat(55)), None));
}

#[test]
#[should_panic = "another machine"]
fn an_outcome_belongs_to_its_machine() {
    let mut outcome = fib().compile(Engine::Interp).run(&[], &Limits::new()).unwrap();
    Machine::parse("1RA1RA").unwrap().compile(Engine::Jit).resume(&mut outcome, &Limits::new());
}

#[test]
fn numbers_outgrow_64_bits() {
    let steps: Count = "1000000000000000000000000000000".parse().unwrap();
    let limits = Limits::new().max_steps(steps.clone()).max_time(Duration::from_secs(60));
    let mut program = Machine::parse("1LA1LA").unwrap().compile(Engine::Leap);
    let outcome = program.run(&[], &limits).unwrap();
    assert_eq!((outcome.steps(), outcome.steps().to_u64()), (steps.clone(), None));
    assert_eq!(outcome.tape().head().to_string(), format!("-{steps}"));
    assert_eq!(outcome.tape().nonblank(), steps);
    assert!(outcome.tape().runs().all(|(word, _)| word.iter().all(|&cell| cell == "1")));

    let endless = program.run(&[], &Limits::new()).unwrap();
    assert_eq!(endless.status(), Status::NeverHalts);
    assert!(endless.reason().is_some());
}

#[test]
fn tape_and_time_are_limited() {
    let mut program = Machine::parse("1RA1RA").unwrap().compile(Engine::Interp);
    let mut status = |limits| program.run(&[], &limits).unwrap().status();
    assert_eq!(status(Limits::new().max_tape(100)), Status::TapeLimit);
    assert_eq!(status(Limits::new().max_time(Duration::ZERO)), Status::TimeLimit);
}

#[test]
fn errors_name_their_cause() {
    let table = "a 0 b 1 R\nb 0 c 1 R";
    assert!(Machine::parse(table).unwrap_err().to_string().contains("blank"));
    let machine = Loader::new().blank("0").start("b").parse(table).unwrap();
    assert_eq!(machine.compile(Engine::Auto).run(&[], &Limits::new()).unwrap().steps(), 1);
    assert!(Loader::new().format("punch").parse(table).unwrap_err().to_string().contains("punch"));
    let refused = fib().compile(Engine::Auto).run(&["12"], &Limits::new()).unwrap_err();
    assert!(refused.to_string().contains("input alphabet"));
}

#[test]
fn machines_and_outcomes_cross_threads() {
    let machine = &fib();
    let run = || machine.compile(Engine::Jit).run(&["111"], &Limits::new()).unwrap();
    let outcome: Outcome = std::thread::scope(|scope| scope.spawn(run).join().unwrap());
    assert_eq!(outcome.steps(), 151);
}
