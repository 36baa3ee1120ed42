//! Answers the commands that look into a host, for a terminal.

use super::Host;
use crate::{
    door::{Format, Printout, Question},
    journal::{Fed, export},
    snapshot::{self, Snapshot, report},
};
use tab_sdk::{Error, Result};

impl Host {
    pub fn answer(&self, question: Question) -> Result<Printout> {
        let take = || Snapshot::take(&self.composition);
        Ok(match question {
            Question::Inspect { format } => {
                let snapshot = take();
                let text = match format {
                    Format::Text => report::text(&snapshot),
                    Format::Json => serde_json::to_string_pretty(&snapshot)? + "\n",
                    Format::Dot => report::dot(&snapshot),
                };
                Printout { status: snapshot.has_rejections().into(), ..text.into() }
            }
            Question::Why { name } => {
                let unknown =
                    format!("there is no plugin or part {name:?}; `tabshell inspect` lists them");
                report::why(&take(), &name).ok_or_else(|| Error::new(unknown))?.into()
            }
            Question::Call(request) => (self.call(&request)? + "\n").into(),
            Question::Plugins { json, recheck } => {
                if recheck {
                    self.recheck();
                }
                let plugins = snapshot::plugin_list(&self.composition.roster());
                match json {
                    true => (serde_json::to_string_pretty(&plugins)? + "\n").into(),
                    false => report::plugins(&plugins).into(),
                }
            }
            Question::Trace { json } => {
                let line = if json { export::json_line } else { export::text_line };
                let lines = self.journal.tracer.feed.read().map(move |news| line(&news));
                Printout::from(String::new()).followed_by(lines)
            }
            Question::Log { plugin, follow } => self.log(plugin, follow)?,
            Question::Health => report::health(&take()).into(),
        })
    }

    fn log(&self, plugin: Option<String>, follow: bool) -> Result<Printout> {
        let (lines, later) = self.journal.follow_logs();
        // One that is not there yet may be about to be installed.
        if let Some(plugin) = plugin.as_deref().filter(|_| !follow)
            && self.plugin(plugin).is_none()
            && plugin != tab_protocol::manifest::SHELL_ID
            && !lines.iter().any(|line| *line.plugin == *plugin)
        {
            return Err(Error::new(format!(
                "there is no plugin {plugin:?}; `tabshell plugins list` lists them"
            )));
        }
        let is_wanted = move |from: &str| plugin.as_deref().is_none_or(|plugin| plugin == from);
        let wanted = lines.iter().filter(|line| is_wanted(&line.plugin));
        let printout = Printout::from(wanted.map(|line| format!("{line}\n")).collect::<String>());
        let later = later.filter_map(move |news| match news {
            Fed::Item(line) => is_wanted(&line.plugin).then(|| line.to_string()),
            Fed::Missed(count) => Some(export::missed(count, "line")),
        });
        Ok(if follow { printout.followed_by(later) } else { printout })
    }
}
