//! The progress bar.

use std::sync::Once;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use poreflux::{Control, Flags, Progress};

use super::streams::{shows_progress, warn_of};

/// A run shorter than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// The time between two drawings of the bar.
const TICK: Duration = Duration::from_millis(100);

/// A run that has taken this long is long, whatever was foreseen.
const LONG: Duration = Duration::from_secs(10);

/// Does `work`, with its warnings on standard error, and a bar on a terminal once it has taken a while.
pub fn followed<T>(work: impl FnOnce(&Control) -> T) -> T {
    let bar = ProgressBar::with_draw_target(Some(1000), ProgressDrawTarget::hidden());
    if let Ok(style) =
        ProgressStyle::with_template("{elapsed:>4} {bar:20} {percent:>3}% {msg}{prefix}")
    {
        bar.set_style(style);
    }
    let hidden = bar.clone();
    let control = Control::new()
        .on_progress(advancing(bar.clone()))
        .on_warning(move |warning| hidden.suspend(|| warn_of(warning)));
    if !shows_progress() {
        return work(&control);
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
        work(&control)
    })
}

/// Moves the bar, and says once what would shorten a long run.
fn advancing(bar: ProgressBar) -> impl Fn(&Progress) + Send + Sync {
    let advised = Once::new();
    move |now| {
        if (now.is_long || bar.elapsed() > LONG)
            && let Some(flag) = now.shortcut(&Flags)
        {
            advised.call_once(|| {
                bar.suspend(|| {
                    tracing::info!("this will be a long run. It would be shorter with {flag}")
                });
                bar.set_prefix(format!("; shorter with {flag}"));
            });
        }
        bar.set_message(now.phase);
        bar.set_position((1000.0 * now.fraction) as u64);
    }
}
