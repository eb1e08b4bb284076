//! The progress bar.

use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::watch::{Standing, Watch};
use crate::output::{self, Report, Voice};

/// A run shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// The time between two drawings of the bar.
const TICK: Duration = Duration::from_millis(100);

/// A run that has taken this long is long, whatever was foreseen.
const LONG: Duration = Duration::from_secs(10);

/// What some work tells its standing to, from any thread.
type Listener = Box<dyn Fn(Standing) + Send + Sync>;

/// Does `work`, whose standing goes to a `watch`, or else to a bar on a terminal once it has taken a while.
pub fn followed<T>(watch: Option<&Watch>, report: &Report, work: impl FnOnce(Listener) -> T) -> T {
    if let Some(watch) = watch.cloned() {
        return work(Box::new(move |standing| watch.note(standing)));
    }
    if report.voice() == Voice::Held {
        return work(Box::new(drop));
    }
    let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
    if let Ok(style) =
        ProgressStyle::with_template("{elapsed:>4} {bar:20} {percent:>3}% {msg}{prefix}")
    {
        bar.set_style(style);
    }
    let listener = advancing(bar.clone());
    if !output::shows_progress() {
        return work(listener);
    }
    // A thread of its own keeps the clock running through phases that report nothing.
    std::thread::scope(|scope| {
        let (_running, ended) = mpsc::channel::<()>();
        scope.spawn(move || {
            let outlasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if outlasts(PATIENCE) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                while outlasts(TICK) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        work(listener)
    })
}

/// Moves the bar, and says once what would shorten a long run.
fn advancing(bar: ProgressBar) -> Listener {
    let advised = Once::new();
    Box::new(move |now| {
        if let Some(flag) = now.shortcut.filter(|_| now.is_long || bar.elapsed() > LONG) {
            advised.call_once(|| {
                bar.suspend(|| {
                    tracing::info!("this will be a long run. It would be shorter with {flag}")
                });
                bar.set_prefix(format!("; shorter with {flag}"));
            });
        }
        bar.set_message(now.phase);
        bar.set_position((1000.0 * now.share) as u64);
    })
}
