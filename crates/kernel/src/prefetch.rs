//! Asking the processor for memory before it is needed.

/// Starts loading every cache line of `value`. Large models wait for memory more than for anything else.
#[inline(always)]
#[allow(unsafe_code)]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        const LINE: usize = 64;
        let start = std::ptr::from_ref(value).cast::<i8>();
        let straddles = align_of::<T>() < size_of::<T>().min(LINE);
        for offset in (0..size_of::<T>()).step_by(LINE).chain(straddles.then(|| size_of::<T>() - 1)) {
            // SAFETY: a prefetch is a hint that reads nothing and cannot fault, and every x86-64 has the instruction.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(start.wrapping_add(offset)) }
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}
