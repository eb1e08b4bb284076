use std::num::NonZero;
use std::sync::{Arc, Mutex};

use poreflux::{Command, Control, Error, Layout, LayoutKind, Problem, Reading};

use crate::read;

#[test]
fn each_command_that_may_be_long_is_followed_on_its_threads_and_cancelled_midway() {
    let layout = Layout::new()
        .kind(LayoutKind::Fibonacci)
        .count(20)
        .area_fraction(0.01);
    let problem = Problem::new(&layout.pores().unwrap());
    for command in [Command::Solve, Command::Escape, Command::Estimate] {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let noted = seen.clone();
        let control = Control::new()
            .threads(NonZero::new(3).unwrap())
            .on_progress(move |_| noted.lock().unwrap().push(rayon::current_num_threads()));
        assert!(problem.clone().control(&control).run(command).is_ok());
        seen.lock().unwrap().dedup();
        assert_eq!(*seen.lock().unwrap(), [3], "{command:?}");

        let switch = Control::new();
        let control = switch.clone().on_progress(move |_| switch.cancel());
        let outcome = problem.clone().control(&control).run(command);
        assert_eq!(outcome.err(), Some(Error::Cancelled), "{command:?}");
    }
}

#[test]
fn a_listener_hears_every_warning_once_and_those_of_the_reading_before_a_refusal() {
    let reading = Reading::new().scale("1uM".parse().unwrap());
    let pores = read("x,y,radius\n0,0,1\n2,0,1\nTotal,0,2\n", &reading);
    let heard = Arc::new(Mutex::new(Vec::new()));
    let noted = heard.clone();
    let control = Control::new().on_warning(move |own| noted.lock().unwrap().push(own.clone()));
    let problem = Problem::new(&pores).control(&control);
    let report = problem.clone().tolerance(1e-12).solve().unwrap();
    assert_eq!(
        std::mem::take(&mut *heard.lock().unwrap()),
        report.warnings()
    );
    let kinds: Vec<_> = report
        .warnings()
        .iter()
        .map(|own| own.is_shortfall())
        .collect();
    assert_eq!(kinds, [false, false, true]);

    assert!(problem.diffusivity("1".parse().unwrap()).solve().is_err());
    assert_eq!(*heard.lock().unwrap(), pores.warnings());
}
