//! The host's memory behind a growing arena: chunks for the pool, and large blocks one by one,
//! so that they grow without copying and go back to the system when freed.
//!
//! Invariant: chunks and large blocks together never take more than the cap.

use core::ptr::NonNull;
use std::alloc::{self, Layout};

use super::arena::{ALIGN, Block};

const LARGE: usize = 32 << 10;
const FIRST_CHUNK: usize = 64 << 10;
/// Up to this cap there is one chunk, which behaves exactly like a lent buffer.
const SINGLE_CHUNK: usize = 1 << 20;

#[repr(align(8))]
struct Chunk {
    older: Option<NonNull<Chunk>>,
    size: usize,
}

pub struct Heap {
    /// Bytes that may still be taken from the system.
    room: usize,
    chunk_bytes: usize,
    newest: Option<NonNull<Chunk>>,
}

fn layout(size: usize) -> Option<Layout> {
    Layout::from_size_align(size, ALIGN).ok()
}

impl Heap {
    /// A heap, and the usable bytes of its first chunk.
    pub fn new(cap: usize) -> Option<(Self, NonNull<[u8]>)> {
        let mut heap = Self { room: cap, chunk_bytes: 0, newest: None };
        let first = heap.chunk_of(if cap <= SINGLE_CHUNK { cap } else { FIRST_CHUNK })?;
        Some((heap, first))
    }

    pub fn takes(size: usize) -> bool {
        size >= LARGE
    }

    pub fn add_chunk(&mut self) -> Option<NonNull<[u8]>> {
        self.chunk_of((self.chunk_bytes / 2).max(4 * FIRST_CHUNK).min(self.room))
    }

    fn chunk_of(&mut self, size: usize) -> Option<NonNull<[u8]>> {
        let usable = size.checked_sub(size_of::<Chunk>())?;
        let chunk = self.allocate(size)?.cast::<Chunk>();
        // SAFETY: the block is fresh, aligned, and has room for the header.
        let start = unsafe {
            chunk.write(Chunk { older: self.newest, size });
            chunk.add(1).cast::<u8>()
        };
        self.newest = Some(chunk);
        self.chunk_bytes += size;
        Some(NonNull::slice_from_raw_parts(start, usable))
    }

    /// Whether a block of the arena is a large block of its own. Near the cap, large requests
    /// are served from chunks too.
    pub fn owns(&self, block: Block, size: usize) -> bool {
        if !Self::takes(size) {
            return false;
        }
        let mut next = self.newest;
        while let Some(chunk) = next {
            // SAFETY: chunks live as long as `self`, and their headers are not lent out.
            let header = unsafe { chunk.as_ref() };
            if block.addr().get().wrapping_sub(chunk.addr().get()) < header.size {
                return false;
            }
            next = header.older;
        }
        true
    }

    /// A block of `size` bytes, which is not zero.
    pub fn allocate(&mut self, size: usize) -> Option<Block> {
        let room = self.room.checked_sub(size).filter(|_| size > 0)?;
        // SAFETY: the size is not zero.
        let block = NonNull::new(unsafe { alloc::alloc(layout(size)?) })?;
        self.room = room;
        Some(block)
    }

    /// # Safety
    /// `block` came from this heap with this `size`, and is not used again.
    pub unsafe fn free(&mut self, block: Block, size: usize) {
        self.room += size;
        // SAFETY: this is the layout that `allocate` validated and used.
        unsafe { alloc::dealloc(block.as_ptr(), Layout::from_size_align_unchecked(size, ALIGN)) }
    }

    /// # Safety
    /// As for [`Heap::free`], if it succeeds; `new` is not zero.
    pub unsafe fn resize(&mut self, block: Block, old: usize, new: usize) -> Option<Block> {
        let room = (self.room + old).checked_sub(layout(new)?.size())?;
        // SAFETY: the caller's promise, and `new` makes a valid layout.
        let block = NonNull::new(unsafe { alloc::realloc(block.as_ptr(), layout(old)?, new) })?;
        self.room = room;
        Some(block)
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        while let Some(chunk) = self.newest {
            // SAFETY: `chunk_of` wrote the header, and each chunk is unlinked as it is freed.
            unsafe {
                let Chunk { older, size } = chunk.read();
                self.newest = older;
                self.free(chunk.cast(), size);
            }
        }
    }
}
