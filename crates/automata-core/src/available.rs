//! How much memory this process may still take.

use std::path::Path;

/// Below this the machine is not asked how much memory it has, which takes longer than a small job.
pub const SURELY_FREE: usize = 8 << 20;

/// The memory that one job may claim, unless it is given a limit.
pub fn default_memory_limit() -> usize {
    /// In percent. The rest is for the allocator's waste, and for what is too small to count.
    const SHARE: u64 = 70;
    /// Stands for the available memory where the system does not tell.
    const ASSUMED_AVAILABLE: u64 = 8 << 30;
    let available = available_memory().unwrap_or(ASSUMED_AVAILABLE);
    usize::try_from(available / 100 * SHARE).unwrap_or(usize::MAX / 2)
}

/// The least of what the machine, every enclosing control group and the process's limits leave.
/// `None` if the system tells none of them.
pub fn available_memory() -> Option<u64> {
    available(|path| std::fs::read_to_string(path).unwrap_or_default()).or_else(machine)
}

/// Half of the memory that is fitted, since these systems share no figure for what is free.
#[cfg(all(unix, not(target_os = "linux")))]
#[allow(unsafe_code)]
fn machine() -> Option<u64> {
    // SAFETY: `sysconf` only looks a number up, and gives −1 for one that it does not know.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE]
        .map(|name| u64::try_from(unsafe { libc::sysconf(name) }).ok());
    Some(pages?.checked_mul(size?)? / 2)
}

/// The free memory, or the free address space if that is less.
#[cfg(windows)]
#[allow(unsafe_code)]
fn machine() -> Option<u64> {
    use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};
    let mut status =
        MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the pointer is to such a structure, with its length set as the call demands.
    (unsafe { GlobalMemoryStatusEx(&raw mut status) } != 0)
        .then_some(status.ullAvailPhys.min(status.ullAvailVirtual))
}

#[cfg(any(target_os = "linux", not(any(unix, windows))))]
fn machine() -> Option<u64> {
    None
}

/// What `ulimit -v` and `ulimit -d` leave, if either is set.
pub fn address_space_left() -> Option<u64> {
    available(|path| {
        if path.ends_with("limits") || path.ends_with("status") {
            std::fs::read_to_string(path).unwrap_or_default()
        } else {
            String::new()
        }
    })
}

fn available(read: impl Fn(&Path) -> String) -> Option<u64> {
    let [memory, limits, status, groups] = ["meminfo", "self/limits", "self/status", "self/cgroup"]
        .map(|name| read(&Path::new("/proc").join(name)));
    let machine = field(&memory, "MemAvailable:").map(|kilobytes| kilobytes << 10);
    let process =
        [("Max address space", "VmSize:"), ("Max data size", "VmData:")].map(|(limit, used)| {
            Some(field(&limits, limit)?.saturating_sub(field(&status, used).unwrap_or(0) << 10))
        });
    let containers = groups.lines().filter_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, limit, used) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max", "anon "),
            _ if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss ")
            }
            _ => return None,
        };
        // File caches give way when memory is short, so only anonymous memory counts as used.
        let left = |group: &Path| {
            let folder = Path::new(root).join(group);
            // Past `memory.high` a group is not killed, but slowed to a crawl.
            let limit = [limit, "memory.high"]
                .into_iter()
                .filter_map(|name| field(&read(&folder.join(name)), ""))
                .min()?;
            Some(limit.saturating_sub(field(&read(&folder.join("memory.stat")), used).unwrap_or(0)))
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(left).min()
    });
    containers.chain(machine).chain(process.into_iter().flatten()).min()
}

/// The number after a line's `key`. There is none for "max" or "unlimited".
fn field(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(files: &[(&str, &str)]) -> Option<u64> {
        available(|path| {
            files.iter().find(|file| path == Path::new(file.0)).map_or("", |file| file.1).to_owned()
        })
    }

    const MACHINE: (&str, &str) = ("/proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n");

    #[test]
    fn the_machine_and_the_address_space_count() {
        assert_eq!([with(&[]), with(&[MACHINE])], [None, Some(8000 << 10)]);
        let limits = "Max data size  unlimited  unlimited  bytes\nMax address space  5000  \
                      unlimited  bytes\n";
        assert_eq!(
            with(&[
                MACHINE,
                ("/proc/self/limits", limits),
                ("/proc/self/status", "VmSize:\t 1 kB")
            ]),
            Some(3976)
        );
    }

    #[test]
    fn the_tightest_enclosing_group_counts() {
        let version_2 = [
            MACHINE,
            ("/proc/self/cgroup", "0::/jobs/7/step\n"),
            ("/sys/fs/cgroup/jobs/7/step/memory.max", "max\n"),
            ("/sys/fs/cgroup/jobs/7/memory.max", "700\n"),
            ("/sys/fs/cgroup/jobs/memory.max", "900\n"),
            ("/sys/fs/cgroup/jobs/memory.stat", "anon 300\nfile 500\n"),
        ];
        assert_eq!(with(&version_2), Some(600));
        assert_eq!(
            with(
                &[&version_2[..], &[("/sys/fs/cgroup/jobs/7/step/memory.high", "500\n")]].concat()
            ),
            Some(500)
        );
        let version_1 = [
            MACHINE,
            ("/proc/self/cgroup", "5:cpu:/other\n4:memory:/docker/abc\n"),
            ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "4096\n"),
        ];
        assert_eq!(with(&version_1), Some(4096));
    }
}
