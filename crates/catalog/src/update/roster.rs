//! Every track of the bundle to be, with the part that it goes to. It holds no text of those that are there already.

use super::{Changes, demand};
use crate::hot_set::{self, Contender};
use crate::report::{Report, count};
use crate::shards::Router;
use crate::tracks::Item;
use crate::{Error, HotSize, Progress, Result, heat, listens};
use rayon::prelude::*;
use songradio_core::bundle::{Flags, Row, Space};
use songradio_core::search::Query;
use songradio_core::{Catalog, Spot, View};
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub enum Source {
    Old(Spot),
    /// A place among the arrivals.
    New(usize),
}

pub struct Member {
    pub source: Source,
    pub part: usize,
    heat: u16,
    /// It is a new release with few plays.
    wildcard: bool,
}

pub struct Roster<'a> {
    pub catalog: &'a Catalog,
    pub view: View<'a>,
    pub members: Vec<Member>,
    /// Heats have changed, so every page does.
    pub reheated: bool,
    arrivals: Vec<Row>,
    now: u32,
}

impl<'a> Roster<'a> {
    pub fn new(catalog: &'a Catalog, leaving: &BTreeSet<Spot>, arrivals: Vec<Row>, now: u32) -> Self {
        let view = catalog.whole();
        let old = view.spots().filter(|spot| !leaving.contains(spot)).map(|spot| {
            let entry = view.entry(spot);
            let wildcard = entry.is(Flags::LITTLE_PLAYED) && heat::is_recent(entry.released().into(), now);
            Member { source: Source::Old(spot), part: spot.part(), heat: entry.heat(), wildcard }
        });
        let new = arrivals.iter().enumerate().map(|(at, row)| Member {
            source: Source::New(at),
            part: 0,
            heat: row.heat,
            wildcard: row.flags & Flags::LITTLE_PLAYED != 0,
        });
        let members = old.chain(new).collect();
        Self { catalog, view, members, reheated: false, arrivals, now }
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn hot_tracks(&self) -> usize {
        self.members.iter().filter(|member| member.part == 0).count()
    }

    pub fn row(&self, member: &Member) -> songradio_core::Result<Row> {
        let row = match member.source {
            Source::Old(spot) => self.view.part(spot).row(spot.row())?,
            Source::New(at) => self.arrivals[at].clone(),
        };
        let flags = row.flags & !Flags::LITTLE_PLAYED | (Flags::LITTLE_PLAYED * u8::from(member.wildcard));
        Ok(Row { heat: member.heat, flags, ..row })
    }

    /// Ranks the tracks by the demand that `changes.listens` foretell. Those that nobody played keep their order.
    pub fn reheat(&mut self, changes: &Changes, report: &mut Report, progress: &dyn Progress) -> Result<()> {
        if changes.listens.is_empty() {
            return Ok(());
        }
        let item = |member: &Member| {
            let Row { track, song, flags, .. } = self.row(member).map_err(Error::new)?;
            Ok(Item { track, song, reworked: flags & Flags::VARIANT != 0, released: None, row: 0 })
        };
        let items = self.members.par_iter().map(item).collect::<Result<Vec<Item>>>()?;
        let Some(listens) = listens::read(&changes.listens, &items, &changes.read, report, progress)? else {
            return Err(Error::new(format!("--listens: no row is of a track in the bundle\n{report}").trim_end()));
        };
        if listens.rows.iter().all(|listen| listen.time == 0) {
            return Err(Error::new("--listens: the hot set goes by when tracks were played, and no row has a time"));
        }
        let (demand, plays) = (demand::forecast(&listens.rows, items.len(), self.now), listens.plays(items.len()));
        let heats = heat::ranked(self.members.iter().zip(demand).map(|(member, demand)| [demand, member.heat.into()]));
        for ((member, heat), plays) in self.members.iter_mut().zip(heats).zip(plays.total) {
            member.heat = heat;
            member.wildcard &= heat::is_few(plays.into());
        }
        self.reheated = true;
        Ok(())
    }

    /// Chooses the hot set. A track that leaves it, or is new and not in it, goes to the nearest shard.
    pub fn choose(&mut self, size: HotSize, report: &mut Report) -> songradio_core::Result<()> {
        let shape = self.view.index().shape;
        let contender = |member: &Member| {
            let own = match member.source {
                Source::Old(spot) => Contender::stored(self.view.part(spot), spot.row(), shape)?,
                Source::New(at) => Contender::of(&self.arrivals[at], shape),
            };
            Ok(Contender { heat: member.heat, wildcard: member.wildcard, ..own })
        };
        let contenders = self.members.par_iter().map(contender).collect::<songradio_core::Result<Vec<_>>>()?;
        let (router, mut entered) = (Router::new(self.catalog), 0);
        for (member, is_hot) in self.members.iter_mut().zip(hot_set::choose(&contenders, size)) {
            if is_hot {
                entered += usize::from(member.part > 0 || matches!(member.source, Source::New(_)));
                member.part = 0;
            } else if member.part == 0 {
                let sound = match member.source {
                    Source::Old(spot) => self.view.part(spot).vectors(Space::Audio).query(spot.row()),
                    Source::New(at) => Query::of_point(&self.arrivals[at].audio),
                };
                member.part = router.rank(&sound).first().copied().unwrap_or(1);
            }
        }
        report.fact("Hot set", format!("{} came in", count(entered)));
        Ok(())
    }
}
