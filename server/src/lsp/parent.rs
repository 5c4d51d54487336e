//! Ends the server when the client's process ends, even if something else holds its input open.

use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

use super::transport::Output;

const LOOK_EVERY: Duration = Duration::from_secs(2);

pub fn watch(client: u32, output: Output) {
    let (Ok(mut system), pid) = (System::new(), Pid::from_u32(client)) else { return };
    let mut is_alive = move || {
        let only = ProcessRefreshKind::nothing().without_tasks();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), true, only);
        system.process(pid).is_some_and(|process| process.status() != ProcessStatus::Zombie)
    };
    // A client on another machine or outside our container cannot be seen, and is not gone.
    if is_alive() {
        tokio::spawn(async move {
            while is_alive() {
                tokio::time::sleep(LOOK_EVERY).await;
            }
            output.close();
        });
    }
}
