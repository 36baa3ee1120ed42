{{modules}}use tab_sdk::prelude::*;

/// Adds the command `{{command}} {{name}}`. Export more contracts to serve other plugins.
#[derive(Part)]
#[export(Subcommand, command = "{{name}}", about = "Greets you")]
struct Greeter {
    #[import]
    log: Import<dyn Logger>,
}

impl Subcommand for Greeter {
    fn file_arguments(&self, _: Vec<String>) -> Result<Vec<tab_sdk::services::FileArgument>> {
        Ok(Vec::new())
    }

    fn run(&self, arguments: Vec<String>) -> Result<CommandOutput> {
        self.log.info("greeted");
        let name = arguments.first().map_or("world", String::as_str);
        Ok(CommandOutput::new(0, format!("Hello, {name}\n"), ""))
    }
}

// Example permissions: {"read": ["~/Notes"], "network": true}. `{{command}} dev` names missing ones.
plugin!(name = "{{title}}", permissions = {}, Greeter);

#[cfg(test)]
mod tests {
    use super::*;
    use tab_sdk::testing::TestHost;

    #[test]
    fn the_command_greets_by_name() {
        let greeter = TestHost::new().create::<Greeter>().unwrap();
        assert_eq!(greeter.run(vec!["Ada".into()]).unwrap().stdout, "Hello, Ada\n");
    }
}
