//! What the operating system offers: memory, cores and huge pages.
#![allow(unsafe_code)]

use std::sync::OnceLock;

const HUGE_PAGE: usize = 2 << 20;
/// Assumed where the system does not say how much memory it has.
const ASSUMED_MEMORY: u64 = 4 << 30;

pub(crate) fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// Three quarters of the least of physical memory, the container's limit and the process's.
pub(crate) fn default_memory_limit() -> u64 {
    static LIMIT: OnceLock<u64> = OnceLock::new();
    *LIMIT.get_or_init(|| {
        system_memory().into_iter().chain(container_memory()).min().unwrap_or(ASSUMED_MEMORY) / 4
            * 3
    })
}

#[cfg(unix)]
fn system_memory() -> Option<u64> {
    let mut address_space =
        libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
    // SAFETY: these calls only read settings, and write to a local that outlives them.
    let (pages, page_size) = unsafe {
        libc::getrlimit(libc::RLIMIT_AS, &mut address_space);
        (libc::sysconf(libc::_SC_PHYS_PAGES), libc::sysconf(libc::_SC_PAGESIZE))
    };
    let physical = u64::try_from(pages).ok()?.checked_mul(page_size.try_into().ok()?)?;
    u64::try_from(i128::from(physical).min(address_space.rlim_cur.into())).ok()
}

#[cfg(not(unix))]
fn system_memory() -> Option<u64> {
    None
}

/// The tightest limit on this process's control group or one above it.
fn container_memory() -> Option<u64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").ok()?;
    let limits = groups.lines().filter_map(|line| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = match controllers {
            "" => ("/sys/fs/cgroup", "memory.max"),
            "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
            _ => return None,
        };
        let read = |folder: &std::path::Path| {
            std::fs::read_to_string(format!("{root}{}/{file}", folder.display()))
                .ok()?
                .trim()
                .parse::<u64>()
                .ok()
        };
        std::path::Path::new(path).ancestors().filter_map(read).min()
    });
    limits.min()
}

/// Makes room for `additional` more elements, on huge pages if large. False if the system refuses.
pub(crate) fn grow<T>(vector: &mut Vec<T>, additional: usize) -> bool {
    let grown = vector.try_reserve_exact(additional).is_ok();
    prefer_huge_pages(vector.as_ptr().cast(), vector.capacity() * size_of::<T>());
    grown
}

/// First touches of small pages cost more than the work done on them, so ask for large ones.
fn prefer_huge_pages(start: *const u8, bytes: usize) {
    #[cfg(target_os = "linux")]
    if bytes >= HUGE_PAGE {
        let page = start.map_addr(|address| address & !4095);
        // SAFETY: the advice changes no contents, and the pages overlap a live allocation. The
        // whole block is covered so that the kernel keeps it as one mapping, which can be remapped.
        unsafe {
            libc::madvise(
                page.cast_mut().cast(),
                bytes + (start.addr() - page.addr()),
                libc::MADV_HUGEPAGE,
            )
        };
    }
    #[cfg(not(target_os = "linux"))]
    let _ = (start, bytes, HUGE_PAGE);
}
