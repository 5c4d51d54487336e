//! Work on a thread of its own, which ends with it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use tokio::sync::oneshot;

use super::transport::panic_message;

/// An error is what a panic said.
pub async fn in_background<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, String> {
    let (sender, receiver) = oneshot::channel();
    let work = move || {
        _ = sender
            .send(catch_unwind(AssertUnwindSafe(work)).map_err(|panic| panic_message(&*panic)))
    };
    std::thread::Builder::new()
        .spawn(work)
        .map_err(|why| format!("cannot start a thread: {why}"))?;
    receiver.await.map_err(|why| why.to_string())?
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_an_error() {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        let result: Result<(), _> = runtime.block_on(super::in_background(|| panic!("on purpose")));
        assert_eq!(result.unwrap_err(), "internal error in tinalens: on purpose");
    }
}
