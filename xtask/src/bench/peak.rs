//! The process's peak resident memory, as Linux reports it.

/// Forgets the peak so far.
pub(crate) fn reset() {
    _ = std::fs::write("/proc/self/clear_refs", "5");
}

/// The peak in kilobytes, or 0 where it is unknown.
pub(crate) fn kilobytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    line.and_then(|line| line.split_whitespace().next()?.parse().ok()).unwrap_or(0)
}
