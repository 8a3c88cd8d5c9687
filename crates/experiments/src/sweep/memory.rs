//! How much memory a sweep may use.

use super::Point;
use crate::Error;
use crate::error::require;

/// A size such as `512M` or `1.5G`, in powers of 1024 as Slurm has them. A bare number is megabytes.
pub fn parse(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    let (number, unit) =
        upper.split_at(upper.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(upper.len()));
    let power = ["B", "K", "M", "G", "T"].iter().position(|&prefix| {
        unit.strip_prefix(prefix).is_some_and(|rest| ["", "B", "IB"].contains(&rest))
            || (unit.is_empty() && prefix == "M")
    });
    let bytes = number
        .trim()
        .parse::<f64>()
        .ok()
        .zip(power)
        .map(|(number, power)| number * 1024f64.powi(power as i32));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a size such as 512M or 16G".to_owned())
}

/// Nine tenths of the least of: the machine's available memory, its container's limit, the
/// process's address-space limit and the Slurm allocation.
pub fn available() -> u64 {
    let machine = automata_core::raw::available_memory().unwrap_or(u64::MAX);
    let slurm = slurm_allocation(|name| std::env::var(name).ok()?.parse().ok());
    usable(machine.min(slurm.unwrap_or(u64::MAX)))
}

/// The part of an allocation that samples may take.
pub(crate) fn usable(bytes: u64) -> u64 {
    bytes / 10 * 9
}

fn slurm_allocation(variable: impl Fn(&str) -> Option<u64>) -> Option<u64> {
    let by_cpu = || {
        Some(
            variable("SLURM_MEM_PER_CPU")?
                .saturating_mul(variable("SLURM_CPUS_ON_NODE").unwrap_or(1)),
        )
    };
    // To Slurm, 0 means all of the node's memory.
    variable("SLURM_MEM_PER_NODE")
        .or_else(by_cpu)
        .filter(|&megabytes| megabytes > 0)
        .map(|megabytes| megabytes.saturating_mul(1 << 20))
}

/// Refuses a sweep in which even one thread would not fit.
pub(crate) fn check(points: &[Point], budget: u64) -> Result<(), Error> {
    for point in points {
        let [needed, allowed] = [point.bytes, budget].map(indicatif::HumanBytes);
        let states = point.states;
        require!(
            point.bytes <= budget,
            "{states} states need about {needed} of memory, and {allowed} are available; see --memory"
        );
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_slurm_reads_them() {
        assert_eq!(
            ["2G", "1.5gb", "100", "64 KiB"].map(|text| parse(text).unwrap()),
            [2 << 30, 3 << 29, 100 << 20, 64 << 10]
        );
        assert!(["", "G", "0", "-1G", "2X", "nan"].into_iter().all(|text| parse(text).is_err()));
    }

    #[test]
    fn an_allocation_is_by_node_or_by_cpu() {
        let with = |variables: &[(&str, u64)]| {
            slurm_allocation(|name| variables.iter().find(|v| v.0 == name).map(|v| v.1))
        };
        assert_eq!(with(&[("SLURM_MEM_PER_NODE", 2048)]), Some(2 << 30));
        assert_eq!(with(&[("SLURM_MEM_PER_CPU", 512), ("SLURM_CPUS_ON_NODE", 4)]), Some(2 << 30));
        assert_eq!([with(&[("SLURM_MEM_PER_NODE", 0)]), with(&[])], [None, None]);
    }
}
