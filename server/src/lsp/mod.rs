//! The Language Server Protocol: documents, background jobs, and conversions to and from its types.
//!
//! All handlers run on one thread and share one `State`. Slow work gets a snapshot and a
//! thread of its own, and its result is kept only if the document still has the same generation.
//!
//! Each file uses only those of the rows above its own, or before it in its row:
//!
//! | Row | Files |
//! |---|---|
//! | The wire | `transport`, `background`, `log`, `parent`, `protocol` |
//! | Texts | `uri`, `disk`, `position`, `buffers`, `workspace` |
//! | The client | `capabilities`, `settings` |
//! | One document | `document`, `snapshot`, `to_proto`, `edits`, `subject`, `choices` |
//! | All documents | `queue`, `graphs`, `state`, `publish`, `progress`, `checks`, `sync`, `watch` |
//! | Requests | `answer`, `features`, `hover`, `tasks`, `actions`, `commands`, `views`, `stepper`, `backend` |

mod actions;
mod answer;
mod backend;
mod background;
mod buffers;
mod capabilities;
mod checks;
mod choices;
mod commands;
mod disk;
mod document;
mod edits;
mod features;
mod graphs;
mod hover;
mod log;
mod parent;
mod position;
mod progress;
mod protocol;
mod publish;
mod queue;
mod settings;
mod snapshot;
mod state;
mod stepper;
mod subject;
mod sync;
mod tasks;
mod to_proto;
mod transport;
mod uri;
mod views;
mod watch;
mod workspace;

use tower_lsp::LspService;

use self::state::Server;
use self::transport::{CANCEL_PROGRESS, Output};

/// Serves on the standard streams, and tells whether the client asked for a shutdown.
pub fn run() -> bool {
    let output = Output::new(std::io::stdout());
    log::start(output.clone());
    let (service, socket) = LspService::build(|client| Server::new(client, output.clone()))
        .custom_method(CANCEL_PROGRESS, Server::cancel_progress)
        .custom_method("tinalens/graphPage", Server::graph_page)
        .custom_method("tinalens/graphSearch", Server::graph_search)
        .custom_method("tinalens/graphExport", Server::graph_export)
        .custom_method("tinalens/graphClose", Server::graph_close)
        .custom_method("tinalens/graphRun", Server::graph_run)
        .custom_method("tinalens/step", Server::step)
        .custom_method("tinalens/run", Server::run_view)
        .custom_method("tinalens/net", Server::net_view)
        .custom_method("tinalens/faultChoices", Server::fault_choices)
        .custom_method("tinalens/log", Server::log_view)
        .finish();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build();
    runtime.is_ok_and(|runtime| {
        runtime.block_on(transport::serve(service, socket, std::io::stdin(), output))
    })
}
