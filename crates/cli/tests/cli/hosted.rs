//! The commands inside another program.

use std::sync::Arc;

use poreflux_cli::hosted::{self, Call, Watch};

#[test]
fn a_host_can_follow_and_cancel_each_command_that_may_be_long() {
    let flags = ["fibonacci", "--count=20", "--radius=0.05"].map(String::from);
    let pores = Arc::new(hosted::layout("caps", &flags).unwrap());
    for command in ["solve", "escape", "estimate"] {
        let call = || Call {
            command: command.into(),
            flags: Vec::new(),
            input: Some(pores.clone()),
            reactivities: None,
            depths: None,
            points: None,
            draws_slice: false,
        };
        let watch = Watch::default();
        assert!(call().run(&watch).is_ok(), "{command}");
        assert!(watch.latest().is_some(), "{command}");
        watch.cancel();
        let failure = call().run(&watch).err().expect(command);
        assert!(failure.to_string().contains("cancelled"), "{failure}");
    }
}
