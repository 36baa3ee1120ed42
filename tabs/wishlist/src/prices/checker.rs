//! Decides what to ask which service and when. It is told the time.

use jiff::Timestamp;
use std::collections::HashMap;
use std::time::Duration;

use super::alerts;
use super::lane::Lane;
use super::pages::PageLane;
use super::round::{Round, Source, Step};
use super::schedule::Schedule;
use crate::error::{Error, Result};
use crate::model::ItemId;
use crate::services::Steam;
use crate::steam_list;
use crate::store::{Settings, Store};

/// How often to look for prices that have gone stale, by the wall clock, which runs during sleep.
const IDLE: Duration = Duration::from_secs(600);

#[derive(Default)]
pub struct Checker {
    lanes: HashMap<String, Lane>,
    pages: PageLane,
    following: Schedule,
    is_sync_requested: bool,
    /// When the user last asked for a check.
    requested: Option<Timestamp>,
    questions: Vec<(ItemId, String)>,
    unanswered: Vec<(ItemId, String)>,
}

impl Checker {
    /// Makes every price due. A source that is keeping to a rate limit still does.
    pub fn check_now(&mut self, now: Timestamp) {
        let questions = std::mem::take(&mut self.questions);
        *self =
            Self { requested: Some(now), is_sync_requested: true, questions, ..Self::default() };
    }

    /// Has one source asked about one item, whether or not it takes part in rounds.
    pub fn ask(&mut self, item: ItemId, source: String) {
        self.unanswered.retain(|(id, _)| *id != item);
        self.lanes.entry(source.clone()).or_default().schedule = Schedule::default();
        if !self.questions.contains(&(item, source.clone())) {
            self.questions.push((item, source));
        }
    }

    /// Asks each service at most one question.
    pub fn step(
        &mut self,
        store: &Store,
        settings: &Settings,
        (steam, sources): (&Steam, &[Source]),
        now: Timestamp,
    ) -> Result<Step> {
        let country = settings.country_for_titles();
        let (events, requested) = (Vec::new(), self.requested);
        let mut round = Round { store, country, now, events, requested, step: Step::default() };
        let has_questions = !self.questions.is_empty();
        self.follow(&mut round, settings, steam)?;
        self.answer_questions(&mut round, sources)?;
        if settings.active_country().is_some() {
            round.wake_after(IDLE);
            for source in sources.iter().filter(|source| source.is_in_rounds(settings)) {
                let lane = self.lanes.entry(source.info.name.clone()).or_default();
                let pending = lane.advance(&mut round, source)?;
                round.report(&source.info.name, &lane.schedule, pending);
            }
        } else if !has_questions {
            (self.lanes, self.pages) = Default::default();
            return Ok(round.step);
        }
        if settings.checks_steam() {
            self.pages.advance(&mut round, steam)?;
        }
        let Round { mut step, events, .. } = round;
        step.status.sources =
            sources.iter().map(|it| (it.info.name.clone(), it.terms.clone())).collect();
        step.status.asking = self.questions.iter().map(|(id, _)| *id).collect();
        step.status.unanswered = self.unanswered.clone();
        step.alerts = alerts::collect(store, events, now)?;
        Ok(step)
    }

    fn follow(&mut self, round: &mut Round, settings: &Settings, steam: &Steam) -> Result<()> {
        let stored = round.store.snapshot().settings.followed.clone();
        let Some(followed) = stored.filter(|_| settings.followed.is_some()) else {
            return Ok(());
        };
        round.wake_after(IDLE);
        if round.is_fresh(followed.synced) && !self.is_sync_requested {
            return Ok(());
        }
        if self.following.is_due(round.now) {
            let reply = match steam_list::sync(round.store, steam, followed.account, round.now) {
                Err(Error::Steam(failure)) => Err(failure),
                done => Ok(done?),
            };
            if self.following.settle(reply, round.now).is_some() {
                self.is_sync_requested = false;
                return Ok(());
            }
        }
        round.report("Steam wishlist", &self.following, 1);
        Ok(())
    }

    /// A question that fails is dropped: only the user may ask it again.
    fn answer_questions(&mut self, round: &mut Round, sources: &[Source]) -> Result<()> {
        for (id, name) in std::mem::take(&mut self.questions) {
            let snapshot = round.store.snapshot();
            let source = sources.iter().find(|source| source.info.name == name);
            let Some((item, source)) = snapshot.get(id).zip(source) else {
                continue;
            };
            let lane = self.lanes.entry(name.clone()).or_default();
            if lane.schedule.is_due(round.now) && lane.ask(round, source, &[item])? {
                continue;
            }
            if let Some(why) = &lane.schedule.problem {
                self.unanswered.push((id, format!("{name}: {why}")));
            } else {
                round.report(&name, &lane.schedule, 1);
                self.questions.push((id, name));
            }
        }
        Ok(())
    }
}
