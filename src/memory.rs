//! Hints to the system about memory. They change no result, and do nothing outside Linux.

/// Asks for huge pages under a buffer that is about to be filled. Page faults are most of the cost of reading a file.
pub fn prepare_for_filling(buffer: &mut Vec<u8>) {
    const HUGE_PAGE: usize = 2 << 20;
    let spare = buffer.spare_capacity_mut();
    let skipped = spare.as_ptr().align_offset(HUGE_PAGE).min(spare.len());
    let length = (spare.len() - skipped) / HUGE_PAGE * HUGE_PAGE;
    #[cfg(target_os = "linux")]
    // SAFETY: the range lies within the buffer, and this advice does not change its contents.
    unsafe {
        libc::madvise(spare[skipped..].as_mut_ptr().cast(), length, libc::MADV_HUGEPAGE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = length;
}

/// glibc keeps freed memory for itself, such as the buffers of a large file's message, unless it is asked not to.
pub fn release_unused() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call has no preconditions.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// glibc grows the heap of each thread by a few pages at a time, and each such call holds up the other threads.
pub fn grow_in_large_steps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call has no preconditions.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 4 << 20);
    }
}

/// With a heap for each thread, what the loading threads allocated leaves holes that the editing thread cannot
/// use, and memory grows as edits replace blocks.
pub fn share_one_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the call has no preconditions.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
    }
}
