//! Growing the arrays of a long string cheaply.

/// The size of a huge page on common systems. A smaller array gains nothing from them.
#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

/// Makes room for `length` items, or gives false if the memory is not to be had.
///
/// It grows by a quarter, not by doubling, so that a limit is never overshot by much.
pub(super) fn reserve<T>(items: &mut Vec<T>, length: usize) -> bool {
    if length <= items.capacity() {
        return true;
    }
    let has_room = items.try_reserve_exact(length + length / 4 - items.len()).is_ok();
    ask_for_huge_pages(items.as_ptr().cast(), items.capacity() * size_of::<T>());
    has_room
}

/// Touching fresh memory takes a fifth of the time with huge pages. Without them it is over a
/// third of a long derivation.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(start: *const u8, bytes: usize) {
    if bytes < HUGE_PAGE {
        return;
    }
    // Whole pages, since a mapping that is advised only in part can no longer be resized in place.
    let before = start.addr() % 4096;
    // SAFETY: this advice changes no byte and no access right, whatever range it is given, and a
    // refusal only means that ordinary pages are used.
    unsafe {
        libc::madvise(
            start.wrapping_sub(before).cast_mut().cast(),
            before + bytes,
            libc::MADV_HUGEPAGE,
        )
    };
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: *const u8, _: usize) {}
