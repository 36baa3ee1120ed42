//! Runs the read-only commands, such as `inspect` and `log`, and formats their output.

use super::Host;
use crate::{
    diagnostics::{FeedItem, trace_lines},
    single_instance::{Format, Query, QueryOutput},
    snapshot::{self, Snapshot, report},
};
use tab_core::{Error, Result};

impl Host {
    pub fn run_query(&self, query: Query) -> Result<QueryOutput> {
        let capture = || Snapshot::capture(&self.composition);
        Ok(match query {
            Query::Inspect { format } => {
                let snapshot = capture();
                let text = match format {
                    Format::Text => report::text(&snapshot),
                    Format::Json => serde_json::to_string_pretty(&snapshot)? + "\n",
                    Format::Dot => report::dot(&snapshot),
                };
                QueryOutput { status: snapshot.has_rejections().into(), ..text.into() }
            }
            Query::Why { name } => {
                let unknown = format!(
                    "there is no plugin or part {name:?}; `{app} inspect` lists them",
                    app = self.app().name
                );
                report::why(&capture(), &name).ok_or_else(|| Error::new(unknown))?.into()
            }
            Query::Call(request) => (self.call(&request)? + "\n").into(),
            Query::Plugins { json, recheck } => {
                if recheck {
                    self.recheck();
                }
                let plugins = snapshot::plugin_list(&self.composition.plugin_table());
                if json {
                    (serde_json::to_string_pretty(&plugins)? + "\n").into()
                } else {
                    report::plugins(&self.app().name, &plugins).into()
                }
            }
            Query::Trace { json } => {
                let line = if json { trace_lines::json_line } else { trace_lines::text_line };
                let lines = self.diagnostics.tracer.feed.subscribe().map(move |item| line(&item));
                QueryOutput::from(String::new()).followed_by(lines)
            }
            Query::Log { plugin, follow } => self.log(plugin, follow)?,
            Query::Health => report::health(&capture()).into(),
        })
    }

    fn log(&self, plugin: Option<String>, follow: bool) -> Result<QueryOutput> {
        let (lines, later) = self.diagnostics.follow_logs();
        // When following, an unknown plugin is not an error, because it may be about to be
        // installed.
        if !follow
            && let Some(plugin) = plugin.as_deref()
            && self.plugin(plugin).is_none()
            && plugin != tab_protocol::manifest::SHELL_ID
            && !lines.iter().any(|line| *line.plugin == *plugin)
        {
            return Err(Error::new(format!(
                "there is no plugin {plugin:?}; `{app} plugins list` lists them",
                app = self.app().name
            )));
        }
        let is_wanted = move |from: &str| plugin.as_deref().is_none_or(|plugin| plugin == from);
        let wanted = lines.iter().filter(|line| is_wanted(&line.plugin));
        let output = QueryOutput::from(wanted.map(|line| format!("{line}\n")).collect::<String>());
        let later = later.filter_map(move |item| match item {
            FeedItem::Item(line) if is_wanted(&line.plugin) => Some(line.to_string()),
            FeedItem::Item(_) => None,
            FeedItem::Missed(count) => Some(trace_lines::missed(count, "line")),
        });
        Ok(if follow { output.followed_by(later) } else { output })
    }
}
