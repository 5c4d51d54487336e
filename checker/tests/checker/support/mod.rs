pub mod crossing;
pub mod discrete;
pub mod notation;
pub mod plants;
pub mod random;
pub mod replicas;
pub mod simulator;
pub mod textbook;

use tinalens_checker::{Budget, Control};

pub fn at_most(classes: u64) -> Control {
    Control {
        budget: Budget { max_classes: Some(classes), ..Budget::default() },
        ..Control::default()
    }
}
