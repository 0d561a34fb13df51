//! How much memory this process may really take.

use std::fs;
use std::path::Path;
use std::sync::LazyLock;

/// The least of the machine's memory, the limits of the process's control groups, and its `ulimit`s
/// on address space and data. `None` where the system does not tell, which is anywhere but Linux.
///
/// What other programs use at the moment is not subtracted, so that a run's choices are repeatable.
pub fn usable_bytes() -> Option<u64> {
    static BYTES: LazyLock<Option<u64>> = LazyLock::new(|| least_limit(Path::new("/")));
    *BYTES
}

fn least_limit(root: &Path) -> Option<u64> {
    let read = |path: &Path| fs::read_to_string(root.join(path)).unwrap_or_default();
    // An absent limit is a word, such as `max` or `unlimited`.
    let number = |path: &Path, label: &str| -> Option<u64> {
        let text = read(path);
        text.lines()
            .find_map(|line| line.strip_prefix(label))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let machine = number("proc/meminfo".as_ref(), "MemTotal:").map(|kibibytes| kibibytes << 10);
    let mut limits = vec![machine];
    for label in ["Max address space", "Max data size"] {
        limits.push(number("proc/self/limits".as_ref(), label));
    }
    for line in read("proc/self/cgroup".as_ref()).lines() {
        let (mount, file, group) = match Vec::from_iter(line.splitn(3, ':'))[..] {
            [_, "", group] => ("sys/fs/cgroup", "memory.max", group),
            [_, kinds, group] if kinds.split(',').any(|kind| kind == "memory") => {
                ("sys/fs/cgroup/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        // A batch system limits a job's group, which lies above the process's own.
        for group in Path::new(group.trim_start_matches('/')).ancestors() {
            limits.push(number(&Path::new(mount).join(group).join(file), ""));
        }
    }
    limits.into_iter().flatten().min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_of_the_limits_counts() {
        let root = tempfile::tempdir().unwrap();
        assert_eq!(least_limit(root.path()), None);
        for (file, text, expected) in [
            ("proc/meminfo", "MemTotal:   8 kB\nMemFree: 1 kB\n", 8192),
            ("proc/self/limits", "Max data size  unlimited  unlimited  bytes\n", 8192),
            ("proc/self/limits", "Max address space  7000  unlimited  bytes\n", 7000),
            ("proc/self/cgroup", "4:cpu,memory:/docker/a\n0::/job/step\n", 7000),
            ("sys/fs/cgroup/job/step/memory.max", "max\n", 7000),
            ("sys/fs/cgroup/job/memory.max", "6000\n", 6000),
            ("sys/fs/cgroup/other/memory.max", "1\n", 6000),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "5000\n", 5000),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
            assert_eq!(least_limit(root.path()), Some(expected), "{file}");
        }
    }
}
