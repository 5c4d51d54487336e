//! Zeroed memory of a fixed size.

use memmap2::MmapMut;

use crate::Stop;

const HUGE_PAGE: usize = 2 << 20;

/// A large region comes straight from the system, on huge pages where it has them. They make
/// random access and release several times faster.
pub(super) enum Region {
    Heap(Vec<u64>),
    Mapped(MmapMut),
}

impl Region {
    pub(super) fn new(bytes: usize) -> Result<Self, Stop> {
        if bytes < HUGE_PAGE {
            return Ok(Self::Heap(vec![0; bytes.div_ceil(8)]));
        }
        let map = MmapMut::map_anon(bytes.next_multiple_of(HUGE_PAGE)).map_err(|_| Stop::Memory)?;
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self::Mapped(map))
    }

    #[inline]
    pub(super) fn view<T: bytemuck::Pod>(&self) -> &[T] {
        match self {
            Self::Heap(words) => bytemuck::cast_slice(words),
            Self::Mapped(map) => bytemuck::cast_slice(map),
        }
    }

    #[inline]
    pub(super) fn view_mut<T: bytemuck::Pod>(&mut self) -> &mut [T] {
        match self {
            Self::Heap(words) => bytemuck::cast_slice_mut(words),
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
