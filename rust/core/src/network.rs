//! The power balance of coupled cavities.
//!
//! Cavities are eliminated one by one, fewest neighbours first, by the star–mesh transform. Every
//! step adds, multiplies or divides numbers that are not negative, so each power density keeps its
//! relative accuracy however far it is below its neighbours'.

use std::collections::{BTreeMap, BTreeSet};

use crate::error::{require, require_non_negative};
use crate::{Error, Threads};

/// Bounds the memory of the elimination plan.
const MOST_UPDATES: usize = 50_000_000;

struct Elimination {
    cavity: usize,
    /// The remaining neighbours, each with the slot of its link.
    neighbours: Vec<(usize, usize)>,
    /// The slot of the link between each pair of those neighbours.
    meshed: Vec<u32>,
}

/// A graph of cavities, with the order in which to eliminate them.
pub struct Network {
    links: Vec<[usize; 2]>,
    /// Parallel links share a slot.
    link_slots: Vec<usize>,
    slots: usize,
    plan: Vec<Elimination>,
}

impl Network {
    /// Plans the solution for `cavities` cavities, joined by `links` between their indices.
    pub fn new(cavities: usize, links: &[[usize; 2]]) -> Result<Self, Error> {
        require(cavities > 0, "a network needs a cavity")?;
        require(
            links.iter().all(|&[a, b]| a != b && a.max(b) < cavities),
            "a link must join two different cavities",
        )?;
        let mut adjacent = vec![BTreeMap::new(); cavities];
        let mut slots = 0;
        let mut join = |adjacent: &mut [BTreeMap<usize, usize>], a: usize, b: usize| {
            adjacent[a].get(&b).copied().unwrap_or_else(|| {
                adjacent[a].insert(b, slots);
                adjacent[b].insert(a, slots);
                slots += 1;
                slots - 1
            })
        };
        let link_slots = links.iter().map(|&[a, b]| join(&mut adjacent, a, b)).collect();
        let mut queue: BTreeSet<_> = (0..cavities).map(|cavity| (adjacent[cavity].len(), cavity)).collect();
        let mut plan = Vec::with_capacity(cavities);
        let mut updates = 0;
        while let Some((degree, cavity)) = queue.pop_first() {
            updates += degree * degree / 2;
            require(
                updates <= MOST_UPDATES,
                "the cavities are linked too densely to solve; merge some of them",
            )?;
            let neighbours: Vec<_> = std::mem::take(&mut adjacent[cavity]).into_iter().collect();
            for &(neighbour, _) in &neighbours {
                queue.remove(&(adjacent[neighbour].len(), neighbour));
                adjacent[neighbour].remove(&cavity);
            }
            let mut meshed = Vec::new();
            for (index, &(a, _)) in neighbours.iter().enumerate() {
                meshed.extend(neighbours[..index].iter().map(|&(b, _)| join(&mut adjacent, a, b) as u32));
            }
            queue.extend(neighbours.iter().map(|&(neighbour, _)| (adjacent[neighbour].len(), neighbour)));
            plan.push(Elimination { cavity, neighbours, meshed });
        }
        Ok(Self { links: links.to_vec(), link_slots, slots, plan })
    }

