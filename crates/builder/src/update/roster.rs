//! Every track of the bundle to be, with the part that it goes to. It holds no text of those that are there already.

use super::{Changes, demand};
use crate::hot_set::{self, Contender};
use crate::{Error, HotSize, Progress, Result, popularity_rank};
use rayon::prelude::*;
use songradio_core::bundle::{Flags, Row, Space};
use songradio_core::search::Query;
use songradio_core::{Catalog, RowRef, View};
use songradio_readers::listens;
use songradio_readers::report::{Report, count};
use songradio_readers::tracks::Item;
use songradio_store::Router;
use std::collections::BTreeSet;

#[derive(Clone, Copy)]
pub enum Source {
    Old(RowRef),
    /// A place among the arrivals.
    New(usize),
}

pub struct Member {
    pub source: Source,
    pub part: usize,
    popularity_rank: u16,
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
    pub fn new(
        catalog: &'a Catalog,
        leaving: &BTreeSet<RowRef>,
        arrivals: Vec<Row>,
        now: u32,
    ) -> Self {
        let view = catalog.whole();
        let old = view
            .row_refs()
            .filter(|row_ref| !leaving.contains(row_ref))
            .map(|row_ref| {
                let entry = view.entry(row_ref);
                let wildcard = entry.is(Flags::LITTLE_PLAYED)
                    && popularity_rank::is_recent(entry.released().into(), now);
                Member {
                    source: Source::Old(row_ref),
                    part: row_ref.part(),
                    popularity_rank: entry.popularity_rank(),
                    wildcard,
                }
            });
        let new = arrivals.iter().enumerate().map(|(at, row)| Member {
            source: Source::New(at),
            part: 0,
            popularity_rank: row.popularity_rank,
            wildcard: row.flags & Flags::LITTLE_PLAYED != 0,
        });
        let members = old.chain(new).collect();
        Self {
            catalog,
            view,
            members,
            reheated: false,
            arrivals,
            now,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    pub fn hot_tracks(&self) -> usize {
        self.members
            .iter()
            .filter(|member| member.part == 0)
            .count()
    }

    pub fn row(&self, member: &Member) -> songradio_core::Result<Row> {
        let row = match member.source {
            Source::Old(row_ref) => self.view.part(row_ref).row(row_ref.row())?,
            Source::New(at) => self.arrivals[at].clone(),
        };
        let flags =
            row.flags & !Flags::LITTLE_PLAYED | (Flags::LITTLE_PLAYED * u8::from(member.wildcard));
        Ok(Row {
            popularity_rank: member.popularity_rank,
            flags,
            ..row
        })
    }

    /// Ranks the tracks by the demand that `changes.listens` foretell. Those that nobody played keep their order.
    pub fn reheat(
        &mut self,
        changes: &Changes,
        report: &mut Report,
        progress: &dyn Progress,
    ) -> Result<()> {
        if changes.listens.is_empty() {
            return Ok(());
        }
        let item = |member: &Member| {
            let Row {
                track, song, flags, ..
            } = self.row(member).map_err(Error::new)?;
            Ok(Item {
                track,
                song,
                reworked: flags & Flags::VARIANT != 0,
                released: None,
                row: 0,
            })
        };
        let items = self
            .members
            .par_iter()
            .map(item)
            .collect::<Result<Vec<Item>>>()?;
        let Some(listens) =
            listens::read(&changes.listens, &items, &changes.read, report, progress)?
        else {
            return Err(Error::new(
                format!("--listens: no row is of a track in the bundle\n{report}").trim_end(),
            ));
        };
        if listens.rows.iter().all(|listen| listen.time == 0) {
            return Err(Error::new(
                "--listens: the hot set goes by when tracks were played, and no row has a time",
            ));
        }
        let (demand, plays) = (
            demand::forecast(&listens.rows, items.len(), self.now),
            listens.plays(items.len()),
        );
        let heats = popularity_rank::ranked(
            self.members
                .iter()
                .zip(demand)
                .map(|(member, demand)| [demand, member.popularity_rank.into()]),
        );
        for ((member, popularity_rank), plays) in
            self.members.iter_mut().zip(heats).zip(plays.total)
        {
            member.popularity_rank = popularity_rank;
            member.wildcard &= popularity_rank::is_few(plays.into());
        }
        self.reheated = true;
        Ok(())
    }

    /// Chooses the hot set. A track that leaves it, or is new and not in it, goes to the nearest shard.
    pub fn choose(&mut self, size: HotSize, report: &mut Report) -> songradio_core::Result<()> {
        let shape = self.view.index().shape;
        let contender = |member: &Member| {
            let own = match member.source {
                Source::Old(row_ref) => {
                    Contender::stored(self.view.part(row_ref), row_ref.row(), shape)?
                }
                Source::New(at) => Contender::of(&self.arrivals[at], shape),
            };
            Ok(Contender {
                popularity_rank: member.popularity_rank,
                wildcard: member.wildcard,
                ..own
            })
        };
        let contenders = self
            .members
            .par_iter()
            .map(contender)
            .collect::<songradio_core::Result<Vec<_>>>()?;
        let (router, mut entered) = (Router::new(self.catalog), 0);
        for (member, is_hot) in self
            .members
            .iter_mut()
            .zip(hot_set::choose(&contenders, size))
        {
            if is_hot {
                entered += usize::from(member.part > 0 || matches!(member.source, Source::New(_)));
                member.part = 0;
            } else if member.part == 0 {
                let sound = match member.source {
                    Source::Old(row_ref) => self
                        .view
                        .part(row_ref)
                        .vectors(Space::Audio)
                        .query(row_ref.row()),
                    Source::New(at) => Query::of_point(&self.arrivals[at].audio),
                };
                member.part = router.rank(&sound).first().copied().unwrap_or(1);
            }
        }
        report.fact("Hot set", format!("{} came in", count(entered)));
        Ok(())
    }
}
