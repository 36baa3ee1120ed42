//! Answers the commands that look into a host, for a terminal.

use super::Host;
use crate::{
    diagnostics::{FeedItem, trace_lines},
    single_instance::{Format, Query, QueryOutput},
    snapshot::{self, Snapshot, report},
};
use tab_core::{Error, Result};

impl Host {
    pub fn answer(&self, question: Query) -> Result<QueryOutput> {
        let take = || Snapshot::take(&self.composition);
        Ok(match question {
            Query::Inspect { format } => {
                let snapshot = take();
                let text = match format {
                    Format::Text => report::text(&snapshot),
                    Format::Json => serde_json::to_string_pretty(&snapshot)? + "\n",
                    Format::Dot => report::dot(&snapshot),
                };
                QueryOutput { status: snapshot.has_rejections().into(), ..text.into() }
            }
            Query::Why { name } => {
                let unknown =
                    format!("there is no plugin or part {name:?}; `tabshell inspect` lists them");
                report::why(&take(), &name).ok_or_else(|| Error::new(unknown))?.into()
            }
            Query::Call(request) => (self.call(&request)? + "\n").into(),
            Query::Plugins { json, recheck } => {
                if recheck {
                    self.recheck();
                }
                let plugins = snapshot::plugin_list(&self.composition.plugin_table());
                match json {
                    true => (serde_json::to_string_pretty(&plugins)? + "\n").into(),
                    false => report::plugins(&plugins).into(),
                }
            }
            Query::Trace { json } => {
                let line = if json { trace_lines::json_line } else { trace_lines::text_line };
                let lines = self.diagnostics.tracer.feed.read().map(move |news| line(&news));
                QueryOutput::from(String::new()).followed_by(lines)
            }
            Query::Log { plugin, follow } => self.log(plugin, follow)?,
            Query::Health => report::health(&take()).into(),
        })
    }

    fn log(&self, plugin: Option<String>, follow: bool) -> Result<QueryOutput> {
        let (lines, later) = self.diagnostics.follow_logs();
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
        let printout =
            QueryOutput::from(wanted.map(|line| format!("{line}\n")).collect::<String>());
        let later = later.filter_map(move |news| match news {
            FeedItem::Item(line) => is_wanted(&line.plugin).then(|| line.to_string()),
            FeedItem::Missed(count) => Some(trace_lines::missed(count, "line")),
        });
        Ok(if follow { printout.followed_by(later) } else { printout })
    }
}