    /// Power densities in W/m², as one row of cavities for each sample (frequency).
    ///
    /// The arguments have one row per sample too. `loss` is each cavity's cross-section in m² for
    /// power that reaches no other cavity, `coupling` each link's transmitted cross-section in m²,
    /// and `power` what is fed into each cavity in W.
    pub fn solve(
        &self,
        loss: &[f64],
        coupling: &[f64],
        power: &[f64],
        threads: Threads,
    ) -> Result<Vec<f64>, Error> {
        let (cavities, links) = (self.plan.len(), self.links.len());
        let samples = loss.len() / cavities;
        require(
            loss.len() == samples * cavities
                && power.len() == loss.len()
                && coupling.len() == samples * links,
            "loss, coupling and power must have one full row per sample",
        )?;
        require_non_negative("loss", loss)?;
        require_non_negative("coupling", coupling)?;
        require_non_negative("power", power)?;
        let per_job = (8192 / (cavities + self.slots)).max(1);
        let mut density = power.to_vec();
        threads.run(density.chunks_mut(per_job * cavities), |job, rows| {
            let (mut own, mut slots) = (vec![0.0; cavities], vec![0.0; self.slots]);
            for (sample, row) in (job * per_job..).zip(rows.chunks_mut(cavities)) {
                let coupling = &coupling[sample * links..][..links];
                own.copy_from_slice(&loss[sample * cavities..][..cavities]);
                slots.fill(0.0);
                for (&slot, area) in self.link_slots.iter().zip(coupling) {
                    slots[slot] += area;
                }
                self.balance(&mut own, &mut slots, row).map_err(|cavity| Error::Lossless {
                    cavities: self.group_of(cavity, coupling),
                    sample,
                })?;
            }
            Ok(())
        })?;
        Ok(density)
    }

    /// Turns `values` from powers into power densities, or names a cavity with no way out.
    fn balance(&self, loss: &mut [f64], slots: &mut [f64], values: &mut [f64]) -> Result<(), usize> {
        for Elimination { cavity, neighbours, meshed } in &self.plan {
            let total = loss[*cavity] + neighbours.iter().map(|&(_, slot)| slots[slot]).sum::<f64>();
            if total == 0.0 {
                return Err(*cavity);
            }
            let mut pairs = meshed.iter();
            for (index, &(neighbour, slot)) in neighbours.iter().enumerate() {
                let share = slots[slot] / total;
                loss[neighbour] += share * loss[*cavity];
                values[neighbour] += share * values[*cavity];
                for (&(_, other), &pair) in neighbours[..index].iter().zip(&mut pairs) {
                    slots[pair as usize] += share * slots[other];
                }
            }
            loss[*cavity] = total;
        }
        for Elimination { cavity, neighbours, .. } in self.plan.iter().rev() {
            let received: f64 =
                neighbours.iter().map(|&(neighbour, slot)| slots[slot] * values[neighbour]).sum();
            values[*cavity] = (values[*cavity] + received) / loss[*cavity];
            if !values[*cavity].is_finite() {
                return Err(*cavity);
            }
        }
        Ok(())
    }

    /// The cavities that exchange power with `cavity`, itself included.
    fn group_of(&self, cavity: usize, coupling: &[f64]) -> Vec<usize> {
        let mut adjacent = vec![Vec::new(); self.plan.len()];
        for (&[a, b], _) in self.links.iter().zip(coupling).filter(|(_, area)| **area > 0.0) {
            adjacent[a].push(b);
            adjacent[b].push(a);
        }
        let mut group = BTreeSet::from([cavity]);
        let mut pending = vec![cavity];
        while let Some(member) = pending.pop() {
            pending.extend(adjacent[member].iter().filter(|&&other| group.insert(other)));
        }
        group.into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_with_one_weak_leak_fills_evenly() {
        let ring = Network::new(4, &[[0, 1], [1, 2], [2, 3], [3, 0]]).unwrap();
        let density =
            ring.solve(&[0.0, 0.0, 1e-20, 0.0], &[1.0; 4], &[1.0, 0.0, 0.0, 0.0], Threads::all()).unwrap();
        assert!(density.iter().all(|value| (value / 1e20 - 1.0).abs() < 1e-14));
    }

    #[test]
    fn a_group_without_loss_is_named() {
        let chain = Network::new(3, &[[0, 1], [1, 2]]).unwrap();
        let error = chain.solve(&[1.0, 0.0, 0.0], &[0.0, 1.0], &[1.0, 0.0, 0.0], Threads::all()).unwrap_err();
        assert_eq!(error, Error::Lossless { cavities: vec![1, 2], sample: 0 });
    }
}
