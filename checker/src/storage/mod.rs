//! Containers of byte records, such as packed classes and markings, whose memory is metered.

mod batch;
mod prefetch;
mod region;
mod store;

pub(crate) use self::batch::Batch;
pub(crate) use self::store::Store;
