//! An engine that does nothing but fail.

use std::time::Duration;

use satderby_core::{Choice, Engine, EngineInfo, Model, OptionInfo, Outcome, Stats, choice};

choice! {
    enum Fault {
        WrongAnswer = "wrong-answer",
        BadModel = "bad-model",
        Panic = "panic",
        Abort = "abort",
        Hang = "hang",
        Hog = "hog",
    }
}

pub const ENGINE: EngineInfo = EngineInfo::new(
    "faulty",
    "Fails",
    &[OptionInfo::new("fault", Fault::DOMAIN, "panic", "how")],
    |problem, options, _| Ok(Box::new(Faulty(options.choice("fault"), problem.cnf()?.variables()))),
);

struct Faulty(Fault, usize);

impl Engine for Faulty {
    fn run(&mut self, _: u64) -> Outcome {
        match self.0 {
            Fault::WrongAnswer => Outcome::Unsat,
            Fault::BadModel => Outcome::Sat(Model::new(self.1)),
            Fault::Panic => panic!("as planned"),
            Fault::Abort => std::process::abort(),
            Fault::Hang | Fault::Hog => {
                let hoard = vec![1u8; if self.0 == Fault::Hog { 256 << 20 } else { 0 }];
                std::thread::sleep(Duration::from_secs(600));
                std::hint::black_box(hoard);
                Outcome::Paused
            }
        }
    }

    fn stats(&self) -> Stats {
        Stats::default()
    }
}
